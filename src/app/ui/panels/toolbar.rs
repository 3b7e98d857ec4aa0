//! The tools and their settings, the transport, and what is heard.

use std::ops::RangeInclusive;

use eframe::egui::{Align2, Button, DragValue, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use crate::app::actions::request::{Requests, WindowRequest};
use crate::app::state::editor::Editor;
use crate::app::ui::plot::tools::kit;
use crate::app::ui::plot::tools::kit::ToolSettings;
use crate::app::ui::widgets::commands::{command_button, command_widget};
use crate::app::ui::widgets::icons::{self, Icon, IconPen};
use crate::app::ui::widgets::numbers::resettable;
use crate::app::ui::widgets::theme;
use crate::app::vocabulary::command::{Command, PlayCommand, WindowCommand};
use crate::app::vocabulary::hearing::Hear;
use crate::app::vocabulary::tool::{Take, Tool};
use crate::model::units::db_from_amplitude;

const HEIGHT: f32 = 26.0;
/// The meter reaches this far under full scale.
const METER_DB: f32 = 60.0;
/// Every tool's settings have this width, so that the rest of the bar holds still.
const SETTINGS_POINTS: f32 = 228.0;
/// With less room than this, what is heard gets a row of its own.
const ONE_ROW_POINTS: f32 = 1160.0;

pub fn show(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().interact_size.y = HEIGHT;
    let one_row = ui.available_width() >= ONE_ROW_POINTS;
    ui.horizontal(|ui| {
        tool_settings(ui, editor, requests);
        divider(ui);
        transport(ui, editor, requests);
        if one_row {
            divider(ui);
            hearing(ui, editor, requests);
        }
    });
    if !one_row {
        ui.horizontal(|ui| hearing(ui, editor, requests));
    }
}

fn divider(ui: &mut Ui) {
    ui.add(eframe::egui::Separator::default().spacing(10.0));
}

/// Every tool, from top to bottom, in the groups of their menu.
pub fn tool_strip(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    let groups = Tool::GROUPS;
    // In a low window they close up, so that all are in sight. A line takes a third of a tool's room.
    let rows = groups.iter().map(|group| group.len() as f32 + 0.35).sum::<f32>();
    let height = (ui.available_height() / rows - 2.0).floor().clamp(16.0, HEIGHT);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = height;
    ui.spacing_mut().button_padding.y = 0.0;
    for (index, group) in groups.into_iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for &tool in group {
            icon_button(ui, editor, requests, tool.into(), kit(tool).icon);
        }
    }
}

fn tool_settings(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    let start = ui.cursor().left();
    let tool = editor.tools.current;
    match kit(tool).settings {
        _ if editor.workspace.focused().is_none() => {}
        ToolSettings::None => {
            ui.weak(tool.text().title);
        }
        ToolSettings::Take => {
            ui.weak("Take");
            for (take, title) in [(Take::Whole, "Whole"), (Take::Parts, "Parts"), (Take::Born, "Born in")] {
                command_button(ui, editor, requests, WindowCommand::Take(take), title);
            }
        }
        ToolSettings::Own(show) => {
            let mut tools = editor.tools;
            show(ui, &mut tools);
            if tools != editor.tools {
                requests.ask(WindowRequest::Tools(tools));
            }
        }
    }
    ui.add_space((start + SETTINGS_POINTS - ui.cursor().left()).max(0.0));
}

fn transport(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    let buttons: [(PlayCommand, Icon); 6] = [
        (PlayCommand::Rewind, icons::rewind),
        (PlayCommand::PlayStop, if editor.transport.is_playing() { icons::stop } else { icons::play }),
        (PlayCommand::Looping, icons::looping),
        (PlayCommand::Freeze, icons::freeze),
        (PlayCommand::Backwards, icons::backwards),
        (PlayCommand::Sweep, icons::sweep),
    ];
    for (command, icon) in buttons {
        icon_button(ui, editor, requests, command.into(), icon);
    }
    let playhead = editor.workspace.focused().map_or(0.0, |(_, document)| document.playhead);
    let (rect, _) = ui.allocate_exact_size(vec2(84.0, HEIGHT), Sense::hover());
    let at = rect.right_center() - vec2(8.0, 0.0);
    let colour = ui.visuals().strong_text_color();
    ui.painter().text(at, Align2::RIGHT_CENTER, format!("{playhead:.3} s"), FontId::monospace(13.0), colour);

    let controls = editor.transport.controls;
    if let Some(speed) =
        knob(ui, "Speed", controls.speed.abs(), 0.01..=8.0, "×", "How fast time runs. The pitch stays")
    {
        requests.ask(WindowRequest::Speed(speed));
    }
    let hint = "Transposes what is heard, in semitones. The tracks stay";
    if let Some(semitones) = knob(ui, "Pitch", controls.semitones, -24.0..=24.0, " st", hint) {
        requests.ask(WindowRequest::Semitones(semitones));
    }
}

fn hearing(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    ui.weak("Hear");
    ui.add_space(2.0);
    for (hear, title) in
        [(Hear::Sound, "Sound"), (Hear::Selection, "Selection"), (Hear::Original, "Original")]
    {
        command_button(ui, editor, requests, PlayCommand::Hear(hear), title);
    }
    ui.add_space(4.0);
    let hint = "The level of what is heard. A limiter follows";
    if let Some(db) = knob(ui, "Volume", editor.transport.controls.volume_db, -60.0..=40.0, " dB", hint) {
        requests.ask(WindowRequest::VolumeDb(db));
    }
    meter(ui, editor);
}

/// A number to drag or type. A right click puts it back. Gives the number if it has been changed.
fn knob(
    ui: &mut Ui,
    name: &str,
    old: f64,
    range: RangeInclusive<f64>,
    unit: &str,
    hint: &str,
) -> Option<f64> {
    let mut value = old;
    let (natural, decimals) = if range.contains(&0.0) { (0.0, 1) } else { (1.0, 2) };
    let label = ui.weak(name);
    let drag = DragValue::new(&mut value)
        .speed((range.end() - range.start()) / 800.0)
        .range(range)
        .suffix(unit)
        .fixed_decimals(decimals);
    let response = ui.add_sized([58.0, HEIGHT], drag.update_while_editing(false)).labelled_by(label.id);
    resettable(response, &mut value, natural, hint);
    ui.add_space(5.0);
    (value != old).then_some(value)
}

fn icon_button(ui: &mut Ui, editor: &Editor, requests: &mut Requests, command: Command, icon: Icon) {
    command_widget(ui, editor, requests, command, |ui, on| -> Response {
        let lit = on == Some(true);
        let is_play = command == Command::Play(PlayCommand::PlayStop);
        let response = ui.add(
            Button::selectable(lit, "")
                .frame_when_inactive(lit || is_play)
                .min_size(vec2(if is_play { 40.0 } else { 29.0 }, ui.spacing().interact_size.y)),
        );
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), lit, command.row().title));
        let colour = if is_play {
            theme::transport(ui.ctx())
        } else {
            ui.style().interact_selectable(&response, lit).text_color()
        };
        icon(&IconPen { painter: ui.painter(), centre: response.rect.center(), colour });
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
