//! Finds a command by any words of its name or its hint.

use eframe::egui::{Align, Button, Key, Layout, Modifiers, Ui};

use super::controls::text_field;
use super::{Flow, Form};
use crate::app::availability::obstacle;
use crate::app::command::{self, Entry};
use crate::app::editor::Editor;

const ROWS: usize = 9;

#[derive(Default)]
pub struct Palette {
    query: String,
    row: usize,
}

/// Those whose title has every word come first.
fn matches(query: &str) -> Vec<&'static Entry> {
    let query = query.to_lowercase().replace("analyz", "analys").replace("color", "colour");
    let has_all = |text: &str| query.split_whitespace().all(|word| text.to_lowercase().contains(word));
    let mut found: Vec<_> =
        command::entries().filter(|entry| has_all(&format!("{} {}", entry.title, entry.hint))).collect();
    found.sort_by_key(|entry| (!entry.title.to_lowercase().starts_with(query.trim()), !has_all(entry.title)));
    found
}

impl Form for Palette {
    fn title(&self) -> String {
        "Find a command".into()
    }

    fn width(&self) -> f32 {
        460.0
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, is_new: bool) -> Flow {
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        if text_field(ui, &mut self.query, f32::INFINITY, "Command", is_new.then_some([0, 0])).changed() {
            self.row = 0;
        }
        let found = matches(&self.query);
        self.row =
            (self.row + usize::from(down)).saturating_sub(usize::from(up)).min(found.len().saturating_sub(1));
        let view = editor.workspace.focused().map(|(view, _)| view.id);
        let mut chosen = found.get(self.row).filter(|_| enter);
        ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
            ui.set_min_height(ROWS as f32 * 24.0);
            ui.spacing_mut().item_spacing.y = 2.0;
            for (row, entry) in found.iter().enumerate().skip((self.row + 1).saturating_sub(ROWS)).take(ROWS)
            {
                let button =
                    Button::selectable(row == self.row, entry.title).shortcut_text(entry.key_text(ui.ctx()));
                if ui.add_enabled(obstacle(entry.command, editor, view).is_none(), button).clicked() {
                    chosen = Some(entry);
                }
            }
        });
        let explanation =
            found.get(self.row).map(|entry| obstacle(entry.command, editor, view).unwrap_or(entry.hint));
        ui.weak(explanation.unwrap_or("No command has those words"));
        chosen.map_or(Flow::Stay, |entry| {
            editor.ask(entry.command);
            Flow::Close
        })
    }
}
