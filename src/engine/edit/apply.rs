//! Makes an edit: hands it to its own file, and then does what all have in common.

use super::parts::on_whole_tracks;
use super::scope::{Made, Scope};
use super::{
    EditError, Edited, calming, connect, delete, label, layers, mix_note, select_related, suggest, time_cut,
};
use crate::engine::analysis::analyze_region;
use crate::model::edit::{Edit, Recording};
use crate::model::{Analysis, AnalysisOptions, InvalidData, Layers, Region, Selection};
use crate::progress::Progress;

impl Edit {
    /// Makes the edit. Tracks that it leaves alone are shared with `analysis`, not copied.
    pub fn apply(&self, analysis: &Analysis, selection: &Selection) -> Result<Edited, EditError> {
        self.apply_with_progress(analysis, selection, &Progress::default())
    }

    /// Makes the edit as [`Edit::apply`] does, while `progress` lets another thread watch or cancel it.
    pub fn apply_with_progress(
        &self,
        analysis: &Analysis,
        selection: &Selection,
        progress: &Progress,
    ) -> Result<Edited, EditError> {
        if !self.needs_calm_tracks() || selection.is_empty() || !calming::is_restless(analysis) {
            return self.make(Scope { analysis, selection, progress });
        }
        let calm = calming::calmed(analysis, &progress.part(0.0, 0.5))?;
        let edited = self.make(Scope { analysis: &calm, selection, progress: &progress.part(0.5, 1.0) })?;
        Ok(if edited.analysis.is(&calm) { Edited { analysis: analysis.clone(), ..edited } } else { edited })
    }

    fn make(&self, scope: Scope) -> Made {
        let Scope { analysis, selection, .. } = scope;
        let selected = |selection| Edited::new(analysis.clone(), selection);
        let mut edited = match self {
            Self::SelectAll => selected(Selection::all(analysis)),
            Self::SelectNone => selected(Selection::none()),
            Self::InvertSelection => selected(Selection::all(analysis).without(selection)),
            Self::SelectHarmonics => selected(select_related::series(scope)),
            Self::SelectNote { time } => selected(select_related::note(scope, *time)?),
            Self::Select { mode, rules } => selected(mode.combine(selection, rules.find(analysis))),
            Self::Delete => on_whole_tracks(scope, delete::delete)?,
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
            Self::Repair(edit) => edit.apply(scope)?,
            Self::Layer { layers, db, region } => {
                layers::change_level(analysis, selection, *layers, *db, *region)?
            }
            Self::Notes(edit) => Edited::new(edit.apply(analysis, selection)?, selection.clone()),
            Self::AnalyseRegion { region, options, recording } => {
                analyse_region(scope, *region, options, recording.as_ref())?
            }
            Self::TakeOut { notes, options } => mix_note::take_out(scope, notes, options)?,
            Self::SourceFilter(steps) => mix_note::source_filter(scope, steps)?,
        };
        if self.behaviour().keeps_mix_note
            && let Some(place) = analysis.mix_note_of(selection)
        {
            edited.analysis = edited.analysis.with_pieces_in_mix_note(analysis, place)?;
        }
        edited.new_tracks = edited.new_tracks.union(&edited.analysis.ids_not_in(analysis));
        edited.warnings.extend(self.warnings(scope, &edited.analysis));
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
            progress.report(position, steps.len()).map_err(|cause| (position, cause.into()))?;
            let next = step
                .apply_with_progress(&state.analysis, &state.selection, &progress.part(from, to))
                .map_err(|error| (position, error))?;
            state = Edited {
                warnings: [state.warnings, next.warnings].concat(),
                new_tracks: state.new_tracks.union(&next.new_tracks),
                ..next
            };
        }
        Ok(state)
    }

    /// The warnings that edits have in common.
    fn warnings(&self, before: Scope, after: &Analysis) -> Vec<String> {
        let had = before.analysis.layers();
        let mut warnings = Vec::new();
        if matches!(self, Self::Transform(_)) && had.residual && !after.layers().residual {
            warnings
                .push("the residual cannot follow this change of the whole sound, so it is dropped".into());
        }
        // In a sound that has only the other layers, the empty selection is the whole sound.
        let behaviour = self.behaviour();
        let changes_layers = behaviour.takes_layers && !had.tracks && had != Layers::NONE;
        if behaviour.needs_selection && before.selection.is_empty() && !changes_layers {
            warnings.push(format!("no tracks are selected for `{self}`"));
        }
        warnings
    }
}

/// Splices a new analysis of the recording into `region`, and selects nothing.
fn analyse_region(
    scope: Scope,
    region: Region,
    options: &AnalysisOptions,
    recording: Option<&Recording>,
) -> Made {
    let Recording(sound) = recording.ok_or_else(|| {
        InvalidData(
            "analysing again needs the recording that the analysis was made from, which was not found".into(),
        )
    })?;
    let analysis = analyze_region(scope.analysis, sound, region, options, scope.progress)
        .map_err(EditError::of_analysis)?;
    Ok(Edited::new(analysis, Selection::none()))
}
