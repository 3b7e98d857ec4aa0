//! Renders a whole analysis, faster than real time.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use super::Synthesis;
use super::kernel::{self, Buffer};
use super::noise::{Moment, NoiseMaker, add_to};
use super::samples::add_clips;
use super::track::{Block, Voicing, queue_track};
use crate::engine::dsp::sinc::Sinc;
use crate::model::limits::{self, within};
use crate::model::segment::{FADE_SECONDS, locate};
use crate::model::{Analysis, InvalidData, Layers, Sound, Span, Track};
use crate::progress::{Cancelled, Progress};

/// The rate of an analysis that has none of its own.
pub const DEFAULT_RATE: u32 = 44_100;
/// A block is small enough for a channel to stay in the first-level cache. Its size is fixed, so that the result
/// does not depend on the number of threads.
const BLOCK_FRAMES: usize = 8192;
/// Between batches the work reports its progress and can be cancelled.
const BATCH_BLOCKS: usize = 16;

/// How to render.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Samples a second. `None` is the analysis's own rate, or 44,100 if it has none.
    pub rate: Option<u32>,
    /// What is heard.
    pub layers: Layers,
    /// How a track gets from one peak to the next.
    pub synthesis: Synthesis,
}

/// Why a sound was not rendered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// The rate is out of range.
    #[error(transparent)]
    Invalid(#[from] InvalidData),
    /// It was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// The sound of `analysis`, with exactly its duration and channels, made on the current rayon pool.
/// Nothing is normalised or clipped.
pub fn render(
    analysis: &Analysis,
    options: &RenderOptions,
    progress: &Progress,
) -> Result<Sound, RenderError> {
    Renderer::new(analysis, options)?.sound(progress)
}

/// All of the sound of `analysis`: its tracks and its residual, or with no residual its model.
pub fn render_whole<E>(analysis: &Analysis, progress: &Progress) -> Result<Sound, E>
where
    E: From<Cancelled> + From<InvalidData>,
{
    let layers = if analysis.layers().residual { Layers::RECORDING } else { Layers::MODEL };
    Renderer::new(analysis, &RenderOptions { layers, ..RenderOptions::default() })?.sound(progress)
}

/// Renders a piece at a time, so that a long sound need not fit in memory.
pub struct Renderer {
    analysis: Analysis,
    layers: Layers,
    sinc: Sinc,
    noise: Option<NoiseMaker>,
    pub rate: u32,
    pub frames: usize,
}

impl Renderer {
    pub fn new(analysis: &Analysis, options: &RenderOptions) -> Result<Self, InvalidData> {
        let rate = options.rate.or(analysis.rate()).unwrap_or(DEFAULT_RATE);
        within("the sample rate", rate, limits::RATE_HZ, "Hz")?;
        let frames = (analysis.duration() * f64::from(rate)).round() as usize;
        let noise = (options.layers.noise && analysis.layers().noise)
            .then(|| NoiseMaker::new(rate, analysis.channel_count()));
        let analysis = options.synthesis.prepare(analysis)?;
        Ok(Self { analysis, layers: options.layers, sinc: Sinc::new(), noise, rate, frames })
    }

    /// The whole sound at once.
    pub fn sound<E: From<Cancelled> + From<InvalidData>>(&self, progress: &Progress) -> Result<Sound, E> {
        Ok(Sound::new(self.rate, self.long_excerpt(0..self.frames, progress)?)?)
    }

    /// Does as [`Self::excerpt`], on the rayon pool.
    pub fn long_excerpt(
        &self,
        frames: Range<usize>,
        progress: &Progress,
    ) -> Result<Vec<Vec<f32>>, Cancelled> {
        let mut channels = vec![Vec::new(); self.analysis.channel_count()];
        self.stream_frames(frames, progress, |block| {
            for (channel, samples) in channels.iter_mut().zip(block) {
                channel.extend(samples);
            }
            Ok::<_, Cancelled>(())
        })?;
        Ok(channels)
    }

    /// Hands `take` the channels of each block in turn.
    pub fn stream<E: From<Cancelled>>(
        &self,
        progress: &Progress,
        take: impl FnMut(&[Vec<f32>]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.stream_frames(0..self.frames, progress, take)
    }

    fn stream_frames<E: From<Cancelled>>(
        &self,
        frames: Range<usize>,
        progress: &Progress,
        mut take: impl FnMut(&[Vec<f32>]) -> Result<(), E>,
    ) -> Result<(), E> {
        let count = frames.len().div_ceil(BLOCK_FRAMES);
        let start_of = |block: usize| (frames.start + block * BLOCK_FRAMES).min(frames.end);
        for first in (0..count).step_by(BATCH_BLOCKS) {
            progress.report(first, count)?;
            let batch = (first..(first + BATCH_BLOCKS).min(count)).into_par_iter();
            let blocks: Vec<_> =
                batch.map(|block| self.excerpt(start_of(block)..start_of(block + 1))).collect();
            blocks.iter().try_for_each(|block| take(block))?;
        }
        Ok(())
    }

    /// Each channel of some frames.
    pub fn excerpt(&self, frames: Range<usize>) -> Vec<Vec<f32>> {
        let rate = f64::from(self.rate);
        let block = Block { start: frames.start as f64 / rate, frames: frames.len(), rate };
        let mut buffers: Vec<_> =
            (0..self.analysis.channel_count()).map(|_| Buffer::new(block.frames)).collect();
        if self.layers.tracks {
            dispatch!(Level::new(), simd => self.add_tracks(simd, &block, &mut buffers));
        }
        let mut channels: Vec<_> = buffers.iter().map(|buffer| buffer[..block.frames].to_vec()).collect();
        let remainder = self.analysis.remainder();
        let sampled = [
            (self.layers.transients, &remainder.transients),
            (self.layers.residual, remainder.residual.clips()),
        ];
        for (_, clips) in sampled.into_iter().filter(|&(is_heard, _)| is_heard) {
            for (channel, out) in channels.iter_mut().enumerate() {
                add_clips(&self.sinc, clips, channel, block.start, 1.0 / rate, out);
            }
        }
        if let Some(maker) = &self.noise {
            self.add_noise(maker.clone(), frames, &mut channels);
        }
        channels
    }

    #[inline(always)]
    fn add_tracks<S: Simd>(&self, simd: S, block: &Block, channels: &mut [Buffer]) {
        let time = Span::new(block.start, block.start + block.frames as f64 / block.rate);
        // Found in a loop of their own, the tracks' peaks come from memory many at a time.
        let place =
            |track| (track, locate(Track::peaks(track), block.start, likely_segment(track, block.start)));
        let tracks: Vec<_> = self.analysis.tracks_during(time.widened(FADE_SECONDS)).map(place).collect();
        let mut queue = Vec::new();
        for (track, segment) in tracks {
            queue_track(track.peaks(), segment, block, &Voicing::PLAIN, &mut queue);
            kernel::add_all(simd, &mut queue, &mut channels[track.channel()]);
        }
    }

    /// The frames of noise are numbered by their centres, so any block can be made without the others.
    fn add_noise(&self, mut maker: NoiseMaker, frames: Range<usize>, channels: &mut [Vec<f32>]) {
        let hop = maker.hop();
        let half = maker.size() / 2;
        for number in frames.start.saturating_sub(half) / hop..(frames.end + half).div_ceil(hop) {
            let time = (number * hop) as f64 / f64::from(self.rate);
            let moment =
                Moment { analysis: &self.analysis, time, ratio: 1.0, gain: 1.0, track_gain: &|_| 1.0 };
            // A frame of noise either starts before the block or some way into it.
            let early = (frames.start + half).saturating_sub(number * hop);
            let late = (number * hop).saturating_sub(frames.start + half);
            maker.frame_of(&moment, number as u64, |channel, samples| {
                add_to(&mut channels[channel][late..], samples.get(early..).unwrap_or_default());
            });
        }
    }
}

/// The segment just before `time`, if the peaks are evenly spaced.
#[inline(always)]
fn likely_segment(track: &Track, time: f64) -> usize {
    let last = track.peaks().len() - 1;
    ((track.span().fraction_of(time) * last as f64) as usize).min(last)
}
