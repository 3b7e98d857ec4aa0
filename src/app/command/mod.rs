//! Commands, and the keys that give them.

mod menus;

use eframe::egui::{Context, Event, KeyboardShortcut, Popup};

use Command as C;
pub use menus::MENUS;
use menus::OTHER_KEYS;

use super::focus;
use super::mix::Part;
use super::tool::{Take, Tool};
use super::transport::Hear;
use super::view::Strip;
use crate::engine::mix::Engine;
use crate::model::edit::SelectMode;
use crate::model::layers::Layer;
use crate::plot::{Shading, Underlay};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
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
    OwnFileDialog,
    Close,
    Quit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    PasteInPlace,
    Duplicate,
    Delete,
    Keep,
    CutTime,
    Crop,
    AddMarker,
    Connect,
    Label,
    LabelHarmonics,
    Tool(Tool),
    PointWithKeys,
    SuggestConnections,
    AcceptSuggestions,
    AnalyseAgain,
    AnalyseRegion,
    ApplyRecipe,
    SaveRecipe,
    SelectAll,
    SelectNone,
    InvertSelection,
    SelectByRule,
    SelectRegion(SelectMode),
    SelectHarmonics,
    SelectNote,
    /// The one above or below, at the playhead.
    NextTrack(i8),
    RegionStart,
    RegionEnd,
    Take(Take),
    Table,
    Transform(Transform),
    FadeIn,
    FadeOut,
    Reverse,
    SnapToHarmonics,
    TurnDownLayers,
    MuteLayer(Layer),
    SoloLayer(Layer),
    ZoomIn,
    ZoomOut,
    ZoomToRegion,
    FullZoomOut,
    PreviousZoom,
    /// By quarters of the view's width and height.
    Pan(i8, i8),
    NewView,
    NextView,
    Logarithmic,
    Shade(Shading),
    Underlay(Underlay),
    Strip(Strip),
    PitchCurve,
    FollowPlayhead,
    SidePanel,
    LightTheme,
    /// By so many steps, or with 0 to the usual size.
    Rescale(i8),
    PlayStop,
    Rewind,
    /// The playhead, by so many steps.
    Nudge(i8),
    Looping,
    LoopRegion,
    LoopWhole,
    Hear(Hear),
    HearNext,
    Mute,
    Solo,
    HearAll,
    Freeze,
    Backwards,
    Sweep,
    NaturalPlayback,
    PlayOnClick,
    HearEdits,
    SoundDevice,
    TakeOutScore,
    Engine(Engine),
    HearPart(Part),
    OpenNote,
    FindNotes,
    AddNote,
    SplitNote,
    ClearNotes,
    ExportNotes,
    Inspect,
    /// By so many transitions.
    NextTransition(i8),
    AddNotes,
    AddTransition,
    AddSelection,
    ShowLibrary,
    NewLibrary,
    OpenLibrary,
    StarterLibrary,
    MergeLibrary,
    PerformScore,
    RenderScore,
    CrossFade,
    ExportSfz,
    Palette,
    Keys,
    About,
}

/// An edit whose values are set in a dialog.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transform {
    Gain,
    Equalise,
    Transpose,
    Formants,
    Shift,
    Flip,
    SnapToScale,
    Stretch,
    Move,
    Silence,
    Vibrato,
    Tremolo,
    Glide,
    Melody,
    Smooth,
    Morph,
    Cross,
    Thin,
    Simplify,
}

pub struct Entry {
    pub command: Command,
    pub title: &'static str,
    pub key: Option<KeyboardShortcut>,
    pub hint: &'static str,
}

pub struct Menu {
    pub title: &'static str,
    /// A line is drawn between the groups.
    pub groups: &'static [&'static [Entry]],
}

impl Menu {
    pub fn entries(&self) -> impl Iterator<Item = &'static Entry> {
        self.groups.iter().copied().flatten()
    }
}

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    MENUS.iter().flat_map(Menu::entries)
}

pub fn shortcuts() -> impl Iterator<Item = (Command, KeyboardShortcut)> {
    let keys = entries().map(|entry| (entry.command, entry.key)).chain(OTHER_KEYS);
    keys.filter_map(|(command, key)| Some((command, key?)))
}

impl Command {
    pub fn entry(self) -> &'static Entry {
        entries().find(|entry| entry.command == self).expect("every command that is offered is in the table")
    }

    /// Whether it reads or changes the document's history, as those of the first four menus and those on notes do.
    pub fn uses_history(self) -> bool {
        let in_menus = MENUS[..4].iter().flat_map(Menu::entries).any(|entry| entry.command == self);
        (in_menus && !matches!(self, C::New | C::Open | C::OpenWithOptions | C::Take(_) | C::Table))
            || matches!(self, C::Mute | C::Solo | C::TurnDownLayers | C::OpenNote | C::HearPart(_))
            || self.is_on_notes()
    }

    pub fn is_on_notes(self) -> bool {
        matches!(
            self,
            C::FindNotes
                | C::AddNote
                | C::SplitNote
                | C::ClearNotes
                | C::ExportNotes
                | C::Inspect
                | C::NextTransition(_)
                | C::AddNotes
                | C::AddTransition
                | C::AddSelection
        )
    }

    fn repeats(self) -> bool {
        matches!(
            self,
            C::Undo
                | C::Redo
                | C::ZoomIn
                | C::ZoomOut
                | C::Pan(..)
                | C::NextTransition(_)
                | C::NextTrack(_)
                | C::Nudge(_)
        )
    }
}

impl Entry {
    pub fn key_text(&self, context: &Context) -> String {
        let names = [("Equals", "Plus"), ("OpenBracket", "["), ("CloseBracket", "]")];
        let text = self.key.map(|key| context.format_shortcut(&key)).unwrap_or_default();
        names.into_iter().fold(text, |text, (name, printed)| text.replace(name, printed))
    }
}

/// Takes this frame's shortcuts out of the input, unless text is being typed or a menu is open.
pub fn pressed(context: &Context) -> Vec<Command> {
    if context.text_edit_focused() || Popup::is_any_open(context) {
        return Vec::new();
    }
    // Arrows belong to a control that has been tabbed to. Escape leaves that, or calls off a drag, and no more.
    let has_focus = context.memory(|memory| memory.focused().is_some());
    let escapes = focus::was_held(context) || context.dragged_id().or(context.drag_stopped_id()).is_some();
    let mut commands = Vec::new();
    context.input_mut(|input| {
        let shift = input.modifiers.shift;
        input.events.retain(|event| {
            let of_clipboard = match event {
                Event::Cut => Some(C::Cut),
                Event::Copy => Some(C::Copy),
                Event::Paste(_) | Event::PasteImage(_) => {
                    Some(if shift { C::PasteInPlace } else { C::Paste })
                }
                _ => None,
            };
            commands.extend(of_clipboard);
            let &Event::Key { key, pressed: true, repeat, modifiers, .. } = event else {
                return of_clipboard.is_none();
            };
            let found =
                shortcuts().find(|(_, own)| own.logical_key == key && modifiers.matches_exact(own.modifiers));
            match found {
                Some((C::Pan(..), _)) if has_focus => true,
                Some((C::SelectNone, _)) if escapes => true,
                Some((command, _)) => {
                    commands.extend((!repeat || command.repeats()).then_some(command));
                    false
                }
                None => true,
            }
        });
        // A letter that opens a dialog must not be typed into it.
        input.events.retain(|event| commands.is_empty() || !matches!(event, Event::Text(_)));
    });
    commands
}
