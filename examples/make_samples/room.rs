//! A small room, as four delay lines that feed each other. It is why a note's partials linger
//! under the next note.

use std::collections::VecDeque;

use super::RATE;

/// In samples, with no common factor.
const DELAYS: [usize; 4] = [557, 743, 1009, 1307];
const REVERBERATION_SECONDS: f64 = 0.5;
/// The share of the treble that each reflection loses.
const DAMPING: f64 = 0.3;
const WET: f64 = 0.1;

pub fn reverberate(dry: &[f64]) -> Vec<f64> {
    let mut lines = DELAYS.map(|length| VecDeque::from(vec![0.0; length]));
    let gains = DELAYS.map(|length| 1e-3f64.powf(length as f64 / f64::from(RATE) / REVERBERATION_SECONDS));
    let mut walls = [0.0; 4];
    let sample = |&input: &f64| {
        for ((wall, line), gain) in walls.iter_mut().zip(&mut lines).zip(gains) {
            *wall = DAMPING * *wall + (1.0 - DAMPING) * gain * line.pop_front().unwrap_or_default();
        }
        // A Householder reflection mixes the lines and keeps their energy.
        let sum: f64 = walls.iter().sum();
        lines.iter_mut().zip(walls).for_each(|(line, wall)| line.push_back(input + wall - 0.5 * sum));
        input + WET * sum
    };
    dry.iter().map(sample).collect()
}
