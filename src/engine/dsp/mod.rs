//! The filters, transforms and searches that several stages share.

pub mod angle;
pub mod assignment;
pub mod band_pass;
pub mod burg;
pub mod filter;
pub mod kaiser;
pub mod matching;
pub mod morlet;
pub mod overlap_add;
pub mod plans;
pub mod sinc;
pub mod spectrum;
pub mod statistics;
pub mod subsonic;
pub mod whittaker;
