//! Renders an analysis to a WAV file.

use std::io::{Seek, Write};
use std::path::Path;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::{Cause, FileError, atomic};
use crate::engine::synthesis::{RenderOptions, Renderer};
use crate::model::Analysis;
use crate::model::units::{counted, db_from_amplitude};
use crate::progress::Progress;

/// A WAV file's lengths have 32 bits, and the header needs some of the room.
const LARGEST_DATA_BYTES: u64 = u32::MAX as u64 - 1024;

/// The size of a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BitDepth {
    /// 16-bit integers, with triangular dither.
    Int16,
    /// 24-bit integers.
    #[default]
    Int24,
    /// 32-bit floats, which are never clipped.
    Float,
}

/// How to write a WAV file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WavOptions {
    /// What is rendered.
    pub render: RenderOptions,
    /// The size of a sample.
    pub bits: BitDepth,
}

/// Renders `analysis` to a WAV file, a piece at a time, and gives a warning if samples were clipped.
/// The file at `path` is replaced whole or not at all.
pub fn write_wav(
    analysis: &Analysis,
    path: impl AsRef<Path>,
    options: &WavOptions,
    progress: &Progress,
) -> Result<Vec<String>, FileError> {
    let mut warnings = Vec::new();
    atomic::replace(path.as_ref(), |out| {
        encode(analysis, out, options, progress).map(|clipping| warnings.extend(clipping))
    })?;
    Ok(warnings)
}

fn encode(
    analysis: &Analysis,
    out: impl Write + Seek,
    options: &WavOptions,
    progress: &Progress,
) -> Result<Option<String>, Cause> {
    let renderer = Renderer::new(analysis, &options.render)?;
    let (bits_per_sample, sample_format) = match options.bits {
        BitDepth::Int16 => (16, SampleFormat::Int),
        BitDepth::Int24 => (24, SampleFormat::Int),
        BitDepth::Float => (32, SampleFormat::Float),
    };
    let channels = analysis.channel_count() as u16;
    if renderer.frames as u64 * u64::from(channels * bits_per_sample / 8) > LARGEST_DATA_BYTES {
        return Err(Cause::unsupported(
            "the sound would be over 4 GB, which WAV cannot hold; lower the rate or the bits",
        ));
    }
    let spec = WavSpec { channels, sample_rate: renderer.rate, bits_per_sample, sample_format };
    let mut writer = WavWriter::new(out, spec).map_err(cause_of)?;
    let full_scale = (1u32 << (bits_per_sample - 1)) as f32;
    // Seeded, so that one analysis always gives one file.
    let mut noise = fastrand::Rng::with_seed(0);
    let (mut clipped, mut loudest) = (0, 0f32);
    renderer.stream(progress, |block| {
        for sample in (0..block[0].len()).flat_map(|frame| block.iter().map(move |channel| channel[frame])) {
            if options.bits == BitDepth::Float {
                writer.write_sample(sample).map_err(cause_of)?;
                continue;
            }
            loudest = loudest.max(sample.abs());
            clipped += usize::from(sample.abs() > 1.0);
            let dithered = options.bits == BitDepth::Int16 && sample != 0.0;
            let dither = if dithered { noise.f32() - noise.f32() } else { 0.0 };
            let step = (sample * full_scale + dither).round().clamp(-full_scale, full_scale - 1.0);
            writer.write_sample(step as i32).map_err(cause_of)?;
        }
        Ok::<_, Cause>(())
    })?;
    writer.finalize().map_err(cause_of)?;
    Ok((clipped > 0).then(|| {
        let (count, over) = (counted(clipped, "sample"), db_from_amplitude(loudest));
        format!("clipped {count}, by up to {over:.1} dB; lower the gain or write floats")
    }))
}

fn cause_of(error: hound::Error) -> Cause {
    match error {
        hound::Error::IoError(error) => error.into(),
        other => Cause::unsupported(other),
    }
}
