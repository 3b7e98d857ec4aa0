//! The layers that every method's tracks leave: the residual, its transients, and the noise in the rest.

mod noise;
#[cfg(test)]
mod tests;
mod transients;

use super::method::AnalysisError;
use crate::engine::dsp::subsonic::audible_part;
use crate::engine::synthesis::{RenderOptions, Renderer};
use crate::model::layers::{Clip, Clips, Noise, Remainder, Residual};
use crate::model::{Analysis, Layers, Sound};
use crate::progress::{Cancelled, Progress};

/// What the tracks of `analysis` leave of `sound`.
pub fn of(analysis: &Analysis, sound: &Sound, progress: &Progress) -> Result<Remainder, AnalysisError> {
    let options =
        RenderOptions { rate: Some(sound.rate()), layers: Layers::TRACKS, ..RenderOptions::default() };
    let mut channels: Vec<_> = sound.channels().map(<[f32]>::to_vec).collect();
    let mut done = 0;
    Renderer::new(analysis, &options)?.stream(&progress.part(0.0, 0.5), |block| {
        for (channel, tracks) in channels.iter_mut().zip(block) {
            for (sample, tracks) in channel[done..].iter_mut().zip(tracks) {
                *sample -= tracks;
            }
        }
        done += block[0].len();
        Ok::<_, Cancelled>(())
    })?;
    divide(Sound::of_layer(sound.rate(), channels)?, sound, &progress.part(0.5, 1.0))
}

/// All of `sound` as noise, unless it is silent.
pub fn noise_of(sound: &Sound, progress: &Progress) -> Result<Option<Noise>, AnalysisError> {
    noise::measure(sound, &Clips::default(), progress)
}

/// The layers of `residual`, which is what is left of `sound`.
pub fn divide(residual: Sound, sound: &Sound, progress: &Progress) -> Result<Remainder, AnalysisError> {
    let audible = audible_part(&residual)?;
    let found = transients::find(&audible, sound, &progress.part(0.0, 0.5))?;
    let (heard, taken): (Vec<Clip>, Vec<Clip>) =
        found.into_iter().map(|found| (found.heard, found.taken)).unzip();
    let noise = noise::measure(&audible, &Clips::new(taken), &progress.part(0.5, 1.0))?;
    Ok(Remainder { transients: Clips::new(heard), noise, residual: Residual::new(Clip::new(0.0, residual)) })
}
