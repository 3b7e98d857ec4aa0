//! Renders a whole analysis, faster than real time.

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use super::kernel::PADDING;
use super::track::{Block, Voicing, add_track};
use crate::model::limits::{self, within};
use crate::model::segment::FADE_SECONDS;
use crate::model::{Analysis, InvalidData, Sound, Span};
use crate::progress::{Cancelled, Progress};

pub const DEFAULT_RATE: u32 = 44_100;
/// Small enough for a channel to stay in the first-level cache. It is fixed, so that the result does
/// not depend on the number of threads.
const BLOCK_FRAMES: usize = 4096;
/// Between batches the work reports its progress and can be cancelled.
const BATCH_BLOCKS: usize = 32;

/// The parts of a sound. A layer that an analysis does not have is silent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layers {
    /// The sinusoidal tracks.
    pub tracks: bool,
}

impl Default for Layers {
    /// The model: everything that survives any edit.
    fn default() -> Self {
        Self { tracks: true }
    }
}

/// How to render.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Samples a second. `None` is the analysis's own rate, or 44,100 if it has none.
    pub rate: Option<u32>,
    /// What is heard.
    pub layers: Layers,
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

/// Renders a piece at a time, so that a long sound need not fit in memory.
pub struct Renderer<'a> {
    analysis: &'a Analysis,
    layers: Layers,
    pub rate: u32,
    pub frames: usize,
}

impl<'a> Renderer<'a> {
    pub fn new(analysis: &'a Analysis, options: &RenderOptions) -> Result<Self, InvalidData> {
        let rate = options.rate.or(analysis.rate()).unwrap_or(DEFAULT_RATE);
        within("the sample rate", rate, limits::RATE_HZ, "Hz")?;
        let frames = (analysis.duration() * f64::from(rate)).round() as usize;
        Ok(Self { analysis, layers: options.layers, rate, frames })
    }

    /// All of it at once.
    pub fn sound<E: From<Cancelled> + From<InvalidData>>(&self, progress: &Progress) -> Result<Sound, E> {
        let mut channels = vec![Vec::new(); self.analysis.channel_count()];
        self.stream(progress, |block| {
            channels.iter_mut().zip(block).for_each(|(channel, samples)| channel.extend(samples));
            Ok::<_, Cancelled>(())
        })?;
        Ok(Sound::new(self.rate, channels)?)
    }

    /// Hands `take` the channels of each block in turn.
    pub fn stream<E: From<Cancelled>>(
        &self,
        progress: &Progress,
        mut take: impl FnMut(&[Vec<f32>]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (level, count) = (Level::new(), self.frames.div_ceil(BLOCK_FRAMES));
        for first in (0..count).step_by(BATCH_BLOCKS) {
            progress.report(first, count)?;
            let batch = (first..(first + BATCH_BLOCKS).min(count)).into_par_iter();
            let blocks: Vec<_> =
                batch.map(|block| dispatch!(level, simd => self.block(simd, block))).collect();
            blocks.iter().try_for_each(|block| take(block))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, number: usize) -> Vec<Vec<f32>> {
        let (first, rate) = (number * BLOCK_FRAMES, f64::from(self.rate));
        let block = Block { start: first as f64 / rate, frames: BLOCK_FRAMES.min(self.frames - first), rate };
        let mut channels = vec![vec![0.0; block.frames + PADDING]; self.analysis.channel_count()];
        if self.layers.tracks {
            let time = Span::new(block.start, block.start + block.frames as f64 / rate);
            for track in self.analysis.tracks_during(time.widened(FADE_SECONDS)) {
                add_track(simd, track.peaks(), 0, &block, &Voicing::PLAIN, &mut channels[track.channel()]);
            }
        }
        channels.iter_mut().for_each(|channel| channel.truncate(block.frames));
        channels
    }
}
