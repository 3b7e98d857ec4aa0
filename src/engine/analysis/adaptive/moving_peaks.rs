//! Peaks that know how they are moving, and how far they stand out from the noise.

use std::f32::consts::PI;
use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use rustfft::num_complex::Complex32;

use super::derivatives::{Equations, REACH, ROW};
use crate::engine::analysis::peaks::Thresholds;
use crate::engine::dsp::spectrum::{Spectrum, Transform};
use crate::model::{Sound, Span};

/// The floor of a row of bins is judged from these bins, in it and in two rows on each side. Closer ones
/// would say nothing new.
const FLOOR_BINS: [usize; 6] = [0, 3, 5, 8, 11, 13];
const FLOOR_ROWS: usize = 5;
/// The valley between the partials is the probe that has this rank among those bins, from the lowest.
const VALLEY_RANK: usize = 5;
/// In noise, the median power is this many times the valley's.
const VALLEY_TO_MEDIAN: f32 = 3.9;
/// A peak whose power over the floor is less than this is not looked at.
const LEAST_PROMINENCE: f32 = 1.6;
/// A peak that is less prominent than this may well be noise.
pub const NOISE_PROMINENCE: f32 = 3.5;
/// The table of corrections covers chirps that sweep up to this many resolutions during the window.
const FASTEST_CHIRP: f32 = 32.0;
const STEPS_PER_CHIRP: f32 = 8.0;
/// A maximum that points more than a resolution away from its bin is a sidelobe. A chirp's main lobe is
/// wider, so the limit grows by this share of its sweep.
const OFFSET_PER_CHIRP: f32 = 0.15;
/// No window has fewer samples than this.
const SHORTEST_WINDOW: usize = 8;

/// One over what a chirp of amplitude 1 gives at its own frequency.
static CORRECTIONS: LazyLock<Vec<Complex32>> = LazyLock::new(|| {
    let correction = |step: u16| {
        let chirp = f32::from(step) / STEPS_PER_CHIRP;
        // The midpoint rule, in 64 steps over half of the symmetric Hann window, whose weights sum to 32.
        let term = |t: f32| Complex32::from_polar((PI * t).cos().powi(2) / 32.0, PI * chirp * t * t);
        (0..64u8).map(|n| term((f32::from(n) + 0.5) / 128.0)).sum::<Complex32>().inv()
    };
    (0..=(FASTEST_CHIRP * STEPS_PER_CHIRP) as u16).map(correction).collect()
});

/// A partial in one frame, in all channels together.
#[derive(Clone, Copy, Debug)]
pub struct MovingPeak {
    pub hz: f32,
    /// The frequency's rate of change, in hertz a second.
    pub slope: f32,
    pub amplitude: f32,
    /// Its power over that of the noise around it.
    pub prominence: f32,
    /// One over the length of the window that found it. Partials part at two or three times this.
    pub resolution: f32,
    /// How far it lay from where its tracklet predicted it, from 0 to 1.
    pub surprise: f32,
    /// It is above the thresholds for a birth.
    pub can_start: bool,
    /// It has been parted from a close note.
    pub is_parted: bool,
}

impl MovingPeak {
    /// The power in each hertz of the noise around it.
    pub fn noise_density(&self) -> f32 {
        // A Hann window's noise bandwidth is 1.5 resolutions, a sine's power is half its squared amplitude,
        // and the median power of noise is ln 2 of its mean.
        self.amplitude.powi(2) / self.prominence / (3.0 * std::f32::consts::LN_2 * self.resolution)
    }

    /// The frames that its window lasts.
    pub fn window_frames(&self, frame_seconds: f32) -> usize {
        ((1.0 / (self.resolution * frame_seconds) + 0.5) as u32).max(1) as usize
    }
}

/// Peaks, each with its amplitude and phase in every channel.
#[derive(Clone, Debug, Default)]
pub struct Peaks {
    pub peaks: Vec<MovingPeak>,
    /// The channels of the first peak come first, then those of the second.
    values: Vec<Complex32>,
    channels: u32,
}

impl Peaks {
    pub fn with_capacity(count: usize, channels: usize) -> Self {
        let (peaks, values) = (Vec::with_capacity(count), Vec::with_capacity(count * channels));
        Self { peaks, values, channels: channels as u32 }
    }

    #[inline(always)]
    pub fn values_at(&self, index: usize) -> &[Complex32] {
        &self.values[index * self.channels as usize..][..self.channels as usize]
    }

    pub fn clear(&mut self) {
        self.peaks.clear();
        self.values.clear();
    }

    /// The peaks that pass the thresholds.
    pub fn above(&self, thresholds: &Thresholds) -> Self {
        let mut kept = Self::with_capacity(self.peaks.len(), self.channels as usize);
        let verdicts = thresholds.judge(&self.peaks, |peak| (peak.hz.into(), peak.amplitude));
        // On nested iterators, `for_each` compiles to tighter loops than `for` does.
        verdicts.enumerate().for_each(|(index, verdict)| {
            if let Some(can_start) = verdict {
                kept.peaks.push(MovingPeak { can_start, ..self.peaks[index] });
                for &value in self.values_at(index) {
                    kept.values.push(value);
                }
            }
        });
        kept
    }
}

/// Finds the peaks of one band, through a Hann window of one length.
pub struct Finder {
    level: Level,
    /// It applies no window, because `Equations` does that in the spectrum.
    transform: Transform,
    band: Span,
    resolution: f32,
}

/// One thread's scratch buffers for a [`Finder`].
pub struct Scratch {
    spectrum: Spectrum,
    equations: Equations,
    /// For each of [`FLOOR_BINS`], its power in each row.
    probes: [Vec<f32>; FLOOR_BINS.len()],
    floors: Vec<f32>,
    peaks: Vec<MovingPeak>,
}

impl Finder {
    /// The window lasts about `seconds`: its length is one that transforms quickly.
    pub fn new(seconds: f64, band: Span, rate: u32) -> Self {
        let length = quick_length(seconds * f64::from(rate));
        let resolution = f64::from(rate) / length as f64;
        // The floors look three rows beyond the band, and a row more keeps the cut out of their sight.
        let top_hz = band.end + (2 * ROW) as f64 * resolution;
        Self {
            level: Level::new(),
            transform: Transform::of_size(2 * length, vec![4.0 / length as f32; length - 1], rate, top_hz),
            band,
            resolution: resolution as f32,
        }
    }

    fn rows(&self) -> usize {
        (self.transform.bin_count() / ROW).saturating_sub(1).max(1)
    }

    pub fn scratch(&self, channels: usize) -> Scratch {
        let floors = vec![0.0; self.rows() + FLOOR_ROWS + ROW];
        Scratch {
            spectrum: self.transform.spectrum(),
            equations: Equations::new(self.transform.bin_count(), channels),
            probes: std::array::from_fn(|_| vec![f32::MAX; floors.len()]),
            floors,
            peaks: Vec::new(),
        }
    }

    /// Adds the peaks of at least the amplitude `least`, in rising frequency.
    pub fn find(&self, sound: &Sound, centre: usize, least: f32, scratch: &mut Scratch, found: &mut Peaks) {
        for (channel, samples) in sound.channels().enumerate() {
            self.transform.run(samples, centre, &mut scratch.spectrum);
            dispatch!(self.level, simd => scratch.equations.take(simd, channel, &scratch.spectrum));
        }
        dispatch!(self.level, simd => {
            self.measure_floors(simd, scratch);
            self.pick(simd, least, scratch);
        });
        let Scratch { equations, peaks, .. } = scratch;
        let corrections = &*CORRECTIONS;
        peaks.sort_by(|a, b| a.hz.total_cmp(&b.hz));
        // The ripples of a chirp all point to it.
        peaks.dedup_by(|later, earlier| {
            let same = later.hz - earlier.hz < self.resolution;
            if same && later.amplitude > earlier.amplitude {
                *earlier = *later;
            }
            same
        });
        // The band under this one may have found the lowest already.
        let taken = found.peaks.last().map_or(0.0, |last| last.hz + self.resolution);
        let per_hz = self.resolution.recip();
        for peak in peaks.drain(..).filter(|peak| peak.hz > taken) {
            let chirp = peak.slope * per_hz * per_hz;
            let Complex32 { re, im } = corrections[(chirp.abs() * STEPS_PER_CHIRP + 0.5) as u32 as usize];
            let mut power = 0.0;
            for value in equations.between_bins(2.0 * peak.hz * per_hz) {
                let value = value * Complex32::new(re, im * 1f32.copysign(chirp));
                found.values.push(value);
                power += value.norm_sqr();
            }
            found.peaks.push(MovingPeak { amplitude: power.sqrt(), ..peak });
        }
    }

    /// Notes for each row the median power of the noise in it and its neighbours. That is judged from the
    /// valleys, because close harmonics can cover most of the bins.
    #[inline(always)]
    fn measure_floors<S: Simd>(&self, simd: S, Scratch { equations, probes, floors, .. }: &mut Scratch) {
        for (row, powers) in equations.power().bins().as_chunks::<ROW>().0[..self.rows()].iter().enumerate() {
            for (probes, bin) in probes.iter_mut().zip(FLOOR_BINS) {
                probes[row] = powers[bin];
            }
        }
        // Each lane keeps the lowest of the probes in the rows from its own on.
        for first in (0..self.rows()).step_by(ROW) {
            let mut lowest = [f32x16::splat(simd, f32::MAX); VALLEY_RANK];
            for probes in &*probes {
                for row in first..first + FLOOR_ROWS {
                    let mut probe = f32x16::from_slice(simd, &probes[row..][..ROW]);
                    for low in &mut lowest {
                        (*low, probe) = (low.min(probe), low.max(probe));
                    }
                }
            }
            let valley = lowest[VALLEY_RANK - 1];
            (valley * VALLEY_TO_MEDIAN).max(f32::MIN_POSITIVE).store_slice(&mut floors[first..][..ROW]);
        }
    }

    /// Adds the peaks that are no sidelobes, each with its power in the place of its amplitude.
    #[inline(always)]
    fn pick<S: Simd>(&self, simd: S, least: f32, Scratch { equations, floors, peaks, .. }: &mut Scratch) {
        let bin_hz = self.transform.bin_hz as f32;
        let first = ((self.band.start as f32 / bin_hz) as usize).saturating_sub(2 * REACH).max(REACH);
        let end =
            ((self.band.end as f32 / bin_hz) as usize + ROW).min(self.transform.bin_count() - 2 * REACH);
        for row in first / ROW..end.div_ceil(ROW) {
            let floor =
                floors[row.saturating_sub(FLOOR_ROWS / 2).min(self.rows().saturating_sub(FLOOR_ROWS))];
            let around = equations.power().around(simd, row as isize);
            let power = around.at(0);
            let bin = f32x16::from_fn(simd, |lane| lane as f32) + (row * ROW) as f32;
            let is_top = power.simd_gt(around.at(-1))
                & power.simd_ge(around.at(1))
                & power.simd_gt((LEAST_PROMINENCE * floor).max(least * least))
                & bin.simd_ge(first as f32)
                & bin.simd_lt(end as f32);
            if is_top.all_false() {
                continue;
            }
            let [offset, chirp] = equations.solve(simd, row as isize);
            let hz = offset.mul_add(self.resolution, bin * bin_hz);
            let prominence = power / floor;
            let mut lanes = (is_top
                & chirp.abs().simd_lt(FASTEST_CHIRP)
                & offset.abs().simd_lt(chirp.abs().mul_add(OFFSET_PER_CHIRP, 1.0))
                & hz.simd_ge(self.band.start as f32)
                & hz.simd_le(self.band.end as f32))
            .to_bitmask();
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % ROW;
                lanes &= lanes - 1;
                peaks.push(MovingPeak {
                    hz: hz[lane],
                    slope: chirp[lane] * self.resolution * self.resolution,
                    amplitude: power[lane],
                    prominence: prominence[lane],
                    resolution: self.resolution,
                    surprise: 1.0,
                    can_start: true,
                    is_parted: false,
                });
            }
        }
    }
}

/// The even length that is nearest to `samples`, among those with only small factors.
fn quick_length(samples: f64) -> usize {
    let odd_parts = [1usize, 3, 5, 7, 9, 15, 21, 25, 27, 45];
    let lengths = odd_parts.into_iter().flat_map(|odd| (1..24).map(move |twos| odd << twos));
    let miss = |length: &usize| (*length as f64 - samples).abs();
    lengths
        .filter(|&length| length >= SHORTEST_WINDOW)
        .min_by(|a, b| miss(a).total_cmp(&miss(b)))
        .unwrap_or(SHORTEST_WINDOW)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{RATE, samples_of, sine};

    #[test]
    fn a_chirp_gives_its_frequency_slope_amplitude_and_phase_in_each_channel() {
        for (hz, slope) in [(1234.5, 0.0), (5000.0, 9000.0), (777.0, -2500.0), (110.0, 0.0)] {
            let chirp = |level: f64, turns: f64| {
                samples_of(0.2, |time| {
                    sine(1.0, level, turns + hz * (time - 0.1) + 0.5 * slope * (time - 0.1).powi(2))
                })
            };
            let sound = Sound::new(RATE, vec![chirp(0.4, 0.0), chirp(0.3, 0.2)]).unwrap();
            let (finder, mut found) =
                (Finder::new(0.04, Span::new(20.0, 8000.0), RATE), Peaks::with_capacity(0, 2));
            finder.find(&sound, RATE as usize / 10, 0.05, &mut finder.scratch(2), &mut found);
            let [peak] = found.peaks[..] else { panic!("{found:?}") };
            assert!(
                (peak.hz - hz as f32).abs() < 0.1 && (peak.slope - slope as f32).abs() < 10.0,
                "{peak:?}"
            );
            for (value, channel) in found.values_at(0).iter().zip(sound.channels()) {
                assert!((value.re - channel[RATE as usize / 10]).abs() < 0.003, "{value} at {hz} Hz");
            }
            assert!((peak.amplitude - 0.5).abs() < 0.003, "{peak:?}");
        }
    }
}
