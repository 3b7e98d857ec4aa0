//! A partial in all its channels, on its way to becoming tracks.

use super::runs::Run;
use crate::model::{Peak, Span};

/// The deviation of the bell that frequencies are smoothed over.
const SMOOTHING_SECONDS: f32 = 0.004;

/// A peak whose amplitude and phase are being fitted.
#[derive(Clone, Copy, Debug)]
pub struct Knot {
    pub peak: Peak,
    /// How much the error would fall with another knot half way to the next.
    pub gain: f32,
    /// What it would fall by in noise alone: the power in each hertz around the partial. Before a click,
    /// where no knot may be added, this is infinite.
    pub noise: f32,
}

impl From<Peak> for Knot {
    fn from(peak: Peak) -> Self {
        Self { peak, gain: 0.0, noise: 0.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Partial {
    /// Every channel has the same times and frequencies. The first and last knots are silent.
    pub channels: Vec<Vec<Knot>>,
    /// The length of the window that found it.
    pub window_seconds: f64,
}

impl Partial {
    /// With a birth in the frame before the run and a death in the frame after.
    pub fn new(run: &Run, frame_seconds: f64) -> Self {
        let frequencies = smooth_frequencies(run, frame_seconds as f32);
        let channel = |channel: usize| {
            let peak = |(index, &hz): (usize, &f32)| {
                let (amplitude, phase) = run.values_at(index)[channel].to_polar();
                Peak::new((run.first + index) as f64 * frame_seconds, hz.into(), amplitude, phase)
            };
            let peaks: Vec<Peak> = frequencies.iter().enumerate().map(peak).collect();
            let (first, last) = (peaks[0], peaks[peaks.len() - 1]);
            let (birth, death) =
                (first.silent_at(first.time - frame_seconds), last.silent_at(last.time + frame_seconds));
            let knot = |(index, peak): (usize, Peak)| {
                let found = &run.peaks[index.clamp(1, run.peaks.len()) - 1];
                Knot { noise: found.noise_density(), ..peak.into() }
            };
            [birth].into_iter().chain(peaks).chain([death]).enumerate().map(knot).collect()
        };
        Self {
            channels: (0..run.channels()).map(channel).collect(),
            window_seconds: 1.0 / f64::from(run.peaks[0].resolution),
        }
    }

    /// The knots of one channel, for their times and frequencies.
    pub fn knots(&self) -> &[Knot] {
        &self.channels[0]
    }

    pub fn span(&self) -> Span {
        Span::new(self.knots()[0].peak.time, self.knots()[self.knots().len() - 1].peak.time)
    }

    /// The integral of its square over time, in all channels.
    pub fn energy(&self) -> f64 {
        self.channels.iter().map(|knots| energy(knots)).sum()
    }
}

pub fn energy(knots: &[Knot]) -> f64 {
    let segment = |pair: &[Knot]| {
        let [a, b] = [pair[0], pair[1]].map(|knot| f64::from(knot.peak.amplitude));
        (a * a + a * b + b * b) / 6.0 * (pair[1].peak.time - pair[0].peak.time)
    };
    knots.windows(2).map(segment).sum()
}

/// A frequency is least sure where the partial is weak, and swings wildly where two beat. A line is
/// fitted around each frame, with the strong frames counting most, and then again to what that
/// left. Glides and vibrato pass unchanged.
fn smooth_frequencies(run: &Run, frame_seconds: f32) -> Vec<f32> {
    let loudest = run.peaks.iter().map(|peak| peak.amplitude).fold(f32::MIN_POSITIVE, f32::max);
    let weights: Vec<f32> =
        run.peaks.iter().map(|peak| (peak.amplitude / loudest).powi(2).max(1e-12)).collect();
    let width = (SMOOTHING_SECONDS / frame_seconds).max(0.3);
    let bell: Vec<f32> =
        (0..=(2.5 * width) as u16).map(|x| (-0.5 * (f32::from(x) / width).powi(2)).exp()).collect();
    let fitted = |values: &[f32]| -> Vec<f32> {
        let at = |index: usize| {
            let [mut sum, mut x1, mut x2, mut y1, mut xy] = [0f32; 5];
            for near in index.saturating_sub(bell.len() - 1)..(index + bell.len()).min(values.len()) {
                let (weight, x, y) = (
                    weights[near] * bell[near.abs_diff(index)],
                    near as f32 - index as f32,
                    values[near] - values[index],
                );
                (sum, x1, x2, y1, xy) = (
                    sum + weight,
                    x1 + weight * x,
                    x2 + weight * x * x,
                    y1 + weight * y,
                    xy + weight * x * y,
                );
            }
            let [x1, x2, y1, xy] = [x1, x2, y1, xy].map(|moment| moment / sum);
            values[index] + y1 - x1 * (xy - x1 * y1) / (x2 - x1 * x1 + 0.1 * width * width)
        };
        (0..values.len()).map(at).collect()
    };
    let measured: Vec<f32> = run.peaks.iter().map(|peak| peak.hz).collect();
    let first = fitted(&measured);
    let left: Vec<f32> = measured.iter().zip(&first).map(|(measured, first)| measured - first).collect();
    first.iter().zip(fitted(&left)).map(|(first, second)| (first + second).max(1.0)).collect()
}
