//! Chooses the sound device. Changes are heard at once.

use std::sync::mpsc::Receiver;

use eframe::egui::{Align, Button, DragValue, Layout, ScrollArea, Ui};

use super::controls::close_button;
use super::{Flow, Form};
use crate::app::editor::Editor;
use crate::app::jobs::in_background;
use crate::app::{focus, speaker};
use crate::engine::playback::device::{BUFFER_FRAMES, Device};

const USUAL_CAP: usize = 500;

pub struct DeviceForm {
    search: Receiver<Vec<Device>>,
    devices: Option<Vec<Device>>,
}

impl DeviceForm {
    pub fn new(editor: &Editor) -> Self {
        Self { search: in_background(&editor.context, editor.desktop.sound_devices), devices: None }
    }
}

impl Form for DeviceForm {
    fn title(&self) -> String {
        "Sound device".into()
    }

    fn width(&self) -> f32 {
        440.0
    }

    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, _: bool) -> Flow {
        self.devices = self.devices.take().or_else(|| self.search.try_recv().ok());
        match &editor.transport.speaker.device {
            speaker::Device::Open(output) => ui.weak(format!("Playing through {}.", output.description)),
            speaker::Device::Opening(_) => ui.weak("Opening the device."),
            speaker::Device::Missing(cause) => {
                ui.colored_label(ui.visuals().warn_fg_color, format!("No sound: {cause}."))
            }
        };
        let (choice, mut chosen) = (&mut editor.preferences.audio, false);
        ScrollArea::vertical().max_height(170.0).show(ui, |ui| {
            let focus = focus::Watch::new(ui);
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                chosen |= ui.selectable_value(&mut choice.device, None, "The system's default").clicked();
                for device in self.devices.iter().flatten() {
                    chosen |= ui
                        .selectable_value(&mut choice.device, Some(device.id.clone()), &device.name)
                        .clicked();
                }
            });
            focus.follow(ui);
        });
        let looks_again = ui.add_enabled(self.devices.is_some(), Button::new("Look again")).clicked();
        ui.separator();
        ui.horizontal(|ui| {
            ui.label("Buffer");
            for frames in BUFFER_FRAMES {
                chosen |=
                    ui.selectable_value(&mut choice.buffer_frames, frames, frames.to_string()).changed();
            }
            ui.weak("frames");
        });
        ui.weak("Smaller answers sooner. Take a larger one if the sound breaks up.");
        if chosen {
            editor.transport.speaker.choose(choice);
        }
        if looks_again {
            *self = Self::new(editor);
            editor.transport.speaker.wake();
        }

        let cap = &mut editor.preferences.oscillator_cap;
        let (mut capped, mut most) = (cap.is_some(), cap.unwrap_or(USUAL_CAP));
        ui.horizontal(|ui| {
            let checkbox = ui.checkbox(&mut capped, "Play only the most audible");
            capped |= ui
                .add(DragValue::new(&mut most).range(1..=65_536).suffix(" tracks"))
                .labelled_by(checkbox.id)
                .changed();
        });
        *cap = capped.then_some(most);
        close_button(ui)
    }
}
