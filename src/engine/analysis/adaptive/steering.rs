//! Moves frequencies towards what the fitted phases say.
//!
//! A frequency is first measured in one frame. Once the fit is made, the phases on each side of a knot know it
//! better. What the frequency says is also what an edit transposes, and what slowed playback follows.

use super::partial::Partial;
use crate::model::segment::advance;

/// A correction is spread over this much more time than its segments last. So the close knots of an attack, whose
/// phases swing wildly, move a frequency little.
const DAMPING_SECONDS: f64 = 0.003;
/// A knot moves by at most this share of the window's resolution.
const LARGEST_RESOLUTIONS: f64 = 0.4;
/// It moves half as far if its squared amplitude is this many times the noise in a resolution. The phases of a
/// fainter one would only make it jagged.
const SURE_PROMINENCE: f64 = 2000.0;
/// It also moves less the further it lies under the loudest of so many knots to each side. In a dip the phase swings,
/// which would draw a spike.
const DIP_KNOTS: usize = 4;
/// Within this long of where a note has been parted from a close one, its phases carry the beat of the two.
const BEATING_SECONDS: f64 = 0.15;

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
    let parted: Vec<f64> =
        partial.knots().iter().filter(|knot| knot.is_parted).map(|knot| knot.peak.time).collect();
    for index in 1..details.len() {
        let time = partial.knots()[index].peak.time;
        let next = parted.get(parted.partition_point(|&parted| parted < time - BEATING_SECONDS));
        if next.is_some_and(|&parted| parted <= time + BEATING_SECONDS) {
            continue;
        }
        let detail = details[index - 1].plus(details[index], 1.0);
        let resolution = partial.window_seconds.recip();
        let power = f64::from(partial.power_at(index));
        let doubt = SURE_PROMINENCE * f64::from(partial.knots()[index].noise) * resolution;
        let near = index.saturating_sub(DIP_KNOTS)..=details.len().min(index + DIP_KNOTS);
        let crest = near.map(|other| f64::from(partial.power_at(other))).fold(f64::MIN_POSITIVE, f64::max);
        let sureness = (power / crest).powi(2) * power / (power + doubt + f64::MIN_POSITIVE);
        let largest = LARGEST_RESOLUTIONS * resolution * sureness;
        for knots in &mut partial.channels {
            let hz = &mut knots[index].peak.frequency;
            *hz = (*hz + detail.hz().clamp(-largest, largest)).max(1.0);
        }
    }
}
