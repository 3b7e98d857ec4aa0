//! A partial in all its channels, on its way to becoming tracks.

use rustfft::num_complex::Complex32;

use super::moving_peaks::MovingPeak;
use super::tracklets::Tracklet;
use crate::engine::dsp::angle::angle;
use crate::model::{Peak, Span};

/// The standard deviation of the Gaussian that frequencies are smoothed over.
const SMOOTHING_SECONDS: f32 = 0.004;
/// The Gaussian's deviation is at least this many frames, however long they are.
const LEAST_SMOOTHING_FRAMES: f32 = 0.3;
/// The Gaussian is cut off after this many deviations, where it has fallen to 4%.
const SMOOTHING_DEVIATIONS: f32 = 2.5;
/// A line's slope is regularised by this share of the Gaussian's variance, for when one frame has all the
/// weight.
const SLOPE_RIDGE: f32 = 0.1;
/// No frame has less weight, so that the weights never sum to zero.
const LEAST_WEIGHT: f32 = 1e-12;

/// A peak whose amplitude and phase are being fitted.
#[derive(Clone, Copy, Debug)]
pub struct Knot {
    pub peak: Peak,
    /// How much the error would fall with another knot half way to the next.
    pub gain: f32,
    /// What the error would fall by in noise alone: the power in each hertz around the partial. Before a
    /// click, where no knot may be added, this is infinite.
    pub noise: f32,
}

impl Knot {
    pub fn is_before_click(&self) -> bool {
        self.noise.is_infinite()
    }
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
    /// The share of its knots' `noise` that is truly noise. It is 0 until a fit has shown that.
    pub noise_share: f32,
}

impl Partial {
    /// The partial along `tracklet`, with a birth in the frame before it and a death in the frame after.
    pub fn new(tracklet: &Tracklet, frame_seconds: f64) -> Self {
        let frequencies = smooth_frequencies(tracklet, frame_seconds as f32);
        let channel = |channel: usize| {
            let values = tracklet.values[channel..].iter().step_by(tracklet.channels());
            let knot = |(frame, ((found, value), &hz)): (usize, ((&MovingPeak, &Complex32), &f32))| {
                let peak = Peak::new(
                    frame as f64 * frame_seconds,
                    hz.into(),
                    value.norm_sqr().sqrt(),
                    angle(*value),
                );
                Knot { noise: found.noise_density(), ..peak.into() }
            };
            let mut knots = Vec::with_capacity(tracklet.peaks.len() + 2);
            knots.push(Peak::default().into());
            knots.extend(
                (tracklet.first..).zip(tracklet.peaks.iter().zip(values).zip(&frequencies)).map(knot),
            );
            let silent =
                |knot: Knot, away: f64| Knot { peak: knot.peak.silent_at(knot.peak.time + away), ..knot };
            knots[0] = silent(knots[1], -frame_seconds);
            knots.push(silent(knots[tracklet.peaks.len()], frame_seconds));
            knots
        };
        Self {
            channels: (0..tracklet.channels()).map(channel).collect(),
            window_seconds: 1.0 / f64::from(tracklet.peaks[0].resolution),
            noise_share: 0.0,
        }
    }

    /// The knots of one channel, for their times and frequencies.
    pub fn knots(&self) -> &[Knot] {
        &self.channels[0]
    }

    pub fn span(&self) -> Span {
        Span::new(self.knots()[0].peak.time, self.knots()[self.knots().len() - 1].peak.time)
    }

    /// The squared amplitude of knot `index`, in all channels together.
    pub fn power_at(&self, index: usize) -> f32 {
        self.channels.iter().map(|knots| knots[index].peak.amplitude.powi(2)).sum()
    }

    /// The integral of its square over time, in all channels.
    pub fn energy(&self) -> f64 {
        self.channels.iter().map(|knots| energy(knots)).sum()
    }
}

/// The integral over time of the square of one channel's sinusoid.
pub fn energy(knots: &[Knot]) -> f64 {
    let segment = |pair: &[Knot]| {
        let [a, b] = [pair[0], pair[1]].map(|knot| f64::from(knot.peak.amplitude));
        (a * a + a * b + b * b) * (pair[1].peak.time - pair[0].peak.time)
    };
    knots.windows(2).map(segment).sum::<f64>() / 6.0
}

/// Smooths the frequencies by local linear regression with twicing, which lets glides and vibrato pass.
///
/// A frequency is least sure where the partial is weak, and swings wildly where two beat. So a line is
/// fitted around each frame, with the strong frames counting most, and then again to what that left.
fn smooth_frequencies(tracklet: &Tracklet, frame_seconds: f32) -> Vec<f32> {
    let loudest = tracklet.peaks.iter().map(|peak| peak.amplitude).fold(f32::MIN_POSITIVE, f32::max);
    let width = (SMOOTHING_SECONDS / frame_seconds).max(LEAST_SMOOTHING_FRAMES);
    let count = tracklet.peaks.len();
    let reach = (SMOOTHING_DEVIATIONS * width) as usize;
    // Each column has silent frames at both ends, and each step below is one plain loop along it.
    let padded = |values: &mut dyn Iterator<Item = f32>| {
        let mut column = vec![0.0; count + 2 * reach];
        for (place, value) in column[reach..].iter_mut().zip(values) {
            *place = value;
        }
        column
    };
    let weights =
        padded(&mut tracklet.peaks.iter().map(|peak| (peak.amplitude / loudest).powi(2).max(LEAST_WEIGHT)));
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
        let tilt = -x1 / (x2 - x1 * x1 + SLOPE_RIDGE * width * width);
        ((1.0 - tilt * x1) / sum, tilt / sum)
    };
    let (levels, tilts): (Vec<f32>, Vec<f32>) = moments.iter().map(line).unzip();
    // This gives how far the lines lie from `values`.
    let change = |values: &[f32]| {
        let mut changes = vec![0.0; count + 2 * reach];
        // Slices of one length let the compiler drop the bounds checks.
        let inner = &mut changes[reach..][..count];
        let own = &values[reach..][..count];
        let (levels, tilts) = (&levels[..count], &tilts[..count]);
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
    let second = change(&change(&padded(&mut tracklet.peaks.iter().map(|peak| peak.hz))));
    tracklet.peaks.iter().zip(&second[reach..]).map(|(peak, change)| (peak.hz - change).max(1.0)).collect()
}
