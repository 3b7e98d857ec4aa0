//! Peaks that know how they are moving, by the distribution derivative method (Betser, 2009).
//!
//! Near a partial the sound is `exp(a0 + a1 t + a2 t^2)`. Its spectra through the window, the window's
//! derivative and the window times `t` give one linear equation in `a1` and `a2` for each bin and
//! channel. All channels share the solution, so a partial has one frequency in all of them.

use std::f32::consts::{PI, TAU};

use rustfft::num_complex::Complex32;

use crate::engine::analysis::peaks::Thresholds;
use crate::engine::dsp::spectrum::{Spectrum, Transform};
use crate::model::{Sound, Span};

/// The equations of this many bins on each side of a peak are used.
const REACH: usize = 2;
/// The floor is measured in stretches of this many resolutions, and each peak sees five of them.
const FLOOR_STRETCH: f32 = 8.0;
/// The median power of noise over the power that a fifth of its bins lie under.
const VALLEY_TO_MEDIAN: f32 = 3.1;
/// Fainter peaks than this, in power over the floor, are not looked at.
const LEAST_PROMINENCE: f32 = 1.5;
/// The chirps, in resolutions swept during the window, that the table of responses covers.
const FASTEST_CHIRP: f32 = 32.0;
const STEPS_PER_CHIRP: f32 = 8.0;

/// A partial in one frame, in all channels together.
#[derive(Clone, Copy, Debug)]
pub struct MovingPeak {
    pub hz: f32,
    /// In hertz a second.
    pub slope: f32,
    pub amplitude: f32,
    /// Its power over that of the noise around it.
    pub prominence: f32,
    /// One over the length of the window that found it. Partials part at two or three times this.
    pub resolution: f32,
    /// How far it lay from where its run predicted it, from 0 to 1.
    pub surprise: f32,
    /// It is above the thresholds for a birth.
    pub can_start: bool,
}

impl MovingPeak {
    /// The power in each hertz of the noise around it.
    pub fn noise_density(&self) -> f32 {
        // Noise has 1.5 resolutions of a Hann window, a sine half its amplitude squared, and a median ln 2 of the mean.
        self.amplitude.powi(2) / self.prominence / (3.0 * std::f32::consts::LN_2 * self.resolution)
    }

    /// The frames that its window lasts.
    pub fn window_frames(&self, frame_seconds: f32) -> usize {
        (1.0 / (self.resolution * frame_seconds)).round().max(1.0) as usize
    }
}

/// Peaks, each with its amplitude and phase in every channel.
#[derive(Clone, Debug, Default)]
pub struct Peaks {
    pub peaks: Vec<MovingPeak>,
    /// Peak after peak.
    pub values: Vec<Complex32>,
}

impl Peaks {
    pub fn values_at(&self, index: usize) -> &[Complex32] {
        let channels = self.values.len() / self.peaks.len();
        &self.values[index * channels..][..channels]
    }

    /// Those that pass the thresholds.
    pub fn above(&self, thresholds: &Thresholds) -> Self {
        let mut kept = Self::default();
        for (index, verdict) in
            thresholds.judge(&self.peaks, |peak| (peak.hz.into(), peak.amplitude)).enumerate()
        {
            if let Some(can_start) = verdict {
                kept.peaks.push(MovingPeak { can_start, ..self.peaks[index] });
                kept.values.extend(self.values_at(index));
            }
        }
        kept
    }
}

/// Finds peaks through a Hann window of one length.
pub struct Finder {
    /// The window, its derivative, and the window times the time, with time in window lengths.
    transforms: [Transform; 3],
    resolution: f32,
    /// What a chirp of amplitude 1 gives at its own frequency.
    responses: Vec<Complex32>,
}

/// One thread's room for a [`Finder`].
pub struct Room {
    spectra: Vec<[Spectrum; 3]>,
    power: Vec<f32>,
}

impl Finder {
    pub fn new(seconds: f64, rate: u32) -> Self {
        let half = (0.5 * seconds * f64::from(rate)).round().max(4.0) as i32;
        let shape = |height: fn(f32) -> f32| {
            (-half..=half).map(|n| height(0.5 * n as f32 / half as f32) * 2.0 / half as f32).collect()
        };
        let hann = |t: f32| (PI * t).cos().powi(2);
        let windows = [shape(hann), shape(|t| -PI * (TAU * t).sin()), shape(|t| t * (PI * t).cos().powi(2))];
        let response = |step: u16| {
            let chirp = f32::from(step) / STEPS_PER_CHIRP;
            let times = (0..64u8).map(|n| (f32::from(n) + 0.5) / 128.0);
            times.map(|t| Complex32::from_polar(hann(t) / 32.0, PI * chirp * t * t)).sum()
        };
        Self {
            transforms: windows.map(|window| Transform::through(window, rate)),
            resolution: rate as f32 / (2 * half) as f32,
            responses: (0..=(FASTEST_CHIRP * STEPS_PER_CHIRP) as u16).map(response).collect(),
        }
    }

    pub fn room(&self, channels: usize) -> Room {
        let spectra = (0..channels).map(|_| self.transforms.each_ref().map(Transform::spectrum)).collect();
        Room { spectra, power: Vec::new() }
    }

    /// Adds the peaks in `band` of at least the amplitude `least`, in rising frequency.
    pub fn find(
        &self,
        sound: &Sound,
        centre: usize,
        band: Span,
        least: f32,
        room: &mut Room,
        found: &mut Peaks,
    ) {
        let bin_hz = self.transforms[0].bin_hz as f32;
        let stretch = (FLOOR_STRETCH * self.resolution / bin_hz) as usize;
        room.power.clear();
        room.power.resize(
            room.spectra[0][0].bins.len().min((band.end as f32 / bin_hz) as usize + 3 * stretch),
            0.0,
        );
        for (samples, spectra) in sound.channels().zip(&mut room.spectra) {
            self.transforms
                .iter()
                .zip(spectra.iter_mut())
                .for_each(|(transform, spectrum)| transform.run(samples, centre, spectrum));
            room.power.iter_mut().zip(&spectra[0].power).for_each(|(sum, power)| *sum += power);
        }
        let (power, floors) = (&room.power, floors(&room.power, stretch));

        let mut peaks: Vec<MovingPeak> = Vec::new();
        let first = ((band.start as f32 / bin_hz) as usize).saturating_sub(2 * REACH).max(REACH);
        for bin in first..power.len().saturating_sub(REACH) {
            let prominence = power[bin] / floors[bin / stretch];
            let is_peak = power[bin] > power[bin - 1] && power[bin] >= power[bin + 1];
            if is_peak
                && prominence > LEAST_PROMINENCE
                && power[bin] > least * least
                && let Some([hz, slope]) = self.solve(&room.spectra, bin)
                && band.contains(hz.into())
            {
                let peak = MovingPeak {
                    hz,
                    slope,
                    amplitude: power[bin],
                    prominence,
                    resolution: self.resolution,
                    surprise: 1.0,
                    can_start: true,
                };
                peaks.push(peak);
            }
        }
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
        for peak in peaks.into_iter().filter(|peak| peak.hz > taken) {
            let chirp = peak.slope / self.resolution.powi(2);
            let response = self.responses[(chirp.abs() * STEPS_PER_CHIRP + 0.5) as usize];
            let undo = if chirp < 0.0 { response.conj() } else { response }.inv();
            let start = found.values.len();
            found.values.extend(
                room.spectra.iter().map(|[plain, ..]| between_bins(&plain.bins, peak.hz / bin_hz) * undo),
            );
            let amplitude = found.values[start..].iter().map(Complex32::norm_sqr).sum::<f32>().sqrt();
            found.peaks.push(MovingPeak { amplitude, ..peak });
        }
    }

    /// The frequency and the slope of the partial at `bin`, unless the bin is only its sidelobe.
    fn solve(&self, spectra: &[[Spectrum; 3]], bin: usize) -> Option<[f32; 2]> {
        let bin_hz = self.transforms[0].bin_hz as f32;
        // In these units the products stay well within the range of `f32`.
        let scale = 1.0 / spectra.iter().map(|[plain, ..]| plain.power[bin]).sum::<f32>().sqrt();
        let (mut pp, mut tt, mut pt, mut pb, mut tb) =
            (0.0, 0.0, Complex32::ZERO, Complex32::ZERO, Complex32::ZERO);
        for spectra in spectra {
            for near in bin - REACH..=bin + REACH {
                let [plain, derived, timed] = spectra.each_ref().map(|spectrum| spectrum.bins[near] * scale);
                let known = plain
                    * Complex32::new(0.0, TAU * (near as f32 - bin as f32) * bin_hz / self.resolution)
                    - derived;
                (pp, tt) = (pp + plain.norm_sqr(), tt + timed.norm_sqr());
                (pt, pb, tb) =
                    (pt + plain.conj() * timed, pb + plain.conj() * known, tb + timed.conj() * known);
            }
        }
        let determinant = TAU * (pp * tt - pt.norm_sqr());
        let (offset, chirp) =
            ((pb * tt - pt * tb).im / determinant, (tb * pp - pt.conj() * pb).im / determinant);
        (chirp.abs() < FASTEST_CHIRP && offset.abs() < 1.0 + 0.15 * chirp.abs())
            .then(|| [bin as f32 * bin_hz + offset * self.resolution, chirp * self.resolution.powi(2)])
    }
}

/// For each stretch of the spectrum, the median power of the noise in it and its neighbours. It is
/// judged from the valleys, because close harmonics can cover most of the bins.
fn floors(power: &[f32], stretch: usize) -> Vec<f32> {
    let mut near = Vec::new();
    let floor = |index: usize| {
        let start = (index.saturating_sub(2) * stretch).min(power.len().saturating_sub(5 * stretch));
        near.clear();
        near.extend(power[start..].iter().take(5 * stretch).step_by(3).map(|power| power.to_bits()));
        let valley = near.len() / 5;
        (VALLEY_TO_MEDIAN * f32::from_bits(*near.select_nth_unstable(valley).1)).max(f32::MIN_POSITIVE)
    };
    (0..power.len().div_ceil(stretch)).map(floor).collect()
}

/// A parabola through the three nearest bins.
fn between_bins(bins: &[Complex32], place: f32) -> Complex32 {
    let middle = ((place + 0.5) as usize).clamp(1, bins.len() - 2);
    let (x, [below, at, above]) = (place - middle as f32, [bins[middle - 1], bins[middle], bins[middle + 1]]);
    at + (above - below) * (0.5 * x) + (above + below - at * 2.0) * (0.5 * x * x)
}
