//! The sixteen pairs of notes in table C.1 of the LemurEdit thesis, for the bowed string to play.

use super::bowed_string::Stroke::{Gritty, Marcato, Separated, Slur, Smooth};
use super::bowed_string::{Note, Stroke};

const A: f64 = 69.0;
const B: f64 = 71.0;
const C: f64 = 72.0;
const C_SHARP: f64 = 73.0;

/// A name, and of the two notes: the pitches, the lengths in seconds, the vibratos and the strokes.
type Row = (&'static str, [f64; 2], [f64; 2], [f64; 2], [Stroke; 2]);

/// The table calls its fifth row descending, so that is how it is played.
const ROWS: [Row; 16] = [
    ("even", [B, C], [0.7, 0.7], [0.15, 0.15], [Slur, Slur]),
    ("long-short", [B, C], [0.9, 0.5], [0.15, 0.15], [Slur, Slur]),
    ("very-long-short", [B, C], [1.5, 0.3], [0.2, 0.1], [Slur, Slur]),
    ("gritty-short-long", [B, C], [0.5, 0.9], [0.1, 0.15], [Gritty, Slur]),
    ("gritty-down", [C, B], [0.7, 0.7], [0.15, 0.15], [Gritty, Slur]),
    ("whole-step-up", [B, C_SHARP], [0.7, 0.7], [0.15, 0.15], [Slur, Slur]),
    ("whole-step-down", [C_SHARP, B], [0.7, 0.7], [0.15, 0.15], [Slur, Slur]),
    ("from-open-string", [A, B], [0.6, 1.2], [0.0, 0.22], [Slur, Slur]),
    ("to-open-string", [B, A], [0.7, 0.6], [0.1, 0.0], [Slur, Slur]),
    ("smooth-change", [B, C], [0.7, 0.7], [0.1, 0.1], [Slur, Smooth]),
    ("marcato-change", [B, C], [0.6, 0.6], [0.15, 0.15], [Slur, Marcato]),
    ("separated-change", [B, C], [0.6, 0.6], [0.15, 0.15], [Slur, Separated]),
    ("no-vibrato", [B, C], [0.4, 0.4], [0.0, 0.0], [Slur, Slur]),
    ("no-vibrato-again", [B, C], [0.4, 0.4], [0.0, 0.0], [Slur, Slur]),
    ("no-vibrato-down", [C, B], [0.4, 0.4], [0.0, 0.0], [Slur, Slur]),
    ("even-again", [B, C], [0.6, 0.6], [0.15, 0.15], [Slur, Slur]),
];

/// Each pair with its name, and the seconds that its finger takes: no two are quite alike.
pub fn pairs() -> impl Iterator<Item = (String, [Note; 2], f64)> {
    (1..).zip(ROWS).map(|(number, (name, pitches, seconds, vibratos, strokes)): (u8, Row)| {
        let note = |note: usize| Note {
            pitch: pitches[note],
            seconds: seconds[note],
            vibrato: vibratos[note],
            stroke: strokes[note],
        };
        (format!("{number:02}-{name}"), [note(0), note(1)], 0.006 + 0.001 * f64::from(number * 7 % 16))
    })
}
