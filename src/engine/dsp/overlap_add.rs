//! Takes sound apart into the spectra of overlapping frames, and puts it together from them.

use std::f32::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;
use realfft::{ComplexToReal, RealToComplex};
use rustfft::num_complex::Complex32;

use super::plans;
use crate::progress::{Cancelled, Progress};

/// So many frames sound at once. The squares of their Hann windows then sum to a constant.
const OVERLAP: usize = 4;
/// That constant.
const WINDOW_POWER: f32 = 1.5;
/// Between batches of so many frames, the work reports its progress and can be cancelled.
const BATCH_FRAMES: usize = 256;

/// One frame's bins in each channel.
pub type Spectra = Vec<Vec<Complex32>>;

/// Hann frames of one size. Spectra that are left as they are give the sound back exactly.
pub struct Frames {
    window: Vec<f32>,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    pub bin_hz: f64,
}

impl Frames {
    /// `size` is a multiple of four.
    pub fn new(size: usize, rate: u32) -> Self {
        Self {
            window: (0..size).map(|place| (PI * place as f32 / size as f32).sin().powi(2)).collect(),
            forward: plans::real(size),
            inverse: plans::real_inverse(size),
            bin_hz: f64::from(rate) / size as f64,
        }
    }

    pub fn size(&self) -> usize {
        self.window.len()
    }

    pub fn hop(&self) -> i64 {
        (self.size() / OVERLAP) as i64
    }

    pub fn bin_count(&self) -> usize {
        self.size() / 2 + 1
    }

    /// The frame around sample `centre`, in which a sine has its amplitude. There is silence beyond the ends.
    pub fn spectra(&self, channels: &[Vec<f32>], centre: i64) -> Spectra {
        let first = centre - (self.size() / 2) as i64;
        let early = (-first).clamp(0, self.size() as i64) as usize;
        let scale = 4.0 / self.size() as f32;
        let spectrum = |samples: &Vec<f32>| {
            let samples = &samples[first.clamp(0, samples.len() as i64) as usize..];
            let (mut input, mut bins) = (self.forward.make_input_vec(), self.forward.make_output_vec());
            for ((input, sample), weight) in input[early..].iter_mut().zip(samples).zip(&self.window[early..])
            {
                *input = sample * weight * scale;
            }
            self.forward.process(&mut input, &mut bins).expect("the buffers were made by this transform");
            bins
        };
        channels.iter().map(spectrum).collect()
    }

    /// A sound of `length` samples. `batch` is given the centres of its frames in order, and makes their spectra.
    pub fn joined(
        &self,
        channel_count: usize,
        length: usize,
        progress: &Progress,
        mut batch: impl FnMut(&[i64]) -> Vec<Spectra>,
    ) -> Result<Vec<Vec<f32>>, Cancelled> {
        let half = (self.size() / 2) as i64;
        let centres: Vec<i64> =
            (self.hop() - half..length as i64 + half).step_by(self.hop() as usize).collect();
        let mut channels = vec![vec![0.0; length]; channel_count];
        for (number, some) in centres.chunks(BATCH_FRAMES).enumerate() {
            progress.report(number * BATCH_FRAMES, centres.len())?;
            let samples_of = |spectra: Spectra| spectra.into_iter().map(|bins| self.samples(bins)).collect();
            let frames: Vec<Vec<Vec<f32>>> = batch(some).into_par_iter().map(samples_of).collect();
            for (centre, frame) in some.iter().zip(frames) {
                let [early, late] = [half - centre, centre - half].map(|samples| samples.max(0) as usize);
                for (sums, samples) in channels.iter_mut().zip(frame) {
                    for (sum, sample) in sums[late..].iter_mut().zip(&samples[early..]) {
                        *sum += sample;
                    }
                }
            }
        }
        Ok(channels)
    }

    /// `channels`, with each frame altered by `change`, which is told its centre.
    pub fn changed(
        &self,
        channels: &[Vec<f32>],
        progress: &Progress,
        change: impl Fn(i64, &mut Spectra) + Sync,
    ) -> Result<Vec<Vec<f32>>, Cancelled> {
        let frame = |&centre: &i64| {
            let mut spectra = self.spectra(channels, centre);
            change(centre, &mut spectra);
            spectra
        };
        self.joined(channels.len(), channels[0].len(), progress, |centres| {
            centres.par_iter().map(frame).collect()
        })
    }

    /// The windowed samples of one channel of a frame.
    fn samples(&self, mut bins: Vec<Complex32>) -> Vec<f32> {
        bins[0].im = 0.0;
        bins[self.size() / 2].im = 0.0;
        let mut samples = self.inverse.make_output_vec();
        self.inverse.process(&mut bins, &mut samples).expect("the first and last bins are real");
        for (sample, weight) in samples.iter_mut().zip(&self.window) {
            *sample *= weight * (0.25 / WINDOW_POWER);
        }
        samples
    }
}

/// The power of each bin, in all channels together.
pub fn powers(spectra: &Spectra) -> Vec<f32> {
    let mut powers = vec![0.0; spectra[0].len()];
    for bins in spectra {
        for (power, bin) in powers.iter_mut().zip(bins) {
            *power += bin.norm_sqr();
        }
    }
    powers
}

/// Multiplies each bin by its factor. All channels get the same, which keeps the stereo image.
pub fn multiply<T: Copy>(spectra: &mut Spectra, factors: &[T])
where
    Complex32: std::ops::MulAssign<T>,
{
    for bins in spectra {
        for (bin, &factor) in bins.iter_mut().zip(factors) {
            *bin *= factor;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::plain::*;

    #[test]
    fn frames_that_are_left_alone_give_the_sound_back_to_its_ends() {
        for seconds in [0.000_1, 0.5] {
            let sound = [hiss(seconds, 0.1, 1)];
            let back = Frames::new(256, RATE).changed(&sound, &Progress::default(), |_, _| {}).unwrap();
            assert!(fit_db(&sound[0], &back[0]) > 120.0);
        }
    }
}
