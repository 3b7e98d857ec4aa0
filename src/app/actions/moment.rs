//! What the user had in front of them when they made a request.
//!
//! A request can wait for seconds behind a slow edit, while the user drags another region and the playhead
//! runs on. So handlers take all such things from here, and never from the state.

use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::prompt::Subject;
use crate::app::state::view::View;
use crate::app::vocabulary::ids::{DocumentId, ViewId};
use crate::app::vocabulary::tool::Take;
use crate::engine::mix::Engine;
use crate::model::edit::{Edit, HandEdit, NoteEdit, Repair, Rules, SelectMode, Transform};
use crate::model::units::rounded;
use crate::model::{AnalysisOptions, Region, Selection, Span};
use crate::plot::Viewport;

#[derive(Clone)]
pub struct Moment {
    pub view: View,
    pub region: Option<Region>,
    pub playhead: f64,
    pub take: Take,
    pub engine: Engine,
    pub options: AnalysisOptions,
    /// What was selected, as the user's earlier requests have handed it on. `None` once that is lost.
    selection: Option<Selection>,
    /// The ids that have come to stand for other tracks since.
    reissued: Selection,
    /// The length of the sound that was in sight, by which its time line is known.
    duration: f64,
    /// The sound has since been cut or stretched, so its times are no longer those that the user saw.
    is_displaced: bool,
}

/// What one move in a document's history means for the requests that are waiting.
pub struct HistoryMove {
    pub document: DocumentId,
    pub reissued: Selection,
    /// The selection that the user has chosen by it, or that their edit has handed on, as a paste does.
    /// `None` if it has cleared the selection unasked, as analysing again does.
    pub selection: Option<Selection>,
    /// The sound's new length, if the move has shifted what is in it to other times.
    pub shifted_to: Option<f64>,
}

/// Why a request can no longer do what it was meant to.
#[derive(Clone, Copy)]
pub enum Stale {
    TracksGone,
    TimesShifted,
}

impl Stale {
    pub fn message(self) -> &'static str {
        match self {
            Self::TracksGone => "The tracks that this was meant for are gone, so it was not done",
            Self::TimesShifted => {
                "The sound had moved in time when this came to be done, so it was not. Point at the place again"
            }
        }
    }
}

impl Moment {
    pub fn now(editor: &Editor, view: ViewId) -> Option<Self> {
        let (view, document) = editor.workspace.get(view)?;
        Some(Self {
            view: view.clone(),
            region: document.region,
            playhead: document.playhead,
            take: editor.tools.take(),
            engine: document.engine,
            options: document.options.clone(),
            selection: Some(document.selection().clone()),
            reissued: Selection::none(),
            duration: document.shown().analysis.duration(),
            is_displaced: false,
        })
    }

    pub fn subject(&self) -> Subject {
        Subject {
            view: self.view.id,
            region: self.region.filter(|_| !self.is_displaced),
            playhead: self.playhead,
        }
    }

    /// The playhead to a tenth of a millisecond, so that a step which names it reads well.
    pub fn tidy_playhead(&self) -> f64 {
        rounded(self.playhead, 4)
    }

    /// The region. One that is as high as the whole picture of `document` is a span of time, with every frequency.
    pub fn region_or_time_span(&self, document: &Document) -> Option<Region> {
        let region = self.region?;
        let pictured = Viewport::whole(document.analysis(), self.view.look.scale).region().frequency;
        let is_full_height = region.frequency.union(pictured) == region.frequency;
        Some(if is_full_height { Region { frequency: Span::ALL, ..region } } else { region })
    }

    /// The region, or else all that was in view.
    pub fn region_or_view(&self) -> Region {
        self.region.unwrap_or(self.view.viewport().region())
    }

    pub fn follow(&mut self, movement: &HistoryMove) {
        if movement.document != self.view.document {
            return;
        }
        self.reissued = self.reissued.union(&movement.reissued);
        if let Some(duration) = movement.shifted_to {
            self.is_displaced = duration != self.duration;
        }
        match &movement.selection {
            Some(selection) => self.selection = Some(selection.clone()),
            None => _ = self.selection.take_if(|own| own.ids().any(|id| movement.reissued.contains(id))),
        }
    }

    /// Leaves the request with no tracks to act on, unless an earlier one hands it some.
    pub fn lose_selection(&mut self) {
        self.selection = None;
    }

    /// The step that brings the moment's selection back in `document`, if it is not in force.
    pub fn reselection(&self, document: &Document) -> Result<Option<Edit>, Stale> {
        let selection = self.selection.as_ref().ok_or(Stale::TracksGone)?;
        if selection.is(document.selection()) || selection == document.selection() {
            Ok(None)
        } else if selection.is_empty() {
            Ok(Some(Edit::SelectNone))
        } else if !selection.has_parts() && selection.tracks(document.analysis()).count() == selection.len() {
            let rules =
                Rules { ids: Some(selection.clone()), channel: self.view.channel, ..Rules::default() };
            Ok(Some(Edit::select(SelectMode::Replace, rules)))
        } else {
            Err(Stale::TracksGone)
        }
    }

    /// Fails if `step` names a track or a time that is no longer the one that the user pointed at.
    pub fn check(&self, step: &Edit) -> Result<(), Stale> {
        let names_lost_track = match step {
            Edit::Select { rules: Rules { ids: Some(ids), .. }, .. } => {
                ids.ids().any(|id| self.reissued.contains(id))
            }
            Edit::Hand(HandEdit::Track { id, .. }) => self.reissued.contains(*id),
            _ => false,
        };
        if names_lost_track {
            Err(Stale::TracksGone)
        } else if self.is_displaced && names_time(step) {
            Err(Stale::TimesShifted)
        } else {
            Ok(())
        }
    }
}

/// Whether a command or a gesture has put a place in time into `step`. A dialog opens only when nothing is
/// running, so the curves that are set there are never out of date.
fn names_time(step: &Edit) -> bool {
    match step {
        Edit::SelectAll
        | Edit::SelectNone
        | Edit::InvertSelection
        | Edit::SelectHarmonics
        | Edit::Delete
        | Edit::Keep
        | Edit::Connect => false,
        Edit::Select { rules, .. } => rules.region.time != Span::ALL || rules.lasso.is_some(),
        Edit::ConnectSuggested { region, .. }
        | Edit::Label { region, .. }
        | Edit::Repair(Repair::SilenceRegion(region))
        | Edit::Layer { region, .. }
        | Edit::AnalyseRegion { region, .. } => region.time != Span::ALL,
        Edit::Transform(transform) => matches!(transform, Transform::Fade { time: Some(_), .. }),
        Edit::Hand(edit) => !matches!(
            edit,
            HandEdit::Track { .. } | HandEdit::Duplicate(_) | HandEdit::Paste { at: None, .. }
        ),
        Edit::Repair(repair) => matches!(repair, Repair::Denoise { .. }),
        Edit::Notes(edit) => !matches!(edit, NoteEdit::Find | NoteEdit::Clear),
        Edit::SourceFilter(steps) => steps.iter().any(names_time),
        Edit::SelectNote { .. } | Edit::Cut { .. } | Edit::Time(_) | Edit::TakeOut { .. } => true,
    }
}
