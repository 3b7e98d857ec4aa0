//! The one table of commands, which feeds the menus, the keys, the tooltips and the palette.

use eframe::egui::{Key, KeyboardShortcut, Modifiers};

use super::{Command, Command as C, Entry, Menu, Transform as T};
use crate::app::mix::Part;
use crate::app::tool::{Take, Tool};
use crate::app::transport::Hear;
use crate::app::view::Strip;
use crate::engine::mix::Engine;
use crate::model::edit::SelectMode;
use crate::model::layers::Layer;
use crate::plot::{Shading, Underlay};

const fn entry(
    command: Command,
    title: &'static str,
    key: Option<KeyboardShortcut>,
    hint: &'static str,
) -> Entry {
    Entry { command, title, key, hint }
}

const fn key(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::NONE, key))
}

const fn shift(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::SHIFT, key))
}

const fn ctrl(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND, key))
}

const fn ctrl_shift(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key))
}

#[rustfmt::skip]
pub static MENUS: [Menu; 11] = [
    Menu { title: "File", groups: &[
        &[
            entry(C::New, "New", ctrl(Key::N), "Start an empty document, to draw or paste into"),
            entry(C::Open, "Open…", ctrl(Key::O), "Open an analysis, or a recording, which is analysed at once"),
            entry(C::OpenWithOptions, "Open with Options…", ctrl_shift(Key::O), "Open part of a long recording, or say how to read another program's tracks"),
            entry(C::ImportLabels, "Import Labels…", None, "Make markers of a file of Audacity labels"),
        ],
        &[
            entry(C::Save, "Save", ctrl(Key::S), "Save the analysis as an .indri file"),
            entry(C::SaveAs, "Save As…", ctrl_shift(Key::S), "Save the analysis under another name"),
            entry(C::SaveSelected, "Save Selected Tracks…", None, "Save the selected tracks alone, at the same length"),
        ],
        &[
            entry(C::ExportSound, "Export Sound…", ctrl(Key::E), "Write a WAV file: the model, the recording with your edits, or each layer as a stem"),
            entry(C::ExportTracks, "Export Tracks…", None, "Write the tracks as SDIF, SPEAR text, ATS, Vutu, CSV or JSON"),
            entry(C::ExportView, "Export View…", ctrl_shift(Key::E), "Draw this view as a PNG or an SVG"),
        ],
        &[entry(C::OwnFileDialog, "Use Indri's File Dialog", None, "Name files here even if the system has a dialog")],
        &[
            entry(C::Close, "Close View", ctrl(Key::W), "Close this tab, and the document if it is the last"),
            entry(C::Quit, "Quit", ctrl(Key::Q), "Close every document and the window"),
        ],
    ]},
    Menu { title: "Edit", groups: &[
        &[
            entry(C::Undo, "Undo", ctrl(Key::Z), "Take back the last step"),
            entry(C::Redo, "Redo", ctrl_shift(Key::Z), "Make the undone step again"),
        ],
        &[
            entry(C::Cut, "Cut", ctrl(Key::X), "Take the selected tracks out, to paste here or in another document"),
            entry(C::Copy, "Copy", ctrl(Key::C), "Hold the selected tracks, to paste here or in another document"),
            entry(C::Paste, "Paste", ctrl(Key::V), "Add what was copied, from the playhead on"),
            entry(C::PasteInPlace, "Paste in Place", ctrl_shift(Key::V), "Add what was copied, at the time that it had"),
            entry(C::Duplicate, "Duplicate", ctrl(Key::D), "Repeat the selected tracks after themselves"),
            entry(C::Delete, "Delete", key(Key::Delete), "Remove the selected tracks"),
            entry(C::Keep, "Keep Only", shift(Key::K), "Remove every track that is not selected, and the other layers"),
        ],
        &[
            entry(C::CutTime, "Cut Time", shift(Key::X), "Remove the region's time, and rejoin the tracks across it"),
            entry(C::Crop, "Crop", None, "Remove all time but that of the region, or else of the selection"),
            entry(C::Transform(T::Silence), "Insert Silence…", None, "Open a gap at the playhead"),
            entry(C::AddMarker, "Add Marker…", ctrl(Key::M), "Name the time of the playhead. A morph lines up markers"),
        ],
        &[
            entry(C::Connect, "Connect", shift(Key::C), "Join the two selected tracks"),
            entry(C::Label, "Label…", shift(Key::L), "Give the selected tracks' peaks a number"),
            entry(C::LabelHarmonics, "Label Harmonics", None, "Give each peak its number in the series of the pitch"),
        ],
        &[
            entry(C::AnalyseAgain, "Analyse Again", ctrl(Key::R), "Start afresh from the recording. Undo brings the edits back"),
            entry(C::AnalyseRegion, "Analyse Region Again", ctrl_shift(Key::R), "Replace the region's tracks, with the settings in the side panel. Edits elsewhere stay"),
            entry(C::SuggestConnections, "Suggest Connections", key(Key::J), "List the tracks in view that look broken"),
            entry(C::AcceptSuggestions, "Accept All Suggestions", shift(Key::J), "Connect the tracks in view that look broken"),
        ],
        &[
            entry(C::ApplyRecipe, "Apply Recipe…", None, "Make the steps in a text file, as one step"),
            entry(C::SaveRecipe, "Save History as Recipe…", None, "Write the steps so far, to repeat on other files"),
        ],
    ]},
    Menu { title: "Select", groups: &[
        &[
            entry(C::SelectAll, "Select All", ctrl(Key::A), "Select every track in the channels shown"),
            entry(C::SelectNone, "Select None", key(Key::Escape), "Drop the selection and the region"),
            entry(C::InvertSelection, "Invert Selection", ctrl(Key::I), "Select the tracks that are not selected"),
            entry(C::SelectByRule, "Select by Rule…", ctrl(Key::F), "Select by length, level, label or region, with a count"),
            entry(C::SelectHarmonics, "Select Harmonics", shift(Key::A), "Add the whole series of the selected tracks. A double click on a track does this too"),
            entry(C::SelectNote, "Select Note", None, "Select the note that the selection is in, or else the playhead"),
            entry(C::NextTrack(1), "Select Track Above", shift(Key::ArrowUp), "Select the next track up, at the playhead"),
            entry(C::NextTrack(-1), "Select Track Below", shift(Key::ArrowDown), "Select the next track down, at the playhead"),
        ],
        &[
            entry(C::RegionStart, "Start Region at Playhead", key(Key::OpenBracket), "Mark a region without the pointer, over the frequencies in view"),
            entry(C::RegionEnd, "End Region at Playhead", key(Key::CloseBracket), "Mark a region without the pointer, over the frequencies in view"),
            entry(C::SelectRegion(SelectMode::Add), "Select Region's Tracks", None, "Add the tracks in the region"),
            entry(C::SelectRegion(SelectMode::Remove), "Deselect Region's Tracks", None, "Drop the tracks in the region"),
            entry(C::SelectRegion(SelectMode::Toggle), "Toggle Region's Tracks", None, "Swap the tracks in the region"),
        ],
        &[
            entry(C::Take(Take::Whole), "Take Whole Tracks", None, "This tool takes all of each track that it touches"),
            entry(C::Take(Take::Parts), "Take Parts of Tracks", None, "This tool takes only what lies inside"),
            entry(C::Take(Take::Born), "Only Tracks Born in Region", None, "This tool takes the tracks that start inside"),
        ],
        &[entry(C::Table, "Table of Tracks", ctrl_shift(Key::T), "List the selected tracks, to sort them and type over their numbers")],
    ]},
    Menu { title: "Transform", groups: &[
        &[
            entry(C::Transform(T::Gain), "Gain…", shift(Key::G), "Make the tracks louder or quieter, by an amount or a curve"),
            entry(C::Transform(T::Equalise), "Equalise…", shift(Key::Q), "Draw a curve of gain over frequency"),
            entry(C::FadeIn, "Fade In", None, "Rise from silence over the region, or else the selection"),
            entry(C::FadeOut, "Fade Out", None, "Fall to silence over the region, or else the selection"),
        ],
        &[
            entry(C::Transform(T::Transpose), "Transpose…", shift(Key::T), "Change the pitch by an interval or a curve, with or without the resonances"),
            entry(C::Transform(T::Formants), "Move Resonances…", None, "Move the formants and leave the pitch: a larger or smaller body"),
            entry(C::Transform(T::Shift), "Shift Frequency…", shift(Key::F), "Add the same hertz to each track"),
            entry(C::Transform(T::Flip), "Flip in Frequency…", None, "Turn the tracks upside down about a frequency"),
            entry(C::Transform(T::SnapToScale), "Snap to Scale…", None, "Move each track to the nearest note of a scale"),
            entry(C::SnapToHarmonics, "Snap to Harmonics", None, "Move each track to an exact multiple of the pitch"),
        ],
        &[
            entry(C::Transform(T::Stretch), "Stretch…", shift(Key::S), "Make the tracks longer or shorter, with their pitch, vibrato and attacks"),
            entry(C::Transform(T::Move), "Move in Time…", None, "Make the tracks earlier or later"),
            entry(C::Reverse, "Reverse", shift(Key::R), "Turn the tracks round in time"),
        ],
        &[
            entry(C::Transform(T::Vibrato), "Vibrato…", shift(Key::V), "Deepen, remove or add vibrato, or change its rate"),
            entry(C::Transform(T::Tremolo), "Tremolo…", None, "Deepen, remove or add tremolo, or change its rate"),
            entry(C::Transform(T::Glide), "Glide…", None, "Deepen, lengthen or add the glide that a note starts with, or put a vibrato in its place"),
            entry(C::Transform(T::Melody), "Melody…", None, "Split a note into several pitches"),
            entry(C::Transform(T::Smooth), "Smooth…", None, "Even out the tracks' frequencies and levels"),
        ],
        &[
            entry(C::Transform(T::Morph), "Morph…", None, "Go part of the way to another open document, by an amount or a curve"),
            entry(C::Transform(T::Cross), "Cross-Synthesise…", None, "Keep the frequencies, and take the levels of another open document"),
        ],
        &[
            entry(C::Transform(T::Thin), "Thin…", None, "Keep only the most audible tracks"),
            entry(C::Transform(T::Simplify), "Simplify…", None, "Drop the peaks that the tracks can do without"),
        ],
    ]},
    Menu { title: "Tools", groups: &[
        &[
            entry(C::Tool(Tool::Select), "Select Tool", key(Key::V), "Click a track or drag a region"),
            entry(C::Tool(Tool::Lasso), "Lasso", key(Key::O), "Draw round what is to be selected"),
            entry(C::Tool(Tool::Span), "Time-Span Tool", key(Key::T), "Select a stretch of time, at every frequency"),
            entry(C::Tool(Tool::Band), "Frequency-Band Tool", key(Key::Y), "Select a band of frequencies, at every time"),
        ],
        &[
            entry(C::Tool(Tool::Move), "Move Tool", key(Key::D), "Drag tracks in time or frequency, or stretch them by their handles"),
            entry(C::Tool(Tool::Pencil), "Pencil", key(Key::P), "Draw a track, or redraw the frequency or the level of a selected one"),
            entry(C::Tool(Tool::Eraser), "Eraser", key(Key::E), "Rub out parts of tracks"),
            entry(C::Tool(Tool::Split), "Split Tool", key(Key::K), "Click a track to make two of it"),
            entry(C::Tool(Tool::Peak), "Peak Tool", key(Key::Q), "Drag a single peak"),
        ],
        &[
            entry(C::Tool(Tool::Cut), "Time-Cut Tool", key(Key::X), "Drag across the time to remove"),
            entry(C::Tool(Tool::Connect), "Connect Tool", key(Key::C), "Click two tracks to join them"),
            entry(C::Tool(Tool::Label), "Label Tool", key(Key::L), "Click a track or drag a region to label it"),
            entry(C::Tool(Tool::Note), "Note Tool", shift(Key::I), "Take one note out of a mix, to change it and leave the rest"),
        ],
        &[entry(C::Tool(Tool::Zoom), "Zoom Tool", key(Key::Z), "Drag a region to zoom to it")],
        &[entry(C::PointWithKeys, "Point with Keys", ctrl(Key::P), "Use any tool without a mouse: the arrows move a pointer in the plot, and Enter is its button")],
    ]},
    Menu { title: "Layers", groups: &[
        &[entry(C::TurnDownLayers, "Turn Down or Erase…", shift(Key::E), "Change the transients, the noise or the residual, in the region or everywhere")],
        &[
            entry(C::Underlay(Underlay::Transients), "Show Transients", key(Key::Num4), "Draw the transients under the tracks"),
            entry(C::Underlay(Underlay::Noise), "Show Noise", key(Key::Num5), "Draw the noise's bands under the tracks"),
            entry(C::Underlay(Underlay::Residual), "Show Residual", key(Key::Num6), "Draw the residual's spectrogram under the tracks"),
        ],
        &[
            entry(C::MuteLayer(Layer::Tracks), "Mute Tracks", None, "Silence the layer without editing it"),
            entry(C::MuteLayer(Layer::Transients), "Mute Transients", None, "Silence the layer without editing it"),
            entry(C::MuteLayer(Layer::Noise), "Mute Noise", None, "Silence the layer without editing it"),
            entry(C::MuteLayer(Layer::Residual), "Mute Residual", None, "Silence the layer without editing it"),
        ],
        &[
            entry(C::SoloLayer(Layer::Tracks), "Solo Tracks", None, "Hear no layers but the soloed ones"),
            entry(C::SoloLayer(Layer::Transients), "Solo Transients", None, "Hear no layers but the soloed ones"),
            entry(C::SoloLayer(Layer::Noise), "Solo Noise", None, "Hear no layers but the soloed ones"),
            entry(C::SoloLayer(Layer::Residual), "Solo Residual", None, "Hear no layers but the soloed ones"),
        ],
    ]},
    Menu { title: "View", groups: &[
        &[
            entry(C::ZoomIn, "Zoom In", key(Key::Equals), "Show half as much time"),
            entry(C::ZoomOut, "Zoom Out", key(Key::Minus), "Show twice as much time"),
            entry(C::ZoomToRegion, "Zoom to Region", shift(Key::Z), "Fill the view with the region, or else the selection"),
            entry(C::FullZoomOut, "Full Zoom Out", key(Key::Num0), "Show every track"),
            entry(C::PreviousZoom, "Previous Zoom", key(Key::B), "Go back to what was shown before"),
        ],
        &[
            entry(C::Pan(-1, 0), "Earlier", key(Key::ArrowLeft), "Move the view back in time"),
            entry(C::Pan(1, 0), "Later", key(Key::ArrowRight), "Move the view on in time"),
            entry(C::Pan(0, 1), "Higher", key(Key::ArrowUp), "Move the view up in frequency"),
            entry(C::Pan(0, -1), "Lower", key(Key::ArrowDown), "Move the view down in frequency"),
            entry(C::FollowPlayhead, "Follow Playhead", None, "Turn the page when the playhead leaves the view"),
        ],
        &[
            entry(C::NewView, "New View", ctrl(Key::T), "Open the region, or else this view, in another tab"),
            entry(C::NextView, "Next View", ctrl(Key::PageDown), "Go to the next tab"),
        ],
        &[
            entry(C::Logarithmic, "Logarithmic Frequency", key(Key::G), "Give every octave the same height"),
            entry(C::Shade(Shading::Logarithmic), "Shade by Level (dB)", key(Key::Num1), "Quiet tracks stay visible"),
            entry(C::Shade(Shading::Linear), "Shade by Amplitude", key(Key::Num2), "Only the loud tracks stand out"),
            entry(C::Shade(Shading::Label), "Colour by Label", key(Key::Num3), "Each label has a colour; no label is grey"),
            entry(C::Underlay(Underlay::Spectrogram), "Spectrogram", key(Key::U), "Show the recording's spectrogram under the tracks"),
            entry(C::Underlay(Underlay::Scalegram), "Scalegram", shift(Key::U), "Show the recording's wavelet transform under the tracks"),
            entry(C::PitchCurve, "Pitch Curve", shift(Key::P), "Draw the pitch over the tracks"),
        ],
        &[
            entry(C::Strip(Strip::Levels), "Amplitude Curves", key(Key::A), "Show the selected tracks' levels under the plot"),
            entry(C::Strip(Strip::Vibrato), "Vibrato Curves", None, "Show the selected track's frequency under the plot, as a slow line and a vibrato"),
            entry(C::Strip(Strip::Tremolo), "Tremolo Curves", None, "Show the selected track's level under the plot, as a slow line and a tremolo"),
        ],
        &[
            entry(C::SidePanel, "Side Panel", ctrl(Key::B), "Show the selection, the analysis settings and the history"),
            entry(C::LightTheme, "Light Theme", None, "Dark tracks on white"),
            entry(C::Rescale(1), "Larger Interface", ctrl(Key::Equals), "Make all text and controls larger"),
            entry(C::Rescale(-1), "Smaller Interface", ctrl(Key::Minus), "Make all text and controls smaller"),
            entry(C::Rescale(0), "Usual Interface Size", ctrl(Key::Num0), "Give text and controls the system's size"),
        ],
    ]},
    Menu { title: "Play", groups: &[
        &[
            entry(C::PlayStop, "Play or Stop", key(Key::Space), "Play the selected tracks if there are any, or else everything"),
            entry(C::Rewind, "Go to Start", key(Key::Home), "Move the playhead to the start of what is played"),
            entry(C::Nudge(-1), "Playhead Earlier", shift(Key::ArrowLeft), "Move the playhead back by a fiftieth of the view"),
            entry(C::Nudge(1), "Playhead Later", shift(Key::ArrowRight), "Move the playhead on by a fiftieth of the view"),
        ],
        &[
            entry(C::Looping, "Loop", None, "Start again at the end"),
            entry(C::LoopRegion, "Loop Region", key(Key::R), "Play the region's time, or else the time in view, over and over"),
            entry(C::LoopWhole, "Loop Whole", key(Key::W), "Play the whole sound over and over"),
        ],
        &[
            entry(C::Hear(Hear::Model), "Hear Model", None, "Hear the tracks, transients and noise, whatever is selected"),
            entry(C::Hear(Hear::Residual), "Hear Tracks and Residual", shift(Key::H), "Hear the recording itself, changed only where you have edited tracks. Delete a whistle or a hum, and all else stays"),
            entry(C::Hear(Hear::Selection), "Hear Selection", None, "Hear the selected tracks alone. A click on a track does this too"),
            entry(C::Hear(Hear::Original), "Hear Original", None, "Hear the recording, in step with the tracks"),
            entry(C::HearNext, "Switch What Is Heard", key(Key::H), "Go round model, selection and original"),
        ],
        &[
            entry(C::Mute, "Mute", key(Key::M), "Silence the selected tracks without editing them"),
            entry(C::Solo, "Solo", key(Key::S), "Silence the other tracks without editing them"),
            entry(C::HearAll, "Clear Mutes and Solos", shift(Key::M), "Let every track and layer be heard again"),
        ],
        &[
            entry(C::Freeze, "Freeze", key(Key::F), "Hold the sound at the playhead"),
            entry(C::Backwards, "Backwards", None, "Run time the other way"),
            entry(C::Sweep, "Sweep", None, "Swing time to and fro, as a sine"),
            entry(C::NaturalPlayback, "Normal Speed and Pitch", key(Key::N), "Play forwards, as recorded"),
        ],
        &[
            entry(C::PlayOnClick, "Play Tracks When Clicked", None, "A click on a track plays it alone"),
            entry(C::HearEdits, "Play While Editing", None, "An edit is heard while it is dragged or set"),
            entry(C::SoundDevice, "Sound Device…", None, "Choose the output, its buffer and a cap on oscillators"),
        ],
    ]},
    Menu { title: "Mix", groups: &[
        &[
            entry(C::TakeOutScore, "Take Out Notes of MIDI File…", None, "Take out every note of a score that is in time with the sound, or those in the region. The note tool takes single ones"),
            entry(C::OpenNote, "Open Note as Document", None, "Copy the selected note into a tab of its own, to edit or to add to a library"),
        ],
        &[
            entry(C::HearPart(Part::Whole), "Hear Note in Place", None, "Play the mix with its changed notes"),
            entry(C::HearPart(Part::Note), "Hear Note Alone", None, "Play the selected note"),
            entry(C::HearPart(Part::Rest), "Hear the Rest", None, "Play the mix without the selected note"),
            entry(C::HearPart(Part::Before), "Hear Mix as Recorded", None, "Play the mix as it was before any change"),
        ],
        &[
            entry(C::Engine(Engine::Tracks), "Tracks Engine", None, "A note's harmonics are edited as any tracks are"),
            entry(C::Engine(Engine::SourceFilter), "Source-Filter Engine", None, "A change of a note's pitch, level or time is played anew, as impulses through its resonances"),
        ],
    ]},
    Menu { title: "Library", groups: &[
        &[
            entry(C::FindNotes, "Find Notes", shift(Key::N), "Mark the notes and transitions of a solo line, in a lane above the plot"),
            entry(C::AddNote, "Make Region a Note", None, "Add a note over the region's time"),
            entry(C::SplitNote, "Split Note at Playhead", None, "Make two notes of one, each with its own pitch"),
            entry(C::ClearNotes, "Clear Notes", None, "Remove the notes. The tracks stay"),
            entry(C::ExportNotes, "Export Notes…", None, "Write the notes as MIDI or as Audacity labels"),
        ],
        &[
            entry(C::Inspect, "Inspect Transition", key(Key::I), "Colour the tracks by the note that they belong to"),
            entry(C::NextTransition(-1), "Previous Transition", key(Key::Comma), "Inspect the transition before"),
            entry(C::NextTransition(1), "Next Transition", key(Key::Period), "Inspect the transition after"),
        ],
        &[
            entry(C::AddNotes, "Add Notes to Library", ctrl(Key::L), "Store every transition, attack, sustain and release. The notes are found if need be"),
            entry(C::AddTransition, "Add Transition to Library", None, "Store the inspected transition, in place of what the library has of it"),
            entry(C::AddSelection, "Add Selection to Library…", None, "Store the selected tracks in the region as a release or an attack"),
        ],
        &[
            entry(C::ShowLibrary, "Show Library", ctrl_shift(Key::L), "Search, hear and play the library's entries"),
            entry(C::NewLibrary, "New Library…", None, "Make an empty library, and add to that from now on"),
            entry(C::OpenLibrary, "Open Library…", None, "Open a library's folder"),
            entry(C::StarterLibrary, "Open Starter Library", None, "Play a synthetic bowed string"),
            entry(C::MergeLibrary, "Merge Another Library…", None, "Copy another library's entries into this one"),
        ],
        &[
            entry(C::PerformScore, "Perform MIDI File…", None, "Play a MIDI file with the library, into a new document"),
            entry(C::RenderScore, "Render MIDI File to WAV…", None, "Play a MIDI file with the library, into a sound file"),
            entry(C::CrossFade, "Join Notes by Cross-Fade", None, "Fade from note to note as a sampler does, to compare with the library's transitions"),
            entry(C::ExportSfz, "Export SFZ…", None, "Write the library as an instrument for samplers"),
        ],
    ]},
    Menu { title: "Help", groups: &[&[
        entry(C::Palette, "Find a Command…", ctrl(Key::K), "Search every command by name"),
        entry(C::Keys, "Keys and Pointer", key(Key::F1), "List the keys and the gestures"),
        entry(C::About, "About Indri", None, "The version and the licence"),
    ]]},
];

/// Keys that keyboards and habits offer beside those in the menus.
pub const OTHER_KEYS: [(Command, Option<KeyboardShortcut>); 6] = [
    (C::Delete, key(Key::Backspace)),
    (C::Redo, ctrl(Key::Y)),
    (C::ZoomIn, key(Key::Plus)),
    (C::ZoomIn, shift(Key::Plus)),
    (C::Rescale(1), ctrl(Key::Plus)),
    (C::Rescale(1), ctrl_shift(Key::Plus)),
];
