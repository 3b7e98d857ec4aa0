//! Makes noise of a given spectrum: frames with random phases, windowed and joined by overlap-add.
//!
//! The frames belong to the output and not to the sound, so the level is right at any rate and speed.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::ComplexToReal;
use rustfft::num_complex::Complex32;

use crate::engine::dsp::plans;
use crate::engine::dsp::spectrum::fast_size;
use crate::model::layers::noise::{BANDS, Bands, Cell, bands, share_of};
use crate::model::{Analysis, Span};

/// Frames are at least this long, so that the narrowest bands have two bins.
const FRAME_SECONDS: f64 = 0.02;
/// So many frames sound at once. The squares of their Hann windows then sum to a constant.
pub const OVERLAP: usize = 4;
/// A random byte picks each phase from a table of so many.
const PHASES: usize = 256;
/// The noisy share of a partial lies within this distance of it.
const PARTIAL_REACH_HZ: f64 = 300.0;

/// The number of samples in a frame of noise, for analysis and synthesis alike.
pub fn frame_size(rate: u32) -> usize {
    fast_size((FRAME_SECONDS * f64::from(rate)).ceil() as usize)
}

/// The Hann window, scaled so that the mean of its square is `power`.
pub fn hann(size: usize, power: f32) -> Vec<f32> {
    (0..size).map(|place| (power / 1.5).sqrt() * (1.0 - (TAU * place as f32 / size as f32).cos())).collect()
}

/// The bins that `band` overlaps, each with the frequencies that it stands for.
pub fn bins_in(band: Span, bin_hz: f64) -> impl Iterator<Item = (usize, Span)> {
    let [first, last] = [band.start, band.end].map(|hz| (hz / bin_hz + 0.5) as usize);
    (first..=last).map(move |bin| (bin, Span::new((bin as f64 - 0.5) * bin_hz, (bin as f64 + 0.5) * bin_hz)))
}

/// Random numbers that have nothing in common with those of the next `seed`. Used as they are, neighbouring
/// seeds give related draws, which would colour the noise.
pub fn generator(seed: u64) -> fastrand::Rng {
    /// Multiplying by 2^64 over the golden ratio spreads neighbouring seeds far apart.
    const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

    fastrand::Rng::with_seed(seed.wrapping_mul(SPREAD)).fork()
}

/// What is heard of an analysis's noise at one time.
pub struct Moment<'a> {
    pub analysis: &'a Analysis,
    pub time: f64,
    /// The transposition, as a factor on frequencies.
    pub ratio: f64,
    /// The gain of the bands.
    pub gain: f32,
    /// The gain of the noisy share of the track in each slot.
    pub track_gain: &'a dyn Fn(usize) -> f32,
}

/// Makes one frame of noise at a time. Once made, it never allocates.
#[derive(Clone)]
pub struct NoiseMaker {
    fft: Arc<dyn ComplexToReal<f32>>,
    bin_hz: f64,
    window: Vec<f32>,
    phasors: [Complex32; PHASES],
    /// The frame's noise in each channel before it is shaped, which a later channel may follow.
    white: Vec<Vec<Complex32>>,
    powers: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    samples: Vec<f32>,
}

impl NoiseMaker {
    pub fn new(rate: u32, channels: usize) -> Self {
        let size = frame_size(rate);
        let fft = plans::real_inverse(size);
        let bins = fft.make_input_vec();
        Self {
            bin_hz: f64::from(rate) / size as f64,
            window: hann(size, 1.0 / OVERLAP as f32),
            phasors: std::array::from_fn(|step| Complex32::cis(TAU * step as f32 / PHASES as f32)),
            white: vec![bins.clone(); channels],
            powers: vec![0.0; bins.len()],
            scratch: fft.make_scratch_vec(),
            samples: fft.make_output_vec(),
            bins,
            fft,
        }
    }

    pub fn size(&self) -> usize {
        self.window.len()
    }

    /// The samples from one frame to the next.
    pub fn hop(&self) -> usize {
        self.size() / OVERLAP
    }

    /// Hands `take` each channel of frame `number` that sounds. The same number draws the same phases.
    pub fn frame_of(&mut self, moment: &Moment, number: u64, mut take: impl FnMut(usize, &[f32])) {
        let &Moment { analysis, time, ratio, gain, track_gain } = moment;
        let noise = analysis.remainder().noise.as_ref().filter(|_| gain > 0.0);
        if noise.is_none() && !analysis.has_noisy_tracks() {
            return;
        }
        for channel in 0..analysis.channel_count() {
            self.begin(number, channel);
            if let Some(noise) = noise
                && let Some(&partner) = noise.layout().partners.get(channel)
            {
                let Cell { power, correlation } = noise.at(time, channel).scaled(|_| gain * gain);
                let bands =
                    bands(noise.layout().top_hz).map(|band| Span::new(ratio * band.start, ratio * band.end));
                self.add_bands(&power, &bands);
                if partner < channel {
                    self.correlate(channel, partner, &correlation, &bands);
                }
            }
            if analysis.has_noisy_tracks() {
                for slot in analysis.index().overlapping(Span::new(time, time)) {
                    let track = &analysis.tracks()[slot];
                    if track.channel() == channel
                        && let Some(peak) = track.at(time)
                    {
                        let power = 0.5 * peak.bandwidth * (peak.amplitude * track_gain(slot)).powi(2);
                        self.add_around(ratio * peak.frequency, power);
                    }
                }
            }
            if let Some(samples) = self.finish(channel) {
                take(channel, samples);
            }
        }
    }

    /// Frame `number` of one channel, unless it is silent.
    pub fn frame(&mut self, power: &Bands, number: u64) -> Option<&[f32]> {
        self.begin(number, 0);
        self.add_bands(power, &bands(f64::INFINITY));
        self.finish(0)
    }

    fn begin(&mut self, number: u64, channel: usize) {
        let mut random = generator(number << 8 | channel as u64);
        self.white[channel].fill_with(|| self.phasors[usize::from(random.u8(..))]);
        self.powers.fill(0.0);
    }

    fn add_bands(&mut self, power: &Bands, bands: &[Span; BANDS]) {
        let count = self.powers.len();
        for (&band, power) in bands.iter().zip(power) {
            for (bin, own) in bins_in(band, self.bin_hz).take_while(|&(bin, _)| bin < count) {
                self.powers[bin] += power * share_of(band, own);
            }
        }
    }

    /// Mixes the white noise of `partner` into that of `channel`, so that each band has its `correlation`.
    fn correlate(&mut self, channel: usize, partner: usize, correlation: &Bands, bands: &[Span; BANDS]) {
        let (earlier, later) = self.white.split_at_mut(channel);
        for (band, &shared) in bands.iter().zip(correlation) {
            let [first, end] = [band.start, band.end].map(|hz| (hz / self.bin_hz).ceil() as usize);
            let own = (1.0 - shared * shared).sqrt();
            for (bin, other) in later[0].iter_mut().zip(&earlier[partner]).take(end).skip(first) {
                *bin = other * shared + *bin * own;
            }
        }
    }

    /// Spreads `power` in a triangle around `hz`. What would lie under the lowest bin is shared among the rest, so
    /// there is no DC offset.
    fn add_around(&mut self, hz: f64, power: f32) {
        let bin_hz = self.bin_hz;
        let bins = || {
            bins_in(Span::new(hz, hz).widened(PARTIAL_REACH_HZ), bin_hz)
                .map(|(bin, _)| bin)
                .filter(|&bin| bin > 0)
        };
        let weight = |bin: usize| (1.0 - (bin as f64 * bin_hz - hz).abs() / PARTIAL_REACH_HZ).max(0.0) as f32;
        let total: f32 = bins().map(weight).sum();
        let count = self.powers.len();
        for bin in bins().take_while(|&bin| bin < count) {
            self.powers[bin] += power * weight(bin) / total;
        }
    }

    /// Shapes the white noise by the powers, and gives its windowed samples unless they are silent.
    fn finish(&mut self, channel: usize) -> Option<&[f32]> {
        let last = self.powers.len() - 1;
        (self.powers[0], self.powers[last]) = (0.0, 0.0);
        if !self.powers.iter().any(|&power| power > 0.0) {
            return None;
        }
        for ((bin, white), power) in self.bins.iter_mut().zip(&self.white[channel]).zip(&self.powers) {
            *bin = white * (0.5 * power).sqrt();
        }
        self.fft.process_with_scratch(&mut self.bins, &mut self.samples, &mut self.scratch).ok()?;
        for (sample, weight) in self.samples.iter_mut().zip(&self.window) {
            *sample *= weight;
        }
        Some(&self.samples)
    }
}

/// Overlap-adds frames as they are needed, into `N` outputs. A frame is loudest half its length after it is asked for.
pub struct NoiseStream<const N: usize> {
    pub maker: NoiseMaker,
    sums: [Vec<f32>; N],
    /// How many of the sums have been played.
    read: usize,
    number: u64,
}

impl<const N: usize> NoiseStream<N> {
    pub fn new(rate: u32, channels: usize) -> Self {
        let maker = NoiseMaker::new(rate, channels);
        Self { sums: std::array::from_fn(|_| vec![0.0; maker.size()]), read: maker.hop(), number: 0, maker }
    }

    pub fn is_ringing(&self) -> bool {
        self.sums.iter().flat_map(|sums| &sums[self.read..]).any(|&sample| sample != 0.0)
    }

    /// Adds the next samples to `outs`. `make` gets each new frame's number, the place in `outs` at which
    /// it begins, and the sums to add it to.
    pub fn add(
        &mut self,
        mut outs: [&mut [f32]; N],
        mut make: impl FnMut(&mut NoiseMaker, u64, usize, &mut [Vec<f32>; N]),
    ) {
        let hop = self.maker.hop();
        let size = self.maker.size();
        let mut done = 0;
        while done < outs[0].len() {
            if self.read == hop {
                for sums in &mut self.sums {
                    sums.copy_within(hop.., 0);
                    sums[size - hop..].fill(0.0);
                }
                self.read = 0;
                self.number += 1;
                make(&mut self.maker, self.number, done, &mut self.sums);
            }
            let count = (hop - self.read).min(outs[0].len() - done);
            for (out, sums) in outs.iter_mut().zip(&self.sums) {
                add_to(&mut out[done..], &sums[self.read..][..count]);
            }
            self.read += count;
            done += count;
        }
    }
}

/// Adds `samples` to `sums`, as far as the shorter of the two goes.
pub fn add_to(sums: &mut [f32], samples: &[f32]) {
    sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
}
