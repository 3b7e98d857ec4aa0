//! The commands on notes in a mix.

use super::command::Command as C;
use super::document::{Document, DocumentId};
use super::editor::Editor;
use super::jobs::Kind;
use super::notices::capitalised;
use super::purpose::Purpose;
use super::request::{Outcome, Request};
use super::transport::Hear;
use super::view::ViewId;
use crate::engine::mix::take_out;
use crate::formats::FileError;
use crate::model::edit::{Edit, Rules, SelectMode, TimeEdit};
use crate::model::history::Action;
use crate::model::mix::{Marked, fundamental};
use crate::model::units::{counted, note_name, pitch_from_hz};
use crate::model::{Analysis, Selection, Span};

/// What is heard of a mix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    Note,
    Rest,
    /// The recording, as it was before any change.
    Before,
}

/// The name of the note's pitch in its middle.
pub fn name(analysis: &Analysis, note: &Selection) -> String {
    let time = note.span(analysis).unwrap_or_default();
    let mut pitches: Vec<f64> = (1..16)
        .filter_map(|step| fundamental(note.tracks(analysis), time.at(f64::from(step) / 16.0)))
        .map(|peak| pitch_from_hz(peak.frequency))
        .collect();
    pitches.sort_by(f64::total_cmp);
    pitches.get(pitches.len() / 2).map_or("Note".into(), |pitch| note_name(pitch.round() as i32))
}

pub fn select(note: &Selection) -> Edit {
    Edit::select(SelectMode::Replace, Rules { ids: Some(note.clone()), ..Rules::default() })
}

/// What is heard of `document`, if that is one of the parts.
pub fn heard(hear: Hear, document: &Document) -> Option<Part> {
    match hear {
        Hear::Original => Some(Part::Before),
        Hear::Selection => Some(Part::Note),
        _ if document.selection_is_muted() => Some(Part::Rest),
        _ => document.silenced().is_empty().then_some(Part::Whole),
    }
}

/// Starts to take out the notes that `marked` gives.
pub fn start(
    editor: &mut Editor,
    view: ViewId,
    marked: impl FnOnce() -> Result<Vec<Marked>, FileError> + Send + 'static,
) {
    let Some((_, document)) = editor.workspace.get(view) else { return };
    let (id, analysis, options) = (document.id, document.analysis().clone(), document.options.clone());
    editor.jobs.start(Kind::Editing(id), Some(view), "Taking the note out".into(), move |progress| {
        Ok(match take_out(&analysis, &marked()?, &options, progress) {
            Ok((after, warnings)) => {
                after.index();
                Outcome::TakenOut(id, after, warnings)
            }
            Err(cause) => Outcome::refused(cause),
        })
    });
}

/// The last note is selected, and is heard in its place.
pub fn finish(editor: &mut Editor, id: DocumentId, analysis: Analysis, warnings: &[String]) {
    let Some(document) = editor.workspace.documents.get_mut(&id) else { return };
    let note = analysis.mix_notes().last().cloned().unwrap_or_default();
    let title = match analysis.mix_notes().len().saturating_sub(document.analysis().mix_notes().len()) {
        1 => format!("Take out {}", name(&analysis, &note)),
        count => format!("Take out {}", counted(count, "note")),
    };
    match warnings {
        [] => {}
        [only] => editor.notices.warn(capitalised(only)),
        several => {
            editor.notices.warn(format!("{} of the score were not found", counted(several.len(), "note")))
        }
    }
    document.loop_span = note.span(&analysis).map(|time| time.widened(0.5));
    document.push(analysis, note, Action::Start(title));
    editor.transport.listen_to(Hear::Residual, true);
}

/// Gives whether `command` was one of these.
pub fn run(editor: &mut Editor, view: Option<ViewId>, command: C) -> bool {
    let Some((view, document)) = view.and_then(|view| editor.workspace.get_mut(view)) else { return false };
    match command {
        C::TakeOutScore => editor.requests.push(Some(view.id), Request::Choose(Purpose::MixScore)),
        C::Engine(engine) => document.engine = engine,
        C::HearPart(part) => {
            document.hear_all();
            if part == Part::Rest {
                document.toggle_mute();
            }
            let hear = match part {
                Part::Whole | Part::Rest => Hear::Residual,
                Part::Note => Hear::Selection,
                Part::Before => Hear::Original,
            };
            editor.transport.listen_to(hear, !document.selection().is_empty());
            editor.transport.play(document);
        }
        C::OpenNote => {
            let outcome = alone(document).unwrap_or_else(Outcome::refused);
            editor.requests.push(None, Request::Finished(outcome));
        }
        _ => return false,
    }
    true
}

/// The selected note as a document of its own, which starts when the note does.
fn alone(document: &Document) -> Result<Outcome, crate::EditError> {
    let (analysis, selection) = (document.analysis(), document.selection());
    let time: Span = selection.span(analysis).unwrap_or_default();
    let kept = Edit::Keep
        .apply(analysis, selection)?
        .analysis
        .with_header(|header| (header.source, header.mix_notes) = (None, Vec::new()))?;
    let cropped = Edit::Time(TimeEdit::Crop(time.widened(0.02))).apply(&kept, &Selection::none())?.analysis;
    let stem = std::path::Path::new(&document.name).file_stem().unwrap_or_default().to_string_lossy();
    let title = format!("{stem} {}", name(analysis, selection));
    let mut own = Document::new(title, cropped, format!("Take from {}", document.name));
    own.mark_unsaved();
    Ok(Outcome::opened(own))
}
