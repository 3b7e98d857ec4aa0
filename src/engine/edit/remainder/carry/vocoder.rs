//! A phase vocoder whose bins turn with their stronger neighbours, and alike in every channel.
//!
//! Each frame is read from its place in the source, and each bin is turned so that it best continues the frame
//! before. The turn is the direction of a sum of pulls: the bin's own and its neighbours' (the loose phase locking
//! of Puckette, "Phase-locked Vocoder", 1995), those of the tracks near it, and that of an onset. The less an edit
//! stretches, the less the turns differ from bin to bin, and so the less the sound changes.

use std::f32::consts::PI;

use rayon::prelude::*;
use rustfft::num_complex::Complex32;

use super::guides::Guides;
use super::levelling::smoothed;
use super::route::{Route, Station};
use crate::engine::dsp::overlap_add::{Frames, Spectra, multiply, powers};
use crate::engine::synthesis::noise::generator;
use crate::progress::{Cancelled, Progress};

/// The weights of a bin's neighbours and of itself. More neighbours keep time sharper, and blur close tones.
const LOCKING: [f32; 5] = [1.0 / 9.0, 2.0 / 9.0, 3.0 / 9.0, 2.0 / 9.0, 1.0 / 9.0];
/// A bin belongs to an onset by as much as its power exceeds this many times that before it.
const ONSET_RISE: f32 = 3.0;
/// An onset pulls this many times as hard as its power, so that it outweighs the tracks that start with it.
const ONSET_PULL: f32 = 10.0;
/// So many frames are one task for a thread.
const TASK_FRAMES: usize = 16;
/// A random byte picks each fresh turn from a table of so many.
const FRESH_TURNS: usize = 256;

/// What is known of a frame before its turns are.
struct Frame {
    spectra: Spectra,
    /// For each bin, how much further it must turn than in the frame before, scaled by its power.
    advances: Vec<Complex32>,
    /// For each bin, the turns that tracks and onsets ask for, scaled by their power.
    pulls: Vec<Complex32>,
}

/// `source` along `route`. Frames that disagree cancel in part, so the result is still to be levelled.
pub fn stretched(
    source: &[Vec<f32>],
    route: &Route,
    guides: &Guides,
    frames: &Frames,
    progress: &Progress,
) -> Result<Vec<Vec<f32>>, Cancelled> {
    let read = |centres: &[i64]| {
        let stations: Vec<Station> = centres.iter().map(|&centre| route.station(centre)).collect();
        let mut pulls: Vec<_> =
            stations.iter().map(|at| onset_pulls(source, at.source, route, frames)).collect();
        guides.add_to(&stations, &mut pulls);
        let frame = |((&centre, station), pulls): ((&i64, Station), _)| {
            let mut spectra = frames.spectra(source, station.source);
            let onward = route.station(centre - frames.hop()).source + frames.hop();
            let advances = advances(&spectra, &frames.spectra(source, onward));
            freshen(&mut spectra, station.freshness, centre);
            Frame { spectra, advances, pulls }
        };
        centres.iter().zip(stations).zip(pulls).map(frame).collect::<Vec<_>>()
    };
    let mut turns = vec![Complex32::ONE; frames.bin_count()];
    frames.joined(source.len(), route.output_length, progress, |centres| {
        let batch: Vec<Frame> = centres.par_chunks(TASK_FRAMES).flat_map_iter(read).collect();
        let turned = |mut frame: Frame| {
            turn(&mut turns, &frame);
            multiply(&mut frame.spectra, &turns);
            frame.spectra
        };
        batch.into_iter().map(turned).collect()
    })
}

/// The phases by which `onward`, which is how the last frame would have gone on, leads `spectra`.
fn advances(spectra: &Spectra, onward: &Spectra) -> Vec<Complex32> {
    let mut advances = vec![Complex32::ZERO; spectra[0].len()];
    for (bins, onward) in spectra.iter().zip(onward) {
        for ((advance, bin), onward) in advances.iter_mut().zip(bins).zip(onward) {
            *advance += bin.conj() * onward;
        }
    }
    advances
}

/// If the frame at `place` holds an onset, the bins that it raises ask for no turn, which keeps it sharp.
fn onset_pulls(source: &[Vec<f32>], place: i64, route: &Route, frames: &Frames) -> Vec<Complex32> {
    let half = frames.size() as i64 / 2;
    let next = route.onsets.get(route.onsets.partition_point(|onset| onset.source <= place - half));
    let Some(onset) = next.map(|onset| onset.source).filter(|&onset| onset < place + half) else {
        return vec![Complex32::ZERO; frames.bin_count()];
    };
    let [before, after] =
        [onset - half, onset + frames.hop()].map(|centre| powers(&frames.spectra(source, centre)));
    before
        .into_iter()
        .zip(after)
        .map(|(before, after)| (ONSET_PULL * (after - ONSET_RISE * before).max(0.0)).into())
        .collect()
}

/// Takes `turns` from those of the last frame to those of `frame`. A silent bin keeps its turn.
fn turn(turns: &mut [Complex32], frame: &Frame) {
    let margin = LOCKING.len() / 2;
    let mut continued = vec![Complex32::ZERO; turns.len() + 2 * margin];
    for ((continued, turn), advance) in continued[margin..].iter_mut().zip(&*turns).zip(&frame.advances) {
        *continued = turn * advance;
    }
    for ((turn, near), pull) in turns.iter_mut().zip(continued.array_windows::<5>()).zip(&frame.pulls) {
        let sum = near.iter().zip(LOCKING).fold(*pull, |sum, (value, weight)| sum + value * weight);
        // The first scaling keeps the squares of very faint sounds within range.
        let largest = sum.re.abs().max(sum.im.abs());
        if largest > f32::MIN_POSITIVE {
            let scaled = sum * largest.recip();
            *turn = scaled * scaled.norm_sqr().sqrt().recip();
        }
    }
}

/// Takes `spectra` the share `freshness` of the way to noise: to smooth powers, and random phases.
fn freshen(spectra: &mut Spectra, freshness: f32, centre: i64) {
    if freshness == 0.0 {
        return;
    }
    let phasors: [Complex32; FRESH_TURNS] = std::array::from_fn(|step| {
        Complex32::cis(freshness * PI * ((2 * step + 1) as f32 / FRESH_TURNS as f32 - 1.0))
    });
    let mut random = generator(centre as u64);
    let own = powers(spectra);
    let factor = |(wanted, own): (f32, &f32)| {
        phasors[usize::from(random.u8(..))] * (wanted.sqrt() / own.sqrt().max(f32::MIN_POSITIVE.sqrt()))
    };
    multiply(
        spectra,
        &smoothed(own.clone(), freshness).into_iter().zip(&own).map(factor).collect::<Vec<_>>(),
    );
}
