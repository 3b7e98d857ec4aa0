//! What an edit acts on, and the ways in which edits replace it.

use std::collections::HashMap;

use super::ownership::owned_times;
use super::remainder::Motion;
use super::{EditError, Edited};
use crate::engine::estimate::pitch::{HOP_SECONDS, PitchCurve};
use crate::engine::phase::Rephasing;
use crate::model::layers::{Layers, Remainder};
use crate::model::limits::{MAX_PEAKS, within};
use crate::model::warp::Warp;
use crate::model::{Analysis, Header, InvalidData, PartialKey, Peak, Selection, Span, Track, distinct};
use crate::progress::Progress;

/// An edit that was made, or the reason why not.
pub type Made = Result<Edited, EditError>;

/// The analysis and the selection that an edit is made on.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub analysis: &'a Analysis,
    pub selection: &'a Selection,
    pub progress: &'a Progress,
}

/// How many peaks a change needs.
#[derive(Clone, Copy)]
pub enum Detail<'a> {
    /// It needs only those that are there.
    Same,
    /// It varies with time, and needs at least one for each hop of the pitch curve.
    Fine,
    /// It needs one wherever the pace of a warp changes.
    Corners(&'a Warp),
    /// It needs them that close once time has been warped.
    FineAfter(&'a Warp),
}

impl Detail<'_> {
    pub fn fine_if(varies: bool) -> Self {
        if varies { Self::Fine } else { Self::Same }
    }

    fn peaks(self, track: &Track) -> Vec<Peak> {
        match self {
            Self::Same => track.peaks().to_vec(),
            Self::Fine => track.subdivided(|_| HOP_SECONDS),
            Self::Corners(warp) => track.with_peaks_at(warp.corners_within(track.span())),
            Self::FineAfter(warp) => track.subdivided(|time| HOP_SECONDS / warp.factor(time)),
        }
    }

    /// Refuses too many peaks before any memory is taken for them.
    fn check(self, tracks: &[&Track]) -> Result<(), InvalidData> {
        let seconds = |track: &&Track| match (self, track.span()) {
            (Self::Same, _) => 0.0,
            (Self::Corners(warp), span) => warp.corners_within(span).count() as f64 * HOP_SECONDS,
            (Self::Fine, span) => span.length(),
            (Self::FineAfter(warp), span) => warp.at(span.end) - warp.at(span.start),
        };
        let peaks = tracks.iter().map(seconds).sum::<f64>() / HOP_SECONDS;
        within("the number of peaks", peaks as usize, 0..=MAX_PEAKS, "").map(drop)
    }
}

impl<'a> Scope<'a> {
    pub fn is_everything(self) -> bool {
        self.selection.is_everything(self.analysis)
    }

    /// The selected tracks, in order of id.
    pub fn tracks(self) -> Vec<&'a Track> {
        self.selection
            .marking(self.analysis)
            .filter_map(|(track, selected)| selected.then_some(track))
            .collect()
    }

    /// The time of the selected tracks, or of the whole sound.
    pub fn span(self) -> Span {
        if self.is_everything() {
            Span::new(0.0, self.analysis.duration())
        } else {
            self.selection.span(self.analysis).unwrap_or_default()
        }
    }

    /// The pitch that the selected tracks are harmonics of. A few alone do not tell, and have that of the sound.
    pub fn pitch(self) -> PitchCurve {
        /// So many tracks must sound at once, on average, in each channel. The pitch tracker needs three harmonics.
        const FEWEST_AT_ONCE: f64 = 2.5;

        let tracks = self.tracks();
        let span = self.selection.span(self.analysis).unwrap_or_default();
        let seconds: f64 = tracks.iter().map(|track| track.span().length()).sum();
        if seconds >= FEWEST_AT_ONCE * span.length() * self.analysis.channel_count() as f64 {
            PitchCurve::of(&tracks)
        } else {
            PitchCurve::of(&self.analysis.tracks_during(span).collect::<Vec<_>>())
        }
    }

    pub fn unchanged(self) -> Made {
        Ok(Edited::new(self.analysis.clone(), self.selection.clone()))
    }

    pub fn header(self) -> Header {
        self.analysis.header().clone()
    }

    /// The header, with `follow` applied to its layers wherever the selected tracks are the sound.
    pub fn header_with_layers<E: Into<EditError>>(
        self,
        follow: impl FnOnce(&Remainder) -> Result<Remainder, E>,
    ) -> Result<Header, EditError> {
        let follow = |remainder: &Remainder| follow(remainder).map_err(E::into);
        let mut header = self.header();
        if self.is_everything() {
            header.remainder = follow(&header.remainder)?;
        } else if header.remainder.layers() != Layers::NONE {
            header.remainder = header.remainder.changed_during(&owned_times(self), follow)?;
        }
        Ok(header)
    }

    /// The header, with its layers carried along to `new`. Those are the selected tracks after a `warp` of their
    /// time and a `ratio` on their frequencies.
    pub fn header_carried(
        self,
        new: &[Track],
        warp: &Warp,
        ratio: &dyn Fn(f64) -> f64,
    ) -> Result<Header, EditError> {
        let motion = Motion { warp, ratio, old: &self.tracks(), new };
        self.header_with_layers(|remainder| remainder.carried(&motion, self.progress))
    }

    /// Puts `tracks` in the place of the selected ones, and selects them.
    pub fn replaced(self, header: Header, tracks: Vec<Track>) -> Made {
        let is_same = tracks.iter().map(Track::id).eq(self.selection.ids());
        let selection = if is_same { self.selection.clone() } else { tracks.iter().map(Track::id).collect() };
        let others = self.selection.marking(self.analysis).filter(|&(_, selected)| !selected);
        let tracks = others.map(|(track, _)| track.clone()).chain(tracks).collect();
        Ok(Edited::new(Analysis::assemble(header, tracks)?, selection))
    }

    /// Adds `tracks` under new ids, and selects them.
    pub fn added(self, header: Header, tracks: impl IntoIterator<Item = Track>) -> Made {
        let tracks = tracks.into_iter().zip(self.analysis.unused_ids()).map(|(track, id)| track.with_id(id));
        Scope { selection: &Selection::none(), ..self }.replaced(header, tracks.collect())
    }

    /// Lets `change` alter the peaks of each selected track, whose place among them it is told. The tracks
    /// that it leaves as they were stay shared.
    pub fn mapped(
        self,
        header: Header,
        detail: Detail,
        change: impl Fn(usize, &Track, &mut Vec<Peak>) + Sync,
    ) -> Made {
        self.replaced(header, self.mapped_tracks(detail, change)?)
    }

    fn mapped_tracks(
        self,
        detail: Detail,
        change: impl Fn(usize, &Track, &mut Vec<Peak>) + Sync,
    ) -> Result<Vec<Track>, EditError> {
        let tracks = self.tracks();
        detail.check(&tracks)?;
        let numbered: Vec<(usize, &Track)> = tracks.into_iter().enumerate().collect();
        self.progress.map(&numbered, |&(place, track)| -> Result<Track, EditError> {
            let mut peaks = detail.peaks(track);
            change(place, track, &mut peaks);
            if peaks == track.peaks() {
                Ok(track.clone())
            } else {
                Ok(track.with_peaks(distinct(peaks.into_iter()))?)
            }
        })
    }

    /// The selected tracks after a `change` that moves their peaks in time or frequency. Their phases follow.
    pub fn rephased(
        self,
        detail: Detail,
        rephasing: &Rephasing,
        change: impl Fn(usize, &Track, &mut [Peak]) + Sync,
    ) -> Result<Vec<Track>, EditError> {
        // All tracks of a partial turn as its loudest does, so that it keeps its place in the stereo image.
        let leaders = self.loudest_of_each_partial();
        let place = |peak: &Peak| [peak.time, peak.frequency];
        self.mapped_tracks(detail, |index, track, peaks| {
            let old = match leaders.get(&track.partial()) {
                Some(leader)
                    if leader.id() != track.id()
                        && leader.peaks().iter().map(place).eq(track.peaks().iter().map(place)) =>
                {
                    detail.peaks(leader)
                }
                _ => peaks.clone(),
            };
            change(index, track, peaks);
            let turns = rephasing.turns(&old, peaks);
            for (peak, turns) in peaks.iter_mut().zip(turns).filter(|&(_, turns)| turns != 0.0) {
                *peak = peak.with_turns(peak.turns() + turns);
            }
        })
    }

    /// The loudest selected track of each partial. In one channel there is nothing to choose, and it is empty.
    fn loudest_of_each_partial(self) -> HashMap<PartialKey, &'a Track> {
        let mut loudest = HashMap::new();
        if self.analysis.channel_count() > 1 {
            for track in self.selection.tracks(self.analysis) {
                let leader = loudest.entry(track.partial()).or_insert(track);
                if track.loudest() > leader.loudest() {
                    *leader = track;
                }
            }
        }
        loudest
    }
}
