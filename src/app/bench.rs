//! What the benchmarks drive: the playback engine and the window, each with no hardware.

use std::sync::Arc;

use eframe::egui::{Context, Event, RawInput, Rect, pos2, vec2};

use super::document::Document;
use super::preferences::Store;
use super::request::{Outcome, Request};
use crate::engine::playback::{self, Controls, Program};
use crate::model::{Analysis, Span};

/// A callback that fills stereo buffers with `analysis`, looping at `speed`.
pub fn callback(analysis: &Analysis, rate: u32, speed: f64) -> impl FnMut(&mut [f32]) -> usize + use<> {
    let (mut remote, mut engine) = playback::connect(rate);
    let controls =
        Controls { playing: true, speed, span: Span::new(0.0, analysis.duration()), ..Controls::default() };
    remote.sync(&Arc::new(Program::new(analysis.clone(), None, |_| true)), &controls);
    move |buffer| {
        engine.fill(buffer, 2, |sample| sample);
        remote.take_status().sounding
    }
}

/// Runs one frame of a 1600 by 900 window on `analysis` for each call, as far as its triangles.
/// Gives the seconds in view, and whether a new picture of the tracks arrived.
pub fn window(analysis: &Analysis) -> impl FnMut(Vec<Event>) -> (f64, bool) + use<> {
    let context = Context::default();
    let mut window =
        super::Window::new(&context, Store::default(), Arc::new(|_| Err("this is a benchmark".into())));
    let document = Box::new(Document::new("Benchmark".into(), analysis.clone(), String::new()));
    window.editor.ask(Request::Finished(Outcome::Opened { document, warnings: Vec::new() }));
    move |events| {
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(1600.0, 900.0)));
        let mut output =
            context.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| window.frame(ui));
        std::hint::black_box(context.tessellate(output.shapes, output.pixels_per_point));
        let redrawn = !output.textures_delta.free.is_empty();
        output.textures_delta.clear();
        (window.editor.workspace.focused().map_or(0.0, |(view, _)| view.viewport().time.length()), redrawn)
    }
}
