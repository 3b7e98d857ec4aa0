//! The commands of the Library menu, and those that mean something else in the Library tab.

use super::actions::Action;
use crate::app::availability::READ_ONLY;
use crate::app::command::Command as C;
use crate::app::editor::Editor;
use crate::app::purpose::Purpose;
use crate::app::request::Request;
use crate::app::view::ViewId;
use crate::engine::instrument::Joining;
use crate::model::Span;
use crate::model::edit::{Edit, NoteEdit};
use crate::model::notes::Transition;
use crate::model::units::rounded;

/// Whether `command` acts on the Library tab when that has the focus.
pub fn is_for_tab(command: C) -> bool {
    matches!(command, C::Undo | C::Redo | C::Delete | C::PlayStop | C::Close | C::Pan(0, _) | C::SelectNone)
}

/// Why such a command cannot run there, if it cannot.
pub fn obstacle_in_tab(command: C, editor: &Editor) -> Option<&'static str> {
    let shelf = &editor.shelf;
    match command {
        C::Undo if shelf.done.is_empty() && !editor.jobs.is_shelving() => {
            Some("There is nothing to undo in the library")
        }
        C::Redo if shelf.undone.is_empty() && !editor.jobs.is_shelving() => {
            Some("There is nothing to redo in the library")
        }
        C::Delete | C::PlayStop if shelf.selected_entry().is_none() => Some("Click an entry first"),
        C::Delete if shelf.folder().is_none() => Some(READ_ONLY),
        _ => None,
    }
}

/// Carries out `command` if it is the library's, and gives whether it was.
pub fn run(editor: &mut Editor, view: Option<ViewId>, command: C) -> bool {
    // That one opens a dialog first.
    if let Some(view) = view.filter(|_| command.is_on_notes() && command != C::AddSelection) {
        run_on_notes(editor, view, command);
        return true;
    }
    let in_tab = view.is_none() && editor.workspace.library_has_focus();
    let Editor { workspace, shelf, requests, player, transport, .. } = editor;
    let mut ask = |request: Request| requests.push(view, request);
    match command {
        C::ShowLibrary => workspace.show_library(),
        C::StarterLibrary => ask(Action::Open(None).into()),
        C::NewLibrary => ask(Request::Choose(Purpose::NewLibrary)),
        C::OpenLibrary => ask(Request::Choose(Purpose::OpenLibrary)),
        C::MergeLibrary => ask(Request::Choose(Purpose::MergeLibrary)),
        C::ExportSfz => ask(Request::Choose(Purpose::Sfz)),
        C::PerformScore => ask(Request::Choose(Purpose::Score { to_sound: false })),
        C::RenderScore => ask(Request::Choose(Purpose::Score { to_sound: true })),
        C::CrossFade if player.options.joining == Joining::Library => {
            player.options.joining = Joining::CrossFade
        }
        C::CrossFade => player.options.joining = Joining::Library,
        _ if !in_tab => return false,
        C::Undo => ask(Action::Undo.into()),
        C::Redo => ask(Action::Redo.into()),
        C::Delete => shelf.selected.clone().into_iter().for_each(|name| ask(Action::Remove(name).into())),
        C::PlayStop => {
            let heard = shelf.selected_entry().and_then(|entry| entry.assembled().ok());
            heard.into_iter().for_each(|(analysis, _)| transport.play_excerpt(analysis));
        }
        C::Pan(0, higher) => {
            if let Some(name) = shelf.neighbour(-isize::from(higher)) {
                shelf.reveal(&name);
                ask(C::PlayStop.into());
            }
        }
        C::SelectNone => shelf.selected = None,
        C::Close => workspace.close_library(),
        _ => return false,
    }
    true
}

fn run_on_notes(editor: &mut Editor, id: ViewId, command: C) {
    let Some((view, document)) = editor.workspace.get_mut(id) else { return };
    let (notes, shown) = (document.analysis().notes(), view.viewport().time);
    let mut ask = |request: Request| editor.requests.push_first(Some(id), request);
    let edit = |edit: NoteEdit| Request::Edit(vec![Edit::Notes(edit)]);
    match (command, view.inspected(notes)) {
        (C::FindNotes, _) => ask(edit(NoteEdit::Find)),
        (C::ClearNotes, _) => ask(edit(NoteEdit::Clear)),
        (C::AddNote, _) => ask(edit(NoteEdit::Add(document.region.unwrap_or_default().time))),
        (C::SplitNote, _) => ask(edit(NoteEdit::Split(rounded(document.playhead, 4)))),
        (C::ExportNotes, _) => ask(Request::Choose(Purpose::Notes)),
        (C::AddNotes, _) => {
            // Each goes to the front of the queue, so the search comes first.
            ask(Action::AddNotes.into());
            if notes.is_empty() {
                ask(edit(NoteEdit::Find));
            }
        }
        (C::AddTransition, Some(inspected)) => ask(Action::AddTransition(inspected.time()).into()),
        (C::Inspect, Some(_)) => view.end_inspection(document),
        (C::Inspect | C::NextTransition(_), inspected) => {
            let middle = |time: Span| time.at(0.5);
            let playhead = Some(document.playhead).filter(|&playhead| shown.contains(playhead));
            let marked =
                document.region.map(|region| middle(region.time)).or(playhead).unwrap_or(middle(shown));
            let found = match (command, inspected) {
                (C::NextTransition(1), Some(last)) => {
                    Transition::all(notes).find(|next| next.index > last.index)
                }
                (_, Some(last)) => Transition::all(notes).take_while(|next| next.index < last.index).last(),
                (_, None) => Transition::nearest(notes, marked),
            };
            found.into_iter().for_each(|found| view.inspect(found, document));
            editor.preferences.side_panel = true;
        }
        _ => {}
    }
}
