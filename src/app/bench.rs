//! What the benchmarks drive: the playback engine, a library and the window, each with no hardware.

use std::path::Path;
use std::sync::Arc;

use eframe::egui::{Context, Event, RawInput, Rect, pos2, vec2};

use super::document::Document;
use super::editor::Devices;
use super::preferences::Store;
use super::request::{Outcome, Request};
use crate::engine::instrument::{Instrument, Rotation, Wanted};
use crate::engine::playback::{self, Controls, Program};
use crate::formats::{FileError, library};
use crate::model::edit::{Edit, EditError};
use crate::model::history::Action;
use crate::model::library::{Entry, Library};
use crate::model::notes::Bow;
use crate::model::{Analysis, Span};
use crate::progress::Progress;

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
    let none = || "this is a benchmark".to_owned();
    let devices = Devices { sound: Arc::new(move |_| Err(none())), midi: Arc::new(move |_, _| Err(none())) };
    let mut window = super::Window::new(&context, Store::default(), devices);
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

/// A document of `analysis`. Each call makes some steps, and keeps what it needs to undo them.
pub fn history(analysis: &Analysis) -> impl FnMut(Vec<Edit>) -> Result<(), EditError> + use<> {
    let mut document = Document::new("Benchmark".into(), analysis.clone(), String::new());
    document.analysis().index();
    move |steps| {
        let edited = Edit::apply_all(&steps, document.analysis(), document.selection(), &Progress::default());
        let edited = edited.map_err(|(_, cause)| cause)?;
        edited.analysis.index();
        document.push(edited.analysis, edited.selection, Action::Steps(steps));
        Ok(())
    }
}

/// Takes a note, given as `--note` is, out of `mix`, and gives the number of its tracks.
pub fn extract(mix: &crate::Sound, note: &str) -> Result<usize, crate::AnalysisError> {
    Ok(crate::engine::mix::extract(mix, 0.0, note.parse()?, &Progress::default())?.len())
}

/// Fills `folder` with `count` entries, which are those of the library `source` over and over.
pub fn fill_library(folder: &Path, source: &Path, count: usize) -> Result<(), FileError> {
    let source = library::open(source, &Progress::default())?.library;
    let fill = |library: &mut Library| {
        for (take, entry) in (0..).zip(source.entries().iter().cycle().take(count)) {
            let mut entry = Entry::clone(entry);
            entry.facts.source_checksum = take;
            library.add(entry);
        }
        Ok(())
    };
    library::create(folder)?;
    library::update(folder, &Progress::default(), fill).map(drop)
}

/// Reads the library in `folder` and makes it ready to play. Each call then looks up a slur, and gives whether it hit.
pub fn open_library(
    folder: &Path,
) -> Result<impl FnMut([u8; 2]) -> bool + use<>, Box<dyn std::error::Error>> {
    let instrument = Instrument::new(&library::open(folder, &Progress::default())?.library)?;
    let mut rotation = Rotation::new(&instrument);
    Ok(move |keys| {
        instrument
            .transition(Wanted { keys, bow: Bow::Slur, velocity: 80 }, &mut rotation)
            .is_some_and(|choice| choice.hit)
    })
}
