//! A partial in all its channels, on its way to becoming tracks.

use rustfft::num_complex::Complex32;

use super::moving_peaks::MovingPeak;
use super::runs::Run;
use crate::engine::dsp::angle::angle;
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
            let values = run.values[channel..].iter().step_by(run.channels());
            let knot = |(frame, ((found, value), &hz)): (usize, ((&MovingPeak, &Complex32), &f32))| {
                let peak = Peak::new(
                    frame as f64 * frame_seconds,
                    hz.into(),
                    value.norm_sqr().sqrt(),
                    angle(*value),
                );
                Knot { noise: found.noise_density(), ..peak.into() }
            };
            let mut knots = Vec::with_capacity(run.peaks.len() + 2);
            knots.push(Peak::default().into());
            knots.extend((run.first..).zip(run.peaks.iter().zip(values).zip(&frequencies)).map(knot));
            let silent =
                |knot: Knot, away: f64| Knot { peak: knot.peak.silent_at(knot.peak.time + away), ..knot };
            knots[0] = silent(knots[1], -frame_seconds);
            knots.push(silent(knots[run.peaks.len()], frame_seconds));
            knots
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
        (a * a + a * b + b * b) * (pair[1].peak.time - pair[0].peak.time)
    };
    knots.windows(2).map(segment).sum::<f64>() / 6.0
}

/// A frequency is least sure where the partial is weak, and swings wildly where two beat. A line is
/// fitted around each frame, with the strong frames counting most, and then again to what that
/// left. Glides and vibrato pass unchanged.
fn smooth_frequencies(run: &Run, frame_seconds: f32) -> Vec<f32> {
    let loudest = run.peaks.iter().map(|peak| peak.amplitude).fold(f32::MIN_POSITIVE, f32::max);
    let width = (SMOOTHING_SECONDS / frame_seconds).max(0.3);
    let (count, reach) = (run.peaks.len(), (2.5 * width) as usize);
    // Each column has silent frames at both ends, and each step below is one plain loop along it.
    let padded = |values: &mut dyn Iterator<Item = f32>| {
        let mut column = vec![0.0; count + 2 * reach];
        column[reach..].iter_mut().zip(values).for_each(|(place, value)| *place = value);
        column
    };
    let weights = padded(&mut run.peaks.iter().map(|peak| (peak.amplitude / loudest).powi(2).max(1e-12)));
    let taps = || {
        let offsets = (0..=2 * reach).map(|tap| (tap, tap as f32 - reach as f32));
        offsets.map(|(tap, x)| (tap, x, (-0.5 * (x / width).powi(2)).exp()))
    };
    let mut moments = vec![[0f32; 3]; count];
    for (tap, x, bell) in taps() {
        for (sums, weight) in moments.iter_mut().zip(&weights[tap..]) {
            *sums = [sums[0] + bell * weight, sums[1] + bell * x * weight, sums[2] + bell * x * x * weight];
        }
    }
    // A neighbour's share in the line's height at a frame is its weight times `level + tilt * x`.
    let line = |&[sum, x1, x2]: &[f32; 3]| {
        let (x1, x2) = (x1 / sum, x2 / sum);
        let tilt = -x1 / (x2 - x1 * x1 + 0.1 * width * width);
        ((1.0 - tilt * x1) / sum, tilt / sum)
    };
    let (levels, tilts): (Vec<f32>, Vec<f32>) = moments.iter().map(line).unzip();
    // How far the lines lie from `values`.
    let change = |values: &[f32]| {
        let mut changes = vec![0.0; count + 2 * reach];
        let (inner, own, levels, tilts) =
            (&mut changes[reach..][..count], &values[reach..][..count], &levels[..count], &tilts[..count]);
        for (tap, x, bell) in taps().filter(|&(tap, ..)| tap != reach) {
            let (weights, near) = (&weights[tap..][..count], &values[tap..][..count]);
            for frame in 0..count {
                inner[frame] +=
                    bell * weights[frame] * (levels[frame] + tilts[frame] * x) * (near[frame] - own[frame]);
            }
        }
        changes
    };
    // What the first lines leave is minus their change, so the second lines come to this.
    let second = change(&change(&padded(&mut run.peaks.iter().map(|peak| peak.hz))));
    run.peaks.iter().zip(&second[reach..]).map(|(peak, change)| (peak.hz - change).max(1.0)).collect()
}
