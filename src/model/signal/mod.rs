//! A track's frequency, amplitude or phase as a signal in its own right.

pub mod burg;
pub mod filter;
pub mod statistics;
