//! The choices before a sound or a figure is written.

use eframe::egui::{DragValue, Grid, Ui};

use super::{Flow, Form, accept_or_cancel};
use crate::app::chooser::Purpose;
use crate::app::editor::Editor;
use crate::app::request::Request;
use crate::app::view::ViewId;
use crate::formats::{BitDepth, WavOptions};
use crate::plot;

pub struct Sound {
    view: ViewId,
    options: WavOptions,
    only_selected: bool,
}

pub struct Figure {
    view: ViewId,
    size: [usize; 2],
    svg: bool,
}

impl Sound {
    pub fn new(view: ViewId) -> Self {
        Self { view, options: WavOptions::default(), only_selected: false }
    }
}

impl Figure {
    pub fn new(view: ViewId) -> Self {
        Self { view, size: [1600, 900], svg: false }
    }
}

pub fn choices<T: PartialEq + Copy>(ui: &mut Ui, title: &str, value: &mut T, options: &[(T, &str)]) {
    ui.label(title);
    ui.horizontal(|ui| {
        options.iter().for_each(|&(option, name)| drop(ui.selectable_value(value, option, name)))
    });
    ui.end_row();
}

fn export_button(ui: &mut Ui, editor: &mut Editor, view: ViewId, purpose: Purpose) -> Flow {
    accept_or_cancel(ui, "Export…", true, || {
        editor.requests.push(Some(view), Request::Choose(purpose));
        Flow::Close
    })
}

impl Form for Sound {
    fn title(&self) -> String {
        "Export sound".into()
    }

    fn width(&self) -> f32 {
        400.0
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, _: bool) -> Flow {
        let Some((_, document)) = editor.workspace.get(self.view) else { return Flow::Close };
        Grid::new("sound").num_columns(2).spacing([16.0, 6.0]).show(ui, |ui| {
            if !document.selection().is_empty() {
                choices(ui, "Tracks", &mut self.only_selected, &[(false, "All"), (true, "Selected")]);
            }
            let rates = [
                (None, "As analysed"),
                (Some(44_100), "44.1 kHz"),
                (Some(48_000), "48 kHz"),
                (Some(96_000), "96 kHz"),
            ];
            choices(ui, "Rate", &mut self.options.render.rate, &rates);
            let depths =
                [(BitDepth::Int16, "16-bit"), (BitDepth::Int24, "24-bit"), (BitDepth::Float, "32-bit float")];
            choices(ui, "Samples", &mut self.options.bits, &depths);
        });
        ui.weak("Muting, and the speed, pitch and volume of playback, do not affect the file.");
        let purpose = Purpose::Sound { options: self.options.clone(), only_selected: self.only_selected };
        export_button(ui, editor, self.view, purpose)
    }
}

impl Form for Figure {
    fn title(&self) -> String {
        "Export view".into()
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, _: bool) -> Flow {
        Grid::new("figure").num_columns(2).spacing([16.0, 6.0]).show(ui, |ui| {
            choices(ui, "Format", &mut self.svg, &[(false, "PNG"), (true, "SVG")]);
            for (title, side) in ["Width", "Height"].into_iter().zip(&mut self.size) {
                let label = ui.label(title);
                ui.add(DragValue::new(side).range(plot::Figure::PIXELS).speed(4).suffix(" pixels"))
                    .labelled_by(label.id);
                ui.end_row();
            }
        });
        export_button(ui, editor, self.view, Purpose::View { size: self.size, svg: self.svg })
    }
}
