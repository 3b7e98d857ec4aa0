//! Slow work, kept off the window's thread.
//!
//! Each job has a thread that waits on files and hands its computing to the rayon pool in short
//! batches, so that several jobs all make progress.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use eframe::egui::Context;

use super::document::DocumentId;
use super::priority;
use super::request::{Outcome, Request, Requests};
use super::view::ViewId;
use super::view::draft::Draft;
use crate::formats::FileError;
use crate::progress::Progress;

/// A job that is done sooner than this is never shown.
const UNSEEN: Duration = Duration::from_millis(120);

/// What a job means for other work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Opening,
    /// A newer analysis of the same document replaces it.
    Analysing(DocumentId),
    /// The document's other requests wait for it.
    Editing(DocumentId),
    /// Those requests wait, and so does quitting.
    Saving(DocumentId),
    /// Quitting waits.
    Exporting,
    /// Reading or changing the library. Its other requests wait, and so does quitting.
    Shelving,
}

pub struct Job {
    pub title: String,
    pub progress: Progress,
    pub kind: Kind,
    /// What it has found so far, if it may come to analyse a recording.
    pub draft: Option<Draft>,
    view: Option<ViewId>,
    started: Instant,
    outcome: Receiver<Outcome>,
}

pub struct Jobs {
    context: Context,
    running: Vec<Job>,
}

impl Jobs {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), running: Vec::new() }
    }

    pub fn start(
        &mut self,
        kind: Kind,
        view: Option<ViewId>,
        title: String,
        work: impl FnOnce(&Progress) -> Result<Outcome, FileError> + Send + 'static,
    ) -> &mut Job {
        if let Kind::Analysing(_) = kind {
            self.cancel(kind);
        }
        let progress = Progress::default();
        let (shared, fault) =
            (progress.clone(), format!("{title} stopped on a fault in Indri; nothing was changed"));
        let outcome = in_background(&self.context, move || {
            priority::become_job();
            match catch_unwind(AssertUnwindSafe(|| work(&shared))) {
                Ok(Ok(outcome)) => outcome,
                Ok(Err(error)) if error.is_cancelled() => Outcome::Cancelled,
                Ok(Err(error)) => Outcome::Failed(error.to_string()),
                Err(_) => Outcome::Failed(fault),
            }
        });
        self.running.push_mut(Job {
            title,
            progress,
            kind,
            draft: None,
            view,
            started: Instant::now(),
            outcome,
        })
    }

    pub fn cancel(&self, kind: Kind) {
        self.running.iter().filter(|job| job.kind == kind).for_each(|job| job.progress.cancel());
    }

    /// Turns the finished jobs into requests.
    pub fn collect(&mut self, requests: &mut Requests) {
        self.running.retain(|job| {
            let Ok(outcome) = job.outcome.try_recv() else { return true };
            // Too late to stop a file being written, but not to drop any other result.
            if !job.progress.is_cancelled() || job.writes() {
                requests.push_first(job.view, Request::Finished(outcome));
            }
            false
        });
        if !self.running.is_empty() {
            self.context.request_repaint_after(Duration::from_millis(50));
        }
    }

    pub fn is_busy(&self, document: Option<DocumentId>) -> bool {
        self.running
            .iter()
            .any(|job| matches!(job.kind, Kind::Editing(id) | Kind::Saving(id) if Some(id) == document))
    }

    pub fn is_shelving(&self) -> bool {
        self.running.iter().any(|job| job.kind == Kind::Shelving)
    }

    pub fn all(&self) -> &[Job] {
        &self.running
    }

    /// The jobs that have lasted long enough to show.
    pub fn shown(&self) -> impl Iterator<Item = &Job> {
        self.running.iter().filter(|job| job.is_shown())
    }

    /// The first of those that has tracks to show.
    pub fn drafting(&mut self) -> Option<&mut Job> {
        self.running.iter_mut().find(|job| job.is_shown() && job.draft.as_ref().is_some_and(Draft::is_begun))
    }
}

impl Job {
    fn is_shown(&self) -> bool {
        self.started.elapsed() > UNSEEN && !self.progress.is_cancelled()
    }

    pub fn writes(&self) -> bool {
        matches!(self.kind, Kind::Saving(_) | Kind::Exporting | Kind::Shelving)
    }
}

/// Does `work` on a thread of its own, and wakes the window when the result is there.
pub fn in_background<T: Send + 'static>(
    context: &Context,
    work: impl FnOnce() -> T + Send + 'static,
) -> Receiver<T> {
    let ((sender, receiver), context) = (channel(), context.clone());
    std::thread::spawn(move || {
        if sender.send(work()).is_ok() {
            context.request_repaint();
        }
    });
    receiver
}
