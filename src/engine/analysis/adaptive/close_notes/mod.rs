//! Parts a note from the one that rings on under it, a step away, with a window chosen for that place.
//!
//! The usual window merges the low harmonics of two such notes into one partial, which glides from the old
//! note to the new and wobbles as they beat. So the low band is looked at again through a long window.
//! `ridges` finds its steady lines, `notes` keeps those that are notes, `echoes` tells which ring on under
//! another, `overlaps` measures both there, and `splicing` puts them in the place of the merged partial.
//! Everything else is left as it is.

mod echoes;
mod low_band;
mod notes;
mod overlaps;
mod ridges;
mod splicing;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use super::moving_peaks::MovingPeak;
use super::tracklets::{Linking, Tracklet};
use crate::model::Sound;
use low_band::LowBand;
use overlaps::Overlap;
use splicing::Parted;

/// This window parts notes 14 Hz apart, a semitone at 240 Hz, and is no longer than a quick note.
const LONG_WINDOW_SECONDS: f32 = 0.18;
/// The hop of the long window. It is called a step, to tell it from the usual window's frame.
const STEP_SECONDS: f64 = 0.02;
/// A held note stays within this share of its frequency: 30 cents, which leaves room for a moderate vibrato.
const HELD_WITHIN: f32 = 0.0175;
/// Neighbouring notes lie within this share of their frequency, which is a little over a whole tone.
const WIDEST_INTERVAL: f32 = 0.16;

/// Gives close notes in `tracklets` a tracklet each. An echo is followed down to the amplitude `least`.
pub fn part(
    tracklets: Vec<Tracklet>,
    sound: &Sound,
    least: f32,
    hop: usize,
    linking: Linking,
) -> Vec<Tracklet> {
    let frame_seconds = hop as f64 / f64::from(sound.rate());
    let band = LowBand::of(sound);
    let usual = UsualPeaks::of(&tracklets, frame_seconds, band.top_hz as f32, sound.duration());
    let ridges = ridges::find(&band, usual.steps.len(), least);
    let mut notes: Vec<_> =
        ridges.par_iter().flat_map_iter(|ridge| notes::along(ridge, &band, &usual)).collect();
    notes.sort_by_key(|note| note.first);
    let measure = |overlap: &Overlap| {
        Some(Parted {
            tracklet: overlap.measure(&band, &usual, frame_seconds)?,
            dies_away: overlap.dies_away(),
        })
    };
    let parted: Vec<Parted> = overlaps::find(&notes, &band).par_iter().filter_map(measure).collect();
    splicing::splice(tracklets, parted, linking)
}

/// The low peaks that the usual window found, in the frame nearest to each step.
struct UsualPeaks {
    steps: Vec<Vec<MovingPeak>>,
    /// The length of the sound, in seconds.
    duration: f64,
}

impl UsualPeaks {
    fn of(tracklets: &[Tracklet], frame_seconds: f64, top_hz: f32, duration: f64) -> Self {
        let mut steps = vec![Vec::new(); (duration / STEP_SECONDS) as usize + 1];
        let first_step = |frame: usize| ((frame as f64 - 0.5) * frame_seconds / STEP_SECONDS).ceil() as usize;
        for tracklet in tracklets {
            for (frame, peak) in (tracklet.first..).zip(&tracklet.peaks).filter(|(_, peak)| peak.hz < top_hz)
            {
                for peaks in steps.iter_mut().take(first_step(frame + 1)).skip(first_step(frame)) {
                    peaks.push(*peak);
                }
            }
        }
        Self { steps, duration }
    }

    fn nearest(&self, step: usize, hz: f32) -> Option<MovingPeak> {
        self.steps[step].iter().min_by(|a, b| (a.hz - hz).abs().total_cmp(&(b.hz - hz).abs())).copied()
    }
}
