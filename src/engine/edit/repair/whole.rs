//! From an analysis to the samples of its whole sound, and from repaired samples back to layers.

use std::ops::Range;

use super::tracks;
use crate::engine::analysis::remainder_of;
use crate::engine::edit::EditError;
use crate::engine::synthesis::noise::add_to;
use crate::engine::synthesis::{DEFAULT_RATE, RenderOptions, Renderer};
use crate::model::layers::{Clip, Remainder};
use crate::model::{Analysis, Layers, Sound};
use crate::progress::Progress;

/// The rate of the residual, so that it need not be resampled, or else that of the analysis.
pub fn rate_of(analysis: &Analysis) -> u32 {
    let residual = analysis.remainder().residual.clips().all().first();
    residual.map(Clip::rate).or(analysis.rate()).unwrap_or(DEFAULT_RATE)
}

/// Each channel of some `frames` of `layers`.
pub fn rendered(
    analysis: &Analysis,
    layers: Layers,
    rate: u32,
    frames: Range<usize>,
    progress: &Progress,
) -> Result<Vec<Vec<f32>>, EditError> {
    let options = RenderOptions { rate: Some(rate), layers, ..RenderOptions::default() };
    Ok(Renderer::new(analysis, &options)?.long_excerpt(frames, progress)?)
}

/// The tracks and the residual. Where there is no residual, the transients and the noise stand in for it.
pub fn sound_of(analysis: &Analysis, progress: &Progress) -> Result<Sound, EditError> {
    let rate = rate_of(analysis);
    let frames = 0..(analysis.duration() * f64::from(rate)).round() as usize;
    let mut channels = rendered(analysis, Layers::RECORDING, rate, frames.clone(), &progress.part(0.0, 0.8))?;
    if !analysis.layers().residual {
        // The noise of a track's bandwidth stays with that track, so it must not come into the noise layer too.
        let others = analysis.with_tracks(Vec::new())?;
        let others = rendered(&others, Layers::MODEL, rate, frames, &progress.part(0.8, 1.0))?;
        channels.iter_mut().zip(others).for_each(|(channel, other)| add_to(channel, &other));
    }
    Ok(Sound::of_layer(rate, channels)?)
}

/// `analysis`, whose sound was `before`, with the sound `after`. It gets no layer that it did not have.
///
/// The tracks follow as far as they can, and go where their gain is under `least_gain`. The residual is all that
/// they then leave, and the transients and the noise are found in it as an analysis finds them.
pub fn following(
    analysis: &Analysis,
    [before, after]: [&Sound; 2],
    least_gain: f32,
    progress: &Progress,
) -> Result<Analysis, EditError> {
    let tracks = tracks::following(analysis, [before, after], least_gain, &progress.part(0.0, 0.4))?;
    let followed = analysis.with_tracks(tracks)?;
    let had = analysis.remainder().layers();
    if had == Layers::NONE {
        return Ok(followed);
    }
    let found = remainder_of(&followed, after, &progress.part(0.4, 1.0)).map_err(EditError::of_analysis)?;
    Ok(followed.with_remainder(Remainder {
        transients: if had.transients { found.transients } else { Default::default() },
        noise: found.noise.filter(|_| had.noise),
        residual: if had.residual { found.residual } else { Default::default() },
    })?)
}
