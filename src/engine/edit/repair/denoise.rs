//! Turns down a steady noise, whose spectrum is learnt from a time in which it sounds alone.
//!
//! A first pass subtracts the noise from a well smoothed spectrogram. That blurs the sound, but leaves none of
//! the chance peaks that warble (musical noise). Its result only guides the second pass, which is a Wiener filter
//! on the sound itself. Breath and reverberation are too faint to show in any one bin, so the filter also lets
//! through what a broad band holds beyond the noise.
//!
//! Each pass is the mean of a short and a long window, for attacks and for partials. All channels get the same
//! gain, so the stereo image stays.

use rayon::prelude::*;

use crate::engine::dsp::filter::{hann, kernel};
use crate::engine::dsp::overlap_add::{Frames, multiply, powers};
use crate::engine::dsp::spectrum::fast_size;
use crate::engine::synthesis::noise::add_to;
use crate::model::units::amplitude_from_db;
use crate::model::{Sound, Span};
use crate::progress::{Cancelled, Progress};

/// Less than this holds too few of the long windows to tell the noise's spectrum from its chance peaks.
pub const SHORTEST_LESSON_SECONDS: f64 = 0.2;
/// More than this tells nothing new.
const LONGEST_LESSON_SECONDS: f64 = 10.0;
/// The windows are at least so long: 1,024 and 4,096 samples at the common rates.
const WINDOW_SECONDS: [f64; 2] = [0.021, 0.085];

/// The first pass averages the power over so many frames and bins on each side.
const GUIDE_FRAMES: usize = 3;
const GUIDE_BINS: usize = 3;
/// It subtracts the noise once, and so much more for each dB of reduction. The lower the floor, the more a chance
/// peak would stand out of it.
const OVERSUBTRACTION_PER_DB: f64 = 0.045;
/// The Wiener filter averages the guide's power over so many frames on each side.
const WIENER_FRAMES: usize = 1;

/// A broad band reaches so many frames and bins to each side, which makes its power steady to a few percent.
const BROAD_FRAMES: usize = 6;
const BROAD_BINS: usize = 80;
/// No bin counts in it for more than so many times the noise, so that a partial does not let its neighbours through.
const BROAD_CEILING: f32 = 2.0;
/// It must exceed the noise by this share for each dB of reduction.
const BROAD_MARGIN_PER_DB: f64 = 0.0025;
/// The gain that would restore its whole power is scaled by this, because what passes is partly the noise itself.
const BROAD_GAIN: f32 = 0.8;

/// A value for each bin of one frame.
type Bins = Vec<f32>;

/// What has been learnt of the noise with one length of window.
struct Profile {
    frames: Frames,
    /// The noise's mean power.
    noise: Bins,
    /// What the noise alone gives a broad band.
    broad_noise: Bins,
}

/// The channels of `sound` with the noise of `lesson` turned down by `db`, or `None` if that time is silent.
pub fn without_noise(
    sound: &Sound,
    lesson: Span,
    db: f64,
    progress: &Progress,
) -> Result<Option<Vec<Vec<f32>>>, Cancelled> {
    let channels: Vec<Vec<f32>> = sound.channels().map(<[f32]>::to_vec).collect();
    let lesson = Span::new(lesson.start, lesson.end.min(lesson.start + LONGEST_LESSON_SECONDS));
    let profiles = WINDOW_SECONDS.map(|seconds| Profile::learnt(&channels, sound.rate(), lesson, seconds));
    if profiles.iter().flat_map(|profile| &profile.noise).all(|&power| power == 0.0) {
        return Ok(None);
    }
    let subtraction = |profile: &Profile, centres: &[i64]| profile.subtraction_gains(&channels, db, centres);
    let guide = pass(&channels, &profiles, subtraction, &progress.part(0.0, 0.4))?;
    let wiener = |profile: &Profile, centres: &[i64]| profile.wiener_gains(&channels, &guide, db, centres);
    pass(&channels, &profiles, wiener, &progress.part(0.4, 1.0)).map(Some)
}

/// The mean of `channels` as each of `profiles` filters them. `gains` is given the centres of some frames.
fn pass(
    channels: &[Vec<f32>],
    profiles: &[Profile],
    gains: impl Fn(&Profile, &[i64]) -> Vec<Bins>,
    progress: &Progress,
) -> Result<Vec<Vec<f32>>, Cancelled> {
    let length = channels[0].len();
    let mut sums = vec![vec![0.0; length]; channels.len()];
    let share = 1.0 / profiles.len() as f32;
    for (number, profile) in profiles.iter().enumerate() {
        let filtered = |(&centre, mut gains): (&i64, Bins)| {
            let mut spectra = profile.frames.spectra(channels, centre);
            gains.iter_mut().for_each(|gain| *gain *= share);
            multiply(&mut spectra, &gains);
            spectra
        };
        let batch = |centres: &[i64]| centres.par_iter().zip(gains(profile, centres)).map(filtered).collect();
        let progress = progress.part(number as f32 * share, (number + 1) as f32 * share);
        for (sums, samples) in
            sums.iter_mut().zip(profile.frames.joined(channels.len(), length, &progress, batch)?)
        {
            add_to(sums, &samples);
        }
    }
    Ok(sums)
}

impl Profile {
    /// Learns from the windows that lie wholly within `lesson`.
    fn learnt(channels: &[Vec<f32>], rate: u32, lesson: Span, window_seconds: f64) -> Self {
        let frames = Frames::new(fast_size((window_seconds * f64::from(rate)).ceil() as usize), rate);
        let [start, end] = [lesson.start, lesson.end].map(|time| (time * f64::from(rate)) as i64);
        let half = frames.size() as i64 / 2;
        let centres = (start + half..=(start + half).max(end - half)).step_by(frames.hop() as usize);
        let heard: Vec<Bins> = centres.map(|centre| powers(&frames.spectra(channels, centre))).collect();
        let evenly = vec![1.0 / heard.len() as f64; heard.len()];
        // It is smoothed as the sound's power will be, so that a whine in the noise still matches.
        let noise = across_bins(&weighted_sum(&heard, &evenly), GUIDE_BINS);
        let ratios: Vec<Bins> = heard.iter().map(|power| capped_ratios(power, &noise)).collect();
        Self { frames, noise, broad_noise: across_broad_band(&weighted_sum(&ratios, &evenly)) }
    }

    fn power(&self, channels: &[Vec<f32>], centre: i64) -> Bins {
        powers(&self.frames.spectra(channels, centre))
    }

    /// The `values` of the frames at `centres`, which follow each other, each smoothed with those within `reach`.
    fn across_frames(&self, centres: &[i64], reach: usize, values: impl Fn(i64) -> Bins + Sync) -> Vec<Bins> {
        let centre = |place: usize| centres[0] + (place as i64 - reach as i64) * self.frames.hop();
        let values: Vec<Bins> =
            (0..centres.len() + 2 * reach).into_par_iter().map(|place| values(centre(place))).collect();
        let weights = smoothing(reach);
        values.par_windows(weights.len()).map(|near| weighted_sum(near, &weights)).collect()
    }

    fn subtraction_gains(&self, channels: &[Vec<f32>], db: f64, centres: &[i64]) -> Vec<Bins> {
        let oversubtraction = (1.0 + OVERSUBTRACTION_PER_DB * db) as f32;
        let gain = |(power, noise): (&f32, &f32)| (1.0 - oversubtraction * ratio(*noise, *power)).max(0.0);
        let gains = |power: &Bins| across_bins(power, GUIDE_BINS).iter().zip(&self.noise).map(gain).collect();
        self.across_frames(centres, GUIDE_FRAMES, |centre| self.power(channels, centre))
            .par_iter()
            .map(gains)
            .collect()
    }

    fn wiener_gains(&self, channels: &[Vec<f32>], guide: &[Vec<f32>], db: f64, centres: &[i64]) -> Vec<Bins> {
        let (floor, margin) = (amplitude_from_db(-db), (1.0 + BROAD_MARGIN_PER_DB * db) as f32);
        let wanted = self.across_frames(centres, WIENER_FRAMES, |centre| self.power(guide, centre));
        let ratios = self.across_frames(centres, BROAD_FRAMES, |centre| {
            capped_ratios(&self.power(channels, centre), &self.noise)
        });
        let gains = |(wanted, ratios): (&Bins, &Bins)| {
            let broad = across_broad_band(ratios);
            let gain = |bin: usize| {
                let wiener = ratio(wanted[bin], wanted[bin] + self.noise[bin]);
                let faint_share = (1.0 - margin * ratio(self.broad_noise[bin], broad[bin])).max(0.0);
                wiener.max(BROAD_GAIN * faint_share.sqrt()).max(floor)
            };
            (0..broad.len()).map(gain).collect()
        };
        wanted.par_iter().zip(&ratios).map(gains).collect()
    }
}

/// The quotient of two powers, of which either may be that of digital silence.
fn ratio(power: f32, other: f32) -> f32 {
    power / other.max(f32::MIN_POSITIVE)
}

fn capped_ratios(power: &[f32], noise: &[f32]) -> Bins {
    power.iter().zip(noise).map(|(&power, &noise)| ratio(power, noise).min(BROAD_CEILING)).collect()
}

/// Hann weights with a sum of 1, from `reach` before to `reach` after.
fn smoothing(reach: usize) -> Vec<f64> {
    kernel(reach, |offset| hann(offset, reach as f64 + 1.0))
}

/// The sum of `rows`, each times its weight.
fn weighted_sum(rows: &[impl AsRef<[f32]>], weights: &[f64]) -> Bins {
    let mut sums = vec![0.0; rows[0].as_ref().len()];
    for (row, &weight) in rows.iter().zip(weights) {
        sums.iter_mut().zip(row.as_ref()).for_each(|(sum, value)| *sum += weight as f32 * value);
    }
    sums
}

/// Each of `values`, smoothed with those within `reach` of it. The spectrum of real samples is mirrored at both ends.
fn across_bins(values: &[f32], reach: usize) -> Bins {
    let below = values[1..=reach].iter().rev();
    let above = values.iter().rev().skip(1).take(reach);
    let padded: Bins = below.chain(values).chain(above).copied().collect();
    weighted_sum(&padded.windows(values.len()).collect::<Vec<_>>(), &smoothing(reach))
}

/// The plain mean of the broad band around each of `values`.
fn across_broad_band(values: &[f32]) -> Bins {
    let mut totals = vec![0.0];
    for value in values {
        totals.push(totals[totals.len() - 1] + value);
    }
    let mean = |bin: usize| {
        let (first, end) = (bin.saturating_sub(BROAD_BINS), values.len().min(bin + BROAD_BINS + 1));
        (totals[end] - totals[first]) / (end - first) as f32
    };
    (0..values.len()).map(mean).collect()
}
