//! Live sound.
//!
//! The window holds a [`Remote`] and the audio thread an [`Engine`]. They share two lock-free queues
//! and some atomics. The engine never allocates, frees or locks, and ramps every change.

mod clock;
mod controls;
pub mod device;
mod engine;
mod limiter;
pub mod midi;
mod original;
#[cfg(all(test, feature = "audio", target_os = "linux"))]
mod pulse_test;
mod remote;
#[cfg(test)]
mod tests;
mod voices;

pub use controls::{Controls, Program, Seek};
pub use engine::Engine;
pub use remote::{Remote, Status, connect};

use super::synthesis::kernel::{MAX_FRAMES, PADDING};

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
type Mix = [[f32; MAX_FRAMES + PADDING]; 3];

/// `value` moved at most `step` towards `target`.
#[inline(always)]
fn approach(value: f64, target: f64, step: f64) -> f64 {
    if (target - value).abs() <= step { target } else { value + step.copysign(target - value) }
}
