//! Opening, naming, saving and closing files, with the questions that each may have to ask first.

use std::path::{Path, PathBuf};

use eframe::egui::ViewportCommand;

use super::chooser::{Chooser, Question};
use super::command::Command as C;
use super::dialogs::{Dialog, FileDialog};
use super::editor::Editor;
use super::jobs::{Job, Kind};
use super::library::actions;
use super::purpose::Purpose;
use super::stamp::Stamp;
use super::tasks;
use super::view::ViewId;
use super::view::draft::Draft;
use crate::formats::ReadOptions;
use crate::formats::library::INDEX;
use crate::operations::file_name;

/// A file that is open already is brought to the front, so that two copies cannot overwrite each other.
pub fn open(editor: &mut Editor, path: PathBuf) {
    let path = std::path::absolute(&path).unwrap_or(path);
    if path.is_dir() || path.ends_with(INDEX) {
        return editor.requests.push(None, actions::Action::Open(Some(path)).into());
    }
    if (Purpose::Score { to_sound: false }).suits(&path) {
        return editor.requests.push(None, actions::Action::Perform(path, None).into());
    }
    let workspace = &mut editor.workspace;
    let same = workspace
        .documents
        .values()
        .find(|document| document.stamp.is_some() && document.path.as_ref() == Some(&path));
    match same.and_then(|document| workspace.view_of(document.id)) {
        Some(view) => {
            workspace.focus(view);
            editor.notices.tell(format!("{} is already open", file_name(&path)));
        }
        None => open_with(editor, path, ReadOptions::default()),
    }
}

pub fn open_with(editor: &mut Editor, path: PathBuf, options: ReadOptions) {
    let draft = Draft::new(&editor.context, editor.workspace.is_empty());
    tasks::open(&mut editor.jobs, path, options, draft);
}

pub fn choose(editor: &mut Editor, view: Option<ViewId>, purpose: Purpose) {
    if editor.chooser.is_some() {
        return editor.notices.tell("A file dialog is already open");
    }
    let document = view.and_then(|view| editor.workspace.get(view)).map(|(_, document)| document);
    let known =
        document.and_then(|document| document.path.as_ref()).into_iter().chain(&editor.preferences.recent);
    let folder = known.filter_map(|path| path.parent()).find(|folder| folder.is_dir()).map(Path::to_owned);
    let source = match &purpose {
        Purpose::Performance(score) => Some(file_name(score)),
        Purpose::Sfz | Purpose::NewLibrary => {
            Some(editor.shelf.folder().map_or("Starter library".to_owned(), |folder| file_name(folder)))
        }
        _ => document.map(|document| document.name.clone()),
    };
    let question = Question {
        folder: folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default(),
        name: source.map(|source| purpose.suggestion(&source)).unwrap_or_default(),
        purpose,
        view,
    };
    if editor.preferences.own_file_dialog || !editor.desktop.has_file_dialog {
        editor.dialog = Some(Dialog::file(FileDialog::new(question)));
    } else {
        editor.chooser = Some(Chooser::open(&editor.context, question));
    }
}

pub fn save(editor: &mut Editor, view: ViewId, then: Option<C>) {
    let Some((_, document)) = editor.workspace.get(view) else { return };
    match document.path.clone().filter(|_| document.stamp.is_some()) {
        _ if document.home.is_some() => {
            editor.requests.push_first(Some(view), actions::Action::SaveBack(then).into())
        }
        Some(path) if Stamp::of(&path).is_some_and(|now| Some(now) != document.stamp) => {
            editor.dialog = Some(Dialog::changed(view, path, then));
        }
        Some(path) => tasks::save(&mut editor.jobs, view, document, path, then),
        None => choose(editor, Some(view), Purpose::SaveAs(then)),
    }
}

pub fn close(editor: &mut Editor, view: ViewId) {
    let document = editor.workspace.document_of(view);
    editor.workspace.close(view);
    if let Some(document) = document.filter(|document| !editor.workspace.documents.contains_key(document)) {
        editor.jobs.cancel(Kind::Analysing(document));
        editor.transport.stop();
    }
}

/// Asks about each unsaved document in turn. Each answer comes back here.
pub fn quit(editor: &mut Editor) {
    let workspace = &mut editor.workspace;
    if editor.jobs.all().iter().any(|job| Job::writes(job) || matches!(job.kind, Kind::Editing(_))) {
        editor.notices.warn("Indri is still working. Wait for it, or cancel it below, and then quit");
    } else if let Some(document) = workspace.documents.values().find(|document| document.is_unsaved())
        && let Some(view) = workspace.view_of(document.id)
    {
        editor.dialog = Some(Dialog::unsaved(view, &document.name, C::Quit));
        workspace.focus(view);
    } else {
        editor.quitting = true;
        editor.preferences.layout.note_window(&editor.context);
        editor.recovery.finish(&workspace.documents);
        editor.context.send_viewport_cmd(ViewportCommand::Close);
    }
}
