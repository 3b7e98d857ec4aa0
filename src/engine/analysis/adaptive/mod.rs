//! The adaptive method.
//!
//! `windows` chooses a window for each band. `tracing` finds partials through them, with smooth
//! frequencies. `fitting` and `budget` then alternate to make them match the waveform, as far as `calm`
//! allows.

mod budget;
mod calm;
mod close_notes;
mod crossings;
mod derivatives;
mod false_turns;
mod fitting;
mod joining;
mod lines;
mod moving_peaks;
mod noise;
mod note_changes;
mod onsets;
mod partial;
mod rumble;
mod steering;
#[cfg(test)]
mod tests;
mod tracing;
mod tracklets;
mod windows;

use rayon::prelude::*;

use super::automatic;
use super::method::{AnalysisError, Show};
use super::peaks::Thresholds;
use super::tracking::ChannelTracks;
use crate::engine::dsp::subsonic::audible_part;
use crate::model::{AnalysisOptions, Band, Method, Settings, Sound};
use crate::progress::{Cancelled, Progress};
use partial::Partial;
use rumble::Rumble;
use tracing::Plan;

/// The budget of peaks for each second and channel, unless the options give another.
pub const USUAL_DENSITY: f64 = 5000.0;
/// The floor can lie low, because `noise` and `budget` drop what is not worth keeping.
const FLOOR_UNDER_LOUDEST_DB: f64 = 80.0;
const HYSTERESIS_DB: f64 = 15.0;
/// A knot must save this share of a second's energy, so that an exact fit leaves the rest of the budget
/// unused.
const LEAST_SAVING: f64 = 1e-11;
/// A partial gives no track in a channel that has less than this share of its energy.
const LEAST_CHANNEL_SHARE: f64 = 1e-7;
/// Allocation and fitting alternate this many times. One more round brings about 0.1 dB.
const ROUNDS: usize = 5;
/// The share of the progress bar that tracing takes.
const TRACING_PROGRESS: f32 = 0.35;

/// The settings that were used, and the peaks of each track of each channel.
pub fn analyze(
    sound: &Sound,
    options: &AnalysisOptions,
    progress: &Progress,
    show: Show,
) -> Result<(Settings, Vec<ChannelTracks>), AnalysisError> {
    let sound = &audible_part(sound)?;
    let floor_db = options.floor_db.unwrap_or_else(|| automatic::floor_db(sound, FLOOR_UNDER_LOUDEST_DB));
    let hysteresis_db = options.hysteresis_db.unwrap_or(HYSTERESIS_DB);
    let mut plan = Plan {
        bands: Vec::new(),
        frame_seconds: options.frame_seconds,
        top_hz: tracing::HIGHEST_HZ,
        thresholds: Thresholds::new(floor_db, options.range_db.unwrap_or(f64::INFINITY), hysteresis_db),
        drift: options.drift_percent.map_or(f32::INFINITY, |percent| percent as f32 / 100.0),
        parts_close_notes: options.main_lobe_hz.is_none(),
    };
    plan.bands = match options.main_lobe_hz {
        Some(main_lobe_hz) => vec![Band { from_hz: 0.0, main_lobe_hz }],
        None => windows::choose(sound, &plan, progress)?,
    };
    let density = options.density.unwrap_or(USUAL_DENSITY);
    let budget = (density * sound.duration()) as usize;
    let mut partials = tracing::trace(sound, &plan, &progress.part(0.0, TRACING_PROGRESS), show)?;
    let rumble = Rumble::of(sound);
    partials.retain(|partial| !rumble.explains(partial));
    let partials = refine(partials, sound, budget, &progress.part(TRACING_PROGRESS, 1.0))?;

    let tracks_of = |partial: Partial| {
        let least = LEAST_CHANNEL_SHARE * partial.energy();
        let heard =
            partial.channels.into_iter().enumerate().filter(move |(_, knots)| partial::energy(knots) > least);
        heard.map(|(channel, knots)| (channel, knots.iter().map(|knot| knot.peak).collect()))
    };
    let mut channels = vec![ChannelTracks::new(); sound.channel_count()];
    for (channel, peaks) in partials.into_par_iter().flat_map_iter(tracks_of).collect::<Vec<_>>() {
        channels[channel].push(peaks);
    }
    let settings = Settings {
        method: Some(Method::Adaptive),
        frame_seconds: plan.hop(sound.rate()) as f64 / f64::from(sound.rate()),
        drift_percent: options.drift_percent.unwrap_or(Settings::default().drift_percent),
        floor_db: Some(floor_db),
        range_db: options.range_db,
        hysteresis_db: Some(hysteresis_db),
        main_lobe_hz: plan.bands.last().map(|band| band.main_lobe_hz),
        bands: if plan.bands.len() > 1 { plan.bands } else { Vec::new() },
        density: Some(density),
        is_calm: true,
        ..Settings::default()
    };
    Ok((settings, channels))
}

/// Fits the partials to the waveform and moves their knots to where they are needed, alternately.
fn refine(
    mut partials: Vec<Partial>,
    sound: &Sound,
    budget: usize,
    progress: &Progress,
) -> Result<Vec<Partial>, Cancelled> {
    let least =
        ((LEAST_SAVING * sound.rms().powi(2) * sound.channel_count() as f64) as f32).max(f32::MIN_POSITIVE);
    // One allocation can at most halve a partial's knots, so the first aims at twice the budget.
    let mut lambda;
    (partials, lambda) = budget::allocate(partials, 2 * budget, least);
    for round in 0..ROUNDS {
        progress.report(round, ROUNDS)?;
        // The last round only fits. It is for the knots that lay at the edges of blocks in the round before.
        if round + 1 < ROUNDS {
            (partials, lambda) = budget::allocate(partials, budget, least);
        }
        if round > 0 {
            partials.par_iter_mut().for_each(steering::steer);
        }
        fitting::fit(&mut partials, sound, round, lambda, progress)?;
        if round == 0 {
            partials.par_iter_mut().for_each(calm::judge_noise);
        }
    }
    Ok(partials)
}
