//! The Library tab: the entries and their map above, and the instrument under them.

use eframe::egui::{
    Align, Button, ComboBox, DragValue, Frame, Label, Layout, Margin, Panel, RichText, Slider, Ui,
};

use super::player::{Latest, Midi};
use super::{actions, coverage, keyboard, list};
use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::notices::capitalised;
use crate::app::panels::command_button;
use crate::app::theme;
use crate::engine::instrument::PerformanceOptions;
use crate::engine::instrument::live::BEND_SEMITONES;
use crate::model::units::note_name;

pub const HINT: &str =
    "Play with the keys A to L, and overlap them to slur. Shift changes the bow; Z and X change the octave";
/// In a narrower tab the list has all the room.
const ROOM_FOR_MAP: f32 = 800.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    actions::ensure_open(editor);
    let Some(loaded) = &editor.shelf.loaded else {
        ui.centered_and_justified(|ui| ui.weak("Opening the library"));
        return;
    };
    let is_empty = loaded.library.entries().is_empty();
    let bare = |panel: Panel, margin: Margin| panel.frame(Frame::NONE.inner_margin(margin)).resizable(false);
    bare(Panel::top("library"), Margin::symmetric(4, 6)).show(ui, |ui| heading(ui, editor));
    let height = if ui.available_height() > 420.0 { 92.0 } else { 58.0 };
    bare(Panel::bottom("keys"), Margin::symmetric(4, 3))
        .show_separator_line(false)
        .exact_size(height)
        .show(ui, |ui| keyboard::show(ui, &mut editor.player, &editor.shelf));
    bare(Panel::bottom("playing"), Margin::symmetric(4, 6)).show(ui, |ui| {
        latest(ui, editor);
        controls(ui, editor);
    });
    if is_empty {
        let text = "This library is empty.\nOpen a recording of a solo line, and choose Library › Add Notes to Library.";
        ui.centered_and_justified(|ui| ui.weak(text));
        return;
    }
    if ui.available_width() > ROOM_FOR_MAP {
        let (width, margin) = (0.38 * ui.available_width(), Margin { left: 12, right: 4, top: 8, bottom: 6 });
        bare(Panel::right("coverage"), margin).exact_size(width).show(ui, |ui| coverage::show(ui, editor));
    }
    Frame::NONE
        .inner_margin(Margin { left: 4, right: 8, top: 8, bottom: 0 })
        .show(ui, |ui| list::show(ui, editor));
}

/// From right to left, so that a long name gives way to the buttons.
fn heading(ui: &mut Ui, editor: &mut Editor) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let buttons = [
                (Command::ExportSfz, "Export SFZ…"),
                (Command::PerformScore, "Perform MIDI file…"),
                (Command::MergeLibrary, "Merge…"),
                (Command::OpenLibrary, "Open…"),
                (Command::NewLibrary, "New…"),
            ];
            buttons.into_iter().for_each(|(command, title)| command_button(ui, editor, command, title));
            let Some(loaded) = &editor.shelf.loaded else { return };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(loaded.name()).size(15.0).strong()).truncate());
                let place = loaded
                    .folder
                    .as_ref()
                    .map_or("A synthetic bowed string".to_owned(), |folder| folder.display().to_string());
                ui.add(Label::new(RichText::new(place).size(12.0).weak()).truncate());
            });
        });
    });
}

/// What the last note was played with, and the MIDI input.
fn latest(ui: &mut Ui, editor: &mut Editor) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            midi(ui, editor);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let obstacle =
                    editor.shelf.loaded.as_ref().and_then(|loaded| loaded.instrument.as_ref().err());
                match (obstacle, editor.player.latest.clone()) {
                    (Some(cause), _) => {
                        drop(ui.colored_label(ui.visuals().warn_fg_color, capitalised(cause)))
                    }
                    (None, None) => drop(ui.add(
                        Label::new("Play the keys below, the computer's keys or a MIDI keyboard.").truncate(),
                    )),
                    (None, Some(Latest::FromSilence(key))) => {
                        drop(ui.strong(format!("{}, from silence", note_name(key.into()))))
                    }
                    (None, Some(Latest::Joined(wanted, entry))) => {
                        let [from, to] = wanted.keys.map(|key| note_name(key.into()));
                        ui.strong(format!("{from} to {to}, {}", wanted.bow.title()));
                        outcome(ui, editor, entry);
                    }
                }
            });
        });
    });
}

fn outcome(ui: &mut Ui, editor: &mut Editor, entry: Option<(String, bool)>) {
    let Some((name, hit)) = entry else { return drop(ui.weak("cross-fade")) };
    let (word, colour) =
        if hit { ("hit", theme::transport(ui.ctx())) } else { ("miss", ui.visuals().warn_fg_color) };
    ui.colored_label(colour, word);
    ui.weak(if hit { "played" } else { "made from" });
    if ui.add(Button::new(&name).small()).on_hover_text("Show this entry").clicked() {
        editor.shelf.reveal(&name);
    }
}

fn midi(ui: &mut Ui, editor: &mut Editor) {
    let (chosen, mut reopens) = (&mut editor.preferences.midi_input, false);
    let (text, ports) = match &editor.player.midi {
        Midi::Unasked | Midi::Opening(_) => ("looking".to_owned(), &[][..]),
        Midi::Missing(cause) => (cause.clone(), &[][..]),
        Midi::Open(inputs) => match inputs.heard.as_slice() {
            [] => ("no keyboard found".to_owned(), &inputs.ports[..]),
            [only] => (only.clone(), &inputs.ports[..]),
            all => (format!("{} inputs", all.len()), &inputs.ports[..]),
        },
    };
    let shown = ComboBox::from_id_salt("midi")
        .selected_text(RichText::new(text).size(12.0))
        .width(190.0)
        .truncate()
        .show_ui(ui, |ui| {
            reopens |= ui.selectable_value(chosen, None, "Every input").clicked();
            ports
                .iter()
                .for_each(|port| reopens |= ui.selectable_value(chosen, Some(port.clone()), port).clicked());
            reopens |= ui.button("Look again").clicked();
        });
    shown.response.labelled_by(ui.weak("MIDI").id);
    if reopens {
        editor.player.open_midi(chosen.clone());
    }
}

fn controls(ui: &mut Ui, editor: &mut Editor) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().slider_width = 70.0;
        let player = &mut editor.player;
        let labelled = |ui: &mut Ui, title: &str, hint: &str, add: &mut dyn FnMut(&mut Ui) -> eframe::egui::Response| {
            let label = ui.weak(title);
            let response = add(ui).labelled_by(label.id).on_hover_text(hint);
            ui.add_space(8.0);
            response
        };
        labelled(ui, "Velocity", "How hard the computer's keys play, from 1 to 127", &mut |ui| {
            ui.add(DragValue::new(&mut player.velocity).range(1..=127).speed(0.3))
        });
        labelled(ui, "Expression", "The level while a note is held: MIDI controller 11 or 2", &mut |ui| {
            ui.add(Slider::new(&mut player.hand.expression, 0.0..=1.0).show_value(false))
        });
        let wheel = labelled(ui, "Bend", "Two semitones each way. It springs back", &mut |ui| {
            ui.add(Slider::new(&mut player.hand.bend_semitones, -BEND_SEMITONES..=BEND_SEMITONES).show_value(false).trailing_fill(false))
        });
        if !wheel.is_pointer_button_down_on() && !wheel.has_focus() {
            player.hand.bend_semitones = 0.0;
        }
        let (mut ms, range) = (1000.0 * player.options.threshold_seconds, PerformanceOptions::THRESHOLD_SECONDS);
        let hint = "Notes with a shorter gap between them are joined by a bow change. After a longer one, a note starts from silence";
        let threshold = labelled(ui, "Threshold", hint, &mut |ui| {
            ui.add(DragValue::new(&mut ms).range(1000.0 * range.start()..=1000.0 * range.end()).fixed_decimals(0).suffix(" ms"))
        });
        if threshold.changed() && ms.is_finite() {
            player.options.threshold_seconds = ms / 1000.0;
        }
        let button = Button::new("Change bow").selected(player.hand.changes_bow || player.shift);
        player.hand.changes_bow ^= ui.add(button).on_hover_text("Overlapping notes get a bow change, as with Shift or the sustain pedal").clicked();
        command_button(ui, editor, Command::CrossFade, "Cross-fade");
    });
}
