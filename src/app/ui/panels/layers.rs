//! The side panel's section on the layers: which are heard and how loud, and which is shown.

use eframe::egui::{Button, DragValue, Grid, RichText, Ui};

use crate::app::actions::request::{Requests, ViewRequest};
use crate::app::state::editor::Editor;
use crate::app::ui::widgets::commands::{buttons, command_widget};
use crate::app::ui::widgets::numbers::resettable;
use crate::app::vocabulary::command::{Command, EditCommand, FileCommand, PlayCommand, ViewCommand};
use crate::app::vocabulary::hearing::Hear;
use crate::app::vocabulary::text::capitalised;
use crate::model::layers::Layer;
use crate::plot::Underlay;

const ROW_HEIGHT: f32 = 20.0;

pub fn show(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    Grid::new("layers")
        .num_columns(5)
        .min_col_width(0.0)
        .min_row_height(ROW_HEIGHT)
        .spacing([3.0, 2.0])
        .show(ui, |ui| {
            ui.spacing_mut().interact_size.y = ROW_HEIGHT;
            ui.spacing_mut().button_padding = [5.0, 1.0].into();
            for layer in Layer::ALL {
                row(ui, editor, requests, layer);
                ui.end_row();
            }
        });
    buttons(
        ui,
        editor,
        requests,
        &[
            (PlayCommand::ModelOnly.into(), "Model only"),
            (EditCommand::TurnDownLayers.into(), "Turn down…"),
            (FileCommand::ExportSound.into(), "Export…"),
        ],
    );
}

fn hint(layer: Layer) -> &'static str {
    match layer {
        Layer::Tracks => "The sinusoids that you see and edit",
        Layer::Transients => {
            "Clicks and strokes. With the noise, they stand in for the residual at other speeds and pitches"
        }
        Layer::Noise => {
            "Breath, bow and hiss, as energy in 25 bands. With the tracks and the transients, it is the model"
        }
        Layer::Residual => {
            "All that the tracks leave of the recording, so that only what you edit differs from it"
        }
    }
}

fn row(ui: &mut Ui, editor: &Editor, requests: &mut Requests, layer: Layer) {
    let Some((_, document)) = editor.workspace.focused() else { return };
    let transport = &editor.transport;
    let name = capitalised(layer.word());
    let is_there = document.analysis().layers().has(layer);
    let has_stand_ins = !transport.controls.is_natural() && document.analysis().remainder().noise.is_some();
    let gains = transport.gains(document).with_stand_ins(f32::from(has_stand_ins));
    let is_heard =
        is_there && transport.hearing(document) != Hear::Original && gains.layers[layer as usize] > 0.0;
    let is_in_residual = matches!(layer, Layer::Transients | Layer::Noise)
        && transport.hearing(document) == Hear::Sound
        && gains.layers[Layer::Residual as usize] > 0.0;
    let state = match (is_there, is_heard) {
        (false, _) => "This document has none",
        (true, false) if is_in_residual => "It is heard as part of the residual",
        (true, false) => "It is not heard at present",
        (true, true) => "It is heard",
    };
    let text = RichText::new(&name).color(if is_heard {
        ui.visuals().text_color()
    } else {
        ui.visuals().weak_text_color().gamma_multiply(0.7)
    });
    ui.horizontal(|ui| {
        ui.set_min_width(78.0);
        ui.label(if is_there { text } else { text.strikethrough() })
            .on_hover_text(format!("{}.\n{state}", hint(layer)));
    });
    let switch = |ui: &mut Ui, editor: &Editor, requests: &mut Requests, command: Command, title: &str| {
        command_widget(ui, editor, requests, command, |ui, on| {
            let response = ui.add(
                Button::new(RichText::new(title).size(12.0))
                    .selected(on == Some(true))
                    .min_size([24.0, 0.0].into()),
            );
            response.accessible_name(command.row().title)
        });
    };
    switch(ui, editor, requests, PlayCommand::MuteLayer(layer).into(), "M");
    switch(ui, editor, requests, PlayCommand::SoloLayer(layer).into(), "S");
    let mut db = document.mixer.fader(layer).db;
    let drag = DragValue::new(&mut db).speed(0.15).range(-60.0..=40.0).suffix(" dB").fixed_decimals(1);
    let response = ui
        .add_enabled_ui(is_there, |ui| ui.add_sized([62.0, ROW_HEIGHT], drag.update_while_editing(false)))
        .inner;
    let response = response.accessible_name(format!("{name} gain"));
    resettable(response, &mut db, 0.0, "How loud the layer is heard. The document stays as it is");
    if db != document.mixer.fader(layer).db {
        requests.ask(ViewRequest::LayerGain(layer, db));
    }
    if let Some(underlay) = Underlay::ALL.into_iter().find(|underlay| underlay.layer() == Some(layer)) {
        switch(ui, editor, requests, ViewCommand::Underlay(underlay).into(), "Show");
    }
}
