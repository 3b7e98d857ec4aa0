//! Carries out requests and commands.

use super::availability::obstacle;
use super::command::Command as C;
use super::dialogs::Dialog;
use super::editor::Editor;
use super::files::{choose, close, open, open_with, quit, save};
use super::library::{self, actions};
use super::notices::capitalised;
use super::purpose::Purpose;
use super::request::{Outcome, Request};
use super::view::draft::Draft;
use super::view::{self, ViewId};
use super::{exporting, listening, mix, selecting, shaping, tasks, theme};
use crate::model::Span;
use crate::model::edit::{Edit, Transform};
use crate::model::history::{Action, History};
use crate::operations::{file_name, marked_in_score};
use crate::plot::Shading;

pub fn carry_out(editor: &mut Editor, view: Option<ViewId>, request: Request) {
    match request {
        Request::Command(command) => match obstacle(command, editor, view) {
            Some(reason) => editor.notices.tell(reason),
            None if library::commands::run(editor, view, command)
                || shaping::run(editor, view, command)
                || selecting::run(editor, view, command)
                || mix::run(editor, view, command)
                || listening::run(editor, view, command)
                || view::commands::run(editor, view, command) => {}
            None => run(editor, view, command),
        },
        Request::Open(path) | Request::Chosen(Purpose::Open, path) => open(editor, path),
        Request::Chosen(Purpose::OpenWithOptions, path) => {
            editor.dialog = Some(Dialog::open_with_options(path))
        }
        Request::OpenWith(path, options) => {
            open_with(editor, std::path::absolute(&path).unwrap_or(path), options)
        }
        Request::Recover(leftover) => tasks::recover(&mut editor.jobs, leftover),
        Request::OpenSample(sample) => finish(editor, None, tasks::open_sample(sample)),
        Request::Choose(purpose) => choose(editor, view, purpose),
        Request::Finished(outcome) => finish(editor, view, outcome),
        Request::Library(action) => actions::carry_out(editor, view, action),
        Request::CloseLibrary => editor.workspace.close_library(),
        Request::Chosen(purpose, path) => match actions::for_file(purpose, path) {
            Ok(request) => editor.requests.push(view, request),
            Err((purpose, path)) => {
                view.map_or((), |view| carry_out_in(editor, view, Request::Chosen(purpose, path)))
            }
        },
        request => view.map_or((), |view| carry_out_in(editor, view, request)),
    }
}

/// A request whose view has been closed lapses.
fn carry_out_in(editor: &mut Editor, id: ViewId, request: Request) {
    let Some((view, document)) = editor.workspace.get_mut(id) else { return };
    match request {
        Request::Edit(steps) => {
            if steps
                .iter()
                .any(|step| matches!(step, Edit::Label { .. } | Edit::Transform(Transform::LabelHarmonics)))
            {
                view.look.shading = Shading::Label;
            }
            if let Some(outcome) = tasks::edit(&mut editor.jobs, id, document, steps) {
                finish(editor, Some(id), outcome);
            }
        }
        Request::Revisit(position) => document.revisit(|history| history.go_to(position)),
        Request::Audition => editor.transport.audition(document),
        Request::NewView(region) => {
            let view = view.offshoot(region);
            editor.workspace.add_view(view);
        }
        Request::TakeOut(marked) => mix::start(editor, id, move || Ok(vec![marked])),
        Request::Chosen(Purpose::MixScore, path) => {
            let time =
                document.region.map_or(Span::new(0.0, document.analysis().duration()), |region| region.time);
            mix::start(editor, id, move || marked_in_score(&path, time));
        }
        Request::NameMarker(time) => editor.dialog = Some(Dialog::marker(id, document, time)),
        Request::Chosen(purpose @ (Purpose::ApplyRecipe | Purpose::Labels), path) => {
            tasks::apply_file(&mut editor.jobs, id, document, path, matches!(purpose, Purpose::ApplyRecipe))
        }
        Request::Chosen(Purpose::SaveAs(then), path) => {
            tasks::save(&mut editor.jobs, id, document, path, then)
        }
        Request::Chosen(purpose, path) => {
            exporting::export(
                &mut editor.jobs,
                view,
                document,
                theme::palette(&editor.context),
                purpose,
                path,
            );
        }
        Request::SaveThen(command) => save(editor, id, Some(command)),
        Request::DiscardThen(command) => {
            let document = document.id;
            while let Some(view) = editor.workspace.view_of(document) {
                close(editor, view);
            }
            if command == C::Quit {
                quit(editor);
            }
        }
        Request::Command(_)
        | Request::Open(_)
        | Request::OpenWith(..)
        | Request::Recover(_)
        | Request::OpenSample(_)
        | Request::Choose(_)
        | Request::Library(_)
        | Request::CloseLibrary
        | Request::Finished(_) => {}
    }
}

fn finish(editor: &mut Editor, view: Option<ViewId>, outcome: Outcome) {
    let Editor { workspace, notices, preferences, .. } = editor;
    match outcome {
        Outcome::Opened { document, warnings } => {
            warnings.into_iter().for_each(|warning| notices.warn(warning));
            if document.analysis().tracks().is_empty() {
                notices.warn(format!("{} has no tracks", document.name));
            }
            document.path.iter().for_each(|path| preferences.note_recent(path));
            workspace.add(*document, preferences.look);
        }
        Outcome::TakenOut(id, analysis, warnings) => mix::finish(editor, id, analysis, &warnings),
        Outcome::Recovered(document, file) => {
            editor.recovery.adopt(&document, &file);
            finish(editor, view, Outcome::Opened { document, warnings: Vec::new() });
        }
        Outcome::Analysed(id, analysis, options, title) => {
            if let Some(document) = workspace.documents.get_mut(&id) {
                document.push_analysis(analysis, options, title);
            }
        }
        Outcome::Edited(id, steps, edited) => {
            edited.warnings.iter().for_each(|warning| notices.warn(capitalised(warning)));
            if let Some(document) = workspace.documents.get_mut(&id) {
                document.push(edited.analysis, edited.selection, Action::Steps(steps));
            }
        }
        Outcome::Saved { document, analysis, path, stamp, then } => {
            notices.tell(format!("Saved {}", file_name(&path)));
            preferences.note_recent(&path);
            if let Some(document) = workspace.documents.get_mut(&document) {
                document.note_saved(analysis, path, stamp);
            }
            then.into_iter().for_each(|command| editor.requests.push(view, command.into()));
        }
        Outcome::Exported { paths, warnings } => {
            let name = paths.iter().map(|path| file_name(path)).collect::<Vec<_>>().join(", ");
            notices.tell(format!("Wrote {name}"));
            warnings.iter().for_each(|warning| notices.warn(format!("{name}: {warning}")));
            paths
                .iter()
                .filter(|path| Purpose::SaveAs(None).suits(path))
                .for_each(|path| preferences.note_recent(path));
        }
        Outcome::Shelved(shelved) => actions::finish(editor, view, *shelved),
        Outcome::Refused(cause) => notices.warn(cause),
        Outcome::Failed(cause) => notices.fail(cause),
        Outcome::Cancelled => {}
    }
}

fn run(editor: &mut Editor, view: Option<ViewId>, command: C) {
    let preferences = &mut editor.preferences;
    match command {
        C::Open => choose(editor, view, Purpose::Open),
        C::SaveAs => choose(editor, view, Purpose::SaveAs(None)),
        C::SaveSelected => choose(editor, view, Purpose::SaveSelected),
        C::OpenWithOptions => choose(editor, view, Purpose::OpenWithOptions),
        C::ImportLabels => choose(editor, view, Purpose::Labels),
        C::ApplyRecipe => choose(editor, view, Purpose::ApplyRecipe),
        C::SaveRecipe => choose(editor, view, Purpose::SaveRecipe),
        C::Quit => quit(editor),
        C::Tool(tool) => editor.tools.current = tool,
        C::Take(take) => editor.tools.set_take(take),
        C::NextView => editor.workspace.focus_next(),
        C::OwnFileDialog => preferences.own_file_dialog ^= true,
        C::FollowPlayhead => preferences.follow_playhead ^= true,
        C::SidePanel => preferences.side_panel = editor.table.take().is_some() || !preferences.side_panel,
        C::LightTheme => preferences.light ^= true,
        C::Rescale(steps) => preferences.layout.rescale(steps),
        C::PlayOnClick => preferences.play_on_click ^= true,
        C::HearEdits => preferences.hear_edits ^= true,
        _ => match Dialog::for_command(command, editor, view) {
            Some(dialog) => editor.dialog = Some(dialog),
            None => view.map_or((), |view| run_in(editor, view, command)),
        },
    }
}

fn run_in(editor: &mut Editor, id: ViewId, command: C) {
    let is_only_view = editor.workspace.get(id).is_some_and(|(view, _)| editor.workspace.is_only_view(view));
    let Editor { workspace, preferences, requests, .. } = editor;
    let Some((view, document)) = workspace.get_mut(id) else { return };
    let mut edit = |step: Edit| requests.push_first(Some(id), Request::Edit(vec![step]));

    match command {
        C::Save => save(editor, id, None),
        C::Close if is_only_view && document.is_unsaved() => {
            editor.dialog = Some(Dialog::unsaved(id, &document.name, command))
        }
        C::Close => close(editor, id),

        C::Undo => document.revisit(History::undo),
        C::Redo => document.revisit(History::redo),
        C::Delete => {
            document.region = None;
            edit(Edit::Delete);
        }
        C::Keep => edit(Edit::Keep),
        C::Connect => edit(Edit::Connect),
        C::CutTime => document.region.into_iter().for_each(|region| edit(Edit::cut(region.time))),
        C::AnalyseAgain => {
            if !document.analysis().is(document.history().origin()) {
                editor.notices.tell("A new analysis starts without the edits. Undo brings them back");
            }
            tasks::analyse_again(&mut editor.jobs, id, document, None, Draft::new(&editor.context, false));
        }
        C::AnalyseRegion => tasks::analyse_again(
            &mut editor.jobs,
            id,
            document,
            document.region,
            Draft::new(&editor.context, false),
        ),
        C::SuggestConnections => {
            view.suggesting ^= true;
            preferences.side_panel |= view.suggesting;
        }
        C::AcceptSuggestions => edit(Edit::connect_suggested(view.viewport().region(), view.channel)),
        _ => {}
    }
}
