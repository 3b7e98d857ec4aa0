//! Makes tracks follow a change in the samples of their sound.
//!
//! Each peak is multiplied by what the change has done to the short-time spectrum at its own time and frequency.
//! That gain is complex, so a partial also stops beating with a hum that has gone. Ids, labels and frequencies stay.

use std::collections::BTreeMap;

use rustfft::num_complex::Complex32;

use crate::engine::analysis::in_turn;
use crate::engine::dsp::filter::hann;
use crate::engine::dsp::spectrum::{Spectrum, Transform};
use crate::engine::edit::EditError;
use crate::model::{Analysis, InvalidData, PartialKey, Peak, Sound, Span, Track, distinct, limits};
use crate::progress::{Cancelled, Progress};

/// The spectra are about as fine as those that tracks are found in.
const WINDOW_SECONDS: f64 = 0.04;
const HOPS_PER_WINDOW: usize = 8;
/// So many frames are one task for a thread.
const TASK_FRAMES: usize = 64;
/// Peaks that lie further apart get more between them, so that no change can pass unseen.
const WIDEST_GAP_SECONDS: f64 = 0.1;
/// A partial that a hum had all but cancelled comes back, but no further than this.
const LARGEST_GAIN: f32 = 2.0;
/// A track whose gains all lie this close to 1 is left as it is.
const SAME_GAIN_WITHIN: f32 = 0.002;
/// Whether a partial has gone is judged over so long on each side of a peak, so that it does not flicker.
const JUDGING_SECONDS: f64 = 0.05;

/// A track, with the gain of each peak.
struct Changing<'a> {
    track: &'a Track,
    peaks: Vec<Peak>,
    gains: Vec<Complex32>,
}

/// Where a peak is: its track's slot in the analysis, and its own place in the track.
type Address = (usize, usize);

/// The tracks of `analysis` for the second of `sounds`, given that they belong to the first.
///
/// A partial falls silent, in all channels at once, where its gain is under `least_gain`. Silence at its ends is cut
/// off, and a track with nothing left is gone.
pub fn following(
    analysis: &Analysis,
    sounds: [&Sound; 2],
    least_gain: f32,
    progress: &Progress,
) -> Result<Vec<Track>, EditError> {
    let mut changing: Vec<Changing> = analysis.tracks().iter().map(Changing::new).collect();
    measure_gains(analysis, &mut changing, sounds, &progress.part(0.0, 0.8))?;
    let mut partials: BTreeMap<(PartialKey, usize), Vec<&Changing>> = BTreeMap::new();
    for one in &changing {
        partials.entry((one.track.partial(), one.peaks.len())).or_default().push(one);
    }
    let partials: Vec<Vec<&Changing>> = partials.into_values().collect();
    let changed = progress.part(0.8, 1.0).map(&partials, |twins| -> Result<Vec<Track>, EditError> {
        let is_left = peaks_left(twins, least_gain);
        Ok(twins.iter().filter_map(|one| one.changed(&is_left).transpose()).collect::<Result<_, _>>()?)
    })?;
    Ok(changed.concat())
}

fn measure_gains(
    analysis: &Analysis,
    changing: &mut [Changing],
    sounds: [&Sound; 2],
    progress: &Progress,
) -> Result<(), Cancelled> {
    let rate = f64::from(sounds[0].rate());
    let reach = (0.5 * WINDOW_SECONDS * rate).round();
    let window = (0..=2 * reach as usize).map(|tap| (hann(tap as f64 - reach, reach) / reach) as f32);
    let transform = Transform::through(window.collect(), sounds[0].rate());
    let hop = transform.length() / HOPS_PER_WINDOW;
    let hop_seconds = hop as f64 / rate;
    let frame_of = |time: f64| (time / hop_seconds).round() as usize;

    let (peaks, mut gains): (Vec<&[Peak]>, Vec<&mut [Complex32]>) =
        changing.iter_mut().map(|one| (&one.peaks[..], &mut one.gains[..])).unzip();
    let measure = |spectra: &mut [Spectrum; 2], task: usize| {
        let [first, end] = [task, task + 1].map(|task| task * TASK_FRAMES);
        let time = Span::new(first as f64 * hop_seconds, end as f64 * hop_seconds).widened(hop_seconds);
        // The peaks that share a frame and a channel share their spectra.
        let mut groups: BTreeMap<(usize, usize), Vec<Address>> = BTreeMap::new();
        for slot in analysis.index().overlapping(time) {
            let channel = analysis.tracks()[slot].channel();
            let [from, to] =
                [first, end].map(|frame| peaks[slot].partition_point(|peak| frame_of(peak.time) < frame));
            for (place, peak) in (from..).zip(&peaks[slot][from..to]) {
                groups.entry((frame_of(peak.time), channel)).or_default().push((slot, place));
            }
        }
        let mut found = Vec::new();
        for ((frame, channel), addresses) in groups {
            for (sound, spectrum) in sounds.iter().zip(&mut *spectra) {
                transform.run(sound.channel(channel), frame * hop, spectrum);
            }
            for (slot, place) in addresses {
                let bin = (peaks[slot][place].frequency / transform.bin_hz).round() as usize;
                found.push(((slot, place), gain_around(bin, spectra)));
            }
        }
        found
    };
    let store = |tasks: Vec<Vec<(Address, Complex32)>>| {
        for ((slot, place), gain) in tasks.into_iter().flatten() {
            gains[slot][place] = gain;
        }
        Ok(())
    };
    let tasks = frame_of(analysis.duration()) / TASK_FRAMES + 1;
    in_turn(tasks, progress, || [transform.spectrum(), transform.spectrum()], measure, store)
}

/// The factor that best takes the first spectrum to the second, in `bin` and its neighbours. It is 1 in silence.
fn gain_around(bin: usize, [before, after]: &[Spectrum; 2]) -> Complex32 {
    let bins = bin.saturating_sub(1)..before.power.len().min(bin + 2);
    let power: f32 = bins.clone().map(|bin| before.power[bin]).sum();
    if power < f32::MIN_POSITIVE {
        return Complex32::ONE;
    }
    let shared: Complex32 = bins.map(|bin| after.bin(bin) * before.bin(bin).conj()).sum();
    shared / power.max(shared.norm() / LARGEST_GAIN)
}

/// For each peak of a partial, whether its `twins` together keep `least_gain` of their amplitude around it.
fn peaks_left(twins: &[&Changing], least_gain: f32) -> Vec<bool> {
    let peaks = &twins[0].peaks;
    let surplus = |place: usize| {
        let own = |one: &&Changing| {
            one.peaks[place].amplitude.powi(2) * (one.gains[place].norm_sqr() - least_gain.powi(2))
        };
        twins.iter().map(own).sum::<f32>()
    };
    let surplus: Vec<f32> = (0..peaks.len()).map(surplus).collect();
    let is_left = |place: usize| {
        let near = Span::new(peaks[place].time, peaks[place].time).widened(JUDGING_SECONDS);
        // A birth or a death has no energy, so the neighbours always count.
        let first = peaks.partition_point(|peak| peak.time < near.start).min(place.saturating_sub(1));
        let end = peaks.partition_point(|peak| peak.time <= near.end).max(peaks.len().min(place + 2));
        surplus[first..end].iter().sum::<f32>() >= 0.0
    };
    (0..peaks.len()).map(is_left).collect()
}

impl<'a> Changing<'a> {
    fn new(track: &'a Track) -> Self {
        let peaks = distinct(track.subdivided(|_| WIDEST_GAP_SECONDS).into_iter());
        Self { track, gains: vec![Complex32::ONE; peaks.len()], peaks }
    }

    /// The track with its gains, and silent but for the peaks that are left, if any are.
    fn changed(&self, is_left: &[bool]) -> Result<Option<Track>, InvalidData> {
        let is_same = |gain: &Complex32| (gain - 1.0).norm() < SAME_GAIN_WITHIN;
        if !is_left.contains(&false) && self.gains.iter().all(is_same) {
            return Ok(Some(self.track.clone()));
        }
        // The peak on each side of what is left becomes a birth or a death.
        let is_needed =
            |&place: &usize| is_left[place.saturating_sub(1)..is_left.len().min(place + 2)].contains(&true);
        let changed = |place: usize| {
            let (peak, gain) = (self.peaks[place], self.gains[place]);
            if !is_left[place] {
                return Peak { amplitude: 0.0, ..peak };
            }
            let amplitude = (peak.amplitude * gain.norm()).min(*limits::AMPLITUDE.end());
            let turned = Peak { amplitude, phase: peak.phase + gain.arg(), ..peak };
            turned.with_turns(turned.turns())
        };
        let peaks: Vec<Peak> = (0..self.peaks.len()).filter(is_needed).map(changed).collect();
        peaks.iter().any(|peak| peak.amplitude > 0.0).then(|| self.track.with_peaks(peaks)).transpose()
    }
}
