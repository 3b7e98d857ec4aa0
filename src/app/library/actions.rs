//! What can be asked of the library. Each is a job, and they take their turns.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::{Loaded, Shelf, performing};
use crate::app::command::Command;
use crate::app::document::{Document, DocumentId};
use crate::app::editor::Editor;
use crate::app::jobs::Kind;
use crate::app::purpose::Purpose;

use crate::app::request::{Outcome, Request};
use crate::app::view::ViewId;

use crate::engine::transitions::{Extractor, HandPicked};
use crate::formats::library::{self, INDEX, OpenedLibrary, folder_of};
use crate::formats::{Cause, FileError};
use crate::model::Analysis;
use crate::model::library::{Component, Entry, Library, Piece, Revision};
use crate::model::notes::{Bow, Transition};
use crate::model::units::counted;
use crate::operations::file_name;
use crate::progress::Progress;

const OPENING: &str = "Opening the library";
/// `scripts/make-samples` makes it.
static STARTER: Dir = include_dir!("$CARGO_MANIFEST_DIR/sample-analyses/starter-library");

pub enum Action {
    /// The library in this folder, or the starter library.
    Open(Option<PathBuf>),
    Create(PathBuf),
    Merge(PathBuf),
    /// Everything that the document's notes give.
    AddNotes,
    /// The transition near this time, in place of what the library has of it.
    AddTransition(f64),
    AddByHand(HandPicked),
    Retag {
        name: String,
        tags: Option<BTreeSet<String>>,
        bow: Option<Bow>,
    },
    Remove(String),
    Undo,
    Redo,
    /// Opens a component of an entry as a document.
    Edit(String, Piece),
    /// Saves such a document, and then carries out this command.
    SaveBack(Option<Command>),
    /// Plays a MIDI file into a document, or into this WAV file.
    Perform(PathBuf, Option<PathBuf>),
    ExportSfz(PathBuf),
}

/// Where a document that was opened from a library is saved back to.
#[derive(Clone, Debug)]
pub struct Home {
    folder: PathBuf,
    entry: String,
    piece: Piece,
}

/// What a job has made of a library.
pub struct Shelved {
    loaded: Loaded,
    revision: Revision,
    warnings: Vec<String>,
    sequel: Sequel,
}

/// What is left to do when a job has finished.
enum Sequel {
    /// With whether to bring the tab to the front.
    Opened(bool),
    /// Likewise.
    Added(bool),
    /// With a notice, if the change does not show itself.
    Changed(Option<String>),
    Undone,
    Redone,
    Saved(DocumentId, Analysis, Option<Command>),
}

impl From<Action> for Request {
    fn from(action: Action) -> Self {
        Self::Library(action)
    }
}

/// Has a library opened, unless one is or soon will be: the last one, or else the starter library.
pub fn ensure_open(editor: &mut Editor) {
    if editor.shelf.loaded.is_none() && !editor.jobs.is_shelving() {
        let last = editor.preferences.library.clone().filter(|folder| folder.join(INDEX).exists());
        editor.jobs.start(Kind::Shelving, None, OPENING.into(), move |progress| {
            let (folder, opened) = match last.as_deref().map(|folder| library::open(folder, progress)) {
                Some(Ok(opened)) => (last, opened),
                Some(Err(error)) => {
                    let warnings = vec![format!("it stands in for the last library. {error}")];
                    (None, OpenedLibrary { warnings, ..starter()? })
                }
                None => (None, starter()?),
            };
            Ok(shelved(folder, opened, Revision::default(), Sequel::Opened(false)))
        });
    }
}

pub fn carry_out(editor: &mut Editor, view: Option<ViewId>, action: Action) {
    let own_folder = editor.shelf.folder().cloned();
    match action {
        Action::Open(folder) => open(editor, folder, false),
        Action::Create(folder) => open(editor, Some(folder), true),
        Action::Merge(other) => add(editor, view, Library::add, true, move |progress| {
            let merged = library::open(&folder_of(&other), progress)?;
            Ok((merged.library.entries().iter().map(|entry| Entry::clone(entry)).collect(), merged.warnings))
        }),
        Action::AddNotes => extract(editor, view, Library::add, true, |analysis, _, name| {
            Ok(Extractor::new(analysis, name)?.entries())
        }),
        Action::AddTransition(time) => {
            extract(editor, view, Library::add_or_correct, false, move |analysis, _, name| {
                let extractor = Extractor::new(analysis, name)?;
                Ok(Transition::nearest(analysis.notes(), time)
                    .map(|found| extractor.transition(found))
                    .into_iter()
                    .collect())
            })
        }
        Action::AddByHand(picked) => {
            extract(editor, view, Library::add_or_correct, false, move |analysis, selection, name| {
                Ok(vec![Extractor::of_selection(analysis, selection, name)?.hand_picked(&picked)?])
            })
        }
        Action::Retag { name, tags, bow } => {
            change(editor, view, own_folder, Sequel::Changed(None), move |library| {
                Ok(library.retag(&name, tags, bow)?)
            });
        }
        Action::Remove(name) => {
            let sequel = Sequel::Changed(Some(format!("Removed {name}. Undo brings it back")));
            editor.shelf.selected = editor.shelf.neighbour(1).or_else(|| editor.shelf.neighbour(-1));
            change(editor, view, own_folder, sequel, move |library| Ok(library.remove(&name)?));
        }
        Action::Undo | Action::Redo => {
            let Shelf { done, undone, .. } = &editor.shelf;
            let (stack, sequel) = if matches!(action, Action::Undo) {
                (done, Sequel::Undone)
            } else {
                (undone, Sequel::Redone)
            };
            if let Some(revision) = stack.last().cloned() {
                change(editor, view, own_folder, sequel, move |library| {
                    library.revert(&revision);
                    Ok(())
                });
            }
        }
        Action::Edit(name, piece) => edit(editor, name, piece),
        Action::SaveBack(then) => save_back(editor, view, then),
        Action::Perform(..) | Action::ExportSfz(_) if editor.shelf.loaded.is_none() => {
            ensure_open(editor);
            editor.requests.push(view, action.into());
        }
        Action::Perform(score, sound) => performing::score(editor, score, sound),
        Action::ExportSfz(path) => performing::export_sfz(editor, path),
    }
}

pub fn finish(
    editor: &mut Editor,
    view: Option<ViewId>,
    Shelved { loaded, revision, warnings, sequel }: Shelved,
) {
    let Editor { shelf, notices, workspace, preferences, requests, .. } = editor;
    let name = loaded.name();
    warnings.first().iter().for_each(|warning| notices.warn(format!("{name}: {warning}")));
    if warnings.len() > 1 {
        notices.warn(format!("{name}: {} cannot be read in all", counted(warnings.len(), "component")));
    }
    if shelf.loaded.as_ref().is_none_or(|old| old.folder != loaded.folder) {
        *shelf = Shelf::default();
    }
    if let Some(folder) = loaded.folder.as_ref().filter(|folder| folder.to_str().is_some()) {
        preferences.library = Some(folder.clone());
    }
    shelf.loaded = Some(loaded);
    if let [only] = revision.added.as_slice() {
        shelf.reveal(&only.facts.name);
    }
    match sequel {
        Sequel::Opened(true) => return workspace.show_library(),
        Sequel::Opened(false) => return,
        Sequel::Undone => {
            notices.tell(format!("Undo in {name}: {}", revision.effects()));
            shelf.done.pop();
            return shelf.undone.push(revision);
        }
        Sequel::Redone => {
            notices.tell(format!("Redo in {name}: {}", revision.effects()));
            shelf.undone.pop();
            return shelf.done.push(revision);
        }
        Sequel::Added(shows_tab) => {
            notices.tell(format!("{name}: {}", revision.additions()));
            if shows_tab {
                workspace.show_library();
            }
        }
        Sequel::Changed(notice) => notice.into_iter().for_each(|notice| notices.tell(notice)),
        Sequel::Saved(id, analysis, then) => {
            notices.tell(format!("Saved to {name}"));
            workspace
                .documents
                .get_mut(&id)
                .into_iter()
                .for_each(|document| document.note_stored(analysis.clone()));
            then.into_iter().for_each(|command| requests.push(view, command.into()));
        }
    }
    if !(revision.added.is_empty() && revision.removed.is_empty()) {
        shelf.done.push(revision);
        shelf.undone.clear();
    }
}

fn shelved(folder: Option<PathBuf>, opened: OpenedLibrary, revision: Revision, sequel: Sequel) -> Outcome {
    let loaded = Loaded::new(folder, opened.library);
    Outcome::Shelved(Box::new(Shelved { loaded, revision, warnings: opened.warnings, sequel }))
}

fn open(editor: &mut Editor, folder: Option<PathBuf>, create: bool) {
    let folder = folder.as_deref().map(folder_of);
    editor.jobs.start(Kind::Shelving, None, OPENING.into(), move |progress| {
        folder.as_deref().filter(|_| create).map(library::create).transpose()?;
        let opened = folder.as_deref().map_or_else(starter, |folder| library::open(folder, progress))?;
        Ok(shelved(folder, opened, Revision::default(), Sequel::Opened(true)))
    });
}

pub fn starter() -> Result<OpenedLibrary, FileError> {
    let fetch = |path: &Path| {
        let file = STARTER.get_file(path).ok_or(Cause::Io(std::io::ErrorKind::NotFound.into()))?;
        Ok::<_, Cause>(file.contents().to_vec())
    };
    let read = |index: Vec<u8>| library::read(&String::from_utf8_lossy(&index), fetch, &Progress::default());
    fetch(Path::new(INDEX)).and_then(read).map_err(|cause| cause.in_file(Path::new("The starter library")))
}

fn change(
    editor: &mut Editor,
    view: Option<ViewId>,
    folder: Option<PathBuf>,
    sequel: Sequel,
    work: impl FnOnce(&mut Library) -> Result<(), Cause> + Send + 'static,
) {
    let Some(folder) = folder else { return };
    editor.jobs.start(Kind::Shelving, view, format!("Writing {}", file_name(&folder)), move |progress| {
        let (opened, revision) = library::update(&folder, progress, work)?;
        Ok(shelved(Some(folder), opened, revision, sequel))
    });
}

/// Adds to the open library. The starter library cannot be changed, so then it is the user's own.
fn add(
    editor: &mut Editor,
    view: Option<ViewId>,
    put: fn(&mut Library, Entry) -> bool,
    shows_tab: bool,
    gather: impl FnOnce(&Progress) -> Result<(Vec<Entry>, Vec<String>), FileError> + Send + 'static,
) {
    let known =
        editor.shelf.folder().or(editor.preferences.library.as_ref().filter(|folder| folder.is_dir()));
    let Some(folder) = known.cloned().or_else(|| editor.own_library()) else {
        return editor.notices.warn("There is no library to add to. Library › New Library makes one");
    };
    editor.jobs.start(Kind::Shelving, view, format!("Adding to {}", file_name(&folder)), move |progress| {
        let (entries, mut warnings) = gather(&progress.part(0.0, 0.2))?;
        library::create(&folder)?;
        let (mut opened, revision) = library::update(&folder, &progress.part(0.2, 1.0), |library| {
            entries.into_iter().for_each(|entry| _ = put(library, entry));
            Ok(())
        })?;
        opened.warnings.append(&mut warnings);
        Ok(shelved(Some(folder), opened, revision, Sequel::Added(shows_tab)))
    });
}

/// Adds what `cut` takes from the document of `view`.
fn extract(
    editor: &mut Editor,
    view: Option<ViewId>,
    put: fn(&mut Library, Entry) -> bool,
    is_all_notes: bool,
    cut: impl FnOnce(&Analysis, &crate::model::Selection, &str) -> Result<Vec<Entry>, Cause> + Send + 'static,
) {
    let Some((_, document)) = view.and_then(|view| editor.workspace.get(view)) else { return };
    // The search for notes has said why it found none.
    if is_all_notes && document.analysis().notes().is_empty() {
        return;
    }
    let (snapshot, name) = (document.snapshot(), document.name.clone());
    add(editor, view, put, is_all_notes, move |_| {
        let entries = cut(&snapshot.analysis, &snapshot.selection, &name);
        Ok((entries.map_err(|cause| cause.in_file(Path::new(&name)))?, Vec::new()))
    });
}

fn edit(editor: &mut Editor, entry: String, piece: Piece) {
    let Some(loaded) = &editor.shelf.loaded else { return };
    let Some(component) = loaded.library.get(&entry).ok().and_then(|entry| entry.component(piece)) else {
        return;
    };
    let name = if entry.contains(piece.word()) { entry.clone() } else { format!("{entry} {}", piece.word()) };
    let is_same = |home: &Home| {
        (Some(&home.folder), &home.entry, home.piece) == (loaded.folder.as_ref(), &entry, piece)
    };
    let open =
        editor.workspace.documents.values().find(|document| document.home.as_ref().is_some_and(is_same));
    if let Some(view) = open.and_then(|document| editor.workspace.view_of(document.id)) {
        return editor.workspace.focus(view);
    }
    let mut document =
        Document::new(name, component.analysis().clone(), format!("Open from {}", loaded.name()));
    document.home = loaded.folder.clone().map(|folder| Home { folder, entry, piece });
    editor.requests.push(None, Request::Finished(Outcome::opened(document)));
}

fn save_back(editor: &mut Editor, view: Option<ViewId>, then: Option<Command>) {
    let Some((_, document)) = view.and_then(|view| editor.workspace.get(view)) else { return };
    let Some(Home { folder, entry, piece }) = document.home.clone() else { return };
    match Component::new(document.analysis().clone()) {
        Ok(component) => {
            let sequel = Sequel::Saved(document.id, document.analysis().clone(), then);
            change(editor, view, Some(folder), sequel, move |library| {
                library.put(library.get(&entry)?.with_component(piece, component).into());
                Ok(())
            });
        }
        Err(cause) => editor
            .notices
            .warn(format!("It was not saved to the library: {cause}. Save As keeps it in a file")),
    }
}

/// What is done with a file that was named for the library, or else the purpose back.
pub fn for_file(purpose: Purpose, path: PathBuf) -> Result<Request, (Purpose, PathBuf)> {
    Ok(match purpose {
        Purpose::OpenLibrary => Action::Open(Some(path)).into(),
        Purpose::NewLibrary => Action::Create(path).into(),
        Purpose::MergeLibrary => Action::Merge(path).into(),
        Purpose::Sfz => Action::ExportSfz(path).into(),
        Purpose::Score { to_sound: false } => Action::Perform(path, None).into(),
        Purpose::Score { to_sound: true } => Request::Choose(Purpose::Performance(path)),
        Purpose::Performance(score) => Action::Perform(score, Some(path)).into(),
        other => return Err((other, path)),
    })
}
