//! Joins the runs of a partial that is lost for a while where another crosses it.
//!
//! The end of one run and the start of another must lie on one straight line. A held note must also be
//! seen to be crossed, or the same note played again would join it.

use std::ops::Range;

use rayon::prelude::*;

use super::joining::{self, append};
use super::lines::{Line, Lines, WINDOWS, is_glide};
use super::moving_peaks::MovingPeak;
use super::runs::{Run, Step};
use crate::engine::dsp::assignment::{Offer, best_pairs};

const LONGEST_SECONDS: f32 = 0.3;
/// Up to so many windows at the end of a run may already be disturbed by the other partial.
const MOST_DISTURBED: usize = 4;
/// How far the two amplitudes may differ, in nepers.
const LEVEL_TOLERANCE: f32 = 0.7;

/// One end of a run, without the peaks that have left its line.
struct Arm {
    line: Line,
    /// Where the line was measured, and the amplitude there.
    clean: Range<usize>,
    amplitude: f32,
    /// The outermost frame that is kept.
    tip: usize,
}

impl Arm {
    /// `frame` counts inwards from the end.
    fn of(run: &Run, window: usize, frame: impl Fn(usize) -> usize) -> Option<Self> {
        let skips = (0..=MOST_DISTURBED).map(|windows| windows * window + window / 2);
        skips.take_while(|skip| skip + WINDOWS * window <= run.peaks.len()).find_map(|skip| {
            let (outer, inner) = (frame(skip), frame(skip + WINDOWS * window - 1));
            let clean = outer.min(inner)..outer.max(inner) + 1;
            let line = Line::through(run, clean.clone())?;
            let tip = (0..skip).rev().map(&frame).take_while(|&frame| line.holds(run, frame)).last();
            Some(Self {
                line,
                clean,
                amplitude: run.peaks[outer - run.first].amplitude,
                tip: tip.unwrap_or(outer),
            })
        })
    }
}

pub fn join(mut runs: Vec<Run>, step: Step) -> Vec<Run> {
    runs.par_sort_by_key(|run| run.first);
    let arms_of = |(index, run): (usize, &Run)| {
        let tail = Arm::of(run, run.last().window_frames(step.seconds), |frames| run.end() - 1 - frames);
        let head = Arm::of(run, run.peaks[0].window_frames(step.seconds), |frames| run.first + frames)
            .filter(|head| tail.as_ref().is_none_or(|tail| head.tip <= tail.tip));
        (head.is_some() || tail.is_some()).then_some((index, head, tail))
    };
    let (mut heads, mut tails) = (Vec::new(), Vec::new());
    for (index, head, tail) in runs.par_iter().enumerate().filter_map(arms_of).collect::<Vec<_>>() {
        heads.extend(head.map(|head| (index, head)));
        tails.extend(tail.map(|tail| (index, tail)));
    }
    let pairs = best_pairs(&offers(&tails, &heads, &Lines::of(&runs, step.seconds), step), runs.len());

    // Its first frame, and its frequencies.
    let bridge = |pair: &Offer| {
        let [tail, head] = [(&tails, pair.from), (&heads, pair.to)]
            .map(|(arms, run)| &arms[arms.partition_point(|(index, _)| *index < run)].1);
        let (ahead, behind) =
            (|frames| tail.line.at(tail.tip + frames), |frames| head.line.at(head.tip - frames));
        (tail.tip + 1, joining::bridge(ahead, behind, head.tip - tail.tip))
    };
    let runs = joining::chain(runs, &pairs, |run, follower, pair| {
        let (first, bridge) = bridge(pair);
        let kept = follower.part(first + bridge.len() - follower.first..follower.peaks.len());
        run.truncate(first - run.first);
        append(run, &bridge, kept, step.seconds);
    });
    drop_covered(runs, &pairs.iter().map(bridge).collect::<Vec<_>>())
}

/// Each arm comes with the index of its run.
fn offers(tails: &[(usize, Arm)], heads: &[(usize, Arm)], lines: &Lines, step: Step) -> Vec<Offer> {
    let longest = 1 + (LONGEST_SECONDS / step.seconds) as usize;
    let mut heads: Vec<_> = heads.iter().collect();
    heads.sort_by_key(|(_, head)| head.tip);
    let worth = |tail: &Arm, head: &Arm| {
        let (line, tips) = (&tail.line, [tail.tip, head.tip]);
        let miss = Some(line.miss(&head.line, tips)).filter(|&miss| miss < 1.0)?;
        let mismatch = miss.powi(2) + ((tail.amplitude / head.amplitude).ln() / LEVEL_TOLERANCE).powi(2);
        let glides = |line: &Line| is_glide(line.step, line.resolution, step.seconds);
        let is_crossed = |arm: &Arm| {
            lines.during(arm.clean.clone(), |_| true).any(|other| glides(&other) && other.crosses(line, tips))
        };
        (mismatch < 1.0
            && line.step.abs() <= step.drift * line.at(tail.tip)
            && (glides(line) && glides(&head.line) || is_crossed(tail) && is_crossed(head)))
        .then(|| joining::worth(mismatch, head.tip - tail.tip, longest))
    };
    let offers_from = |&(from, ref tail): &(usize, Arm)| {
        let later = heads[heads.partition_point(|(_, head)| head.tip <= tail.tip)..].iter();
        let near = later.take_while(|(_, head)| head.tip <= tail.tip + longest);
        near.filter_map(|&&(to, ref head)| Some(Offer { from, to, worth: worth(tail, head)? }))
            .collect::<Vec<_>>()
    };
    tails.par_iter().flat_map_iter(offers_from).collect()
}

/// Drops the runs that lie along a bridge: they are the blur of the partials that cross there.
fn drop_covered(mut runs: Vec<Run>, bridges: &[(usize, Vec<f32>)]) -> Vec<Run> {
    let mut is_blur = vec![false; runs.len()];
    for (first, bridge) in bridges {
        let start = runs.partition_point(|run| run.first < *first);
        for (index, run) in
            runs.iter().enumerate().skip(start).take_while(|(_, run)| run.first < first + bridge.len())
        {
            let along = |(peak, hz): (&MovingPeak, &f32)| (peak.hz - hz).abs() < 2.0 * peak.resolution;
            is_blur[index] |= run.end() <= first + bridge.len()
                && run.peaks.iter().zip(&bridge[run.first - first..]).all(along);
        }
    }
    let mut is_blur = is_blur.into_iter();
    runs.retain(|_| is_blur.next() == Some(false));
    runs
}
