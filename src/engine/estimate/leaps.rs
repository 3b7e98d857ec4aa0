//! Onset detection in samples: the moments at which a sound's level leaps up or down.

use rayon::prelude::*;

use crate::model::Sound;

/// Energy is measured in subframes of this length.
const SUBFRAME_SECONDS: f64 = 0.000_25;
/// An onset is where `LOUD_SUBFRAMES` subframes have `CONTRAST` times the energy of any as many among the
/// `QUIET_SUBFRAMES` before them. The quiet side is longer than the period of a low voice.
const LOUD_SUBFRAMES: usize = 12;
const QUIET_SUBFRAMES: usize = 120;
const CONTRAST: f32 = 10.0;
/// A leap to less than this share of the sound's greatest energy (-60 dB) is ignored.
const FAINTEST: f32 = 1e-6;
/// A leap begins no sooner than it reaches this share of its energy, even out of silence.
const LEAST_START_SHARE: f32 = 0.01;
/// Pre-emphasis favours the treble, where an attack stands out from what is still ringing.
const PRE_EMPHASIS: f32 = 0.95;
/// Differences are between samples about one over this apart, so that they filter alike at every sample rate.
const DIFFERENCE_RATE: f64 = 24_000.0;
/// A click is over within this many subframes, and is then `CLICK_CONTRAST` times weaker.
const CLICK_SUBFRAMES: usize = 48;
const CLICK_CONTRAST: f32 = 30.0;

/// A sound's energy over time, with the treble favoured.
pub struct Leaps<'a> {
    sound: &'a Sound,
    /// The length of a subframe, in samples.
    subframe: usize,
    /// The samples between the two terms of a difference.
    lag: usize,
    energies: Vec<f32>,
}

impl<'a> Leaps<'a> {
    pub fn of(sound: &'a Sound) -> Self {
        let rate = f64::from(sound.rate());
        let subframe = (SUBFRAME_SECONDS * rate).round().max(1.0) as usize;
        let lag = (rate / DIFFERENCE_RATE).round().max(1.0) as usize;
        let energies = energies(sound, subframe, lag, |[_, before, now]| now - PRE_EMPHASIS * before);
        Self { sound, subframe, lag, energies }
    }

    /// The times at which sharp attacks start, in order.
    pub fn attacks(&self) -> Vec<f64> {
        self.times(&self.energies, |place| place)
    }

    /// The times of sudden stops, in order. A stop is an attack in reversed time.
    pub fn stops(&self) -> Vec<f64> {
        let backwards: Vec<f32> = self.energies.iter().rev().copied().collect();
        let times = self.times(&backwards, |place| backwards.len() * self.subframe - 1 - place);
        times.into_iter().rev().map(|time| time.min(self.sound.duration())).collect()
    }

    /// The times of the clicks, in order. They are sought in second differences, which leave little of the partials.
    pub fn clicks(&self) -> Vec<f64> {
        let Self { sound, subframe, lag, .. } = *self;
        let subframes = energies(sound, subframe, lag, |[first, before, now]| first - 2.0 * before + now);
        let loudest = |first: usize, count: usize| {
            let sums = subframes[first.min(subframes.len())..]
                .chunks(LOUD_SUBFRAMES)
                .map(|subframes| subframes.iter().sum());
            sums.take(count / LOUD_SUBFRAMES).fold(0.0, f32::max)
        };
        let is_brief = |&start: &usize| {
            loudest(start, LOUD_SUBFRAMES)
                > CLICK_CONTRAST * loudest(start + CLICK_SUBFRAMES, QUIET_SUBFRAMES)
        };
        let starts = rises(&subframes).into_iter().map(|(start, _)| start).filter(is_brief);
        starts.map(|start| (start * subframe) as f64 / f64::from(sound.rate())).collect()
    }

    /// The time at which each rise of `subframes` starts. `frame_at` counts the frames forwards or backwards.
    fn times(&self, subframes: &[f32], frame_at: impl Fn(usize) -> usize) -> Vec<f64> {
        let subframe = self.subframe;
        let within = |(index, level): (usize, f32)| {
            let leaps = |&place: &usize| self.power(frame_at(place)) * subframe as f32 > level;
            (index * subframe..(index + 1) * subframe).find(leaps).unwrap_or(index * subframe)
        };
        let rate = f64::from(self.sound.rate());
        rises(subframes).into_iter().map(|rise| frame_at(within(rise)) as f64 / rate).collect()
    }

    /// The pre-emphasised power of one frame, in all channels.
    fn power(&self, frame: usize) -> f32 {
        let at = |samples: &[f32], frame: usize| samples.get(frame).copied().unwrap_or(0.0);
        let emphasised =
            |samples| at(samples, frame) - PRE_EMPHASIS * at(samples, frame.wrapping_sub(self.lag));
        self.sound.channels().map(|samples| emphasised(samples).powi(2)).sum()
    }
}

/// The energy of all channels in each subframe, which is `subframe` samples long, through a `filter` of three
/// samples that lie `lag` apart.
fn energies(sound: &Sound, subframe: usize, lag: usize, filter: impl Fn([f32; 3]) -> f32 + Sync) -> Vec<f32> {
    const TASK_SUBFRAMES: usize = 1024;

    let mut subframes = vec![0.0; sound.frames().div_ceil(subframe)];
    subframes.par_chunks_mut(TASK_SUBFRAMES).enumerate().for_each(|(task, subframes)| {
        let first = task * TASK_SUBFRAMES * subframe;
        let count = subframes.len() * subframe;
        let mut taken = vec![0.0; count + 2 * lag];
        let mut powers = vec![0.0; count];
        for samples in sound.channels() {
            let places = taken[(2 * lag).saturating_sub(first)..].iter_mut();
            for (place, sample) in places.zip(&samples[first.saturating_sub(2 * lag)..]) {
                *place = *sample;
            }
            let threes = taken.iter().zip(&taken[lag..]).zip(&taken[2 * lag..]);
            for (power, ((&a, &b), &c)) in powers.iter_mut().zip(threes) {
                *power += filter([a, b, c]).powi(2);
            }
        }
        for (energy, powers) in subframes.iter_mut().zip(powers.chunks_exact(subframe)) {
            *energy = powers.iter().sum();
        }
    });
    subframes
}

/// The subframes at which the level leaps, each with a level between the old and the new.
fn rises(subframes: &[f32]) -> Vec<(usize, f32)> {
    let mut sums = subframes.to_vec();
    for later in 1..LOUD_SUBFRAMES.min(subframes.len()) {
        for (sum, energy) in sums.iter_mut().zip(&subframes[later..]) {
            *sum += energy;
        }
    }
    let least = FAINTEST * sums.iter().copied().fold(f32::MIN_POSITIVE.sqrt(), f32::max);
    let mut found = Vec::new();
    let mut subframe = 0;
    while subframe < subframes.len() {
        let head = subframe
            .checked_sub(LOUD_SUBFRAMES)
            .map_or_else(|| subframes[..subframe].iter().sum(), |first| sums[first]);
        let before = || {
            sums[subframe.saturating_sub(QUIET_SUBFRAMES)..subframe.saturating_sub(LOUD_SUBFRAMES)]
                .iter()
                .copied()
                .fold(head, f32::max)
        };
        if sums[subframe] > least && sums[subframe] > CONTRAST * head && sums[subframe] > CONTRAST * before()
        {
            // The leap is somewhere in these subframes: at the first that is nearer the new level than the
            // old.
            let level = sums[subframe..].iter().take(LOUD_SUBFRAMES).copied().fold(0.0, f32::max);
            let between = (before() * level).sqrt().max(LEAST_START_SHARE * level) / LOUD_SUBFRAMES as f32;
            subframe += subframes[subframe..]
                .iter()
                .take(2 * LOUD_SUBFRAMES)
                .position(|&power| power > between)
                .unwrap_or(0);
            found.push((subframe, between));
            subframe += QUIET_SUBFRAMES;
        }
        subframe += 1;
    }
    found
}
