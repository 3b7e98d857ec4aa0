//! Carries edits out: each takes an analysis and a selection to the next ones.

mod apply;
mod bend;
mod calming;
mod connect;
mod delete;
mod glide;
mod hand;
mod handover;
mod label;
mod layers;
mod leftover;
mod level;
mod melody;
mod mix_note;
mod morph;
mod notes;
mod oscillation;
mod outcome;
mod ownership;
mod parts;
mod reduce;
mod remainder;
mod repair;
mod retime;
mod retune;
mod scope;
mod select;
mod select_related;
mod smooth;
mod suggest;
#[cfg(test)]
mod tests;
mod time_cut;
mod timeline;
mod transform;

pub use hand::copy;
pub use mix_note::rework;
pub use outcome::{EditError, Edited};
pub use select::nearest_track;
pub use suggest::{Suggestion, suggest_connections};
