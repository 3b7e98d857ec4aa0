//! The questions that stand between a user and lost work.

use std::path::PathBuf;
use std::time::Duration;

use eframe::egui::Ui;

use super::controls::{button_row, enter_pressed, main_button};
use super::{Flow, Form};
use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::purpose::Purpose;
use crate::app::recovery::{Leftover, discard};
use crate::app::request::Request;
use crate::app::view::ViewId;
use crate::model::units::counted;
use crate::operations::file_name;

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

pub struct Changed {
    pub view: ViewId,
    pub path: PathBuf,
    pub then: Option<Command>,
}

impl Form for Changed {
    fn title(&self) -> String {
        "The file has changed".into()
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, _: bool) -> Flow {
        ui.label(format!("Another program has changed {} since it was opened or saved here. Overwriting it loses those changes.", file_name(&self.path)));
        button_row(ui, |ui| {
            let (buttons, purpose) = (
                [ui.add(main_button(ui, "Save as…")), ui.button("Cancel"), ui.button("Overwrite")],
                Purpose::SaveAs(self.then),
            );
            match buttons.map(|button| button.clicked()) {
                [_, true, _] => {}
                [_, _, true] => {
                    editor.requests.push(Some(self.view), Request::Chosen(purpose, self.path.clone()))
                }
                [save, ..] if save || enter_pressed(ui) => {
                    editor.requests.push(Some(self.view), Request::Choose(purpose))
                }
                _ => return Flow::Stay,
            }
            Flow::Close
        })
    }
}

pub struct Leftovers {
    all: Vec<Leftover>,
    /// Discarding has been asked for once.
    is_warned: bool,
}

impl Leftovers {
    pub fn new(all: Vec<Leftover>) -> Self {
        Self { all, is_warned: false }
    }
}

fn ago(age: Duration) -> String {
    let units = [(86_400, "day"), (3600, "hour"), (60, "minute")];
    let found = units.into_iter().find(|(seconds, _)| age.as_secs() >= *seconds);
    found.map_or("a moment ago".into(), |(seconds, unit)| {
        format!("{} ago", counted((age.as_secs() / seconds) as usize, unit))
    })
}

impl Form for Leftovers {
    fn title(&self) -> String {
        "Recover unsaved work?".into()
    }

    fn width(&self) -> f32 {
        400.0
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, _: bool) -> Flow {
        ui.label("Indri ended before these changes were saved. They open as unsaved documents, and no file is changed.");
        eframe::egui::ScrollArea::vertical().max_height(200.0).show(ui, |ui| {
            for Leftover { facts, age, .. } in &self.all {
                eframe::egui::Sides::new().shrink_left().truncate().show(
                    ui,
                    |ui| ui.strong(&facts.name),
                    |ui| ui.weak(ago(*age)),
                );
            }
        });
        button_row(ui, |ui| {
            let buttons = [
                ui.add(main_button(ui, "Recover")),
                ui.button("Later"),
                ui.button(if self.is_warned { "Discard for good?" } else { "Discard" }),
            ];
            match buttons.map(|button| button.clicked()) {
                [_, true, _] => editor.recovery.put_off(),
                [_, _, true] if std::mem::replace(&mut self.is_warned, true) => {
                    self.all.iter().for_each(|leftover| discard(&leftover.file))
                }
                [recover, ..] if recover || enter_pressed(ui) => self
                    .all
                    .drain(..)
                    .rev()
                    .for_each(|leftover| editor.requests.push(None, Request::Recover(leftover))),
                _ => return Flow::Stay,
            }
            Flow::Close
        })
    }
}
