//! The edits that change the selected tracks as they are. With every track selected, the other layers follow.

use super::inflection::{self, Glide};
use super::morph::{self, Other};
use super::oscillation::{self, Change};
use super::scope::{Made, Scope};
use super::smooth::{self, Scale};
use super::{level, reduce, retime, retune};
use crate::model::modulation::Beat;
use crate::model::{Curve, Span};

/// A curve is over time, unless it is said to be over frequency.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Transform {
    /// In dB.
    Gain(Curve),
    /// In dB, over frequency.
    Equalise(Curve),
    /// Over this time, or else that of the selection.
    Fade {
        is_in: bool,
        time: Option<Span>,
    },
    Transpose {
        semitones: Curve,
        keep_formants: bool,
    },
    /// Moves the resonances by so many semitones.
    Formants(Curve),
    Shift(f64),
    /// About this frequency, or else the mean of the selection.
    Flip(Option<f64>),
    Stretch {
        factor: Curve,
        keep_vibrato: bool,
        keep_attacks: bool,
    },
    Move(f64),
    Reverse,
    /// Over so many seconds.
    Smooth {
        seconds: f64,
        only: Option<Quantity>,
    },
    SnapToScale(Scale),
    /// Of this frequency, or else of the pitch.
    SnapToHarmonics(Option<f64>),
    Oscillation(Beat, Change),
    Glide(Glide),
    /// Intervals in semitones. There is at least one.
    Melody(Vec<f64>),
    LabelHarmonics,
    Thin(usize),
    Simplify {
        cents: f64,
        db: f64,
    },
    Morph {
        other: Other,
        amount: Curve,
    },
    Cross {
        other: Other,
        amount: Curve,
    },
}

/// One of the two curves of a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Frequency,
    Level,
}

impl Transform {
    pub(super) fn apply(&self, scope: Scope) -> Made {
        match self {
            Self::Gain(db) => level::gain(scope, db),
            Self::Equalise(db) => level::equalise(scope, db),
            Self::Fade { is_in, time } => level::fade(scope, *is_in, time.unwrap_or(scope.span())),
            Self::Transpose { semitones, keep_formants } => {
                retune::transpose(scope, semitones, *keep_formants)
            }
            Self::Formants(semitones) => retune::move_formants(scope, semitones),
            Self::Shift(hz) => retune::shift(scope, *hz),
            Self::Flip(hz) => retune::flip(scope, *hz),
            Self::Stretch { factor, keep_vibrato, keep_attacks } => {
                retime::stretch(scope, factor, *keep_vibrato, *keep_attacks)
            }
            Self::Move(seconds) => retime::delay(scope, *seconds),
            Self::Reverse => retime::reverse(scope),
            Self::Smooth { seconds, only } => smooth::smooth(scope, *seconds, *only),
            Self::SnapToScale(scale) => smooth::snap_to_scale(scope, *scale),
            Self::SnapToHarmonics(hz) => smooth::snap_to_harmonics(scope, *hz),
            Self::Oscillation(beat, change) => oscillation::change(scope, *beat, *change),
            Self::Glide(glide) => inflection::glide(scope, *glide),
            Self::Melody(intervals) => inflection::melody(scope, intervals),
            Self::LabelHarmonics => super::label::harmonics(scope),
            Self::Thin(count) => reduce::thin(scope, *count),
            Self::Simplify { cents, db } => reduce::simplify(scope, *cents, *db),
            Self::Morph { other, amount } => morph::morph(scope, other.analysis()?, amount),
            Self::Cross { other, amount } => morph::cross(scope, other.analysis()?, amount),
        }
    }

    /// Whether it has something to change in a sound that has layers but no tracks.
    pub(crate) fn takes_layers(&self) -> bool {
        !matches!(
            self,
            Self::Smooth { .. }
                | Self::SnapToScale(_)
                | Self::SnapToHarmonics(_)
                | Self::Oscillation(..)
                | Self::Glide(_)
                | Self::Melody(_)
                | Self::LabelHarmonics
                | Self::Thin(_)
                | Self::Simplify { .. }
        )
    }
}
