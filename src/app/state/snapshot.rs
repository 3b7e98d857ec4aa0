//! One state of a document, in the forms in which it is handed to other threads, drawn and played.

use std::collections::HashSet;
use std::sync::Arc;

use crate::model::edit::Edit;
use crate::model::layers::Residual;
use crate::model::{Analysis, Region, Selection, Sound, Track};

/// The analysis and the selection at one moment. Two are equal if they are the very same, which is
/// quick to tell.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub analysis: Analysis,
    pub selection: Selection,
}

impl Snapshot {
    /// The same with no residual, on which an edit takes time by the tracks and not by the samples.
    pub fn without_residual(&self) -> Self {
        let stripped = || self.analysis.with_header(|header| header.remainder.residual = Residual::default());
        match self.analysis.layers().residual.then(stripped) {
            Some(Ok(analysis)) => Self { analysis, selection: self.selection.clone() },
            _ => self.clone(),
        }
    }

    /// The same sound selected as whole tracks: a part becomes what would be left of its track.
    pub fn as_whole_tracks(&self) -> Self {
        let keep = || Edit::Keep.apply(&self.without_residual().analysis, &self.selection);
        match self.selection.has_parts().then(keep) {
            Some(Ok(kept)) => Self { selection: Selection::all(&kept.analysis), analysis: kept.analysis },
            _ => self.clone(),
        }
    }
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        self.analysis.is(&other.analysis) && self.selection.is(&other.selection)
    }
}

/// Facts about a selection that take a pass over its tracks.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub extent: Region,
    pub peaks: usize,
    /// A partial has a track in each channel that it sounds in. In a vast selection they are not counted.
    pub partials: Option<usize>,
    pub loudest: f32,
    /// It is all of every track.
    pub is_everything: bool,
}

impl Summary {
    /// Counting the partials among more tracks than this would hold up a frame.
    const COUNTED_TRACKS: usize = 20_000;

    fn of(analysis: &Analysis, selection: &Selection) -> Option<Self> {
        let facts = |track: &Track| {
            let extent =
                Region { time: selection.span_in(track), frequency: selection.frequencies_in(track) };
            (extent, selection.peaks_in(track).len(), track.loudest())
        };
        let (extent, peaks, loudest) = selection.tracks(analysis).map(facts).reduce(
            |(extent, peaks, loudest), (other, more, level)| {
                let both = Region {
                    time: extent.time.union(other.time),
                    frequency: extent.frequency.union(other.frequency),
                };
                (both, peaks + more, loudest.max(level))
            },
        )?;
        let count = || selection.tracks(analysis).map(Track::partial).collect::<HashSet<_>>().len();
        let partials = match analysis.channel_count() {
            1 => Some(selection.len()),
            _ => (selection.len() <= Self::COUNTED_TRACKS).then(count),
        };
        Some(Self { extent, peaks, partials, loudest, is_everything: selection.is_everything(analysis) })
    }
}

/// A state of a document, as it is drawn and played.
pub struct Shown {
    pub analysis: Analysis,
    pub selection: Selection,
    /// `None` when nothing is selected.
    pub summary: Option<Summary>,
}

impl Shown {
    pub fn new(analysis: Analysis, selection: Selection) -> Self {
        let summary = Summary::of(&analysis, &selection);
        Self { analysis, selection, summary }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { analysis: self.analysis.clone(), selection: self.selection.clone() }
    }
}

/// An analysis and its recording, which within a document never changes.
#[derive(Clone)]
pub struct Recorded(pub Analysis, pub Option<Arc<Sound>>);

impl PartialEq for Recorded {
    fn eq(&self, other: &Self) -> bool {
        self.0.is(&other.0)
    }
}
