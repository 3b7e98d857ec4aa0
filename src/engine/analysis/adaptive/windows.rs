//! Chooses a window for each band, by trying them all on excerpts.
//!
//! A trial's partials are played from their frequencies alone, as after an edit, and the spectra
//! are compared. Too long a window smears movement, too short a one merges neighbours into one
//! wobbling partial, and either shows up once the phases are gone.

use std::ops::Range;

use rayon::prelude::*;

use super::partial::Partial;
use super::tracing::{Plan, trace};
use crate::engine::analysis::automatic::loudest_moment;
use crate::engine::analysis::method::AnalysisError;
use crate::engine::dsp::kaiser::Kaiser;
use crate::engine::dsp::spectrum::Transform;
use crate::engine::synthesis::Renderer;
use crate::engine::synthesis::noise::add_to;
use crate::model::segment::advance;
use crate::model::{Analysis, Band, Header, Peak, Sound, Span, Track, TrackId};
use crate::progress::Progress;

/// The windows that are tried, which last from 21 to 118 ms.
const MAIN_LOBES_HZ: [f64; 6] = [190.0, 138.0, 98.0, 69.0, 48.0, 34.0];
const BAND_STARTS_HZ: [f64; 5] = [0.0, 350.0, 700.0, 1400.0, 2800.0];
/// The place among those windows that suits each band in most sounds.
const USUAL_WINDOWS: [f64; 5] = [3.0, 2.6, 2.2, 1.8, 1.4];
/// Under this frequency, the harmonics of neighbouring notes can merge into one shaking partial.
const CLOSE_NOTES_HZ: f64 = 1400.0;
/// A partial that shakes by this much counts as wholly wrong.
const WRONG_WOBBLE_HZ: f64 = 15.0;
/// More or longer excerpts would stand for the sound better, and take longer to try.
const EXCERPTS: usize = 7;
const EXCERPT_SECONDS: f64 = 0.5;
/// This much at each end of an excerpt is not judged.
const MARGIN_SECONDS: f64 = 0.09;
/// The spectra are compared through a window with this main lobe, which parts even bass harmonics.
const JUDGING_LOBE_HZ: f64 = 60.0;
const JUDGING_SIDELOBE_DB: f64 = 40.0;
const JUDGING_HOP_SECONDS: f64 = 0.02;
/// Trials stop where only this share of the highest band is left above them.
const UNJUDGED_SHARE: f64 = 0.002;
/// An error under this share of a band's energy is as good as none.
const GOOD_ENOUGH: f64 = 1e-4;
/// A change of window from one band to the next counts as this much more error.
const CHANGE_DB: f64 = 0.2;
/// Each place that a window lies from the usual one counts as this much more error.
const LEAN_DB: f64 = 0.6;
/// These keep the costs finite in silence, and leave an empty band a slight lean to its usual window.
const LEAST_ERROR: f64 = 1e-12;
const LEAST_WEIGHT: f64 = 1e-10;
const LEAST_WEIGHT_SUM: f64 = 1e-9;

/// One energy for each band.
type Energies = [f64; BAND_STARTS_HZ.len()];

/// The bands, from the lowest. No band has a longer window than the one under it.
pub fn choose(sound: &Sound, plan: &Plan, progress: &Progress) -> Result<Vec<Band>, AnalysisError> {
    let judge = Transform::new(Kaiser::new(JUDGING_LOBE_HZ, JUDGING_SIDELOBE_DB), sound.rate());
    let try_windows = |sound: Sound| {
        let excerpt = Excerpt::new(sound, &judge);
        let try_window = |&main_lobe_hz: &f64| {
            let trial = Plan {
                bands: vec![Band { from_hz: 0.0, main_lobe_hz }],
                top_hz: excerpt.top_hz.min(plan.top_hz),
                frame_seconds: None,
                parts_close_notes: false,
                ..plan.clone()
            };
            excerpt.errors(&trial, &progress.part(0.0, 0.0))
        };
        let errors = MAIN_LOBES_HZ.par_iter().map(try_window).collect::<Result<_, AnalysisError>>()?;
        Ok((excerpt.energies, errors))
    };
    let trials: Vec<(Energies, Vec<Energies>)> =
        excerpts(sound)?.into_par_iter().map(try_windows).collect::<Result<_, AnalysisError>>()?;
    let energies = std::array::from_fn(|band| trials.iter().map(|(energies, _)| energies[band]).sum());
    let errors: [Energies; MAIN_LOBES_HZ.len()] = std::array::from_fn(|window| {
        std::array::from_fn(|band| trials.iter().map(|(_, errors)| errors[window][band]).sum())
    });
    Ok(cheapest(&energies, &errors))
}

/// The loudest stretch of each equal share of the sound, in its loudest channel.
fn excerpts(sound: &Sound) -> Result<Vec<Sound>, AnalysisError> {
    let length = ((EXCERPT_SECONDS * f64::from(sound.rate())) as usize).min(sound.frames());
    let count = ((sound.duration() / (EXCERPT_SECONDS - 2.0 * MARGIN_SECONDS)) as usize).clamp(1, EXCERPTS);
    let excerpt = |number: usize| {
        let [start, end] = [number, number + 1].map(|number| number * sound.frames() / count);
        let (samples, middle) = loudest_moment(sound, start..end);
        let start = middle.saturating_sub(length / 2).min(sound.frames() - length);
        Ok(Sound::new(sound.rate(), vec![samples[start..start + length].to_vec()])?)
    };
    (0..count).into_par_iter().map(excerpt).collect()
}

/// A short stretch of the sound, and what its trials are judged against.
struct Excerpt<'a> {
    sound: Sound,
    judge: &'a Transform,
    /// The centre and the amplitudes of each of its spectra.
    spectra: Vec<(usize, Vec<f32>)>,
    /// The bins of each band.
    bins: [Range<usize>; BAND_STARTS_HZ.len()],
    energies: Energies,
    /// Too little of the highest band lies above this to sway the choice.
    top_hz: f64,
}

impl<'a> Excerpt<'a> {
    fn new(sound: Sound, judge: &'a Transform) -> Self {
        let rate = f64::from(sound.rate());
        let margin = ((MARGIN_SECONDS * rate) as usize).min(sound.frames() / 3);
        let mut spectrum = judge.spectrum();
        let mut powers = vec![0.0; judge.bin_count()];
        let amplitudes = |centre: usize| {
            judge.run(sound.channel(0), centre, &mut spectrum);
            add_to(&mut powers, &spectrum.power);
            (centre, spectrum.power.iter().map(|power| power.sqrt()).collect())
        };
        let spectra = (margin..sound.frames() - margin)
            .step_by((JUDGING_HOP_SECONDS * rate) as usize)
            .map(amplitudes)
            .collect();
        let bin_of = |hz: &f64| ((hz / judge.bin_hz).ceil() as usize).min(powers.len());
        let mut bins: [_; BAND_STARTS_HZ.len()] = std::array::from_fn(|band| {
            bin_of(&BAND_STARTS_HZ[band])..BAND_STARTS_HZ.get(band + 1).map_or(powers.len(), bin_of)
        });
        let energies = bins.clone().map(|bins| powers[bins].iter().copied().map(f64::from).sum::<f64>());
        let [.., top] = &mut bins;
        let mut above = 0.0;
        let is_judged = |&bin: &usize| {
            above += f64::from(powers[bin]);
            above > UNJUDGED_SHARE * energies[energies.len() - 1]
        };
        top.end = top.clone().rev().find(is_judged).map_or(top.start, |bin| bin + 1);
        let top_hz = top.end as f64 * judge.bin_hz + MAIN_LOBES_HZ[0];
        Self { sound, judge, spectra, bins, energies, top_hz }
    }

    /// The energy of the difference between its spectra and those of a trial.
    fn errors(&self, plan: &Plan, progress: &Progress) -> Result<Energies, AnalysisError> {
        let mut random = fastrand::Rng::with_seed(0);
        let unphased = |(id, partial): (u64, Partial)| {
            let mut turns = random.f64();
            let mut before = partial.knots()[0].peak;
            let peaks = partial.knots().iter().map(|knot| {
                turns += advance(&before, &knot.peak).0;
                before = knot.peak;
                knot.peak.with_turns(turns)
            });
            Track::new(TrackId(id), 0, peaks.collect())
        };
        let tracks =
            (0..).zip(trace(&self.sound, plan, progress, None)?).map(unphased).collect::<Result<_, _>>()?;
        let analysis =
            Analysis::assemble(Header { rate: Some(self.sound.rate()), ..Header::default() }, tracks)?;
        let model = Renderer::new(&analysis, &Default::default())?.excerpt(0..self.sound.frames());

        let mut got = self.judge.spectrum();
        let mut errors = Energies::default();
        for (centre, wanted) in &self.spectra {
            self.judge.run(&model[0], *centre, &mut got);
            for (error, bins) in errors.iter_mut().zip(self.bins.clone()) {
                let pairs = wanted[bins.clone()].iter().zip(&got.power[bins]);
                *error += f64::from(pairs.map(|(wanted, got)| (wanted - got.sqrt()).powi(2)).sum::<f32>());
            }
            let time = *centre as f64 / f64::from(self.sound.rate());
            let low = analysis
                .tracks_during(Span::new(time, time))
                .filter(|track| track.frequencies().start < CLOSE_NOTES_HZ);
            let wobbles = low.filter_map(|track| wobble(track, time));
            for (peak, hz) in wobbles.filter(|(peak, _)| peak.frequency < CLOSE_NOTES_HZ) {
                let share = (hz / WRONG_WOBBLE_HZ).powi(2).min(1.0);
                errors[band_of(peak.frequency)] +=
                    share * f64::from(peak.amplitude).powi(2) * self.judge.bins_per_sine;
            }
        }
        Ok(errors)
    }
}

fn band_of(hz: f64) -> usize {
    BAND_STARTS_HZ.partition_point(|&start| start <= hz) - 1
}

/// The track at `time`, and the hertz by which it shakes there. A fourth difference passes the
/// beating of two merged partials, and almost nothing of a vibrato.
fn wobble(track: &Track, time: f64) -> Option<(Peak, f64)> {
    /// At this spacing the difference is most sensitive to a beat of about 40 Hz.
    const SPACING_SECONDS: f64 = 0.012;

    let term =
        |(tap, weight): (f64, f64)| Some(weight / 16.0 * track.at(time + tap * SPACING_SECONDS)?.frequency);
    let terms = [(-2.0, 1.0), (-1.0, -4.0), (0.0, 6.0), (1.0, -4.0), (2.0, 1.0)].into_iter().map(term);
    Some((track.at(time)?, terms.sum::<Option<f64>>()?))
}

/// The bands' windows that cost least in all, found band by band with Viterbi's search.
fn cheapest(energies: &Energies, errors: &[Energies]) -> Vec<Band> {
    let total = energies.iter().sum::<f64>() + f64::MIN_POSITIVE.sqrt();
    let weights = energies.map(|energy| (energy / total).sqrt());
    let weight_sum = weights.iter().sum::<f64>() + LEAST_WEIGHT_SUM;
    // For each window of the band so far, the cost of the best path to it, and that path.
    let mut paths: Vec<(f64, Vec<usize>)> = vec![(0.0, Vec::new()); MAIN_LOBES_HZ.len()];
    for band in 0..BAND_STARTS_HZ.len() {
        let path_to = |window: usize| {
            let change = |from: usize| paths[from].0 + if from == window { 0.0 } else { CHANGE_DB };
            let from =
                (window..paths.len()).min_by(|&a, &b| change(a).total_cmp(&change(b))).unwrap_or(window);
            let db =
                10.0 * ((errors[window][band] + GOOD_ENOUGH * energies[band]) / total + LEAST_ERROR).log10();
            let lean = LEAN_DB * (window as f64 - USUAL_WINDOWS[band]).abs();
            let cost = change(from) + (weights[band] + LEAST_WEIGHT) / weight_sum * (db + lean);
            (cost, [paths[from].1.as_slice(), &[window]].concat())
        };
        paths = (0..paths.len()).map(path_to).collect();
    }
    let (_, windows) = paths.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let bands = BAND_STARTS_HZ.into_iter().zip(windows);
    let mut bands: Vec<_> =
        bands.map(|(from_hz, window)| Band { from_hz, main_lobe_hz: MAIN_LOBES_HZ[window] }).collect();
    bands.dedup_by_key(|band| band.main_lobe_hz);
    bands
}
