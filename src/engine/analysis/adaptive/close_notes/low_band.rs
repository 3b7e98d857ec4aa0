//! The low band of a sound at a low sample rate, where long windows cost little.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;
use rustfft::num_complex::Complex32;

use crate::engine::dsp::filter::low_pass;
use crate::engine::dsp::spectrum::dot;
use crate::model::Sound;

/// The sound is decimated by the largest whole factor that leaves it at least this rate.
const LEAST_RATE: u32 = 4000;
/// The filter is flat, and nothing folds back, up to this share of that rate: 1,500 Hz.
const CLEAN_SHARE: f64 = 0.375;
/// The filter reaches this many of the new samples to each side.
const FILTER_REACH: usize = 8;
/// A thread takes at least this many of the new samples at a time.
const TASK_SAMPLES: usize = 4096;

pub struct LowBand {
    pub rate: f64,
    /// Partials can be measured up to this frequency.
    pub top_hz: f64,
    pub channels: Vec<Vec<f32>>,
}

/// What one window shows at one frequency.
pub struct Reading {
    /// The amplitude and phase in each channel.
    pub values: Vec<Complex32>,
    /// The amplitude in all channels together, which is never zero.
    pub amplitude: f32,
    /// How far the instantaneous frequency lies above the one that was read.
    pub offset_hz: f32,
}

impl LowBand {
    pub fn of(sound: &Sound) -> Self {
        let factor = (sound.rate() / LEAST_RATE).max(1) as usize;
        let reach = FILTER_REACH * factor;
        let taps: Vec<f32> = low_pass(0.5 / factor as f64, reach).into_iter().map(|tap| tap as f32).collect();
        let decimated = |samples: &[f32]| {
            let filtered = |centre: usize| {
                dot(&samples[centre.saturating_sub(reach)..], &taps[reach.saturating_sub(centre)..])
            };
            let indices = (0..samples.len().div_ceil(factor)).into_par_iter().with_min_len(TASK_SAMPLES);
            indices.map(|index| filtered(index * factor)).collect()
        };
        Self {
            rate: f64::from(sound.rate()) / factor as f64,
            top_hz: CLEAN_SHARE * f64::from(sound.rate().min(LEAST_RATE)),
            channels: sound.channels().map(decimated).collect(),
        }
    }

    /// Reads `hz` through a Hann window that lasts `seconds` around `time`. There is silence beyond the ends.
    ///
    /// The offset comes from a second reading, through the window's derivative, as in reassignment.
    pub fn read(&self, time: f64, hz: f32, seconds: f32) -> Reading {
        let (hz, seconds) = (f64::from(hz), f64::from(seconds));
        let [first, end] = [-0.5, 0.5].map(|side| ((time + side * seconds) * self.rate).ceil() as usize);
        let phasor = |hz: f64| {
            let [start, step] = [first as f64 / self.rate - time, self.rate.recip()]
                .map(|seconds| Complex32::cis((TAU * (hz * seconds).fract()) as f32));
            std::iter::successors(Some(start), move |phasor| Some(phasor * step))
        };
        let [mut re, mut im, mut slope_re, mut slope_im] = [(); 4].map(|()| vec![0.0; end - first]);
        for (index, (carrier, bell)) in (0..end - first).zip(phasor(-hz).zip(phasor(seconds.recip()))) {
            Complex32 { re: re[index], im: im[index] } = carrier * (1.0 + bell.re);
            Complex32 { re: slope_re[index], im: slope_im[index] } = carrier * bell.im;
        }
        let scale = (2.0 / (seconds * self.rate)) as f32;
        let mut values = Vec::with_capacity(self.channels.len());
        let (mut power, mut turning) = (f32::MIN_POSITIVE, 0.0);
        for samples in &self.channels {
            let samples = samples.get(first..).unwrap_or_default();
            let value = Complex32::new(dot(samples, &re), dot(samples, &im)) * scale;
            let slope = Complex32::new(dot(samples, &slope_re), dot(samples, &slope_im)) * scale;
            power += value.norm_sqr();
            turning += (slope * value.conj()).im;
            values.push(value);
        }
        Reading { values, amplitude: power.sqrt(), offset_hz: turning / power / seconds as f32 }
    }

    /// A Hann window of an odd length, through which a sine's peak is as high as its amplitude.
    pub fn window(&self, seconds: f32) -> Vec<f32> {
        let half = (0.5 * f64::from(seconds) * self.rate).ceil();
        let weight = |index: usize| (2.0 / half * (0.5 * PI * index as f64 / half).sin().powi(2)) as f32;
        (1..2 * half as usize).map(weight).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::sine;

    #[test]
    fn a_sine_gives_its_frequency_amplitude_and_phase_at_any_rate_and_the_treble_does_not_fold_back() {
        for rate in [8000, 22_050, 44_100, 96_000] {
            let wanted = |time: f64| sine(1403.0, 0.3, time);
            let times = (0..rate / 4).map(|frame| f64::from(frame) / f64::from(rate));
            let samples = times.map(|time| (wanted(time) + sine(2600.0, 0.3, time)) as f32).collect();
            let band = LowBand::of(&Sound::new(rate, vec![samples]).unwrap());
            let Reading { values, amplitude, offset_hz } = band.read(0.1234, 1402.0, 0.08);
            assert!((offset_hz - 1.0).abs() < 0.1, "{offset_hz} Hz at {rate}");
            assert!((20.0 * (amplitude / 0.3).log10()).abs() < 0.1, "{amplitude} at {rate}");
            assert!((f64::from(values[0].re) - wanted(0.1234)).abs() < 0.004, "{values:?} at {rate}");
        }
    }
}
