//! The notes that have been taken out of a mix: which one, by what engine, and what is heard.

use eframe::egui::{Button, Ui};

use super::buttons;
use crate::app::command::{Command, Transform};
use crate::app::editor::Editor;
use crate::app::mix::{self, Part};
use crate::app::request::Request;
use crate::engine::mix::Engine;

/// More are chosen in the plot.
const MOST_LISTED: usize = 16;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let Some((_, document)) = editor.workspace.focused() else { return };
    let (analysis, mut chosen) = (document.analysis(), None);
    if analysis.mix_notes().is_empty() {
        ui.weak("Click a note in the plot, or drag along its lowest harmonic. It becomes tracks of its own, and the rest stays as it is.");
        return buttons(ui, editor, &[(Command::TakeOutScore, "Take from a MIDI file…")]);
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = [3.0, 3.0].into();
        for (place, note) in analysis.mix_notes().iter().enumerate().take(MOST_LISTED) {
            let title = format!(
                "{} at {:.1} s",
                mix::name(analysis, note),
                note.span(analysis).unwrap_or_default().start
            );
            if ui
                .add(Button::new(title).selected(analysis.mix_note_of(document.selection()) == Some(place)))
                .clicked()
            {
                chosen = Some(mix::select(note));
            }
        }
    });
    chosen.into_iter().for_each(|step| editor.ask(Request::Edit(vec![step])));
    let parts =
        [(Part::Whole, "In place"), (Part::Note, "Alone"), (Part::Rest, "Rest"), (Part::Before, "Before")];
    let transforms =
        [(Transform::Glide, "Glide…"), (Transform::Vibrato, "Vibrato…"), (Transform::Melody, "Melody…")];
    ui.weak("Hear");
    buttons(ui, editor, &parts.map(|(part, title)| (Command::HearPart(part), title)));
    ui.weak("Change, with the engine");
    buttons(
        ui,
        editor,
        &[
            (Command::Engine(Engine::Tracks), "Tracks"),
            (Command::Engine(Engine::SourceFilter), "Source-filter"),
        ],
    );
    buttons(ui, editor, &transforms.map(|(transform, title)| (Command::Transform(transform), title)));
    buttons(ui, editor, &[(Command::OpenNote, "Open as a document")]);
}
