//! The commands that edit a document, and the clipboard.

use super::jobs;
use super::moment::Moment;
use super::request::Request;
use super::services::Effect;
use super::turn::Turn;
use crate::app::state::prompt::DocumentPrompt;
use crate::app::vocabulary::command::EditCommand as C;
use crate::app::vocabulary::text::capitalised;
use crate::engine::edit::copy;
use crate::model::Span;
use crate::model::edit::{Edit, HandEdit, Other, Repair, TimeEdit, Transform};
use crate::model::units::counted;
use crate::plot::Shading;

const OTHER_LAYERS_REMAIN: &str = "Delete removes only tracks, and the other layers still sound there. Edit › Silence Region removes them too";

pub fn run(turn: &mut Turn, moment: &Moment, command: C) {
    let Some(document) = turn.document() else { return };
    let playhead = moment.tidy_playhead();
    let marked_time = moment.region.map(|region| region.time);
    let one = |step: Edit| Some(Request::Edit(vec![step]));
    let transform =
        |transform| Some(Request::Edit(moment.view.on_selection(document, Edit::Transform(transform))));
    let paste =
        |at| turn.editor.clipboard.clone().and_then(|other| one(Edit::Hand(HandEdit::Paste { other, at })));
    let leaves_other_layers = command == C::Delete
        && moment.region_or_time_span(document).is_some_and(|region| {
            region.frequency == Span::ALL && document.analysis().remainder().sounds_during(region.time)
        });
    let sequel = match command {
        C::Undo => document.history().row().checked_sub(1).map(Request::Revisit),
        C::Redo => Some(Request::Revisit(document.history().row() + 1)),
        C::Copy => {
            copy_selection(turn);
            None
        }
        C::Cut => one(Edit::Delete).filter(|_| copy_selection(turn)),
        C::Paste => paste(Some(playhead)),
        C::PasteInPlace => paste(None),
        C::Duplicate => one(Edit::Hand(HandEdit::Duplicate(None))),
        C::Delete => one(Edit::Delete),
        C::SilenceRegion => (moment.region_or_time_span(document))
            .map(|region| Request::Edit(vec![Edit::Repair(Repair::SilenceRegion(region)), Edit::SelectNone])),
        C::Keep => one(Edit::Keep),
        C::Connect => one(Edit::Connect),
        C::CutTime => marked_time.and_then(|time| one(Edit::cut(time))),
        C::Crop => {
            let selected_time = document.summary().map(|summary| summary.extent.time);
            marked_time.or(selected_time).and_then(|time| one(Edit::Time(TimeEdit::Crop(time))))
        }
        C::AddMarker => {
            let is_on_marker =
                document.analysis().markers().iter().any(|marker| marker.time == moment.playhead);
            let time =
                if is_on_marker { moment.playhead } else { playhead.min(document.analysis().duration()) };
            Some(Request::NameMarker(time))
        }
        C::AcceptSuggestions => {
            one(Edit::connect_suggested(moment.view.viewport().region(), moment.view.channel))
        }
        C::AnalyseRegion => {
            moment.region.and_then(|region| one(Edit::analyse_region(region, &moment.options)))
        }
        C::FadeIn => transform(Transform::Fade { is_in: true, time: marked_time }),
        C::FadeOut => transform(Transform::Fade { is_in: false, time: marked_time }),
        C::Reverse => transform(Transform::Reverse),
        C::LabelHarmonics => transform(Transform::LabelHarmonics),
        C::SnapToHarmonics => transform(Transform::SnapToHarmonics(None)),
        C::AnalyseAgain => return jobs::analyse::start(turn, moment.options.clone()),
        C::Label => return turn.prompt_for(moment, DocumentPrompt::Label),
        C::TurnDownLayers => return turn.prompt_for(moment, DocumentPrompt::TurnDownLayers),
    };
    if command == C::SilenceRegion {
        turn.editor.notices.dismiss(OTHER_LAYERS_REMAIN);
    } else if leaves_other_layers {
        // The region stays, for the command that the notice names.
        turn.editor.notices.warn(OTHER_LAYERS_REMAIN);
    } else if matches!(command, C::Cut | C::Paste | C::PasteInPlace | C::Duplicate | C::Delete) {
        // After these, the region no longer goes round the selection.
        turn.drop_region(moment);
    }
    turn.sequels.extend(sequel);
}

/// Makes the steps of one gesture.
pub fn make(turn: &mut Turn, moment: &Moment, steps: Vec<Edit>) {
    let Some((view, document)) = turn.editor.workspace.get_mut(moment.view.id) else { return };
    if steps
        .iter()
        .any(|step| matches!(step, Edit::Label { .. } | Edit::Transform(Transform::LabelHarmonics)))
    {
        view.look.shading = Shading::Label;
    }
    let steps = document.steps_with(moment.engine, steps);
    jobs::edit::make(turn, steps);
}

/// Gives whether the selection could be copied.
fn copy_selection(turn: &mut Turn) -> bool {
    let Some(document) = turn.document() else { return false };
    match copy(document.analysis(), document.selection()) {
        Ok(content) => {
            let name = format!("{} of {}", counted(content.tracks().len(), "track"), document.name());
            // A paste is reported only while the system's clipboard holds something.
            turn.services.effects.push(Effect::CopyText(name.clone()));
            turn.editor.clipboard = Some(Other { name, content: Some(content) });
            true
        }
        Err(cause) => {
            turn.editor.notices.warn(capitalised(&cause.to_string()));
            false
        }
    }
}
