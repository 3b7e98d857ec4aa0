//! Lets an edit change the layers during some stretches of time, and leave the rest alone.

use crate::engine::edit::EditError;
use crate::model::layers::{Clip, Clips, Noise, Remainder, Residual};
use crate::model::{InvalidData, Span};

impl Remainder {
    /// These layers, with what `change` makes of them during `times`, which are in order and apart.
    pub fn changed_during(
        &self,
        times: &[Span],
        change: impl FnOnce(&Self) -> Result<Self, EditError>,
    ) -> Result<Self, EditError> {
        let Some(hull) = times.iter().copied().reduce(Span::union) else { return Ok(self.clone()) };
        let hull = hull.widened(Clip::RAMP_SECONDS);
        let share = |time: f64| {
            let next = times.partition_point(|span| span.end < time);
            let near = times[next.saturating_sub(1)..].iter().take(2);
            near.map(|&span| Clip::share_within(span, time)).fold(0.0, f32::max)
        };
        let (mut inside, mut outside) = (Self::default(), self.clone());

        let (taken, left): (Vec<Clip>, Vec<Clip>) =
            self.transients.all().iter().cloned().partition(|clip| share(clip.onset()) > 0.0);
        (inside.transients, outside.transients) = (Clips::new(taken), Clips::new(left));
        if let Some(noise) = &self.noise {
            // The frames at the hull's ends are silent, so that the part fades as the rest returns.
            let frames = noise.times();
            let first = frames.partition_point(|&time| time < hull.start).saturating_sub(1);
            let end = frames.len().min(frames.partition_point(|&time| time < hull.end) + 1);
            let cell = |time: f64, channel: usize| noise.at(time, channel).scaled(|_| share(time));
            inside.noise = Noise::made(noise.layout().clone(), frames[first..end].iter().copied(), cell)?;
            outside.noise = noise.with_cells(|time, cell| cell.scaled(|_| 1.0 - share(time)))?;
        }
        if let Some(excerpt) = self.residual.excerpt(hull.within(self.residual.extent()))? {
            let weighted = |weight: &dyn Fn(f64) -> f32| {
                let samples = |channel| excerpt.samples(channel).zip(excerpt.times());
                excerpt.with_each_channel(|channel| {
                    samples(channel).map(|(own, time)| own * weight(time)).collect()
                })
            };
            inside.residual = Residual::new(weighted(&share)?);
            outside.residual = self.residual.with(weighted(&|time| 1.0 - share(time))?);
        }

        let changed = change(&inside)?;
        let residual = match changed.residual.whole()? {
            Some(clip) => added(&outside.residual, &clip)?,
            None => outside.residual.clone(),
        };
        Ok(Self { residual, ..outside.plus(&changed)? })
    }
}

/// `residual` and `clip`, which has its rate, together. Channels that the residual lacks are left out.
pub fn added(residual: &Residual, clip: &Clip) -> Result<Residual, InvalidData> {
    let Some(under) = residual.excerpt(clip.span())? else { return Ok(Residual::new(clip.clone())) };
    let mut channels = under.channels();
    for (sums, channel) in channels.iter_mut().zip(0..clip.channel_count()) {
        for (sum, sample) in sums.iter_mut().zip(clip.samples(channel)) {
            *sum += sample;
        }
    }
    Ok(residual.with(under.with_channels(channels)?))
}
