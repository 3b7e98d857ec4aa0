//! From samples to tracks, and to the layers that they leave.

mod adaptive;
mod automatic;
mod batches;
mod density;
mod lemur;
mod method;
#[cfg(test)]
mod method_tests;
mod multiresolution;
mod peaks;
mod region;
mod remainder;
#[cfg(test)]
mod tests;
mod tracking;
mod wavelet;
mod whole;

pub(crate) use adaptive::USUAL_DENSITY;
pub(crate) use batches::in_turn;
pub(crate) use region::{analyze_region, replace_region};
pub(crate) use remainder::noise_of;
pub(crate) use remainder::of as remainder_of;
pub(crate) use wavelet::bank as wavelet_bank;

pub use method::AnalysisError;
pub(crate) use method::Show;
pub use whole::analyze;
pub(crate) use whole::analyze_showing;
