//! Gives a stretched residual its source's spectrogram back.
//!
//! Where overlapping frames disagree they cancel, which would leave the noise dull and uneven. So each bin of the
//! result is brought to the power that the source had there. This is one step of Griffin and Lim's iteration.

use super::route::Route;
use crate::engine::dsp::overlap_add::{Frames, multiply, powers};
use crate::progress::{Cancelled, Progress};

/// No bin is raised by more. Frames with random phases lose half of their amplitude.
const LARGEST_GAIN: f32 = 3.0;
/// Fresh noise has the mean power of the bins within this share of its frequency, which is about a critical band.
/// With less, the chance peaks of the source's noise would be drawn out into tones.
const SMOOTHING_SHARE: f32 = 0.08;

pub fn levelled(
    rough: &[Vec<f32>],
    source: &[Vec<f32>],
    route: &Route,
    frames: &Frames,
    progress: &Progress,
) -> Result<Vec<Vec<f32>>, Cancelled> {
    frames.changed(rough, progress, |centre, spectra| {
        let station = route.station(centre);
        let [wanted, got] = [&frames.spectra(source, station.source), spectra]
            .map(|own| smoothed(powers(own), station.freshness));
        let gain = |(wanted, got): (f32, f32)| (wanted / got.max(f32::MIN_POSITIVE)).sqrt().min(LARGEST_GAIN);
        multiply(spectra, &wanted.into_iter().zip(got).map(gain).collect::<Vec<_>>());
    })
}

/// `powers`, taken the share `freshness` of the way to the mean of their neighbours.
pub fn smoothed(mut powers: Vec<f32>, freshness: f32) -> Vec<f32> {
    if freshness == 0.0 {
        return powers;
    }
    let mut sums = vec![0.0];
    for &power in &powers {
        sums.push(sums[sums.len() - 1] + f64::from(power));
    }
    for (bin, power) in powers.iter_mut().enumerate() {
        let reach = (SMOOTHING_SHARE * bin as f32).round() as usize;
        let (first, end) = (bin - reach, (bin + reach + 1).min(sums.len() - 1));
        let mean = ((sums[end] - sums[first]) / (end - first) as f64) as f32;
        *power += freshness * (mean - *power);
    }
    powers
}
