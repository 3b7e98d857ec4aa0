//! Partials that cross. Through a long window they can seem to meet, turn and part again.

use rayon::prelude::*;

use super::moving_peaks::MovingPeak;
use super::runs::Run;

/// In resolutions: the least that a glide moves during a window, and the furthest that its peaks lie
/// from their line.
const LEAST_SLOPE: f32 = 0.1;
const FURTHEST: f32 = 0.1;

/// The frequency at the first of `peaks` and its change towards it in each frame, if they lie on a
/// line that climbs or falls.
pub fn steady_glide<'a>(
    peaks: impl ExactSizeIterator<Item = &'a MovingPeak> + Clone,
    frame_seconds: f32,
) -> Option<(f32, f32)> {
    let (count, &MovingPeak { hz: origin, resolution, .. }) = (peaks.len() as f32, peaks.clone().next()?);
    let middle = 0.5 * (count - 1.0);
    let mut points = (0u16..).zip(peaks).map(|(index, peak)| (middle - f32::from(index), peak.hz - origin));
    let (sum, moment) = points.clone().fold((0.0, 0.0), |(sum, moment), (x, y)| (sum + y, moment + x * y));
    let (mean, step) = (sum / count, 12.0 * moment / (count * (count * count - 1.0)));
    (step.abs() > LEAST_SLOPE * resolution * resolution * frame_seconds
        && points.all(|(x, y)| (y - mean - step * x).abs() < FURTHEST * resolution))
    .then_some((origin + mean + step * middle, step))
}

/// Where a run turns from one steady glide into another the other way.
struct Turn {
    run: usize,
    frame: usize,
    /// The frames on each side that belong to neither glide.
    margin: usize,
    /// Where the glides would meet, and how near another turn must be to count as the same place.
    hz: [f32; 2],
    was_rising: bool,
}

/// Cuts out the turns of any two runs that turn away from each other at one place, so that they can
/// be joined straight across.
pub fn cut_rebounds(mut runs: Vec<Run>, frame_seconds: f32) -> Vec<Run> {
    let mut turns: Vec<Turn> =
        runs.par_iter().enumerate().flat_map_iter(|(index, run)| turns(index, run, frame_seconds)).collect();
    turns.sort_by_key(|turn| turn.frame);
    for turn in &turns {
        let near = turns[turns.partition_point(|other| other.frame + turn.margin < turn.frame)..].iter();
        let is_partner = |other: &Turn| {
            other.was_rising != turn.was_rising && (other.hz[0] - turn.hz[0]).abs() < turn.hz[1]
        };
        if near.take_while(|other| other.frame <= turn.frame + turn.margin).any(is_partner) {
            let run = &mut runs[turn.run];
            let (before, after) =
                (turn.frame - turn.margin - run.first, turn.frame + turn.margin - run.first);
            let head = run.part(0..before);
            *run = run.part(after..run.peaks.len());
            runs.push(head);
        }
    }
    runs
}

fn turns(index: usize, run: &Run, frame_seconds: f32) -> Vec<Turn> {
    let (mut turns, mut place, mut free) = (Vec::new(), 0, 0);
    while let Some(peak) = run.peaks.get(place) {
        let margin = 3 * peak.window_frames(frame_seconds).div_ceil(2);
        if place >= free + 3 * margin
            && place + 3 * margin <= run.peaks.len()
            && run.peaks[place - margin].slope * run.peaks[place + margin].slope < 0.0
            && let Some((before, rise)) =
                steady_glide(run.peaks[place - 3 * margin..=place - margin].iter().rev(), frame_seconds)
            && let Some((after, fall)) =
                steady_glide(run.peaks[place + margin..place + 3 * margin].iter(), frame_seconds)
            && let [hz, other] = [before + rise * margin as f32, after + fall * margin as f32]
            && rise * fall > 0.0
            && (hz - other).abs() < (rise + fall).abs()
        {
            turns.push(Turn {
                run: index,
                frame: run.first + place,
                margin,
                hz: [hz, 2.0 * peak.resolution],
                was_rising: rise > 0.0,
            });
            free = place;
        }
        place += 1;
    }
    turns
}
