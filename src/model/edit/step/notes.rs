//! Edits of notes as lines of text.

use std::fmt;

use super::words::Words;
use crate::model::Span;
use crate::model::edit::NoteEdit;
use crate::model::notes::{Bow, Side};
use crate::model::units::parse_pitch;

impl Words {
    pub fn notes(&mut self) -> Result<NoteEdit, String> {
        self.choice(&[("find", &NoteEdit::Find), ("clear", &NoteEdit::Clear)]).cloned()
    }

    pub fn note(&mut self) -> Result<NoteEdit, String> {
        Ok(match self.keyword().as_deref() {
            Some("add") => NoteEdit::Add(Span::new(self.time()?, self.time()?)),
            Some("remove") => NoteEdit::Remove(self.time()?),
            Some("split") => NoteEdit::Split(self.time()?),
            Some("move") => NoteEdit::Move { from: self.time()?, to: self.time()? },
            Some("pitch") => NoteEdit::Pitch {
                time: self.time()?,
                pitch: self.value("a pitch such as 69 or F#3", parse_pitch)?,
            },
            _ => return Err("expected add, remove, split, move or pitch after `note`".into()),
        })
    }

    pub fn transition(&mut self) -> Result<NoteEdit, String> {
        let time = self.time()?;
        Ok(match self.keyword().as_deref() {
            Some("merge") => NoteEdit::Merge(time),
            Some("part") => NoteEdit::Part(time),
            Some("region") => NoteEdit::Region { time, region: self.span()? },
            Some("bow") => NoteEdit::Bow { time, bow: self.choice(&Bow::ALL.map(|bow| (bow.word(), bow)))? },
            Some("assign") => {
                let sides = Side::ALL.map(|side| (side.word(), Some(side)));
                NoteEdit::Assign { time, side: self.choice(&[&sides[..], &[("auto", None)]].concat())? }
            }
            _ => return Err("expected merge, part, region, bow or assign after the time".into()),
        })
    }
}

impl fmt::Display for NoteEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Find => f.write_str("notes find"),
            Self::Clear => f.write_str("notes clear"),
            Self::Add(time) => write!(f, "note add {} {}", time.start, time.end),
            Self::Remove(time) => write!(f, "note remove {time}"),
            Self::Split(time) => write!(f, "note split {time}"),
            Self::Move { from, to } => write!(f, "note move {from} {to}"),
            Self::Pitch { time, pitch } => write!(f, "note pitch {time} {pitch}"),
            Self::Merge(time) => write!(f, "transition {time} merge"),
            Self::Part(time) => write!(f, "transition {time} part"),
            Self::Region { time, region } => write!(f, "transition {time} region {region}"),
            Self::Bow { time, bow } => write!(f, "transition {time} bow {}", bow.word()),
            Self::Assign { time, side } => {
                write!(f, "transition {time} assign {}", side.map_or("auto", Side::word))
            }
        }
    }
}
