//! Through a long window, partials that cross can seem to meet, turn and part again.

use std::ops::Range;

use rayon::prelude::*;

use super::lines::{Line, Lines, WINDOWS, is_glide};
use super::runs::Run;

/// So many half windows on each side of a turn belong to neither line.
const MARGIN: usize = 3;

/// Cuts each run where it turns from one line into another, if other runs make up the rest of a cross.
/// The four arms can then be joined straight across.
pub fn cut(mut runs: Vec<Run>, frame_seconds: f32) -> Vec<Run> {
    let lines = Lines::of(&runs, frame_seconds);
    let turns_of = |(index, run): (usize, &Run)| {
        let (mut turns, mut free) = (Vec::new(), run.first);
        for (frame, peak) in (run.first..).zip(&run.peaks) {
            let window = peak.window_frames(frame_seconds);
            let (margin, arm) = (MARGIN * window.div_ceil(2), WINDOWS * window);
            if frame >= free + margin + arm
                && frame + margin + arm <= run.end()
                && is_rebound(run, frame - margin..frame + margin, arm, &lines, frame_seconds)
            {
                turns.push((index, frame));
                free = frame;
            }
        }
        turns
    };
    let turns: Vec<_> = runs.par_iter().enumerate().flat_map_iter(turns_of).collect();
    for (index, frame) in turns.into_iter().rev() {
        let run = &mut runs[index];
        let rest = run.part(frame - run.first..run.peaks.len());
        run.truncate(frame - run.first);
        runs.push(rest);
    }
    runs
}

/// `run` has `arm` frames on each side of `turn`.
fn is_rebound(run: &Run, turn: Range<usize>, arm: usize, lines: &Lines, frame_seconds: f32) -> bool {
    let (early, late) = (turn.start - arm..turn.start, turn.end..turn.end + arm);
    let peak = |frame: usize| &run.peaks[frame - run.first];
    let step = |frames: &Range<usize>| (peak(frames.end - 1).hz - peak(frames.start).hz) / (arm - 1) as f32;
    let goes_on = |line: &Line, frames: &Range<usize>| {
        let is_near = |hz: f32| (hz - line.at(frames.start)).abs() < line.resolution;
        lines.during(frames.clone(), is_near).any(|other| line.miss(&other, [turn.start, turn.end]) < 1.0)
    };
    let middle = turn.start.midpoint(turn.end);
    if is_glide(0.5 * (step(&early) - step(&late)), peak(middle).resolution, frame_seconds)
        && let Some(before) = Line::through(run, early.clone())
        && let Some(after) = Line::through(run, late.clone())
    {
        before.crosses(&after, [middle - 1, middle + 1])
            && before.miss(&after, [turn.start, turn.end]) >= 1.0
            && goes_on(&before, &late)
            && goes_on(&after, &early)
    } else {
        false
    }
}
