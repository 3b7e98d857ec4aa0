//! An analysis constructed directly, with no sound: octaves that seem to rise for ever when looped.

use std::f64::consts::{PI, TAU};

use indri::{Analysis, InvalidData, Peak, Track, TrackId};

const SECONDS_PER_OCTAVE: f64 = 6.0;
const OCTAVES: u16 = 7;
const LOWEST_HZ: f64 = 55.0;
const FRAMES: u32 = 150;

pub fn construct() -> Result<Analysis, InvalidData> {
    let track = |octave: u16| {
        let peak = |frame: u32| {
            let risen = f64::from(frame) / f64::from(FRAMES);
            let height = f64::from(octave) + risen;
            let hz = LOWEST_HZ * height.exp2();
            let amplitude = 0.12 * (PI * height / f64::from(OCTAVES)).sin().powi(2);
            // The integral of the frequency, so that each octave ends where the next begins.
            let turns = hz * SECONDS_PER_OCTAVE / 2f64.ln();
            let mut peak =
                Peak::new(risen * SECONDS_PER_OCTAVE, hz, amplitude as f32, (turns.fract() * TAU) as f32);
            peak.label = octave + 1;
            peak
        };
        Track::new(TrackId(u64::from(octave) + 1), 0, (0..=FRAMES).map(peak).collect())
    };
    Analysis::new((0..OCTAVES).map(track).collect::<Result<_, _>>()?)
}
