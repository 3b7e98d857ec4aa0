//! Edits: values that take an analysis and a selection to the next ones.

mod connect;
mod family;
mod hand;
mod inflection;
mod label;
mod layers;
mod level;
mod morph;
mod note_step;
mod notes;
mod oscillation;
mod parts;
mod reduce;
mod retime;
mod retune;
mod scope;
mod seam;
mod select;
mod shape_step;
mod smooth;
mod splice;
mod step;
mod suggest;
#[cfg(test)]
mod tests;
mod time_cut;
mod timeline;
mod transform;

pub use hand::{Field, HandEdit};
pub use morph::Other;
pub use notes::NoteEdit;
pub use select::{Rules, SelectMode};
pub use splice::splice;
pub(crate) use step::numbered_steps;
pub use step::{STEP_HELP, StepError, parse_recipe};
pub use suggest::suggest_connections;
pub use timeline::TimeEdit;
pub use transform::Transform;
#[cfg(feature = "gui")]
pub use {
    hand::{Height, copy},
    select::nearest_track,
    suggest::Suggestion,
    transform::Quantity,
};

use super::{Analysis, Curve, InvalidData, Layers, Peak, Region, Selection, Span, TrackId};
use crate::progress::{Cancelled, Progress};
use parts::on_whole_tracks;
use scope::Scope;

/// One step of editing. It reads from and prints as a line of a recipe.
///
/// ```
/// # use indri::Edit;
/// let edit: Edit = "transpose -12".parse()?;
/// assert_eq!(edit, Edit::transpose(-12.0));
/// assert_eq!(edit.to_string(), "transpose -12");
/// # Ok::<(), indri::StepError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    /// Selects every track.
    SelectAll,
    /// Selects no track.
    SelectNone,
    /// Selects the tracks that are not selected.
    InvertSelection,
    /// Adds the other harmonics of the series that the selected tracks are in.
    SelectHarmonics,
    /// Selects a note. It is made by parsing a step such as `select note 1.5`.
    #[non_exhaustive]
    SelectNote {
        /// A time in the note.
        time: f64,
    },
    /// See [`Edit::select`].
    #[non_exhaustive]
    Select {
        /// What happens to the tracks that meet the rules.
        mode: SelectMode,
        /// Which tracks.
        rules: Rules,
    },
    /// Removes the selected tracks. The duration stays.
    Delete,
    /// Removes the other tracks and the other layers. The duration stays.
    Keep,
    /// See [`Edit::cut`].
    #[non_exhaustive]
    Cut {
        /// The time to remove.
        time: Span,
    },
    /// Joins the two selected tracks with a straight line, in every channel that has both.
    Connect,
    /// See [`Edit::connect_suggested`].
    #[non_exhaustive]
    ConnectSuggested {
        /// Only breaks in here are mended.
        region: Region,
        /// The one channel to mend, if not all.
        channel: Option<usize>,
    },
    /// See [`Edit::label`].
    #[non_exhaustive]
    Label {
        /// The label; 0 is none.
        label: u16,
        /// Only peaks in here are labelled.
        region: Region,
    },
    /// Changes the selected tracks. It is made by [`Edit::gain`] and the like, or by parsing a step such
    /// as `vibrato --depth 2`.
    #[non_exhaustive]
    Transform(Transform),
    /// Draws, erases, splits or copies. It is made by parsing a step such as `split 1.5`.
    #[non_exhaustive]
    Hand(HandEdit),
    /// Crops, puts in silence or changes markers. It is made by parsing a step such as `crop 1 2`.
    #[non_exhaustive]
    Time(TimeEdit),
    /// See [`Edit::layer_gain`] and [`Edit::erase_layers`].
    #[non_exhaustive]
    Layer {
        /// Any but the tracks.
        layers: Layers,
        /// The change of level. `None` erases.
        db: Option<f64>,
        /// Only this much of them changes.
        region: Region,
    },
    /// Finds or corrects the notes of a solo line. It is made by parsing a step such as `notes find`.
    #[non_exhaustive]
    Notes(NoteEdit),
}

/// What an edit gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edited {
    /// The next analysis.
    pub analysis: Analysis,
    /// The next selection.
    pub selection: Selection,
    /// What the user should know about an edit that was made all the same.
    pub warnings: Vec<String>,
}

/// Why an edit was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// `connect` was given this many tracks.
    #[error("connecting needs exactly two selected tracks, not {0}")]
    NotTwoTracks(usize),
    /// The two tracks sound at the same time, for this many seconds.
    #[error("tracks {0} and {1} overlap in time by {2:.3} s, so they cannot be connected")]
    Overlap(TrackId, TrackId, f64),
    /// The two tracks are in different channels.
    #[error("tracks {0} and {1} are in different channels, so they cannot be connected")]
    DifferentChannels(TrackId, TrackId),
    /// A value given to the edit, or one that it would make, is out of range.
    #[error(transparent)]
    Invalid(#[from] InvalidData),
    /// It was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Edit {
    /// Changes the selection by the tracks that meet every one of `rules`.
    pub fn select(mode: SelectMode, rules: Rules) -> Self {
        Self::Select { mode, rules }
    }

    /// Removes the whole frames nearest to `time`, whatever is selected, and rejoins tracks across
    /// the cut where they lie within the analysis's drift.
    pub fn cut(time: Span) -> Self {
        Self::Cut { time }
    }

    /// Connects the tracks in `region` that look like one partial with a break in it, whatever is
    /// selected, and selects them.
    pub fn connect_suggested(region: Region, channel: Option<usize>) -> Self {
        Self::ConnectSuggested { region, channel }
    }

    /// Labels the selected tracks' peaks that lie in `region`.
    pub fn label(label: u16, region: Region) -> Self {
        Self::Label { label, region }
    }

    /// Changes the level of the selected tracks, and if that is all of them, of every layer.
    pub fn gain(db: f64) -> Self {
        Self::Transform(Transform::Gain(Curve::flat(db)))
    }

    /// Multiplies the selected tracks' frequencies. If that is all of them, the noise moves too, and the
    /// residual is dropped.
    pub fn transpose(semitones: f64) -> Self {
        Self::Transform(Transform::Transpose { semitones: Curve::flat(semitones), keep_formants: false })
    }

    /// Adds to the selected tracks' frequencies. Those that pass 0 Hz are reflected. The other layers
    /// fare as in [`Edit::transpose`].
    pub fn shift(hz: f64) -> Self {
        Self::Transform(Transform::Shift(hz))
    }

    /// Stretches the selected tracks from the first of their births, or the whole sound if every
    /// track is selected. Transients then move whole, and the residual is dropped.
    pub fn stretch(factor: f64) -> Self {
        Self::Transform(Transform::Stretch {
            factor: Curve::flat(factor),
            keep_vibrato: false,
            keep_attacks: false,
        })
    }

    /// Changes the level of the transients, the noise or the residual within `region`, whatever is selected.
    pub fn layer_gain(layers: Layers, db: f64, region: Region) -> Self {
        Self::Layer { layers, db: Some(db), region }
    }

    /// Silences the transients, the noise or the residual within `region`, whatever is selected.
    pub fn erase_layers(layers: Layers, region: Region) -> Self {
        Self::Layer { layers, db: None, region }
    }

    /// The file that the step names, as `morph`, `cross` and `paste` do. It cannot be made until
    /// [`Edit::with_file`] has given it the content.
    pub fn file(&self) -> Option<&str> {
        self.other().map(|other| other.name.as_str())
    }

    /// The same step, with `content` as what its file holds.
    pub fn with_file(mut self, content: Analysis) -> Self {
        self.other_mut().into_iter().for_each(|other| other.content = Some(content.clone()));
        self
    }

    pub(crate) fn other(&self) -> Option<&Other> {
        match self {
            Self::Transform(Transform::Morph { other, .. } | Transform::Cross { other, .. })
            | Self::Hand(HandEdit::Paste { other, .. }) => Some(other),
            _ => None,
        }
    }

    pub(crate) fn other_mut(&mut self) -> Option<&mut Other> {
        match self {
            Self::Transform(Transform::Morph { other, .. } | Transform::Cross { other, .. })
            | Self::Hand(HandEdit::Paste { other, .. }) => Some(other),
            _ => None,
        }
    }

    /// Makes the edit. Tracks that it leaves alone are shared with `analysis`, not copied.
    pub fn apply(&self, analysis: &Analysis, selection: &Selection) -> Result<Edited, EditError> {
        self.apply_with_progress(analysis, selection, &Progress::default())
    }

    /// The same, for an edit that may take long enough to be watched or cancelled.
    pub fn apply_with_progress(
        &self,
        analysis: &Analysis,
        selection: &Selection,
        progress: &Progress,
    ) -> Result<Edited, EditError> {
        let scope = Scope { analysis, selection, progress };
        let selected = |selection| Edited::new(analysis.clone(), selection);
        let mut edited = match self {
            Self::SelectAll => selected(Selection::all(analysis)),
            Self::SelectNone => selected(Selection::none()),
            Self::InvertSelection => selected(Selection::all(analysis).without(selection)),
            Self::SelectHarmonics => selected(family::series(scope)),
            Self::SelectNote { time } => selected(family::note(scope, *time)?),
            Self::Select { mode, rules } => selected(mode.combine(selection, rules.find(analysis))),
            Self::Delete => on_whole_tracks(scope, |scope| scope.replaced(scope.header(), Vec::new()))?,
            Self::Keep => on_whole_tracks(scope, layers::keep)?,
            Self::Cut { time } => time_cut::time_cut(analysis, selection, *time)?,
            Self::Connect => connect::connect(analysis, selection)?,
            Self::ConnectSuggested { region, channel } => {
                suggest::connect_suggested(analysis, region, *channel)?
            }
            Self::Label { label, region } => {
                on_whole_tracks(scope, |scope| label::within(scope, *label, region))?
            }
            Self::Transform(edit) => on_whole_tracks(scope, |scope| edit.apply(scope))?,
            Self::Hand(edit) => edit.apply(scope)?,
            Self::Time(edit) => edit.apply(scope)?,
            Self::Layer { layers, db, region } => layers::turn(analysis, selection, *layers, *db, *region)?,
            Self::Notes(edit) => Edited::new(edit.apply(analysis, selection)?, selection.clone()),
        };
        if matches!(self, Self::Transform(_))
            && analysis.layers().residual
            && !edited.analysis.layers().residual
        {
            edited
                .warnings
                .push("the residual cannot follow this change of the whole sound, so it is dropped".into());
        }
        // The pieces of a note's tracks are the note's too.
        let keeps_note = matches!(
            self,
            Self::Delete | Self::Transform(_) | Self::Hand(HandEdit::Split(_) | HandEdit::Erase { .. })
        );
        if let Some(place) = analysis.mix_note_of(selection).filter(|_| keeps_note) {
            let old = &analysis.mix_notes()[place];
            let ids = edited
                .analysis
                .tracks()
                .iter()
                .map(super::Track::id)
                .filter(|&id| old.contains(id) || analysis.track(id).is_none());
            let mut notes = analysis.mix_notes().to_vec();
            notes[place] = ids.collect();
            if notes != edited.analysis.mix_notes() {
                edited.analysis = edited.analysis.with_header(|header| header.mix_notes = notes)?;
            }
        }
        // With no tracks at all, nothing is everything.
        let takes_layers = matches!(self, Self::Transform(edit) if edit.takes_layers())
            && !analysis.layers().tracks
            && analysis.layers() != Layers::NONE;
        if selection.is_empty() && self.needs_selection() && !takes_layers {
            edited.warnings.push(format!("no tracks are selected for `{self}`"));
        }
        Ok(edited)
    }

    /// Makes each of `steps` in turn. A refusal comes with the position of its step.
    pub(crate) fn apply_all(
        steps: &[Self],
        analysis: &Analysis,
        selection: &Selection,
        progress: &Progress,
    ) -> Result<Edited, (usize, EditError)> {
        let mut state = Edited::new(analysis.clone(), selection.clone());
        for (position, step) in steps.iter().enumerate() {
            let [from, to] = [position, position + 1].map(|done| done as f32 / steps.len() as f32);
            let next = (progress.report(position, steps.len()).map_err(EditError::from))
                .and_then(|()| {
                    step.apply_with_progress(&state.analysis, &state.selection, &progress.part(from, to))
                })
                .map_err(|error| (position, error))?;
            state = Edited { warnings: [state.warnings, next.warnings].concat(), ..next };
        }
        Ok(state)
    }

    fn needs_selection(&self) -> bool {
        match self {
            Self::Cut { .. } | Self::ConnectSuggested { .. } | Self::Layer { .. } | Self::Time(_) => false,
            Self::Notes(edit) => matches!(edit, NoteEdit::Assign { .. }),
            Self::Hand(edit) => edit.needs_selection(),
            Self::SelectHarmonics => true,
            _ => !self.only_selects(),
        }
    }

    pub(crate) fn only_selects(&self) -> bool {
        matches!(
            self,
            Self::SelectAll
                | Self::SelectNone
                | Self::InvertSelection
                | Self::SelectHarmonics
                | Self::SelectNote { .. }
                | Self::Select { .. }
        )
    }
}

impl Edited {
    fn new(analysis: Analysis, selection: Selection) -> Self {
        Self { analysis, selection, warnings: Vec::new() }
    }
}

/// Drops any peak that has landed on the one before: times that all but coincide can round to one
/// when they move.
pub fn distinct(peaks: impl Iterator<Item = Peak>) -> Vec<Peak> {
    let mut peaks: Vec<Peak> = peaks.collect();
    peaks.dedup_by(|later, earlier| later.time <= earlier.time);
    peaks
}
