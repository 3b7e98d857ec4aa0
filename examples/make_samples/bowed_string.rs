//! A bowed string as a digital waveguide: waves travel from the bow to the bridge and to the
//! finger and back, and the bow sticks or slips by the speed between it and the string.

use std::f64::consts::{PI, TAU};

use super::{RATE, rise, times};

const NOTE_SECONDS: f64 = 0.9;
const START_SECONDS: f64 = 0.08;
/// Each note's MIDI pitch, and the direction of its bow.
const NOTES: [(f64, f64); 4] = [(62.0, 1.0), (66.0, 1.0), (69.0, -1.0), (67.0, -1.0)];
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

/// The sound, and the time and the kind of each change of note.
pub fn play() -> (Vec<f64>, Vec<(f64, &'static str)>) {
    let start_of = |note: usize| START_SECONDS + note as f64 * NOTE_SECONDS;
    let end = start_of(NOTES.len());
    let (mut to_bridge, mut to_finger, mut at_bridge) = (Vec::new(), Vec::new(), 0.0);
    let mut body = BODY.map(Resonance::new);
    let sample = |time: f64| {
        let (mut pitch, mut direction) = NOTES[0];
        let mut settled = rise(time, START_SECONDS + 0.15, 0.3);
        for (note, pair) in (1..).zip(NOTES.windows(2)) {
            pitch += (pair[1].0 - pair[0].0) * rise(time, start_of(note) - 0.012, 0.024);
            direction += (pair[1].1 - pair[0].1) * rise(time, start_of(note) - 0.03, 0.06);
            settled += rise(time, start_of(note) + 0.1, 0.3) - rise(time, start_of(note) - 0.12, 0.1);
        }
        let hz = 440.0 * ((pitch + 0.22 * settled * (TAU * 5.8 * time).sin() - 69.0) / 12.0).exp2();
        // The bridge's filter takes some of the period.
        let period = f64::from(RATE) / hz - BRIDGE.1 / (1.0 - BRIDGE.1);

        let arriving = delayed(&to_bridge, BOW_PLACE * period);
        at_bridge = BRIDGE.1 * at_bridge + (1.0 - BRIDGE.1) * arriving;
        let (from_bridge, from_finger) =
            (-BRIDGE.0 * at_bridge, -delayed(&to_finger, (1.0 - BOW_PLACE) * period));
        let slip = BOW_SPEED * direction * rise(time, START_SECONDS, 0.05) - (from_bridge + from_finger);
        let grip =
            ((SLIPPERINESS * slip).abs() + 0.75).powi(-4).min(1.0) * (1.0 - rise(time, end - 0.1, 0.1));
        to_bridge.push(from_finger + slip * grip);
        to_finger.push(from_bridge + slip * grip);
        0.25 * arriving + body.iter_mut().map(|resonance| resonance.next(arriving)).sum::<f64>()
    };
    let sound = times(end + 0.55).map(sample).collect();
    let kind = |note: usize| if NOTES[note].1 == NOTES[note - 1].1 { "slur" } else { "bow change" };
    (sound, (1..NOTES.len()).map(|note| (start_of(note), kind(note))).collect())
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
