//! From a sound to its partials, as first measured.

use rayon::prelude::*;

use super::joining::{Gap, join};
use super::moving_peaks::{Finder, MovingPeak, Peaks, Scratch};
use super::onsets::Onsets;
use super::partial::Partial;
use super::tracklets::{Linker, Linking, Tracklet};
use super::{close_notes, crossings, false_turns, noise, note_changes};
use crate::engine::analysis::method::{AnalysisError, Show, limit_peaks};
use crate::engine::analysis::peaks::Thresholds;
use crate::model::{Band, Peak, Settings, Sound, Span};
use crate::progress::Progress;

/// The main lobe of a Hann window is this many times one over its length.
const LOBE_RESOLUTIONS: f64 = 4.0;
const FRAMES_PER_WINDOW: f64 = 4.0;
/// Partials are looked for up to the top of hearing.
pub const HIGHEST_HZ: f64 = 20_000.0;
/// Above this share of the sample rate, synthesis fades partials out.
const HIGHEST_SHARE_OF_RATE: f64 = 0.45;
/// Under this many resolutions, a window holds too little of a cycle to measure a partial.
const LOWEST_RESOLUTIONS: f64 = 0.8;
/// Frames are found in batches, between which the work can be cancelled.
const BATCH_FRAMES: usize = 256;
/// A thread takes at least this many frames at a time.
const TASK_FRAMES: usize = 32;

#[derive(Clone)]
pub struct Plan {
    /// There is at least one band, and they rise from 0 Hz.
    pub bands: Vec<Band>,
    /// If this is `None`, the frame follows the shortest window.
    pub frame_seconds: Option<f64>,
    pub top_hz: f64,
    pub thresholds: Thresholds,
    /// The most that a frequency may move in a frame, as a share of it.
    pub drift: f32,
    /// A longer window may be used where two notes are too close for that of their band.
    pub parts_close_notes: bool,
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

/// Finds the peaks, links them into tracklets, joins those into partials, and cuts these at notes and onsets.
pub fn trace(
    sound: &Sound,
    plan: &Plan,
    progress: &Progress,
    show: Show,
) -> Result<Vec<Partial>, AnalysisError> {
    let frame_seconds = plan.hop(sound.rate()) as f64 / f64::from(sound.rate());
    let linking = Linking { frame_seconds: frame_seconds as f32, drift: plan.drift };
    // The first crossings are joined before a seam can join them wrongly.
    let tracklets = crossings::join(tracklets(sound, plan, linking, progress, show)?, linking);
    let tracklets = join(tracklets, Gap::Seam, linking);
    progress.check()?;
    let tracklets = crossings::join(false_turns::cut(tracklets, linking.frame_seconds), linking);
    let tracklets = tracklets
        .into_par_iter()
        .flat_map_iter(|tracklet| noise::partials_in(&tracklet, linking.frame_seconds))
        .collect();
    progress.check()?;
    let (mut tracklets, onsets) =
        rayon::join(|| join(tracklets, Gap::Dropout, linking), || Onsets::of(sound));
    if plan.parts_close_notes {
        progress.check()?;
        tracklets =
            close_notes::part(tracklets, sound, plan.thresholds.least(), plan.hop(sound.rate()), linking);
    }
    let born = tracklets.into_par_iter().filter(|tracklet| tracklet.peaks.iter().any(|peak| peak.can_start));
    let notes = born.flat_map_iter(|tracklet| note_changes::split(tracklet, linking.frame_seconds));
    Ok(notes.filter_map(|tracklet| onsets.sharpen(Partial::new(&tracklet, frame_seconds))).collect())
}

/// Finds the peaks of every frame, and links those that surely belong together.
fn tracklets(
    sound: &Sound,
    plan: &Plan,
    linking: Linking,
    progress: &Progress,
    show: Show,
) -> Result<Vec<Tracklet>, AnalysisError> {
    let hop = plan.hop(sound.rate());
    let top = plan.top_hz.min(HIGHEST_SHARE_OF_RATE * f64::from(sound.rate()));
    let finder = |(index, band): (usize, &Band)| {
        // Bands overlap a little, so that nothing falls between them.
        let resolution = band.main_lobe_hz / LOBE_RESOLUTIONS;
        let end = plan.bands.get(index + 1).map_or(top, |next| top.min(next.from_hz + resolution));
        let span = Span { start: (band.from_hz - resolution).max(LOWEST_RESOLUTIONS * resolution), end };
        Finder::new(1.0 / resolution, span, sound.rate())
    };
    let finders: Vec<_> = plan.bands.iter().enumerate().map(finder).collect();
    let channels = sound.channel_count();
    let scratch = || {
        (finders.iter().map(|finder| finder.scratch(channels)).collect(), Peaks::with_capacity(0, channels))
    };
    let find = |(scratches, peaks): &mut (Vec<Scratch>, Peaks), frame: usize| {
        peaks.clear();
        for (finder, scratch) in finders.iter().zip(scratches) {
            finder.find(sound, frame * hop, plan.thresholds.least(), scratch, peaks);
        }
        peaks.above(&plan.thresholds)
    };

    let frames = sound.frames() / hop + 1;
    let mut linker = Linker::default();
    // A batch starts with the last frame of the one before, and is linked while the next is found.
    let mut found = vec![Peaks::default()];
    let mut pairs: Vec<Vec<_>> = Vec::new();
    for first in (0..frames + BATCH_FRAMES).step_by(BATCH_FRAMES) {
        progress.report(first, frames)?;
        let link = || {
            let ended = linker.ended.len();
            for (peaks, pairs) in found[1..].iter().zip(&pairs) {
                linker.push(peaks, pairs);
            }
            if let Some(show) = show {
                let tracklets = linker.ended[ended..].iter().chain(linker.alive());
                let first = first.saturating_sub(BATCH_FRAMES + 1);
                show(
                    &tracklets
                        .filter_map(|tracklet| sketch(tracklet, first, linking.frame_seconds))
                        .collect::<Vec<_>>(),
                );
            }
        };
        let next = || {
            let mut next = found[found.len() - 1..].to_vec();
            let batch = (first..(first + BATCH_FRAMES).min(frames)).into_par_iter();
            next.par_extend(batch.with_min_len(TASK_FRAMES).map_init(scratch, find));
            let pairs = next.par_windows(2).map(|frames| linking.pairs(&frames[0], &frames[1])).collect();
            (next, pairs)
        };
        (found, pairs) = rayon::join(link, next).1;
        limit_peaks(linker.peak_count)?;
    }
    Ok(linker.finish())
}

/// The peaks to show for `tracklet` from frame `first` on, unless it looks like noise.
fn sketch(tracklet: &Tracklet, first: usize, frame_seconds: f32) -> Option<Vec<Peak>> {
    let peak = |(frame, peak): (usize, &MovingPeak)| {
        Peak::new(frame as f64 * f64::from(frame_seconds), peak.hz.into(), peak.amplitude, 0.0)
    };
    let peaks = (tracklet.first..).zip(&tracklet.peaks).skip(first.saturating_sub(tracklet.first));
    noise::is_partial(tracklet, frame_seconds).then(|| peaks.map(peak).collect())
}
