//! The window.
//!
//! Each frame, the panels draw the [`Editor`] and leave requests, which it then carries out.
//! Anything slow becomes a job, whose outcome arrives as another request.

mod availability;
#[cfg(feature = "bench")]
pub mod bench;
mod chooser;
mod command;
mod derived;
mod dialogs;
mod dispatch;
mod document;
mod editor;
mod exporting;
mod files;
mod focus;
mod icons;
mod jobs;
mod key_pointer;
mod layout;
mod library;
mod listening;
mod mix;
mod mixer;
mod notices;
mod panels;
mod preferences;
mod preview;
mod priority;
mod purpose;
mod recovery;
mod request;
mod samples;
mod selecting;
mod shaping;
mod speaker;
mod stamp;
mod tasks;
#[cfg(test)]
mod tests;
mod theme;
mod tool;
mod transport;
mod view;
mod workspace;

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Ui, ViewportCommand};

use crate::engine::playback::{device, midi};
use command::Command;
use editor::{Desktop, Devices, Editor};
use preferences::Store;
use request::Request;

const ICON: &[u8] = include_bytes!("../../assets/icon.png");

/// Opens the window with `files` in it, and returns when it closes.
pub fn run(files: Vec<PathBuf>) -> Result<(), String> {
    priority::establish();
    // The editor reads the preferences too, and says if they are unusable.
    let layout = Store::of_user().load().unwrap_or_default().layout;
    let viewport = layout
        .viewport()
        .with_title("Indri")
        .with_app_id("indri")
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default());
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create = |creation: &eframe::CreationContext| {
        let devices = Devices { sound: Arc::new(device::open), midi: Arc::new(midi::open) };
        let mut window = Window::new(&creation.egui_ctx, Store::of_user(), devices);
        window.editor.desktop = Desktop { has_file_dialog: true, sound_devices: device::devices };
        files.into_iter().for_each(|file| window.editor.requests.push(None, Request::Open(file)));
        Ok(Box::new(window) as Box<dyn eframe::App>)
    };
    eframe::run_native("Indri", options, Box::new(create)).map_err(|error| error.to_string())
}

struct Window {
    editor: Editor,
    title: String,
}

impl Window {
    fn new(context: &egui::Context, store: Store, devices: Devices) -> Self {
        theme::install(context);
        Self { editor: Editor::new(context, store, devices), title: String::new() }
    }

    fn frame(&mut self, ui: &mut Ui) {
        let editor = &mut self.editor;
        ui.ctx().set_theme(if editor.preferences.light { egui::Theme::Light } else { egui::Theme::Dark });
        ui.ctx().set_zoom_factor(editor.preferences.layout.zoom_factor());
        editor.preferences.layout.maximise_when_shown(ui.ctx());
        let keys_play = editor.dialog.is_none() && editor.workspace.library_has_focus();
        library::keyboard::take_keys(ui.ctx(), &mut editor.player, &editor.shelf, keys_play);
        if editor.player.take_pressed() {
            editor.transport.speaker.wake();
        }
        if editor.dialog.is_none() {
            command::pressed(ui.ctx()).into_iter().for_each(|command| editor.ask(command));
        }
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            editor.ask(Request::Open(file.path().to_owned()));
        }
        editor.update();
        // Under a dialog the panels have no pointer, so that a tooltip or a drag of theirs ends when a key opens one.
        let pointer =
            editor.dialog.is_some().then(|| ui.input_mut(|input| std::mem::take(&mut input.pointer)));
        panels::show(ui, editor);
        if let Some(pointer) = pointer {
            ui.input_mut(|input| input.pointer = pointer);
        }
        dialogs::show(ui.ctx(), editor);
        focus::finish(ui.ctx());
        let has_keys = editor.dialog.is_none() && !egui::Popup::is_any_open(ui.ctx());
        let view = editor.workspace.focused().filter(|_| has_keys);
        key_pointer::show(ui.ctx(), view.and_then(|(view, _)| view.reach()));
        if editor.requests.has_new() {
            ui.ctx().request_repaint();
        }

        let title = match editor.workspace.focused() {
            Some((_, document)) => format!("{} — Indri", document.title()),
            None if editor.workspace.library_has_focus() => "Library — Indri".to_owned(),
            None => "Indri".to_owned(),
        };
        if title != self.title {
            ui.ctx().send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for Window {
    /// This runs even while the window is hidden, when it can still be asked to close.
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        if context.input(|input| input.viewport().close_requested()) && !self.editor.quitting {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.editor.ask(Command::Quit);
            self.editor.update();
        }
        self.editor.keep_unsaved_work();
    }

    /// At a scale that is not whole, this shows between panels.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }
}
