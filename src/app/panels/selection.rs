//! The side panel's section on the selection and the region.

use eframe::egui::{Label, RichText, Ui};

use super::{buttons, command_button};
use crate::app::command::{Command, Transform};
use crate::app::editor::Editor;
use crate::app::theme;
use crate::model::units::{counted, db_from_amplitude};
use crate::model::{Region, Selection};

/// It keeps this height, so that the sections under it hold still.
const HEIGHT: f32 = 182.0;

fn extent(Region { time, frequency }: Region) -> String {
    format!("{:.3}–{:.3} s,  {:.0}–{:.0} Hz", time.start, time.end, frequency.start, frequency.end)
}

fn selected(selection: &Selection, partials: Option<usize>) -> String {
    let tracks = selection.len();
    if selection.has_parts() {
        format!("Part of {} selected", counted(tracks, "track"))
    } else if let Some(partials) = partials.filter(|&partials| partials < tracks) {
        format!("{} selected, in {}", counted(partials, "partial"), counted(tracks, "track"))
    } else {
        format!("{} selected", counted(tracks, "track"))
    }
}

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    ui.set_min_height(HEIGHT);
    let Some((_, document)) = editor.workspace.focused() else { return };
    let (region, silenced) = (document.region, document.silenced().len());
    let lines = match document.summary() {
        Some(summary) => [
            RichText::new(selected(document.selection(), summary.partials)).color(theme::accent(ui.ctx())),
            RichText::new(extent(summary.extent)).weak(),
            RichText::new(format!(
                "{},  up to {:.1} dB",
                counted(summary.peaks, "peak"),
                db_from_amplitude(summary.loudest)
            ))
            .weak(),
        ],
        None => [
            "Nothing selected".into(),
            RichText::new("Click a track, or drag a region.").weak(),
            RichText::new(" "),
        ],
    };
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        lines.into_iter().for_each(|line| drop(ui.add(Label::new(line).truncate())));
    });
    buttons(ui, editor, &[(Command::Mute, "Mute"), (Command::Solo, "Solo"), (Command::Delete, "Delete")]);
    buttons(
        ui,
        editor,
        &[(Command::SelectHarmonics, "Harmonics"), (Command::Table, "Table"), (Command::Keep, "Keep only")],
    );
    let transforms =
        [(Transform::Gain, "Gain…"), (Transform::Transpose, "Transpose…"), (Transform::Stretch, "Stretch…")];
    buttons(ui, editor, &transforms.map(|(transform, title)| (Command::Transform(transform), title)));
    if let Some(region) = region {
        ui.add(Label::new(RichText::new(format!("Region  {}", extent(region))).size(11.5).weak()).truncate());
        let row = [
            (Command::ZoomToRegion, "Zoom"),
            (Command::NewView, "New tab"),
            (Command::LoopRegion, "Loop"),
            (Command::CutTime, "Cut"),
        ];
        buttons(ui, editor, &row);
    }
    if silenced > 0 {
        ui.horizontal(|ui| {
            ui.colored_label(ui.visuals().warn_fg_color, format!("{} silenced", counted(silenced, "track")));
            command_button(ui, editor, Command::HearAll, "Clear");
        });
    }
}
