//! Silences a region in every layer.

use super::whole::{rate_of, rendered};
use super::with_selection;
use crate::engine::dsp::band_pass::REACH_SECONDS;
use crate::engine::edit::EditError;
use crate::engine::edit::parts::on_whole_tracks;
use crate::engine::edit::scope::{Made, Scope};
use crate::engine::synthesis::noise::frame_size;
use crate::model::edit::Rules;
use crate::model::layers::{Clip, Layer, Remainder, Residual};
use crate::model::{Analysis, InvalidData, Layers, Region, Sound, Span};
use crate::progress::Progress;

/// A layer with no sample this large, which is -60 dB, has nothing that a user would miss in a silence.
const FAINTEST_SAMPLE: f32 = 1e-3;
/// Noise of this power has samples that are about as large.
const FAINTEST_POWER: f32 = 1e-7;

/// Everything fades just outside `region`, so that nothing is left inside it and nothing clicks.
pub fn silence(scope: Scope, region: Region) -> Made {
    let Scope { analysis, selection, progress } = scope;
    let whole = Span::new(0.0, analysis.duration());
    if region.time.within(whole).length() <= 0.0 || region.frequency.length() <= 0.0 {
        return Err(InvalidData("the region to silence holds none of the sound".into()).into());
    }
    let inside = Rules { region, part: true, ..Rules::default() }.find(analysis);
    let remove = |scope: Scope| scope.replaced(scope.header(), Vec::new());
    let mut deleted = on_whole_tracks(Scope { selection: &inside, ..scope }, remove)?.analysis;
    if let Some(place) = analysis.mix_note_of(&inside) {
        deleted = deleted.with_pieces_in_mix_note(analysis, place)?;
    }

    let old = analysis.remainder();
    let rate = rate_of(analysis);
    // The noise is made in overlapping frames, and those that reach into the region must be silent too.
    let noisy_time = region.time.widened(0.5 * frame_size(rate) as f64 / f64::from(rate));
    let remainder = Remainder {
        transients: old.with_gain(Layers::only(Layer::Transients), 0.0, region)?.transients,
        noise: old.with_gain(Layers::only(Layer::Noise), 0.0, Region { time: noisy_time, ..region })?.noise,
        residual: silenced_residual([analysis, &deleted], region, progress)?,
    };
    Ok(with_selection(scope, deleted.with_remainder(remainder)?, &selection.without(&inside)))
}

/// The residual that makes the `new` tracks the `old` sound with `region` filtered out. So it takes up the
/// splatter of a track that is cut off each time that it wanders into the band.
fn silenced_residual(
    [old, new]: [&Analysis; 2],
    region: Region,
    progress: &Progress,
) -> Result<Residual, EditError> {
    let residual = &old.remainder().residual;
    let Some(any) = residual.clips().all().first() else { return Ok(Residual::default()) };
    let rate = rate_of(old);
    let reach =
        region.time.widened(Clip::RAMP_SECONDS + REACH_SECONDS).within(Span::new(0.0, old.duration()));
    let [first, end] = [reach.start, reach.end].map(|time| (time * f64::from(rate)).round() as usize);
    let whole = rendered(old, Layers::RECORDING, rate, first..end, &progress.part(0.0, 0.5))?;
    let silenced = Clip::new(reach.start, Sound::of_layer(rate, whole)?).with_gain(0.0, region)?;
    let tracks = rendered(new, Layers::TRACKS, rate, first..end, &progress.part(0.5, 1.0))?;
    let left = |(channel, tracks): (usize, Vec<f32>)| {
        silenced.samples(channel).zip(tracks).map(|(sample, tracks)| sample - tracks).collect()
    };
    // Tracks may have been pasted into channels that the residual does not have.
    let channels = tracks.into_iter().take(any.channel_count()).enumerate().map(left).collect();
    Ok(residual.with(silenced.with_channels(channels)?))
}

impl Remainder {
    /// Whether any of these layers can be heard during `time`.
    pub fn sounds_during(&self, time: Span) -> bool {
        let mut clips = self.transients.during(time).chain(self.residual.clips().during(time));
        let has_noise = self.noise.as_ref().is_some_and(|noise| {
            let frames = noise.times().iter().zip(noise.cells().chunks(noise.channel_count()));
            let mut cells = frames.filter(|&(&at, _)| time.contains(at)).flat_map(|(_, cells)| cells);
            cells.any(|cell| cell.power.iter().sum::<f32>() > FAINTEST_POWER)
        });
        has_noise
            || clips.any(|clip| clip.during(time).all_samples().any(|sample| sample.abs() > FAINTEST_SAMPLE))
    }
}
