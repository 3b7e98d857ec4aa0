//! Drives the real interface with keys and the pointer, and asserts on the model and the sound.

mod access;
mod colours;
mod device;
mod editing;
mod faults;
mod files;
#[cfg(all(feature = "jack", target_os = "linux"))]
mod jack;
mod key_pointer;
mod layers;
mod layout;
mod library;
mod listening;
mod mix;
mod notes;
mod original;
mod previews;
mod recipes;
mod repairs;
mod safety;
mod shaping;
mod storm;
mod tools;
mod viewing;
mod waiting;

use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use tempfile::TempDir;

use crate::app::actions::outcome::Outcome;
use crate::app::actions::request::{FileRequest, Request};
use crate::app::actions::services::audio_device::SoundOpener;
use crate::app::actions::services::instrument_link::MidiOpener;
use crate::app::actions::services::store::Store;
use crate::app::actions::services::{Services, System};
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::inspection::Findings;
use crate::app::state::jobs::{Job, JobKind};
use crate::app::state::prompt::Prompt;
use crate::app::state::transport::DeviceStatus;
use crate::app::state::view::View;
use crate::app::ui::plot::mapping::Mapping;
use crate::app::ui::plot::view_ui::ViewUi;
use crate::app::vocabulary::command::{
    Command, EditCommand, FileCommand, PlayCommand, ViewCommand, WindowCommand,
};
use crate::app::vocabulary::menus;
use crate::app::window::Window;
use crate::engine::playback::device::Output;
use crate::engine::playback::{Callback, connect};
use crate::testing::*;
use crate::{Analysis, Format, Progress, WavOptions};

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// The window, with a sound device that makes samples only when they are asked for.
struct Desk {
    harness: Harness<'static, Window>,
    /// `None` until a device is opened, and `Err` while there is none to open.
    engine: Arc<Mutex<Result<Option<Callback>, ()>>>,
    /// How often a device has been asked for.
    openings: Arc<AtomicUsize>,
    folder: Arc<TempDir>,
    /// How many jobs are being kept from ending.
    holdups: usize,
}

/// Its job ends when it is dropped.
struct Holdup {
    _sender: std::sync::mpsc::Sender<()>,
}

/// Tracks 1 and 2 are long, and 3 and 4 are one line with a gap in it.
fn four_tracks() -> Analysis {
    let tracks = [(0.0, 2.0, 300.0), (0.0, 2.0, 600.0), (0.2, 0.8, 900.0), (1.2, 1.8, 905.0)];
    analysis_of((1..).zip(tracks).map(|(id, (start, end, hz))| steady(id, start, end, hz, 0.1)))
}

fn key_event(modifiers: Modifiers, key: Key, pressed: bool) -> Event {
    Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }
}

impl Desk {
    fn empty() -> Self {
        Self::with_midi(Arc::new(|_, _| Err("there is none".into())))
    }

    fn with_midi(midi: MidiOpener) -> Self {
        Self::of_user(Arc::new(tempfile::tempdir().unwrap()), midi)
    }

    /// Another copy of the program, with the same settings and files.
    fn another(&self) -> Self {
        Self::of_user(self.folder.clone(), Arc::new(|_, _| Err("there is none".into())))
    }

    fn of_user(folder: Arc<TempDir>, midi: MidiOpener) -> Self {
        let engine = Arc::new(Mutex::new(Ok(None)));
        let openings = Arc::new(AtomicUsize::new(0));
        let (slot, count) = (engine.clone(), openings.clone());
        let opener: SoundOpener = Arc::new(move |_| {
            count.fetch_add(1, Relaxed);
            let (remote, engine) = connect(RATE);
            *slot.lock().unwrap().as_mut().map_err(|()| "it is unplugged")? = Some(engine);
            Ok(Output {
                remote,
                description: "A test device".into(),
                failure: Arc::default(),
                _stream: Box::new(()),
            })
        });
        let system =
            System { open_sound: opener, open_midi: midi, sound_devices: Vec::new, has_file_dialog: false };
        let store = Store::at(folder.path().join("settings.json"));
        let builder = Harness::builder().with_size([1280.0, 720.0]).with_step_dt(0.02);
        let harness = builder.build_eframe(|creation| Window::new(&creation.egui_ctx, store, system));
        harness
            .ctx
            .all_styles_mut(|style| style.scroll_animation = eframe::egui::style::ScrollAnimation::none());
        let mut desk = Self { harness, engine, openings, folder, holdups: 0 };
        desk.settle();
        desk
    }

    /// With `four_tracks` open as `four.indri`.
    fn with_tracks() -> Self {
        let mut desk = Self::empty();
        desk.open_analysis("four.indri", &four_tracks());
        desk
    }

    /// With the sound of `four_tracks` open as `four.wav`.
    fn with_recording() -> Self {
        let mut desk = Self::empty();
        crate::write_wav(&four_tracks(), desk.path("four.wav"), &WavOptions::default(), &Progress::default())
            .unwrap();
        desk.open("four.wav");
        desk
    }

    /// With `four_notes` open as `line.indri`.
    fn with_line() -> Self {
        let mut desk = Self::empty();
        desk.open_analysis("line.indri", &four_notes());
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn open_analysis(&mut self, name: &str, analysis: &Analysis) {
        crate::write(analysis, self.path(name), Format::Indri, &Progress::default()).unwrap();
        self.open(name);
    }

    fn open(&mut self, name: &str) {
        let path = self.path(name);
        self.ask(FileRequest::Open(path));
        self.settle();
    }

    fn editor(&self) -> &Editor {
        &self.harness.state().editor
    }

    fn editor_mut(&mut self) -> &mut Editor {
        &mut self.harness.state_mut().editor
    }

    fn ask(&mut self, request: impl Into<Request>) {
        let context = self.harness.ctx.clone();
        self.harness.state_mut().ask(&context, request);
    }

    /// Makes one step, as it is written in a recipe.
    fn make(&mut self, step: &str) {
        self.ask(Request::Edit(vec![step.parse().unwrap()]));
        self.settle();
    }

    fn services(&mut self) -> &mut Services {
        &mut self.harness.state_mut().dispatcher.services
    }

    fn view_ui(&self) -> Option<&ViewUi> {
        self.harness.state().interface.panels.plots.get(self.editor().workspace.focused_view()?)
    }

    fn mapping(&self) -> Mapping {
        self.view_ui().unwrap().tracks.mapping.unwrap()
    }

    fn findings(&self) -> Option<&Arc<Findings>> {
        self.view_ui()?.measured.latest_findings()
    }

    fn is_naming_a_file(&self) -> bool {
        matches!(self.editor().prompts.current(), Some((_, Prompt::File(_))))
    }

    /// Starts a job that ends when `work` does, and changes nothing.
    fn start_job(&mut self, kind: JobKind, work: impl FnOnce(&Progress) + Send + 'static) -> &mut Job {
        let job = self.services().start_job(kind, "Working".into(), None, |progress| {
            work(progress);
            Ok(Outcome::Cancelled)
        });
        self.editor_mut().jobs.add(job)
    }

    fn title(&self) -> &str {
        &self.harness.state().interface.title
    }

    /// Keeps the document busy, as a slow edit does, until what this gives is dropped.
    fn hold_up(&mut self) -> Holdup {
        self.hold_up_with(JobKind::Editing(self.document().id))
    }

    fn hold_up_with(&mut self, kind: JobKind) -> Holdup {
        let (sender, receiver) = std::sync::mpsc::channel();
        self.start_job(kind, move |_| _ = receiver.recv());
        self.holdups += 1;
        Holdup { _sender: sender }
    }

    fn release(&mut self, holdup: Holdup) {
        drop(holdup);
        self.holdups -= 1;
        self.settle();
    }

    fn view(&self) -> &View {
        self.editor().workspace.focused().unwrap().0
    }

    fn document(&self) -> &Document {
        self.editor().workspace.focused().unwrap().1
    }

    fn tracks(&self) -> Vec<u64> {
        self.document().analysis().tracks().iter().map(|track| track.id().0).collect()
    }

    fn selected(&self) -> Vec<u64> {
        self.document().selection().ids().map(|id| id.0).collect()
    }

    fn has_notice(&self, words: &str) -> bool {
        self.editor().notices.0.iter().any(|notice| notice.text.contains(words))
    }

    /// Runs frames until `done`, which takes as long as the background work does.
    fn run_until(&mut self, done: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !done(self) {
            assert!(started.elapsed() < Duration::from_secs(120), "the window never got there");
            std::thread::sleep(Duration::from_millis(1));
            self.harness.step();
        }
    }

    fn settle(&mut self) {
        for _ in 0..3 {
            self.harness.run_steps(2);
            self.run_until(|desk| {
                desk.harness.state().dispatcher.running_jobs() <= desk.holdups
                    && desk.editor().transport.device != DeviceStatus::Opening
            });
        }
    }

    fn press(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn hold(&mut self, key: Key, pressed: bool) {
        self.harness.event(key_event(Modifiers::NONE, key, pressed));
        self.settle();
    }

    fn type_and_enter(&mut self, text: &str) {
        self.harness.event(Event::Text(text.to_owned()));
        self.settle();
        self.press(Key::Enter);
    }

    /// Replaces the path in the file dialog with that of `name`.
    fn name_file(&mut self, name: &str) {
        self.chord(CTRL, Key::A);
        self.type_and_enter(&self.path(name).to_string_lossy());
    }

    /// Runs a command through the palette.
    fn command(&mut self, words: &str) {
        self.chord(CTRL, Key::K);
        self.type_and_enter(words);
    }

    fn click_on(&mut self, label: &str) {
        self.harness.get_all_by_label(label).last().unwrap().scroll_to_me();
        self.harness.run_steps(3);
        self.harness.get_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    fn place(&self, [time, hz]: [f64; 2]) -> Pos2 {
        self.mapping().position(time, hz)
    }

    /// Presses at the first place, moves through the others and lets go.
    fn gesture(&mut self, modifiers: Modifiers, places: &[Pos2]) {
        self.press_through(modifiers, places);
        self.let_go(modifiers, places[places.len() - 1]);
    }

    fn press_through(&mut self, modifiers: Modifiers, places: &[Pos2]) {
        self.harness.event(Event::ModifiersChanged(modifiers));
        self.harness.hover_at(places[0]);
        self.harness.event(Event::PointerButton {
            pos: places[0],
            button: PointerButton::Primary,
            pressed: true,
            modifiers,
        });
        places[1..].iter().for_each(|&place| self.harness.hover_at(place));
    }

    fn let_go(&mut self, modifiers: Modifiers, pos: Pos2) {
        self.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed: false,
            modifiers,
        });
        self.harness.event(Event::ModifiersChanged(Modifiers::NONE));
        self.settle();
    }

    /// A drag through these times and frequencies.
    fn stroke(&mut self, points: &[[f64; 2]]) {
        self.gesture(Modifiers::NONE, &points.iter().map(|&point| self.place(point)).collect::<Vec<_>>());
    }

    fn track(&self, id: u64) -> &crate::Track {
        self.document().analysis().track(crate::TrackId(id)).unwrap()
    }

    /// The line of the History panel that is in force.
    fn last_step(&self) -> String {
        self.document().history().current().action.title()
    }

    fn click(&mut self, modifiers: Modifiers, point: [f64; 2]) {
        self.gesture(modifiers, &[self.place(point)]);
    }

    fn drag(&mut self, modifiers: Modifiers, from: [f64; 2], to: [f64; 2]) {
        let (from, to) = (self.place(from), self.place(to));
        self.gesture(modifiers, &[from, from.lerp(to, 0.5), to]);
    }

    /// Moves the window's clock on.
    fn pass(&mut self, seconds: f64) {
        self.harness.input_mut().time = Some(self.harness.ctx.input(|input| input.time) + seconds);
        self.settle();
    }

    fn listen(&mut self, seconds: f64) -> Vec<f32> {
        let mut samples = vec![0.0; (seconds * f64::from(RATE)) as usize];
        self.engine
            .lock()
            .unwrap()
            .as_mut()
            .unwrap()
            .as_mut()
            .unwrap()
            .fill(&mut samples, 1, |sample| sample);
        self.settle();
        samples
    }

    /// Which of 300, 600 and 900 Hz are heard, once a change has faded in.
    fn hears(&mut self) -> [bool; 3] {
        let samples = self.listen(0.1);
        [300.0, 600.0, 900.0].map(|hz| amplitude_at(during(&samples, 0.04, 0.1), hz) > 0.05)
    }
}

#[test]
fn no_two_commands_share_a_key_or_a_title() {
    let (keys, entries): (Vec<_>, Vec<_>) = (menus::shortcuts().collect(), menus::rows().collect());
    for (index, (command, key)) in keys.iter().enumerate() {
        assert!(keys[..index].iter().all(|(_, other)| other != key), "{command:?}");
    }
    for (index, entry) in entries.iter().enumerate() {
        assert!(
            entries[..index].iter().all(|other| other.title != entry.title && other.command != entry.command)
        );
    }
}

#[test]
fn every_command_runs_in_every_state_and_undo_brings_the_document_back() {
    let left_out =
        [FileCommand::Close, FileCommand::New, FileCommand::Quit, FileCommand::Save].map(Command::File);

    for mut desk in [Desk::empty(), Desk::with_recording()] {
        let first = desk.editor().workspace.focused().map(|(_, document)| document.analysis().clone());

        for entry in menus::rows().filter(|entry| !left_out.contains(&entry.command)) {
            if first.is_some() {
                desk.editor_mut().workspace.close_library();
                let id = desk.view().id;
                let (_, document) = desk.editor_mut().workspace.get_mut(id).unwrap();
                document.region = Some(crate::Region {
                    time: crate::Span::new(0.4, 0.5),
                    frequency: crate::Span::new(200.0, 700.0),
                });
                desk.ask(Request::Edit(vec!["select --freq ..700".parse().unwrap()]));
            }
            desk.ask(entry.command);
            desk.settle();
            desk.press(Key::Escape);
            assert!(!desk.editor().prompts.is_open(), "{} left a dialog open", entry.title);
            desk.listen(0.01);
        }
        if let Some(first) = first {
            desk.editor_mut().workspace.close_library();
            desk.ask(Request::Revisit(0));
            desk.settle();
            assert!(desk.document().analysis().is(&first) && !desk.document().is_unsaved());
        }
    }
}
