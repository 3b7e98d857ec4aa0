//! One measurement of a partial.

use std::f64::consts::TAU;

use super::limits::{self, InvalidData, within};

/// A partial at one instant. Its value there is `amplitude * cos(phase)`.
///
/// ```
/// # use indri::Peak;
/// let mut peak = Peak::new(0.5, 440.0, 0.25, 0.0);
/// peak.label = 1;
/// assert_eq!((peak.frequency, peak.bandwidth), (440.0, 0.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// Seconds from the start of the sound.
    pub time: f64,
    /// Hertz.
    pub frequency: f64,
    /// Linear: 1 is a full-scale sine, or 0 dB.
    pub amplitude: f32,
    /// Radians.
    pub phase: f32,
    /// The noisy share of the energy, from 0 to 1.
    pub bandwidth: f32,
    /// A number of the user's choosing; 0 is none.
    pub label: u16,
}

impl Peak {
    /// A peak with no bandwidth and no label.
    pub fn new(time: f64, frequency: f64, amplitude: f32, phase: f32) -> Self {
        Self { time, frequency, amplitude, phase, bandwidth: 0.0, label: 0 }
    }

    #[inline]
    pub(crate) fn validate(&self) -> Result<(), InvalidData> {
        within("a time", self.time, limits::SECONDS, "s")?;
        within("a frequency", self.frequency, limits::FREQUENCY_HZ, "Hz")?;
        within("an amplitude", self.amplitude, limits::AMPLITUDE, "(linear, not dB)")?;
        within("a bandwidth", self.bandwidth, 0.0..=1.0, "")?;
        if self.phase.is_finite() {
            Ok(())
        } else {
            Err(InvalidData(format!("a phase must be a finite number, not {}", self.phase)))
        }
    }

    /// The phase in whole cycles, the unit in which phases are summed and wrapped.
    #[inline(always)]
    pub(crate) fn turns(&self) -> f64 {
        f64::from(self.phase) * (1.0 / TAU)
    }

    pub(crate) fn with_turns(self, turns: f64) -> Self {
        Self { phase: (wrap_turns(turns) * TAU) as f32, ..self }
    }

    /// The birth or death that belongs at `time`: this partial, carried there at its frequency, silent.
    pub(crate) fn silent_at(self, time: f64) -> Self {
        Self { time, amplitude: 0.0, ..self }.with_turns(self.turns() + self.frequency * (time - self.time))
    }

    /// The straight line from this peak to `next`, at `time`. The phase and label are this peak's.
    pub(crate) fn towards(self, next: &Self, time: f64) -> Self {
        let share = (time - self.time) / (next.time - self.time);
        let mix = |a: f32, b: f32| (f64::from(a) + f64::from(b - a) * share).max(0.0) as f32;
        Self {
            time,
            frequency: (self.frequency + (next.frequency - self.frequency) * share).max(0.0),
            amplitude: mix(self.amplitude, next.amplitude),
            bandwidth: mix(self.bandwidth, next.bandwidth),
            ..self
        }
    }
}

/// The equivalent phase between -0.5 and 0.5 turns.
#[inline(always)]
pub(crate) fn wrap_turns(turns: f64) -> f64 {
    turns - turns.round_ties_even()
}

/// Drops any peak that has landed on the one before: times that all but coincide can round to one
/// when they move.
pub(crate) fn distinct(peaks: impl Iterator<Item = Peak>) -> Vec<Peak> {
    let mut peaks: Vec<Peak> = peaks.collect();
    peaks.dedup_by(|later, earlier| later.time <= earlier.time);
    peaks
}
