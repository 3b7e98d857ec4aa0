//! The level of a recording on a grid of times and frequencies, to draw under the tracks.

use rayon::prelude::*;

use super::dsp::kaiser::Kaiser;
use super::dsp::spectrum::{Spectrum, Transform};
use crate::model::Sound;
use crate::model::units::db_from_amplitude;

const SIDELOBE_DB: f64 = 80.0;

/// For each of `times`, the level in dB between each pair of the rising frequencies `edges_hz`.
///
/// A cell holds the loudest of its bins, in `channel` or else in any channel.
pub fn spectrogram(
    sound: &Sound,
    channel: Option<usize>,
    main_lobe_hz: f64,
    times: &[f64],
    edges_hz: &[f64],
) -> Vec<Vec<f32>> {
    let transform = Transform::new(Kaiser::new(main_lobe_hz, SIDELOBE_DB), sound.rate());
    let column = |spectrum: &mut Spectrum, &time: &f64| {
        let mut powers = vec![0f32; edges_hz.len().saturating_sub(1)];
        let shown =
            sound.channels().enumerate().filter(|&(index, _)| channel.is_none_or(|only| only == index));
        for (_, samples) in shown.filter(|_| (0.0..=sound.duration()).contains(&time)) {
            transform.run(samples, (time * f64::from(sound.rate())) as usize, spectrum);
            for (power, edges) in powers.iter_mut().zip(edges_hz.windows(2)) {
                *power = power.max(band_power(
                    &spectrum.power,
                    edges[0] / transform.bin_hz,
                    edges[1] / transform.bin_hz,
                ));
            }
        }
        powers.into_iter().map(|power| db_from_amplitude(power.sqrt())).collect()
    };
    times.par_iter().map_init(|| transform.spectrum(), column).collect()
}

/// The highest bin from `low` to `high`, or the power between the bins if the band is narrower.
fn band_power(powers: &[f32], low: f64, high: f64) -> f32 {
    let middle = 0.5 * (low + high);
    let Some(&[below, above]) = powers.get(middle as usize..).and_then(<[f32]>::first_chunk) else {
        return 0.0;
    };
    let inside = powers.iter().take(high as usize + 1).skip(low.ceil() as usize);
    inside.copied().fold(below + (above - below) * middle.fract() as f32, f32::max)
}
