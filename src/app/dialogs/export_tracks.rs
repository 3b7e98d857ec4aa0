//! Asks which format to write the tracks in, and says what that cannot hold.

use eframe::egui::{Grid, Ui};

use super::controls::accept_or_cancel;
use super::{Flow, Form};
use crate::app::derived::Derived;
use crate::app::document::Recorded;
use crate::app::editor::Editor;
use crate::app::notices::capitalised;
use crate::app::purpose::Purpose;
use crate::app::request::Request;
use crate::app::view::ViewId;
use crate::formats::loss::Loss;
use crate::formats::{Format, SUMU_TRACKS};

const OFFERED: [Format; 8] = [
    Format::SdifRbep,
    Format::Sdif1trc,
    Format::SpearPartials,
    Format::SpearFrames,
    Format::Ats,
    Format::Utu,
    Format::Csv,
    Format::Json,
];
/// The room for what is lost, so that the buttons hold still.
const LOSSES_POINTS: f32 = 76.0;

pub struct Tracks {
    view: ViewId,
    format: Format,
    thins: bool,
    losses: Derived<(Recorded, Format), Vec<Loss>>,
}

impl Tracks {
    pub fn new(view: ViewId) -> Self {
        Self { view, format: OFFERED[0], thins: true, losses: Derived::default() }
    }
}

impl Form for Tracks {
    fn title(&self) -> String {
        "Export tracks".into()
    }

    fn width(&self) -> f32 {
        400.0
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, _: bool) -> Flow {
        let Some((_, document)) = editor.workspace.get(self.view) else { return Flow::Close };
        Grid::new("formats").num_columns(2).spacing([16.0, 2.0]).show(ui, |ui| {
            for format in OFFERED {
                ui.radio_value(&mut self.format, format, format.name());
                ui.weak(format.hint());
                ui.end_row();
            }
        });
        ui.separator();
        let most = (self.format == Format::Utu && self.thins).then_some(SUMU_TRACKS);
        ui.vertical(|ui| {
            ui.set_min_height(LOSSES_POINTS);
            ui.spacing_mut().item_spacing.y = 3.0;
            if self.format == Format::Utu {
                ui.checkbox(
                    &mut self.thins,
                    format!("Thin to the {SUMU_TRACKS} tracks at once that Sumu plays"),
                );
            }
            let losses =
                self.losses.get(ui.ctx(), (document.recorded(), self.format), |(recorded, format), _| {
                    Loss::all(*format, &recorded.0)
                });
            if losses.is_some_and(Vec::is_empty) {
                ui.weak("Nothing is lost.");
            }
            let is_mended = |loss: &Loss| most.is_some() && matches!(loss, Loss::TooManyAtOnce(_));
            for loss in losses.into_iter().flatten().filter(|loss| !is_mended(loss)) {
                ui.label(format!("{}.", capitalised(&loss.to_string())));
            }
        });
        accept_or_cancel(ui, "Export…", true, || {
            editor
                .requests
                .push(Some(self.view), Request::Choose(Purpose::Tracks { format: self.format, most }));
            Flow::Close
        })
    }
}
