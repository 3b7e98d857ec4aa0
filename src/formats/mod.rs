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
mod json;
pub(crate) mod labels;
mod layers;
mod lemur;
pub(crate) mod library;
pub(crate) mod midi;
mod npy;
pub mod recipe;
mod sdif;
pub(crate) mod sfz;
mod sound;
mod spear;
#[cfg(test)]
mod tests;
mod text;
mod utu;
mod wav;

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;

pub(crate) use atomic::write_bytes;
pub(crate) use error::Cause;
pub use error::FileError;
pub use format::Format;
pub(crate) use import::{Gaps, Phases};
#[cfg(feature = "gui")]
pub(crate) use utu::SUMU_TRACKS;
pub use wav::{BitDepth, WavOptions, write_wav};
pub(crate) use wav::{write_performance, write_samples};

use crate::model::{Analysis, Sound, Span};
use crate::progress::Progress;

/// What can be said about how to read a file. The default says nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ReadOptions {
    /// The seconds of a recording that are wanted, if not all.
    pub part: Option<Span>,
    /// Of another program's tracks.
    pub phases: Option<Phases>,
    /// Of an SDIF file.
    pub gaps: Option<Gaps>,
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
    read_with(path.as_ref(), &ReadOptions::default(), progress)
}

pub(crate) fn read_with(
    path: &Path,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Opened, FileError> {
    open(path).and_then(|file| read_from(file, options, progress)).map_err(|cause| cause.in_file(path))
}

/// Writes an analysis. The file at `path` is replaced whole or not at all. [`Format::losses`] says what is left out.
pub fn write(
    analysis: &Analysis,
    path: impl AsRef<Path>,
    format: Format,
    progress: &Progress,
) -> Result<(), FileError> {
    atomic::replace(path.as_ref(), |out| write_to(analysis, out, format, progress))
}

fn write_to(
    analysis: &Analysis,
    out: &mut (impl Write + Seek),
    format: Format,
    progress: &Progress,
) -> Result<(), Cause> {
    let plain = || export::plain(analysis);
    match format {
        Format::Indri => indri::write(analysis, out, progress),
        Format::Csv => csv::write(analysis, out, progress),
        Format::Json => json::write(analysis, out, progress),
        Format::SdifRbep => sdif::write_rbep(&plain()?, out, progress),
        Format::Sdif1trc => sdif::write_1trc(&plain()?, out, progress),
        Format::SpearPartials => spear::write_partials(&plain()?, out, progress),
        Format::SpearFrames => spear::write_frames(&plain()?, out, progress),
        Format::Ats => ats::write(&plain()?, out, progress),
        Format::Utu => utu::write(&plain()?, out, progress),
        Format::Lemur => Err(Cause::unsupported("Lemur files can be read, but not written")),
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Cause> {
    rest_of(open(path)?, Vec::new())
}

/// `bytes`, and all that is left of `file`. With too little memory this fails, and does not end the program.
fn rest_of(mut file: impl Read + Seek, mut bytes: Vec<u8>) -> Result<Vec<u8>, Cause> {
    let left = bytes::length_of(&mut file)?.saturating_sub(file.stream_position()?);
    bytes.try_reserve_exact(usize::try_from(left).unwrap_or(usize::MAX))?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// With every line ended by LF.
fn read_text(path: &Path) -> Result<String, Cause> {
    /// Far more than any recipe or list of labels.
    const LARGEST_BYTES: u64 = 1 << 26;

    let mut bytes = Vec::new();
    open(path)?.take(LARGEST_BYTES + 1).read_to_end(&mut bytes)?;
    let text = text::decode(&bytes).ok_or_else(|| Cause::malformed("it is not text"))?.text;
    if bytes.len() as u64 > LARGEST_BYTES {
        return Err(Cause::unsupported("it is far too long to be what is asked for"));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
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

/// What a file is, as far as its start tells.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Indri,
    Sdif,
    Lemur,
    Ats,
    Json,
    Spear,
    /// A table, if anything.
    Text,
    Midi,
    /// A recording, if anything.
    Binary,
}

impl Kind {
    /// Enough for a title above a header.
    const HEAD_BYTES: u64 = 1 << 16;

    fn of(head: &[u8]) -> Self {
        let is = [
            (head.starts_with(indri::MAGIC), Self::Indri),
            (head.starts_with(sdif::MAGIC), Self::Sdif),
            (lemur::is_lemur(head), Self::Lemur),
            (ats::is_ats(head), Self::Ats),
            (midi::is_midi(head), Self::Midi),
            (sound::has_magic(head), Self::Binary),
        ];
        // A title may start with the letters that mark a binary format.
        match (
            text::decode(&head[..head.len().min(Self::HEAD_BYTES as usize)]),
            is.into_iter().find(|(is, _)| *is),
        ) {
            (Some(head), _) if spear::is_spear(&head.text) => Self::Spear,
            (Some(head), _) if csv::check_header(&head.text).is_ok() => Self::Text,
            (_, Some((_, kind))) => kind,
            (Some(head), None) if head.text.trim_start().starts_with(['{', '[']) => Self::Json,
            (Some(_), None) => Self::Text,
            (None, None) => Self::Binary,
        }
    }
}

fn head_of(file: impl Read) -> Result<Vec<u8>, Cause> {
    let mut head = Vec::new();
    file.take(Kind::HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

/// Whether the file starts as a file of tracks does.
pub(crate) fn holds_tracks(path: &Path) -> bool {
    open(path).and_then(head_of).is_ok_and(|head| match Kind::of(&head) {
        Kind::Text => text::decode(&head).is_some_and(|head| csv::check_header(&head.text).is_ok()),
        kind => !matches!(kind, Kind::Midi | Kind::Binary),
    })
}

fn read_from(
    mut file: impl sound::Input,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Opened, Cause> {
    let head = head_of(&mut file)?;
    match Kind::of(&head) {
        _ if head.is_empty() => return Err(Cause::malformed("the file is empty")),
        Kind::Midi => {
            return Err(Cause::unsupported(
                "it is a MIDI file, which has no sound until it is performed on a library",
            ));
        }
        Kind::Binary => {
            let (sound, warnings) = sound::read(file, &head, options.part, progress)?;
            return Ok(Opened { content: Content::Sound(sound), format: None, warnings });
        }
        Kind::Text => text::decode(&head).map_or(Ok(()), |head| csv::check_header(&head.text))?,
        _ => {}
    }
    read_analysis(&rest_of(file, head)?, options, progress)
}

pub(crate) fn read_analysis(
    bytes: &[u8],
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Opened, Cause> {
    let own = |analysis, format, warnings| {
        Ok(Opened { content: Content::Analysis(analysis), format: Some(format), warnings })
    };
    let text = || {
        text::decode(bytes)
            .ok_or_else(|| Cause::malformed("it starts as text, but has bytes that no text has"))
    };
    let import = match Kind::of(bytes) {
        Kind::Indri => return own(indri::read(bytes, progress)?, Format::Indri, Vec::new()),
        Kind::Text => return own(csv::read(&text()?.text, progress)?, Format::Csv, Vec::new()),
        Kind::Json => {
            let text::Decoded { text, guessed } = text()?;
            let text = text::with_plain_keys(&text);
            if !utu::is_utu(&text) {
                let warning =
                    guessed.then(|| "it is not Unicode, so names were read as Windows-1252".to_owned());
                return own(json::read(&text)?, Format::Json, Vec::from_iter(warning));
            }
            utu::read(&text, progress)?
        }
        Kind::Spear => spear::read(&text()?.text, progress)?,
        Kind::Sdif => sdif::read(bytes, options.gaps, progress)?,
        Kind::Lemur => lemur::read(bytes, progress)?,
        Kind::Ats => ats::read(bytes, progress)?,
        Kind::Midi | Kind::Binary => return Err(Cause::Unrecognised),
    };
    import.finish(options.phases, progress)
}
