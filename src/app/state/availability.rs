//! Whether a command can run, and the words for why it cannot.

use super::document::Document;
use super::editor::Editor;
use super::original::Original;
use super::prompt::Subject;
use super::view::View;
use crate::app::vocabulary::command::{Command, LibraryTabCommand};
use crate::app::vocabulary::row::Need;
use crate::model::Layers;
use crate::model::notes::Transition;

const NO_LAYER: &str = "This document does not have that layer";
const NO_RECORDING: &str = "This document's recording is not at hand";
const NO_REGION: &str = "Drag a region in the plot first";
const NO_NOTES: &str = "Find the notes first";
const EMPTY: &str = "This document is empty";
pub const READ_ONLY: &str =
    "The starter library cannot be changed. Library › New Library makes one of your own";

/// Why `command` cannot run now, where the focus is, if it cannot.
pub fn obstacle(command: Command, editor: &Editor) -> Option<&'static str> {
    let focused = editor.workspace.focused();
    let subject = focused.map(|(view, document)| Subject {
        view: view.id,
        region: document.region,
        playhead: document.playhead,
    });
    obstacle_for(command, editor, subject)
}

/// The same for a command that was given for `subject`, or with `None` outside any view.
pub fn obstacle_for(command: Command, editor: &Editor, subject: Option<Subject>) -> Option<&'static str> {
    let workspace = &editor.workspace;
    let need = command.row().need;
    if let Some(subject) = subject
        && let Some((view, document)) = workspace.get(subject.view)
    {
        return unmet(need, editor, view, document, subject);
    }
    match command.in_library_tab() {
        _ if need == Need::Nothing || (need == Need::AnyTab && !workspace.is_empty()) => None,
        Some(command) if workspace.library_has_focus() => obstacle_in_library_tab(command, editor),
        _ if workspace.documents.is_empty() => Some("Open a recording or an analysis first"),
        _ => Some("Go to the tab of a recording or an analysis first"),
    }
}

fn unmet(
    need: Need,
    editor: &Editor,
    view: &View,
    document: &Document,
    subject: Subject,
) -> Option<&'static str> {
    let analysis = document.analysis();
    let history = document.history();
    let layers = analysis.layers();
    let notes = analysis.notes();
    let has_selection = !document.selection().is_empty();
    let has_region = subject.region.is_some();
    let has_recording = document.recording.is_some();
    let (is_met, reason) = match need {
        Need::Nothing | Need::AnyTab | Need::Document => return None,
        Need::SecondSound if editor.workspace.documents.len() < 2 => {
            (false, "Open the other sound too, in a tab of its own")
        }
        Need::Sound | Need::SecondSound => (layers != Layers::NONE, EMPTY),
        Need::StepToUndo => (history.can_undo(), "There is nothing to undo"),
        Need::StepToRedo => (history.can_redo(), "There is nothing to redo"),
        Need::StepsMade => (history.can_undo(), "No steps have been made yet"),
        Need::Clipboard => (editor.clipboard.is_some(), "Cut or copy some tracks first"),
        Need::TracksToDelete if has_region => {
            (has_selection, "No tracks are selected. Edit › Silence Region removes the other layers too")
        }
        Need::Tracks | Need::TracksToDelete => {
            (has_selection, "Select some tracks first; Select All takes the whole sound")
        }
        Need::SomeTracks => (has_selection, "Select some tracks first"),
        Need::TwoTracks => (
            document.summary().is_some_and(|summary| summary.partials == Some(2)),
            "Select exactly two tracks first",
        ),
        Need::RegionOfRecording if !has_recording => (false, NO_RECORDING),
        Need::Region | Need::RegionOfRecording => (has_region, NO_REGION),
        Need::RegionOfNoise => {
            (has_region, "First drag a region over a moment in which the noise sounds alone")
        }
        Need::RegionOrTracks => (has_region || has_selection, "Drag a region or select some tracks first"),
        Need::RegionAndTracks => {
            (has_region && has_selection, "Select the tracks, and drag a region over the transition, first")
        }
        Need::Recording => (has_recording, NO_RECORDING),
        Need::Original => return Original::of(document).err(),
        Need::Residual => {
            (layers.residual, "This document has no residual, so the model is all that there is")
        }
        Need::OtherLayers => {
            (analysis.remainder().layers() != Layers::NONE, "This document has no layer but its tracks")
        }
        Need::Layer(layer) => (layers.has(layer), NO_LAYER),
        Need::Underlay(underlay) => (
            underlay.is_in(analysis, document.recording.as_ref()),
            underlay.layer().map_or(NO_RECORDING, |_| NO_LAYER),
        ),
        Need::EarlierZoom => (view.can_go_back(), "The view has not been zoomed yet"),
        Need::Mutes => {
            (!document.silenced().is_empty() || document.mixer.silences_any(), "Nothing is muted or soloed")
        }
        Need::NoteOfMix => (
            analysis.mix_note_of(document.selection()).is_some(),
            "Take a note out with the note tool, or select one that has been",
        ),
        Need::Notes => (!notes.is_empty(), NO_NOTES),
        Need::NoteAtPlayhead | Need::Transitions if notes.is_empty() => (false, NO_NOTES),
        Need::NoteAtPlayhead => (
            notes.iter().any(|note| note.span().contains(subject.playhead)),
            "Put the playhead in a note first",
        ),
        Need::Transitions => (Transition::all(notes).next().is_some(), "No two of the notes are joined"),
        Need::Inspection => (view.inspected(notes).is_some(), "Inspect a transition first"),
    };
    (!is_met).then_some(reason)
}

fn obstacle_in_library_tab(command: LibraryTabCommand, editor: &Editor) -> Option<&'static str> {
    use LibraryTabCommand::{PlayEntry, Redo, RemoveEntry, Undo};

    let library = &editor.library;
    // A job that is running may leave something to undo or redo.
    let is_idle = !editor.jobs.is_library_busy();
    match command {
        Undo if library.done.is_empty() && is_idle => Some("There is nothing to undo in the library"),
        Redo if library.undone.is_empty() && is_idle => Some("There is nothing to redo in the library"),
        RemoveEntry | PlayEntry if library.selected_entry().is_none() => Some("Click an entry first"),
        RemoveEntry if library.folder().is_none() => Some(READ_ONLY),
        _ => None,
    }
}
