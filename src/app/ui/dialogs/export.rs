//! The choices before a sound or a figure is written.

use eframe::egui::{DragValue, Grid, Ui};

use super::controls::{accept_or_cancel, choices};
use super::form::{Flow, Form};
use crate::app::actions::request::{FileRequest, Requests};
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::mixer::whole_sound;
use crate::app::vocabulary::file_purpose::FilePurpose;
use crate::app::vocabulary::ids::ViewId;
use crate::engine::synthesis::Synthesis;
use crate::formats::{BitDepth, WavOptions};
use crate::model::Layers;
use crate::plot;

/// What goes into a sound file.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Whole,
    Model,
    Tracks,
    Selection,
    Stems,
}

pub struct Sound {
    view: ViewId,
    options: WavOptions,
    content: Content,
}

pub struct Figure {
    view: ViewId,
    size: [usize; 2],
    svg: bool,
}

impl Sound {
    /// It starts with the whole sound, unless the model alone has been chosen to be heard.
    pub fn new(view: ViewId, document: &Document) -> Self {
        let is_model = document.mixer.model_only && document.analysis().layers().residual;
        let content = if is_model { Content::Model } else { Content::Whole };
        Self { view, options: WavOptions::default(), content }
    }
}

impl Figure {
    pub fn new(view: ViewId) -> Self {
        Self { view, size: [1600, 900], svg: false }
    }
}

fn export_button(ui: &mut Ui, requests: &mut Requests, view: ViewId, purpose: FilePurpose) -> Flow {
    accept_or_cancel(ui, "Export…", true, || {
        requests.ask_in(view, FileRequest::Choose(purpose));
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

    fn show(&mut self, ui: &mut Ui, editor: &Editor, requests: &mut Requests, _: bool) -> Flow {
        let Some((_, document)) = editor.workspace.get(self.view) else { return Flow::Close };
        let layers = document.analysis().layers();
        let contents = [
            (Content::Whole, true, "Whole sound", "all of it, with your edits"),
            (Content::Model, layers.residual, "Model only", "tracks, transients and noise; no residual"),
            (Content::Tracks, true, "Tracks only", "no other layer"),
            (
                Content::Selection,
                !document.selection().is_empty(),
                "Selected tracks",
                "at the length of the whole",
            ),
            (Content::Stems, layers != Layers::NONE, "Stems", "a file for each layer"),
        ];
        Grid::new("content").num_columns(2).spacing([16.0, 2.0]).show(ui, |ui| {
            for (content, is_possible, title, hint) in contents {
                ui.add_enabled_ui(is_possible, |ui| ui.radio_value(&mut self.content, content, title));
                ui.weak(hint);
                ui.end_row();
            }
        });
        ui.separator();
        Grid::new("sound").num_columns(2).spacing([16.0, 6.0]).show(ui, |ui| {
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
            let ways = [
                (Synthesis::Cubic, "Cubic"),
                (Synthesis::Resampled, "Resampled"),
                (Synthesis::Integrated, "Integrated"),
            ];
            choices(ui, "Phase", &mut self.options.render.synthesis, &ways);
        });
        ui.weak(match self.options.render.synthesis {
            Synthesis::Cubic => "Cubic phase is what you hear in the window.",
            _ if self.content == Content::Whole && layers.residual => {
                "Only with cubic phase do the tracks and the residual fit exactly."
            }
            Synthesis::Resampled => "Resampled phase is smoother, and keeps the wave shape.",
            Synthesis::Integrated => "Integrated phase is smoother, and loses the wave shape.",
        });
        ui.weak("Mutes, gains, speed and pitch of playback do not affect the file.");
        let mut options = self.options.clone();
        options.render.layers = match self.content {
            Content::Whole => whole_sound(document.analysis()),
            Content::Tracks => Layers::TRACKS,
            Content::Model | Content::Selection | Content::Stems => Layers::MODEL,
        };
        let purpose = match self.content {
            Content::Stems => FilePurpose::Stems(options),
            content => FilePurpose::Sound { options, only_selected: content == Content::Selection },
        };
        export_button(ui, requests, self.view, purpose)
    }
}

impl Form for Figure {
    fn title(&self) -> String {
        "Export view".into()
    }

    fn show(&mut self, ui: &mut Ui, _: &Editor, requests: &mut Requests, _: bool) -> Flow {
        Grid::new("figure").num_columns(2).spacing([16.0, 6.0]).show(ui, |ui| {
            choices(ui, "Format", &mut self.svg, &[(false, "PNG"), (true, "SVG")]);
            for (title, side) in ["Width", "Height"].into_iter().zip(&mut self.size) {
                let label = ui.label(title);
                ui.add(DragValue::new(side).range(plot::Figure::PIXELS).speed(4).suffix(" pixels"))
                    .labelled_by(label.id);
                ui.end_row();
            }
        });
        export_button(ui, requests, self.view, FilePurpose::View { size: self.size, svg: self.svg })
    }
}
