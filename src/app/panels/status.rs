//! The status bar, and the notices above it.

use std::time::Instant;

use eframe::egui::{
    Align, Align2, Area, Button, Context, Frame, Id, Label, Layout, ProgressBar, Rect, RichText, Ui, vec2,
};

use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::jobs::Job;
use crate::app::notices::{Notices, Severity};
use crate::app::speaker::Device;
use crate::app::{key_pointer, library, theme};
use crate::model::units::counted;

/// More jobs than this are only counted.
const MOST_JOBS: usize = 2;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            sound(ui, editor);
            for job in editor.jobs.shown().take(MOST_JOBS) {
                ui.separator();
                progress(ui, job);
            }
            let others = editor.jobs.shown().count().saturating_sub(MOST_JOBS);
            if others > 0 {
                ui.weak(format!("{others} more"));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(hint(editor)).size(12.0).weak()).truncate());
            });
        });
    });
}

fn hint(editor: &Editor) -> &'static str {
    match editor.workspace.focused() {
        Some(_) if key_pointer::is_on(&editor.context) => key_pointer::HINT,
        Some((view, _)) if view.brush_step().is_some() => {
            "Click a track, or drag over several, to reassign. Esc puts the brush down"
        }
        Some(_) => editor.tools.current.hint(),
        None if editor.workspace.library_has_focus() => library::tab::HINT,
        None => "",
    }
}

/// From right to left.
fn progress(ui: &mut Ui, job: &Job) {
    if ui.small_button("Cancel").clicked() {
        job.progress.cancel();
    }
    ui.add(ProgressBar::new(job.progress.fraction()).desired_width(90.0).desired_height(6.0))
        .on_hover_text(&job.title);
    ui.scope(|ui| {
        ui.set_max_width(ui.available_width().clamp(0.0, 240.0));
        ui.add(Label::new(RichText::new(&job.title).size(12.0)).truncate());
    });
}

fn sound(ui: &mut Ui, editor: &mut Editor) {
    let (status, warning) = (editor.transport.status, ui.visuals().warn_fg_color);
    let sounding = counted(status.sounding, "oscillator");
    let text = match &editor.transport.speaker.device {
        Device::Missing(cause) => {
            RichText::new(format!("No sound: {cause}. Choose a device…")).color(warning)
        }
        Device::Opening(_) => RichText::new("Opening the sound device").weak(),
        Device::Open(_) if status.shedding && status.sounding > 0 => {
            RichText::new(format!("Too busy for the quietest tracks: {sounding}")).color(warning)
        }
        Device::Open(_) if editor.transport.controls.playing && status.sounding > 0 => {
            RichText::new(sounding).weak()
        }
        Device::Open(output) => RichText::new(&output.description).weak(),
    };
    if super::explained(ui.add(Button::new(text.size(12.0)).frame(false)), Command::SoundDevice, None)
        .clicked()
    {
        editor.ask(Command::SoundDevice);
    }
}

pub fn notices(context: &Context, over: Rect, notices: &mut Notices) {
    notices.0.retain(|notice| notice.until > Instant::now());
    if let Some(next) = notices.0.iter().map(|notice| notice.until).min() {
        context.request_repaint_after(next.saturating_duration_since(Instant::now()));
    }
    if notices.0.is_empty() {
        return;
    }
    let area = Area::new(Id::unique("notices"))
        .pivot(Align2::RIGHT_BOTTOM)
        .fixed_pos(over.right_bottom() - vec2(16.0, 30.0));
    area.order(eframe::egui::Order::Foreground).show(context, |ui| {
        ui.set_width((over.width() - 60.0).clamp(120.0, 380.0));
        notices.0.retain(|notice| {
            let colour = match notice.severity {
                Severity::Information => theme::transport(context),
                Severity::Warning => ui.visuals().warn_fg_color,
                Severity::Error => ui.visuals().error_fg_color,
            };
            let card = Frame::popup(ui.style()).inner_margin(vec2(12.0, 7.0)).show(ui, |ui| {
                let sides = eframe::egui::Sides::new().shrink_left().wrap();
                let dismiss = |ui: &mut Ui| {
                    ui.add(Button::new("×").frame(false))
                        .accessible_name("Dismiss")
                        .on_hover_text("Dismiss")
                        .clicked()
                };
                sides.show(ui, |ui| ui.label(&notice.text), dismiss).1
            });
            let edge = card.response.rect;
            ui.painter().rect_filled(edge.with_max_x(edge.left() + 3.0).shrink2(vec2(0.0, 5.0)), 1.5, colour);
            !card.inner
        });
    });
}
