//! The side panel's list of the steps so far.

use eframe::egui::{Align, Button, Layout, RichText, ScrollArea, Ui};

use super::command_button;
use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::request::Request;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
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
