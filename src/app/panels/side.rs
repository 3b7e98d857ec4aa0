//! The side panel: the selection, the layers, the notes, the analysis settings and the history, or else a library's entry.

use eframe::egui::{CollapsingHeader, Frame, Margin, Panel, RichText, ScrollArea, Ui};

use super::buttons;
use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::library;
use crate::model::notes::Transition;
use crate::model::units::counted;

/// The history is always in sight, at the foot of the panel.
const HISTORY_SHARE: f32 = 0.19;
const LEAST_HISTORY_HEIGHT: f32 = 92.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    if editor.workspace.focused().is_some() {
        let height = (HISTORY_SHARE * ui.available_height()).max(LEAST_HISTORY_HEIGHT);
        let panel =
            Panel::bottom("history").frame(Frame::NONE.inner_margin(Margin { top: 6, ..Margin::ZERO }));
        panel.resizable(false).exact_size(height).show(ui, |ui| super::history::show(ui, editor));
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if editor.workspace.library_has_focus() {
            return library::details::show(ui, editor);
        }
        if editor.workspace.focused().is_some_and(|(view, _)| view.inspection.is_some()) {
            section(ui, "Transition", |ui| super::inspector::show(ui, editor));
            ui.separator();
        }
        let has_notes = editor
            .workspace
            .focused()
            .is_some_and(|(_, document)| !document.analysis().mix_notes().is_empty());
        if has_notes || editor.tools.current == crate::app::tool::Tool::Note {
            section(ui, "Notes in the mix", |ui| super::mix::show(ui, editor));
            ui.separator();
        }
        section(ui, "Selection", |ui| super::selection::show(ui, editor));
        ui.separator();
        if editor.workspace.focused().is_some_and(|(view, _)| view.suggesting) {
            section(ui, "Suggested connections", |ui| super::suggestions::show(ui, editor));
            ui.separator();
        }
        section(ui, "Layers", |ui| super::layers::show(ui, editor));
        ui.separator();
        section(ui, "Notes", |ui| notes(ui, editor));
        ui.separator();
        section(ui, "Analysis", |ui| super::analysis::show(ui, editor));
    });
}

fn section(ui: &mut Ui, title: &str, body: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(RichText::new(title).strong()).default_open(true).show_unindented(ui, body);
}

fn notes(ui: &mut Ui, editor: &mut Editor) {
    let Some(notes) = editor.workspace.focused().map(|(_, document)| document.analysis().notes()) else {
        return;
    };
    let first = if notes.is_empty() {
        (Command::FindNotes, "Find notes")
    } else {
        ui.weak(format!(
            "{}, {}",
            counted(notes.len(), "note"),
            counted(Transition::all(notes).count(), "transition")
        ));
        (Command::Inspect, "Inspect")
    };
    buttons(ui, editor, &[first, (Command::AddNotes, "Add to library")]);
}
