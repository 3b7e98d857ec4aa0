//! Finds roughly how the frequency of a hum drifts through a passage.
//!
//! Each block of a few seconds scores every frequency by how steady the phases of its harmonics would be.
//! The course is the best path through the blocks, by the Viterbi algorithm.

use std::f64::consts::{PI, TAU};

use rustfft::num_complex::Complex64;

use super::harmonics::{Frames, Harmonic};
use crate::engine::dsp::statistics::largest;

/// The hum lies at most this far from its nominal frequency. That leaves out G1, at 49 Hz, and its octave.
pub const REACH_HZ: f64 = 0.8;
/// Half a step turns the highest harmonic that is looked at by less than a quarter of a cycle in a block.
const STEP_HZ: f64 = 0.01;
const REACH_STEPS: usize = (REACH_HZ / STEP_HZ).round() as usize;
/// The mains keep their frequency for about so long.
const BLOCK_SECONDS: f64 = 3.0;
const BLOCK_HOP_SECONDS: f64 = 0.5;
/// A change from one block to the next costs this for each squared step.
const CHANGE_COST: f64 = 0.01;
/// Scores grow only logarithmically beyond this ratio to chance, so that one steady note cannot outvote a series.
const CHANCE_RATIO: f64 = 3.0;
/// The hum is surely there in the blocks that have this share of the best score.
const SURE_SHARE: f64 = 0.6;

/// For each frame, how far the hum lies from the nominal frequency, and whether it is surely there.
pub struct Course {
    pub drift_hz: Vec<f64>,
    pub is_sure: Vec<bool>,
}

fn drift_of(step: usize) -> f64 {
    (step as f64 - REACH_STEPS as f64) * STEP_HZ
}

/// The likeliest course of a hum in `harmonics`, be there one or not.
pub fn likeliest_course(frames: &Frames, harmonics: &[Harmonic]) -> Course {
    let block_hop = (BLOCK_HOP_SECONDS / frames.hop_seconds()).ceil() as usize;
    let mut scores = vec![vec![0.0; 2 * REACH_STEPS + 1]; (frames.count - 1).div_ceil(block_hop) + 1];
    for harmonic in harmonics {
        add_scores(frames, harmonic, block_hop, &mut scores);
    }
    let path = best_path(&scores);
    let drifts: Vec<f64> = path.iter().copied().map(drift_of).collect();
    let on_path: Vec<f64> = scores.iter().zip(path).map(|(scores, step)| scores[step]).collect();
    let at = |values: &[f64], frame: usize| {
        let (block, share) = (frame / block_hop, (frame % block_hop) as f64 / block_hop as f64);
        values[block] + share * (values[(block + 1).min(values.len() - 1)] - values[block])
    };
    let sure = SURE_SHARE * largest(&on_path);
    Course {
        drift_hz: (0..frames.count).map(|frame| at(&drifts, frame)).collect(),
        is_sure: (0..frames.count).map(|frame| at(&on_path, frame) >= sure).collect(),
    }
}

/// Adds what `harmonic` says for each step to the scores of each block. Low harmonics count for more.
fn add_scores(frames: &Frames, harmonic: &Harmonic, block_hop: usize, scores: &mut [Vec<f64>]) {
    let number = harmonic.number as f64;
    let weights = harmonic.quiet_weights(frames);
    let reach = (0.5 * BLOCK_SECONDS / frames.hop_seconds()) as usize;
    let turns: Vec<Complex64> = (0..=2 * REACH_STEPS)
        .map(|step| Complex64::cis(TAU * number * drift_of(step) * frames.hop_seconds()))
        .collect();
    for (centre, scores) in (0usize..).step_by(block_hop).zip(scores) {
        let mut sums = vec![Complex64::ZERO; turns.len()];
        let mut chance = f64::MIN_POSITIVE;
        let block = harmonic.values.iter().zip(&weights).enumerate();
        for (frame, (value, weight)) in block.take(centre + reach + 1).skip(centre.saturating_sub(reach)) {
            let taper = (0.5 * PI * (frame as f64 - centre as f64) / (reach + 1) as f64).cos();
            let value = value * (taper * weight);
            chance += taper * taper * weight;
            // Each sum turns along with the hum of its own step, so that such a hum adds up in phase.
            for (sum, turn) in sums.iter_mut().zip(&turns) {
                *sum = *sum * turn + value;
            }
        }
        for (score, sum) in scores.iter_mut().zip(sums) {
            *score += (sum.norm_sqr() / chance / CHANCE_RATIO).ln_1p() / number.sqrt();
        }
    }
}

/// The step in each block that gives the highest total, less the cost of the changes.
fn best_path(scores: &[Vec<f64>]) -> Vec<usize> {
    let best = |totals: &[f64], cost: &dyn Fn(usize) -> f64| {
        let net = totals.iter().enumerate().map(|(step, total)| (step, total - cost(step)));
        net.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let mut totals = scores[0].clone();
    let mut origins: Vec<Vec<usize>> = Vec::new();
    for block in &scores[1..] {
        let arrival = |(step, score): (usize, &f64)| {
            let (origin, total) = best(&totals, &|from| CHANGE_COST * (step.abs_diff(from) as f64).powi(2));
            (origin, total + score)
        };
        let (from, next) = block.iter().enumerate().map(arrival).unzip();
        origins.push(from);
        totals = next;
    }
    let mut path = vec![best(&totals, &|_| 0.0).0];
    for from in origins.iter().rev() {
        path.push(from[path[path.len() - 1]]);
    }
    path.reverse();
    path
}
