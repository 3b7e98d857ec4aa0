//! The empty window.

use eframe::egui::{
    Align, Align2, Button, Context, FontId, Id, LayerId, Layout, Order, ProgressBar, Rect, RichText,
    ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder, pos2, vec2,
};

use crate::app::actions::request::{FileRequest, Requests};
use crate::app::state::editor::Editor;
use crate::app::ui::widgets::commands::command_widget;
use crate::app::ui::widgets::{focus, theme};
use crate::app::vocabulary::command::{FileCommand, LibraryCommand};
use crate::app::vocabulary::samples::SAMPLES;
use crate::operations::file_name;

const WIDTH: f32 = 660.0;

pub fn show(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    let room = ui.max_rect();
    let column = Rect::from_center_size(room.center(), vec2(WIDTH.min(room.width() - 32.0), room.height()));
    ui.scope_builder(UiBuilder::new().max_rect(column).layout(Layout::top_down(Align::Center)), |ui| {
        ScrollArea::vertical().show(ui, |ui| {
            let focus = focus::Watch::new(ui);
            ui.add_space((0.5 * room.height() - 315.0).max(8.0));
            emblem(ui);
            ui.label(RichText::new("Indri").size(32.0).strong());
            ui.label(
                RichText::new(
                    "Drop a recording here. Press Space to hear it, and click a track to hear that alone.",
                )
                .weak(),
            );
            ui.add_space(16.0);
            if let Some(job) = editor.jobs.shown().next() {
                ui.label(&job.title);
                ui.add(ProgressBar::new(job.progress.fraction()).desired_width(280.0).desired_height(6.0));
                return;
            }
            command_widget(ui, editor, requests, FileCommand::Open, |ui, _| {
                let button =
                    Button::new(RichText::new("Open a recording or an analysis…").size(14.0).strong());
                ui.add(button.fill(ui.visuals().selection.bg_fill).min_size(vec2(280.0, 34.0)))
            });
            command_widget(ui, editor, requests, FileCommand::New, |ui, _| {
                ui.add(
                    Button::new(RichText::new("or draw a sound from nothing").weak())
                        .frame_when_inactive(false),
                )
            });
            ui.add_space(10.0);
            ui.spacing_mut().item_spacing.x = 20.0;
            ui.columns_const(|[left, right]| {
                samples(left, requests);
                recent(right, editor, requests);
            });
            focus.follow(ui);
        });
    });
}

/// Five harmonics with vibrato, one of them selected.
fn emblem(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(300.0, 110.0), Sense::hover());
    for harmonic in 1..=5u8 {
        let number = f32::from(harmonic);
        let point = |step: u16| {
            let share = f32::from(step) / 150.0;
            let vibrato = 1.7 * number * (share * 34.0).sin() * (2.2 * share - 0.25).clamp(0.0, 1.0);
            pos2(rect.left() + rect.width() * share, rect.bottom() + 8.0 - 20.0 * number + vibrato)
        };
        let blue = theme::colour(theme::palette(ui.ctx()).track[0]).gamma_multiply(1.1 - 0.13 * number);
        let colour = if harmonic == 3 { theme::accent(ui.ctx()) } else { blue };
        ui.painter().line((0..=150 - 6 * u16::from(harmonic)).map(point).collect(), Stroke::new(2.0, colour));
    }
}

fn samples(ui: &mut Ui, requests: &mut Requests) {
    ui.label(RichText::new("SYNTHETIC SAMPLES").small().weak());
    for sample in &SAMPLES {
        if row(ui, sample.name, sample.description) {
            requests.ask(FileRequest::OpenSample(sample));
        }
    }
    if row(ui, "Play the starter library", "The bowed string's transitions, from your keyboard") {
        requests.ask(LibraryCommand::StarterLibrary);
    }
}

fn recent(ui: &mut Ui, editor: &Editor, requests: &mut Requests) {
    ui.label(RichText::new("RECENT").small().weak());
    if editor.preferences.recent.is_empty() {
        ui.weak("Files that you open are listed here.");
    }
    for path in editor.preferences.recent.clone().into_iter().take(SAMPLES.len() + 1) {
        if row(ui, &file_name(&path), &path.with_file_name("").display().to_string()) {
            requests.ask(FileRequest::Open(path));
        }
    }
}

/// A button with a second line under its title.
fn row(ui: &mut Ui, title: &str, detail: &str) -> bool {
    let response = ui.add_sized([ui.available_width(), 46.0], Button::new("").fill(ui.visuals().panel_fill));
    response.widget_info(|| eframe::egui::WidgetInfo::labeled(eframe::egui::Role::Button, true, title));
    let inner = response.rect.shrink2(vec2(10.0, 6.0));
    let visuals = ui.style().interact(&response);
    let painter = ui.painter_at(inner);
    painter.text(inner.left_top(), Align2::LEFT_TOP, title, FontId::proportional(13.0), visuals.text_color());
    painter.text(
        inner.left_bottom(),
        Align2::LEFT_BOTTOM,
        detail,
        FontId::proportional(11.0),
        ui.visuals().weak_text_color(),
    );
    response.clicked()
}

/// Shows where a file that is being dragged will land.
pub fn drop_target(context: &Context, rect: Rect) {
    if context.input(|input| !input.raw.hovered_files.is_empty()) {
        let painter = context.layer_painter(LayerId::new(Order::Foreground, Id::unique("drop")));
        let accent = theme::accent(context);
        let veil = theme::colour(theme::palette(context).background).gamma_multiply(0.85);
        painter.rect(rect.shrink(8.0), 8.0, veil, Stroke::new(2.0, accent), StrokeKind::Inside);
        painter.text(
            rect.center(),
            Align2::CENTER_CENTER,
            "Drop to open",
            FontId::proportional(22.0),
            accent,
        );
    }
}
