//! The side panel's section on the analysis: its fit, and the settings for analysing again.

use eframe::egui::{ComboBox, DragValue, Grid, RichText, Slider, Ui};

use super::section::section;
use crate::app::actions::request::{Requests, ViewRequest};
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::layout::EXPERT_SETTINGS;
use crate::app::ui::plot::measurements::DocumentMeasurements;
use crate::app::ui::widgets::commands::buttons;
use crate::app::vocabulary::command::EditCommand;
use crate::engine::analysis::USUAL_DENSITY;
use crate::model::units::rounded;
use crate::model::{AnalysisOptions, Method, Preset, Setting, Settings};
use crate::operations::file_name;

/// What the slider covers, in peaks a second.
const DETAIL: std::ops::RangeInclusive<f64> = 500.0..=50_000.0;
/// The width of the column of names.
const NAME_POINTS: f32 = 64.0;

pub fn show(ui: &mut Ui, editor: &Editor, requests: &mut Requests, measured: &mut DocumentMeasurements) {
    let Some((_, document)) = editor.workspace.focused() else { return };
    if document.recording.is_none() {
        ui.weak(match document.analysis().header().source.as_ref().filter(|source| source.has_file()) {
            Some(source) => format!(
                "{} is missing or has changed. To analyse it again, put it beside this file and reopen.",
                file_name(&source.path)
            ),
            None => "These tracks came without a recording, so they cannot be analysed again.".to_owned(),
        });
        return;
    }
    let mut options = document.options.clone();
    Grid::new("basics").num_columns(2).min_col_width(NAME_POINTS).show(ui, |ui| {
        ui.label("Fit");
        let fit = measured.fit_in_words(ui.ctx(), document);
        ui.strong(if document.history().is_edited() { format!("{fit}, after edits") } else { fit })
            .on_hover_text(
                "How far the difference between the tracks and the recording lies under the recording",
            );
        ui.end_row();
        if document.analysis().settings().method == Some(Method::Wavelet) {
            ui.label("Pitch");
            ui.label(measured.pitch(ui.ctx(), document).map_or("none", String::as_str))
                .on_hover_text("Estimated from the partials, where the sound is loudest");
            ui.end_row();
        }
        material(ui, &mut options);
        detail(ui, &mut options);
    });
    ask_for(requests, options, document);
    buttons(
        ui,
        editor,
        requests,
        &[
            (EditCommand::AnalyseAgain.into(), "Analyse again"),
            (EditCommand::AnalyseRegion.into(), "Region only"),
        ],
    );
    section(ui, editor, requests, EXPERT_SETTINGS, expert);
}

fn ask_for(requests: &mut Requests, options: AnalysisOptions, document: &Document) {
    if options != document.options {
        requests.ask(ViewRequest::AnalysisOptions(options));
    }
}

/// A preset stays chosen whatever the detail.
fn material(ui: &mut Ui, options: &mut AnalysisOptions) {
    let label = ui.label("Material");
    let is_chosen =
        |preset: &&Preset| AnalysisOptions { density: options.density, ..(preset.options)() } == *options;
    let chosen = Preset::ALL.iter().find(is_chosen).map_or("Your own settings", |preset| preset.title);
    let shown = ComboBox::from_id_salt("preset").selected_text(chosen).width(170.0).show_ui(ui, |ui| {
        for preset in Preset::ALL {
            if ui.selectable_label(preset.title == chosen, preset.title).on_hover_text(preset.hint).clicked()
            {
                *options = (preset.options)();
            }
        }
    });
    shown.response.labelled_by(label.id);
    ui.end_row();
}

fn detail(ui: &mut Ui, options: &mut AnalysisOptions) {
    let label = ui.label("Detail");
    let unlimited = options.density.is_none() && options.chosen_method() != Method::Adaptive;
    let mut density = options.density.unwrap_or(if unlimited { *DETAIL.end() } else { USUAL_DENSITY });
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = 72.0;
        let slider = Slider::new(&mut density, DETAIL).logarithmic(true).show_value(false);
        let slider = slider.clamping(eframe::egui::SliderClamping::Edits);
        if ui.add(slider).labelled_by(label.id).on_hover_text(Setting::DENSITY.effect).changed() {
            options.density = Some(rounded(density, -2));
        }
        ui.label(
            RichText::new(if unlimited { "no limit".to_owned() } else { format!("{density:.0} peaks/s") })
                .size(12.0)
                .weak(),
        );
    });
    ui.end_row();
}

fn expert(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    let Some((_, document)) = editor.workspace.focused() else { return };
    let mut options = document.options.clone();
    Grid::new("method").num_columns(2).min_col_width(NAME_POINTS).show(ui, |ui| {
        let label = ui.label("Method");
        let chosen = options.chosen_method();
        let menu =
            ComboBox::from_id_salt("method").selected_text(chosen.name()).width(170.0).show_ui(ui, |ui| {
                for method in Method::ALL {
                    if ui
                        .selectable_label(chosen == method, method.name())
                        .on_hover_text(method.hint())
                        .clicked()
                    {
                        let method = Some(method).filter(|&method| method != Method::default());
                        options = AnalysisOptions { method, ..Default::default() };
                    }
                }
            });
        menu.response.labelled_by(label.id);
    });
    Grid::new("settings").num_columns(3).spacing([6.0, 2.0]).min_row_height(20.0).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 20.0;
        ui.spacing_mut().button_padding = [3.0, 1.0].into();
        let method = options.chosen_method();
        for setting in Setting::ALL.iter().filter(|setting| setting.methods.contains(&method)) {
            setting_row(ui, setting, document.analysis().settings(), &mut options);
        }
    });
    ask_for(requests, options, document);
    if let Some(lower) = document.analysis().settings().lower_bands() {
        ui.label(RichText::new(format!("The main lobe was {lower}.")).size(12.0).weak());
    }
}

/// An automatic setting shows the value that was chosen, and touching it takes it over.
fn setting_row(ui: &mut Ui, setting: &Setting, last: &Settings, options: &mut AnalysisOptions) {
    let used = (setting.used)(last);
    let option = (setting.option)(options);
    let (scale, unit) = if setting.unit == "s" { (1000.0, "ms") } else { (1.0, setting.unit) };
    let (low, high) = (scale * setting.range.start(), scale * setting.range.end());
    let label = ui.label(setting.name).on_hover_text(setting.effect);

    let shown = option.or(used);
    let (unset, stand_in) = match unit {
        "dB" if setting.name == Setting::RANGE.name => ("no limit", high),
        "peaks/s" => ("no limit", USUAL_DENSITY),
        _ => ("automatic", (low.max(0.0) * high).sqrt()),
    };
    let mut value = shown.map_or(stand_in, |shown| scale * shown);
    let speed = if unit == "dB" { 0.2 } else { (0.005 * value).max(0.01) };
    let drag = DragValue::new(&mut value)
        .range(low..=high)
        .speed(speed)
        .max_decimals(if high < 10.0 { 2 } else { 1 })
        .update_while_editing(false);
    let drag = if shown.is_some() {
        drag.suffix(format!(" {unit}"))
    } else {
        drag.custom_formatter(|_, _| unset.into())
    };
    let response = ui.add_sized([98.0, 20.0], drag).labelled_by(label.id).on_hover_text(setting.effect);
    let mut automatic = option.is_none() && !response.changed();
    let toggled = ui
        .checkbox(&mut automatic, RichText::new("auto").small().weak())
        .on_hover_text("Choose this from the sound")
        .accessible_name(format!("Automatic {}", setting.name.to_lowercase()))
        .changed();
    if (response.changed() || toggled) && value.is_finite() {
        *option = (!automatic).then_some((value / scale).clamp(*setting.range.start(), *setting.range.end()));
    }
    ui.end_row();
}
