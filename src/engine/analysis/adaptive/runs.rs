//! Runs: peaks in successive frames that are surely one partial.

use std::f32::consts::TAU;

use rustfft::num_complex::Complex32;

use super::moving_peaks::{MovingPeak, Peaks};
use crate::engine::dsp::assignment::{Offer, best_pairs};
use crate::model::wrap_turns;

/// How far a peak may lie from where the slopes put it, in resolutions, in turns and in nepers.
const TOLERANCES: [f32; 3] = [0.3, 0.1, 2.5];
/// No peak that moves further in a frame, in resolutions, is considered.
const LONGEST_STEP: f32 = 8.0;

/// One peak in each frame from `first` on.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub first: usize,
    pub peaks: Vec<MovingPeak>,
    /// The amplitude and phase in each channel, peak after peak.
    pub values: Vec<Complex32>,
}

impl Run {
    /// The frame after its last.
    pub fn end(&self) -> usize {
        self.first + self.peaks.len()
    }

    pub fn last(&self) -> &MovingPeak {
        &self.peaks[self.peaks.len() - 1]
    }

    pub fn channels(&self) -> usize {
        self.values.len() / self.peaks.len()
    }

    pub fn values_at(&self, index: usize) -> &[Complex32] {
        &self.values[index * self.channels()..][..self.channels()]
    }

    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        let values = self.values[range.start * self.channels()..range.end * self.channels()].to_vec();
        Self { first: self.first + range.start, peaks: self.peaks[range].to_vec(), values }
    }

    pub fn push(&mut self, peak: MovingPeak, values: impl IntoIterator<Item = Complex32>) {
        self.peaks.push(peak);
        self.values.extend(values);
    }
}

/// Builds runs a frame at a time.
pub struct Linker {
    frame_seconds: f32,
    /// The most that a frequency may move in a frame, as a share of it.
    drift: f32,
    frame: usize,
    alive: Vec<Run>,
    ended: Vec<Run>,
    /// The peaks in all its runs.
    pub peak_count: usize,
}

impl Linker {
    pub fn new(frame_seconds: f32, drift: f32) -> Self {
        Self { frame_seconds, drift, frame: 0, alive: Vec::new(), ended: Vec::new(), peak_count: 0 }
    }

    /// Pairs the runs with the next frame's peaks so that, in all, they best meet the predictions.
    pub fn push(&mut self, frame: &Peaks) {
        let mut offers = Vec::new();
        for (from, run) in self.alive.iter().enumerate() {
            let last = run.last();
            let reach = (last.resolution + (last.slope * self.frame_seconds).abs())
                .min(LONGEST_STEP * last.resolution);
            let expected = last.hz + last.slope * self.frame_seconds;
            let start = frame.peaks.partition_point(|peak| peak.hz < expected - reach);
            for (to, peak) in
                frame.peaks.iter().enumerate().skip(start).take_while(|(_, peak)| peak.hz < expected + reach)
            {
                let worth = 1.0 - self.mismatch(run, peak, frame.values_at(to));
                if worth > 0.0 && (peak.hz - last.hz).abs() <= self.drift * last.hz {
                    offers.push(Offer { from, to, worth });
                }
            }
        }
        let mut next: Vec<Run> =
            frame.peaks.iter().map(|_| Run { first: self.frame, ..Run::default() }).collect();
        let mut surprises = vec![1.0; next.len()];
        for Offer { from, to, worth } in best_pairs(&offers, frame.peaks.len()) {
            (next[to], surprises[to]) = (std::mem::take(&mut self.alive[from]), 1.0 - worth);
        }
        for (index, run) in next.iter_mut().enumerate() {
            run.push(
                MovingPeak { surprise: surprises[index], ..frame.peaks[index] },
                frame.values_at(index).iter().copied(),
            );
        }
        let ended = std::mem::replace(&mut self.alive, next);
        self.peak_count += frame.peaks.len();
        for run in ended {
            if super::noise::is_worth_joining(&run) {
                self.ended.push(run);
            } else {
                self.peak_count -= run.peaks.len();
            }
        }
        self.frame += 1;
    }

    /// 0 for a perfect continuation, and 1 for the worst that is accepted.
    fn mismatch(&self, run: &Run, peak: &MovingPeak, values: &[Complex32]) -> f32 {
        let (last, seconds) = (run.last(), self.frame_seconds);
        let hz = (peak.hz - last.hz - 0.5 * (last.slope + peak.slope) * seconds)
            / last.resolution.max(peak.resolution);
        let turned: Complex32 = values
            .iter()
            .zip(run.values_at(run.peaks.len() - 1))
            .map(|(now, before)| now * before.conj())
            .sum();
        let expected =
            0.5 * (last.hz + peak.hz) * seconds + (last.slope - peak.slope) * seconds * seconds / 12.0;
        let turns = wrap_turns(f64::from(turned.arg() / TAU - expected)) as f32;
        let errors = [hz, turns, (peak.amplitude / last.amplitude).ln()];
        errors.iter().zip(TOLERANCES).map(|(error, tolerance)| (error / tolerance).powi(2)).sum()
    }

    pub fn finish(mut self) -> Vec<Run> {
        self.push(&Peaks::default());
        self.ended
    }
}
