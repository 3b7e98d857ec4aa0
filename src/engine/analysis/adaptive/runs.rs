//! Runs: peaks in successive frames that are surely one partial.

use std::f32::consts::TAU;

use rustfft::num_complex::Complex32;

use super::moving_peaks::{MovingPeak, Peaks};
use crate::engine::dsp::angle::angle;
use crate::engine::dsp::assignment::{Offer, best_pairs};

/// How far a peak may lie from where the slopes put it, in resolutions, in turns and in nepers.
const TOLERANCES: [f32; 3] = [0.3, 0.1, 2.5];
/// No peak that moves further in a frame, in resolutions, is considered.
const LONGEST_STEP: f32 = 8.0;
/// A slot keeps room for so many peaks once its run has ended.
const KEPT_ROOM: usize = 256;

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
        (self.values.len() as u32 / self.peaks.len() as u32) as usize
    }

    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        let values = self.values[range.start * self.channels()..range.end * self.channels()].to_vec();
        Self { first: self.first + range.start, peaks: self.peaks[range].to_vec(), values }
    }

    pub fn truncate(&mut self, frames: usize) {
        self.values.truncate(frames * self.channels());
        self.peaks.truncate(frames);
    }

    #[inline(always)]
    pub fn push(&mut self, peak: MovingPeak, values: &[Complex32]) {
        self.peaks.push(peak);
        values.iter().for_each(|&value| self.values.push(value));
    }
}

/// The limits on a step from one frame to the next.
#[derive(Clone, Copy)]
pub struct Step {
    pub seconds: f32,
    /// The most that a frequency may move, as a share of it.
    pub drift: f32,
}

impl Step {
    /// Pairs the peaks of two frames so that, in all, they best meet the predictions.
    pub fn pairs(self, before: &Peaks, after: &Peaks) -> Vec<Offer> {
        let (mut offers, mut start) = (Vec::with_capacity(before.peaks.len()), 0);
        for (from, last) in before.peaks.iter().enumerate() {
            let glide = last.slope * self.seconds;
            let reach = (last.resolution + glide.abs()).min(LONGEST_STEP * last.resolution);
            let (low, high) = (last.hz + glide - reach, last.hz + glide + reach);
            // The last peak's reach began nearby.
            start -= after.peaks[..start].iter().rev().take_while(|peak| peak.hz >= low).count();
            start += after.peaks[start..].iter().take_while(|peak| peak.hz < low).count();
            for (to, peak) in (start..).zip(&after.peaks[start..]).take_while(|(_, peak)| peak.hz < high) {
                let worth = self.worth([last, peak], [before.values_at(from), after.values_at(to)]);
                offers.extend(worth.map(|worth| Offer { from, to, worth }));
            }
        }
        best_pairs(&offers, after.peaks.len())
    }

    /// 1 for a perfect continuation, and 0 for the worst that is accepted.
    #[inline(always)]
    fn worth(self, [last, peak]: [&MovingPeak; 2], [before, now]: [&[Complex32]; 2]) -> Option<f32> {
        let (seconds, cost) =
            (self.seconds, |error: f32, which: usize| (error * TOLERANCES[which].recip()).powi(2));
        let miss = peak.hz - last.hz - 0.5 * (last.slope + peak.slope) * seconds;
        let worth = 1.0 - cost(miss / last.resolution.max(peak.resolution), 0);
        if worth <= 0.0 || (peak.hz - last.hz).abs() > self.drift * last.hz {
            return None;
        }
        let turned: Complex32 = now.iter().zip(before).map(|(now, before)| now * before.conj()).sum();
        let expected = (0.5 * (last.hz + peak.hz) + (last.slope - peak.slope) * (seconds / 12.0)) * seconds;
        let turns = (expected - angle(turned) * TAU.recip()).abs();
        let worth = worth - cost(turns - (turns + 0.5) as i32 as f32, 1);
        if worth <= 0.0 {
            return None;
        }
        Some(worth - cost((peak.amplitude / last.amplitude).ln(), 2)).filter(|&worth| worth > 0.0)
    }
}

/// Builds runs a frame at a time.
#[derive(Default)]
pub struct Linker {
    frame: usize,
    /// Most runs are a peak or two of noise, so their room is used again and again.
    slots: Vec<Run>,
    free: Vec<usize>,
    /// The slot of each peak of the latest frame.
    alive: Vec<Option<usize>>,
    pub ended: Vec<Run>,
    /// The peaks in all its runs.
    pub peak_count: usize,
}

impl Linker {
    /// Takes the next frame, and its `pairs` with the one before.
    pub fn push(&mut self, frame: &Peaks, pairs: &[Offer]) {
        let mut next = vec![None; frame.peaks.len()];
        for &Offer { from, to, worth } in pairs {
            next[to] = self.alive[from].take();
            if let Some(slot) = next[to] {
                let peak = MovingPeak { surprise: 1.0 - worth, ..frame.peaks[to] };
                self.slots[slot].push(peak, frame.values_at(to));
            }
        }
        for slot in self.alive.drain(..).flatten() {
            let run = &mut self.slots[slot];
            if super::noise::is_worth_joining(run) {
                self.ended.push(run.clone());
            } else {
                self.peak_count -= run.peaks.len();
            }
            run.peaks.clear();
            run.values.clear();
            run.peaks.shrink_to(KEPT_ROOM);
            run.values.shrink_to(KEPT_ROOM);
            self.free.push(slot);
        }
        for (index, alive) in next.iter_mut().enumerate().filter(|(_, alive)| alive.is_none()) {
            let slot = *alive.insert(self.free.pop().unwrap_or(self.slots.len()));
            self.slots.resize_with(self.slots.len().max(slot + 1), Run::default);
            self.slots[slot].first = self.frame;
            self.slots[slot].push(frame.peaks[index], frame.values_at(index));
        }
        (self.alive, self.frame) = (next, self.frame + 1);
        self.peak_count += frame.peaks.len();
    }

    pub fn alive(&self) -> impl Iterator<Item = &Run> {
        self.alive.iter().flatten().map(|&slot| &self.slots[slot])
    }

    pub fn finish(mut self) -> Vec<Run> {
        self.push(&Peaks::default(), &[]);
        self.ended
    }
}
