//! The side panel: the selection, the analysis settings and the history.

use eframe::egui::{Align, Button, CollapsingHeader, DragValue, Grid, Layout, RichText, ScrollArea, Ui};

use super::command_button;
use crate::app::command::{Command, Transform};
use crate::app::document::Document;
use crate::app::editor::Editor;
use crate::app::request::Request;
use crate::app::theme;
use crate::engine::analysis::{AnalysisOptions, Setting};
use crate::model::Region;
use crate::model::units::{counted, db_from_amplitude};

/// The selection's section keeps this height, so that the sections under it hold still.
const SELECTION_HEIGHT: f32 = 182.0;
const LEAST_HISTORY_HEIGHT: f32 = 110.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let bottom = ui.max_rect().bottom();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        section(ui, "Selection", |ui| {
            ui.set_min_height(SELECTION_HEIGHT);
            selection(ui, editor);
        });
        ui.separator();
        section(ui, "Analysis", |ui| analysis(ui, editor));
        ui.separator();
        section(ui, "History", |ui| {
            history(ui, editor, (bottom - ui.cursor().top() - 6.0).max(LEAST_HISTORY_HEIGHT))
        });
    });
}

fn section(ui: &mut Ui, title: &str, body: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(RichText::new(title).strong()).default_open(true).show_unindented(ui, body);
}

fn buttons(ui: &mut Ui, editor: &mut Editor, row: &[(Command, &str)]) {
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.spacing_mut().button_padding.x = 2.0;
    ui.columns(row.len(), |columns| {
        for (ui, &(command, title)) in columns.iter_mut().zip(row) {
            ui.vertical_centered_justified(|ui| command_button(ui, editor, command, title));
        }
    });
}

fn extent(Region { time, frequency }: Region) -> String {
    format!("{:.3}–{:.3} s,  {:.0}–{:.0} Hz", time.start, time.end, frequency.start, frequency.end)
}

fn selection(ui: &mut Ui, editor: &mut Editor) {
    let Some((_, document)) = editor.workspace.focused() else { return };
    let (region, silenced) = (document.region, document.silenced().len());
    let lines = match document.summary() {
        Some(summary) => [
            RichText::new(format!("{} selected", counted(document.selection().len(), "track")))
                .color(theme::accent(ui.ctx())),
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
        lines.into_iter().for_each(|line| drop(ui.add(eframe::egui::Label::new(line).truncate())));
    });
    buttons(ui, editor, &[(Command::Mute, "Mute"), (Command::Solo, "Solo"), (Command::Delete, "Delete")]);
    buttons(
        ui,
        editor,
        &[(Command::Connect, "Connect"), (Command::Label, "Label…"), (Command::Keep, "Keep only")],
    );
    let transforms =
        [(Transform::Gain, "Gain…"), (Transform::Transpose, "Pitch…"), (Transform::Stretch, "Stretch…")];
    buttons(ui, editor, &transforms.map(|(transform, title)| (Command::Transform(transform), title)));
    if let Some(region) = region {
        ui.add(
            eframe::egui::Label::new(RichText::new(format!("Region  {}", extent(region))).size(11.5).weak())
                .truncate(),
        );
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

fn analysis(ui: &mut Ui, editor: &mut Editor) {
    let Some((_, document)) = editor.workspace.focused_mut() else { return };
    if document.recording.is_none() {
        let text = match &document.analysis().header().source {
            Some(source) => format!(
                "To analyse again or hear the original, put {} beside this file and open it again.",
                crate::operations::file_name(&source.path)
            ),
            None => "These tracks came without a recording, so they cannot be analysed again.".to_owned(),
        };
        ui.weak(text);
        return;
    }
    ui.horizontal(|ui| {
        let presets = [
            ("Automatic", AnalysisOptions::default(), "Choose every setting from the sound"),
            ("Violin", AnalysisOptions::violin(), "Floor -70 dB, range 15 dB, hysteresis 15 dB, drift 2%"),
        ];
        ui.weak("Preset");
        for (title, preset, hint) in presets {
            if ui.add(Button::new(title).selected(document.options == preset)).on_hover_text(hint).clicked() {
                document.options = preset;
            }
        }
    });
    Grid::new("settings").num_columns(3).spacing([8.0, 2.0]).min_row_height(20.0).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 20.0;
        ui.spacing_mut().button_padding.y = 1.0;
        Setting::ALL.iter().for_each(|setting| setting_row(ui, setting, document));
    });
    buttons(ui, editor, &[(Command::AnalyseAgain, "Analyse again")]);
}

/// An automatic setting shows the value that was chosen, and touching it takes it over.
fn setting_row(ui: &mut Ui, setting: &Setting, document: &mut Document) {
    let used = (setting.used)(document.analysis().settings());
    let option = (setting.option)(&mut document.options);
    let (scale, unit) = if setting.unit == "s" { (1000.0, "ms") } else { (1.0, setting.unit) };
    let (low, high) = (scale * setting.range.start(), scale * setting.range.end());
    let label = ui.label(setting.name).on_hover_text(setting.effect);

    let shown = option.or(used);
    let mut value = scale * shown.unwrap_or(5000.0);
    let speed = if unit == "dB" { 0.2 } else { (0.005 * value).max(0.01) };
    let drag =
        DragValue::new(&mut value).range(low..=high).speed(speed).max_decimals(1).update_while_editing(false);
    let drag = if shown.is_some() {
        drag.suffix(format!(" {unit}"))
    } else {
        drag.custom_formatter(|_, _| "no limit".into())
    };
    let response = ui.add_sized([92.0, 20.0], drag).labelled_by(label.id).on_hover_text(setting.effect);
    let mut automatic = option.is_none() && !response.changed();
    let toggled = ui
        .checkbox(&mut automatic, RichText::new("auto").small().weak())
        .on_hover_text("Choose this from the sound")
        .changed();
    if (response.changed() || toggled) && value.is_finite() {
        *option = (!automatic).then_some((value / scale).clamp(*setting.range.start(), *setting.range.end()));
    }
    ui.end_row();
}

fn history(ui: &mut Ui, editor: &mut Editor, height: f32) {
    const ROW_HEIGHT: f32 = 20.0;
    /// A recipe can list thousands of ids in one step.
    const LONGEST_TITLE: usize = 300;

    let Some((_, document)) = editor.workspace.focused() else { return };
    let (states, position) = document.history().states();
    let mut chosen = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = ROW_HEIGHT;
    ui.spacing_mut().button_padding.y = 1.0;
    let area = ScrollArea::vertical()
        .id_salt("history")
        .max_height(height)
        .min_scrolled_height(height)
        .stick_to_bottom(true);
    area.auto_shrink([false, true]).show_rows(ui, ROW_HEIGHT, states.len(), |ui, rows| {
        ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
            for row in rows {
                let title: String = states[row].action.title().chars().take(LONGEST_TITLE).collect();
                let text = RichText::new(&title).size(12.0);
                let text = if row > position { text.weak().italics() } else { text };
                if ui.add(Button::selectable(row == position, text).truncate()).on_hover_text(title).clicked()
                {
                    chosen = Some(row);
                }
            }
        });
    });
    chosen.into_iter().for_each(|row| editor.ask(Request::Revisit(row)));
}
