//! Measures notes that are in each other's way, each through a window that parts it from the others.

use std::ops::Range;

use super::echoes::rings_under;
use super::low_band::LowBand;
use super::notes::Note;
use super::ridges::Crest;
use super::{LONG_WINDOW_SECONDS, STEP_SECONDS, UsualPeaks};
use crate::engine::analysis::adaptive::moving_peaks::MovingPeak;
use crate::engine::analysis::adaptive::tracklets::Tracklet;

/// The usual window sees the new note coming, so the old one is measured from this many steps before.
const LEAD_STEPS: usize = 3;
/// A window lasts a whole number of beats with the nearest neighbour, which puts that in a null. The stronger
/// note gets the shortest such window, which keeps its vibrato, and the weaker one with far lower sidelobes.
const BEATS_OF_STRONGER: f32 = 2.0;
const BEATS_OF_WEAKER: f32 = 4.0;
/// A note counts as half way between weaker and stronger when it has this many times its neighbour's amplitude.
const HALF_DOMINANT: f32 = 2.0;
/// This share of a neighbour's power (-15 dB) counts as noise around a note, so that its knots do not follow the
/// beat. More gives steadier tracks, and a looser fit.
const NEIGHBOUR_BLUR: f32 = 0.03;

/// A part of a note that is too close to others for the usual window.
pub struct Overlap<'a> {
    note: &'a Note,
    steps: Range<usize>,
    /// The other notes, each with the steps in which it is in the way.
    neighbours: Vec<(&'a Note, Range<usize>)>,
}

/// The overlaps of `notes`, which are in the order of their births.
pub fn find<'a>(notes: &'a [Note], band: &LowBand) -> Vec<Overlap<'a>> {
    let mut neighbours = vec![Vec::new(); notes.len()];
    let mut sounding: Vec<usize> = Vec::new();
    for (index, new) in notes.iter().enumerate() {
        sounding.retain(|&old| notes[old].steps().end > new.first);
        for &old in sounding.iter().filter(|&&old| rings_under(&notes[old], new, band)) {
            let end = new.steps().end.min(notes[old].steps().end);
            neighbours[old].push((new, new.first.saturating_sub(LEAD_STEPS).max(notes[old].first)..end));
            neighbours[index].push((&notes[old], new.first..end));
        }
        sounding.push(index);
    }
    let mut overlaps: Vec<Overlap> = Vec::new();
    for (note, neighbours) in notes.iter().zip(neighbours) {
        let own = overlaps.len();
        for (neighbour, steps) in neighbours {
            match overlaps[own..].last_mut().filter(|last| steps.start <= last.steps.end) {
                Some(last) => {
                    last.steps.end = last.steps.end.max(steps.end);
                    last.neighbours.push((neighbour, steps));
                }
                None => overlaps.push(Overlap {
                    note,
                    steps: steps.clone(),
                    neighbours: vec![(neighbour, steps)],
                }),
            }
        }
    }
    overlaps
}

impl Overlap<'_> {
    /// Whether the note ends with this overlap, under a stronger one.
    pub fn dies_away(&self) -> bool {
        let last = self.steps.end - 1;
        let is_stronger = |(neighbour, steps): &(&Note, Range<usize>)| {
            steps.contains(&last) && neighbour.at(last).amplitude > self.note.at(last).amplitude
        };
        self.steps.end == self.note.steps().end && self.neighbours.iter().any(is_stronger)
    }

    /// The note's peaks in the usual frames, if any of those lies in the overlap.
    pub fn measure(&self, band: &LowBand, usual: &UsualPeaks, frame_seconds: f64) -> Option<Tracklet> {
        let [first, end] = [self.steps.start, self.steps.end]
            .map(|step| ((step as f64 * STEP_SECONDS).min(usual.duration) / frame_seconds).ceil() as usize);
        let mut tracklet = Tracklet { first, ..Tracklet::default() };
        for frame in first..end {
            let time = frame as f64 * frame_seconds;
            let place = time / STEP_SECONDS;
            let step = (place as usize).clamp(self.steps.start, self.steps.end - 1);
            let (own, next) = (self.note.at(step), self.note.at(step + 1));
            let steady_hz = own.hz + (next.hz - own.hz) * (place - step as f64) as f32;
            let (distance, rival) = self.crowding(own, step);
            let dominance = 1.0 / (1.0 + (HALF_DOMINANT * rival).powi(2));
            let beats = BEATS_OF_WEAKER + dominance * (BEATS_OF_STRONGER - BEATS_OF_WEAKER);
            let seconds = (beats / distance).max(self.note.usual.resolution.recip()).min(LONG_WINDOW_SECONDS);
            let reading = band.read(time, steady_hz, seconds);
            // Only the stronger note's own movement can be told from its neighbour's.
            let hz = steady_hz + dominance * reading.offset_hz.clamp(-0.5 * distance, 0.5 * distance);
            // The noise around it is what the usual window found nearby, and the blur of its neighbour.
            let near = usual.nearest(step, hz).unwrap_or(self.note.usual);
            let floor = (near.amplitude / reading.amplitude).powi(2) / near.prominence
                * (self.note.usual.resolution / near.resolution);
            let prominence = (floor + NEIGHBOUR_BLUR * rival.powi(2)).recip();
            let peak = MovingPeak {
                hz,
                slope: 0.0,
                amplitude: reading.amplitude,
                prominence: prominence.max(f32::MIN_POSITIVE),
                ..self.note.usual
            };
            tracklet.push(peak, &reading.values);
        }
        (first < end).then_some(tracklet)
    }

    /// The hertz from `own` to the nearest neighbour in `step`, and the loudest one's amplitude over its own.
    fn crowding(&self, own: Crest, step: usize) -> (f32, f32) {
        let (mut distance, mut loudest) = (f32::MAX, 0f32);
        for (neighbour, _) in self.neighbours.iter().filter(|(_, steps)| steps.contains(&step)) {
            let crest = neighbour.at(step);
            distance = distance.min((crest.hz - own.hz).abs());
            loudest = loudest.max(crest.amplitude);
        }
        (distance, loudest / own.amplitude)
    }
}
