//! Pieces that several stages share.

pub mod kaiser;
#[cfg(feature = "gui")]
pub mod sinc;
pub mod spectrum;
