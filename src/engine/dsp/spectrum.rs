//! Short-time spectra.

use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex32;

use super::kaiser::Kaiser;

/// A windowed transform, padded with zeros to at least twice the window's length. Phases are those
/// at the middle of the window.
pub struct Transform {
    window: Vec<f32>,
    fft: Arc<dyn RealToComplex<f32>>,
    pub bin_hz: f64,
    /// The summed power of all bins for a sine of amplitude 1.
    pub bins_per_sine: f64,
}

/// One thread's room for a [`Transform`], which holds the latest spectrum.
pub struct Spectrum {
    input: Vec<f32>,
    scratch: Vec<Complex32>,
    pub bins: Vec<Complex32>,
    /// The squared amplitude in each bin.
    pub power: Vec<f32>,
}

impl Transform {
    pub fn new(window: Kaiser, rate: u32) -> Self {
        Self::through(window.samples(rate), rate)
    }

    /// `window` has an odd number of samples.
    pub fn through(window: Vec<f32>, rate: u32) -> Self {
        let size = fast_size(2 * window.len());
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let bins_per_sine =
            0.25 * size as f64 * window.iter().map(|&weight| f64::from(weight).powi(2)).sum::<f64>();
        Self { window, fft, bin_hz: f64::from(rate) / size as f64, bins_per_sine }
    }

    /// Of its window, in samples.
    pub fn length(&self) -> usize {
        self.window.len()
    }

    pub fn spectrum(&self) -> Spectrum {
        let bins = self.fft.make_output_vec();
        let power = vec![0.0; bins.len()];
        Spectrum { input: self.fft.make_input_vec(), scratch: self.fft.make_scratch_vec(), bins, power }
    }

    /// Transforms the window centred on sample `centre`. There is silence beyond the ends.
    pub fn run(&self, samples: &[f32], centre: usize, spectrum: &mut Spectrum) {
        let (half, size) = (self.window.len() / 2, spectrum.input.len());
        let between = |from: usize, to: usize| &samples[from.min(samples.len())..to.min(samples.len())];
        let weigh = |out: &mut [f32], samples: &[f32], window: &[f32]| {
            out.iter_mut()
                .zip(samples)
                .zip(window)
                .for_each(|((out, sample), weight)| *out = sample * weight);
        };
        spectrum.input.fill(0.0);
        weigh(&mut spectrum.input, between(centre, centre + half + 1), &self.window[half..]);
        let lead = half.min(centre);
        weigh(
            &mut spectrum.input[size - lead..],
            between(centre - lead, centre),
            &self.window[half - lead..],
        );
        (self.fft.process_with_scratch(&mut spectrum.input, &mut spectrum.bins, &mut spectrum.scratch))
            .expect("the buffers were made by this transform");
        spectrum.power.iter_mut().zip(&spectrum.bins).for_each(|(power, bin)| *power = bin.norm_sqr());
    }
}

/// The least power of two, or three times one, that holds `length`.
pub fn fast_size(length: usize) -> usize {
    let power = length.next_power_of_two();
    if power / 4 * 3 >= length { power / 4 * 3 } else { power }
}
