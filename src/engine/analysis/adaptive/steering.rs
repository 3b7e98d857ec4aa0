//! Moves frequencies towards what the fitted phases say.
//!
//! A frequency is first measured in one frame. Once the fit is made, the phases on each side of a knot know it
//! better. What the frequency says is also what an edit transposes, and what slowed playback follows.

use super::partial::Partial;
use crate::model::segment::advance;

/// A correction is spread over this much more time than its segments last. So the close knots of an attack, whose
/// phases swing wildly, move a frequency little.
const DAMPING_SECONDS: f64 = 0.001;
/// A knot moves by at most the window's resolution, and by half of that if its squared amplitude is this many times
/// the noise in a resolution. The phases of a fainter one would only make it jagged.
const SURE_PROMINENCE: f64 = 10_000.0;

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
    for index in 1..details.len() {
        // Beside a close note, the phases carry the beat of the two.
        if partial.knots()[index].is_parted {
            continue;
        }
        let detail = details[index - 1].plus(details[index], 1.0);
        let resolution = partial.window_seconds.recip();
        let power = f64::from(partial.power_at(index));
        let doubt = SURE_PROMINENCE * f64::from(partial.knots()[index].noise) * resolution;
        let largest = resolution * power / (power + doubt + f64::MIN_POSITIVE);
        for knots in &mut partial.channels {
            let hz = &mut knots[index].peak.frequency;
            *hz = (*hz + detail.hz().clamp(-largest, largest)).max(1.0);
        }
    }
}
