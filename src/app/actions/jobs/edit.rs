//! Moves a document on in its history: at once if that is quick, and otherwise by a job.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::actions::moment::{HistoryMove, Moment};
use crate::app::actions::outcome::{Base, Outcome};
use crate::app::actions::services::previews::{residual_samples, worked_out};
use crate::app::actions::turn::Turn;
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::jobs::JobKind;
use crate::app::state::preview::Tried;
use crate::app::vocabulary::hearing::Hear;
use crate::app::vocabulary::mix_note::mix_note_name;
use crate::app::vocabulary::text::capitalised;
use crate::engine::edit::Edited;
use crate::formats::FileError;
use crate::formats::labels::read_markers;
use crate::formats::recipe::read_recipe;
use crate::model::edit::{Edit, NoteEdit};
use crate::model::history::Action;
use crate::model::units::counted;
use crate::model::{Analysis, Layers, Sound, Span};
use crate::operations::{file_name, marked_in_score};
use crate::progress::Progress;

/// Most edits of an analysis this small are done within a frame, and so need no job.
const INSTANT_PEAKS: usize = 30_000;
/// The same holds for the other layers of one this short.
const INSTANT_SECONDS: f64 = 10.0;
/// A residual costs by its samples, which a high rate or many channels multiply. This is ten seconds of stereo.
const INSTANT_RESIDUAL_SAMPLES: usize = 960_000;
/// So many tracks can be listed, sorted and indexed within a frame.
const INSTANT_TRACKS: usize = 10_000;
/// A note that has been taken out is looped with this much of the mix on each side.
const LOOP_MARGIN_SECONDS: f64 = 0.5;
const TAKING_OUT: &str = "Taking the note out";
const CHANGED_MEANWHILE: &str = "The document changed while that was being worked out, so it was not done";

/// Steps, each with the number of the line that it was read from.
type Numbered = Vec<(usize, Edit)>;

/// Makes `steps` as one step of the history. What a preview has made of the whole sound, or is making, is not
/// begun again.
pub fn make(turn: &mut Turn, steps: Vec<Edit>) {
    let Some((_, document)) = turn.view.and_then(|view| turn.editor.workspace.get(view)) else { return };
    let base = Base::of(document);
    let steps = with_recording(steps, document.recording.as_ref());
    let known = match document.preview.result_of(&steps) {
        Some(Ok(edited)) => Some(Ok(edited.clone())),
        _ if are_instant(&steps, document.analysis()) => {
            Some(worked_out(&steps, &base.snapshot, &Progress::default()))
        }
        _ => None,
    };
    match known {
        Some(Ok(edited)) => land(turn, base, steps, edited),
        Some(Err((_, cause))) => turn.editor.notices.warn(capitalised(&cause.to_string())),
        None => {
            let title = match steps.as_slice() {
                [Edit::TakeOut { .. }] => TAKING_OUT.to_owned(),
                [Edit::AnalyseRegion { .. }] => format!("Analysing {}", document.name()),
                _ => format!("Editing {}", document.name()),
            };
            let begun = turn.services.previews.take_work(document, &steps);
            turn.start_job(JobKind::Editing(base.document), title, move |progress| {
                Ok(match begun.and_then(|work| work.finish(progress)) {
                    Some(Tried::Whole(_, edited)) => Outcome::Edited { base, steps, edited },
                    Some(Tried::Refused(cause)) => Outcome::Refused(cause),
                    Some(Tried::Draft(_)) | None => outcome_of(base, steps, progress, |_| String::new()),
                })
            });
        }
    }
}

fn are_instant(steps: &[Edit], analysis: &Analysis) -> bool {
    let is_small = analysis.peak_count() <= INSTANT_PEAKS
        && residual_samples(analysis) <= INSTANT_RESIDUAL_SAMPLES
        && (analysis.duration() <= INSTANT_SECONDS || analysis.remainder().layers() == Layers::NONE);
    steps.iter().all(|step| match step {
        Edit::SelectAll | Edit::SelectNone | Edit::InvertSelection | Edit::Select { .. } => true,
        Edit::Notes(NoteEdit::Find) => false,
        // What the tracks give up may have to be rendered into the other layers.
        Edit::Delete | Edit::Keep => is_small && analysis.remainder().layers() == Layers::NONE,
        Edit::Connect
        | Edit::ConnectSuggested { .. }
        | Edit::Cut { .. }
        | Edit::Label { .. }
        | Edit::Layer { .. }
        | Edit::Time(_)
        | Edit::Notes(_) => is_small,
        // The others take time by the length of the sound, or by what they make, however few its peaks.
        _ => false,
    })
}

/// A recipe starts with everything selected.
pub fn apply_recipe(turn: &mut Turn, path: PathBuf) {
    apply_file(turn, path, Some(Edit::SelectAll), read_recipe);
}

pub fn import_labels(turn: &mut Turn, path: PathBuf) {
    apply_file(turn, path, None, |path, _| read_markers(path));
}

fn apply_file(
    turn: &mut Turn,
    path: PathBuf,
    first: Option<Edit>,
    read: fn(&Path, &Progress) -> Result<Numbered, FileError>,
) {
    let Some(document) = turn.document() else { return };
    let base = Base::of(document);
    let recording = document.recording.clone();
    let name = file_name(&path);
    turn.start_job(JobKind::Editing(base.document), format!("Applying {name}"), move |progress| {
        let numbered = read(&path, progress)?;
        if numbered.is_empty() {
            return Ok(Outcome::Refused(format!("{name} has no steps")));
        }
        let (lines, steps): (Vec<usize>, Vec<Edit>) =
            first.map(|step| (0, step)).into_iter().chain(numbered).unzip();
        let place = |position: usize| format!("line {} of {name}: ", lines[position]);
        Ok(outcome_of(base, with_recording(steps, recording.as_ref()), progress, place))
    });
}

/// Takes out the notes of a MIDI file that start in the region, or else all of them.
pub fn take_out_score(turn: &mut Turn, moment: &Moment, path: PathBuf) {
    let Some(document) = turn.document() else { return };
    let base = Base::of(document);
    let time = moment.region.map_or(Span::new(0.0, document.analysis().duration()), |region| region.time);
    let options = moment.options.clone();
    turn.start_job(JobKind::Editing(base.document), TAKING_OUT.into(), move |progress| {
        let step = Edit::take_out(marked_in_score(&path, time)?, &options);
        Ok(outcome_of(base, vec![step], progress, |_| String::new()))
    });
}

fn with_recording(steps: Vec<Edit>, recording: Option<&Arc<Sound>>) -> Vec<Edit> {
    match recording {
        Some(sound) => steps.into_iter().map(|step| step.with_recording(sound.clone())).collect(),
        None => steps,
    }
}

/// `place` says where the step at a position was written.
fn outcome_of(base: Base, steps: Vec<Edit>, progress: &Progress, place: impl Fn(usize) -> String) -> Outcome {
    match worked_out(&steps, &base.snapshot, progress) {
        Ok(edited) => Outcome::Edited { base, steps, edited },
        Err((position, cause)) => Outcome::refused(format!("{}{cause}", place(position))),
    }
}

/// The document of `base`, if that is still its state. Requests wait while a job edits, so it should be.
fn unchanged<'a>(editor: &'a mut Editor, base: &Base) -> Option<&'a mut Document> {
    let document = editor.workspace.documents.get_mut(&base.document)?;
    if document.snapshot() != base.snapshot {
        editor.notices.warn(CHANGED_MEANWHILE);
        return None;
    }
    Some(document)
}

/// Puts what `steps` have made of `base` in force.
pub fn land(turn: &mut Turn, base: Base, steps: Vec<Edit>, edited: Edited) {
    let Some(document) = unchanged(turn.editor, &base) else { return };
    let Edited { analysis, selection, mut warnings, new_tracks } = edited;
    let hands_on = steps.iter().any(Edit::only_selects) || !selection.is_empty();
    // Drawing and pasting can make the sound longer, but they move nothing.
    let only_adds = steps.iter().all(|step| step.only_selects() || matches!(step, Edit::Hand(_)));
    let shifted_to = changed_duration(&base, &analysis).filter(|_| !only_adds);
    let takes_out = matches!(steps.as_slice(), [Edit::TakeOut { .. }]);
    if takes_out {
        document.mixer.model_only = false;
        document.loop_span = selection.span(&analysis).map(|time| time.widened(LOOP_MARGIN_SECONDS));
    }
    let caption = caption(&steps, &base.snapshot.analysis, &analysis);
    document.push(analysis, selection, Action::Steps { steps, caption }, &new_tracks);
    let selection = hands_on.then(|| document.selection().clone());
    turn.moves.push(HistoryMove { document: base.document, reissued: new_tracks, selection, shifted_to });
    if takes_out {
        // The note is heard in its place.
        turn.editor.transport.listen_to(Hear::Sound, true);
        if warnings.len() > 1 {
            warnings = vec![format!("{} of the score were not found", counted(warnings.len(), "note"))];
        }
    }
    for warning in warnings {
        turn.editor.notices.warn(capitalised(&warning));
    }
}

fn changed_duration(base: &Base, analysis: &Analysis) -> Option<f64> {
    Some(analysis.duration()).filter(|&duration| duration != base.snapshot.analysis.duration())
}

/// The History panel's line for steps whose own text says too little or too much.
fn caption(steps: &[Edit], before: &Analysis, after: &Analysis) -> Option<String> {
    match steps {
        [Edit::TakeOut { .. }] => {
            Some(match &after.mix_notes()[before.mix_notes().len().min(after.mix_notes().len())..] {
                [only] => format!("Take out {}", mix_note_name(after, only)),
                several => format!("Take out {}", counted(several.len(), "note")),
            })
        }
        [Edit::AnalyseRegion { region, .. }] => {
            Some(format!("Analyse {:.3}–{:.3} s again", region.time.start, region.time.end))
        }
        [Edit::SourceFilter(steps)] => steps.first().map(|step| format!("{step}, by source-filter")),
        _ => None,
    }
}

/// Goes to a row of the history, as Undo and Redo do.
pub fn revisit(turn: &mut Turn, moment: &Moment, row: usize) {
    // The region went with the selection that is left behind.
    turn.drop_region(moment);
    let Some(document) = turn.document() else { return };
    let Some(kept) = document.history().analysis_at(row) else { return };
    let base = Base::of(document);
    if kept.tracks_to_restore() <= INSTANT_TRACKS {
        return land_at(turn, base, row, kept.restored());
    }
    turn.start_job(JobKind::Editing(base.document), format!("Restoring {}", document.name()), move |_| {
        let analysis = kept.restored();
        analysis.index();
        Ok(Outcome::Restored { base, row, analysis })
    });
}

pub fn land_at(turn: &mut Turn, base: Base, row: usize, analysis: Analysis) {
    let Some(document) = unchanged(turn.editor, &base) else { return };
    let shifted_to = changed_duration(&base, &analysis);
    let reissued = document.go_to(row, analysis);
    turn.moves.push(HistoryMove {
        document: base.document,
        reissued,
        selection: Some(document.selection().clone()),
        shifted_to,
    });
}
