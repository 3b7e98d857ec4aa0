//! Edits of the time line as lines of text.

use std::fmt;

use super::printing::quoted;
use super::words::Words;
use crate::model::edit::TimeEdit;

impl Words {
    pub fn time_edit(&mut self, name: &str) -> Result<Option<TimeEdit>, String> {
        Ok(Some(match name {
            "crop" => TimeEdit::Crop(self.start_and_end()?),
            "silence" => TimeEdit::Silence { at: self.time()?, seconds: self.number("a length in seconds")? },
            "marker" => match self.keyword().as_deref() {
                Some("add") => TimeEdit::AddMarker(self.time()?, self.rest().join(" ")),
                Some("remove") => TimeEdit::RemoveMarker(self.time()?),
                Some("move") => TimeEdit::MoveMarker { from: self.time()?, to: self.time()? },
                _ => return Err("expected add, remove or move after `marker`".into()),
            },
            _ => return Ok(None),
        }))
    }
}

impl fmt::Display for TimeEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Crop(time) => write!(f, "crop {} {}", time.start, time.end),
            Self::Silence { at, seconds } => write!(f, "silence {at} {seconds}"),
            Self::AddMarker(time, name) => write!(f, "marker add {time} {}", quoted(name)),
            Self::RemoveMarker(time) => write!(f, "marker remove {time}"),
            Self::MoveMarker { from, to } => write!(f, "marker move {from} {to}"),
        }
    }
}
