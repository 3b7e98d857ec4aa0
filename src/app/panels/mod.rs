//! The layout of the window, and the buttons that stand for commands.

mod analysis;
mod history;
mod inspector;
mod layers;
mod menu_bar;
mod mix;
mod selection;
mod side;
mod status;
mod suggestions;
mod table;
mod tabs;
mod toolbar;
mod welcome;

use eframe::egui::{Button, CentralPanel, Frame, Margin, Panel, Response, Ui};

use super::availability::{is_on, obstacle};
use super::command::Command;
use super::editor::Editor;
use super::view::draft;

pub use table::Table;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let chrome = Frame::NONE.fill(ui.visuals().panel_fill);
    let bar = chrome.inner_margin(Margin::symmetric(8, 3));
    Panel::top("menus").frame(bar).show_separator_line(false).show(ui, |ui| menu_bar::show(ui, editor));
    Panel::top("toolbar")
        .frame(bar.inner_margin(Margin::symmetric(8, 5)))
        .show(ui, |ui| toolbar::show(ui, editor));
    Panel::bottom("status").frame(bar).show(ui, |ui| status::show(ui, editor));
    let is_empty = editor.workspace.is_empty();
    if !is_empty && !editor.workspace.library_has_focus() {
        let strip = Panel::left("tools").frame(chrome.inner_margin(4)).resizable(false).exact_size(38.0);
        strip.show(ui, |ui| toolbar::tool_strip(ui, editor));
    }
    if editor.table.is_some() && editor.workspace.focused().is_some() {
        let panel =
            Panel::right("table").frame(chrome.inner_margin(10)).resizable(false).exact_size(table::WIDTH);
        panel.show(ui, |ui| table::show(ui, editor));
    } else if editor.preferences.side_panel && !is_empty {
        let panel = Panel::right("side")
            .frame(chrome.inner_margin(10))
            .default_size(editor.preferences.layout.side_points)
            .size_range(260.0..=420.0);
        let shown = panel.show(ui, |ui| side::show(ui, editor));
        if ui.input(|input| input.pointer.any_down()) {
            editor.preferences.layout.side_points = shown.response.rect.width().round();
        }
    }
    let centre = CentralPanel::default().frame(Frame::NONE.fill(ui.visuals().extreme_bg_color));
    let shown = centre.show(ui, |ui| {
        if !is_empty {
            tabs::show(ui, editor);
        } else if !editor.jobs.drafting().is_some_and(|job| draft::show(ui, job)) {
            welcome::show(ui, editor);
        }
    });
    // The Library tab's keyboard stays clear.
    let room = shown.response.rect;
    let room = if editor.workspace.library_has_focus() {
        room.with_max_y(room.lerp_inside([0.0, 0.72]).y)
    } else {
        room
    };
    if let Some(job) = editor.jobs.drafting().filter(|_| !is_empty) {
        draft::card(ui.ctx(), room, job);
    }
    status::notices(ui.ctx(), room, &mut editor.notices);
    welcome::drop_target(ui.ctx(), shown.response.rect);
}

/// Gives a widget the tooltip of `command`, or the reason why it is disabled.
pub fn explained(response: Response, command: Command, obstacle: Option<&str>) -> Response {
    let entry = command.entry();
    let tooltip = |ui: &mut Ui, text: &str| {
        ui.horizontal(|ui| {
            ui.strong(entry.title.trim_end_matches('…'));
            if entry.key.is_some() {
                ui.weak(format!("({})", entry.key_text(ui.ctx())));
            }
        });
        ui.label(text);
    };
    response
        .on_hover_ui(|ui| tooltip(ui, entry.hint))
        .on_disabled_hover_ui(|ui| tooltip(ui, obstacle.unwrap_or(entry.hint)))
}

/// Adds a widget that runs `command` when it is clicked, and is disabled when that cannot run.
fn command_widget(
    ui: &mut Ui,
    editor: &mut Editor,
    command: Command,
    add: impl FnOnce(&mut Ui, Option<bool>) -> Response,
) {
    let obstacle = obstacle(command, editor, editor.workspace.focused().map(|(view, _)| view.id));
    let on = is_on(command, editor);
    if explained(ui.add_enabled(obstacle.is_none(), |ui: &mut Ui| add(ui, on)), command, obstacle).clicked() {
        editor.ask(command);
    }
}

pub fn command_button(ui: &mut Ui, editor: &mut Editor, command: Command, title: &str) {
    command_widget(ui, editor, command, |ui, on| {
        ui.add(match on {
            Some(on) => Button::new(title).selected(on),
            None => Button::new(title),
        })
    });
}

/// A row of commands, which share its width.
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
