//! Pieces that several stages share.

pub mod angle;
pub mod assignment;
pub mod kaiser;
pub mod morlet;
pub mod plans;
pub mod sinc;
pub mod spectrum;
