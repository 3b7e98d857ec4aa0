//! Edits: values that take an analysis and a selection to the next ones.

mod connect;
mod layers;
mod note_step;
mod notes;
mod seam;
mod select;
mod splice;
mod step;
mod suggest;
#[cfg(test)]
mod tests;
mod time_cut;
mod transform;

pub use notes::NoteEdit;
#[cfg(feature = "gui")]
pub use select::nearest_track;
pub use select::{Rules, SelectMode};
pub use splice::splice;
pub use step::{STEP_HELP, StepError, parse_recipe};
#[cfg(feature = "gui")]
pub use suggest::Suggestion;
pub use suggest::suggest_connections;

use super::{Analysis, InvalidData, Layers, Peak, Region, Selection, Span, Track, TrackId};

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
    /// See [`Edit::gain`].
    #[non_exhaustive]
    Gain {
        /// The change of level.
        db: f64,
    },
    /// See [`Edit::transpose`].
    #[non_exhaustive]
    Transpose {
        /// The interval.
        semitones: f64,
    },
    /// See [`Edit::shift`].
    #[non_exhaustive]
    Shift {
        /// What is added to every frequency.
        hz: f64,
    },
    /// See [`Edit::stretch`].
    #[non_exhaustive]
    Stretch {
        /// The new length over the old.
        factor: f64,
    },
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
        Self::Gain { db }
    }

    /// Multiplies the selected tracks' frequencies. If that is all of them, the noise moves too, and the
    /// residual is dropped.
    pub fn transpose(semitones: f64) -> Self {
        Self::Transpose { semitones }
    }

    /// Adds to the selected tracks' frequencies. Those that pass 0 Hz are reflected. The other layers
    /// fare as in [`Edit::transpose`].
    pub fn shift(hz: f64) -> Self {
        Self::Shift { hz }
    }

    /// Stretches the selected tracks from the first of their births, or the whole sound if every
    /// track is selected. Transients then move whole, and the residual is dropped.
    pub fn stretch(factor: f64) -> Self {
        Self::Stretch { factor }
    }

    /// Changes the level of the transients, the noise or the residual within `region`, whatever is selected.
    pub fn layer_gain(layers: Layers, db: f64, region: Region) -> Self {
        Self::Layer { layers, db: Some(db), region }
    }

    /// Silences the transients, the noise or the residual within `region`, whatever is selected.
    pub fn erase_layers(layers: Layers, region: Region) -> Self {
        Self::Layer { layers, db: None, region }
    }

    /// Makes the edit. Tracks that it leaves alone are shared with `analysis`, not copied.
    pub fn apply(&self, analysis: &Analysis, selection: &Selection) -> Result<Edited, EditError> {
        let selected = |selection| Edited::new(analysis.clone(), selection);
        let changed = |analysis| Edited::new(analysis, selection.clone());
        let mut edited = match self {
            Self::SelectAll => selected(Selection::all(analysis)),
            Self::SelectNone => selected(Selection::none()),
            Self::InvertSelection => selected(Selection::all(analysis).without(selection)),
            Self::Select { mode, rules } => selected(mode.combine(selection, rules.find(analysis))),
            Self::Delete => Edited::new(retain(analysis, selection, false)?, Selection::none()),
            Self::Keep => changed(layers::keep(analysis, selection)?),
            Self::Cut { time } => time_cut::time_cut(analysis, selection, *time)?,
            Self::Connect => connect::connect(analysis, selection)?,
            Self::ConnectSuggested { region, channel } => {
                suggest::connect_suggested(analysis, region, *channel)?
            }
            Self::Label { label, region } => changed(label_peaks(analysis, selection, *label, region)?),
            Self::Gain { db } => changed(transform::gain(analysis, selection, *db)?),
            Self::Transpose { semitones } => changed(transform::transpose(analysis, selection, *semitones)?),
            Self::Shift { hz } => changed(transform::shift(analysis, selection, *hz)?),
            Self::Stretch { factor } => changed(transform::stretch(analysis, selection, *factor)?),
            Self::Layer { layers, db, region } => layers::turn(analysis, selection, *layers, *db, *region)?,
            Self::Notes(edit) => changed(edit.apply(analysis, selection)?),
        };
        let moves = matches!(self, Self::Transpose { .. } | Self::Shift { .. } | Self::Stretch { .. });
        if moves && analysis.layers().residual && !edited.analysis.layers().residual {
            edited.warnings.push(
                "the residual cannot follow a change of the whole sound's pitch or length, so it is dropped"
                    .into(),
            );
        }
        // With no tracks at all, nothing is everything.
        let takes_layers = (moves || matches!(self, Self::Gain { .. }))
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
    ) -> Result<Edited, (usize, EditError)> {
        let mut state = Edited::new(analysis.clone(), selection.clone());
        for (position, step) in steps.iter().enumerate() {
            let next = step.apply(&state.analysis, &state.selection).map_err(|error| (position, error))?;
            state = Edited { warnings: [state.warnings, next.warnings].concat(), ..next };
        }
        Ok(state)
    }

    fn needs_selection(&self) -> bool {
        match self {
            Self::Cut { .. } | Self::ConnectSuggested { .. } | Self::Layer { .. } => false,
            Self::Notes(edit) => matches!(edit, NoteEdit::Assign { .. }),
            _ => !self.only_selects(),
        }
    }

    pub(crate) fn only_selects(&self) -> bool {
        matches!(self, Self::SelectAll | Self::SelectNone | Self::InvertSelection | Self::Select { .. })
    }
}

impl Edited {
    fn new(analysis: Analysis, selection: Selection) -> Self {
        Self { analysis, selection, warnings: Vec::new() }
    }
}

fn retain(analysis: &Analysis, selection: &Selection, selected: bool) -> Result<Analysis, InvalidData> {
    let kept = selection.marking(analysis).filter(|&(_, marked)| marked == selected);
    analysis.with_tracks(kept.map(|(track, _)| track.clone()).collect())
}

/// The tracks of `analysis`, with each selected one replaced by what `change` makes of it.
fn map_selected(
    analysis: &Analysis,
    selection: &Selection,
    change: impl Fn(&Track) -> Result<Track, InvalidData>,
) -> Result<Vec<Track>, InvalidData> {
    let mapped = |(track, selected): (&Track, bool)| if selected { change(track) } else { Ok(track.clone()) };
    selection.marking(analysis).map(mapped).collect()
}

fn label_peaks(
    analysis: &Analysis,
    selection: &Selection,
    label: u16,
    region: &Region,
) -> Result<Analysis, InvalidData> {
    let labelled = |peak: &Peak| if region.contains(peak) { Peak { label, ..*peak } } else { *peak };
    analysis.with_tracks(map_selected(analysis, selection, |track| {
        if track.touches(region) {
            track.with_peaks(track.peaks().iter().map(labelled).collect())
        } else {
            Ok(track.clone())
        }
    })?)
}

/// Drops any peak that has landed on the one before: times that all but coincide can round to one
/// when they move.
pub fn distinct(peaks: impl Iterator<Item = Peak>) -> Vec<Peak> {
    let mut peaks: Vec<Peak> = peaks.collect();
    peaks.dedup_by(|later, earlier| later.time <= earlier.time);
    peaks
}
