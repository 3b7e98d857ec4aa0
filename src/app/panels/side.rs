//! The side panel: the selection, the layers, the notes, the analysis settings and the history, or else a library's entry.

use eframe::egui::{Button, CollapsingHeader, Frame, Panel, RichText, ScrollArea, Ui};

use super::{analysis, buttons, history, inspector, layers, mix, selection, suggestions};
use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::tool::Tool;
use crate::app::{focus, library};
use crate::model::notes::Transition;
use crate::model::units::counted;

/// The history is always in sight, at the foot of the panel.
const HISTORY_SHARE: f32 = 0.19;
/// With less room than this, the analysis is on a page of its own.
const ONE_PAGE_HEIGHT: f32 = 600.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    if editor.workspace.focused().is_some() {
        let height = history::height_within(HISTORY_SHARE * ui.available_height());
        let panel = Panel::bottom("history").frame(Frame::NONE);
        panel.resizable(false).exact_size(height).show(ui, |ui| history::show(ui, editor));
    }
    let has_pages = ui.available_height() < ONE_PAGE_HEIGHT;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let focus = focus::Watch::new(ui);
        if editor.workspace.library_has_focus() {
            library::details::show(ui, editor);
        } else {
            work_in_hand(ui, editor);
            sections(ui, editor, has_pages);
        }
        focus.follow(ui);
    });
}

type Body = fn(&mut Ui, &mut Editor);

/// The sections that come and go stand at the top, where they are seen.
fn work_in_hand(ui: &mut Ui, editor: &mut Editor) {
    let Some((view, document)) = editor.workspace.focused() else { return };
    let is_mixing = !document.analysis().mix_notes().is_empty() || editor.tools.current == Tool::Note;
    let sections: [(bool, &str, Body); 3] = [
        (view.inspection.is_some(), "Transition", inspector::show),
        (view.suggesting, "Suggested connections", suggestions::show),
        (is_mixing, "Notes in the mix", mix::show),
    ];
    for (_, title, body) in sections.into_iter().filter(|section| section.0) {
        section(ui, editor, title, body);
        ui.separator();
    }
}

fn sections(ui: &mut Ui, editor: &mut Editor, has_pages: bool) {
    let on_analysis = &mut editor.preferences.layout.analysis_page;
    if has_pages {
        ui.columns_const(|[left, right]| {
            for (ui, page, title) in [(left, false, "Editing"), (right, true, "Analysis")] {
                let button = Button::selectable(*on_analysis == page, title);
                if ui.vertical_centered_justified(|ui| ui.add(button)).inner.clicked() {
                    *on_analysis = page;
                }
            }
        });
        if *on_analysis {
            ui.add_space(4.0);
            return analysis::show(ui, editor);
        }
    }
    section(ui, editor, "Selection", selection::show);
    ui.separator();
    section(ui, editor, "Layers", layers::show);
    ui.separator();
    section(ui, editor, "Notes", notes);
    if !has_pages {
        ui.separator();
        section(ui, editor, "Analysis", analysis::show);
    }
}

pub fn section(ui: &mut Ui, editor: &mut Editor, title: &str, body: Body) {
    let is_open = !editor.preferences.layout.folded.contains(title);
    let header =
        CollapsingHeader::new(RichText::new(title).strong()).default_open(is_open).open(Some(is_open));
    if header
        .show_unindented(ui, |ui| body(ui, editor))
        .header_response
        .accessible_name(format!("{title} section"))
        .clicked()
    {
        let folded = &mut editor.preferences.layout.folded;
        if !folded.remove(title) {
            folded.insert(title.to_owned());
        }
    }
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
