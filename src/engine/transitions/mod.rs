//! From the notes of a recording to the entries of a library, by the rules of the LemurEdit thesis.
//!
//! `roles` decides what each track is to a passage between notes, `harmonics` describes that, and
//! `extraction` cuts the components out.

mod extraction;
mod harmonics;
mod roles;
#[cfg(test)]
mod tests;

pub use extraction::{Extractor, HandPicked};
pub use harmonics::harmonic_behaviour;
#[cfg(feature = "gui")]
pub use {harmonics::Harmonic, roles::Role};
