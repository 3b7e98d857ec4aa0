//! Deletes tracks. A whistle goes without the music that it crosses.
//!
//! Where another partial comes closer than the window can part, one track holds both, and beats. A long and steady
//! tone that is no harmonic of the music shows those places by its level. Its course is bridged through them,
//! only that course is removed, and the beating goes to the other layers.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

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

pub fn delete(scope: Scope) -> Made {
    let whistles = whistles(scope);
    let steadied = whistles.iter().map(steadied).collect::<Result<Vec<_>, _>>()?;
    let remainder = layers_with_leftover(scope.analysis, [&whistles, &steadied], scope.progress)?;
    scope.replaced(Header { remainder, ..scope.header() }, Vec::new())
}

/// The selected tracks that are whistles in some other sound.
fn whistles(scope: Scope) -> Vec<Track> {
    let mut tracks = scope.tracks();
    let span = scope.span();
    let seconds: f64 = tracks.iter().map(|track| track.span().length()).sum();
    let is_few = seconds <= MOST_AT_ONCE * span.length() * scope.analysis.channel_count() as f64;
    if !is_few || scope.is_everything() || scope.analysis.remainder().layers() == Layers::NONE {
        return Vec::new();
    }
    tracks.retain(|track| is_steady(track));
    let Some(span) = Track::span_of(tracks.iter().copied()) else { return Vec::new() };
    let others = scope.analysis.tracks_during(span).filter(|track| !scope.selection.contains(track.id()));
    let pitch = PitchCurve::of(&others.collect::<Vec<_>>());
    tracks.into_iter().filter(|track| !is_harmonic(track, &pitch)).cloned().collect()
}

/// Whether `track` is a harmonic of `pitch` for most of its life.
fn is_harmonic(track: &Track, pitch: &PitchCurve) -> bool {
    let peaks = sampled(track);
    let number = |peak: &Peak| harmonic_number(peak.frequency, pitch.hz_at(peak.time)?, TOLERANCE);
    2 * peaks.iter().filter_map(number).count() > peaks.len()
}

fn is_steady(track: &Track) -> bool {
    let amplitudes: Vec<f64> = sampled(track).iter().map(|peak| peak.amplitude.into()).collect();
    let [low, high] = [0.25, 0.75].map(|rank| quantile(amplitudes.iter().copied(), rank));
    track.span().length() >= SHORTEST_SECONDS && low > 0.0 && high <= STEADY_RATIO * low
}

/// `track` at even steps from its birth to its death.
fn sampled(track: &Track) -> Vec<Peak> {
    let span = track.span();
    let steps = (span.length() / STEP_SECONDS).ceil().max(1.0);
    (0..=steps as u32).filter_map(|step| track.at(span.clamp(span.at(f64::from(step) / steps)))).collect()
}

/// `track` without the beating of whatever it crosses.
fn steadied(track: &Track) -> Result<Track, InvalidData> {
    let peaks = sampled(track);
    let inner = track.span().widened(-END_SECONDS);
    let weights = trust(&peaks, inner);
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
    let mut all: Vec<Peak> =
        track.peaks().iter().filter(|peak| !inner.contains(peak.time)).copied().collect();
    all.extend(course);
    all.sort_by(|a, b| a.time.total_cmp(&b.time));
    track.with_peaks(all)
}

/// How far each of `peaks` can be trusted, from 0 to 1. Those outside `inner` are trusted wholly.
fn trust(peaks: &[Peak], inner: Span) -> Vec<f64> {
    let amplitudes = || peaks.iter().map(|peak| f64::from(peak.amplitude));
    let level = low_passed(&mut amplitudes(), &vec![1.0; peaks.len()], DISTURBING_HZ);
    let squares: Vec<f64> = amplitudes().zip(level).map(|(own, level)| (own - level).powi(2)).collect();
    let disturbance = smoothed(&squares, &kernel(DISTURBANCE_STEPS, |_| 1.0));
    let least = (LEAST_UNSTEADINESS * quantile(amplitudes(), 0.5)).powi(2);
    let calm = quantile(disturbance.iter().copied(), CALM_RANK) + least;
    let weight = |(peak, disturbance): (&Peak, f64)| {
        if inner.widened(-END_SECONDS).contains(peak.time) {
            (calm / (disturbance + least)).min(1.0)
        } else {
            1.0
        }
    };
    peaks.iter().zip(disturbance).map(weight).collect()
}

/// The smooth curve through `values`. Where their `weights` are 1, it follows half of a movement at `hz`.
fn low_passed(values: &mut dyn Iterator<Item = f64>, weights: &[f64], hz: f64) -> Vec<f64> {
    let point = |(value, &weight): (f64, &f64)| Weighted { weight, product: weight * value };
    let points: Vec<Weighted> = values.zip(weights).map(point).collect();
    smoothest(&points, BEND, |_| (TAU * hz * STEP_SECONDS).powi(-4))
}
