//! Smoothing, and snapping to a scale or to exact harmonics.

use super::scope::{Detail, Made, Scope};
use crate::engine::estimate::pitch::is_leap;
use crate::engine::phase::Rephasing;
use crate::model::edit::{Quantity, Scale};
use crate::model::limits::within;
use crate::model::units::{pitch_from_hz, ratio_from_semitones};
use crate::model::{Peak, Span};

/// The note that a track is on is its mean over this long, which hides a vibrato.
const NOTE_SECONDS: f64 = 0.2;
/// A snapped track goes from one note to the next in this long.
const GLIDE_SECONDS: f64 = 0.03;

/// A mean over less time than this would divide by all but nothing.
const SHORTEST_MEAN_SECONDS: f64 = 1e-6;

/// A moving average: at each of `peaks`, the mean over `seconds` of the line through `values`, as far as it goes.
fn means(peaks: &[Peak], values: &[f64], seconds: f64) -> Vec<f64> {
    let mut areas = vec![0.0];
    for (times, values) in peaks.windows(2).zip(values.windows(2)) {
        areas.push(areas[areas.len() - 1] + values[0].midpoint(values[1]) * (times[1].time - times[0].time));
    }
    let area_until = |time: f64| {
        let next = peaks.partition_point(|peak| peak.time < time).max(1);
        let piece = Span::new(peaks[next - 1].time, peaks[next].time);
        let from = values[next - 1];
        areas[next - 1]
            + (from + 0.5 * (values[next] - from) * piece.fraction_of(time)) * (time - piece.start)
    };
    let span = Span::new(peaks[0].time, peaks[peaks.len() - 1].time);
    let mean = |(peak, &own): (&Peak, &f64)| {
        let [from, to] = [-0.5, 0.5].map(|side| span.clamp(peak.time + side * seconds));
        if to - from > SHORTEST_MEAN_SECONDS {
            (area_until(to) - area_until(from)) / (to - from)
        } else {
            own
        }
    };
    peaks.iter().zip(values).map(mean).collect()
}

fn of_peaks(peaks: &[Peak], value: impl Fn(&Peak) -> f64) -> Vec<f64> {
    peaks.iter().map(value).collect()
}

/// Averages frequency, level or both over `seconds`. Births and deaths stay silent.
pub fn smooth(scope: Scope, seconds: f64, only: Option<Quantity>) -> Made {
    within("the smoothing time", seconds, 0.001..=60.0, "s")?;
    // A mean of means leaves far less ripple than one mean.
    let twice = |peaks: &[Peak], value: fn(&Peak) -> f64| {
        means(peaks, &means(peaks, &of_peaks(peaks, value), seconds), 0.5 * seconds)
    };
    let rephasing = if only == Some(Quantity::Level) { Rephasing::default() } else { Rephasing::plain() };
    let tracks = scope.rephased(Detail::Fine, &rephasing, |_, _, peaks| {
        let frequencies = twice(peaks, |peak| peak.frequency);
        let amplitudes = twice(peaks, |peak| peak.amplitude.into());
        let last = peaks.len() - 1;
        for (index, peak) in peaks.iter_mut().enumerate() {
            if only != Some(Quantity::Level) {
                peak.frequency = frequencies[index].max(0.0);
            }
            if only != Some(Quantity::Frequency) && (peak.amplitude > 0.0 || (index > 0 && index < last)) {
                peak.amplitude = amplitudes[index].max(0.0) as f32;
            }
        }
    })?;
    scope.replaced(scope.header(), tracks)
}

/// Each track is moved to the nearest note, and keeps its vibrato.
pub fn snap_to_scale(scope: Scope, scale: Scale) -> Made {
    let tracks = scope.rephased(Detail::Fine, &Rephasing::default(), |_, _, peaks| {
        let notes = means(peaks, &of_peaks(peaks, |peak| pitch_from_hz(peak.frequency)), NOTE_SECONDS);
        let moves: Vec<f64> = notes.into_iter().map(|pitch| scale.distance(pitch)).collect();
        for (semitones, peak) in means(peaks, &moves, GLIDE_SECONDS).into_iter().zip(peaks) {
            peak.frequency *= ratio_from_semitones(semitones);
        }
    })?;
    scope.replaced(scope.header(), tracks)
}

/// Each track takes the nearest multiple of `hz`, or else of the pitch. It stays as it is where there is none.
pub fn snap_to_harmonics(scope: Scope, hz: Option<f64>) -> Made {
    if let Some(hz) = hz {
        within("the fundamental", hz, 1.0..=20_000.0, "Hz")?;
    }
    let pitch = scope.pitch();
    let fundamental = |peak: &Peak| hz.or_else(|| pitch.hz_at(peak.time));
    let tracks = scope.rephased(Detail::Fine, &Rephasing::plain(), |_, _, peaks| {
        for run in
            peaks.chunk_by_mut(|a, b| fundamental(a).zip(fundamental(b)).is_some_and(|(a, b)| !is_leap(a, b)))
        {
            let ratios = of_peaks(run, |peak| fundamental(peak).map_or(0.0, |hz| peak.frequency / hz));
            let numbers: Vec<f64> =
                means(run, &ratios, NOTE_SECONDS).into_iter().map(|ratio| ratio.round().max(1.0)).collect();
            for (number, peak) in means(run, &numbers, GLIDE_SECONDS).into_iter().zip(run) {
                peak.frequency = fundamental(peak).map_or(peak.frequency, |hz| number * hz);
            }
        }
    })?;
    scope.replaced(scope.header(), tracks)
}
