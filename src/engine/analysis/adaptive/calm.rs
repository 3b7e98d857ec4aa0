//! Keeps a track to its partial: says which of its movements are its own.
//!
//! With knots close enough together, a track could ripple to match any sound near it. An edit would then move
//! that hiss or that neighbour as if it were the partial, and leave a hole in its place. So a knot must follow
//! more than the noise around the partial would bring, and knots lie close only for a moment or for a trifle.

use super::partial::{Knot, Partial};
use crate::engine::dsp::statistics::quantile;

/// A knot stays if it saves this many times what it would in noise alone.
const STAYS_ABOVE_NOISE: f32 = 1.2;
/// A knot is added if it gains this many times what it would in noise alone. That is more than it needs in order
/// to stay, so that knots do not come and go from round to round.
const ADDED_ABOVE_NOISE: f32 = 2.5;
/// In real noise, a new knot usually gains at least this share of what the measure of the noise promises.
const REAL_NOISE_GAIN: f32 = 0.3;
/// A partial leaks up to this share of its squared amplitude into each hertz around it. Less noise cannot be seen.
const LEAKAGE_PER_HZ: f32 = 3e-9;
/// Knots this far apart, and a cycle apart, cannot reach a neighbouring harmonic for long.
const CALM_SECONDS: f64 = 0.003;
/// A movement is sudden if it gains this many times as much as most of the segments within `NEAR_SEGMENTS`. An
/// attack does so, and the beating of a neighbour does not.
const SUDDEN: f32 = 10.0;
const NEAR_SEGMENTS: usize = 6;
/// A movement is slight if it has less than this share of the partial's energy, which is 50 dB under it. Such
/// knots round off the straight lines of a clean sound.
const SLIGHT: f32 = 1e-5;

/// Notes how much of the noise that was measured around `partial` is real, from the gains of its first fit.
///
/// Between the close harmonics of a clean sound, what was measured is only the window's leakage. The fit sees that
/// nothing is there.
pub fn judge_noise(partial: &mut Partial) {
    let knots = partial.knots();
    // This gives the median, along the partial, of a value over the noise.
    let usual = |value: &dyn Fn(usize) -> f32| {
        quantile(
            (0..knots.len() - 1)
                .map(|index| f64::from(value(index)) / f64::from(knots[index].noise.max(f32::MIN_POSITIVE))),
            0.5,
        ) as f32
    };
    let gain = usual(&|index| partial.channels.iter().map(|knots| knots[index].gain).sum());
    let is_leakage = LEAKAGE_PER_HZ * usual(&|index| partial.power_at(index)) > 1.0;
    // The square lets the share vanish where all that a new knot would gain is the error of the straight lines.
    partial.noise_share = if is_leakage { 0.0 } else { (gain / REAL_NOISE_GAIN).powi(2).min(1.0) };
}

/// Whether `knot` of `partial`, which saves `saving`, follows nothing but noise.
#[inline(always)]
pub fn follows_noise(partial: &Partial, knot: &Knot, saving: f32) -> bool {
    !knot.is_before_click() && saving < STAYS_ABOVE_NOISE * partial.noise_share * knot.noise
}

/// Whether a knot in the middle of segment `index` would follow the partial itself. `gains` has what such a knot
/// would gain in each segment.
#[inline(always)]
pub fn follows_partial(partial: &Partial, gains: &[f32], index: usize) -> bool {
    let (knot, gain) = (partial.knots()[index], gains[index]);
    let spacing = 0.5 * (partial.knots()[index + 1].peak.time - knot.peak.time);
    let is_calm = spacing >= CALM_SECONDS && spacing * knot.peak.frequency >= 1.0;
    let is_slight = || gain < SLIGHT * partial.power_at(index) * spacing as f32;
    let is_sudden = || {
        let near = &gains[index.saturating_sub(NEAR_SEGMENTS)..gains.len().min(index + NEAR_SEGMENTS + 1)];
        2 * near.iter().filter(|&&other| gain > SUDDEN * other).count() > near.len()
    };
    let is_above_noise =
        !knot.is_before_click() && gain > ADDED_ABOVE_NOISE * partial.noise_share * knot.noise;
    is_above_noise && (is_calm || is_slight() || is_sudden())
}
