//! From tracks to samples.

pub mod kernel;
mod render;
#[cfg(test)]
mod tests;
pub mod track;

pub(crate) use render::{DEFAULT_RATE, Renderer};
pub use render::{Layers, RenderError, RenderOptions, render};
