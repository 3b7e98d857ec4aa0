//! Hands what some tracks give up to the other layers, so that the sound stays as it was.

use super::EditError;
use super::remainder::added;
use crate::engine::analysis::noise_of;
use crate::engine::synthesis::{RenderOptions, Renderer};
use crate::model::layers::{Clip, Remainder};
use crate::model::segment::FADE_SECONDS;
use crate::model::{Analysis, Header, Layers, Sound, Track};
use crate::progress::Progress;

/// The layers of `analysis`, with what the tracks `old` have and `new` lack. A layer that is absent stays so.
pub fn layers_with_leftover(
    analysis: &Analysis,
    [old, new]: [&[Track]; 2],
    progress: &Progress,
) -> Result<Remainder, EditError> {
    let mut remainder = analysis.remainder().clone();
    let residual = remainder.residual.clips().all().first();
    let (Some(span), Some(rate)) = (Track::span_of(old), residual.map(Clip::rate).or(analysis.rate())) else {
        return Ok(remainder);
    };
    let channels = analysis.channel_count();
    let span = span.widened(FADE_SECONDS);
    let [first, end] =
        [span.start, span.end.min(analysis.duration())].map(|time| (time * f64::from(rate)) as usize);
    let rendered = |tracks: &[Track], progress: Progress| -> Result<_, EditError> {
        let alone = Analysis::assemble(Header { channels, ..Header::default() }, tracks.to_vec())?;
        let options = RenderOptions { rate: Some(rate), layers: Layers::TRACKS, ..RenderOptions::default() };
        Ok(Renderer::new(&alone, &options)?.long_excerpt(first..end, &progress)?)
    };
    let mut leftover = rendered(old, progress.part(0.0, 0.4))?;
    for (samples, kept) in leftover.iter_mut().zip(rendered(new, progress.part(0.4, 0.8))?) {
        for (sample, kept) in samples.iter_mut().zip(kept) {
            *sample -= kept;
        }
    }
    let leftover = Sound::of_layer(rate, leftover)?;
    let start = first as f64 / f64::from(rate);

    if let Some(noise) = &remainder.noise
        && let Some(more) = noise_of(&leftover, &progress.part(0.8, 1.0)).map_err(EditError::of_analysis)?
        && let Some(more) = more.retimed(|time| time + start)?
    {
        remainder.noise = noise.plus(&more)?;
    }
    if residual.is_some() {
        remainder.residual = added(&remainder.residual, &Clip::new(start, leftover))?;
    }
    Ok(remainder)
}
