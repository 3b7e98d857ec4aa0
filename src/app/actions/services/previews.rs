//! Works out the steps that are being tried, on a thread for each document that has any.
//!
//! A long residual is slow to follow a transform. Such steps are first made without it, as a draft, and are
//! finished once the controls rest.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use crate::app::background::priority;
use crate::app::background::task::Task;
use crate::app::background::waker::Waker;
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::preview::{Holder, Preview, Tried};
use crate::app::state::snapshot::{Shown, Snapshot};
use crate::app::vocabulary::ids::DocumentId;
use crate::app::vocabulary::text::capitalised;
use crate::engine::edit::{EditError, Edited};
use crate::model::Analysis;
use crate::model::edit::Edit;
use crate::progress::Progress;

/// Work on steps that are no longer wanted goes on for this long, so that a drag shows something on its way.
const PATIENCE: Duration = Duration::from_millis(400);
/// It goes on further if, at its pace so far, it will be done in this long.
const WORTH_FINISHING: Duration = Duration::from_secs(2);
/// How often the progress of such work is looked at.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);
/// A draft is finished only after its steps have held still for this long, so that a drag has the cores for
/// its next draft.
const REST: Duration = Duration::from_millis(120);
/// A residual of so many samples, which is three seconds of stereo, follows a transform in about a tenth of a
/// second. Up to there a draft would gain nothing.
const QUICK_RESIDUAL_SAMPLES: usize = 300_000;

#[derive(Default)]
pub struct Previews {
    running: HashMap<DocumentId, Work>,
    /// The documents that have been offered steps since [`Self::lapse`].
    offered: HashSet<DocumentId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The steps on the whole sound, with no draft before them.
    Direct,
    /// The steps on the model alone.
    Draft,
    /// The steps on the whole sound, while their draft is shown.
    Finishing,
}

/// Dropping it cancels it.
pub struct Work {
    base: Snapshot,
    steps: Vec<Edit>,
    stage: Stage,
    progress: Progress,
    started: Instant,
    task: Task<Tried>,
}

impl Previews {
    pub fn offer(&mut self, waker: &Waker, document: &mut Document, steps: Vec<Edit>, holder: Holder) {
        let base = document.snapshot();
        let steps = document.steps_with(document.engine, steps);
        let preview = &mut document.preview;
        self.offered.insert(document.id);
        preview.holder = Some(holder);
        preview.fraction = None;
        if let Some(mut work) = self.running.remove(&document.id).filter(|work| work.base == base) {
            match work.poll() {
                Some(tried) => preview.latest = Some((std::mem::take(&mut work.steps), tried)),
                None if work.steps == steps || work.is_worth_waiting_for() => {
                    preview.fraction =
                        (work.started.elapsed() > PATIENCE / 2).then(|| work.progress.fraction());
                    self.running.insert(document.id, work);
                    return waker.wake_after(PROGRESS_INTERVAL);
                }
                None => {}
            }
            waker.wake();
        }
        let stage = match preview.tried(&steps) {
            Some(Tried::Whole(..) | Tried::Refused(_)) => return,
            Some(Tried::Draft(_)) => Stage::Finishing,
            None if deserve_draft(&steps, &base.analysis) => Stage::Draft,
            None => Stage::Direct,
        };
        self.running.insert(document.id, Work::start(waker, base, steps, stage));
    }

    /// Hands over the work that is making `steps` on the whole sound of `document`, if there is any.
    pub fn take_work(&mut self, document: &Document, steps: &[Edit]) -> Option<Work> {
        let work = self.running.remove(&document.id)?;
        (work.stage != Stage::Draft && work.steps == steps && work.base == document.snapshot())
            .then_some(work)
    }

    /// Ends each preview that has not been offered since the last call. Its result stays in sight while a job
    /// makes the edit.
    pub fn lapse(&mut self, editor: &mut Editor) {
        let offered = std::mem::take(&mut self.offered);
        self.running.retain(|document, _| offered.contains(document));
        for document in
            editor.workspace.documents.values_mut().filter(|document| !offered.contains(&document.id))
        {
            let latest = document.preview.latest.take().filter(|_| editor.jobs.is_busy(document.id));
            document.preview = Preview { latest, ..Preview::default() };
        }
    }
}

impl Work {
    fn start(waker: &Waker, base: Snapshot, steps: Vec<Edit>, stage: Stage) -> Self {
        let progress = Progress::default();
        let inputs = (steps.clone(), base.clone(), progress.clone());
        let task = Task::start(waker, move || {
            priority::become_job();
            let (steps, base, progress) = inputs;
            match stage {
                Stage::Direct => whole(&steps, &base, &progress),
                // Only the whole sound can refuse a step, which may need the residual that a draft lacks.
                Stage::Draft => draft(&steps, &base, &progress)
                    .map_or_else(|| whole(&steps, &base, &progress), Tried::Draft),
                Stage::Finishing => {
                    std::thread::sleep(REST);
                    whole(&steps, &base, &progress)
                }
            }
        });
        Self { base, steps, stage, progress, started: Instant::now(), task }
    }

    fn poll(&self) -> Option<Tried> {
        Some(self.task.poll()?.unwrap_or_else(|fault| Tried::Refused(fault.message("This"))))
    }

    /// A draft has shown these steps already, so their finishing gives way at once.
    fn is_worth_waiting_for(&self) -> bool {
        self.stage != Stage::Finishing
            && self.started.elapsed() < PATIENCE.max(WORTH_FINISHING.mul_f32(self.progress.fraction()))
    }

    /// Waits for the result, and reports to `progress` meanwhile. It gives `None` if that is cancelled.
    pub fn finish(self, progress: &Progress) -> Option<Tried> {
        /// The result is taken within a frame of its coming.
        const POLL_INTERVAL: Duration = Duration::from_millis(5);
        /// Progress is reported in so many parts, which is finer than its bar.
        const PARTS: usize = 1000;

        loop {
            if let Some(tried) = self.poll() {
                return Some(tried);
            }
            progress.report((self.progress.fraction() * PARTS as f32) as usize, PARTS).ok()?;
            std::thread::sleep(POLL_INTERVAL);
        }
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// The number of samples in the residual, over all channels.
pub fn residual_samples(analysis: &Analysis) -> usize {
    let clips = analysis.remainder().residual.clips().all();
    clips.iter().map(|clip| clip.place().count() * clip.channel_count()).sum()
}

fn deserve_draft(steps: &[Edit], analysis: &Analysis) -> bool {
    steps.iter().any(|step| matches!(step, Edit::Transform(_) | Edit::SourceFilter(_)))
        && residual_samples(analysis) > QUICK_RESIDUAL_SAMPLES
}

/// What `steps` make of the model of `base`, unless they are refused.
fn draft(steps: &[Edit], base: &Snapshot, progress: &Progress) -> Option<Shown> {
    let before = base.analysis.remainder();
    let model = base.without_residual().analysis;
    let Edited { mut analysis, selection, .. } =
        Edit::apply_all(steps, &model, &base.selection, progress).ok()?;
    // Steps that leave the noise alone change the residual little or not at all, so it can go on being heard.
    if before.noise.is_some() && analysis.remainder().noise == before.noise {
        analysis = analysis.with_header(|header| header.remainder.residual = before.residual.clone()).ok()?;
    }
    analysis.index();
    Some(Shown::new(analysis, selection))
}

fn whole(steps: &[Edit], base: &Snapshot, progress: &Progress) -> Tried {
    match worked_out(steps, base, progress) {
        Ok(edited) => Tried::Whole(Shown::new(edited.analysis.clone(), edited.selection.clone()), edited),
        Err((_, cause)) => Tried::Refused(capitalised(&cause.to_string())),
    }
}

/// What `steps` make of `base`, ready to be drawn and played. A refusal comes with the position of its step.
pub fn worked_out(
    steps: &[Edit],
    base: &Snapshot,
    progress: &Progress,
) -> Result<Edited, (usize, EditError)> {
    let edited = Edit::apply_all(steps, &base.analysis, &base.selection, progress)?;
    edited.analysis.index();
    Ok(edited)
}
