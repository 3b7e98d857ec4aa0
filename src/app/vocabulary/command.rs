//! Everything that a menu, a key or the palette can ask for.
//!
//! Each family has one handler in `actions`, whose match has no catch-all. So a command with no handler
//! does not compile, and one that is in no menu is dead code.

use super::hearing::{Hear, MixPart};
use super::look::Strip;
use super::sheet::Sheet;
use super::tool::{Take, Tool};
use crate::engine::mix::Engine;
use crate::model::edit::SelectMode;
use crate::model::layers::Layer;
use crate::plot::{Shading, Underlay};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    File(FileCommand),
    Edit(EditCommand),
    Select(SelectCommand),
    /// Opens the dialog that this sheet describes.
    Transform(&'static Sheet),
    Tool(Tool),
    View(ViewCommand),
    Play(PlayCommand),
    Mix(MixCommand),
    Notes(NotesCommand),
    Library(LibraryCommand),
    Window(WindowCommand),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileCommand {
    New,
    Open,
    OpenWithOptions,
    ImportLabels,
    Save,
    SaveAs,
    SaveSelected,
    ExportSound,
    ExportTracks,
    ExportView,
    ApplyRecipe,
    SaveRecipe,
    Close,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditCommand {
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    PasteInPlace,
    Duplicate,
    Delete,
    Keep,
    SilenceRegion,
    CutTime,
    Crop,
    AddMarker,
    Connect,
    Label,
    LabelHarmonics,
    AnalyseAgain,
    AnalyseRegion,
    AcceptSuggestions,
    FadeIn,
    FadeOut,
    Reverse,
    SnapToHarmonics,
    TurnDownLayers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SelectCommand {
    All,
    Nothing,
    Invert,
    ByRule,
    InRegion(SelectMode),
    Harmonics,
    Note,
    /// The track above (1) or below (-1), at the playhead.
    NextTrack(i8),
    RegionStart,
    RegionEnd,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewCommand {
    ZoomIn,
    ZoomOut,
    ZoomToRegion,
    FullZoomOut,
    PreviousZoom,
    /// By quarters of the view's width and height.
    Pan(i8, i8),
    NewView,
    Logarithmic,
    Shade(Shading),
    Underlay(Underlay),
    Strip(Strip),
    PitchCurve,
    SuggestConnections,
    PointWithKeys,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlayCommand {
    PlayStop,
    Rewind,
    /// Moves the playhead by so many steps.
    Nudge(i8),
    Looping,
    LoopRegion,
    LoopWhole,
    Hear(Hear),
    HearNext,
    ModelOnly,
    Mute,
    Solo,
    MuteLayer(Layer),
    SoloLayer(Layer),
    HearAll,
    Freeze,
    Backwards,
    Sweep,
    NaturalPlayback,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MixCommand {
    TakeOutScore,
    Engine(Engine),
    HearPart(MixPart),
    OpenNote,
}

/// The commands on the notes of a solo line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NotesCommand {
    FindNotes,
    AddNote,
    SplitNote,
    ClearNotes,
    ExportNotes,
    Inspect,
    /// Inspects the transition after (1) or before (-1).
    NextTransition(i8),
    AddNotes,
    AddTransition,
    AddSelection,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LibraryCommand {
    ShowLibrary,
    NewLibrary,
    OpenLibrary,
    StarterLibrary,
    MergeLibrary,
    PerformScore,
    RenderScore,
    CrossFade,
    ExportSfz,
}

/// The commands on the window itself and on the preferences, which need no document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindowCommand {
    NextView,
    Take(Take),
    Table,
    SidePanel,
    LightTheme,
    /// Makes the interface so many steps larger, or with 0 gives it the usual size.
    Rescale(i8),
    FollowPlayhead,
    PlayOnClick,
    HearEdits,
    OwnFileDialog,
    SoundDevice,
    Palette,
    Keys,
    ShowLog,
    About,
}

/// What some commands mean while the Library tab has the focus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LibraryTabCommand {
    Undo,
    Redo,
    RemoveEntry,
    PlayEntry,
    /// Selects and plays the entry so many rows further down.
    NextEntry(isize),
    Deselect,
    Close,
}

impl Command {
    /// Whether a key that is held down gives it again and again.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::Edit(EditCommand::Undo | EditCommand::Redo)
                | Self::View(ViewCommand::ZoomIn | ViewCommand::ZoomOut | ViewCommand::Pan(..))
                | Self::Notes(NotesCommand::NextTransition(_))
                | Self::Select(SelectCommand::NextTrack(_))
                | Self::Play(PlayCommand::Nudge(_))
        )
    }

    /// What it means in the Library tab, if that is something else.
    pub fn in_library_tab(self) -> Option<LibraryTabCommand> {
        Some(match self {
            Self::Edit(EditCommand::Undo) => LibraryTabCommand::Undo,
            Self::Edit(EditCommand::Redo) => LibraryTabCommand::Redo,
            Self::Edit(EditCommand::Delete) => LibraryTabCommand::RemoveEntry,
            Self::Play(PlayCommand::PlayStop) => LibraryTabCommand::PlayEntry,
            Self::View(ViewCommand::Pan(0, higher)) => LibraryTabCommand::NextEntry(-isize::from(higher)),
            Self::Select(SelectCommand::Nothing) => LibraryTabCommand::Deselect,
            Self::File(FileCommand::Close) => LibraryTabCommand::Close,
            _ => return None,
        })
    }
}

/// Lets a member of any family be given where the enum of all the families is wanted.
macro_rules! families {
    ($whole:ty: $($variant:ident($family:ty)),*) => {$(
        impl From<$family> for $whole {
            fn from(member: $family) -> Self {
                Self::$variant(member)
            }
        }
    )*};
}
pub(crate) use families;

families!(
    Command:
    File(FileCommand),
    Edit(EditCommand),
    Select(SelectCommand),
    Transform(&'static Sheet),
    Tool(Tool),
    View(ViewCommand),
    Play(PlayCommand),
    Mix(MixCommand),
    Notes(NotesCommand),
    Library(LibraryCommand),
    Window(WindowCommand)
);
