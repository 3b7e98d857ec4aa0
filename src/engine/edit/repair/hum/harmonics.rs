//! What a sound holds around each harmonic of a hum, from frame to frame.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use crate::engine::dsp::filter::{hann, kernel, sinc, smoothed};
use crate::engine::dsp::spectrum::Transform;
use crate::engine::dsp::statistics::quantile;
use crate::model::{Sound, Span};

/// The window is about so long, which fits into the gaps between notes and words.
const WINDOW_SECONDS: f64 = 0.07;
/// It holds a whole number of periods and at least so many, so that each harmonic lies on a null of the others.
const FEWEST_PERIODS: f64 = 4.0;
/// A hop is about this share of the window.
const HOP_SHARE: f64 = 0.35;
/// Hann windows that lie this share of their length apart see all but independent noise.
const INDEPENDENT_SHARE: f64 = 0.67;
/// With fewer frames, which is about half a second, hum cannot be told from anything else.
const FEWEST_FRAMES: usize = 16;
/// A harmonic lies under this share of the sample rate.
const HIGHEST_SHARE_OF_RATE: f64 = 0.48;
/// Power is averaged over so many frames on each side before it makes a weight.
const POWER_REACH: usize = 4;
/// Before anything is known of the hum, this share of the frames count as equally quiet.
const QUIET_SHARE: f64 = 0.2;
/// This power, which is -200 dB, keeps the weights of digital silence finite.
const SILENT_POWER: f64 = 1e-20;

/// The evenly spaced moments at which a passage is measured.
#[derive(Clone, Copy)]
pub struct Frames {
    /// The frequency that the hum lies near.
    pub nominal_hz: f64,
    pub count: usize,
    rate: f64,
    /// In samples: the first centre, the step to the next, and half of the window.
    first: usize,
    hop: usize,
    reach: usize,
}

/// One harmonic in one channel.
pub struct Harmonic {
    pub channel: usize,
    /// The fundamental is 1.
    pub number: usize,
    /// Its amplitude and phase in each frame. A hum at just the nominal frequency would stand still.
    pub values: Vec<Complex64>,
}

impl Frames {
    /// Those whose windows lie wholly within `time`, if there are enough.
    pub fn within(time: Span, nominal_hz: f64, rate: u32) -> Option<Self> {
        let rate = f64::from(rate);
        let periods = (WINDOW_SECONDS * nominal_hz).round().max(FEWEST_PERIODS);
        let samples = |periods: f64| (periods * rate / nominal_hz).round() as usize;
        // With half a period over, what does leak in from the next harmonic changes sign at each hop, and cancels.
        let hop = samples((HOP_SHARE * periods).floor() + 0.5);
        let reach = samples(0.5 * periods);
        let count = ((time.length() * rate) as usize).checked_sub(2 * reach + 1)? / hop + 1;
        let first = (time.start * rate) as usize + reach;
        (count >= FEWEST_FRAMES).then_some(Self { nominal_hz, count, rate, first, hop, reach })
    }

    pub fn hop_seconds(&self) -> f64 {
        self.hop as f64 / self.rate
    }

    /// The frame, with its fraction, whose centre lies at `time`.
    pub fn position(&self, time: f64) -> f64 {
        (time * self.rate - self.first as f64) / self.hop as f64
    }

    /// How much each frame tells, as the inverse of the `power` that disturbs it and of a `floor` under that.
    /// Frames overlap, so each counts for less than one measurement.
    pub fn weights(&self, power: impl Iterator<Item = f64>, floor: impl Fn(&[f64]) -> f64) -> Vec<f64> {
        let smoothing = kernel(POWER_REACH, |offset| hann(offset, POWER_REACH as f64 + 1.0));
        let power = smoothed(&power.collect::<Vec<_>>(), &smoothing);
        let floor = floor(&power) + SILENT_POWER;
        let share = self.hop as f64 / (INDEPENDENT_SHARE * 2.0 * self.reach as f64);
        power.into_iter().map(|power| share / (power + floor)).collect()
    }
}

impl Harmonic {
    /// The lowest `count` harmonics in every channel, of a hum that lies `drift_hz` from the nominal in each frame.
    pub fn measure(sound: &Sound, frames: &Frames, drift_hz: &[f64], count: usize) -> Vec<Self> {
        let Frames { nominal_hz, rate, first, hop, .. } = *frames;
        let reach = frames.reach as f64;
        let window = (0..=2 * frames.reach).map(|tap| (2.0 * hann(tap as f64 - reach, reach) / reach) as f32);
        let transform = Transform::through(window.collect(), sound.rate());
        let mut spectrum = transform.spectrum();
        // This is the window's response to a sinusoid that lies so many hertz beside a bin.
        let response = |hz: f64| {
            let cycles = hz * 2.0 * reach / rate;
            sinc(cycles) / (1.0 - cycles * cycles)
        };
        let highest_hz = nominal_hz + drift_hz.iter().copied().fold(0.0, f64::max);
        let count = count.min((HIGHEST_SHARE_OF_RATE * rate / highest_hz) as usize);

        let mut harmonics = Vec::new();
        for (channel, samples) in sound.channels().enumerate() {
            harmonics.extend((1..=count).map(|number| Self { channel, number, values: Vec::new() }));
            for (frame, drift_hz) in drift_hz.iter().enumerate() {
                let centre = first + frame * hop;
                transform.run(samples, centre, &mut spectrum);
                let back = Complex64::cis(-TAU * (nominal_hz * centre as f64 / rate).fract());
                let mut turn = Complex64::ONE;
                for harmonic in &mut harmonics[channel * count..] {
                    let hz = (harmonic.number as f64 * (nominal_hz + drift_hz)).max(0.0);
                    let bin = (hz / transform.bin_hz).round() as usize;
                    let value = Complex64::new(spectrum.re[bin].into(), spectrum.im[bin].into());
                    turn *= back;
                    harmonic.values.push(value * turn / response(hz - bin as f64 * transform.bin_hz));
                }
            }
        }
        harmonics
    }

    /// Its power in its quiet moments.
    pub fn quiet_power(&self) -> f64 {
        quantile(self.values.iter().map(Complex64::norm_sqr), QUIET_SHARE)
    }

    /// Weights that favour its quiet moments, where any hum is most of what there is.
    pub fn quiet_weights(&self, frames: &Frames) -> Vec<f64> {
        let power = self.values.iter().map(Complex64::norm_sqr);
        frames.weights(power, |power| quantile(power.iter().copied(), QUIET_SHARE))
    }
}
