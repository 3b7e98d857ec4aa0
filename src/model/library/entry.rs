//! An entry of a library, and the pieces of notes that it holds.

use std::collections::BTreeMap;

use super::{Facts, Piece};
use crate::model::Analysis;
use crate::model::limits::{InvalidData, within};
use crate::model::notes::Note;

/// A component is a moment of a note. A longer one would be costly to hold ready for playing.
const LONGEST_COMPONENT_SECONDS: f64 = 30.0;

/// A piece of a note: tracks in one channel, labelled with their harmonics, their noise and transients,
/// and that one note.
///
/// The note's end marks the change of note in a release, and its start in an attack. Its other end is
/// where the component meets the sustain.
#[derive(Clone, Debug, PartialEq)]
pub struct Component(Analysis);

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub facts: Facts,
    /// `None` for one whose file could not be read, and is left alone.
    pub components: BTreeMap<Piece, Option<Component>>,
}

impl Component {
    pub fn new(analysis: Analysis) -> Result<Self, InvalidData> {
        within("a component's length", analysis.duration(), 0.0..=LONGEST_COMPONENT_SECONDS, "s")?;
        match analysis.notes() {
            [note] if analysis.tracks_during(note.span()).any(|track| track.loudest() > 0.0) => {
                Ok(Self(analysis))
            }
            [_] => Err(InvalidData("a component must have a track that sounds during its note".into())),
            notes => Err(InvalidData(format!("a component must have exactly one note, not {}", notes.len()))),
        }
    }

    pub fn analysis(&self) -> &Analysis {
        &self.0
    }

    pub fn note(&self) -> &Note {
        &self.0.notes()[0]
    }

    /// The time that is put on the beat.
    pub fn anchor(&self, piece: Piece) -> f64 {
        if piece == Piece::Release { self.note().end } else { self.note().start }
    }
}

impl Entry {
    pub fn component(&self, piece: Piece) -> Option<&Component> {
        self.components.get(&piece)?.as_ref()
    }
}
