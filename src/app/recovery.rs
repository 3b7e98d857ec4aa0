//! Unsaved work, kept on the disk so that it outlasts a crash.
//!
//! Each running Indri has a folder of its own, and holds a lock on a file in it. The system lets go of that
//! however the program ends, so a folder whose lock can be had is one that was left behind.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant, SystemTime};

use eframe::egui::Context;
use serde::{Deserialize, Serialize};

use super::document::{Document, DocumentId};
use super::jobs::in_background;
use super::notices::Notices;
use super::stamp::Stamp;
use crate::formats::{self, Cause, FileError, Format, has_extension};
use crate::model::Analysis;
use crate::progress::Progress;

/// The least time from one writing to the next.
const PAUSE: Duration = Duration::from_secs(1);
/// After a failure, as on a full disk.
const LONG_PAUSE: Duration = Duration::from_secs(30);
/// A younger folder that is empty may be one whose program is about to take its lock.
const SETTLED: Duration = Duration::from_secs(60);
/// A program that has just been killed can hold its lock a little longer than the next takes to start.
const SECOND_LOOK: Duration = Duration::from_secs(3);
const LOCK: &str = "lock";

/// What is kept beside an analysis, as JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Facts {
    pub name: String,
    pub path: Option<PathBuf>,
    /// Of that file, if it is one that Save overwrites.
    pub stamp: Option<Stamp>,
}

/// A document that a program has left behind.
#[derive(Clone, Debug)]
pub struct Leftover {
    pub file: PathBuf,
    pub facts: Facts,
    pub age: Duration,
}

struct Held {
    folder: PathBuf,
    _lock: File,
}

#[derive(Default)]
pub struct Recovery {
    /// `None` if nothing is to be kept.
    root: Option<PathBuf>,
    own: Option<Held>,
    /// The folders of the leftovers, so that no other program offers them too.
    claimed: Vec<Held>,
    /// When to look for more, the soonest last.
    looks: Vec<Instant>,
    /// What has been written for each document, or is being written.
    kept: BTreeMap<DocumentId, (Analysis, Facts)>,
    writing: Option<Receiver<Result<(), FileError>>>,
    not_before: Option<Instant>,
}

impl Held {
    fn take(folder: PathBuf) -> std::io::Result<Self> {
        let lock = File::options().create(true).append(true).open(folder.join(LOCK))?;
        lock.try_lock()?;
        Ok(Self { folder, _lock: lock })
    }

    fn analyses(&self) -> Vec<PathBuf> {
        entries(&self.folder).filter(|file| has_extension(file, Format::Indri.extension())).collect()
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

fn age(path: &Path) -> Duration {
    let modified = path.metadata().and_then(|metadata| metadata.modified());
    modified.ok().and_then(|time| SystemTime::now().duration_since(time).ok()).unwrap_or_default()
}

/// What cannot be removed is offered again, which loses nothing.
pub fn discard(file: &Path) {
    fs::remove_file(file).and_then(|()| fs::remove_file(file.with_extension("json"))).ok();
}

impl Recovery {
    pub fn new(root: Option<PathBuf>) -> Self {
        Self { root, looks: vec![Instant::now() + SECOND_LOOK, Instant::now()], ..Self::default() }
    }

    /// What earlier programs have left and has not been offered yet, the newest first, if it is time to look.
    pub fn leftovers(&mut self, context: &Context) -> Vec<Leftover> {
        let is_due = self.looks.pop_if(|time| *time <= Instant::now()).is_some();
        self.looks
            .last()
            .into_iter()
            .for_each(|next| context.request_repaint_after(next.saturating_duration_since(Instant::now())));
        let (mut claimed, mut leftovers) = (Vec::new(), Vec::new());
        for folder in self.root.iter().filter(|_| is_due).flat_map(|root| entries(root)) {
            let is_settled = age(&folder) > SETTLED;
            let has_work = entries(&folder).any(|file| has_extension(&file, Format::Indri.extension()));
            match (has_work || is_settled).then(|| Held::take(folder).ok()).flatten() {
                Some(held) if held.analyses().is_empty() => drop(fs::remove_dir_all(&held.folder)),
                held => claimed.extend(held),
            }
        }
        for file in claimed.iter().flat_map(Held::analyses) {
            let facts = fs::read(file.with_extension("json"))
                .ok()
                .and_then(|bytes| serde_json::from_slice(&bytes).ok());
            leftovers.push(Leftover {
                facts: facts.unwrap_or(Facts { name: "Recovered".into(), ..Facts::default() }),
                age: age(&file),
                file,
            });
        }
        leftovers.sort_by_key(|leftover| leftover.age);
        self.claimed.extend(claimed);
        leftovers
    }

    /// Lets the next program that starts offer the leftovers.
    pub fn put_off(&mut self) {
        self.claimed.clear();
        self.looks.clear();
    }

    /// Forgets the documents that are saved or closed, and starts to write the others that have changed.
    pub fn update(
        &mut self,
        context: &Context,
        documents: &BTreeMap<DocumentId, Document>,
        notices: &mut Notices,
    ) {
        let failure = match self.writing.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) => return,
            Some(result) => result.ok().and_then(Result::err),
            None => None,
        };
        self.writing = None;
        self.forget(documents);
        if let Some(error) = failure.or_else(|| self.start(context, documents).err()) {
            notices.warn(format!("Unsaved work cannot be kept safe from a crash, so save it soon. {error}"));
            self.kept.values_mut().for_each(|(analysis, _)| *analysis = Analysis::default());
            self.not_before = Some(Instant::now() + LONG_PAUSE);
        }
    }

    /// For a program that ends as it should.
    pub fn finish(&mut self, documents: &BTreeMap<DocumentId, Document>) {
        self.writing.take().map(|writing| writing.recv());
        self.forget(documents);
        for held in self
            .own
            .take()
            .into_iter()
            .chain(self.claimed.drain(..))
            .filter(|held| held.analyses().is_empty())
        {
            fs::remove_dir_all(held.folder).ok();
        }
    }

    fn file(&self, id: DocumentId) -> Option<PathBuf> {
        Some(self.own.as_ref()?.folder.join(format!("{id}.{}", Format::Indri.extension())))
    }

    fn forget(&mut self, documents: &BTreeMap<DocumentId, Document>) {
        let done: Vec<_> =
            self.kept.extract_if(.., |id, _| !documents.get(id).is_some_and(Document::is_unsaved)).collect();
        done.into_iter().filter_map(|(id, _)| self.file(id)).for_each(|file| discard(&file));
    }

    fn own_folder(&mut self) -> Result<(), FileError> {
        if let (None, Some(root)) = (&self.own, &self.root) {
            let make = || {
                Held::take(
                    fs::create_dir_all(root)
                        .and_then(|()| tempfile::Builder::new().prefix("run-").tempdir_in(root))?
                        .keep(),
                )
            };
            self.own = Some(make().map_err(|error| Cause::from(error).in_file(root))?);
        }
        Ok(())
    }

    /// Takes over the file that `document` was recovered from, as its own.
    pub fn adopt(&mut self, document: &Document, file: &Path) {
        let Some(own) = self.own_folder().ok().and_then(|()| self.file(document.id)) else { return };
        let (facts, own_facts) = (file.with_extension("json"), own.with_extension("json"));
        fs::copy(&facts, own_facts).ok();
        if fs::rename(file, own).is_ok() {
            fs::remove_file(facts).ok();
            self.kept.insert(document.id, (document.analysis().clone(), document.facts()));
        }
    }

    fn start(
        &mut self,
        context: &Context,
        documents: &BTreeMap<DocumentId, Document>,
    ) -> Result<(), FileError> {
        let is_kept = |document: &Document| {
            self.kept.get(&document.id).is_some_and(|(analysis, facts)| {
                analysis.is(document.analysis()) && *facts == document.facts()
            })
        };
        let changed: Vec<&Document> =
            documents.values().filter(|document| document.is_unsaved() && !is_kept(document)).collect();
        if changed.is_empty() || self.root.is_none() {
            return Ok(());
        }
        if let Some(wait) = self.not_before.and_then(|time| time.checked_duration_since(Instant::now())) {
            context.request_repaint_after(wait);
            return Ok(());
        }
        self.own_folder()?;
        let work: Vec<_> = changed
            .iter()
            .filter_map(|document| {
                Some((self.file(document.id)?, document.analysis().clone(), document.facts()))
            })
            .collect();
        self.kept.extend(
            changed.iter().map(|document| (document.id, (document.analysis().clone(), document.facts()))),
        );
        self.not_before = Some(Instant::now() + PAUSE);
        self.writing = Some(in_background(context, move || {
            work.into_iter().try_for_each(|(file, analysis, facts)| {
                // A path that is not Unicode cannot be stored, and the document then comes back without it.
                let json = serde_json::to_vec(&facts)
                    .or_else(|_| serde_json::to_vec(&Facts { name: facts.name, ..Facts::default() }));
                formats::write_bytes(&file.with_extension("json"), &json.unwrap_or_default())?;
                formats::write(&analysis, &file, Format::Indri, &Progress::default())
            })
        }));
        Ok(())
    }
}
