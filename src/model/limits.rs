//! The bounds on everything that Indri holds. Code past the constructors relies on them.

use std::ops::RangeInclusive;

pub const SECONDS: RangeInclusive<f64> = 0.0..=7200.0;
pub const CHANNELS: RangeInclusive<usize> = 1..=32;
pub const RATE_HZ: RangeInclusive<u32> = 1000..=384_000;
pub const MAX_PEAKS: usize = 100_000_000;
/// Far above any sample rate, so that a transposition can be taken back without loss.
pub const FREQUENCY_HZ: RangeInclusive<f64> = 0.0..=1e8;
/// MIDI numbers.
pub const PITCH: RangeInclusive<f64> = 0.0..=127.0;
/// Room for float files scaled as 24-bit integers, while sums of squares still fit an `f32`.
pub const AMPLITUDE: RangeInclusive<f32> = 0.0..=1e9;
/// A partial can be a few times larger than the largest sample.
pub const SAMPLE: RangeInclusive<f32> = 0.0..=*AMPLITUDE.end() / 16.0;
pub const GAIN_DB: RangeInclusive<f64> = -200.0..=200.0;

/// Data that breaks a rule of the model, with the rule in words.
///
/// The limits are two hours, 32 channels, rates from 1 to 384 kHz, and 100 million peaks.
///
/// ```
/// # use indri::Analysis;
/// let error = Analysis::default().with_rate(1).unwrap_err();
/// assert!(error.to_string().contains("sample rate"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidData(pub(crate) String);

/// Passes `value` if it lies in `range`. NaN lies in no range.
#[inline]
pub fn within<T>(what: &str, value: T, range: RangeInclusive<T>, unit: &str) -> Result<T, InvalidData>
where
    T: PartialOrd + std::fmt::Display,
{
    if range.contains(&value) { Ok(value) } else { Err(outside(what, value, range, unit)) }
}

#[cold]
fn outside<T: std::fmt::Display>(what: &str, value: T, range: RangeInclusive<T>, unit: &str) -> InvalidData {
    let (low, high) = range.into_inner();
    let rule = format!("{what} must be from {low} to {high} {unit}");
    InvalidData(format!("{}, not {value}", rule.trim_end()))
}
