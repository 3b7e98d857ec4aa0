//! The layers beside the tracks, following an edit of the whole sound.

use crate::engine::dsp::band_pass::filtered;
use crate::model::layers::noise::{Cell, Layout, bands};
use crate::model::layers::{Clip, Clips, Layers, Noise, Remainder, Residual};
use crate::model::{InvalidData, Region, Span};

impl Remainder {
    /// Changes every transient and the whole residual by `clip`, and the noise by `noise`.
    fn remade(
        &self,
        clip: impl Fn(&Clip) -> Result<Clip, InvalidData>,
        noise: impl Fn(&Noise) -> Result<Option<Noise>, InvalidData>,
    ) -> Result<Self, InvalidData> {
        Ok(Self {
            transients: Clips::new(self.transients.all().iter().map(&clip).collect::<Result<Vec<_>, _>>()?),
            noise: self.noise.as_ref().map_or(Ok(None), noise)?,
            residual: match self.residual.whole()? {
                Some(whole) => Residual::new(clip(&whole)?),
                None => Residual::default(),
            },
        })
    }

    /// Multiplies every layer by a gain that changes slowly with time.
    pub fn shaped(&self, gain: impl Fn(f64) -> f32) -> Result<Self, InvalidData> {
        /// The gain is taken to be straight over so many frames, which saves working it out for each.
        const FRAMES: usize = 32;

        let clip = |clip: &Clip| {
            let knot =
                |index: usize| gain(clip.span().start + (index * FRAMES) as f64 / f64::from(clip.rate()));
            let knots: Vec<f32> = (0..clip.place().count() / FRAMES + 2).map(knot).collect();
            let shaped = |(frame, sample): (usize, f32)| {
                let (from, to) = (knots[frame / FRAMES], knots[frame / FRAMES + 1]);
                sample * (from + (to - from) * (frame % FRAMES) as f32 / FRAMES as f32)
            };
            clip.with_each_channel(|channel| clip.samples(channel).enumerate().map(shaped).collect())
        };
        self.remade(clip, |noise| noise.with_cells(|time, cell| cell.scaled(|_| gain(time).powi(2))))
    }

    /// Multiplies every layer by a gain for each frequency.
    pub fn equalised(&self, gain: impl Fn(f64) -> f32) -> Result<Self, InvalidData> {
        /// A noise band's gain is the mean of the power gains at so many places in it.
        const PLACES: u8 = 8;

        let clip = |clip: &Clip| {
            clip.with_each_channel(|channel| {
                filtered(&clip.samples(channel).collect::<Vec<_>>(), clip.rate(), &gain)
            })
        };
        let power = |band: Span| {
            let at = |place: u8| gain(band.at((f64::from(place) + 0.5) / f64::from(PLACES))).powi(2);
            (0..PLACES).map(at).sum::<f32>() / f32::from(PLACES)
        };
        self.remade(clip, |noise| {
            let powers = bands(noise.layout().top_hz).map(power);
            noise.with_cells(|_, cell| cell.scaled(|band| powers[band]))
        })
    }

    /// Turns every layer backwards, in a sound that lasts `duration`.
    pub fn reversed(&self, duration: f64) -> Result<Self, InvalidData> {
        /// Samples further beyond the end are dropped, so that no clip comes to start earlier than it may.
        const OVERHANG_SECONDS: f64 = 0.5;

        let clip = |clip: &Clip| {
            let clip = clip.during(Span::new(*Clip::STARTS.start(), duration + OVERHANG_SECONDS));
            let backwards = clip.with_each_channel(|channel| {
                clip.samples(channel).collect::<Vec<_>>().into_iter().rev().collect()
            })?;
            Ok(backwards.moved(duration - clip.span().start - clip.span().end + 1.0 / f64::from(clip.rate())))
        };
        self.remade(clip, |noise| {
            let cell = |time: f64, channel: usize| noise.at(noise.span().clamp(duration - time), channel);
            Noise::made(
                noise.layout().clone(),
                noise.times().iter().map(|time| (duration - time).max(0.0)),
                cell,
            )
        })
    }

    /// Makes every layer later by `seconds`, or earlier. What would come before the start is lost.
    pub fn delayed(&self, seconds: f64) -> Result<Self, InvalidData> {
        let moved = |clips: &Clips| {
            Clips::new(clips.all().iter().map(|clip| clip.moved(seconds).during(Span::new(0.0, f64::MAX))))
        };
        Ok(Self {
            transients: moved(&self.transients),
            noise: self.noise.as_ref().map_or(Ok(None), |noise| noise.retimed(|time| time + seconds))?,
            residual: Residual::of_clips(moved(self.residual.clips())),
        })
    }

    /// Puts in silence during `gap`. What was there comes after it.
    pub fn parted(&self, gap: Span) -> Result<Self, InvalidData> {
        let moment = Region { time: Span::new(gap.start, gap.start), ..Region::ALL };
        let dipped = self.with_gain(Layers { noise: true, residual: true, ..Layers::NONE }, 0.0, moment)?;
        let later = |time: f64| if time < gap.start { time } else { time + gap.length() };
        let noise = |noise: &Noise| {
            let cell = |time: f64, channel: usize| {
                if gap.contains(time) {
                    return Cell::default();
                }
                let old_time = if time < gap.start { time } else { time - gap.length() };
                noise.at(noise.span().clamp(old_time), channel)
            };
            let edges = [gap.start, gap.end].into_iter().filter(|_| noise.span().contains(gap.start));
            Noise::made(
                noise.layout().clone(),
                noise.times().iter().map(|&time| later(time)).chain(edges),
                cell,
            )
        };
        let sides = dipped.residual.clips().all().iter().flat_map(|clip| {
            [
                clip.during(Span::new(f64::MIN, gap.start)),
                clip.during(Span::new(gap.start, f64::MAX)).moved(gap.length()),
            ]
        });
        Ok(Self {
            transients: self.retimed(later)?.transients,
            noise: dipped.noise.as_ref().map_or(Ok(None), noise)?,
            residual: Residual::of_clips(Clips::new(sides)),
        })
    }

    /// The transients and the noise, in `count` channels. Those that it lacks repeat those that it has.
    pub fn in_channels(&self, count: usize) -> Result<Self, InvalidData> {
        let clip = |clip: &Clip| {
            clip.with_channels(
                (0..count).map(|channel| clip.samples(channel % clip.channel_count()).collect()).collect(),
            )
        };
        let noise = |noise: &Noise| {
            let own = noise.channel_count();
            let partner =
                |channel: usize| noise.layout().partners.get(channel).copied().unwrap_or(channel % own);
            let cell = |time: f64, channel: usize| match noise.at(time, channel % own) {
                cell if channel < own => cell,
                cell => Cell { correlation: cell.correlation.map(|_| 1.0), ..cell },
            };
            let layout = Layout { partners: (0..count).map(partner).collect(), ..noise.layout().clone() };
            Noise::made(layout, noise.times().iter().copied(), cell)
        };
        Self { residual: Residual::default(), ..self.clone() }.remade(clip, noise)
    }
}

impl Clip {
    pub fn with_each_channel(&self, samples: impl Fn(usize) -> Vec<f32>) -> Result<Self, InvalidData> {
        self.with_channels((0..self.channel_count()).map(samples).collect())
    }
}

impl Noise {
    pub fn with_cells(&self, change: impl Fn(f64, Cell) -> Cell) -> Result<Option<Self>, InvalidData> {
        let cell = |time: f64, channel: usize| change(time, self.at(time, channel));
        Self::made(self.layout().clone(), self.times().iter().copied(), cell)
    }
}
