//! From tracks and the other layers to samples.

pub mod kernel;
pub mod noise;
mod render;
pub mod samples;
#[cfg(test)]
mod tests;
pub mod track;

pub(crate) use render::{DEFAULT_RATE, Renderer};
pub use render::{RenderError, RenderOptions, render};
