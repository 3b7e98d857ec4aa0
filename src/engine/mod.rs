//! Signal processing.

pub mod analysis;
mod dsp;
#[cfg(feature = "gui")]
pub mod envelope;
pub mod fit;
#[cfg(feature = "gui")]
pub mod playback;
pub mod spectrogram;
pub mod synthesis;
