//! The jobs that the window starts: opening, analysing, editing and saving.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::command::Command;
use super::document::{Document, DocumentId, Snapshot};
use super::jobs::{Jobs, Kind};
use super::recovery::Leftover;
use super::request::Outcome;
use super::samples::Sample;
use super::stamp::Stamp;
use super::view::ViewId;
use super::view::draft::Draft;
use crate::engine::analysis::{AnalysisOptions, analyze_region};
use crate::engine::mix::{self, Engine};
use crate::formats::labels::read_markers;
use crate::formats::recipe::read_recipe;
use crate::formats::{self, Cause, Content, Format, ReadOptions};
use crate::model::edit::{Edit, NoteEdit};
use crate::model::units::counted;
use crate::model::{Analysis, Layers, Region};
use crate::operations::{analyze_recording, file_name, find_recording};
use crate::progress::Progress;

/// Any edit of an analysis this small is done within a frame, and so needs no job.
const INSTANT_PEAKS: usize = 30_000;
/// The same holds for the other layers of one this short.
const INSTANT_SECONDS: f64 = 10.0;

pub fn open(jobs: &mut Jobs, path: PathBuf, options: ReadOptions, draft: Draft) {
    let (name, pad) = (file_name(&path), draft.pad());
    let job = jobs.start(Kind::Opening, None, format!("Opening {name}"), move |progress| {
        let (stamp, opened) = (Stamp::of(&path), formats::read_with(&path, &options, progress)?);
        let mut document = match opened.content {
            Content::Sound(sound) => {
                let analysis = analyze_recording(
                    &sound,
                    &path,
                    &AnalysisOptions::default(),
                    progress,
                    Some(&pad.begin(&sound)),
                )?;
                let mut document = Document::new(name.clone(), analysis, format!("Analyse {name}"));
                document.recording = Some(Arc::new(sound));
                document
            }
            Content::Analysis(analysis) => of_analysis(analysis, &path, format!("Open {name}"), progress),
        };
        document.stamp = stamp.filter(|_| opened.format == Some(Format::Indri));
        document.path = Some(path);
        document.analysis().index();
        let warnings = opened.warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        Ok(Outcome::Opened { document: Box::new(document), warnings })
    });
    job.draft = Some(draft);
}

fn of_analysis(analysis: Analysis, path: &Path, origin: String, progress: &Progress) -> Document {
    let recording = find_recording(&analysis, path, progress).map(Arc::new);
    let mut document = Document::new(file_name(path), analysis, origin);
    document.recording = recording;
    document.adopt_settings();
    document
}

pub fn recover(jobs: &mut Jobs, Leftover { file, facts, .. }: Leftover) {
    jobs.start(Kind::Opening, None, format!("Recovering {}", facts.name), move |progress| {
        let Content::Analysis(analysis) = formats::read(&file, progress)?.content else {
            return Err(Cause::Unrecognised.in_file(&file));
        };
        analysis.index();
        let mut document = of_analysis(
            analysis,
            facts.path.as_ref().unwrap_or(&file),
            "Recover unsaved work".into(),
            progress,
        );
        document.note_recovered(facts);
        Ok(Outcome::Recovered(Box::new(document), file))
    });
}

pub fn open_sample(sample: &Sample) -> Outcome {
    match formats::read_analysis(sample.bytes, &ReadOptions::default(), &Progress::default())
        .map(|opened| opened.content)
    {
        Ok(Content::Analysis(analysis)) => {
            let document =
                Document::new(sample.name.to_owned(), analysis, "Open a synthetic sample".to_owned());
            Outcome::opened(document)
        }
        _ => Outcome::Failed(format!("The sample {} is damaged", sample.name)),
    }
}

/// Analyses the whole recording afresh, or splices `region` of it into the document.
pub fn analyse_again(
    jobs: &mut Jobs,
    view: ViewId,
    document: &Document,
    region: Option<Region>,
    draft: Draft,
) {
    let (Some(sound), Some(source)) = (document.recording.clone(), &document.analysis().header().source)
    else {
        return;
    };
    let (id, options, path) = (document.id, document.options.clone(), source.path.clone());
    let (old, pad) = (document.analysis().clone(), draft.pad());
    // A splice builds on the document as it is, so other edits must wait for it.
    let kind = if region.is_some() { Kind::Editing(id) } else { Kind::Analysing(id) };
    let job = jobs.start(kind, Some(view), format!("Analysing {}", document.name), move |progress| {
        let (analysis, title) = match region {
            None => {
                let fresh = analyze_recording(&sound, &path, &options, progress, Some(&pad.begin(&sound)))?;
                let analysis = with_notes_of(&old, fresh);
                let title = format!("Analyse again: {}", counted(analysis.tracks().len(), "track"));
                (analysis, title)
            }
            Some(region) => match analyze_region(&old, &sound, region, &options, progress) {
                Ok(analysis) => {
                    (analysis, format!("Analyse {:.3}–{:.3} s again", region.time.start, region.time.end))
                }
                Err(cause) => return Ok(Outcome::refused(cause)),
            },
        };
        analysis.index();
        Ok(Outcome::Analysed(id, analysis, options, title))
    });
    job.draft = Some(draft);
}

/// The notes outlast a new analysis, unless time has been cut or stretched. Its tracks are others, though.
fn with_notes_of(old: &Analysis, fresh: Analysis) -> Analysis {
    let mut notes = old.notes().to_vec();
    notes.iter_mut().filter_map(|note| note.join.as_mut()).for_each(|join| join.assigned.clear());
    let lines_up = !notes.is_empty() && old.header().source == fresh.header().source;
    lines_up.then(|| fresh.with_header(|header| header.notes = notes).ok()).flatten().unwrap_or(fresh)
}

/// Gives the outcome if the edit is small or has been previewed, and otherwise starts a job.
pub fn edit(jobs: &mut Jobs, view: ViewId, document: &Document, steps: Vec<Edit>) -> Option<Outcome> {
    let (id, base, engine) = (document.id, document.snapshot(), document.engine);
    if let Some(Ok(edited)) = document.preview.result_of(&steps) {
        return Some(Outcome::Edited(id, steps, edited.clone()));
    }
    let is_small = base.analysis.peak_count() <= INSTANT_PEAKS
        && (base.analysis.duration() <= INSTANT_SECONDS
            || base.analysis.remainder().layers() == Layers::NONE);
    let is_instant = |step: &Edit| match step {
        // These take time by the length of the sound, or by what they make, however few its peaks.
        Edit::Notes(NoteEdit::Find)
        | Edit::SelectNote { .. }
        | Edit::SelectHarmonics
        | Edit::Transform(_)
        | Edit::Hand(_) => false,
        step => is_small || step.only_selects(),
    };
    let instant = steps.iter().all(is_instant);
    let work = move |progress: &Progress| made(id, steps, &base, engine, progress, |_| String::new());
    if instant {
        return Some(work(&Progress::default()));
    }
    jobs.start(Kind::Editing(id), Some(view), format!("Editing {}", document.name), move |progress| {
        Ok(work(progress))
    });
    None
}

/// Makes the steps of a recipe, or else markers of a file of labels.
pub fn apply_file(jobs: &mut Jobs, view: ViewId, document: &Document, path: PathBuf, is_recipe: bool) {
    let (id, base, name) = (document.id, document.snapshot(), file_name(&path));
    jobs.start(Kind::Editing(id), Some(view), format!("Applying {name}"), move |progress| {
        let numbered = if is_recipe { read_recipe(&path, progress)? } else { read_markers(&path)? };
        if numbered.is_empty() {
            return Ok(Outcome::Refused(format!("{name} has no steps")));
        }
        let (lines, steps): (Vec<usize>, Vec<Edit>) =
            is_recipe.then_some((0, Edit::SelectAll)).into_iter().chain(numbered).unzip();
        Ok(made(id, steps, &base, Engine::Tracks, progress, |position| {
            format!("line {} of {name}: ", lines[position])
        }))
    });
}

/// `place` says where the step at a position was written.
fn made(
    id: DocumentId,
    steps: Vec<Edit>,
    base: &Snapshot,
    engine: Engine,
    progress: &Progress,
    place: impl Fn(usize) -> String,
) -> Outcome {
    match mix::apply(&steps, &base.analysis, &base.selection, engine, progress) {
        Ok(edited) => {
            edited.analysis.index();
            Outcome::Edited(id, steps, edited)
        }
        Err((position, cause)) => Outcome::refused(format!("{}{cause}", place(position))),
    }
}

pub fn save(jobs: &mut Jobs, view: ViewId, document: &Document, path: PathBuf, then: Option<Command>) {
    let (id, analysis) = (document.id, document.analysis().clone());
    jobs.start(Kind::Saving(id), Some(view), format!("Saving {}", file_name(&path)), move |progress| {
        formats::write(&analysis, &path, Format::Indri, progress)?;
        Ok(Outcome::Saved { document: id, analysis, stamp: Stamp::of(&path), path, then })
    });
}
