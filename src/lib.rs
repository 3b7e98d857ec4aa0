//! Indri turns a recording into sinusoidal tracks and the [`Layers`] that they leave, edits them and
//! plays them.
//!
//! ```
//! use indri::{AnalysisOptions, Edit, Progress, RenderOptions, Selection, Sound};
//!
//! let a440 = |n: u32| 0.5 * (std::f32::consts::TAU * 440.0 * n as f32 / 44_100.0).sin();
//! let sound = Sound::new(44_100, vec![(0..44_100).map(a440).collect()])?;
//! let progress = Progress::default();
//!
//! let analysis = indri::analyze(&sound, &AnalysisOptions::default(), &progress)?;
//! let lower = Edit::transpose(-12.0).apply(&analysis, &Selection::all(&analysis))?.analysis;
//!
//! let loudest = lower.tracks().iter().max_by(|a, b| a.loudest().total_cmp(&b.loudest())).unwrap();
//! assert!((loudest.at(0.5).unwrap().frequency - 220.0).abs() < 0.1);
//! assert_eq!(indri::render(&lower, &RenderOptions::default(), &progress)?.frames(), 44_100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`read`], [`write`](fn@write) and [`write_wav`] do the same with files. Without the default
//! features `gui` and `audio`, the crate needs no system library.

#![warn(missing_docs)]

#[cfg(feature = "gui")]
mod app;
mod cli;
mod engine;
mod formats;
mod model;
mod operations;
mod plot;
mod progress;
#[cfg(test)]
mod testing;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use app::bench;
pub use cli::main;
pub use engine::analysis::{AnalysisError, AnalysisOptions, analyze};
pub use engine::synthesis::{RenderError, RenderOptions, Synthesis, render};
#[cfg(fuzzing)]
#[doc(hidden)]
pub use formats::fuzzing;
pub use formats::{BitDepth, Content, FileError, Format, Opened, WavOptions, read, write, write_wav};
pub use model::edit::{Edit, EditError, Edited, Rules, SelectMode, StepError, parse_recipe};
pub use model::{
    Analysis, Band, InvalidData, Layers, Marker, Method, Peak, Region, Selection, Settings, Sound, Span,
    Track, TrackId,
};
pub use progress::{Cancelled, Progress};
