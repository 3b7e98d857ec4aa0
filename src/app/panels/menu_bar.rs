//! The menus.

use eframe::egui::{Button, MenuBar, ScrollArea, Ui, pos2};

use super::command_widget;
use crate::app::command::{Command, Entry, MENUS};
use crate::app::editor::Editor;
use crate::app::focus;
use crate::app::icons;
use crate::app::request::Request;
use crate::app::samples::SAMPLES;
use crate::operations::file_name;

/// The room for a tick, left of every title.
const GUTTER: f32 = 22.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.spacing_mut().item_spacing.x = 0.0;
        for menu in &MENUS {
            ui.menu_button(menu.title, |ui| {
                ui.set_min_width(260.0);
                ui.spacing_mut().button_padding.x = GUTTER;
                ui.spacing_mut().item_spacing.y = 1.0;
                let height = ui.ctx().content_rect().height() - 60.0;
                ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                    let focus = focus::Watch::new(ui);
                    for (index, group) in menu.groups.iter().enumerate() {
                        if index > 0 {
                            ui.separator();
                        }
                        group.iter().for_each(|entry| item(ui, editor, entry));
                    }
                    focus.follow(ui);
                });
            });
        }
    });
}

fn item(ui: &mut Ui, editor: &mut Editor, entry: &Entry) {
    command_widget(ui, editor, entry.command, |ui, on| {
        let response = ui.add(Button::new(entry.title).shortcut_text(entry.key_text(ui.ctx())));
        if on == Some(true) {
            icons::tick(
                ui.painter(),
                pos2(response.rect.left() + 0.5 * GUTTER, response.rect.center().y),
                ui.visuals().text_color(),
            );
        }
        response
    });
    if entry.command == Command::Open {
        ui.add_enabled_ui(!editor.preferences.recent.is_empty(), |ui| {
            ui.menu_button("Open Recent", |ui| {
                for path in editor.preferences.recent.clone() {
                    if ui.button(file_name(&path)).on_hover_text(path.display().to_string()).clicked() {
                        editor.ask(Request::Open(path));
                    }
                }
            });
        });
        ui.menu_button("Open Synthetic Sample", |ui| {
            for sample in &SAMPLES {
                if ui.button(sample.name).on_hover_text(sample.description).clicked() {
                    editor.ask(Request::OpenSample(sample));
                }
            }
        });
    }
}
