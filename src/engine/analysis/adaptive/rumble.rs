//! Tells bass partials from rumble.
//!
//! A peak is judged against the valleys over about a kilohertz around it. Rumble rises so steeply towards 0 Hz
//! that all of it stands out from those. So the bass has a floor of its own, from long windows over the whole sound.

use rayon::prelude::*;

use super::partial::Partial;
use crate::engine::dsp::spectrum::{Transform, fast_size};
use crate::engine::dsp::statistics::{median, quantile};
use crate::engine::synthesis::noise::hann;
use crate::model::Sound;

/// Above this frequency the usual floor is right.
const TOP_HZ: f64 = 250.0;
/// Nothing lower is heard as a tone.
const LOWEST_HZ: f64 = 20.0;
/// Nor is anything with fewer cycles.
const FEWEST_CYCLES: f64 = 3.0;
/// This window is long enough to see between the harmonics of the lowest notes.
const WINDOW_SECONDS: f64 = 0.35;
/// The usual power in each bin is the median of so many spectra.
const SPECTRA: usize = 15;
/// The floor is the lower quartile of the usual powers within this many hertz, which passes under a steady tone.
const VALLEY_REACH_HZ: f64 = 15.0;
const VALLEY_RANK: f64 = 0.25;
/// A partial has this many times the power that the floor gives in its window. The floor lies at about half of the
/// rumble's mean, and what is traced in rumble at up to some four times that mean.
const LEAST_PROMINENCE: f64 = 10.0;
/// A partial with this share of the sound's power is never rumble, since the bass of an orchestra is as dense.
const LOUD_SHARE: f64 = 0.01;
/// The noise bandwidth of a Hann window, in ones over its length.
const HANN_BANDWIDTH: f64 = 1.5;

/// The power in each hertz of a sound's steady bass noise, in all channels together.
pub struct Rumble {
    bin_hz: f64,
    densities: Vec<f64>,
    /// The power of a partial that is loud in this sound.
    loud: f64,
}

impl Rumble {
    pub fn of(sound: &Sound) -> Self {
        let size = fast_size((WINDOW_SECONDS * f64::from(sound.rate())) as usize);
        // With this scale, the squares of the bins add up to the mean square of the samples.
        let window = hann(size, 2.0 / (size as f32).powi(2))[1..].to_vec();
        let transform = Transform::of_size(size, window, sound.rate(), TOP_HZ + VALLEY_REACH_HZ);
        let powers_at = |number: usize| {
            let mut spectrum = transform.spectrum();
            let mut powers = vec![0.0; transform.bin_count()];
            for samples in sound.channels() {
                transform.run(samples, sound.frames() / (2 * SPECTRA) * (2 * number + 1), &mut spectrum);
                for (sum, &power) in powers.iter_mut().zip(&spectrum.power) {
                    *sum += f64::from(power);
                }
            }
            powers
        };
        let spectra: Vec<Vec<f64>> = (0..SPECTRA).into_par_iter().map(powers_at).collect();
        let usual: Vec<f64> = (0..transform.bin_count())
            .map(|bin| median(&spectra.iter().map(|powers| powers[bin]).collect::<Vec<_>>()))
            .collect();
        let reach = (VALLEY_REACH_HZ / transform.bin_hz) as usize;
        let density = |bin: usize| {
            let near = &usual[bin.saturating_sub(reach)..usual.len().min(bin + reach + 1)];
            quantile(near.iter().copied(), VALLEY_RANK) / transform.bin_hz
        };
        let loud = LOUD_SHARE * sound.rms().powi(2) * sound.channel_count() as f64;
        Self { bin_hz: transform.bin_hz, loud, densities: (0..usual.len()).map(density).collect() }
    }

    /// Whether `partial` is no more than this rumble.
    pub fn explains(&self, partial: &Partial) -> bool {
        let knots = partial.knots();
        let hz = knots.iter().map(|knot| knot.peak.frequency).sum::<f64>() / knots.len() as f64;
        let seconds = partial.span().length();
        let is_faint = || {
            let floor =
                self.densities[(hz / self.bin_hz).round() as usize] * HANN_BANDWIDTH / partial.window_seconds;
            partial.energy() / seconds < (LEAST_PROMINENCE * floor).min(self.loud)
        };
        hz < TOP_HZ && (hz < LOWEST_HZ || hz * seconds < FEWEST_CYCLES || is_faint())
    }
}
