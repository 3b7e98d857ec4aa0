//! The edits that are made by hand: drawing, erasing, splitting, single values, and copies.

mod copies;
mod draw;
mod erase;
mod split;
mod values;

use std::ops::RangeInclusive;

#[cfg(feature = "gui")]
pub use copies::copy;
pub use erase::Height;
pub use values::Field;

use super::morph::Other;
use super::parts::on_whole_tracks;
use super::scope::{Made, Scope};
use super::transform::Quantity;
use crate::model::{Curve, Outline, TrackId};

/// The levels that can be drawn or typed.
const LEVEL_DB: RangeInclusive<f64> = -200.0..=20.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum HandEdit {
    /// A new track in every channel, with these frequencies.
    Draw {
        hz: Curve,
        db: f64,
    },
    /// One selected track takes these hertz or dB, and the others change in proportion. It is that on which
    /// a line of frequencies starts or ends, or else the loudest.
    Redraw(Quantity, Curve),
    /// Removes what lies within reach of a stroke.
    Erase {
        stroke: Outline,
        seconds: f64,
        height: Height,
    },
    Split(f64),
    /// Changes the peak of each selected track that is nearest to `near`.
    Peak {
        near: f64,
        time: Option<f64>,
        hz: Option<f64>,
        db: Option<f64>,
    },
    /// Changes one partial so that it has this value, whatever is selected.
    Track {
        id: TrackId,
        field: Field,
        value: f64,
    },
    /// By so many seconds, or else to follow the selection.
    Duplicate(Option<f64>),
    /// With its first birth at this time, or else at its own.
    Paste {
        other: Other,
        at: Option<f64>,
    },
}

impl HandEdit {
    pub(super) fn apply(&self, scope: Scope) -> Made {
        match self {
            Self::Draw { hz, db } => draw::draw(scope, hz, *db),
            Self::Redraw(quantity, line) => {
                on_whole_tracks(scope, |scope| draw::redraw(scope, *quantity, line))
            }
            Self::Erase { stroke, seconds, height } => erase::erase(scope, stroke, *seconds, *height),
            Self::Split(time) => split::split(scope, *time),
            Self::Peak { near, time, hz, db } => values::move_peak(scope, *near, *time, *hz, *db),
            Self::Track { id, field, value } => values::set(scope, *id, *field, *value),
            Self::Duplicate(by) => copies::duplicate(scope, *by),
            Self::Paste { other, at } => copies::paste(scope, other.analysis()?, *at),
        }
    }

    pub(super) fn needs_selection(&self) -> bool {
        !matches!(self, Self::Draw { .. } | Self::Track { .. } | Self::Paste { .. })
    }
}
