//! Intervals of time or frequency, and rectangles of both.

use std::fmt;
use std::str::FromStr;

use super::InvalidData;

/// A closed interval of seconds or hertz, written `A..B`.
///
/// ```
/// # use indri::Span;
/// assert_eq!("0.5..2".parse(), Ok(Span::new(2.0, 0.5)));
/// assert!("1000..".parse::<Span>()?.contains(20_000.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    /// The lower end.
    pub start: f64,
    /// The upper end.
    pub end: f64,
}

impl Span {
    /// Every value.
    pub const ALL: Self = Self { start: f64::NEG_INFINITY, end: f64::INFINITY };

    /// The interval between two values, given in either order.
    pub fn new(a: f64, b: f64) -> Self {
        Self { start: a.min(b), end: a.max(b) }
    }

    /// The distance between the ends.
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    /// Whether `value` lies between the ends or on one.
    pub fn contains(self, value: f64) -> bool {
        self.start <= value && value <= self.end
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(crate) fn clamp(self, value: f64) -> f64 {
        value.max(self.start).min(self.end)
    }

    /// What lies within `bounds`. If nothing does, that is their nearer end.
    pub(crate) fn within(self, bounds: Self) -> Self {
        Self::new(bounds.clamp(self.start), bounds.clamp(self.end))
    }

    pub(crate) fn widened(self, margin: f64) -> Self {
        Self { start: self.start - margin, end: self.end + margin }
    }

    /// The value `fraction` of the way from the start to the end.
    pub(crate) fn at(self, fraction: f64) -> f64 {
        self.start + fraction * self.length()
    }

    pub(crate) fn fraction_of(self, value: f64) -> f64 {
        (value - self.start) / self.length()
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |value: f64| if value.is_finite() { value.to_string() } else { String::new() };
        write!(f, "{}..{}", end(self.start), end(self.end))
    }
}

impl FromStr for Span {
    type Err = InvalidData;

    /// Reads `A..B`. An end that is left out is open.
    fn from_str(text: &str) -> Result<Self, InvalidData> {
        let malformed = || InvalidData(format!("`{text}` is not a range such as 0.5..1.2"));
        let end = |word: &str, open: f64| match word.trim() {
            "" => Ok(open),
            word => word.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(malformed),
        };
        // In `1...5` the third dot could belong to either number.
        let (start, stop) = text.split_once("..").filter(|_| !text.contains("...")).ok_or_else(malformed)?;
        let span = Self { start: end(start, f64::NEG_INFINITY)?, end: end(stop, f64::INFINITY)? };
        if span.start > span.end {
            return Err(InvalidData(format!("the range `{text}` must run from low to high")));
        }
        Ok(span)
    }
}

/// A rectangle of the plot.
///
/// ```
/// # use indri::{Edit, Region, Span};
/// let attack = Region::new(Span::new(0.0, 0.1), Span::ALL);
/// assert_eq!(Edit::label(3, attack).to_string(), "label 3 --time 0..0.1");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Its extent in seconds.
    pub time: Span,
    /// Its extent in hertz.
    pub frequency: Span,
}

impl Region {
    /// All times and frequencies.
    pub const ALL: Self = Self { time: Span::ALL, frequency: Span::ALL };

    /// The rectangle of so many seconds and hertz.
    pub fn new(time: Span, frequency: Span) -> Self {
        Self { time, frequency }
    }

    pub(crate) fn contains(&self, peak: &super::Peak) -> bool {
        self.time.contains(peak.time) && self.frequency.contains(peak.frequency)
    }
}

impl Default for Region {
    fn default() -> Self {
        Self::ALL
    }
}
