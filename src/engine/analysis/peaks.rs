//! The peaks of one spectrum.

use crate::engine::dsp::spectrum::Spectrum;

/// A local maximum, placed between the bins by a parabola through their logarithms.
#[derive(Clone, Copy, Debug)]
pub struct SpectralPeak {
    /// Its place, in bins.
    place: f32,
    pub frequency: f64,
    pub amplitude: f32,
}

/// The peaks of at least the amplitude `floor`, in rising frequency.
pub fn find(spectrum: &Spectrum, bin_hz: f64, floor: f32) -> Vec<SpectralPeak> {
    // The top of a lobe can lie a little above its highest bin.
    let least = (0.5 * floor * floor).max(f32::MIN_POSITIVE);
    let mut peaks = Vec::new();
    for (before, powers) in spectrum.power.windows(3).enumerate() {
        let (left, middle, right) = (powers[0], powers[1], powers[2]);
        if middle >= least && middle > left && middle >= right {
            // A neighbour in a null would make the parabola far too tall.
            let [left, right] = [left, right].map(|power| (power / middle).max(0.05).ln());
            let offset = 0.5 * (left - right) / (left + right).min(-1e-12);
            let amplitude = middle.sqrt() * (-0.125 * (left - right) * offset).exp();
            if amplitude >= floor {
                let place = (before + 1) as f64 + f64::from(offset);
                peaks.push(SpectralPeak { place: place as f32, frequency: place * bin_hz, amplitude });
            }
        }
    }
    peaks
}

impl SpectralPeak {
    /// The phase in radians, between those of the two nearest bins.
    pub fn phase(&self, spectrum: &Spectrum) -> f32 {
        let below = (self.place as usize).min(spectrum.bins.len() - 2);
        let share = self.place - below as f32;
        (spectrum.bins[below] * (1.0 - share) + spectrum.bins[below + 1] * share).arg()
    }

    /// The octave that it lies in, counted from 1 Hz.
    pub fn octave(&self) -> u32 {
        (self.frequency as u32).max(1).ilog2()
    }
}
