//! Lets the transients and the noise stand in for the residual, which is samples, and so can be played only
//! forwards at its own speed and pitch.

use super::{Gains, approach};

/// The change takes this long: several frames of noise, so that the noise can follow it.
const CROSSFADE_SECONDS: f64 = 0.06;

/// The crossfade between the residual and its stand-ins.
#[derive(Default)]
pub struct StandIn {
    /// The share of the residual's power that the stand-ins have. `None` while nothing plays.
    share: Option<f64>,
    is_wanted: bool,
}

impl StandIn {
    /// Moves on by a block of `seconds`. Out of silence there is nothing to fade from.
    pub fn advance(&mut self, is_wanted: bool, seconds: f64) {
        self.is_wanted = is_wanted;
        self.share = Some(self.share_after(seconds));
    }

    /// Takes note that nothing plays.
    pub fn rest(&mut self) {
        self.share = None;
    }

    /// `gains` as they will be `seconds` after the end of the block.
    pub fn gains_after(&self, gains: Gains, seconds: f64) -> Gains {
        gains.with_stand_ins(self.share_after(seconds) as f32)
    }

    fn share_after(&self, seconds: f64) -> f64 {
        let target = f64::from(u8::from(self.is_wanted));
        self.share.map_or(target, |share| approach(share, target, seconds / CROSSFADE_SECONDS))
    }
}
