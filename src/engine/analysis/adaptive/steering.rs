//! Moves frequencies towards what the fitted phases say.
//!
//! A frequency is first measured in one frame. Once the knots lie far apart, the phases on each side of it know
//! it better. What the frequency says is also what an edit transposes, and what slowed playback follows.

use super::partial::Partial;
use crate::model::segment::advance;

/// A correction is spread over this much more time than its two segments last. So close knots, whose phases swing
/// wildly where two partials beat, move a frequency little.
const DAMPING_SECONDS: f64 = 0.01;
/// No correction is more than this share of the window's resolution. A larger one would draw a beat as a wobble.
const LARGEST_RESOLUTIONS: f64 = 0.15;

/// Steers each sounding knot by the turns that the phases add in its two segments, the louder counting more.
pub fn steer(partial: &mut Partial) {
    // Each segment has a weight, and its weighted turns and seconds.
    let mut segments = vec![[0.0; 3]; partial.knots().len() - 1];
    for knots in &partial.channels {
        for ([weights, turns, seconds], [from, to]) in segments.iter_mut().zip(knots.array_windows()) {
            let weight = f64::from(from.peak.amplitude) * f64::from(to.peak.amplitude);
            *weights += weight;
            *turns += weight * advance(&from.peak, &to.peak).1;
            *seconds += weight * (to.peak.time - from.peak.time);
        }
    }
    let largest = LARGEST_RESOLUTIONS / partial.window_seconds;
    for (index, [before, after]) in segments.array_windows().enumerate() {
        let [weight, turns, seconds] = [0, 1, 2].map(|term| before[term] + after[term]);
        let correction = turns / (seconds + 0.5 * weight * DAMPING_SECONDS + f64::MIN_POSITIVE);
        for knots in &mut partial.channels {
            let hz = &mut knots[index + 1].peak.frequency;
            *hz = (*hz + correction.clamp(-largest, largest)).max(1.0);
        }
    }
}
