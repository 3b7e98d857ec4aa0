//! Plays the recording in step with the tracks.
//!
//! A reader runs through the samples at the pitch that is wanted. Whenever it has strayed from the
//! playhead, a new one starts there and the two are cross-faded. That one rule serves seeks, loops,
//! cuts and other speeds, and at natural speed it never applies.

use super::clock::Stride;
use super::{Bus, Mix, Program, RAMP_SECONDS, approach};
use crate::engine::dsp::sinc::Sinc;

/// How far the reader may stray when it cannot keep up, which sets the length of the grains.
const GRAIN_SECONDS: f64 = 0.05;
/// Closer than this counts as in step.
const IN_STEP_SECONDS: f64 = 1e-6;

pub struct Original {
    rate: f64,
    sinc: Sinc,
    gain: f64,
    /// The times in the recording of the reader that is fading out and of the one in force.
    readers: [f64; 2],
    /// The share of the reader in force.
    share: f64,
}

impl Original {
    pub fn new(rate: f64) -> Self {
        Self { rate, sinc: Sinc::new(), gain: 0.0, readers: [0.0; 2], share: 1.0 }
    }

    pub fn is_sounding(&self) -> bool {
        self.gain > 0.0
    }

    /// Follows `stride` if there is one, and otherwise fades out.
    pub fn play(
        &mut self,
        program: &Program,
        stride: Option<Stride>,
        frames: usize,
        ratio: f64,
        mix: &mut Mix,
    ) {
        let (Some(sound), Some(source)) = (&program.recording, &program.analysis.header().source) else {
            self.gain = 0.0;
            return;
        };
        if let Some(stride) = stride {
            let wanted = source.recording_time(stride.from);
            let pace = source.recording_time(stride.to) - wanted;
            let keeps_up = (pace - ratio * frames as f64 / self.rate).abs() < IN_STEP_SECONDS;
            let slack = if keeps_up { IN_STEP_SECONDS } else { GRAIN_SECONDS };
            if !self.is_sounding() {
                (self.readers, self.share) = ([wanted; 2], 1.0);
            } else if self.share == 1.0 && (self.readers[1] - wanted).abs() > slack {
                (self.readers, self.share) = ([self.readers[1], wanted], 0.0);
            }
        } else if !self.is_sounding() {
            return;
        }
        let (sound_rate, ramp) = (f64::from(sound.rate()), 1.0 / (RAMP_SECONDS * self.rate));
        let step = ratio * sound_rate / self.rate;
        for frame in 0..frames {
            for (reader, share) in self.readers.iter_mut().zip([1.0 - self.share, self.share]) {
                for (channel, samples) in sound.channels().enumerate().filter(|_| share > 0.0) {
                    let bus = &mut mix[Bus::of(channel, sound.channel_count()) as usize];
                    bus[frame] +=
                        self.sinc.read(samples, *reader * sound_rate, step) * (share * self.gain) as f32;
                }
                *reader += ratio / self.rate;
            }
            self.gain = approach(self.gain, f64::from(u8::from(stride.is_some())), ramp);
            self.share = approach(self.share, 1.0, ramp);
        }
    }
}
