//! From tracks and the other layers to samples.

mod interpolation;
pub mod kernel;
pub mod moments;
pub mod noise;
mod render;
pub mod samples;
#[cfg(test)]
mod tests;
pub mod track;

pub use interpolation::Synthesis;
pub(crate) use render::{DEFAULT_RATE, Renderer, render_whole};
pub use render::{RenderError, RenderOptions, render};
