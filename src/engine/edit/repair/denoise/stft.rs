//! Filters a sound by a gain for each bin of each frame, with the short-time Fourier transform and overlap-add.

use std::ops::Range;
use std::sync::Arc;

use realfft::{ComplexToReal, RealToComplex};
use rustfft::num_complex::Complex32;

use crate::engine::analysis::in_turn;
use crate::engine::dsp::plans;
use crate::engine::dsp::spectrum::fast_size;
use crate::engine::synthesis::noise::{add_to, hann};
use crate::model::{Sound, Span};
use crate::progress::{Cancelled, Progress};

const OVERLAP: usize = 4;
/// So many hops are one task for a thread.
const TASK_HOPS: usize = 96;

/// A value for each bin of one frame.
pub type Bins = Vec<f32>;
/// Frames by their numbers. Frame 0 starts with the sound, and there is silence beyond the ends.
pub type Frames = Range<isize>;

/// The transform with one length of window.
pub struct Stft {
    window: Vec<f32>,
    rate: f64,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

impl Stft {
    /// Its window lasts at least `seconds`.
    pub fn new(seconds: f64, rate: u32) -> Self {
        let size = fast_size((seconds * f64::from(rate)).ceil() as usize);
        // Used both ways, a window of this power makes up for the overlap and for the transforms' gain.
        let window = hann(size, 1.0 / (OVERLAP * size) as f32);
        Self { window, rate: rate.into(), forward: plans::real(size), inverse: plans::real_inverse(size) }
    }

    fn hop(&self) -> usize {
        self.window.len() / OVERLAP
    }

    /// The frames that lie wholly within `time`, or else the first that starts in it.
    pub fn frames_within(&self, time: Span) -> Frames {
        let [start, end] = [time.start, time.end].map(|time| time * self.rate / self.hop() as f64);
        let first = start.ceil() as isize;
        first..(first + 1).max(end as isize + 1 - OVERLAP as isize)
    }

    fn spectrum(&self, samples: &[f32], frame: isize) -> Vec<Complex32> {
        let (mut input, mut bins) = (self.forward.make_input_vec(), self.forward.make_output_vec());
        let first = frame * self.hop() as isize;
        let early = first.min(0).unsigned_abs();
        let samples = samples.get(first.max(0) as usize..).unwrap_or_default();
        for ((input, weight), sample) in input.iter_mut().zip(&self.window).skip(early).zip(samples) {
            *input = weight * sample;
        }
        self.forward.process(&mut input, &mut bins).expect("the buffers were made by this transform");
        bins
    }

    /// The power in each of `frames`, in all channels together.
    pub fn powers(&self, sound: &Sound, frames: Frames) -> Vec<Bins> {
        let power = |frame: isize| {
            let mut sums = vec![0.0; self.forward.complex_len()];
            for samples in sound.channels() {
                sums.iter_mut()
                    .zip(self.spectrum(samples, frame))
                    .for_each(|(sum, bin)| *sum += bin.norm_sqr());
            }
            sums
        };
        frames.map(power).collect()
    }

    /// Adds `sound` to `channels`, times `scale` and the `gains` of its frames, which all channels share.
    pub fn add_filtered(
        &self,
        sound: &Sound,
        scale: f32,
        gains: impl Fn(Frames) -> Vec<Bins> + Sync,
        channels: &mut [Vec<f32>],
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let length = TASK_HOPS * self.hop();
        // A block makes every frame that reaches into it, so that it depends on no other.
        let lead = OVERLAP - 1;
        let block = |(): &mut (), task: usize| {
            let frames = (task * TASK_HOPS) as isize - lead as isize..((task + 1) * TASK_HOPS) as isize;
            let gains = gains(frames.clone());
            let filtered = |samples: &[f32]| {
                let mut sums = vec![0.0; length + 2 * lead * self.hop()];
                for (place, (frame, gains)) in frames.clone().zip(&gains).enumerate() {
                    let mut bins = self.spectrum(samples, frame);
                    bins.iter_mut().zip(gains).for_each(|(bin, gain)| *bin *= scale * gain);
                    add_to(&mut sums[place * self.hop()..], &self.samples(bins));
                }
                sums[lead * self.hop()..][..length].to_vec()
            };
            sound.channels().map(filtered).collect()
        };
        let mut done = 0;
        let add = |blocks: Vec<Vec<Vec<f32>>>| {
            for block in blocks {
                channels.iter_mut().zip(block).for_each(|(sums, own)| add_to(&mut sums[done..], &own));
                done += length;
            }
            Ok(())
        };
        in_turn(sound.frames().div_ceil(length), progress, || (), block, add)
    }

    /// The samples of a spectrum, ready to be overlapped and added.
    fn samples(&self, mut bins: Vec<Complex32>) -> Vec<f32> {
        let mut samples = self.inverse.make_output_vec();
        self.inverse.process(&mut bins, &mut samples).expect("real gains keep the outer bins real");
        samples.iter_mut().zip(&self.window).for_each(|(sample, weight)| *sample *= weight);
        samples
    }
}
