//! Parts a sound from what lies under hearing: an offset, and the slowest rumble.

use std::f64::consts::PI;

use rayon::prelude::*;

use crate::model::{InvalidData, Sound};

/// Half of the amplitude passes here. A piano's lowest note, at 27.5 Hz, loses under 0.1 dB.
const CUTOFF_HZ: f64 = 15.0;
/// The quality factors of the two sections of a Butterworth filter of the fourth order.
const SECTION_QS: [f64; 2] = [0.541_196_1, 1.306_563];
/// The offset beyond each end is taken to be the mean over this long, so that an end is no step.
const END_SECONDS: f64 = 0.1;
/// Adding this keeps the filter's state out of the subnormal numbers in silence, where arithmetic is slow.
const LEAST_INPUT: f64 = 1e-60;

/// The filter rings before an attack, where the sound is silent. So the subsonic part may be no larger than this many
/// times the largest sample in the last `RECENT_BLOCKS` blocks of `BLOCK_SECONDS`, which hold a cycle of any tone.
const HEADROOM: f32 = 2.0;
const RECENT_BLOCKS: usize = 10;
const BLOCK_SECONDS: f64 = 0.005;

/// `sound` without its subsonic part, with no delay and no pre-echo.
pub fn audible_part(sound: &Sound) -> Result<Sound, InvalidData> {
    let channels: Vec<&[f32]> = sound.channels().collect();
    let filtered = channels.into_par_iter().map(|samples| audible(samples, sound.rate()));
    Sound::of_layer(sound.rate(), filtered.collect())
}

fn audible(samples: &[f32], rate: u32) -> Vec<f32> {
    let length = (BLOCK_SECONDS * f64::from(rate)).ceil() as usize;
    let largest = |block: &[f32]| block.iter().fold(0f32, |largest, sample| largest.max(sample.abs()));
    let peaks: Vec<f32> = samples.chunks(length).map(largest).collect();
    let mut passed = high_passed(samples, rate);
    let mut last_limit = HEADROOM * peaks.first().copied().unwrap_or(0.0);
    for (block, (passed, samples)) in passed.chunks_mut(length).zip(samples.chunks(length)).enumerate() {
        let limit = HEADROOM * largest(&peaks[block.saturating_sub(RECENT_BLOCKS)..block.max(1)]);
        let slope = (limit - last_limit) / length as f32;
        for ((passed, sample), step) in passed.iter_mut().zip(samples).zip(0u16..) {
            let limit = (last_limit + slope * f32::from(step)).max(0.0);
            *passed = sample - (sample - *passed).max(-limit).min(limit);
        }
        last_limit = limit;
    }
    passed
}

/// `samples` through the filter forwards and then backwards, which cancels its change of phase.
pub fn high_passed(samples: &[f32], rate: u32) -> Vec<f32> {
    let mut passed = samples.to_vec();
    let offset = opening_mean(samples, rate);
    high_pass(passed.iter_mut(), offset, rate);
    high_pass(passed.iter_mut().rev(), 0.0, rate);
    passed
}

/// The mean of the first samples, through a Hann window so that a tone adds nothing to it.
fn opening_mean(samples: &[f32], rate: u32) -> f64 {
    let count = samples.len().min((END_SECONDS * f64::from(rate)) as usize);
    let weight = |index: usize| (PI * (index as f64 + 0.5) / count as f64).sin().powi(2);
    let sum: f64 = (0..count).map(|index| weight(index) * f64::from(samples[index])).sum();
    sum / (0..count).map(weight).sum::<f64>().max(f64::MIN_POSITIVE)
}

/// Filters in place, as if the input had stood at `offset` for ever.
fn high_pass<'a>(samples: impl Iterator<Item = &'a mut f32>, offset: f64, rate: u32) {
    // Each section is a state-variable filter with trapezoidal integrators, which is exact at so low a cutoff.
    let gain = (PI * CUTOFF_HZ / f64::from(rate)).tan();
    let feedbacks = SECTION_QS.map(|q| gain + q.recip());
    let scales = feedbacks.map(|feedback| (1.0 + gain * feedback).recip());
    let mut states = [[0.0; 2]; 2];
    for sample in samples {
        let mut value = f64::from(*sample) - offset;
        for (([band, low], feedback), scale) in states.iter_mut().zip(feedbacks).zip(scales) {
            value = (value + LEAST_INPUT - feedback * *band - *low) * scale;
            *low += 2.0 * gain * (*band + gain * value);
            *band += 2.0 * gain * value;
        }
        *sample = value as f32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::plain::*;

    #[test]
    fn an_offset_and_a_slow_swell_go_and_a_low_note_stays() {
        let note = samples_of(2.0, |time| sine(55.0, 0.3, time));
        let under = samples_of(2.0, |time| 0.1 + sine(2.0, 0.05, time));
        let passed = high_passed(&sum(&[&note, &under]), RATE);
        assert!(fit_db(during(&note, 0.5, 1.5), during(&passed, 0.5, 1.5)) > 70.0);
        assert!(largest(&high_passed(&[0.1; 5000], RATE)) < 1e-7);
    }

    #[test]
    fn the_silence_before_a_thump_stays_silent() {
        let thump =
            sound_of(
                1.0,
                |time| if time < 0.5 { 0.0 } else { sine(50.0, (20.0 * (0.5 - time)).exp(), time) },
            );
        assert_eq!(largest(during(audible_part(&thump).unwrap().channel(0), 0.0, 0.499)), 0.0);
    }
}
