//! The side panel's list of the likely breaks in view.

use eframe::egui::{Button, RichText, ScrollArea, Sides, Ui};

use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::focus;
use crate::app::request::Request;
use crate::model::edit::{Edit, Rules, SelectMode};
use crate::model::units::counted;

const ROW_HEIGHT: f32 = 22.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let Some((view, document)) = editor.workspace.focused_mut() else { return };
    let suggestions = view.suggestions(ui.ctx(), document).to_vec();
    let (mut accepted, channel) = (None, view.channel);
    ui.weak(format!("{} in view", counted(suggestions.len(), "likely break")));
    view.pointed_suggestion = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let area = ScrollArea::vertical()
            .id_salt("suggestions")
            .max_height(5.5 * ROW_HEIGHT)
            .auto_shrink([false, true]);
        area.show_rows(ui, ROW_HEIGHT, suggestions.len(), |ui, rows| {
            let focus = focus::Watch::new(ui);
            for suggestion in &suggestions[rows] {
                let [from, to] = suggestion.ends;
                let text = format!(
                    "{:.3} s,  {:.0} Hz,  {:.0} ms",
                    from.time,
                    from.frequency,
                    1000.0 * (to.time - from.time)
                );
                let label = |ui: &mut Ui| ui.label(RichText::new(text).size(12.0));
                let accept = |ui: &mut Ui| ui.add(Button::new("Accept").small());
                let row = |ui: &mut Ui| Sides::new().height(ROW_HEIGHT).show(ui, label, accept);
                let (label, button) = ui.push_id(suggestion.tracks, row).inner;
                if ui.rect_contains_pointer(label.rect.union(button.rect)) || button.has_focus() {
                    view.pointed_suggestion = Some(*suggestion);
                }
                if button.clicked() {
                    accepted = Some(suggestion.tracks);
                }
            }
            focus.follow(ui);
        });
    });
    if let Some(tracks) = accepted {
        let rules = Rules { ids: Some(tracks.into_iter().collect()), channel, ..Rules::default() };
        editor.ask(Request::Edit(vec![Edit::select(SelectMode::Replace, rules), Edit::Connect]));
    }
    super::buttons(
        ui,
        editor,
        &[(Command::AcceptSuggestions, "Accept all"), (Command::SuggestConnections, "Done")],
    );
}
