//! Files: bytes to the model and back.

mod atomic;
mod ats;
mod bytes;
mod csv;
mod description;
mod error;
mod export;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
mod import;
mod indri;
mod input;
mod json;
mod kind;
pub(crate) mod labels;
mod layers;
mod lemur;
pub(crate) mod library;
pub(crate) mod loss;
pub(crate) mod midi;
mod npy;
mod opened;
mod reading;
pub mod recipe;
mod sdif;
pub(crate) mod sfz;
mod sound;
mod source;
mod spear;
mod spec;
pub(crate) mod stored;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod utu;
mod wav;
mod writing;

use std::borrow::Borrow;
use std::path::Path;

pub(crate) use atomic::write_bytes;
pub(crate) use error::Cause;
pub use error::FileError;
pub use format::Format;
pub(crate) use format::RECORDING_NAMES;
pub(crate) use kind::holds_tracks;
pub use opened::{Content, Opened};
pub(crate) use opened::{Gaps, Phases, ReadOptions};
pub use reading::read;
pub(crate) use reading::{read_analysis, read_with};
pub(crate) use spec::VoiceLimit;
pub(crate) use table::opened_extensions;
pub use wav::{BitDepth, WavOptions, write_wav};
pub(crate) use wav::{write_performance, write_samples};
pub use writing::write;

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `items` as in "a, b and c", with `conjunction` before the last.
pub(crate) fn listed(items: &[impl Borrow<str>], conjunction: &str) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => {
            format!("{} {conjunction} {}", others.join(", "), last.borrow())
        }
        _ => items.concat(),
    }
}
