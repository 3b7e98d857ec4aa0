//! Finds mains hum, and subtracts it.
//!
//! Hum is one wave shape that repeats, at a frequency and a level that change slowly. That is fitted to the sound,
//! mostly in the moments when the music leaves each harmonic alone, and carried on under the music. Nothing is
//! filtered, so a note on a harmonic stays. A long sound is taken in overlapping passages, each with its own shape.

mod fit;
mod harmonics;
mod search;

use rayon::prelude::*;

use self::fit::Hum;
use self::harmonics::{Frames, Harmonic};
use crate::engine::dsp::statistics::median;
use crate::model::{Sound, Span};
use crate::progress::{Cancelled, Progress};

const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// A passage outlasts nearly any note, and is short enough for the shape of a hum to stay the same.
const PASSAGE_SECONDS: f64 = 10.0;
/// Passages fade into each other over this long.
const OVERLAP_SECONDS: f64 = 2.0;
/// Hum is looked for in so many of its lowest harmonics.
const LOW_HARMONICS: usize = 16;
/// Once it is found, its harmonics are taken out up to here, for the buzz of a dimmer.
const TOP_HZ: f64 = 10_000.0;
/// Unless the user names the hum, it must last through this share of the passages. Less may be a held bass note.
const LEAST_SHARE_OF_PASSAGES: f64 = 0.25;
/// Finding the hum takes about this share of the time.
const FOUND: f32 = 0.6;

/// The channels of `sound` without the hum near `hz`, or else near the mains' frequency, or `None` if it has none.
pub fn without_hum(
    sound: &Sound,
    hz: Option<f64>,
    progress: &Progress,
) -> Result<Option<Vec<Vec<f32>>>, Cancelled> {
    let passages = passages(sound.duration());
    let candidates = hz.map_or(MAINS_HZ.to_vec(), |hz| vec![hz]);
    let mut found: Vec<Vec<(Span, Hum)>> = Vec::new();
    for (number, &hz) in candidates.iter().enumerate() {
        let [from, to] = [number, number + 1].map(|done| FOUND * done as f32 / candidates.len() as f32);
        let hums = each(&passages, &progress.part(from, to), |&time| Some((time, hum_in(sound, time, hz)?)))?;
        found.push(hums.into_iter().flatten().collect());
    }
    // Of two kinds of hum, the louder goes.
    let power = |hums: &[(Span, Hum)]| median(&hums.iter().map(|(_, hum)| hum.power()).collect::<Vec<_>>());
    let is_hum = |hums: &&Vec<(Span, Hum)>| {
        let lasting = hums.iter().filter(|(_, hum)| hum.lasts()).count();
        if hz.is_some() {
            !hums.is_empty()
        } else {
            lasting as f64 >= LEAST_SHARE_OF_PASSAGES * passages.len() as f64
        }
    };
    let loudest = found.iter().filter(is_hum).max_by(|a, b| power(a).total_cmp(&power(b)));
    let Some(hums) = loudest else { return Ok(None) };

    let with_all_harmonics = |(time, hum): &(Span, Hum)| {
        let count = (TOP_HZ / hum.frames.nominal_hz) as usize;
        (*time, hum.refitted(&Harmonic::measure(sound, &hum.frames, &hum.drift_hz(), count)))
    };
    let mut channels: Vec<Vec<f32>> = sound.channels().map(<[f32]>::to_vec).collect();
    for (time, hum) in each(hums, &progress.part(FOUND, 1.0), with_all_harmonics)? {
        progress.check()?;
        subtract(&hum, time, sound, &mut channels);
    }
    Ok(Some(channels))
}

/// Passages of one length, which cover `duration` and overlap their neighbours.
fn passages(duration: f64) -> Vec<Span> {
    let count = ((duration - OVERLAP_SECONDS) / (PASSAGE_SECONDS - OVERLAP_SECONDS)).ceil().max(1.0);
    let step = (duration - OVERLAP_SECONDS) / count;
    let passage = |number: f64| {
        let is_last = number + 1.0 == count;
        Span::new(number * step, if is_last { duration } else { (number + 1.0) * step + OVERLAP_SECONDS })
    };
    (0..count as u32).map(f64::from).map(passage).collect()
}

/// What `work` makes of each passage, one for each thread at a time, because each takes a while.
fn each<T: Sync, U: Send>(
    passages: &[T],
    progress: &Progress,
    work: impl Fn(&T) -> U + Sync,
) -> Result<Vec<U>, Cancelled> {
    let mut made = Vec::new();
    for batch in passages.chunks(rayon::current_num_threads()) {
        progress.report(made.len(), passages.len())?;
        made.par_extend(batch.par_iter().map(&work));
    }
    Ok(made)
}

/// The low harmonics of the hum near `hz` during `time`, if they clearly are there.
fn hum_in(sound: &Sound, time: Span, hz: f64) -> Option<Hum> {
    let frames = Frames::within(time, hz, sound.rate())?;
    let measure = |drift_hz: &[f64]| Harmonic::measure(sound, &frames, drift_hz, LOW_HARMONICS);
    let course = search::likeliest_course(&frames, &measure(&vec![0.0; frames.count]));
    let harmonics = measure(&course.drift_hz);
    Some(Hum::fitted(frames, &course, &harmonics)).filter(|hum| hum.is_clear(&harmonics))
}

/// Takes `hum` out of the `channels` of `sound` during its passage, fading where another passage takes over.
fn subtract(hum: &Hum, passage: Span, sound: &Sound, channels: &mut [Vec<f32>]) {
    let rate = f64::from(sound.rate());
    let [first, end] =
        [passage.start, passage.end].map(|time| sound.frames().min((time * rate).round() as usize));
    let share = |time: f64| {
        let rising = if passage.start > 0.0 { (time - passage.start) / OVERLAP_SECONDS } else { 1.0 };
        let falling =
            if passage.end < sound.duration() { (passage.end - time) / OVERLAP_SECONDS } else { 1.0 };
        rising.min(falling).min(1.0)
    };
    channels.par_iter_mut().enumerate().for_each(|(channel, samples)| {
        let wave = hum.wave(channel);
        for (frame, sample) in (first..).zip(&mut samples[first..end]) {
            let time = frame as f64 / rate;
            *sample -= (share(time) * wave(time)) as f32;
        }
    });
}
