//! Finds the notes along a ridge, each from its entry to the end of its echo.
//!
//! The sidebands of a vibrato or a tremolo make ridges too. But a note is held: for a while it has most of the
//! power around it, and a partial of the usual window stays on it.

use std::ops::Range;

use super::low_band::LowBand;
use super::ridges::{Crest, Ridge};
use super::{HELD_WITHIN, LONG_WINDOW_SECONDS, STEP_SECONDS, UsualPeaks};
use crate::engine::analysis::adaptive::moving_peaks::MovingPeak;

/// A partial must be on the ridge in `LEAST_STEPS_ON` of this many steps. They last a cycle of a slow vibrato,
/// which spends at most half of it near one extreme.
const HOLD_STEPS: usize = 10;
const LEAST_STEPS_ON: usize = 6;
/// Over this many steps, the ridge must have `LEAST_SHARE` of its neighbourhood's power on average. With less,
/// one side of a wide vibrato in a room can pass for a note.
const SHARE_STEPS: usize = 6;
const LEAST_SHARE: f32 = 0.65;
/// A hold goes on through a lapse of up to this many steps.
const LONGEST_LAPSE_STEPS: usize = 4;
/// A note's level is its highest in this many steps, at the start of a hold or at its end.
const LEVEL_STEPS: usize = 5;
/// A note begins where it reaches this share of its level, which the long window shows 20 ms early.
const BIRTH_SHARE: f32 = 0.3;
/// A note begins at most this many steps before it is held.
const LONGEST_RISE_STEPS: usize = 12;
/// A note enters if its level is this many times (8 dB) what its frequency had at these times before its birth.
/// An echo or a sideband seldom swells as much.
const LEAST_ENTRY: f32 = 2.5;
const BEFORE_ENTRY_SECONDS: [f64; 2] = [0.06, 0.14];
/// An echo is followed for at most this many steps after a hold.
const LONGEST_ECHO_STEPS: usize = 50;
/// What grows to this many times the level of the hold before it is no echo of that.
const LOUDEST_ECHO: f32 = 2.0;

/// One partial of a note. It has a crest in each step from `first` on.
pub struct Note {
    pub first: usize,
    pub crests: Vec<Crest>,
    /// The step at which it is first held, and the peak of the usual window there.
    pub held_from: usize,
    pub usual: MovingPeak,
    /// It rises well above what sounded at its frequency before.
    pub enters: bool,
}

impl Note {
    pub fn steps(&self) -> Range<usize> {
        self.first..self.first + self.crests.len()
    }

    /// Its crest in `step`, or the nearest that it has.
    pub fn at(&self, step: usize) -> Crest {
        self.crests[step.saturating_sub(self.first).min(self.crests.len() - 1)]
    }

    /// The root mean square of its amplitude in `steps`, of which there is at least one.
    pub fn level(&self, steps: Range<usize>) -> f32 {
        (steps.clone().map(|step| self.at(step).amplitude.powi(2)).sum::<f32>() / steps.len() as f32).sqrt()
    }

    /// How far its highest frequency in `steps` lies above its lowest, as a share of that.
    pub fn spread(&self, steps: Range<usize>) -> f32 {
        let frequencies = steps.map(|step| self.at(step).hz);
        frequencies.clone().fold(0.0, f32::max) / frequencies.fold(f32::MAX, f32::min) - 1.0
    }
}

/// The notes along `ridge`. Each ends where the next enters, at the latest.
pub fn along(ridge: &Ridge, band: &LowBand, usual: &UsualPeaks) -> Vec<Note> {
    let crests = &ridge.crests;
    let holders = holders(ridge, usual);
    let held: Vec<_> = (0..).zip(&holders).filter_map(|(index, peak)| Some((index, (*peak)?))).collect();
    let mut notes: Vec<Note> = Vec::new();
    // This is the index after the last hold.
    let mut free = 0;
    for hold in held.chunk_by(|(a, _), (b, _)| b - a <= LONGEST_LAPSE_STEPS) {
        let (start, usual) = hold[0];
        let level = loudest(&crests[start..crests.len().min(start + LEVEL_STEPS)]);
        // A slow rise can be held before it is loud.
        let is_loud = |index: &usize| crests[*index].amplitude >= BIRTH_SHARE * level;
        let loud = (start..crests.len()).find(is_loud).unwrap_or(start);
        let earliest = start.saturating_sub(LONGEST_RISE_STEPS).max(free);
        let birth = (earliest..loud).rev().take_while(is_loud).last().unwrap_or(loud);
        let first = ridge.first + birth;
        let enters = level > LEAST_ENTRY * level_before(band, first, crests[start].hz);
        if notes.is_empty() || (enters && birth > free) {
            notes.push(Note { first, crests: Vec::new(), held_from: ridge.first + start, usual, enters });
        }
        free = hold[hold.len() - 1].0 + 1;
    }
    let mut next = crests.len();
    for note in notes.iter_mut().rev() {
        let birth = note.first - ridge.first;
        let end = echo_end(&crests[..next], &holders, note.held_from - ridge.first);
        note.crests = crests.get(birth..end).unwrap_or_default().to_vec();
        next = next.min(birth);
    }
    notes.retain(|note| !note.crests.is_empty());
    notes
}

/// For each step in which `ridge` is held, the peak of the usual window that lies on it.
fn holders(ridge: &Ridge, usual: &UsualPeaks) -> Vec<Option<MovingPeak>> {
    let on_ridge = |(step, crest): (usize, &Crest)| {
        usual.nearest(step, crest.hz).filter(|peak| (peak.hz - crest.hz).abs() < HELD_WITHIN * crest.hz)
    };
    let peaks: Vec<_> = (ridge.first..).zip(&ridge.crests).map(on_ridge).collect();
    let is_held = |index: usize| {
        let around = |steps: usize| index.saturating_sub(steps / 2)..peaks.len().min(index + steps / 2);
        let shares: f32 = ridge.crests[around(SHARE_STEPS)].iter().map(|crest| crest.share).sum();
        peaks[around(HOLD_STEPS)].iter().flatten().count() >= LEAST_STEPS_ON
            && shares > LEAST_SHARE * SHARE_STEPS as f32
    };
    peaks.iter().enumerate().map(|(index, peak)| peak.filter(|_| is_held(index))).collect()
}

/// The root mean square of the amplitude at `hz`, shortly before `step`.
fn level_before(band: &LowBand, step: usize, hz: f32) -> f32 {
    let power = |seconds: f64| {
        band.read(step as f64 * STEP_SECONDS - seconds, hz, LONG_WINDOW_SECONDS).amplitude.powi(2)
    };
    (BEFORE_ENTRY_SECONDS.map(power).iter().sum::<f32>() / BEFORE_ENTRY_SECONDS.len() as f32).sqrt()
}

/// The index after the last crest that belongs to the note that is held from `start` on.
fn echo_end(crests: &[Crest], holders: &[Option<MovingPeak>], start: usize) -> usize {
    let mut last_held = start;
    for (index, crest) in crests.iter().enumerate().skip(start) {
        if holders[index].is_some() {
            last_held = index;
        }
        let level = loudest(&crests[last_held.saturating_sub(LEVEL_STEPS)..=last_held]);
        if index > last_held + LONGEST_ECHO_STEPS || crest.amplitude > LOUDEST_ECHO * level {
            return index;
        }
    }
    crests.len()
}

fn loudest(crests: &[Crest]) -> f32 {
    crests.iter().map(|crest| crest.amplitude).fold(0.0, f32::max)
}
