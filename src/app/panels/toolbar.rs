//! The tools and their settings, the transport, and what is heard.

use std::ops::RangeInclusive;

use eframe::egui::{Align2, Button, DragValue, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::{command_button, command_widget};
use crate::app::command::{Command, MENUS};
use crate::app::editor::Editor;
use crate::app::tool::{Lift, Take, Tool};
use crate::app::transport::Hear;
use crate::app::{icons, theme};
use crate::model::units::db_from_amplitude;

const HEIGHT: f32 = 26.0;
const METER_DB: f32 = 60.0;
const SETTINGS_POINTS: f32 = 228.0;
/// With less room than this, what is heard gets a row of its own.
const ONE_ROW_POINTS: f32 = 1255.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().interact_size.y = HEIGHT;
    let one_row = ui.available_width() >= ONE_ROW_POINTS;
    ui.horizontal(|ui| {
        tool_settings(ui, editor);
        divider(ui);
        transport(ui, editor);
        if one_row {
            divider(ui);
            hearing(ui, editor);
        }
    });
    if !one_row {
        ui.horizontal(|ui| hearing(ui, editor));
    }
}

fn divider(ui: &mut Ui) {
    ui.add(eframe::egui::Separator::default().spacing(10.0));
}

/// Every tool, from top to bottom, in the groups of their menu.
pub fn tool_strip(ui: &mut Ui, editor: &mut Editor) {
    let groups = MENUS.iter().flat_map(|menu| menu.groups);
    let groups: Vec<_> = groups.filter(|group| matches!(group[0].command, Command::Tool(_))).collect();
    // In a low window they close up, so that all are in sight. A line takes a third of a tool's room.
    let rows = groups.iter().map(|group| group.len() as f32 + 0.35).sum::<f32>();
    let height = (ui.available_height() / rows - 2.0).floor().clamp(16.0, HEIGHT);
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (2.0, height);
    ui.spacing_mut().button_padding.y = 0.0;
    for (index, group) in groups.into_iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        group.iter().for_each(|entry| icon_button(ui, editor, entry.command));
    }
}

fn tool_settings(ui: &mut Ui, editor: &mut Editor) {
    // One width for every tool's settings, so that the rest of the bar holds still.
    let (start, has_plot, tools) =
        (ui.cursor().left(), editor.workspace.focused().is_some(), &mut editor.tools);
    let number = |ui: &mut Ui, name: &str, value: DragValue, hint: &str| {
        let label = ui.weak(name);
        ui.add(value).labelled_by(label.id).on_hover_text(hint);
    };
    match tools.current {
        _ if !has_plot => {}
        tool if tool.selects() => {
            ui.weak("Take");
            for (take, title) in [(Take::Whole, "Whole"), (Take::Parts, "Parts"), (Take::Born, "Born in")] {
                command_button(ui, editor, Command::Take(take), title);
            }
        }
        Tool::Move => {
            for (lift, title, hint) in [
                (Lift::Transpose, "Transpose", "Dragging up or down transposes freely"),
                (Lift::Semitones, "Semitones", "Dragging up or down transposes by whole semitones"),
                (Lift::Shift, "Shift", "Dragging up or down adds the same hertz to each track"),
            ] {
                if ui.add(Button::new(title).selected(tools.lift == lift)).on_hover_text(hint).clicked() {
                    tools.lift = lift;
                }
            }
        }
        Tool::Pencil => {
            let level = DragValue::new(&mut tools.pencil_db).range(-100.0..=0.0).speed(0.2).max_decimals(1);
            number(ui, "Pencil level", level.suffix(" dB"), "The level of a new track");
        }
        Tool::Eraser => {
            let size = DragValue::new(&mut tools.eraser_points).range(2.0..=80.0).speed(0.2).max_decimals(0);
            number(ui, "Eraser radius", size.suffix(" points"), "How far it reaches on the screen");
        }
        Tool::Label => {
            number(ui, "Label", DragValue::new(&mut tools.label).speed(0.05), "0 takes labels off")
        }
        tool => drop(ui.weak(Command::Tool(tool).entry().title)),
    }
    ui.add_space((start + SETTINGS_POINTS - ui.cursor().left()).max(0.0));
}

fn transport(ui: &mut Ui, editor: &mut Editor) {
    for command in [
        Command::Rewind,
        Command::PlayStop,
        Command::Looping,
        Command::Freeze,
        Command::Backwards,
        Command::Sweep,
    ] {
        icon_button(ui, editor, command);
    }
    let playhead = editor.workspace.focused().map_or(0.0, |(_, document)| document.playhead);
    let (rect, _) = ui.allocate_exact_size(vec2(84.0, HEIGHT), Sense::hover());
    let (at, colour) = (rect.right_center() - vec2(8.0, 0.0), ui.visuals().strong_text_color());
    ui.painter().text(at, Align2::RIGHT_CENTER, format!("{playhead:.3} s"), FontId::monospace(13.0), colour);

    let controls = &mut editor.transport.controls;
    let mut speed = controls.speed.abs();
    knob(ui, "Speed", &mut speed, 0.01..=8.0, "×", "How fast time runs. The pitch stays");
    controls.speed = speed.copysign(controls.speed);
    knob(
        ui,
        "Pitch",
        &mut controls.semitones,
        -24.0..=24.0,
        " st",
        "Transposes what is heard, in semitones. The tracks stay",
    );
}

fn hearing(ui: &mut Ui, editor: &mut Editor) {
    ui.weak("Hear");
    ui.add_space(2.0);
    for (hear, title) in [
        (Hear::Model, "Model"),
        (Hear::Residual, "With residual"),
        (Hear::Selection, "Selection"),
        (Hear::Original, "Original"),
    ] {
        command_button(ui, editor, Command::Hear(hear), title);
    }
    ui.add_space(4.0);
    knob(
        ui,
        "Volume",
        &mut editor.transport.controls.volume_db,
        -60.0..=40.0,
        " dB",
        "The level of what is heard. A limiter follows",
    );
    meter(ui, editor);
}

/// A number to drag or type. A right click puts it back.
fn knob(ui: &mut Ui, name: &str, value: &mut f64, range: RangeInclusive<f64>, unit: &str, hint: &str) {
    let (natural, decimals) = if range.contains(&0.0) { (0.0, 1) } else { (1.0, 2) };
    let label = ui.weak(name);
    let drag = DragValue::new(value)
        .speed((range.end() - range.start()) / 800.0)
        .range(range)
        .suffix(unit)
        .fixed_decimals(decimals);
    let response = ui.add_sized([58.0, HEIGHT], drag.update_while_editing(false)).labelled_by(label.id);
    resettable(response, value, natural, hint);
    ui.add_space(5.0);
}

/// Explains a number, and puts it back to `natural` on a right click.
pub fn resettable(response: Response, value: &mut f64, natural: f64, hint: &str) {
    if response.on_hover_text(format!("{hint}.\nDrag or type; a right click resets it")).secondary_clicked()
        || !value.is_finite()
    {
        *value = natural;
    }
}

fn icon_button(ui: &mut Ui, editor: &mut Editor, command: Command) {
    let playing = editor.transport.is_playing();
    command_widget(ui, editor, command, |ui, on| -> Response {
        let (lit, is_play) = (on == Some(true), command == Command::PlayStop);
        let response = ui.add(
            Button::selectable(lit, "")
                .frame_when_inactive(lit || is_play)
                .min_size(vec2(if is_play { 40.0 } else { 29.0 }, ui.spacing().interact_size.y)),
        );
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), lit, command.entry().title));
        let colour = if is_play {
            theme::transport(ui.ctx())
        } else {
            ui.style().interact_selectable(&response, lit).text_color()
        };
        icons::draw(ui.painter(), command, playing, response.rect.center(), colour);
        response
    });
}

fn meter(ui: &mut Ui, editor: &Editor) {
    let width = (ui.available_width() - 4.0).clamp(40.0, 160.0);
    let (rect, response) = ui.allocate_exact_size(vec2(width, 13.0), Sense::hover());
    let transport = &editor.transport;
    let colour =
        if transport.status.limiting { ui.visuals().error_fg_color } else { theme::transport(ui.ctx()) };
    for (level, top) in transport.meter.into_iter().zip([0.0, 7.0]) {
        let bar = Rect::from_min_size(rect.min + vec2(0.0, top), vec2(width, 6.0));
        ui.painter().rect_filled(bar, 2.0, ui.visuals().widgets.inactive.weak_bg_fill);
        let share = (1.0 + db_from_amplitude(level) / METER_DB).min(1.0);
        if share > 0.0 {
            ui.painter().rect_filled(bar.with_max_x(bar.left() + share * width), 2.0, colour);
        }
    }
    response.on_hover_text("The level, from -60 to 0 dB. It turns red while the limiter holds it down");
}
