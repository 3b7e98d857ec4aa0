//! Chooses a window for each band, by trying them all on excerpts.
//!
//! A trial's partials are played from their frequencies alone, as after an edit, and the spectra
//! are compared. Too long a window smears movement, too short a one merges neighbours into one
//! wobbling partial, and either shows up once the phases are gone.

use rayon::prelude::*;

use super::partial::Partial;
use super::tracing::{Plan, trace};
use crate::engine::analysis::AnalysisError;
use crate::engine::analysis::automatic::loudest_moment;
use crate::engine::dsp::kaiser::Kaiser;
use crate::engine::dsp::spectrum::Transform;
use crate::engine::synthesis::Renderer;
use crate::model::segment::advance;
use crate::model::{Analysis, Band, Peak, Sound, Span, Track, TrackId};
use crate::progress::Progress;

/// From a window of 21 ms to one of 118 ms.
const MAIN_LOBES_HZ: [f64; 6] = [190.0, 138.0, 98.0, 69.0, 48.0, 34.0];
const BAND_STARTS_HZ: [f64; 5] = [0.0, 350.0, 700.0, 1400.0, 2800.0];
/// The place among those windows that suits each band in most sounds.
const USUAL_WINDOWS: [f64; 5] = [3.0, 2.6, 2.2, 1.8, 1.4];
/// Under this frequency, the harmonics of neighbouring notes can merge into one shaking partial.
const CLOSE_NOTES_HZ: f64 = 1400.0;
/// One that shakes by this much counts as wholly wrong.
const WRONG_WOBBLE_HZ: f64 = 15.0;
const EXCERPTS: usize = 7;
const EXCERPT_SECONDS: f64 = 0.5;
/// This much at each end of an excerpt is not judged.
const MARGIN_SECONDS: f64 = 0.09;
/// The spectra are compared through a window with this main lobe, which parts even bass harmonics.
const JUDGING_LOBE_HZ: f64 = 60.0;
/// An error under this share of a band's energy is as good as none.
const GOOD_ENOUGH: f64 = 1e-4;
/// What a change of window from one band to the next costs.
const CHANGE_DB: f64 = 0.2;
/// What each step away from the usual window costs.
const LEAN_DB: f64 = 0.6;

/// For each band.
type Energies = [f64; BAND_STARTS_HZ.len()];

/// The bands, from the lowest. No band has a longer window than the one under it.
pub fn choose(sound: &Sound, plan: &Plan, progress: &Progress) -> Result<Vec<Band>, AnalysisError> {
    let excerpts = excerpts(sound)?;
    let try_window = |&main_lobe_hz: &f64| {
        let plan =
            Plan { bands: vec![Band { from_hz: 0.0, main_lobe_hz }], frame_seconds: None, ..plan.clone() };
        let trials = excerpts.par_iter().map(|excerpt| trial(excerpt, &plan, &progress.part(0.0, 0.0)));
        let trials: Vec<[Energies; 2]> = trials.collect::<Result<_, _>>()?;
        Ok([0, 1]
            .map(|which| std::array::from_fn(|band| trials.iter().map(|trial| trial[which][band]).sum())))
    };
    let sums: Vec<[Energies; 2]> =
        MAIN_LOBES_HZ.par_iter().map(try_window).collect::<Result<_, AnalysisError>>()?;
    Ok(cheapest(&sums[0][0], &sums.iter().map(|[_, errors]| *errors).collect::<Vec<_>>()))
}

fn excerpts(sound: &Sound) -> Result<Vec<Sound>, AnalysisError> {
    let length = ((EXCERPT_SECONDS * f64::from(sound.rate())) as usize).min(sound.frames());
    let count = ((sound.duration() / (EXCERPT_SECONDS - 2.0 * MARGIN_SECONDS)) as usize).clamp(1, EXCERPTS);
    let excerpt = |number: usize| {
        let [start, end] = [number, number + 1].map(|number| number * sound.frames() / count);
        let (samples, middle) = loudest_moment(sound, start..end);
        let start = middle.saturating_sub(length / 2).min(sound.frames() - length);
        Ok(Sound::new(sound.rate(), vec![samples[start..start + length].to_vec()])?)
    };
    (0..count).map(excerpt).collect()
}

/// The energy of the excerpt's spectra, and that of their difference from the trial's.
fn trial(excerpt: &Sound, plan: &Plan, progress: &Progress) -> Result<[Energies; 2], AnalysisError> {
    let mut random = fastrand::Rng::with_seed(0);
    let unphased = |(id, partial): (u64, Partial)| {
        let (mut turns, mut before) = (random.f64(), partial.knots()[0].peak);
        let peaks = partial.knots().iter().map(|knot| {
            turns += advance(&std::mem::replace(&mut before, knot.peak), &knot.peak).0;
            knot.peak.with_turns(turns)
        });
        Track::new(TrackId(id), 0, peaks.collect())
    };
    let tracks = (0..).zip(trace(excerpt, plan, progress)?).map(unphased).collect::<Result<_, _>>()?;
    let analysis = Analysis::new(tracks)?.with_rate(excerpt.rate())?;
    let model = Renderer::new(&analysis, &Default::default())?.sound::<AnalysisError>(progress)?;

    let rate = f64::from(excerpt.rate());
    let transform = Transform::new(Kaiser::new(JUDGING_LOBE_HZ, 40.0), excerpt.rate());
    let (mut wanted, mut got, mut sums) =
        (transform.spectrum(), transform.spectrum(), [Energies::default(); 2]);
    let margin = ((MARGIN_SECONDS * rate) as usize).min(excerpt.frames() / 3);
    for centre in (margin..excerpt.frames() - margin).step_by((0.02 * rate) as usize) {
        transform.run(excerpt.channel(0), centre, &mut wanted);
        transform.run(model.channel(0), centre, &mut got);
        let time = centre as f64 / rate;
        for (peak, hz) in analysis
            .tracks_during(Span::new(time, time))
            .filter_map(|track| wobble(track, time))
            .filter(|(peak, _)| peak.frequency < CLOSE_NOTES_HZ)
        {
            let share = (hz / WRONG_WOBBLE_HZ).powi(2).min(1.0);
            sums[1][band_of(peak.frequency)] +=
                share * f64::from(peak.amplitude).powi(2) * transform.bins_per_sine;
        }
        for (bin, (&wanted, &got)) in wanted.power.iter().zip(&got.power).enumerate() {
            let band = band_of(bin as f64 * transform.bin_hz);
            sums[0][band] += f64::from(wanted);
            sums[1][band] += f64::from(wanted.sqrt() - got.sqrt()).powi(2);
        }
    }
    Ok(sums)
}

fn band_of(hz: f64) -> usize {
    BAND_STARTS_HZ.partition_point(|&start| start <= hz) - 1
}

/// The track at `time`, and the hertz by which it shakes there. A fourth difference passes the
/// beating of two merged partials, and almost nothing of a vibrato.
fn wobble(track: &Track, time: f64) -> Option<(Peak, f64)> {
    const STEP_SECONDS: f64 = 0.012;

    let term =
        |(step, weight): (f64, f64)| Some(weight / 16.0 * track.at(time + step * STEP_SECONDS)?.frequency);
    let terms = [(-2.0, 1.0), (-1.0, -4.0), (0.0, 6.0), (1.0, -4.0), (2.0, 1.0)].into_iter().map(term);
    Some((track.at(time)?, terms.sum::<Option<f64>>()?))
}

/// The bands' windows that cost least in all, found band by band.
fn cheapest(energies: &Energies, errors: &[Energies]) -> Vec<Band> {
    let total = energies.iter().sum::<f64>() + f64::MIN_POSITIVE.sqrt();
    let weights = energies.map(|energy| (energy / total).sqrt());
    let weight_sum = weights.iter().sum::<f64>() + 1e-9;
    // For each window of the band so far, the cost of the best way to it, and that way.
    let mut ways: Vec<(f64, Vec<usize>)> = vec![(0.0, Vec::new()); MAIN_LOBES_HZ.len()];
    for band in 0..BAND_STARTS_HZ.len() {
        let way_to = |window: usize| {
            let change = |from: usize| ways[from].0 + if from == window { 0.0 } else { CHANGE_DB };
            let from =
                (window..ways.len()).min_by(|&a, &b| change(a).total_cmp(&change(b))).unwrap_or(window);
            let db = 10.0 * ((errors[window][band] + GOOD_ENOUGH * energies[band]) / total + 1e-12).log10();
            let lean = LEAN_DB * (window as f64 - USUAL_WINDOWS[band]).abs();
            (
                change(from) + (weights[band] + 1e-10) / weight_sum * (db + lean),
                [ways[from].1.as_slice(), &[window]].concat(),
            )
        };
        ways = (0..ways.len()).map(way_to).collect();
    }
    let (_, windows) = ways.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let bands = BAND_STARTS_HZ.into_iter().zip(windows);
    let mut bands: Vec<_> =
        bands.map(|(from_hz, window)| Band { from_hz, main_lobe_hz: MAIN_LOBES_HZ[window] }).collect();
    bands.dedup_by_key(|band| band.main_lobe_hz);
    bands
}
