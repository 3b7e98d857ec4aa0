//! The resonances of the instrument's body, which stay where they are when a note is transposed.
//!
//! Each harmonic of each component is one measurement of the response at its frequency. Their means,
//! semitone by semitone, keep what the notes have in common.

use super::{Spectrum, level_of};
use crate::model::curve::line_at;
use crate::model::units::{amplitude_from_db, db_from_amplitude, pitch_from_hz};

/// One for each MIDI number, up to 26 kHz.
const BINS: usize = 140;
/// A harmonic this far under its note is more likely missing than measured.
const FAINTEST_DB: f32 = -70.0;
/// No partial is raised or lowered by more.
const LARGEST_CHANGE_DB: f32 = 18.0;

pub struct Body {
    db: [f32; BINS],
}

impl Body {
    /// From the fundamentals and the harmonics' amplitudes of some notes.
    pub fn new<'a>(notes: impl Iterator<Item = (f64, &'a Spectrum)>) -> Self {
        // The weight, and the weighted sums of the pitches and the levels.
        let mut sums = [[0f32; 3]; BINS];
        for (hz, spectrum) in notes {
            let level = level_of(spectrum);
            for (number, amplitude) in (1..).map(f64::from).zip(spectrum) {
                let (pitch, db) = (pitch_from_hz(number * hz) as f32, db_from_amplitude(amplitude / level));
                if let Some(sum) = sums.get_mut(pitch.round() as usize).filter(|_| db > FAINTEST_DB) {
                    *sum = [sum[0] + 1.0, sum[1] + pitch, sum[2] + db];
                }
            }
        }
        let known: Vec<[f32; 2]> =
            sums.iter().filter(|sum| sum[0] > 0.0).map(|sum| [sum[1] / sum[0], sum[2] / sum[0]]).collect();
        Self { db: std::array::from_fn(|bin| line_at(&known, bin as f32).unwrap_or(0.0)) }
    }

    /// The factor on a partial's amplitude when it moves from `hz` by `ratio`.
    pub fn gain(&self, hz: f64, ratio: f64) -> f32 {
        amplitude_from_db(
            (self.at(hz * ratio) - self.at(hz)).clamp(-LARGEST_CHANGE_DB, LARGEST_CHANGE_DB).into(),
        )
    }

    fn at(&self, hz: f64) -> f32 {
        let pitch = (pitch_from_hz(hz) as f32).clamp(0.0, BINS as f32 - 1.001);
        let bin = pitch as usize;
        self.db[bin] + (self.db[bin + 1] - self.db[bin]) * pitch.fract()
    }
}
