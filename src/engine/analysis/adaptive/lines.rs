//! Stretches of runs whose frequency follows a straight line.

use std::ops::Range;

use rayon::prelude::*;

use super::runs::Run;

/// A line is judged over so many windows.
pub const WINDOWS: usize = 3;
/// In resolutions: the least that a glide moves during a window, and the furthest that a peak lies from
/// its line.
const LEAST_SLOPE: f32 = 0.1;
const FURTHEST: f32 = 0.1;
/// In resolutions, how far apart two lines may lie and still be one partial's.
const LARGEST_MISS: f32 = 0.6;

#[derive(Clone, Copy, Debug)]
pub struct Line {
    frame: usize,
    /// In that frame.
    hz: f32,
    /// The change in each frame.
    pub step: f32,
    pub resolution: f32,
}

impl Line {
    /// If `run` has peaks in all these frames, and they lie on one.
    pub fn through(run: &Run, frames: Range<usize>) -> Option<Self> {
        let peaks = run.peaks.get(frames.start.checked_sub(run.first)?..frames.end - run.first)?;
        let (count, origin, resolution) = (peaks.len() as f32, peaks.first()?.hz, peaks[0].resolution);
        let middle = 0.5 * (count - 1.0);
        let mut points = (0u32..).zip(peaks).map(|(index, peak)| (index as f32 - middle, peak.hz - origin));
        let (sum, moment) =
            points.clone().fold((0.0, 0.0), |(sum, moment), (x, y)| (sum + y, moment + x * y));
        let (mean, step) = (sum / count, 12.0 * moment / (count * (count * count - 1.0)));
        points.all(|(x, y)| (y - mean - step * x).abs() < FURTHEST * resolution).then_some(Self {
            frame: frames.start,
            hz: origin + mean - step * middle,
            step,
            resolution,
        })
    }

    pub fn at(&self, frame: usize) -> f32 {
        self.hz + self.step * frame.wrapping_sub(self.frame) as isize as f32
    }

    pub fn holds(&self, run: &Run, frame: usize) -> bool {
        (run.peaks[frame - run.first].hz - self.at(frame)).abs() < FURTHEST * self.resolution
    }

    /// How far it lies from `other` in two frames, where 1 is too far for them to be one partial's.
    pub fn miss(&self, other: &Self, frames: [usize; 2]) -> f32 {
        let [first, last] = frames.map(|frame| (self.at(frame) - other.at(frame)).abs());
        0.5 * (first + last) / (LARGEST_MISS * self.resolution)
    }

    pub fn crosses(&self, other: &Self, frames: [usize; 2]) -> bool {
        let [first, last] = frames.map(|frame| self.at(frame) > other.at(frame));
        first != last
    }
}

/// Whether a change of `step` in each frame is more than the unsteadiness of a held note.
pub fn is_glide(step: f32, resolution: f32, frame_seconds: f32) -> bool {
    step.abs() > LEAST_SLOPE * resolution * resolution * frame_seconds
}

/// The runs that are long enough to hold a line, by time.
pub struct Lines<'a>(Vec<Vec<&'a Run>>);

impl<'a> Lines<'a> {
    const BUCKET_FRAMES: usize = 32;

    pub fn of(runs: &'a [Run], frame_seconds: f32) -> Self {
        let is_long = |run: &&Run| run.peaks.len() >= WINDOWS * run.peaks[0].window_frames(frame_seconds);
        let mut buckets = Vec::new();
        for run in runs.par_iter().filter(is_long).collect::<Vec<_>>() {
            let own = run.first / Self::BUCKET_FRAMES..run.end().div_ceil(Self::BUCKET_FRAMES);
            buckets.resize(buckets.len().max(own.end), Vec::new());
            buckets[own].iter_mut().for_each(|bucket| bucket.push(run));
        }
        Self(buckets)
    }

    /// Those that last through `frames`, and start them at a frequency that `is_near` accepts.
    pub fn during(&self, frames: Range<usize>, is_near: impl Fn(f32) -> bool) -> impl Iterator<Item = Line> {
        let runs = self.0.get(frames.start / Self::BUCKET_FRAMES).into_iter().flatten();
        runs.filter_map(move |run| {
            run.peaks.get(frames.start.checked_sub(run.first)?).filter(|peak| is_near(peak.hz))?;
            Line::through(run, frames.clone())
        })
    }
}
