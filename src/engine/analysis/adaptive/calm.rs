//! Keeps a track to its partial: says which of its movements are its own.
//!
//! With knots close enough together, a track could ripple to match any sound near it. An edit would then move
//! that hiss or that neighbour as if it were the partial, and leave a hole in its place. So a knot must follow
//! more than the noise around the partial would bring, and knots lie close only for a moment or for a trifle.

use super::partial::{Knot, Partial};

/// A knot stays if it saves this many times what it would in noise alone.
const STAYS_ABOVE_NOISE: f32 = 0.7;
/// A knot is added if it gains this many times what it would in noise alone. That is more than it needs in order
/// to stay, so that knots do not come and go from round to round.
const ADDED_ABOVE_NOISE: f32 = 2.0;
/// Knots this far apart, and a cycle apart, cannot reach a neighbouring harmonic for long.
const CALM_SECONDS: f64 = 0.003;
/// A movement is sudden if it gains this many times as much as most of the segments within `NEAR_SEGMENTS`. An
/// attack does so, and the beating of a neighbour does not.
const SUDDEN: f32 = 10.0;
const NEAR_SEGMENTS: usize = 6;
/// A movement is slight if it has less than this share of the partial's energy, which is 50 dB under it. Such
/// knots round off the straight lines of a clean sound.
const SLIGHT: f32 = 1e-5;

/// Whether `knot`, which saves `saving`, follows nothing but noise.
#[inline(always)]
pub fn follows_noise(knot: &Knot, saving: f32) -> bool {
    // The knot before a click has no measure of the noise.
    knot.noise.is_finite() && saving < STAYS_ABOVE_NOISE * knot.noise
}

/// Whether a knot in the middle of segment `index` would follow the partial itself. `gains` has what such a knot
/// would gain in each segment.
#[inline(always)]
pub fn follows_partial(partial: &Partial, gains: &[f32], index: usize) -> bool {
    let (Knot { peak, noise, .. }, gain) = (partial.knots()[index], gains[index]);
    let spacing = 0.5 * (partial.knots()[index + 1].peak.time - peak.time);
    let is_calm = spacing >= CALM_SECONDS && spacing * peak.frequency >= 1.0;
    let is_slight = || {
        let power: f32 = partial.channels.iter().map(|knots| knots[index].peak.amplitude.powi(2)).sum();
        gain < SLIGHT * power * spacing as f32
    };
    let is_sudden = || {
        let near = &gains[index.saturating_sub(NEAR_SEGMENTS)..gains.len().min(index + NEAR_SEGMENTS + 1)];
        2 * near.iter().filter(|&&other| gain > SUDDEN * other).count() > near.len()
    };
    gain > ADDED_ABOVE_NOISE * noise && (is_calm || is_slight() || is_sudden())
}
