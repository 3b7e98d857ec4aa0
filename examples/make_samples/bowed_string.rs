//! A bowed string as a digital waveguide: waves travel from the bow to the bridge and to the
//! finger and back, and the bow sticks or slips by the speed between it and the string.

use std::f64::consts::{PI, TAU};

use super::{RATE, rise, times};

const START_SECONDS: f64 = 0.08;
/// Where the bow is, as a share of the string from the bridge.
const BOW_PLACE: f64 = 0.127;
const BOW_SPEED: f64 = 0.2;
/// The higher this is, the lighter the bow.
const SLIPPERINESS: f64 = 1.3;
/// The bridge reflects this much, through a low-pass filter with this pole.
const BRIDGE: (f64, f64) = (0.95, 0.5);
/// The frequency, bandwidth and gain of each resonance of the body.
const BODY: [(f64, f64, f64); 5] = [
    (280.0, 60.0, 0.8),
    (480.0, 90.0, 1.0),
    (1050.0, 300.0, 1.0),
    (2400.0, 900.0, 2.0),
    (3900.0, 1400.0, 1.2),
];

/// How the bow takes up a note.
#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    /// It carries on, or for a first note starts gently.
    Slur,
    /// It starts with too much pressure for its speed.
    Gritty,
    /// It turns smoothly.
    Smooth,
    /// It turns quickly and digs in.
    Marcato,
    /// It leaves the string for a moment as it turns.
    Separated,
}

#[derive(Clone, Copy)]
pub struct Note {
    /// A MIDI number.
    pub pitch: f64,
    pub seconds: f64,
    /// In semitones each way.
    pub vibrato: f64,
    pub stroke: Stroke,
}

impl Stroke {
    /// How long the bow takes to turn, if it does.
    pub fn turn_seconds(self) -> Option<f64> {
        match self {
            Self::Slur | Self::Gritty => None,
            Self::Smooth => Some(0.06),
            Self::Marcato => Some(0.03),
            Self::Separated => Some(0.12),
        }
    }
}

/// When each note starts, and when the last ends.
pub fn starts(notes: &[Note]) -> Vec<f64> {
    (0..=notes.len())
        .map(|count| START_SECONDS + notes[..count].iter().map(|note| note.seconds).sum::<f64>())
        .collect()
}

/// The sound of `notes`. A finger takes `finger_seconds` to stop the string.
pub fn play(notes: &[Note], finger_seconds: f64) -> Vec<f64> {
    let starts = starts(notes);
    let end = starts[notes.len()];
    let (mut to_bridge, mut to_finger, mut at_bridge) = (Vec::new(), Vec::new(), 0.0);
    let (mut body, mut rosin) = (BODY.map(Resonance::new), fastrand::Rng::with_seed(1));
    let sample = |time: f64| {
        let (mut pitch, mut vibrato, mut contact) = (notes[0].pitch, 0.0, 1.0 - rise(time, end - 0.1, 0.1));
        let (mut direction, mut heading, mut force, mut grit) = (1.0, 1.0, 1.0, 0.0);
        for (index, (note, &start)) in notes.iter().zip(&starts).enumerate() {
            let step = note.pitch - notes[index.saturating_sub(1)].pitch;
            pitch += step * rise(time, start - 0.5 * finger_seconds, finger_seconds);
            let let_go =
                if index + 1 < notes.len() { rise(time, starts[index + 1] - 0.12, 0.1) } else { 0.0 };
            vibrato += note.vibrato * rise(time, start + 0.1, 0.3) * (1.0 - let_go);
            if let Some(turn) = note.stroke.turn_seconds() {
                direction -= 2.0 * heading * rise(time, start - 0.5 * turn, turn);
                heading = -heading;
            }
            let just_after = rise(time, start, 0.01) - rise(time, start + 0.03, 0.1);
            match note.stroke {
                Stroke::Gritty => grit += just_after,
                Stroke::Marcato => force += 0.5 * just_after,
                Stroke::Separated => contact -= rise(time, start - 0.06, 0.02) - rise(time, start, 0.02),
                Stroke::Slur | Stroke::Smooth => {}
            }
        }
        let hz = 440.0 * ((pitch + vibrato * (TAU * 5.8 * time).sin() - 69.0) / 12.0).exp2();
        // The bridge's filter takes some of the period.
        let period = f64::from(RATE) / hz - BRIDGE.1 / (1.0 - BRIDGE.1);

        let arriving = delayed(&to_bridge, BOW_PLACE * period);
        at_bridge = BRIDGE.1 * at_bridge + (1.0 - BRIDGE.1) * arriving;
        let (from_bridge, from_finger) =
            (-BRIDGE.0 * at_bridge, -delayed(&to_finger, (1.0 - BOW_PLACE) * period));
        let speed = BOW_SPEED
            * force
            * direction
            * rise(time, START_SECONDS, 0.05)
            * (1.0 + grit * (rosin.f64() - 0.5));
        let slip = speed - (from_bridge + from_finger);
        let grip = ((SLIPPERINESS / (force + grit) * slip).abs() + 0.75).powi(-4).min(1.0) * contact;
        to_bridge.push(from_finger + slip * grip);
        to_finger.push(from_bridge + slip * grip);
        0.25 * arriving + body.iter_mut().map(|resonance| resonance.next(arriving)).sum::<f64>()
    };
    times(end + 0.55).map(sample).collect()
}

/// What went into `line` so many samples ago.
fn delayed(line: &[f64], samples: f64) -> f64 {
    let ago = |whole: usize| line.len().checked_sub(whole).map_or(0.0, |index| line[index]);
    ago(samples as usize) * (1.0 - samples.fract()) + ago(samples as usize + 1) * samples.fract()
}

/// A band-pass filter with two poles.
struct Resonance {
    gain: f64,
    feedback: [f64; 2],
    state: [f64; 2],
}

impl Resonance {
    fn new((hz, bandwidth, gain): (f64, f64, f64)) -> Self {
        let radius = (-PI * bandwidth / f64::from(RATE)).exp();
        let feedback = [2.0 * radius * (TAU * hz / f64::from(RATE)).cos(), -radius * radius];
        Self { gain: 0.5 * gain * (1.0 - radius * radius), feedback, state: [0.0; 2] }
    }

    fn next(&mut self, input: f64) -> f64 {
        let [last, before] = self.state;
        self.state = [input + self.feedback[0] * last + self.feedback[1] * before, last];
        self.gain * (self.state[0] - before)
    }
}
