//! Files: bytes to the model and back.

mod atomic;
mod csv;
mod description;
mod error;
mod indri;
mod json;
pub(crate) mod labels;
mod layers;
pub(crate) mod library;
pub(crate) mod midi;
mod npy;
pub mod recipe;
pub(crate) mod sfz;
mod sound;
#[cfg(test)]
mod tests;
mod text;
mod wav;

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

pub(crate) use atomic::write_bytes;
pub(crate) use error::Cause;
pub use error::FileError;
pub(crate) use wav::write_performance;
pub use wav::{BitDepth, WavOptions, write_wav};

use crate::model::{Analysis, Sound};
use crate::progress::Progress;

/// A way of storing an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Indri's own, which loses nothing.
    Indri,
    /// One peak a row. It holds the tracks alone.
    Csv,
    /// Text that loses nothing.
    Json,
}

impl Format {
    pub(crate) const ALL: [Self; 3] = [Self::Indri, Self::Csv, Self::Json];

    /// The format that the extension of `path` stands for, in any letter case.
    pub fn for_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::ALL.into_iter().find(|format| has_extension(path.as_ref(), format.extension()))
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Indri => "indri",
            Self::Csv => "csv",
            Self::Json => "json",
        }
    }
}

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// Tracks.
    Analysis(Analysis),
    /// Samples.
    Sound(Sound),
}

/// A file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// What it holds.
    pub content: Content,
    /// The format, if it holds an analysis.
    pub format: Option<Format>,
    /// What was wrong with it, and was mended or left out.
    pub warnings: Vec<String>,
}

/// Reads an analysis or a recording. The format is recognised by the content, not by the name.
pub fn read(path: impl AsRef<Path>, progress: &Progress) -> Result<Opened, FileError> {
    let path = path.as_ref();
    read_file(path, progress).map_err(|cause| cause.in_file(path))
}

/// Writes an analysis. The file at `path` is replaced whole or not at all.
pub fn write(
    analysis: &Analysis,
    path: impl AsRef<Path>,
    format: Format,
    progress: &Progress,
) -> Result<(), FileError> {
    atomic::replace(path.as_ref(), |out| match format {
        Format::Indri => indri::write(analysis, out, progress),
        Format::Csv => csv::write(analysis, out, progress),
        Format::Json => json::write(analysis, out, progress),
    })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read_text(path: &Path) -> Result<String, Cause> {
    let bytes = read_bytes(path)?;
    Ok(text::decode(&bytes).ok_or_else(|| Cause::malformed("it is not text"))?.text.into_owned())
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Opening a pipe could wait for ever, and a device could give bytes without end.
fn open(path: &Path) -> Result<File, Cause> {
    match std::fs::metadata(path)? {
        metadata if metadata.is_file() => Ok(File::open(path)?),
        metadata => Err(Cause::not_a_file(&metadata)),
    }
}

fn read_file(path: &Path, progress: &Progress) -> Result<Opened, Cause> {
    /// Enough to tell text from anything else.
    const HEAD_BYTES: u64 = 4096;

    let (mut file, mut bytes) = (open(path)?, Vec::new());
    file.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes)?;
    if bytes.is_empty() {
        return Err(Cause::malformed("the file is empty"));
    }
    if midi::is_midi(&bytes) {
        return Err(Cause::unsupported(
            "it is a MIDI file, which has no sound until it is performed on a library",
        ));
    }
    if bytes.starts_with(indri::MAGIC) || (!sound::has_magic(&bytes) && text::decode(&bytes).is_some()) {
        file.read_to_end(&mut bytes)?;
        return read_analysis(&bytes, progress);
    }
    file.rewind()?;
    let (sound, warnings) = sound::read(file, sound::has_magic(&bytes), progress)?;
    Ok(Opened { content: Content::Sound(sound), format: None, warnings })
}

pub(crate) fn read_analysis(bytes: &[u8], progress: &Progress) -> Result<Opened, Cause> {
    let mut warnings = Vec::new();
    let (analysis, format) = if bytes.starts_with(indri::MAGIC) {
        (indri::read(bytes, progress)?, Format::Indri)
    } else {
        let text::Decoded { text, guessed } = text::decode(bytes).ok_or(Cause::Unrecognised)?;
        if text.trim_start().starts_with(['{', '[']) {
            warnings
                .extend(guessed.then(|| "it is not Unicode, so names were read as Windows-1252".to_owned()));
            (json::read(&text)?, Format::Json)
        } else {
            (csv::read(&text, progress)?, Format::Csv)
        }
    };
    Ok(Opened { content: Content::Analysis(analysis), format: Some(format), warnings })
}
