//! Pieces that several stages share.

pub mod assignment;
pub mod burg;
pub mod kaiser;
#[cfg(feature = "gui")]
pub mod sinc;
pub mod spectrum;
