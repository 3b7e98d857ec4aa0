//! Whether a command can run and whether it is switched on, as menus and buttons show it.

use super::command::{Command as C, Transform as T};
use super::document::Document;
use super::editor::Editor;
use super::key_pointer;
use super::library::commands::{is_for_tab, obstacle_in_tab};
use super::mix::{self, Part};
use super::transport::Hear;
use super::view::{View, ViewId};
use crate::engine::instrument::Joining;
use crate::model::Layers;
use crate::model::notes::Transition;
use crate::plot::FrequencyScale;

const NO_LAYER: &str = "This document does not have that layer";
const NO_RECORDING: &str = "This document's recording is not at hand";
pub const READ_ONLY: &str =
    "The starter library cannot be changed. Library › New Library makes one of your own";
const NO_REGION: &str = "Drag a region in the plot first";

/// Why `command` cannot run in `view`, if it cannot.
pub fn obstacle(command: C, editor: &Editor, view: Option<ViewId>) -> Option<&'static str> {
    let always = matches!(
        command,
        C::New
            | C::Open
            | C::OpenWithOptions
            | C::OwnFileDialog
            | C::Quit
            | C::Tool(_)
            | C::Take(_)
            | C::HearEdits
            | C::FollowPlayhead
            | C::SidePanel
            | C::LightTheme
            | C::Rescale(_)
            | C::PlayOnClick
            | C::SoundDevice
            | C::Palette
            | C::Keys
            | C::About
            | C::ShowLibrary
            | C::NewLibrary
            | C::OpenLibrary
            | C::StarterLibrary
            | C::MergeLibrary
            | C::PerformScore
            | C::RenderScore
            | C::CrossFade
            | C::ExportSfz
    );
    match view.and_then(|view| editor.workspace.get(view)) {
        _ if always => None,
        Some(_) if matches!(command, C::Paste | C::PasteInPlace) => {
            editor.clipboard.is_none().then_some("Cut or copy some tracks first")
        }
        Some(_)
            if matches!(command, C::Transform(T::Morph | T::Cross))
                && editor.workspace.documents.len() < 2 =>
        {
            Some("Open the other sound too, in a tab of its own")
        }
        Some((view, document)) => obstacle_in(command, view, document),
        None if command == C::NextView && !editor.workspace.is_empty() => None,
        None if editor.workspace.library_has_focus() && is_for_tab(command) => {
            obstacle_in_tab(command, editor)
        }
        None if !editor.workspace.documents.is_empty() => {
            Some("Go to the tab of a recording or an analysis first")
        }
        None => Some("Open a recording or an analysis first"),
    }
}

fn obstacle_in(command: C, view: &View, document: &Document) -> Option<&'static str> {
    let (selected, notes) = (document.selection().len(), document.analysis().notes());
    let layers = document.analysis().layers();
    let (possible, reason) = match command {
        C::Undo => (document.history().can_undo(), "There is nothing to undo"),
        C::Redo => (document.history().can_redo(), "There is nothing to redo"),
        C::SaveRecipe => (document.history().can_undo(), "No steps have been made yet"),
        C::Transform(T::Silence) => return None,
        C::Transform(_) | C::FadeIn | C::FadeOut | C::Reverse | C::LabelHarmonics | C::SnapToHarmonics => {
            (layers != Layers::NONE, "This document is empty")
        }
        C::SaveSelected
        | C::Cut
        | C::Copy
        | C::Duplicate
        | C::Delete
        | C::Keep
        | C::Label
        | C::Mute
        | C::Solo => (selected > 0, "Select some tracks first; Select All takes the whole sound"),
        C::Hear(Hear::Selection) | C::SelectHarmonics => (selected > 0, "Select some tracks first"),
        C::HearPart(Part::Before) => (document.recording.is_some(), NO_RECORDING),
        C::OpenNote | C::HearPart(Part::Note | Part::Rest) => (
            document.analysis().mix_note_of(document.selection()).is_some(),
            "Take a note out with the note tool, or select one that has been",
        ),
        C::Connect => (
            document.summary().is_some_and(|summary| summary.partials == Some(2)),
            "Select exactly two tracks first",
        ),
        C::AnalyseRegion if document.recording.is_none() => (false, NO_RECORDING),
        C::CutTime | C::AnalyseRegion | C::SelectRegion(_) | C::AddNote => {
            (document.region.is_some(), NO_REGION)
        }
        C::AddSelection => (
            selected > 0 && document.region.is_some(),
            "Select the tracks, and drag a region over the transition, first",
        ),
        C::ClearNotes | C::ExportNotes | C::SplitNote | C::Inspect | C::NextTransition(_)
            if notes.is_empty() =>
        {
            (false, "Find the notes first")
        }
        C::SplitNote => (
            notes.iter().any(|note| note.span().contains(document.playhead)),
            "Put the playhead in a note first",
        ),
        C::Inspect | C::NextTransition(_) => {
            (Transition::all(notes).next().is_some(), "No two of the notes are joined")
        }
        C::AddTransition => (view.inspected(notes).is_some(), "Inspect a transition first"),
        C::ZoomToRegion | C::Crop => {
            (document.region.is_some() || selected > 0, "Drag a region or select some tracks first")
        }
        C::PreviousZoom => (view.can_go_back(), "The view has not been zoomed yet"),
        C::Underlay(underlay) => (
            underlay.is_in(document.analysis(), document.recording.as_ref()),
            underlay.layer().map_or(NO_RECORDING, |_| NO_LAYER),
        ),
        C::MuteLayer(layer) | C::SoloLayer(layer) => (layers.has(layer), NO_LAYER),
        C::TurnDownLayers => (
            document.analysis().remainder().layers() != Layers::NONE,
            "This document has no layer but its tracks",
        ),
        C::Hear(Hear::Residual) => (
            layers.residual,
            "This document has no residual. One comes with every analysis, and lasts until the whole sound is stretched or transposed",
        ),
        C::AnalyseAgain | C::Hear(Hear::Original) => (document.recording.is_some(), NO_RECORDING),
        C::HearAll => {
            (!document.silenced().is_empty() || document.mixer.silences_any(), "Nothing is muted or soloed")
        }
        _ => return None,
    };
    (!possible).then_some(reason)
}

/// `None` for a command that is no switch.
pub fn is_on(command: C, editor: &Editor) -> Option<bool> {
    let (preferences, controls) = (&editor.preferences, &editor.transport.controls);
    let focused = editor.workspace.focused();
    let look = focused.map_or(preferences.look, |(view, _)| view.look);
    let document = focused.map(|(_, document)| document);
    Some(match command {
        C::OwnFileDialog => preferences.own_file_dialog,
        C::Tool(tool) => editor.tools.current == tool,
        C::Take(take) => editor.tools.take() == take,
        C::PointWithKeys => key_pointer::is_on(&editor.context),
        C::Table => editor.table.is_some(),
        C::HearEdits => preferences.hear_edits,
        C::Logarithmic => look.scale == FrequencyScale::Logarithmic,
        C::Shade(shading) => look.shading == shading,
        C::Underlay(underlay) => {
            focused.is_some_and(|(view, document)| view.underlay(document) == Some(underlay))
        }
        C::MuteLayer(layer) => document.is_some_and(|document| document.mixer.strip(layer).muted),
        C::SoloLayer(layer) => document.is_some_and(|document| document.mixer.strip(layer).soloed),
        C::Strip(strip) => look.strip == Some(strip),
        C::PitchCurve => look.pitch,
        C::SuggestConnections => focused.is_some_and(|(view, _)| view.suggesting),
        C::FollowPlayhead => preferences.follow_playhead,
        C::SidePanel => preferences.side_panel,
        C::LightTheme => preferences.light,
        C::Looping => controls.looping,
        C::Hear(hear) => {
            document.map_or(editor.transport.whole, |document| editor.transport.hearing(document)) == hear
        }
        C::Engine(engine) => document.is_some_and(|document| document.engine == engine),
        C::HearPart(part) => document
            .is_some_and(|document| mix::heard(editor.transport.hearing(document), document) == Some(part)),
        C::Mute => document.is_some_and(Document::selection_is_muted),
        C::Solo => document.is_some_and(Document::selection_is_soloed),
        C::Freeze => controls.frozen,
        C::Backwards => controls.speed < 0.0,
        C::Sweep => controls.sweep,
        C::PlayOnClick => preferences.play_on_click,
        C::Inspect => focused.is_some_and(|(view, _)| view.inspection.is_some()),
        C::CrossFade => editor.player.options.joining == Joining::CrossFade,
        _ => return None,
    })
}
