//! `indri render`

use std::path::PathBuf;

use clap::ValueEnum;

use super::{Failure, console};
use crate::engine::synthesis::{Layers, RenderOptions};
use crate::formats::{BitDepth, WavOptions, write_wav};
use crate::model::limits::{RATE_HZ, within};
use crate::operations::{require_wav, spare_recording};

const EXAMPLES: &str = "\
The sound has exactly the analysis's duration and channels. Nothing is normalised.

Examples:
  indri render violin.indri -o violin-model.wav
  indri render tracks.csv -o tracks.wav --rate 48000 --bits float";

/// Turn tracks into a WAV file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// An analysis in any format
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The sound to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    /// What is heard; a layer that the analysis lacks is silent [default: the model's layers]
    #[arg(long, value_enum, value_delimiter = ',')]
    layers: Option<Vec<Layer>>,
    #[command(flatten)]
    samples: SampleArguments,
}

#[derive(clap::Args)]
pub struct SampleArguments {
    /// Samples a second [default: an analysis's own, or 44100]
    #[arg(long, value_name = "HZ", value_parser = parse_rate)]
    pub rate: Option<u32>,
    /// The size of a sample. Floats are never clipped
    #[arg(long, value_enum, default_value = "24")]
    bits: Bits,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Layer {
    Tracks,
    Transients,
    Noise,
    Residual,
}

#[derive(Clone, Copy, ValueEnum)]
enum Bits {
    #[value(name = "16")]
    Int16,
    #[value(name = "24")]
    Int24,
    Float,
}

impl SampleArguments {
    pub fn bits(&self) -> BitDepth {
        match self.bits {
            Bits::Int16 => BitDepth::Int16,
            Bits::Int24 => BitDepth::Int24,
            Bits::Float => BitDepth::Float,
        }
    }
}

fn parse_rate(text: &str) -> Result<u32, String> {
    let rate = text.parse().map_err(|_| "expected a whole number of hertz, such as 48000")?;
    within("the sample rate", rate, RATE_HZ, "Hz").map_err(|cause| cause.0)
}

pub fn run(Arguments { input, output, layers, samples }: Arguments) -> Result<(), Failure> {
    require_wav(&output).map_err(|error| Failure::Usage(error.to_string()))?;
    let analysis = super::read_analysis(&input)?;
    spare_recording(&analysis, Some(&input), &output)?;
    let layers =
        layers.map_or_else(Layers::default, |layers| Layers { tracks: layers.contains(&Layer::Tracks) });
    let options = WavOptions { render: RenderOptions { rate: samples.rate, layers }, bits: samples.bits() };
    let warnings = console::with_bar("Rendering", &output, |progress| {
        write_wav(&analysis, &output, &options, progress)
    })?;
    console::warn(&output, &warnings);
    Ok(())
}
