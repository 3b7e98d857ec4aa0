//! The one table of commands, which feeds the menus, the keys, the tooltips and the palette.
//!
//! The rows of the Transform menu are in `transforms.rs`, and those of the tools come from `tool.rs`.

use std::sync::LazyLock;

use eframe::egui::{Key, KeyboardShortcut};

use super::command::{
    Command, EditCommand as Edit, FileCommand as File, LibraryCommand as Library, MixCommand as Mix,
    NotesCommand as Notes, PlayCommand as Play, SelectCommand as Select, ViewCommand as View,
    WindowCommand as Window,
};
use super::hearing::{Hear, MixPart};
use super::keys::{ctrl, ctrl_shift, key, shift};
use super::look::Strip;
use super::repairs::{DEHUM, DENOISE};
use super::row::Timing::{AtOnce, InTurn, OnSelection};
use super::row::{Menu, Need, Row, row};
use super::tool::{Take, Tool, ToolText};
use super::transforms::{self, SILENCE};
use crate::engine::mix::Engine;
use crate::model::edit::SelectMode;
use crate::model::layers::Layer;
use crate::plot::{Shading, Underlay};

#[rustfmt::skip]
pub static MENUS: LazyLock<Vec<Menu>> = LazyLock::new(|| vec![
    Menu::new("File", &[
        &[
            row(File::New, AtOnce, Need::Nothing, "New", ctrl(Key::N), "Start an empty document, to draw or paste into"),
            row(File::Open, AtOnce, Need::Nothing, "Open…", ctrl(Key::O), "Open an analysis, or a recording, which is analysed at once"),
            row(File::OpenWithOptions, AtOnce, Need::Nothing, "Open with Options…", ctrl_shift(Key::O), "Open part of a long recording, or say how to read another program's tracks"),
            row(File::ImportLabels, InTurn, Need::Document, "Import Labels…", None, "Make markers of a file of Audacity labels"),
        ],
        &[
            row(File::Save, InTurn, Need::Document, "Save", ctrl(Key::S), "Save the analysis as an .indri file"),
            row(File::SaveAs, InTurn, Need::Document, "Save As…", ctrl_shift(Key::S), "Save the analysis under another name"),
            row(File::SaveSelected, OnSelection, Need::Tracks, "Save Selected Tracks…", None, "Save the selected tracks alone, at the same length"),
        ],
        &[
            row(File::ExportSound, InTurn, Need::Document, "Export Sound…", ctrl(Key::E), "Write a WAV file: the whole sound, a part of it, or each layer as a stem"),
            row(File::ExportTracks, InTurn, Need::Document, "Export Tracks…", None, "Write the tracks as SDIF, SPEAR text, ATS, Vutu, CSV or JSON"),
            row(File::ExportView, InTurn, Need::Document, "Export View…", ctrl_shift(Key::E), "Draw this view as a PNG or an SVG"),
        ],
        &[row(Window::OwnFileDialog, AtOnce, Need::Nothing, "Use Indri's File Dialog", None, "Name files here even if the system has a dialog")],
        &[
            row(File::Close, InTurn, Need::Document, "Close View", ctrl(Key::W), "Close this tab, and the document if it is the last"),
            row(File::Quit, InTurn, Need::Nothing, "Quit", ctrl(Key::Q), "Close every document and the window"),
        ],
    ]),
    Menu::new("Edit", &[
        &[
            row(Edit::Undo, InTurn, Need::StepToUndo, "Undo", ctrl(Key::Z), "Take back the last step"),
            row(Edit::Redo, InTurn, Need::StepToRedo, "Redo", ctrl_shift(Key::Z), "Make the undone step again"),
        ],
        &[
            row(Edit::Cut, OnSelection, Need::Tracks, "Cut", ctrl(Key::X), "Take the selected tracks out, to paste here or in another document"),
            row(Edit::Copy, OnSelection, Need::Tracks, "Copy", ctrl(Key::C), "Hold the selected tracks, to paste here or in another document"),
            row(Edit::Paste, InTurn, Need::Clipboard, "Paste", ctrl(Key::V), "Add what was copied, from the playhead on"),
            row(Edit::PasteInPlace, InTurn, Need::Clipboard, "Paste in Place", ctrl_shift(Key::V), "Add what was copied, at the time that it had"),
            row(Edit::Duplicate, OnSelection, Need::Tracks, "Duplicate", ctrl(Key::D), "Repeat the selected tracks after themselves"),
            row(Edit::Delete, OnSelection, Need::TracksToDelete, "Delete", key(Key::Delete), "Remove the selected tracks"),
            row(Edit::SilenceRegion, InTurn, Need::Region, "Silence Region", shift(Key::D), "Remove all that sounds in the region, such as a cough or a noise, from every layer. The length stays"),
            row(Edit::Keep, OnSelection, Need::Tracks, "Keep Only", shift(Key::K), "Remove every track that is not selected, and the other layers"),
        ],
        &[
            row(Edit::CutTime, InTurn, Need::Region, "Cut Time", shift(Key::X), "Remove the region's time, and rejoin the tracks across it"),
            row(Edit::Crop, OnSelection, Need::RegionOrTracks, "Crop", None, "Remove all time but that of the region, or else of the selection"),
            row(&SILENCE, InTurn, Need::Document, "Insert Silence…", None, "Open a gap at the playhead"),
            row(Edit::AddMarker, InTurn, Need::Document, "Add Marker…", ctrl(Key::M), "Name the time of the playhead. A morph lines up markers"),
        ],
        &[
            row(Edit::Connect, OnSelection, Need::TwoTracks, "Connect", shift(Key::C), "Join the two selected tracks"),
            row(Edit::Label, OnSelection, Need::Tracks, "Label…", shift(Key::L), "Give the selected tracks' peaks a number"),
            row(Edit::LabelHarmonics, OnSelection, Need::Sound, "Label Harmonics", None, "Give each peak its number in the series of the pitch"),
        ],
        &[
            row(Edit::AnalyseAgain, InTurn, Need::Recording, "Analyse Again", ctrl(Key::R), "Start afresh from the recording. Undo brings the edits back"),
            row(Edit::AnalyseRegion, InTurn, Need::RegionOfRecording, "Analyse Region Again", ctrl_shift(Key::R), "Replace the region's tracks, with the settings in the side panel. Edits elsewhere stay"),
            row(View::SuggestConnections, AtOnce, Need::Document, "Suggest Connections", key(Key::J), "List the tracks in view that look broken"),
            row(Edit::AcceptSuggestions, InTurn, Need::Document, "Accept All Suggestions", shift(Key::J), "Connect the tracks in view that look broken"),
        ],
        &[
            row(File::ApplyRecipe, InTurn, Need::Document, "Apply Recipe…", None, "Make the steps in a text file, as one step"),
            row(File::SaveRecipe, InTurn, Need::StepsMade, "Save History as Recipe…", None, "Write the steps so far, to repeat on other files"),
        ],
    ]),
    Menu::new("Select", &[
        &[
            row(Select::All, InTurn, Need::Document, "Select All", ctrl(Key::A), "Select every track in the channels shown"),
            row(Select::Nothing, AtOnce, Need::Document, "Select None", key(Key::Escape), "Drop the selection and the region"),
            row(Select::Invert, OnSelection, Need::Document, "Invert Selection", ctrl(Key::I), "Select the tracks that are not selected"),
            row(Select::ByRule, InTurn, Need::Document, "Select by Rule…", ctrl(Key::F), "Select by length, level, label or region, with a count"),
            row(Select::Harmonics, OnSelection, Need::SomeTracks, "Select Harmonics", shift(Key::A), "Add the whole series of the selected tracks. A double click on a track does this too"),
            row(Select::Note, InTurn, Need::Document, "Select Note", None, "Select the note that the selection is in, or else the playhead"),
            row(Select::NextTrack(1), InTurn, Need::Document, "Select Track Above", shift(Key::ArrowUp), "Select the next track up, at the playhead"),
            row(Select::NextTrack(-1), InTurn, Need::Document, "Select Track Below", shift(Key::ArrowDown), "Select the next track down, at the playhead"),
        ],
        &[
            row(Select::RegionStart, AtOnce, Need::Document, "Start Region at Playhead", key(Key::OpenBracket), "Mark a region without the pointer, over the frequencies in view"),
            row(Select::RegionEnd, AtOnce, Need::Document, "End Region at Playhead", key(Key::CloseBracket), "Mark a region without the pointer, over the frequencies in view"),
            row(Select::InRegion(SelectMode::Add), InTurn, Need::Region, "Select Region's Tracks", None, "Add the tracks in the region"),
            row(Select::InRegion(SelectMode::Remove), InTurn, Need::Region, "Deselect Region's Tracks", None, "Drop the tracks in the region"),
            row(Select::InRegion(SelectMode::Toggle), InTurn, Need::Region, "Toggle Region's Tracks", None, "Swap the tracks in the region"),
        ],
        &[
            row(Window::Take(Take::Whole), AtOnce, Need::Nothing, "Take Whole Tracks", None, "This tool takes all of each track that it touches"),
            row(Window::Take(Take::Parts), AtOnce, Need::Nothing, "Take Parts of Tracks", None, "This tool takes only what lies inside"),
            row(Window::Take(Take::Born), AtOnce, Need::Nothing, "Only Tracks Born in Region", None, "This tool takes the tracks that start inside"),
        ],
        &[row(Window::Table, AtOnce, Need::Document, "Table of Tracks", ctrl_shift(Key::T), "List the selected tracks, to sort them and type over their numbers")],
    ]),
    transforms::menu(),
    tools_menu(),
    Menu::new("Layers", &[
        &[
            row(&DEHUM, InTurn, Need::Sound, "Remove Hum…", None, "Dehum: find the hum or buzz of the mains, and take it from under the music"),
            row(&DENOISE, InTurn, Need::RegionOfNoise, "Reduce Noise…", None, "Denoise: learn the hiss that sounds alone in the region, and turn it down everywhere"),
        ],
        &[row(Edit::TurnDownLayers, InTurn, Need::OtherLayers, "Turn Down or Erase…", shift(Key::E), "Change the transients, the noise or the residual, in the region or everywhere")],
        &[row(Play::ModelOnly, AtOnce, Need::Residual, "Hear Model Only", shift(Key::H), "Hear the tracks with the transients and the noise, in place of the residual")],
        &[
            row(View::Underlay(Underlay::Transients), AtOnce, Need::Underlay(Underlay::Transients), "Show Transients", key(Key::Num4), "Draw the transients under the tracks"),
            row(View::Underlay(Underlay::Noise), AtOnce, Need::Underlay(Underlay::Noise), "Show Noise", key(Key::Num5), "Draw the noise's bands under the tracks"),
            row(View::Underlay(Underlay::Residual), AtOnce, Need::Underlay(Underlay::Residual), "Show Residual", key(Key::Num6), "Draw the residual's spectrogram under the tracks"),
        ],
        &[
            row(Play::MuteLayer(Layer::Tracks), AtOnce, Need::Layer(Layer::Tracks), "Mute Tracks", None, "Silence the layer without editing it"),
            row(Play::MuteLayer(Layer::Transients), AtOnce, Need::Layer(Layer::Transients), "Mute Transients", None, "Silence the layer without editing it"),
            row(Play::MuteLayer(Layer::Noise), AtOnce, Need::Layer(Layer::Noise), "Mute Noise", None, "Silence the layer without editing it"),
            row(Play::MuteLayer(Layer::Residual), AtOnce, Need::Layer(Layer::Residual), "Mute Residual", None, "Silence the layer without editing it"),
        ],
        &[
            row(Play::SoloLayer(Layer::Tracks), AtOnce, Need::Layer(Layer::Tracks), "Solo Tracks", None, "Hear no layers but the soloed ones"),
            row(Play::SoloLayer(Layer::Transients), AtOnce, Need::Layer(Layer::Transients), "Solo Transients", None, "Hear no layers but the soloed ones"),
            row(Play::SoloLayer(Layer::Noise), AtOnce, Need::Layer(Layer::Noise), "Solo Noise", None, "Hear no layers but the soloed ones"),
            row(Play::SoloLayer(Layer::Residual), AtOnce, Need::Layer(Layer::Residual), "Solo Residual", None, "Hear no layers but the soloed ones"),
        ],
    ]),
    Menu::new("View", &[
        &[
            row(View::ZoomIn, AtOnce, Need::Document, "Zoom In", key(Key::Equals), "Show half as much time"),
            row(View::ZoomOut, AtOnce, Need::Document, "Zoom Out", key(Key::Minus), "Show twice as much time"),
            row(View::ZoomToRegion, AtOnce, Need::RegionOrTracks, "Zoom to Region", shift(Key::Z), "Fill the view with the region, or else the selection"),
            row(View::FullZoomOut, AtOnce, Need::Document, "Full Zoom Out", key(Key::Num0), "Show every track"),
            row(View::PreviousZoom, AtOnce, Need::EarlierZoom, "Previous Zoom", key(Key::B), "Go back to what was shown before"),
        ],
        &[
            row(View::Pan(-1, 0), AtOnce, Need::Document, "Earlier", key(Key::ArrowLeft), "Move the view back in time"),
            row(View::Pan(1, 0), AtOnce, Need::Document, "Later", key(Key::ArrowRight), "Move the view on in time"),
            row(View::Pan(0, 1), AtOnce, Need::Document, "Higher", key(Key::ArrowUp), "Move the view up in frequency"),
            row(View::Pan(0, -1), AtOnce, Need::Document, "Lower", key(Key::ArrowDown), "Move the view down in frequency"),
            row(Window::FollowPlayhead, AtOnce, Need::Nothing, "Follow Playhead", None, "Turn the page when the playhead leaves the view"),
        ],
        &[
            row(View::NewView, AtOnce, Need::Document, "New View", ctrl(Key::T), "Open the region, or else this view, in another tab"),
            row(Window::NextView, AtOnce, Need::AnyTab, "Next View", ctrl(Key::PageDown), "Go to the next tab"),
        ],
        &[
            row(View::Logarithmic, AtOnce, Need::Document, "Logarithmic Frequency", key(Key::G), "Give every octave the same height"),
            row(View::Shade(Shading::Logarithmic), AtOnce, Need::Document, "Shade by Level (dB)", key(Key::Num1), "Quiet tracks stay visible"),
            row(View::Shade(Shading::Linear), AtOnce, Need::Document, "Shade by Amplitude", key(Key::Num2), "Only the loud tracks stand out"),
            row(View::Shade(Shading::Label), AtOnce, Need::Document, "Colour by Label", key(Key::Num3), "Each label has a colour; no label is grey"),
            row(View::Underlay(Underlay::Spectrogram), AtOnce, Need::Underlay(Underlay::Spectrogram), "Spectrogram", key(Key::U), "Show the recording's spectrogram under the tracks"),
            row(View::Underlay(Underlay::Scalegram), AtOnce, Need::Underlay(Underlay::Scalegram), "Scalegram", shift(Key::U), "Show the recording's wavelet transform under the tracks"),
            row(View::PitchCurve, AtOnce, Need::Document, "Pitch Curve", shift(Key::P), "Draw the pitch over the tracks"),
        ],
        &[
            row(View::Strip(Strip::Levels), AtOnce, Need::Document, "Amplitude Curves", key(Key::A), "Show the selected tracks' levels under the plot"),
            row(View::Strip(Strip::Vibrato), AtOnce, Need::Document, "Vibrato Curves", None, "Show the selected track's frequency under the plot, as a slow line and a vibrato"),
            row(View::Strip(Strip::Tremolo), AtOnce, Need::Document, "Tremolo Curves", None, "Show the selected track's level under the plot, as a slow line and a tremolo"),
        ],
        &[
            row(Window::SidePanel, AtOnce, Need::Nothing, "Side Panel", ctrl(Key::B), "Show the selection, the analysis settings and the history"),
            row(Window::LightTheme, AtOnce, Need::Nothing, "Light Theme", None, "Dark tracks on white"),
            row(Window::Rescale(1), AtOnce, Need::Nothing, "Larger Interface", ctrl(Key::Equals), "Make all text and controls larger"),
            row(Window::Rescale(-1), AtOnce, Need::Nothing, "Smaller Interface", ctrl(Key::Minus), "Make all text and controls smaller"),
            row(Window::Rescale(0), AtOnce, Need::Nothing, "Usual Interface Size", ctrl(Key::Num0), "Give text and controls the system's size"),
        ],
    ]),
    Menu::new("Play", &[
        &[
            row(Play::PlayStop, AtOnce, Need::Document, "Play or Stop", key(Key::Space), "Play the selected tracks if there are any, or else everything"),
            row(Play::Rewind, AtOnce, Need::Document, "Go to Start", key(Key::Home), "Move the playhead to the start of what is played"),
            row(Play::Nudge(-1), AtOnce, Need::Document, "Playhead Earlier", shift(Key::ArrowLeft), "Move the playhead back by a fiftieth of the view"),
            row(Play::Nudge(1), AtOnce, Need::Document, "Playhead Later", shift(Key::ArrowRight), "Move the playhead on by a fiftieth of the view"),
        ],
        &[
            row(Play::Looping, AtOnce, Need::Document, "Loop", None, "Start again at the end"),
            row(Play::LoopRegion, AtOnce, Need::Document, "Loop Region", key(Key::R), "Play the region's time, or else the time in view, over and over"),
            row(Play::LoopWhole, AtOnce, Need::Document, "Loop Whole", key(Key::W), "Play the whole sound over and over"),
        ],
        &[
            row(Play::Hear(Hear::Sound), AtOnce, Need::Document, "Hear Sound", None, "Hear the whole sound with your edits, whatever is selected"),
            row(Play::Hear(Hear::Selection), AtOnce, Need::SomeTracks, "Hear Selection", None, "Hear the selected tracks alone. A click on a track does this too"),
            row(Play::Hear(Hear::Original), AtOnce, Need::Original, "Hear Original", None, "Hear the recording without your edits, at the same place. If it is not at hand, hear the document as it was opened"),
            row(Play::HearNext, AtOnce, Need::Document, "Switch What Is Heard", key(Key::H), "Go round sound, selection and original"),
        ],
        &[
            row(Play::Mute, OnSelection, Need::Tracks, "Mute", key(Key::M), "Silence the selected tracks without editing them"),
            row(Play::Solo, OnSelection, Need::Tracks, "Solo", key(Key::S), "Silence the other tracks without editing them"),
            row(Play::HearAll, InTurn, Need::Mutes, "Clear Mutes and Solos", shift(Key::M), "Let every track and layer be heard again"),
        ],
        &[
            row(Play::Freeze, AtOnce, Need::Document, "Freeze", key(Key::F), "Hold the sound at the playhead"),
            row(Play::Backwards, AtOnce, Need::Document, "Backwards", None, "Run time the other way"),
            row(Play::Sweep, AtOnce, Need::Document, "Sweep", None, "Swing time to and fro, as a sine"),
            row(Play::NaturalPlayback, AtOnce, Need::Document, "Normal Speed and Pitch", key(Key::N), "Play forwards, as recorded"),
        ],
        &[
            row(Window::PlayOnClick, AtOnce, Need::Nothing, "Play Tracks When Clicked", None, "A click on a track plays it alone"),
            row(Window::HearEdits, AtOnce, Need::Nothing, "Play While Editing", None, "An edit is heard while it is dragged or set"),
            row(Window::SoundDevice, AtOnce, Need::Nothing, "Sound Device…", None, "Choose the output, its buffer and a cap on oscillators"),
        ],
    ]),
    Menu::new("Mix", &[
        &[
            row(Mix::TakeOutScore, InTurn, Need::Document, "Take Out Notes of MIDI File…", None, "Take out every note of a score that is in time with the sound, or those in the region. The note tool takes single ones"),
            row(Mix::OpenNote, OnSelection, Need::NoteOfMix, "Open Note as Document", None, "Copy the selected note into a tab of its own, to edit or to add to a library"),
        ],
        &[
            row(Mix::HearPart(MixPart::Whole), InTurn, Need::Document, "Hear Note in Place", None, "Play the mix with its changed notes"),
            row(Mix::HearPart(MixPart::Note), OnSelection, Need::NoteOfMix, "Hear Note Alone", None, "Play the selected note"),
            row(Mix::HearPart(MixPart::Rest), OnSelection, Need::NoteOfMix, "Hear the Rest", None, "Play the mix without the selected note"),
            row(Mix::HearPart(MixPart::Before), InTurn, Need::Original, "Hear Mix as Recorded", None, "Play the mix as it was before any change"),
        ],
        &[
            row(Mix::Engine(Engine::Tracks), AtOnce, Need::Document, "Tracks Engine", None, "A note's harmonics are edited as any tracks are"),
            row(Mix::Engine(Engine::SourceFilter), AtOnce, Need::Document, "Source-Filter Engine", None, "A change of a note's pitch, level or time is played anew, as impulses through its resonances"),
        ],
    ]),
    Menu::new("Library", &[
        &[
            row(Notes::FindNotes, InTurn, Need::Document, "Find Notes", shift(Key::N), "Mark the notes and transitions of a solo line, in a lane above the plot"),
            row(Notes::AddNote, InTurn, Need::Region, "Make Region a Note", None, "Add a note over the region's time"),
            row(Notes::SplitNote, InTurn, Need::NoteAtPlayhead, "Split Note at Playhead", None, "Make two notes of one, each with its own pitch"),
            row(Notes::ClearNotes, InTurn, Need::Notes, "Clear Notes", None, "Remove the notes. The tracks stay"),
            row(Notes::ExportNotes, InTurn, Need::Notes, "Export Notes…", None, "Write the notes as MIDI or as Audacity labels"),
        ],
        &[
            row(Notes::Inspect, InTurn, Need::Transitions, "Inspect Transition", key(Key::I), "Colour the tracks by the note that they belong to"),
            row(Notes::NextTransition(-1), InTurn, Need::Transitions, "Previous Transition", key(Key::Comma), "Inspect the transition before"),
            row(Notes::NextTransition(1), InTurn, Need::Transitions, "Next Transition", key(Key::Period), "Inspect the transition after"),
        ],
        &[
            row(Notes::AddNotes, InTurn, Need::Document, "Add Notes to Library", ctrl(Key::L), "Store every transition, attack, sustain and release. The notes are found if need be"),
            row(Notes::AddTransition, InTurn, Need::Inspection, "Add Transition to Library", None, "Store the inspected transition, in place of what the library has of it"),
            row(Notes::AddSelection, OnSelection, Need::RegionAndTracks, "Add Selection to Library…", None, "Store the selected tracks in the region as a release or an attack"),
        ],
        &[
            row(Library::ShowLibrary, AtOnce, Need::Nothing, "Show Library", ctrl_shift(Key::L), "Search, hear and play the library's entries"),
            row(Library::NewLibrary, AtOnce, Need::Nothing, "New Library…", None, "Make an empty library, and add to that from now on"),
            row(Library::OpenLibrary, AtOnce, Need::Nothing, "Open Library…", None, "Open a library's folder"),
            row(Library::StarterLibrary, AtOnce, Need::Nothing, "Open Starter Library", None, "Play a synthetic bowed string"),
            row(Library::MergeLibrary, AtOnce, Need::Nothing, "Merge Another Library…", None, "Copy another library's entries into this one"),
        ],
        &[
            row(Library::PerformScore, AtOnce, Need::Nothing, "Perform MIDI File…", None, "Play a MIDI file with the library, into a new document"),
            row(Library::RenderScore, AtOnce, Need::Nothing, "Render MIDI File to WAV…", None, "Play a MIDI file with the library, into a sound file"),
            row(Library::CrossFade, AtOnce, Need::Nothing, "Join Notes by Cross-Fade", None, "Fade from note to note as a sampler does, to compare with the library's transitions"),
            row(Library::ExportSfz, AtOnce, Need::Nothing, "Export SFZ…", None, "Write the library as an instrument for samplers"),
        ],
    ]),
    Menu::new("Help", &[&[
        row(Window::Palette, AtOnce, Need::Nothing, "Find a Command…", ctrl(Key::K), "Search every command by name"),
        row(Window::Keys, AtOnce, Need::Nothing, "Keys and Pointer", key(Key::F1), "List the keys and the gestures"),
        row(Window::ShowLog, AtOnce, Need::Nothing, "Show Log", None, "Read the cause of a fault, or of a device that has failed"),
        row(Window::About, AtOnce, Need::Nothing, "About Indri", None, "The version and the licence"),
    ]]),
]);

/// Keys that keyboards and habits offer beside those in the menus.
const OTHER_KEYS: [(Command, Option<KeyboardShortcut>); 6] = [
    (Command::Edit(Edit::Delete), key(Key::Backspace)),
    (Command::Edit(Edit::Redo), ctrl(Key::Y)),
    (Command::View(View::ZoomIn), key(Key::Plus)),
    (Command::View(View::ZoomIn), shift(Key::Plus)),
    (Command::Window(Window::Rescale(1)), ctrl(Key::Plus)),
    (Command::Window(Window::Rescale(1)), ctrl_shift(Key::Plus)),
];

fn tools_menu() -> Menu {
    let tool_row = |&tool: &Tool| {
        let ToolText { title, key, hint, .. } = tool.text();
        row(tool, AtOnce, Need::Nothing, title, key, hint)
    };
    let mut groups: Vec<Vec<Row>> =
        Tool::GROUPS.iter().map(|group| group.iter().map(tool_row).collect()).collect();
    let hint = "Use any tool without a mouse: the arrows move a pointer in the plot, and Enter is its button";
    groups.push(vec![row(
        View::PointWithKeys,
        AtOnce,
        Need::Document,
        "Point with Keys",
        ctrl(Key::P),
        hint,
    )]);
    Menu { title: "Tools", groups }
}

pub fn rows() -> impl Iterator<Item = &'static Row> {
    MENUS.iter().flat_map(Menu::rows)
}

pub fn shortcuts() -> impl Iterator<Item = (Command, KeyboardShortcut)> {
    let keys = rows().map(|row| (row.command, row.key)).chain(OTHER_KEYS);
    keys.filter_map(|(command, key)| Some((command, key?)))
}

impl Command {
    pub fn row(self) -> &'static Row {
        rows().find(|row| row.command == self).expect("every command that is offered is in the table")
    }
}
