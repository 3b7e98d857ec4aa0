//! Asks before unsaved work is closed.

use eframe::egui::Ui;

use super::{Flow, Form, button_row, enter_pressed, main_button};
use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::request::Request;
use crate::app::view::ViewId;

pub struct Unsaved {
    pub view: ViewId,
    pub name: String,
    pub then: Command,
}

impl Form for Unsaved {
    fn title(&self) -> String {
        "Save the changes?".into()
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, _: bool) -> Flow {
        ui.label(format!("{} has changes that will be lost if it is closed without saving.", self.name));
        button_row(ui, |ui| {
            let buttons = [ui.add(main_button(ui, "Save")), ui.button("Cancel"), ui.button("Don't save")];
            match buttons.map(|button| button.clicked()) {
                [_, true, _] => {}
                [_, _, true] => editor.requests.push(Some(self.view), Request::DiscardThen(self.then)),
                [save, ..] if save || enter_pressed(ui) => {
                    editor.requests.push(Some(self.view), Request::SaveThen(self.then))
                }
                _ => return Flow::Stay,
            }
            Flow::Close
        })
    }
}
