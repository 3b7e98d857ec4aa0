//! Whether a command is switched on, as menus and buttons show it.

use super::document::Document;
use super::editor::Editor;
use crate::app::vocabulary::command::{
    Command, LibraryCommand as Library, MixCommand as Mix, NotesCommand as Notes, PlayCommand as Play,
    ViewCommand as View, WindowCommand as Window,
};
use crate::app::vocabulary::hearing::Hear;
use crate::engine::instrument::Joining;
use crate::plot::FrequencyScale;

/// `None` for a command that is no switch.
pub fn is_on(command: Command, editor: &Editor) -> Option<bool> {
    let Editor { preferences, transport, tools, .. } = editor;
    let focused = editor.workspace.focused();
    let look = focused.map_or(preferences.look, |(view, _)| view.look);
    let document = focused.map(|(_, document)| document);
    Some(match command {
        Command::Tool(tool) => tools.current == tool,
        Command::Window(Window::Take(take)) => tools.take() == take,
        Command::Window(Window::Table) => editor.shows_table,
        Command::Window(Window::OwnFileDialog) => preferences.own_file_dialog,
        Command::Window(Window::HearEdits) => preferences.hear_edits,
        Command::Window(Window::FollowPlayhead) => preferences.follow_playhead,
        Command::Window(Window::SidePanel) => preferences.side_panel,
        Command::Window(Window::LightTheme) => preferences.light,
        Command::Window(Window::PlayOnClick) => preferences.play_on_click,
        Command::View(View::Logarithmic) => look.scale == FrequencyScale::Logarithmic,
        Command::View(View::Shade(shading)) => look.shading == shading,
        Command::View(View::Underlay(underlay)) => {
            focused.is_some_and(|(view, document)| view.underlay(document) == Some(underlay))
        }
        Command::View(View::Strip(strip)) => look.strip == Some(strip),
        Command::View(View::PitchCurve) => look.pitch,
        Command::View(View::SuggestConnections) => focused.is_some_and(|(view, _)| view.suggesting),
        Command::Play(Play::MuteLayer(layer)) => {
            document.is_some_and(|document| document.mixer.fader(layer).muted)
        }
        Command::Play(Play::SoloLayer(layer)) => {
            document.is_some_and(|document| document.mixer.fader(layer).soloed)
        }
        Command::Play(Play::Hear(hear)) => {
            document.map_or(Hear::Sound, |document| transport.hearing(document)) == hear
        }
        Command::Play(Play::ModelOnly) => document
            .is_some_and(|document| document.mixer.model_only && document.analysis().layers().residual),
        Command::Play(Play::Mute) => document.is_some_and(Document::selection_is_muted),
        Command::Play(Play::Solo) => document.is_some_and(Document::selection_is_soloed),
        Command::Play(Play::Looping) => transport.controls.looping,
        Command::Play(Play::Freeze) => transport.controls.frozen,
        Command::Play(Play::Backwards) => transport.controls.speed < 0.0,
        Command::Play(Play::Sweep) => transport.controls.sweep,
        Command::Mix(Mix::Engine(engine)) => document.is_some_and(|document| document.engine == engine),
        Command::Mix(Mix::HearPart(part)) => {
            document.is_some_and(|document| transport.heard_part(document) == Some(part))
        }
        Command::Notes(Notes::Inspect) => focused.is_some_and(|(view, _)| view.inspection.is_some()),
        Command::Library(Library::CrossFade) => {
            editor.instrument.controls.options.joining == Joining::CrossFade
        }
        _ => return None,
    })
}
