//! Keeps the engine playing the open library, and passes the keyboards on to it.

use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use eframe::egui::Context;
use rtrb::{Consumer, Producer};

use crate::app::jobs::in_background;
use crate::engine::instrument::live::{Gesture, Played};
use crate::engine::instrument::{Instrument, PerformanceOptions, Wanted};
use crate::engine::playback::Remote;
use crate::engine::playback::midi::{Inputs, Listener};
use crate::model::score::USUAL_VELOCITY;

/// By then the engine has answered a gesture, with any buffer.
const ANSWER: Duration = Duration::from_millis(100);

/// Opens the MIDI input with a name, or all.
pub type MidiOpener = Arc<dyn Fn(Option<&str>, Listener) -> Result<Inputs, String> + Send + Sync>;

pub enum Midi {
    /// No library has been opened yet.
    Unasked,
    Opening(Receiver<Result<Inputs, String>>),
    Open(Inputs),
    /// With the reason.
    Missing(String),
}

/// The latest note, as the tab tells of it.
#[derive(Clone, Debug, PartialEq)]
pub enum Latest {
    FromSilence(u8),
    /// With the entry's name and whether it hit, unless it was a cross-fade.
    Joined(Wanted, Option<(String, bool)>),
}

/// The way into the engine. The lock is between the window and the MIDI threads; the engine takes none.
#[derive(Clone, Default)]
struct Keys(Arc<Mutex<Option<Producer<Gesture>>>>);

/// The controls on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hand {
    pub bend_semitones: f32,
    pub expression: f32,
    pub changes_bow: bool,
}

pub struct Player {
    pub options: PerformanceOptions,
    pub hand: Hand,
    /// For the keys that have none of their own.
    pub velocity: u8,
    /// The key that the computer keyboard's A plays, once the user has moved it.
    pub lowest_key: Option<u8>,
    /// What holds each key that the window has pressed: a computer key, or else the pointer.
    pub down: Vec<(Option<eframe::egui::Key>, u8)>,
    /// Shift is down, which changes the bow too.
    pub shift: bool,
    pub sounding: Option<u8>,
    pub latest: Option<Latest>,
    pub midi: Midi,
    context: Context,
    opener: MidiOpener,
    keys: Keys,
    /// A key has gone down since that was last asked.
    is_pressed: bool,
    reports: Option<(Consumer<Played>, Arc<Instrument>)>,
    /// What the engine has been told of the controls.
    sent: Option<[Gesture; 4]>,
}

impl Keys {
    /// With no engine, or a full queue, the gesture is lost: late would be worse.
    fn send(&self, gesture: Gesture) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .as_mut()
            .and_then(|queue| queue.push(gesture).ok());
    }
}

impl Player {
    pub fn new(context: &Context, opener: MidiOpener) -> Self {
        Self {
            options: PerformanceOptions::default(),
            hand: Hand { bend_semitones: 0.0, expression: 1.0, changes_bow: false },
            velocity: USUAL_VELOCITY,
            lowest_key: None,
            down: Vec::new(),
            shift: false,
            sounding: None,
            latest: None,
            midi: Midi::Unasked,
            context: context.clone(),
            opener,
            keys: Keys::default(),
            is_pressed: false,
            reports: None,
            sent: None,
        }
    }

    pub fn press(&mut self, holder: Option<eframe::egui::Key>, key: u8, velocity: u8) {
        self.send_controls();
        self.keys.send(Gesture::Press { key, velocity });
        // After the press, so that the pointer slurs from key to key.
        self.lift(|other| other == holder);
        self.down.push((holder, key));
        self.is_pressed = true;
        self.context.request_repaint_after(ANSWER / 4);
        self.context.request_repaint_after(ANSWER);
    }

    /// Whether the window has pressed a key since the last call.
    pub fn take_pressed(&mut self) -> bool {
        std::mem::take(&mut self.is_pressed)
    }

    /// Lifts the keys of the holders that `is_lifted`.
    pub fn lift(&mut self, is_lifted: impl Fn(Option<eframe::egui::Key>) -> bool) {
        for (_, key) in self.down.extract_if(.., |(holder, _)| is_lifted(*holder)) {
            self.keys.send(Gesture::Lift { key });
            self.context.request_repaint_after(ANSWER);
        }
    }

    /// Opening and closing ports can each take a while.
    pub fn open_midi(&mut self, only: Option<String>) {
        let (keys, context, opener) = (self.keys.clone(), self.context.clone(), self.opener.clone());
        let listener: Listener = Arc::new(move |gesture| {
            keys.send(gesture);
            context.request_repaint_after(ANSWER / 2);
        });
        let (old, keys) = (std::mem::replace(&mut self.midi, Midi::Unasked), self.keys.clone());
        self.midi = Midi::Opening(in_background(&self.context, move || {
            if let Midi::Open(inputs) = old {
                drop(inputs);
                keys.send(Gesture::LiftAll);
            }
            opener(only.as_deref(), listener)
        }));
    }

    pub fn update(
        &mut self,
        remote: Option<&mut Remote>,
        instrument: Option<&Arc<Instrument>>,
        midi_input: &Option<String>,
    ) {
        match &self.midi {
            Midi::Unasked if instrument.is_some() => self.open_midi(midi_input.clone()),
            Midi::Opening(opening) => {
                if let Ok(opened) = opening.try_recv() {
                    self.midi = opened.map_or_else(Midi::Missing, Midi::Open);
                }
            }
            _ => {}
        }
        if let Some(queues) = remote.and_then(|remote| remote.sync_instrument(instrument)) {
            let (keys, reports) = queues.unzip();
            *self.keys.0.lock().unwrap_or_else(PoisonError::into_inner) = keys;
            (self.reports, self.sent, self.sounding, self.latest) =
                (reports.zip(instrument.cloned()), None, None, None);
        }
        self.send_controls();
        let Some((reports, instrument)) = &mut self.reports else { return };
        while let Ok(played) = reports.pop() {
            (self.sounding, self.latest) = match played {
                Played::FromSilence { key } => (Some(key), Some(Latest::FromSilence(key))),
                Played::Joined { wanted, choice } => {
                    let entry = choice.map(|choice| (instrument.facts(choice.take).name.clone(), choice.hit));
                    (Some(wanted.keys[1]), Some(Latest::Joined(wanted, entry)))
                }
                Played::Released => (None, self.latest.take()),
            };
        }
    }

    /// Only those that have changed, so that they do not fight a MIDI keyboard's.
    fn send_controls(&mut self) {
        let Hand { bend_semitones, expression, changes_bow } = self.hand;
        let controls = [
            Gesture::Options(self.options),
            Gesture::Bend { semitones: bend_semitones },
            Gesture::Expression { gain: expression * expression },
            Gesture::ChangeBow(changes_bow || self.shift),
        ];
        let sent = self.sent.replace(controls);
        controls
            .into_iter()
            .filter(|control| !sent.is_some_and(|sent| sent.contains(control)))
            .for_each(|control| self.keys.send(control));
    }
}
