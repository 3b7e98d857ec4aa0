//! How the layers beside the tracks follow an edit.

mod carry;
mod division;
mod gain;
mod shaping;
mod spectral;

pub use carry::Motion;
pub use division::added;

use crate::engine::seam::SAME_SECONDS;
use crate::model::layers::{Clip, Clips, Remainder, Residual};
use crate::model::{InvalidData, Span};

impl Remainder {
    /// Removes the time `cut`. The residual goes from one side to the other during `seam`, as tracks do.
    pub fn cut(&self, cut: Span, seam: Span, duration: f64) -> Result<Self, InvalidData> {
        let kept = |clip: &Clip| match clip.onset() {
            onset if onset < cut.start => Some(clip.clone()),
            onset => (onset >= cut.end).then(|| clip.moved(-cut.length())),
        };
        Ok(Self {
            transients: Clips::new(self.transients.all().iter().filter_map(kept)),
            noise: self.noise.as_ref().map_or(Ok(None), |noise| noise.cut(cut))?,
            residual: self.residual.cut(cut, seam, duration)?,
        })
    }

    /// The transients and the noise, with every time moved by `moved`, which never falls. Transients move whole.
    pub fn retimed(&self, moved: impl Fn(f64) -> f64) -> Result<Self, InvalidData> {
        let whole = |clip: &Clip| {
            let onset = clip.onset();
            clip.moved(moved(onset) - onset)
        };
        Ok(Self {
            transients: Clips::new(self.transients.all().iter().map(whole)),
            noise: self.noise.as_ref().map_or(Ok(None), |noise| noise.retimed(&moved))?,
            residual: Residual::default(),
        })
    }

    /// The transients, which have no pitch, and the noise with its frequencies moved by `moved`, which is told the
    /// time.
    fn retuned(&self, moved: impl Fn(f64, f64) -> f64) -> Result<Self, InvalidData> {
        let noise = self.noise.as_ref().map_or(Ok(None), |noise| noise.retuned(moved))?;
        Ok(Self { transients: self.transients.clone(), noise, residual: Residual::default() })
    }

    /// The transients and the noise of both, and the residual of this one.
    pub fn plus(&self, other: &Self) -> Result<Self, InvalidData> {
        let noise = match (&self.noise, &other.noise) {
            (Some(own), Some(other)) => own.plus(other)?,
            (own, other) => own.clone().or(other.clone()),
        };
        let transients = Clips::new([self.transients.all(), other.transients.all()].concat());
        Ok(Self { transients, noise, residual: self.residual.clone() })
    }
}

impl Residual {
    /// `duration` is that which is left. A cut at either end has only one side to fade.
    fn cut(&self, cut: Span, seam: Span, duration: f64) -> Result<Self, InvalidData> {
        let head = Self::of_clips(Clips::new(self.during(f64::MIN, cut.start)));
        let moved = self
            .clips()
            .all()
            .iter()
            .map(|clip| clip.moved(-cut.length()).during(Span::new(seam.start, duration)));
        let tail = Self::of_clips(Clips::new(moved.filter(|_| cut.start < duration - SAME_SECONDS)));
        let joined = Self::of_clips(Clips::new(
            head.during(f64::MIN, seam.start).chain(tail.during(seam.end, f64::MAX)),
        ));
        let sides = [head.excerpt(seam)?, tail.excerpt(seam)?];
        let Some(any) = sides.iter().flatten().next() else { return Ok(joined) };
        // The two sides are crossfaded linearly.
        let mut channels = vec![vec![0.0; any.times().count()]; any.channel_count()];
        for (side, is_tail) in sides.iter().zip([false, true]) {
            let Some(side) = side else { continue };
            for (channel, sums) in channels.iter_mut().enumerate() {
                for ((sum, sample), time) in sums.iter_mut().zip(side.samples(channel)).zip(side.times()) {
                    let later = seam.fraction_of(time).clamp(0.0, 1.0) as f32;
                    *sum += sample * if is_tail { later } else { 1.0 - later };
                }
            }
        }
        Ok(joined.with(any.with_channels(channels)?))
    }
}
