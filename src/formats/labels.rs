//! Audacity's labels: a start, an end and a text on each line, parted by tabs.

use std::path::Path;

use super::{FileError, write_bytes};
use crate::model::Span;
use crate::model::notes::{Note, Transition};

/// A label for each note, and one for each transition region.
pub fn write_notes(notes: &[Note], path: &Path) -> Result<(), FileError> {
    let line = |time: Span, text: String| format!("{:.6}\t{:.6}\t{text}\n", time.start, time.end);
    let lines = notes.iter().enumerate().flat_map(|(index, note)| {
        let transition = Transition::into_note(notes, index).map(|into| line(into.region(), into.title()));
        transition.into_iter().chain([line(note.span(), note.name())])
    });
    write_bytes(path, lines.collect::<String>().as_bytes())
}
