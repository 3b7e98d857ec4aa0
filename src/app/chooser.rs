//! Asks for the name of a file: in the system's dialog, or in Indri's own where there is none.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use eframe::egui::Context;

use super::dialogs::{Dialog, FileDialog};
use super::jobs::in_background;
use super::purpose::Purpose;
use super::request::{Request, Requests};
use super::view::ViewId;

use crate::operations::file_name;

/// With no dialog installed, the system answers as if Cancel had been pressed, but sooner than
/// anyone could.
const TOO_QUICK: Duration = Duration::from_millis(400);

/// A question about a file, asked for a view.
#[derive(Clone, Debug)]
pub struct Question {
    pub purpose: Purpose,
    pub view: Option<ViewId>,
    pub folder: PathBuf,
    pub name: String,
}

/// The system's dialog, while it is open.
pub struct Chooser {
    question: Question,
    paths: Receiver<Option<Vec<PathBuf>>>,
}

pub struct Answer {
    question: Question,
    /// Empty after Cancel, and `None` if there is no system dialog.
    paths: Option<Vec<PathBuf>>,
}

impl Chooser {
    pub fn open(context: &Context, question: Question) -> Self {
        let purpose = &question.purpose;
        let mut dialog =
            rfd::AsyncFileDialog::new().set_title(purpose.title()).set_directory(&question.folder);
        if !purpose.extensions().is_empty() {
            dialog = dialog.add_filter(purpose.kinds(), &purpose.extensions());
        }
        let (writes, is_folder) = (purpose.writes(), purpose.reads_library());
        let (name, started) = (question.name.clone(), Instant::now());
        let paths = in_background(context, move || {
            let files = if is_folder {
                pollster::block_on(dialog.pick_folder()).map(|folder| vec![folder])
            } else if writes {
                pollster::block_on(dialog.set_file_name(name).save_file()).map(|file| vec![file])
            } else {
                pollster::block_on(dialog.add_filter("All files", &["*"]).pick_files())
            };
            let paths = files.map(|files| files.iter().map(|file| file.path().to_owned()).collect());
            paths.or_else(|| (started.elapsed() > TOO_QUICK).then(Vec::new))
        });
        Self { question, paths }
    }

    pub fn answer(&mut self) -> Option<Answer> {
        match self.paths.try_recv() {
            Err(TryRecvError::Empty) => None,
            paths => Some(Answer { question: self.question.clone(), paths: paths.ok().flatten() }),
        }
    }
}

impl Answer {
    pub fn deliver(self, requests: &mut Requests, dialog: &mut Option<Dialog>) {
        let Self { question, paths } = self;
        let Some(paths) = paths else {
            *dialog = Some(Dialog::file(FileDialog::new(question)));
            return;
        };
        for path in paths {
            let completed = question.purpose.completed(&path);
            if completed != path && completed.exists() {
                // The system's dialog asked about overwriting another name.
                let (folder, name) = (completed.with_file_name(""), file_name(&completed));
                *dialog = Some(Dialog::file(FileDialog::new(Question { folder, name, ..question.clone() })));
            } else {
                requests.push(question.view, Request::Chosen(question.purpose.clone(), completed));
            }
        }
    }
}
