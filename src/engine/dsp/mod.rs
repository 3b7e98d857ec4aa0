//! Pieces that several stages share.

pub mod assignment;
pub mod kaiser;
pub mod morlet;
pub mod sinc;
pub mod spectrum;
