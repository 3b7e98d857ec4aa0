//! The side panel: the selection, the layers, the notes, the analysis settings and the history, or else a library's entry.

use eframe::egui::{Align, Button, CollapsingHeader, Frame, Layout, Margin, Panel, RichText, ScrollArea, Ui};

use super::command_button;
use crate::app::command::{Command, Transform};
use crate::app::editor::Editor;
use crate::app::request::Request;
use crate::app::{library, theme};
use crate::model::notes::Transition;
use crate::model::units::{counted, db_from_amplitude};
use crate::model::{Region, Selection};

/// The selection's section keeps this height, so that the sections under it hold still.
const SELECTION_HEIGHT: f32 = 182.0;
/// The history is always in sight, at the foot of the panel.
const HISTORY_SHARE: f32 = 0.19;
const LEAST_HISTORY_HEIGHT: f32 = 92.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    if editor.workspace.focused().is_some() {
        let height = (HISTORY_SHARE * ui.available_height()).max(LEAST_HISTORY_HEIGHT);
        let panel =
            Panel::bottom("history").frame(Frame::NONE.inner_margin(Margin { top: 6, ..Margin::ZERO }));
        panel.resizable(false).exact_size(height).show(ui, |ui| history(ui, editor));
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
        section(ui, "Selection", |ui| {
            ui.set_min_height(SELECTION_HEIGHT);
            selection(ui, editor);
        });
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

pub fn buttons(ui: &mut Ui, editor: &mut Editor, row: &[(Command, &str)]) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().button_padding.x = 0.0;
        ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Truncate);
        ui.columns(row.len(), |columns| {
            for (ui, &(command, title)) in columns.iter_mut().zip(row) {
                ui.vertical_centered_justified(|ui| command_button(ui, editor, command, title));
            }
        });
    });
}

fn extent(Region { time, frequency }: Region) -> String {
    format!("{:.3}–{:.3} s,  {:.0}–{:.0} Hz", time.start, time.end, frequency.start, frequency.end)
}

fn selected(selection: &Selection, partials: usize) -> String {
    let tracks = selection.len();
    if selection.has_parts() {
        format!("Part of {} selected", counted(tracks, "track"))
    } else if partials < tracks {
        format!("{} selected, in {}", counted(partials, "partial"), counted(tracks, "track"))
    } else {
        format!("{} selected", counted(tracks, "track"))
    }
}

fn selection(ui: &mut Ui, editor: &mut Editor) {
    let Some((_, document)) = editor.workspace.focused() else { return };
    let (region, silenced) = (document.region, document.silenced().len());
    let lines = match document.summary() {
        Some(summary) => [
            RichText::new(selected(document.selection(), summary.partials)).color(theme::accent(ui.ctx())),
            RichText::new(extent(summary.extent)).weak(),
            RichText::new(format!(
                "{},  up to {:.1} dB",
                counted(summary.peaks, "peak"),
                db_from_amplitude(summary.loudest)
            ))
            .weak(),
        ],
        None => [
            "Nothing selected".into(),
            RichText::new("Click a track, or drag a region.").weak(),
            RichText::new(" "),
        ],
    };
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        lines.into_iter().for_each(|line| drop(ui.add(eframe::egui::Label::new(line).truncate())));
    });
    buttons(ui, editor, &[(Command::Mute, "Mute"), (Command::Solo, "Solo"), (Command::Delete, "Delete")]);
    buttons(
        ui,
        editor,
        &[(Command::SelectHarmonics, "Harmonics"), (Command::Table, "Table"), (Command::Keep, "Keep only")],
    );
    let transforms =
        [(Transform::Gain, "Gain…"), (Transform::Transpose, "Transpose…"), (Transform::Stretch, "Stretch…")];
    buttons(ui, editor, &transforms.map(|(transform, title)| (Command::Transform(transform), title)));
    if let Some(region) = region {
        ui.add(
            eframe::egui::Label::new(RichText::new(format!("Region  {}", extent(region))).size(11.5).weak())
                .truncate(),
        );
        let row = [
            (Command::ZoomToRegion, "Zoom"),
            (Command::NewView, "New tab"),
            (Command::LoopRegion, "Loop"),
            (Command::CutTime, "Cut"),
        ];
        buttons(ui, editor, &row);
    }
    if silenced > 0 {
        ui.horizontal(|ui| {
            ui.colored_label(ui.visuals().warn_fg_color, format!("{} silenced", counted(silenced, "track")));
            command_button(ui, editor, Command::HearAll, "Clear");
        });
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

fn history(ui: &mut Ui, editor: &mut Editor) {
    const ROW_HEIGHT: f32 = 20.0;
    /// A recipe can list thousands of ids in one step.
    const LONGEST_TITLE: usize = 300;

    ui.horizontal(|ui| {
        ui.strong("History");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            command_button(ui, editor, Command::SaveRecipe, "Save as recipe…")
        });
    });
    let Some((_, document)) = editor.workspace.focused() else { return };
    let (states, position) = document.history().listing();
    let mut chosen = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = ROW_HEIGHT;
    ui.spacing_mut().button_padding.y = 1.0;
    let mut area = ScrollArea::vertical().id_salt("history").min_scrolled_height(0.0);
    let (key, place) = (ui.make_persistent_id("history place"), (document.id, position, states.len()));
    if ui.data_mut(|data| data.get_temp_mut_or(key, None).replace(place)) != Some(place) {
        let last_shown = (position + 2).min(states.len());
        area = area.vertical_scroll_offset((ROW_HEIGHT * last_shown as f32 - ui.available_height()).max(0.0));
    }
    area.auto_shrink([false, true]).show_rows(ui, ROW_HEIGHT, states.len(), |ui, rows| {
        ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
            for row in rows {
                let title: String = states[row].title().chars().take(LONGEST_TITLE).collect();
                let text = RichText::new(&title).size(12.0);
                let text = if row > position { text.weak().italics() } else { text };
                if ui.add(Button::selectable(row == position, text).truncate()).on_hover_text(title).clicked()
                {
                    chosen = Some(row);
                }
            }
        });
    });
    chosen.into_iter().for_each(|row| editor.ask(Request::Revisit(row)));
}
