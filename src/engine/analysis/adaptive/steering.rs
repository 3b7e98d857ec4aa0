//! Moves frequencies towards what the fitted phases say.
//!
//! A frequency is first measured in one frame. Once the fit is made, the phases on each side of a knot know it
//! better. What the frequency says is also what an edit transposes, and what slowed playback follows.

use super::partial::Partial;
use crate::model::segment::advance;

/// A correction is spread over this much more time than its segments last. So close knots, whose phases swing wildly
/// in a dip, move a frequency little.
const DAMPING_SECONDS: f64 = 0.005;
/// No correction is more than this share of the window's resolution. A larger one would draw a beat as spikes.
const LARGEST_RESOLUTIONS: f64 = 0.16;

/// What the phases add between two knots, in all channels. The louder a segment is, the more it counts.
#[derive(Clone, Copy, Default)]
struct Detail {
    weight: f64,
    /// The turns and the seconds, each times the weight.
    turns: f64,
    seconds: f64,
}

impl Detail {
    fn plus(self, other: Self, share: f64) -> Self {
        Self {
            weight: self.weight + share * other.weight,
            turns: self.turns + share * other.turns,
            seconds: self.seconds + share * other.seconds,
        }
    }

    fn hz(self) -> f64 {
        self.turns / (self.seconds + self.weight * DAMPING_SECONDS + f64::MIN_POSITIVE)
    }
}

/// Steers each sounding knot by the turns that the phases add around it.
pub fn steer(partial: &mut Partial) {
    let mut details = vec![Detail::default(); partial.knots().len() - 1];
    for knots in &partial.channels {
        for (sum, [from, to]) in details.iter_mut().zip(knots.array_windows()) {
            let own = Detail {
                weight: 1.0,
                turns: advance(&from.peak, &to.peak).1,
                seconds: to.peak.time - from.peak.time,
            };
            *sum = sum.plus(own, f64::from(from.peak.amplitude) * f64::from(to.peak.amplitude));
        }
    }
    let largest = LARGEST_RESOLUTIONS / partial.window_seconds;
    for index in 1..details.len() {
        // Beside a close note, the phases carry the beat of the two.
        if partial.knots()[index - 1..=index + 1].iter().any(|knot| knot.is_parted) {
            continue;
        }
        let detail = details[index - 1].plus(details[index], 1.0);
        for knots in &mut partial.channels {
            let hz = &mut knots[index].peak.frequency;
            *hz = (*hz + detail.hz().clamp(-largest, largest)).max(1.0);
        }
    }
}
