//! Ridges: the steady lines of a spectrogram with a long window.

use rayon::prelude::*;

use super::low_band::LowBand;
use super::{HELD_WITHIN, LONG_WINDOW_SECONDS, STEP_SECONDS, WIDEST_INTERVAL};
use crate::engine::analysis::peaks::{self, SpectralPeak};
use crate::engine::dsp::assignment::{Offer, best_pairs};
use crate::engine::dsp::spectrum::{Spectrum, Transform, fast_size};
use crate::engine::synthesis::noise::add_to;

/// Under this frequency, even the long window cannot part a whole tone.
const LOWEST_HZ: f32 = 100.0;
/// The floor is measured in cells of this width, each with half of a cell on either side.
const FLOOR_CELL_HZ: f32 = 125.0;
/// The floor is the power that this share of those bins lie under.
const FLOOR_RANK: f32 = 0.3;
/// A crest has this many times the floor's power, which noise does in one bin of 200.
const LEAST_PROMINENCE: f32 = 15.0;
/// A crest is compared with what lies within this distance, which a usual window would blur into it.
const NEIGHBOURHOOD_HZ: f32 = 70.0;
/// A crest has this share of its loudest neighbour's amplitude (-26 dB), which is more than a sidelobe.
const FAINTEST: f32 = 0.05;
/// Of two maxima within this share of their frequency (50 cents), only the higher is a crest.
const SAME_NOTE: f32 = 0.03;
/// A crest continues a ridge that lies within this share of its frequency (43 cents).
const TOLERANCE: f32 = 0.025;
/// In each step, a ridge's earlier crests keep this share of their say in its frequency.
const MEMORY: f32 = 0.85;
/// A ridge outlives this many steps with no crest, since an echo fades in and out and an attack can hide it.
const PATIENCE_STEPS: usize = 6;
/// A ridge of fewer crests is dropped: even a click lasts nearly as long through this window.
const FEWEST_CRESTS: usize = 8;
/// The deviation of the Gaussian that a ridge's frequency is smoothed over, in steps. It removes a vibrato.
const SMOOTHING_STEPS: f32 = 3.0;
/// The Gaussian is cut off after this many steps, which reaches across any gap.
const SMOOTHING_REACH: usize = 8;
/// A thread takes at least this many steps at a time.
const TASK_STEPS: usize = 32;

/// A ridge in one step.
#[derive(Clone, Copy)]
pub struct Crest {
    pub hz: f32,
    pub amplitude: f32,
    /// Its share of the power in its neighbourhood.
    pub share: f32,
    /// It is a maximum of the spectrum, and does not just fill a gap in its ridge.
    pub is_seen: bool,
}

/// One crest in each step from `first` on.
pub struct Ridge {
    pub first: usize,
    pub crests: Vec<Crest>,
}

/// The ridges in so many `steps` of `band`, with smooth frequencies. They reach the amplitude `least`.
pub fn find(band: &LowBand, steps: usize, least: f32) -> Vec<Ridge> {
    let window = band.window(LONG_WINDOW_SECONDS);
    let size = fast_size(2 * window.len());
    let transform = Transform::of_size(size, window, band.rate.ceil() as u32, f64::INFINITY);
    let bin_hz = (band.rate / size as f64) as f32;
    let crests_at = |(spectrum, powers): &mut (Spectrum, Vec<f32>), step: usize| {
        powers.clear();
        powers.resize(transform.bin_count(), 0.0);
        for samples in &band.channels {
            transform.run(samples, (step as f64 * STEP_SECONDS * band.rate).round() as usize, spectrum);
            add_to(powers, &spectrum.power);
        }
        // The peaks are those of all channels together.
        std::mem::swap(&mut spectrum.power, powers);
        crests(spectrum, bin_hz, band.top_hz as f32, least)
    };
    let steps = (0..steps).into_par_iter().with_min_len(TASK_STEPS);
    let crests = steps.map_init(|| (transform.spectrum(), Vec::new()), crests_at).collect();
    link(crests).into_par_iter().map(smoothed).collect()
}

/// The maxima that stand clear of the noise and of their neighbours, in rising frequency.
fn crests(spectrum: &Spectrum, bin_hz: f32, top_hz: f32, least: f32) -> Vec<Crest> {
    let bins = |hz: f32, reach: f32| {
        let [start, end] =
            [hz - reach, hz + reach].map(|hz| ((hz / bin_hz).ceil() as usize).min(spectrum.power.len()));
        &spectrum.power[start..end]
    };
    let floor = |cell: usize| {
        // The spectrum is padded, so every other bin says nothing new.
        let around = bins((cell as f32 + 0.5) * FLOOR_CELL_HZ, FLOOR_CELL_HZ);
        let mut powers: Vec<f32> = around.iter().copied().step_by(2).collect();
        let rank = (FLOOR_RANK * powers.len() as f32) as usize;
        if powers.is_empty() { f32::MAX } else { *powers.select_nth_unstable_by(rank, f32::total_cmp).1 }
    };
    let floors: Vec<f32> = (0..=(top_hz / FLOOR_CELL_HZ) as usize).map(floor).collect();
    let mut maxima = peaks::find(spectrum, bin_hz.into(), least);
    maxima.retain(|peak| {
        let hz = peak.frequency as f32;
        hz < top_hz && peak.amplitude.powi(2) > LEAST_PROMINENCE * floors[(hz / FLOOR_CELL_HZ) as usize]
    });
    let crest = |peak: &SpectralPeak| {
        let hz = peak.frequency as f32;
        let loudest = |reach: f32| {
            let near = maxima.iter().filter(|other| (other.frequency as f32 - hz).abs() < reach);
            near.map(|other| other.amplitude).fold(0.0, f32::max)
        };
        let power = |reach: f32| bins(hz, reach).iter().sum::<f32>();
        let is_crest = hz > LOWEST_HZ
            && peak.amplitude >= loudest(SAME_NOTE * hz)
            && peak.amplitude > FAINTEST * loudest(NEIGHBOURHOOD_HZ);
        is_crest.then(|| {
            let own = power((HELD_WITHIN * hz).max(LONG_WINDOW_SECONDS.recip()));
            let share = own / power(NEIGHBOURHOOD_HZ.min(WIDEST_INTERVAL * hz));
            Crest { hz, amplitude: peak.amplitude, share, is_seen: true }
        })
    };
    maxima.iter().filter_map(crest).collect()
}

/// A ridge that may yet go on.
struct Growing {
    ridge: Ridge,
    /// The mean frequency of its latest crests, in which the strong count most, so an echo keeps its place.
    hz: f32,
    weight: f32,
}

impl Growing {
    fn is_alive(&self, step: usize) -> bool {
        step < self.ridge.first + self.ridge.crests.len() + PATIENCE_STEPS
    }

    /// Adds the crest of `step`, and fills any gap before it.
    fn push(&mut self, step: usize, crest: Crest) {
        let crests = &mut self.ridge.crests;
        let amplitude = crests.last().map_or(0.0, |last| last.amplitude.min(crest.amplitude));
        crests.resize(step - self.ridge.first, Crest { hz: self.hz, amplitude, share: 0.0, is_seen: false });
        crests.push(crest);
        self.weight += crest.amplitude.powi(2);
        self.hz += (crest.hz - self.hz) * (crest.amplitude.powi(2) / self.weight);
    }
}

/// Links the crests of each step to the ridges so far, by optimal assignment.
fn link(steps: Vec<Vec<Crest>>) -> Vec<Ridge> {
    let is_long = |ridge: &Ridge| ridge.crests.iter().filter(|crest| crest.is_seen).count() >= FEWEST_CRESTS;
    let mut ridges = Vec::new();
    let mut alive: Vec<Growing> = Vec::new();
    for (step, crests) in steps.into_iter().enumerate() {
        let mut offers = Vec::new();
        for (from, growing) in alive.iter_mut().enumerate() {
            growing.weight *= MEMORY;
            let reach = TOLERANCE * growing.hz;
            let lowest = crests.partition_point(|crest| crest.hz <= growing.hz - reach);
            for to in (lowest..crests.len()).take_while(|&to| crests[to].hz < growing.hz + reach) {
                // A ridge with much behind it keeps its crest from one that has only just begun.
                let seniority = growing.weight / (growing.weight + crests[to].amplitude.powi(2));
                let worth = seniority * (1.0 - ((crests[to].hz - growing.hz) / reach).powi(2));
                offers.push(Offer { from, to, worth });
            }
        }
        let mut owners = vec![None; crests.len()];
        for Offer { from, to, .. } in best_pairs(&offers, crests.len()) {
            owners[to] = Some(from);
        }
        for (crest, owner) in crests.into_iter().zip(owners) {
            let owner = owner.unwrap_or_else(|| {
                let ridge = Ridge { first: step, crests: Vec::new() };
                alive.push(Growing { ridge, hz: crest.hz, weight: 0.0 });
                alive.len() - 1
            });
            alive[owner].push(step, crest);
        }
        let ended = alive.extract_if(.., |growing| !growing.is_alive(step));
        ridges.extend(ended.map(|growing| growing.ridge).filter(is_long));
    }
    ridges.extend(alive.into_iter().map(|growing| growing.ridge).filter(is_long));
    ridges
}

/// Smooths the frequency, with the strong crests counting most.
fn smoothed(ridge: Ridge) -> Ridge {
    let bell: [f32; SMOOTHING_REACH + 1] =
        std::array::from_fn(|steps| (-0.5 * (steps as f32 / SMOOTHING_STEPS).powi(2)).exp());
    let smooth = |(index, own): (usize, &Crest)| {
        let (mut sum, mut weights) = (0.0, 0.0);
        for near in index.saturating_sub(SMOOTHING_REACH)..ridge.crests.len().min(index + SMOOTHING_REACH + 1)
        {
            let crest = ridge.crests[near];
            let weight = bell[near.abs_diff(index)] * (crest.amplitude / own.amplitude).powi(2);
            sum += weight * crest.hz;
            weights += weight;
        }
        Crest { hz: sum / weights, ..*own }
    };
    Ridge { first: ridge.first, crests: ridge.crests.iter().enumerate().map(smooth).collect() }
}
