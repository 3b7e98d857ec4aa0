//! Asks which layers to turn down or erase, and by how much.

use eframe::egui::{Checkbox, Grid, Slider, Ui};

use super::controls::{accept_or_cancel, choices};
use super::form::{Flow, Form};
use crate::app::actions::request::{Request, Requests};
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::prompt::Subject;
use crate::app::vocabulary::text::capitalised;
use crate::model::edit::Edit;
use crate::model::layers::Layer;
use crate::model::{Layers, Region, Span};

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Region,
    Time,
    Everywhere,
}

pub struct TurnDown {
    subject: Subject,
    /// In the order of [`Layer::ALL`].
    chosen: [bool; 4],
    extent: Extent,
    erases: bool,
    db: f64,
}

impl TurnDown {
    /// It starts with the layer that is `shown` under the tracks, or else with all. The residual is what is heard,
    /// so it is always among them.
    pub fn new(subject: Subject, document: &Document, shown: Option<Layer>) -> Self {
        let present = document.analysis().remainder().layers();
        let shown = shown.filter(|&layer| present.has(layer));
        let is_meant = |layer: Layer| layer == Layer::Residual || shown.is_none_or(|shown| shown == layer);
        let chosen = Layer::ALL.map(|layer| present.has(layer) && is_meant(layer));
        Self {
            subject,
            chosen,
            extent: subject.region.map_or(Extent::Everywhere, |_| Extent::Region),
            erases: false,
            db: -12.0,
        }
    }
}

impl Form for TurnDown {
    fn title(&self) -> String {
        "Turn down or erase layers".into()
    }

    fn width(&self) -> f32 {
        400.0
    }

    fn show(&mut self, ui: &mut Ui, editor: &Editor, requests: &mut Requests, _: bool) -> Flow {
        let Some((_, document)) = editor.workspace.get(self.subject.view) else { return Flow::Close };
        Grid::new("turn down").num_columns(2).spacing([16.0, 6.0]).show(ui, |ui| {
            ui.label("Layers");
            ui.horizontal(|ui| {
                for (layer, chosen) in Layer::ALL.into_iter().zip(&mut self.chosen).skip(1) {
                    let is_there = document.analysis().remainder().layers().has(layer);
                    ui.add_enabled(is_there, Checkbox::new(chosen, capitalised(layer.word())));
                }
            });
            ui.end_row();
            if self.subject.region.is_some() {
                let extents = [
                    (Extent::Region, "The region"),
                    (Extent::Time, "All of its time"),
                    (Extent::Everywhere, "Everywhere"),
                ];
                choices(ui, "Where", &mut self.extent, &extents);
            }
            choices(ui, "Change", &mut self.erases, &[(false, "By a gain"), (true, "Erase")]);
            let label = ui.label("Gain");
            ui.spacing_mut().slider_width = 220.0;
            ui.add_enabled(
                !self.erases,
                Slider::new(&mut self.db, -60.0..=20.0).suffix(" dB").max_decimals(1),
            )
            .labelled_by(label.id);
            ui.end_row();
        });
        let spares_residual = document.analysis().layers().residual && !self.chosen[Layer::Residual as usize];
        ui.weak(match self.subject.region {
            _ if spares_residual => "Without the residual, this changes only the model.",
            Some(_) => "The tracks stay as they are.",
            None => "This changes the whole sound. To change a part, drag a region first.",
        });
        let region = match (self.extent, self.subject.region) {
            (Extent::Region, Some(region)) => region,
            (Extent::Time, Some(region)) => Region { frequency: Span::ALL, ..region },
            _ => Region::ALL,
        };
        let layers = Layers::those(|layer| self.chosen[layer as usize]);
        accept_or_cancel(ui, "Apply", layers != Layers::NONE, || {
            let edit = if self.erases {
                Edit::erase_layers(layers, region)
            } else {
                Edit::layer_gain(layers, self.db, region)
            };
            requests.ask_in(self.subject.view, Request::Edit(vec![edit]));
            Flow::Close
        })
    }
}
