//! The tracks that an edit acts on.

use std::sync::Arc;

use super::{Analysis, Span, Track, TrackId};

/// A set of tracks, by id. Clones share their storage.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection(Arc<[TrackId]>);

impl Selection {
    /// No tracks.
    pub fn none() -> Self {
        Self::default()
    }

    /// Every track of `analysis`.
    pub fn all(analysis: &Analysis) -> Self {
        Self(analysis.tracks().iter().map(Track::id).collect())
    }

    /// Whether the track with this id is selected.
    pub fn contains(&self, id: TrackId) -> bool {
        self.0.binary_search(&id).is_ok()
    }

    /// The number of selected tracks.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether nothing is selected.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The selected ids, rising.
    pub fn ids(&self) -> impl Iterator<Item = TrackId> {
        self.0.iter().copied()
    }

    /// The selected tracks that `analysis` holds, in order of id.
    pub fn tracks<'a>(&'a self, analysis: &'a Analysis) -> impl Iterator<Item = &'a Track> {
        self.ids().filter_map(|id| analysis.track(id))
    }

    /// From the first selected birth to the last selected death.
    pub(crate) fn span(&self, analysis: &Analysis) -> Option<Span> {
        self.tracks(analysis).map(Track::span).reduce(Span::union)
    }

    /// Every track of `analysis`, and whether it is selected.
    pub(crate) fn marking<'a>(&'a self, analysis: &'a Analysis) -> impl Iterator<Item = (&'a Track, bool)> {
        let mut ids = self.ids().peekable();
        analysis.tracks().iter().map(move |track| {
            while ids.next_if(|&id| id < track.id()).is_some() {}
            (track, ids.peek() == Some(&track.id()))
        })
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        self.ids().chain(other.ids()).collect()
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        self.ids().filter(|&id| !other.contains(id)).collect()
    }

    /// Whether `other` is a clone of this very value, which takes no comparing of ids.
    #[cfg(feature = "gui")]
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.is_empty() && other.is_empty())
    }
}

impl FromIterator<TrackId> for Selection {
    fn from_iter<I: IntoIterator<Item = TrackId>>(ids: I) -> Self {
        let mut ids: Vec<_> = ids.into_iter().collect();
        ids.sort();
        ids.dedup();
        Self(ids.into())
    }
}
