//! Live sound.
//!
//! The window holds a [`Remote`] and the audio thread a [`Callback`]. They share two lock-free queues
//! and some atomics. The callback never allocates, frees or locks, and ramps every change.

mod callback;
mod clock;
mod controls;
pub mod device;
mod layers;
mod limiter;
pub mod midi;
mod onsets;
#[cfg(all(test, feature = "audio", target_os = "linux"))]
mod pulse_test;
mod remote;
mod stand_in;
mod tape;
#[cfg(test)]
mod tests;
mod voices;

pub use callback::Callback;
pub use controls::{Controls, Gains, Program, Seek};
pub use remote::{Remote, Status, connect};

/// The callback makes sound in blocks of at most this many frames: a whole number of the kernel's rows.
const BLOCK_FRAMES: usize = 256;
/// How long a gain takes from silence to full, and back.
const RAMP_SECONDS: f64 = 0.012;

/// Where a channel is heard.
#[derive(Clone, Copy, Debug)]
enum Bus {
    Left,
    Right,
    Both,
}

impl Bus {
    /// Sounds of more than two channels are heard with the odd ones left and the even ones right.
    fn of(channel: usize, channels: usize) -> Self {
        match (channels, channel % 2) {
            (1, _) => Self::Both,
            (_, 0) => Self::Left,
            _ => Self::Right,
        }
    }
}

/// One block of sound for each [`Bus`].
type Mix = [[f32; BLOCK_FRAMES]; 3];

/// `value` moved at most `step` towards `target`.
#[inline(always)]
fn approach(value: f64, target: f64, step: f64) -> f64 {
    if (target - value).abs() <= step { target } else { value + step.copysign(target - value) }
}

/// A gain over one block, on its way to a target.
#[derive(Clone, Copy)]
struct Ramp {
    from: f32,
    per_frame: f32,
}

impl Ramp {
    /// Moves `gain` as far towards `target` as it may go in `frames`.
    fn new(gain: &mut f64, target: f32, frames: usize, rate: f64) -> Self {
        let from = *gain;
        let target = f64::from(target);
        *gain = approach(from, target, from.max(target).max(1.0) * frames as f64 / (RAMP_SECONDS * rate));
        Self { from: from as f32, per_frame: ((*gain - from) / frames as f64) as f32 }
    }

    fn at(self, frame: usize) -> f32 {
        self.from + self.per_frame * frame as f32
    }
}

/// Adds each of `channels` to its bus, with a `gain` for each frame. `read` adds one channel to a silent buffer.
fn add_channels(
    mix: &mut Mix,
    channels: usize,
    frames: usize,
    gain: impl Fn(usize) -> f32,
    read: impl Fn(usize, &mut [f32]),
) {
    for channel in 0..channels {
        let samples = &mut [0.0; BLOCK_FRAMES][..frames];
        read(channel, samples);
        let bus = mix[Bus::of(channel, channels) as usize].iter_mut();
        for (frame, (sum, sample)) in bus.zip(samples).enumerate() {
            *sum += *sample * gain(frame);
        }
    }
}
