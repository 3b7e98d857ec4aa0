//! Deletes tracks. A whistle goes without the music that it crosses.
//!
//! Where another partial comes closer than the window can part, one track holds both, and beats. A long and steady
//! tone that is no harmonic of the music shows those places by its level. Its course is bridged through them,
//! only that course is removed, and the beating goes to the other layers.

use std::f64::consts::TAU;

use rustfft::num_complex::{Complex32, Complex64};

use super::leftover::layers_with_leftover;
use super::scope::{Made, Scope};
use crate::engine::dsp::filter::{kernel, smoothed};
use crate::engine::dsp::statistics::quantile;
use crate::engine::dsp::whittaker::{BEND, Weighted, smoothest};
use crate::engine::estimate::pitch::{PitchCurve, TOLERANCE, harmonic_number};
use crate::model::{Header, InvalidData, Layers, Peak, Span, Track, wrap_turns};

/// With more tracks than this at once in each channel, it is the music that is being deleted.
const MOST_AT_ONCE: f64 = 2.5;
/// A whistle lasts at least this long.
const SHORTEST_SECONDS: f64 = 0.4;
/// The upper quartile of its amplitudes is at most this many times the lower.
const STEADY_RATIO: f64 = 1.6;
/// It passes from one track to the next where they come this close, if they do not sound together for longer.
const MEETING_HZ: f64 = 60.0;
const LONGEST_OVERLAP_SECONDS: f64 = 0.6;
/// Its course is worked out at steps of about this length.
const STEP_SECONDS: f64 = 0.004;
/// Where it is undisturbed, the course follows its movements up to this rate. That passes any vibrato.
const FOLLOWED_HZ: f64 = 30.0;
/// Changes of level that are faster than this count as disturbance.
const DISTURBING_HZ: f64 = 8.0;
/// Disturbance is averaged over so many steps to each side.
const DISTURBANCE_STEPS: usize = 7;
/// The calmest quarter of a whistle shows its own unsteadiness, which is at least this share of its level.
const CALM_RANK: f64 = 0.25;
const LEAST_UNSTEADINESS: f64 = 1e-4;
/// This much at each end, where the tone starts and stops, is removed just as it is.
const END_SECONDS: f64 = 0.06;
/// The course is fitted so many times, each against the phase of the last.
const FITS: usize = 2;

/// The tracks that one tone passes through, in order. One that is crossed by a louder note often has several.
struct Whistle<'a>(Vec<&'a Track>);

/// A whistle at one step.
struct Moment {
    /// The sum of its tracks, at the frequency of the last to be born.
    peak: Peak,
    /// The amplitude of the others that sound then.
    rivals: f32,
}

pub fn delete(scope: Scope) -> Made {
    let whistles = whistles(scope);
    let tracks: Vec<Track> =
        whistles.iter().flat_map(|whistle| &whistle.0).map(|&track| track.clone()).collect();
    let steadied = whistles.iter().map(steadied).collect::<Result<Vec<_>, _>>()?;
    let remainder = layers_with_leftover(scope.analysis, [&tracks, &steadied], scope.progress)?;
    scope.replaced(Header { remainder, ..scope.header() }, Vec::new())
}

/// The whistles among the selected tracks, if they are in some other sound.
fn whistles(scope: Scope) -> Vec<Whistle> {
    let mut tracks = scope.tracks();
    let span = scope.span();
    let seconds: f64 = tracks.iter().map(|track| track.span().length()).sum();
    let is_few = seconds <= MOST_AT_ONCE * span.length() * scope.analysis.channel_count() as f64;
    if !is_few || scope.is_everything() || scope.analysis.remainder().layers() == Layers::NONE {
        return Vec::new();
    }
    tracks.sort_by(|a, b| a.span().start.total_cmp(&b.span().start));
    let (mut whistles, mut open) = (Vec::new(), Vec::<Whistle>::new());
    for track in tracks {
        whistles.extend(open.extract_if(.., |whistle| whistle.span().end < track.span().start));
        match open.iter_mut().find(|whistle| whistle.goes_on_in(track)) {
            Some(whistle) => whistle.0.push(track),
            None => open.push(Whistle(vec![track])),
        }
    }
    whistles.extend(open);
    whistles.retain(Whistle::is_steady);
    let Some(span) = whistles.iter().map(Whistle::span).reduce(Span::union) else { return Vec::new() };
    let others = scope.analysis.tracks_during(span).filter(|track| !scope.selection.contains(track.id()));
    let pitch = PitchCurve::of(&others.collect::<Vec<_>>());
    whistles.retain(|whistle| !whistle.is_harmonic_of(&pitch));
    whistles
}

impl Whistle<'_> {
    fn last(&self) -> &Track {
        self.0[self.0.len() - 1]
    }

    fn span(&self) -> Span {
        self.0[0].span().union(self.last().span())
    }

    /// Whether `next`, which is born while it sounds, meets it and outlasts it.
    fn goes_on_in(&self, next: &Track) -> bool {
        let last = self.last();
        let overlap = Span::new(next.span().start, last.span().end);
        let meets = |peak: &Peak| {
            last.at(peak.time).is_some_and(|own| (own.frequency - peak.frequency).abs() < MEETING_HZ)
        };
        next.channel() == last.channel()
            && next.span().end > last.span().end
            && overlap.length() < LONGEST_OVERLAP_SECONDS
            && next.peaks_around(overlap).iter().any(meets)
    }

    fn is_steady(&self) -> bool {
        let has_even_level = || {
            let amplitudes: Vec<f64> =
                self.moments().iter().map(|moment| moment.peak.amplitude.into()).collect();
            let [low, high] = [0.25, 0.75].map(|rank| quantile(amplitudes.iter().copied(), rank));
            low > 0.0 && high <= STEADY_RATIO * low
        };
        self.span().length() >= SHORTEST_SECONDS && has_even_level()
    }

    /// Whether it is a harmonic of `pitch` for most of its life.
    fn is_harmonic_of(&self, pitch: &PitchCurve) -> bool {
        let moments = self.moments();
        let number = |Moment { peak, .. }: &Moment| {
            harmonic_number(peak.frequency, pitch.hz_at(peak.time)?, TOLERANCE)
        };
        2 * moments.iter().filter_map(number).count() > moments.len()
    }

    /// It at even steps from its birth to its death.
    fn moments(&self) -> Vec<Moment> {
        let span = self.span();
        let steps = (span.length() / STEP_SECONDS).ceil();
        let moment = |step: u32| {
            let time = span.clamp(span.at(f64::from(step) / steps));
            let peaks: Vec<Peak> = self.0.iter().filter_map(|track| track.at(time)).collect();
            let (newest, older) = peaks.split_last()?;
            let sum: Complex32 =
                peaks.iter().map(|peak| Complex32::from_polar(peak.amplitude, peak.phase)).sum();
            let rivals = older.iter().map(|peak| peak.amplitude.min(newest.amplitude)).sum();
            Some(Moment { peak: Peak { amplitude: sum.norm(), phase: sum.arg(), ..*newest }, rivals })
        };
        (0..=steps as u32).filter_map(moment).collect()
    }
}

/// `whistle` as one track, without the beating of whatever it crosses.
fn steadied(whistle: &Whistle) -> Result<Track, InvalidData> {
    let moments = whistle.moments();
    let peaks: Vec<Peak> = moments.iter().map(|moment| moment.peak).collect();
    let inner = whistle.span().widened(-END_SECONDS);
    let weights = trust(&moments, inner);
    let smooth = |values: &mut dyn Iterator<Item = f64>| low_passed(values, &weights, FOLLOWED_HZ);
    let step = peaks[1].time - peaks[0].time;

    let frequencies = smooth(&mut peaks.iter().map(|peak| peak.frequency));
    let mut turns = vec![0.0];
    for [from, to] in frequencies.array_windows() {
        turns.push(turns[turns.len() - 1] + from.midpoint(*to) * step);
    }
    let mut amplitudes = Vec::new();
    for _ in 0..FITS {
        let relative = |(peak, turns): (&Peak, &f64)| {
            Complex64::from_polar(peak.amplitude.into(), TAU * wrap_turns(peak.turns() - turns))
        };
        let envelope: Vec<Complex64> = peaks.iter().zip(&turns).map(relative).collect();
        let re = smooth(&mut envelope.iter().map(|value| value.re));
        let im = smooth(&mut envelope.iter().map(|value| value.im));
        amplitudes.clear();
        for ((turns, re), im) in turns.iter_mut().zip(re).zip(im) {
            *turns += im.atan2(re) / TAU;
            amplitudes.push(re.hypot(im) as f32);
        }
    }

    let course =
        peaks.iter().enumerate().filter(|(_, peak)| inner.contains(peak.time)).map(|(index, peak)| {
            Peak { frequency: frequencies[index].abs(), amplitude: amplitudes[index], ..*peak }
                .with_turns(turns[index])
        });
    let head = whistle.0[0].peaks().iter().filter(|peak| peak.time < inner.start).copied();
    let tail = whistle.last().peaks().iter().filter(|peak| peak.time > inner.end).copied();
    whistle.0[0].with_peaks(head.chain(course).chain(tail).collect())
}

/// How far each of `moments` can be trusted, from 0 to 1. Those near the ends of `inner` are trusted wholly.
fn trust(moments: &[Moment], inner: Span) -> Vec<f64> {
    let amplitudes = || moments.iter().map(|moment| f64::from(moment.peak.amplitude));
    let level = low_passed(&mut amplitudes(), &vec![1.0; moments.len()], DISTURBING_HZ);
    let square = |(moment, level): (&Moment, f64)| {
        (f64::from(moment.peak.amplitude) - level).powi(2) + f64::from(moment.rivals).powi(2)
    };
    let squares: Vec<f64> = moments.iter().zip(level).map(square).collect();
    let disturbance = smoothed(&squares, &kernel(DISTURBANCE_STEPS, |_| 1.0));
    let least = (LEAST_UNSTEADINESS * quantile(amplitudes(), 0.5)).powi(2);
    let calm = quantile(disturbance.iter().copied(), CALM_RANK) + least;
    let weight = |(Moment { peak, .. }, disturbance): (&Moment, f64)| {
        if inner.widened(-END_SECONDS).contains(peak.time) {
            (calm / (disturbance + least)).min(1.0)
        } else {
            1.0
        }
    };
    moments.iter().zip(disturbance).map(weight).collect()
}

/// The smooth curve through `values`. Where their `weights` are 1, it follows half of a movement at `hz`.
fn low_passed(values: &mut dyn Iterator<Item = f64>, weights: &[f64], hz: f64) -> Vec<f64> {
    let point = |(value, &weight): (f64, &f64)| Weighted { weight, product: weight * value };
    let points: Vec<Weighted> = values.zip(weights).map(point).collect();
    smoothest(&points, BEND, |_| (TAU * hz * STEP_SECONDS).powi(-4))
}
