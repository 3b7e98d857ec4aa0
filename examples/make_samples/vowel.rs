//! A sung "ah" that closes to "oo", with vibrato: harmonics under moving formants.

use std::f64::consts::TAU;

use super::{RATE, rise, times};

const PITCH_HZ: f64 = 261.6;
/// The frequency of each formant in the two vowels, and its bandwidth.
const FORMANTS: [(f64, f64, f64); 5] = [
    (750.0, 360.0, 110.0),
    (1150.0, 760.0, 120.0),
    (2750.0, 2600.0, 160.0),
    (3400.0, 3300.0, 200.0),
    (4500.0, 4500.0, 260.0),
];

pub fn sing() -> Vec<f64> {
    let mut turns = 0.0;
    let sample = |time: f64| {
        let scoop = rise(time, 0.05, 0.25) - 1.0;
        let vibrato = 0.5 * rise(time, 0.4, 0.8) * (TAU * 5.6 * time).sin();
        let hz = PITCH_HZ * ((scoop + vibrato) / 12.0).exp2();
        turns += hz / f64::from(RATE);
        let closing = rise(time, 1.7, 0.9);
        let harmonic = |number: f64| {
            let resonance = |&(open, closed, bandwidth): &(f64, f64, f64)| {
                let centre = open + (closed - open) * closing;
                centre * centre / (centre * centre - (number * hz).powi(2)).hypot(number * hz * bandwidth)
            };
            FORMANTS.iter().map(resonance).product::<f64>() / number * (TAU * number * turns).sin()
        };
        (1..=22).map(f64::from).map(harmonic).sum::<f64>()
            * rise(time, 0.05, 0.15)
            * (1.0 - rise(time, 3.1, 0.35))
    };
    times(3.5).map(sample).collect()
}
