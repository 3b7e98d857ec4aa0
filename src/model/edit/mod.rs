//! Edits as values, with their text. `engine/edit` carries them out.
//!
//! Each family of steps has one file, with its values, their behaviour, their help, and their reading and printing.

mod behaviour;
mod hand;
mod notes;
mod other;
mod printing;
mod quantity;
mod reanalysis;
mod repair;
mod select;
mod source_filter;
mod text;
mod timeline;
mod transform;
mod words;

use std::sync::Arc;

pub(crate) use behaviour::Behaviour;
pub(crate) use hand::{Field, HandEdit, Height};
pub(crate) use notes::NoteEdit;
pub use other::Other;
pub(crate) use quantity::Quantity;
pub(crate) use reanalysis::Recording;
pub(crate) use repair::{Kept, Repair};
pub(crate) use select::{Rules, SelectMode};
pub use text::{StepError, parse_recipe};
pub(crate) use text::{numbered_steps, step_help};
pub(crate) use timeline::TimeEdit;
pub(crate) use transform::{Beat, Change, Glide, Scale, Transform};

use super::mix::Marked;
use super::{Analysis, AnalysisOptions, Curve, Layers, Region, Sound, Span};

/// One step of editing. It reads from and prints as a line of a recipe.
///
/// The commonest steps have a variant or a function here. Every step that `indri edit --help` lists
/// can be parsed.
///
/// ```
/// # use indri::{Analysis, Edit, Selection};
/// let draw: Edit = "draw 0:440,1:440".parse()?;
/// let drawn = draw.apply(&Analysis::default(), &Selection::none())?;
///
/// let lower = Edit::transpose(-12.0);
/// assert_eq!(lower.to_string(), "transpose -12");
/// let lowered = lower.apply(&drawn.analysis, &drawn.selection)?.analysis;
/// assert_eq!(lowered.tracks()[0].peaks()[0].frequency, 220.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(private_interfaces, reason = "what a step holds will grow, so no other crate may make or read it")]
pub enum Edit {
    /// Selects every track.
    SelectAll,
    /// Selects no track.
    SelectNone,
    /// Selects the tracks that are not selected.
    InvertSelection,
    /// Adds the other harmonics of the series that the selected tracks are in.
    SelectHarmonics,
    /// Removes the selected tracks. The duration stays.
    Delete,
    /// Removes the other tracks and the other layers. The duration stays.
    Keep,
    /// Joins the two selected tracks with a straight line, in every channel that has both.
    Connect,

    // The others are no part of the public interface.
    /// Selects the note at this time.
    #[doc(hidden)]
    #[non_exhaustive]
    SelectNote { time: f64 },
    /// Changes the selection by the tracks that meet the rules.
    #[doc(hidden)]
    #[non_exhaustive]
    Select { mode: SelectMode, rules: Rules },
    /// See [`Edit::cut`].
    #[doc(hidden)]
    #[non_exhaustive]
    Cut { time: Span },
    /// Mends the likely breaks in a region.
    #[doc(hidden)]
    #[non_exhaustive]
    ConnectSuggested { region: Region, channel: Option<usize> },
    /// See [`Edit::label`].
    #[doc(hidden)]
    #[non_exhaustive]
    Label { label: u16, region: Region },
    /// Changes the level of any layers but the tracks, or with no `db` erases them.
    #[doc(hidden)]
    #[non_exhaustive]
    Layer { layers: Layers, db: Option<f64>, region: Region },
    /// Changes the selected tracks.
    #[doc(hidden)]
    #[non_exhaustive]
    Transform(Transform),
    /// Draws, erases, splits or copies.
    #[doc(hidden)]
    #[non_exhaustive]
    Hand(HandEdit),
    /// Crops, puts in silence or changes markers.
    #[doc(hidden)]
    #[non_exhaustive]
    Time(TimeEdit),
    /// Takes out hum or noise, or silences a region.
    #[doc(hidden)]
    #[non_exhaustive]
    Repair(Repair),
    /// Finds or corrects the notes of a solo line.
    #[doc(hidden)]
    #[non_exhaustive]
    Notes(NoteEdit),
    /// Analyses a region of the recording again.
    #[doc(hidden)]
    #[non_exhaustive]
    AnalyseRegion { region: Region, options: AnalysisOptions, recording: Option<Recording> },
    /// Takes notes out of a mix.
    #[doc(hidden)]
    #[non_exhaustive]
    TakeOut { notes: Vec<Marked>, options: AnalysisOptions },
    /// Makes these steps on the selected note of a mix, with the source-filter engine.
    #[doc(hidden)]
    #[non_exhaustive]
    SourceFilter(Vec<Edit>),
}

impl Edit {
    /// Changes the selection by the tracks that meet every one of `rules`.
    pub(crate) fn select(mode: SelectMode, rules: Rules) -> Self {
        Self::Select { mode, rules }
    }

    /// Removes the whole frames nearest to `time`, whatever is selected, and rejoins tracks across
    /// the cut where they lie within the analysis's drift.
    pub fn cut(time: Span) -> Self {
        Self::Cut { time }
    }

    /// Connects the tracks in `region` that look like one partial with a break in it, whatever is
    /// selected, and selects them.
    pub(crate) fn connect_suggested(region: Region, channel: Option<usize>) -> Self {
        Self::ConnectSuggested { region, channel }
    }

    /// Labels the selected tracks' peaks that lie in `region`. 0 is no label.
    pub fn label(label: u16, region: Region) -> Self {
        Self::Label { label, region }
    }

    /// Changes the level of the selected tracks, and if that is all of them, of every layer.
    pub fn gain(db: f64) -> Self {
        Self::Transform(Transform::Gain(Curve::flat(db)))
    }

    /// Multiplies the selected tracks' frequencies. If that is all of them, the noise and the residual
    /// move too.
    pub fn transpose(semitones: f64) -> Self {
        Self::Transform(Transform::Transpose { semitones: Curve::flat(semitones), keep_formants: false })
    }

    /// Adds to the selected tracks' frequencies. Those that pass 0 Hz are reflected. The other layers
    /// fare as in [`Edit::transpose`].
    pub fn shift(hz: f64) -> Self {
        Self::Transform(Transform::Shift(hz))
    }

    /// Stretches the selected tracks from the first of their births, or the whole sound if every
    /// track is selected. The other layers then follow, and transients move whole.
    pub fn stretch(factor: f64) -> Self {
        Self::Transform(Transform::Stretch {
            factor: Curve::flat(factor),
            keep_vibrato: false,
            keep_attacks: false,
        })
    }

    /// Changes the level of the transients, the noise or the residual within `region`, whatever is selected.
    pub(crate) fn layer_gain(layers: Layers, db: f64, region: Region) -> Self {
        Self::Layer { layers, db: Some(db), region }
    }

    /// Silences the transients, the noise or the residual within `region`, whatever is selected.
    pub(crate) fn erase_layers(layers: Layers, region: Region) -> Self {
        Self::Layer { layers, db: None, region }
    }

    /// Puts a new analysis of the recording in the place of what lies in `region`, and selects nothing. It cannot
    /// be made until [`Edit::with_recording`] has given it the recording.
    pub(crate) fn analyse_region(region: Region, options: &AnalysisOptions) -> Self {
        Self::AnalyseRegion { region, options: options.clone(), recording: None }
    }

    /// Makes tracks of `notes`, analyses the rest around them with `options`, and selects the last note.
    pub(crate) fn take_out(notes: Vec<Marked>, options: &AnalysisOptions) -> Self {
        Self::TakeOut { notes, options: options.clone() }
    }

    /// Whether it analyses the document's recording, be that given yet or not.
    pub(crate) fn needs_recording(&self) -> bool {
        matches!(self, Self::AnalyseRegion { .. })
    }

    /// The same step, with `sound` as the document's recording if it needs that.
    pub(crate) fn with_recording(mut self, sound: Arc<Sound>) -> Self {
        if let Self::AnalyseRegion { recording, .. } = &mut self {
            *recording = Some(Recording(sound));
        }
        self
    }

    /// The options that it analyses with, if it analyses.
    pub(crate) fn analysis_options(&self) -> Option<&AnalysisOptions> {
        match self {
            Self::AnalyseRegion { options, .. } | Self::TakeOut { options, .. } => Some(options),
            _ => None,
        }
    }

    /// The file that the step names, as `morph`, `cross` and `paste` do. It cannot be made until
    /// [`Edit::with_file`] has given it the content.
    pub fn file(&self) -> Option<&str> {
        self.other().map(|other| other.name.as_str())
    }

    /// The same step, with `content` as what its file holds.
    ///
    /// ```
    /// # use indri::{Edit, Selection};
    /// # let analysis = "draw 0:440,1:440".parse::<indri::Edit>()?.apply(&Default::default(), &Default::default())?.analysis;
    /// let paste: Edit = "paste echo.indri --at 1".parse()?;
    /// assert_eq!(paste.file(), Some("echo.indri"));
    /// let twice = paste.with_file(analysis.clone()).apply(&analysis, &Selection::none())?.analysis;
    /// assert_eq!(twice.duration(), 2.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_file(mut self, content: Analysis) -> Self {
        if let Some(other) = self.other_mut() {
            other.content = Some(content);
        }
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

    pub(crate) fn behaviour(&self) -> Behaviour {
        match self {
            Self::SelectNone | Self::InvertSelection | Self::SelectNote { .. } => Behaviour::SELECTING,
            Self::SelectAll => Behaviour { suits_source_filter: true, ..Behaviour::SELECTING },
            Self::SelectHarmonics => Behaviour { needs_selection: true, ..Behaviour::SELECTING },
            Self::Select { rules, .. } => {
                Behaviour { suits_source_filter: rules.only_take_a_time(), ..Behaviour::SELECTING }
            }
            Self::Delete => Behaviour { keeps_mix_note: true, ..Behaviour::ON_SELECTION },
            Self::Keep | Self::Connect | Self::Label { .. } | Self::SourceFilter(_) => {
                Behaviour::ON_SELECTION
            }
            Self::Cut { .. }
            | Self::ConnectSuggested { .. }
            | Self::Layer { .. }
            | Self::Time(_)
            | Self::Repair(_)
            | Self::AnalyseRegion { .. }
            | Self::TakeOut { .. } => Behaviour::WHATEVER_IS_SELECTED,
            Self::Transform(edit) => edit.behaviour(),
            Self::Hand(edit) => edit.behaviour(),
            Self::Notes(edit) => edit.behaviour(),
        }
    }

    pub(crate) fn only_selects(&self) -> bool {
        self.behaviour().only_selects
    }

    /// Whether it would part tracks from what they ripple with, or scramble that ripple.
    pub(crate) fn needs_calm_tracks(&self) -> bool {
        match self {
            Self::Transform(Transform::LabelHarmonics) => false,
            Self::Transform(_) | Self::Delete | Self::Keep => true,
            _ => false,
        }
    }
}
