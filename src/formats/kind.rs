//! Tells what a file is from its first bytes.

use std::io::Read;
use std::path::Path;

use super::input::open;
use super::{Cause, ats, csv, indri, lemur, midi, sdif, sound, spear, text};

/// Enough for a title above a header.
const HEAD_BYTES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub enum Kind {
    Tracks(Parser),
    Midi,
    /// A recording, if anything.
    Binary,
}

/// What reads a file of tracks. The JSON of Indri and that of Vutu are told apart only by the whole text.
#[derive(Clone, Copy)]
pub enum Parser {
    Indri,
    Csv,
    Json,
    Sdif,
    Spear,
    Ats,
    Lemur,
}

impl Kind {
    /// Text of no known form is refused with what it lacks to be a table of peaks.
    pub fn of(bytes: &[u8]) -> Result<Self, Cause> {
        let head = &bytes[..bytes.len().min(HEAD_BYTES)];
        if head.is_empty() {
            return Err(Cause::malformed("the file is empty"));
        }
        let marks = [
            (head.starts_with(indri::MAGIC), Self::Tracks(Parser::Indri)),
            (head.starts_with(sdif::MAGIC), Self::Tracks(Parser::Sdif)),
            (lemur::is_lemur(head), Self::Tracks(Parser::Lemur)),
            (ats::is_ats(head), Self::Tracks(Parser::Ats)),
            (midi::is_midi(head), Self::Midi),
            (sound::has_magic(head), Self::Binary),
        ];
        let marked = marks.into_iter().find_map(|(is_marked, kind)| is_marked.then_some(kind));
        let Some(text::Decoded { text, .. }) = text::decode(head) else {
            return Ok(marked.unwrap_or(Self::Binary));
        };
        // Text comes first, because a title may start with the letters that mark a binary format.
        if spear::is_spear(&text) {
            return Ok(Self::Tracks(Parser::Spear));
        }
        let is_json = text.trim_start().starts_with(['{', '[']);
        match csv::check_header(&text) {
            Ok(()) => Ok(Self::Tracks(Parser::Csv)),
            Err(cause) => marked.or(is_json.then_some(Self::Tracks(Parser::Json))).ok_or(cause),
        }
    }
}

/// As much of `file` as [`Kind::of`] looks at.
pub fn head_of(file: impl Read) -> Result<Vec<u8>, Cause> {
    let mut head = Vec::new();
    file.take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    Ok(head)
}

/// Whether the file starts as a file of tracks does.
pub fn holds_tracks(path: &Path) -> bool {
    matches!(open(path).and_then(head_of).and_then(|head| Kind::of(&head)), Ok(Kind::Tracks(_)))
}
