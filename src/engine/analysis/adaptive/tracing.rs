//! From a sound to its partials, as first measured.

use rayon::prelude::*;

use super::crossings::cut_rebounds;
use super::edges::Edges;
use super::joining::{Gap, join};
use super::moving_peaks::{Finder, Peaks, Room};
use super::noise;
use super::partial::Partial;
use super::runs::{Linker, Run};
use crate::engine::analysis::peaks::Thresholds;
use crate::engine::analysis::{AnalysisError, limit_peaks};
use crate::model::{Band, Settings, Sound, Span};
use crate::progress::Progress;

/// The main lobe of a Hann window is this many times one over its length.
const LOBE_RESOLUTIONS: f64 = 4.0;
const FRAMES_PER_WINDOW: f64 = 4.0;
/// Partials are looked for up to the top of hearing, and up to where synthesis fades them out.
const HIGHEST_HZ: f64 = 20_000.0;
const HIGHEST_SHARE_OF_RATE: f64 = 0.45;
/// Frames are found in batches, between which the work can be cancelled.
const BATCH_FRAMES: usize = 256;

#[derive(Clone)]
pub struct Plan {
    /// Never empty, and rising from 0 Hz.
    pub bands: Vec<Band>,
    /// `None` follows the shortest window.
    pub frame_seconds: Option<f64>,
    pub thresholds: Thresholds,
    /// The most that a frequency may move in a frame, as a share of it.
    pub drift: f32,
}

impl Plan {
    /// The frame length in samples. All bands share it, so that a partial can pass between them.
    pub fn hop(&self, rate: u32) -> usize {
        let widest = self.bands.iter().map(|band| band.main_lobe_hz).fold(0.0, f64::max);
        Settings::whole_frame(
            self.frame_seconds.unwrap_or(LOBE_RESOLUTIONS / widest / FRAMES_PER_WINDOW),
            rate,
        )
    }
}

pub fn trace(sound: &Sound, plan: &Plan, progress: &Progress) -> Result<Vec<Partial>, AnalysisError> {
    let frame_seconds = plan.hop(sound.rate()) as f64 / f64::from(sound.rate());
    let (step, drift) = (frame_seconds as f32, plan.drift);
    let runs = join(runs(sound, plan, step, progress)?, Gap::Crossing, step, drift);
    progress.check()?;
    let runs = join(cut_rebounds(join(runs, Gap::Seam, step, drift), step), Gap::Crossing, step, drift);
    let runs = runs.into_par_iter().flat_map_iter(|run| noise::partials_in(&run, step)).collect();
    progress.check()?;
    let (runs, edges) = (join(runs, Gap::Dropout, step, drift), Edges::of(sound));
    let born = runs.into_par_iter().filter(|run| run.peaks.iter().any(|peak| peak.can_start));
    let notes = born.flat_map_iter(|run| super::steps::split(run, step));
    Ok(notes.filter_map(|run| edges.sharpen(Partial::new(&run, frame_seconds))).collect())
}

fn runs(
    sound: &Sound,
    plan: &Plan,
    frame_seconds: f32,
    progress: &Progress,
) -> Result<Vec<Run>, AnalysisError> {
    let (hop, top) =
        (plan.hop(sound.rate()), HIGHEST_HZ.min(HIGHEST_SHARE_OF_RATE * f64::from(sound.rate())));
    let finder = |(index, band): (usize, &Band)| {
        // Bands overlap a little, so that nothing falls between them.
        let resolution = band.main_lobe_hz / LOBE_RESOLUTIONS;
        let end = plan.bands.get(index + 1).map_or(top, |next| top.min(next.from_hz + resolution));
        let span = Span { start: (band.from_hz - resolution).max(0.8 * resolution), end };
        (Finder::new(1.0 / resolution, sound.rate()), span)
    };
    let finders: Vec<_> = plan.bands.iter().enumerate().map(finder).collect();
    let rooms = || finders.iter().map(|(finder, _)| finder.room(sound.channel_count())).collect::<Vec<_>>();
    let find = |rooms: &mut Vec<Room>, frame: usize| {
        let mut peaks = Peaks::default();
        for ((finder, band), room) in finders.iter().zip(rooms) {
            finder.find(sound, frame * hop, *band, plan.thresholds.least(), room, &mut peaks);
        }
        peaks.above(&plan.thresholds)
    };

    let (mut linker, frames) = (Linker::new(frame_seconds, plan.drift), sound.frames() / hop + 1);
    let mut found: Vec<Peaks> = Vec::new();
    for first in (0..frames + BATCH_FRAMES).step_by(BATCH_FRAMES) {
        progress.report(first, frames)?;
        let batch = (first..(first + BATCH_FRAMES).min(frames)).into_par_iter().with_min_len(16);
        let link = || found.iter().for_each(|peaks| linker.push(peaks));
        found = rayon::join(link, || batch.map_init(rooms, find).collect()).1;
        limit_peaks(linker.peak_count)?;
    }
    Ok(linker.finish())
}
