//! A church bell as decaying modes. Each is a close pair, which makes it beat.

use std::f64::consts::TAU;

use super::{rise, times};

const PRIME_HZ: f64 = 392.0;
/// Frequency over the prime's, amplitude, and seconds to fall by 60 dB: the hum, prime, tierce,
/// quint and nominal of a minor-third bell, and the partials above them.
const MODES: [(f64, f64, f64); 14] = [
    (0.5, 0.5, 9.0),
    (1.0, 0.6, 6.0),
    (1.19, 0.8, 5.0),
    (1.5, 0.2, 3.0),
    (2.0, 1.0, 4.0),
    (2.51, 0.25, 2.0),
    (2.67, 0.2, 1.8),
    (3.01, 0.6, 2.4),
    (4.17, 0.45, 1.6),
    (5.43, 0.3, 1.1),
    (6.8, 0.2, 0.8),
    (8.22, 0.12, 0.6),
    (9.7, 0.08, 0.45),
    (11.2, 0.05, 0.35),
];

pub fn strike() -> Vec<f64> {
    let sample = |time: f64| {
        let since = (time - 0.1).max(0.0);
        let mode = |&(ratio, amplitude, decay): &(f64, f64, f64)| {
            let (hz, beat_hz) = (PRIME_HZ * ratio, 0.8 + 1.1 * ratio);
            let pair = (TAU * hz * since).sin() + 0.4 * (TAU * (hz + beat_hz) * since).sin();
            amplitude * pair * 1e-3f64.powf(since / decay)
        };
        MODES.iter().map(mode).sum::<f64>() * (1.0 - rise(time, 3.4, 0.6))
    };
    times(4.0).map(sample).collect()
}
