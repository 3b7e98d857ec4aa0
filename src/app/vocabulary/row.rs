//! The columns of the table of commands.

use eframe::egui::KeyboardShortcut;

use super::command::Command;
use crate::model::layers::Layer;
use crate::plot::Underlay;

/// All that is said of one command.
#[derive(Clone, Copy)]
pub struct Row {
    pub command: Command,
    pub timing: Timing,
    pub need: Need,
    pub title: &'static str,
    pub key: Option<KeyboardShortcut>,
    pub hint: &'static str,
}

/// What a request does while its document is busy with a slow edit or a save.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// It is carried out all the same. Whatever moves the region or the playhead must be, because later
    /// requests take those along.
    AtOnce,
    /// It reads or changes the history, so it waits for its turn.
    InTurn,
    /// It waits too, and is meant for the tracks that were selected when it was made.
    OnSelection,
}

/// What must be there for a command to run. `state/availability.rs` has the words for each that is missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Nothing,
    AnyTab,
    /// The focus is on a view of a document. All that follow need this too.
    Document,
    /// The document has some layer.
    Sound,
    /// It has, and another document is open.
    SecondSound,
    StepToUndo,
    StepToRedo,
    StepsMade,
    Clipboard,
    /// Tracks are selected, for a command that could just as well take all.
    Tracks,
    /// The same for Delete. In a span of time that has no tracks, the user is after another command.
    TracksToDelete,
    /// Tracks are selected, for a command that tells them from the rest.
    SomeTracks,
    TwoTracks,
    Region,
    /// A region marks where the noise sounds alone.
    RegionOfNoise,
    RegionOrTracks,
    RegionAndTracks,
    Recording,
    RegionOfRecording,
    Original,
    Residual,
    OtherLayers,
    Layer(Layer),
    Underlay(Underlay),
    EarlierZoom,
    Mutes,
    NoteOfMix,
    Notes,
    NoteAtPlayhead,
    Transitions,
    Inspection,
}

pub struct Menu {
    pub title: &'static str,
    /// A line is drawn between the groups.
    pub groups: Vec<Vec<Row>>,
}

pub fn row(
    command: impl Into<Command>,
    timing: Timing,
    need: Need,
    title: &'static str,
    key: Option<KeyboardShortcut>,
    hint: &'static str,
) -> Row {
    Row { command: command.into(), timing, need, title, key, hint }
}

impl Menu {
    pub fn new(title: &'static str, groups: &[&[Row]]) -> Self {
        Self { title, groups: groups.iter().map(|group| group.to_vec()).collect() }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.groups.iter().flatten()
    }
}
