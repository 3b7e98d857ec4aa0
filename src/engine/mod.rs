//! Signal processing.

pub mod analysis;
mod dsp;
#[cfg(feature = "gui")]
pub mod envelope;
pub mod fit;
pub mod instrument;
pub mod mix;
#[cfg(feature = "gui")]
pub mod playback;
pub mod spectrogram;
pub mod synthesis;
pub mod transitions;
