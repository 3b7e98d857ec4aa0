//! Asks for a label, or for the name of a marker.

use eframe::egui::Ui;

use super::controls::{accept_or_cancel, text_field};
use super::{Flow, Form};
use crate::app::editor::Editor;
use crate::app::request::Request;
use crate::app::view::ViewId;
use crate::model::Marker;
use crate::model::edit::{Edit, TimeEdit};
use crate::model::units::counted;

pub struct Label {
    view: ViewId,
    text: String,
    only_in_region: bool,
}

pub struct MarkerName {
    view: ViewId,
    time: f64,
    name: String,
    /// There is a marker at that time already.
    exists: bool,
}

impl Label {
    pub fn new(view: ViewId, label: u16) -> Self {
        Self { view, text: label.to_string(), only_in_region: false }
    }
}

impl MarkerName {
    /// It offers the name of the marker at `time`, or else the first free number.
    pub fn new(view: ViewId, markers: &[Marker], time: f64) -> Self {
        let free = || {
            (1..)
                .map(|number: usize| number.to_string())
                .find(|name| markers.iter().all(|marker| marker.name != *name))
        };
        let own = markers.iter().find(|marker| marker.time == time).map(|marker| marker.name.clone());
        Self { view, time, exists: own.is_some(), name: own.or_else(free).unwrap_or_default() }
    }
}

fn apply(ui: &mut Ui, editor: &mut Editor, view: ViewId, edit: Option<Edit>) -> Flow {
    accept_or_cancel(ui, "Apply", edit.is_some(), || {
        editor.requests.push(Some(view), Request::Edit(edit.into_iter().collect()));
        Flow::Close
    })
}

impl Form for Label {
    fn title(&self) -> String {
        "Label".into()
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, is_new: bool) -> Flow {
        let Some((_, document)) = editor.workspace.get(self.view) else { return Flow::Close };
        ui.horizontal(|ui| {
            let select = is_new.then_some([0, self.text.len()]);
            text_field(ui, &mut self.text, 80.0, "Value", select);
            ui.label("(0 takes labels off)");
        });
        if document.region.is_some() {
            ui.checkbox(&mut self.only_in_region, "Only the peaks inside the region");
        }
        let (label, region) =
            (self.text.trim().parse().ok(), document.region.filter(|_| self.only_in_region));
        match label {
            Some(_) => ui.weak(format!("For the {} selected.", counted(document.selection().len(), "track"))),
            None => {
                ui.colored_label(ui.visuals().warn_fg_color, "A label is a whole number from 0 to 65535.")
            }
        };
        apply(ui, editor, self.view, label.map(|label| Edit::label(label, region.unwrap_or_default())))
    }
}

impl Form for MarkerName {
    fn title(&self) -> String {
        format!("Marker at {:.3} s", self.time)
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, is_new: bool) -> Flow {
        let select = is_new.then_some([0, self.name.chars().count()]);
        ui.horizontal(|ui| {
            ui.label("Name");
            text_field(ui, &mut self.name, f32::INFINITY, "Name", select);
        });
        if self.exists && ui.button("Remove the marker").clicked() {
            editor
                .requests
                .push(Some(self.view), Request::Edit(vec![Edit::Time(TimeEdit::RemoveMarker(self.time))]));
            return Flow::Close;
        }
        let name = self.name.split_whitespace().collect::<Vec<_>>().join(" ");
        apply(ui, editor, self.view, Some(Edit::Time(TimeEdit::AddMarker(self.time, name))))
    }
}
