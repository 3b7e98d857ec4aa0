//! From a sound to its partials, as first measured.

use rayon::prelude::*;

use super::edges::Edges;
use super::joining::{Gap, join};
use super::moving_peaks::{Finder, MovingPeak, Peaks, Room};
use super::partial::Partial;
use super::runs::{Linker, Run, Step};
use super::{crossings, noise, rebounds, steps};
use crate::engine::analysis::peaks::Thresholds;
use crate::engine::analysis::{AnalysisError, Show, limit_peaks};
use crate::model::{Band, Peak, Settings, Sound, Span};
use crate::progress::Progress;

/// The main lobe of a Hann window is this many times one over its length.
const LOBE_RESOLUTIONS: f64 = 4.0;
const FRAMES_PER_WINDOW: f64 = 4.0;
/// Partials are looked for up to the top of hearing, and up to where synthesis fades them out.
pub const HIGHEST_HZ: f64 = 20_000.0;
const HIGHEST_SHARE_OF_RATE: f64 = 0.45;
/// Frames are found in batches, between which the work can be cancelled.
const BATCH_FRAMES: usize = 256;
/// So many frames are one piece of work.
const TASK_FRAMES: usize = 32;

#[derive(Clone)]
pub struct Plan {
    /// Never empty, and rising from 0 Hz.
    pub bands: Vec<Band>,
    /// `None` follows the shortest window.
    pub frame_seconds: Option<f64>,
    pub top_hz: f64,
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

pub fn trace(
    sound: &Sound,
    plan: &Plan,
    progress: &Progress,
    show: Show,
) -> Result<Vec<Partial>, AnalysisError> {
    let frame_seconds = plan.hop(sound.rate()) as f64 / f64::from(sound.rate());
    let step = Step { seconds: frame_seconds as f32, drift: plan.drift };
    // The first crossings are joined before a seam can join them wrongly.
    let runs = crossings::join(runs(sound, plan, step, progress, show)?, step);
    let runs = join(runs, Gap::Seam, step);
    progress.check()?;
    let runs = crossings::join(rebounds::cut(runs, step.seconds), step);
    let runs = runs.into_par_iter().flat_map_iter(|run| noise::partials_in(&run, step.seconds)).collect();
    progress.check()?;
    let (runs, edges) = rayon::join(|| join(runs, Gap::Dropout, step), || Edges::of(sound));
    let born = runs.into_par_iter().filter(|run| run.peaks.iter().any(|peak| peak.can_start));
    let notes = born.flat_map_iter(|run| steps::split(run, step.seconds));
    Ok(notes.filter_map(|run| edges.sharpen(Partial::new(&run, frame_seconds))).collect())
}

fn runs(
    sound: &Sound,
    plan: &Plan,
    step: Step,
    progress: &Progress,
    show: Show,
) -> Result<Vec<Run>, AnalysisError> {
    let (hop, top) =
        (plan.hop(sound.rate()), plan.top_hz.min(HIGHEST_SHARE_OF_RATE * f64::from(sound.rate())));
    let finder = |(index, band): (usize, &Band)| {
        // Bands overlap a little, so that nothing falls between them.
        let resolution = band.main_lobe_hz / LOBE_RESOLUTIONS;
        let end = plan.bands.get(index + 1).map_or(top, |next| top.min(next.from_hz + resolution));
        let span = Span { start: (band.from_hz - resolution).max(0.8 * resolution), end };
        Finder::new(1.0 / resolution, span, sound.rate())
    };
    let (finders, channels): (Vec<_>, _) =
        (plan.bands.iter().enumerate().map(finder).collect(), sound.channel_count());
    let room =
        || (finders.iter().map(|finder| finder.room(channels)).collect(), Peaks::with_capacity(0, channels));
    let find = |(rooms, peaks): &mut (Vec<Room>, Peaks), frame: usize| {
        peaks.clear();
        for (finder, room) in finders.iter().zip(rooms) {
            finder.find(sound, frame * hop, plan.thresholds.least(), room, peaks);
        }
        peaks.above(&plan.thresholds)
    };

    let frames = sound.frames() / hop + 1;
    // A batch starts with the last frame of the one before, and is linked while the next is found.
    let (mut linker, mut found, mut pairs) =
        (Linker::default(), vec![Peaks::default()], Vec::<Vec<_>>::new());
    for first in (0..frames + BATCH_FRAMES).step_by(BATCH_FRAMES) {
        progress.report(first, frames)?;
        let link = || {
            let ended = linker.ended.len();
            found[1..].iter().zip(&pairs).for_each(|(peaks, pairs)| linker.push(peaks, pairs));
            if let Some(show) = show {
                let (runs, first) = (
                    linker.ended[ended..].iter().chain(linker.alive()),
                    first.saturating_sub(BATCH_FRAMES + 1),
                );
                show(&runs.filter_map(|run| sketch(run, first, step.seconds)).collect::<Vec<_>>());
            }
        };
        let next = || {
            let mut next = found[found.len() - 1..].to_vec();
            let batch = (first..(first + BATCH_FRAMES).min(frames)).into_par_iter();
            next.par_extend(batch.with_min_len(TASK_FRAMES).map_init(room, find));
            let pairs = next.par_windows(2).map(|frames| step.pairs(&frames[0], &frames[1])).collect();
            (next, pairs)
        };
        (found, pairs) = rayon::join(link, next).1;
        limit_peaks(linker.peak_count)?;
    }
    Ok(linker.finish())
}

/// `run` from frame `first` on, unless it looks like noise.
fn sketch(run: &Run, first: usize, frame_seconds: f32) -> Option<Vec<Peak>> {
    let peak = |(frame, peak): (usize, &MovingPeak)| {
        Peak::new(frame as f64 * f64::from(frame_seconds), peak.hz.into(), peak.amplitude, 0.0)
    };
    let peaks = (run.first..).zip(&run.peaks).skip(first.saturating_sub(run.first));
    noise::is_partial(run, frame_seconds).then(|| peaks.map(peak).collect())
}
