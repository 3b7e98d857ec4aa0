//! The commands on notes in a mix.

use std::path::Path;

use super::moment::Moment;
use super::request::FileRequest;
use super::turn::Turn;
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::snapshot::Snapshot;
use crate::app::vocabulary::command::MixCommand as C;
use crate::app::vocabulary::file_purpose::FilePurpose;
use crate::app::vocabulary::hearing::{Hear, MixPart};
use crate::app::vocabulary::mix_note::mix_note_name;
use crate::app::vocabulary::text::capitalised;
use crate::engine::edit::EditError;
use crate::model::edit::{Edit, TimeEdit};
use crate::model::mix::Marked;
use crate::model::units::rounded;
use crate::model::{Selection, Span};

/// A note that is opened as a document has this much room at each end.
const MARGIN_SECONDS: f64 = 0.02;

pub fn run(turn: &mut Turn, command: C) {
    let Editor { workspace, transport, .. } = turn.editor;
    let Some((_, document)) = turn.view.and_then(|view| workspace.get_mut(view)) else { return };
    match command {
        C::TakeOutScore => turn.then(FileRequest::Choose(FilePurpose::MixScore)),
        C::Engine(engine) => document.engine = engine,
        C::HearPart(part) => {
            document.hear_all();
            document.mixer.model_only = false;
            if part == MixPart::Rest {
                document.toggle_mute();
            }
            let hear = match part {
                MixPart::Whole | MixPart::Rest => Hear::Sound,
                MixPart::Note => Hear::Selection,
                MixPart::Before => Hear::Original,
            };
            transport.listen_to(hear, !document.selection().is_empty());
            transport.play(document);
        }
        C::OpenNote => match alone(document) {
            Ok(note) => turn.show(note),
            Err(cause) => turn.editor.notices.warn(capitalised(&cause.to_string())),
        },
    }
}

/// The mark need only be roughly right, so it is rounded to a millisecond and a cent, and its step reads well.
pub fn take_out(turn: &mut Turn, moment: &Moment, note: Marked) {
    let time = Span::new(rounded(note.time.start, 3), rounded(note.time.end, 3));
    let tidy = Marked::new(time, rounded(note.pitch, 2)).unwrap_or(note);
    turn.then_edit(Edit::take_out(vec![tidy], &moment.options));
}

/// The selected note as a document of its own, which starts when the note does.
fn alone(document: &Document) -> Result<Document, EditError> {
    let Snapshot { analysis, selection } = document.snapshot().without_residual();
    let time = selection.span(&analysis).unwrap_or_default().widened(MARGIN_SECONDS);
    let kept = Edit::Keep.apply(&analysis, &selection)?.analysis.with_header(|header| {
        header.source = None;
        header.mix_notes.clear();
    })?;
    let cropped = Edit::Time(TimeEdit::Crop(time)).apply(&kept, &Selection::none())?.analysis;
    let stem = Path::new(document.name()).file_stem().unwrap_or_default().to_string_lossy();
    let title = format!("{stem} {}", mix_note_name(&analysis, &selection));
    let mut own = Document::new(title, cropped, format!("Take from {}", document.name()));
    own.mark_unsaved();
    Ok(own)
}
