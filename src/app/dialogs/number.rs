//! Asks for the one number that an edit takes.

use std::ops::RangeInclusive;

use eframe::egui::{Slider, Ui};

use super::{Flow, Form, accept_or_cancel, text_field};
use crate::app::command::Transform;
use crate::app::editor::Editor;
use crate::app::request::Request;
use crate::app::view::ViewId;
use crate::model::edit::Edit;
use crate::model::units::{counted, rounded};
use crate::model::{Layers, Region};

pub struct Number {
    view: ViewId,
    /// `None` labels.
    transform: Option<Transform>,
    text: String,
    only_in_region: bool,
}

struct Description {
    title: &'static str,
    unit: &'static str,
    /// What the slider covers. More can be typed.
    usual: RangeInclusive<f64>,
    decimals: i32,
}

impl Number {
    pub fn transform(view: ViewId, transform: Transform) -> Self {
        let text = if transform == Transform::Stretch { "1" } else { "0" }.to_owned();
        Self { view, transform: Some(transform), text, only_in_region: false }
    }

    pub fn label(view: ViewId, label: u16) -> Self {
        Self { view, transform: None, text: label.to_string(), only_in_region: false }
    }

    fn description(&self) -> Description {
        let (title, unit, usual, decimals) = match self.transform {
            Some(Transform::Gain) => ("Gain", "dB", -40.0..=40.0, 1),
            Some(Transform::Transpose) => ("Transpose", "semitones", -24.0..=24.0, 0),
            Some(Transform::Shift) => ("Shift frequency", "Hz", -500.0..=500.0, 0),
            Some(Transform::Stretch) => ("Stretch", "times as long", 0.125..=8.0, 2),
            None => ("Label", "(0 takes labels off)", 0.0..=16.0, 0),
        };
        Description { title, unit, usual, decimals }
    }

    fn edit(&self, value: f64, region: Option<Region>) -> Result<Edit, &'static str> {
        Ok(match self.transform {
            Some(Transform::Gain) => Edit::gain(value),
            Some(Transform::Transpose) => Edit::transpose(value),
            Some(Transform::Shift) => Edit::shift(value),
            Some(Transform::Stretch) => Edit::stretch(value),
            None if f64::from(value as u16) != value => {
                return Err("A label is a whole number from 0 to 65535.");
            }
            None => Edit::label(value as u16, region.filter(|_| self.only_in_region).unwrap_or_default()),
        })
    }
}

impl Form for Number {
    fn title(&self) -> String {
        self.description().title.into()
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, is_new: bool) -> Flow {
        let Some((_, document)) = editor.workspace.get(self.view) else { return Flow::Close };
        let Description { title, unit, usual, decimals } = self.description();
        ui.horizontal(|ui| {
            let select = is_new.then_some([0, self.text.len()]);
            text_field(ui, &mut self.text, 80.0, "Value", select);
            ui.label(unit);
        });
        let typed = self
            .text
            .trim()
            .replace(',', ".")
            .replace('\u{2212}', "-")
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite());
        let mut slid = typed.unwrap_or(0.0).clamp(*usual.start(), *usual.end());
        ui.spacing_mut().slider_width = ui.available_width();
        let slider = Slider::new(&mut slid, usual).show_value(false).trailing_fill(false);
        let response = ui.add(slider.logarithmic(self.transform == Some(Transform::Stretch)));
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(title));
        if response.changed() {
            self.text = rounded(slid, decimals).to_string();
        }
        if self.transform.is_none() && document.region.is_some() {
            ui.checkbox(&mut self.only_in_region, "Only the peaks inside the region");
        }

        let edit =
            typed.ok_or("Type a number, such as 1.5.").and_then(|value| self.edit(value, document.region));
        let takes_all = document.selection().len() == document.analysis().tracks().len();
        match edit {
            Ok(_)
                if self.transform.is_some()
                    && takes_all
                    && document.analysis().remainder().layers() != Layers::NONE =>
            {
                let drops = document.analysis().layers().residual && self.transform != Some(Transform::Gain);
                ui.weak(if drops {
                    "For the whole sound. The residual cannot follow, and will be dropped."
                } else {
                    "For the whole sound, with all its layers."
                })
            }
            Ok(_) => ui.weak(format!("For the {} selected.", counted(document.selection().len(), "track"))),
            Err(cause) => ui.colored_label(ui.visuals().warn_fg_color, cause),
        };
        accept_or_cancel(ui, "Apply", edit.is_ok(), || {
            editor.requests.push(Some(self.view), Request::Edit(edit.into_iter().collect()));
            Flow::Close
        })
    }
}
