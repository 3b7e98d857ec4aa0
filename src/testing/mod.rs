//! Sounds, measurements and random analyses that the tests share.

mod analyses;
mod heard;
mod measures;
mod random;
#[cfg(all(feature = "audio", target_os = "linux"))]
pub mod servers;
mod signals;

pub use heard::*;
pub use {analyses::*, measures::*, random::*, signals::*};

pub const RATE: u32 = 48_000;

/// All that needs nothing above the model, for the model's own tests.
pub mod plain {
    pub use super::{RATE, analyses::*, measures::*, random::*, signals::*};
}
