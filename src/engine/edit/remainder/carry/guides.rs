//! Ties the residual's phases to those of the tracks.
//!
//! Close to a track, the residual is what the track missed of its partial. The two add up to the partial only if
//! they turn together. So each track pulls the bins around it towards its own change of phase.

use std::f32::consts::TAU;

use rustfft::num_complex::Complex32;

use super::Motion;
use super::route::Station;
use crate::engine::dsp::overlap_add::Frames;
use crate::model::segment::{Segment, locate};
use crate::model::{Span, TimeIndex, Track, wrap_turns};

/// A track pulls this many times as hard as a residual of its power holds on. More keeps the two closer together,
/// and blurs the residual's own fine spectrum.
const PULL: f32 = 2.0;
/// The main lobe of a Hann window reaches so many bins to each side.
const LOBE_BINS: usize = 2;
/// The square of that lobe is close to a Gaussian that falls by this many nepers at a bin's distance.
const LOBE_NEPERS: f32 = 1.4;
/// The lobe is kept in a table with so many entries to a bin.
const LOBE_STEPS: usize = 16;

pub struct Guides<'a> {
    old: &'a [&'a Track],
    new: &'a [Track],
    index: TimeIndex,
    bin_hz: f64,
    /// The pull on the bins around a track, for each distance from the bin under it.
    lobes: [[f32; 2 * LOBE_BINS]; LOBE_STEPS],
}

impl<'a> Guides<'a> {
    pub fn new(motion: &Motion<'a>, frames: &Frames) -> Self {
        let old: Vec<Track> = motion.old.iter().map(|&track| track.clone()).collect();
        let lobe = |step: usize| {
            std::array::from_fn(|tap| {
                let bins = (tap + 1) as f32 - LOBE_BINS as f32 - (step as f32 + 0.5) / LOBE_STEPS as f32;
                PULL * (-LOBE_NEPERS * bins * bins).exp()
            })
        };
        Self {
            old: motion.old,
            new: motion.new,
            index: TimeIndex::new(&old),
            bin_hz: frames.bin_hz,
            lobes: std::array::from_fn(lobe),
        }
    }

    /// Adds the tracks' pulls on the bins of some frames that follow one another.
    pub fn add_to(&self, stations: &[Station], pulls: &mut [Vec<Complex32>]) {
        let time = Span::new(stations[0].old_time, stations[stations.len() - 1].old_time);
        for slot in self.index.overlapping(time) {
            let tracks = [self.old[slot], &self.new[slot]];
            let mut segments = [0; 2];
            for (station, pulls) in stations.iter().zip(&mut *pulls) {
                let times = [station.old_time, station.new_time];
                if !tracks[0].span().contains(times[0]) || !tracks[1].span().contains(times[1]) {
                    continue;
                }
                let [old, new] = [0, 1].map(|side| {
                    segments[side] = locate(tracks[side].peaks(), times[side], segments[side]);
                    Segment::ending_at(tracks[side].peaks(), segments[side])
                });
                let turns = wrap_turns(new.turns_at(times[1]) - old.turns_at(times[0])) as f32;
                let pull = Complex32::from_polar(old.amplitude_at(times[0]).powi(2) as f32, TAU * turns);
                self.spread(pull, old.frequency_at(times[0]) * station.speed, pulls);
            }
        }
    }

    fn spread(&self, pull: Complex32, hz: f64, pulls: &mut [Complex32]) {
        let steps = (hz / self.bin_hz * LOBE_STEPS as f64) as usize;
        for (tap, weight) in self.lobes[steps % LOBE_STEPS].iter().enumerate() {
            if let Some(sum) = pulls.get_mut((steps / LOBE_STEPS + tap + 1).wrapping_sub(LOBE_BINS)) {
                *sum += pull * weight;
            }
        }
    }
}
