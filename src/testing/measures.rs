//! What is measured in samples.

use std::f64::consts::TAU;

use super::RATE;

pub fn during(samples: &[f32], start: f64, end: f64) -> &[f32] {
    &samples[(start * f64::from(RATE)) as usize..(end * f64::from(RATE)) as usize]
}

pub fn largest(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |largest, sample| sample.abs().max(largest))
}

/// How far, in dB, the difference between the two lies under `wanted`.
pub fn fit_db(wanted: &[f32], got: &[f32]) -> f64 {
    assert_eq!(wanted.len(), got.len());
    let energy: f64 = wanted.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    let error: f64 = wanted.iter().zip(got).map(|(&wanted, &got)| f64::from(wanted - got).powi(2)).sum();
    10.0 * (energy / error).log10()
}

/// The amplitude at one frequency, through a Hann window.
pub fn amplitude_at(samples: &[f32], hz: f64) -> f64 {
    let (mut real, mut imaginary, count) = (0.0, 0.0, samples.len() as f64);
    for (frame, &sample) in samples.iter().enumerate() {
        let weighted = f64::from(sample) * (1.0 - (TAU * frame as f64 / count).cos());
        let (sin, cos) = (TAU * hz * frame as f64 / f64::from(RATE)).sin_cos();
        (real, imaginary) = (real + weighted * cos, imaginary + weighted * sin);
    }
    2.0 * real.hypot(imaginary) / count
}

/// The mean square of the samples between two frequencies, in dB.
pub fn band_db(samples: &[f32], rate: u32, low_hz: f64, high_hz: f64) -> f64 {
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(samples.len());
    let (mut bins, count) = (fft.make_output_vec(), samples.len() as f64);
    let mut input: Vec<f64> = (0..)
        .zip(samples)
        .map(|(frame, &sample)| f64::from(sample) * (1.0 - (TAU * f64::from(frame) / count).cos()))
        .collect();
    fft.process(&mut input, &mut bins).unwrap();
    let inside = bins
        .iter()
        .enumerate()
        .filter(|(bin, _)| (low_hz..high_hz).contains(&(*bin as f64 * f64::from(rate) / count)));
    10.0 * (inside.map(|(_, bin)| bin.norm_sqr()).sum::<f64>() * 2.0 / (1.5 * count * count)).log10()
}

/// Fails if the samples jump. Low sines and ramps of a few milliseconds have a third difference
/// well under this bound, and a step of -50 dB exceeds it.
#[track_caller]
pub fn assert_no_click(samples: &[f32]) {
    for (frame, four) in samples.windows(4).enumerate() {
        let jerk = four[3] - 3.0 * four[2] + 3.0 * four[1] - four[0];
        assert!(jerk.abs() < 0.004, "a click of {jerk} at {} s", frame as f64 / f64::from(RATE));
    }
}
