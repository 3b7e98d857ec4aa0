//! Carries out requests and commands.

use std::path::{Path, PathBuf};

use eframe::egui::ViewportCommand;

use super::availability::obstacle;
use super::chooser::{Chooser, Purpose, Question};
use super::command::Command as C;
use super::dialogs::{Dialog, FileDialog};
use super::editor::Editor;
use super::jobs::{Job, Kind};
use super::library::{self, actions};
use super::notices::capitalised;
use super::request::{Outcome, Request};
use super::stamp::Stamp;
use super::transport::Hear;
use super::view::{View, ViewId};
use super::{mix, shaping, tasks, theme};
use crate::formats::ReadOptions;
use crate::formats::library::INDEX;
use crate::model::Span;
use crate::model::edit::{Edit, Rules, SelectMode, Transform};
use crate::model::history::{Action, History};
use crate::operations::{file_name, marked_in_score};
use crate::plot::{FrequencyScale, Shading, Viewport};

pub fn carry_out(editor: &mut Editor, view: Option<ViewId>, request: Request) {
    match request {
        Request::Command(command) => match obstacle(command, editor, view) {
            Some(reason) => editor.notices.tell(reason),
            None if library::commands::run(editor, view, command)
                || shaping::run(editor, view, command)
                || mix::run(editor, view, command) => {}
            None => run(editor, view, command),
        },
        Request::Open(path) | Request::Chosen(Purpose::Open, path) => open(editor, path),
        Request::Chosen(Purpose::OpenWithOptions, path) => {
            editor.dialog = Some(Dialog::open_with_options(path))
        }
        Request::OpenWith(path, options) => {
            tasks::open(&mut editor.jobs, std::path::absolute(&path).unwrap_or(path), options)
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
            tasks::export(&mut editor.jobs, view, document, theme::palette(&editor.context), purpose, path);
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
            let view = View::new(&document, preferences.look);
            workspace.documents.insert(document.id, *document);
            workspace.add_view(view);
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

/// A file that is open already is brought to the front, so that two copies cannot overwrite each other.
fn open(editor: &mut Editor, path: PathBuf) {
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
        None => tasks::open(&mut editor.jobs, path, ReadOptions::default()),
    }
}

fn choose(editor: &mut Editor, view: Option<ViewId>, purpose: Purpose) {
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
    if editor.preferences.own_file_dialog {
        editor.dialog = Some(Dialog::file(FileDialog::new(question)));
    } else {
        editor.chooser = Some(Chooser::open(&editor.context, question));
    }
}

fn save(editor: &mut Editor, view: ViewId, then: Option<C>) {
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

fn close(editor: &mut Editor, view: ViewId) {
    let document = editor.workspace.document_of(view);
    editor.workspace.close(view);
    if let Some(document) = document.filter(|document| !editor.workspace.documents.contains_key(document)) {
        editor.jobs.cancel(Kind::Analysing(document));
        editor.transport.stop();
    }
}

/// Asks about each unsaved document in turn. Each answer comes back here.
fn quit(editor: &mut Editor) {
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
        editor.recovery.finish(&workspace.documents);
        editor.context.send_viewport_cmd(ViewportCommand::Close);
    }
}

fn run(editor: &mut Editor, view: Option<ViewId>, command: C) {
    let (preferences, controls) = (&mut editor.preferences, &mut editor.transport.controls);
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
        C::PlayOnClick => preferences.play_on_click ^= true,
        C::HearEdits => preferences.hear_edits ^= true,
        C::Looping => controls.looping ^= true,
        C::Backwards => controls.speed = -controls.speed,
        C::Sweep => controls.sweep ^= true,
        C::NaturalPlayback => {
            (controls.speed, controls.semitones, controls.sweep, controls.frozen) = (1.0, 0.0, false, false)
        }
        _ => match Dialog::for_command(command, editor, view) {
            Some(dialog) => editor.dialog = Some(dialog),
            None => view.map_or((), |view| run_in(editor, view, command)),
        },
    }
}

fn run_in(editor: &mut Editor, id: ViewId, command: C) {
    let is_only_view = editor.workspace.get(id).is_some_and(|(view, _)| editor.workspace.is_only_view(view));
    let Editor { workspace, transport, preferences, requests, tools, .. } = editor;
    let Some((view, document)) = workspace.get_mut(id) else { return };
    let mut edit = |step: Edit| requests.push_first(Some(id), Request::Edit(vec![step]));
    let shown = Rules { channel: view.channel, ..Rules::default() };
    let look = view.look;
    match command {
        C::Save => return save(editor, id, None),
        C::Close if is_only_view && document.is_unsaved() => {
            editor.dialog = Some(Dialog::unsaved(id, &document.name, command))
        }
        C::Close => return close(editor, id),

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
            tasks::analyse_again(&mut editor.jobs, id, document, None);
        }
        C::AnalyseRegion => tasks::analyse_again(&mut editor.jobs, id, document, document.region),
        C::SuggestConnections => {
            view.suggesting ^= true;
            preferences.side_panel |= view.suggesting;
        }
        C::AcceptSuggestions => edit(Edit::connect_suggested(view.viewport().region(), view.channel)),
        C::SelectAll => edit(view.select_shown()),
        C::InvertSelection if view.channel.is_some() => edit(Edit::select(SelectMode::Toggle, shown)),
        C::InvertSelection => edit(Edit::InvertSelection),
        C::SelectNone
            if view.inspection.as_mut().is_some_and(|inspection| inspection.brush.take().is_some()) => {}
        C::SelectNone => {
            (document.region, view.connecting) = (None, None);
            edit(Edit::SelectNone);
        }
        C::SelectRegion(mode) => {
            edit(Edit::select(mode, view.rules(document.region.unwrap_or_default(), tools.take())));
        }

        C::ZoomIn | C::ZoomOut => {
            let anchor = Some(view.viewport().time.fraction_of(document.playhead))
                .filter(|share| (0.02..0.98).contains(share));
            let factor = if command == C::ZoomIn { 2.0 } else { 0.5 };
            view.jump(view.viewport().zoomed([factor, 1.0], [anchor.unwrap_or(0.5), 0.5]), document);
        }
        C::Pan(later, higher) => {
            view.slide(view.viewport().panned([later, higher].map(|step| 0.25 * f64::from(step))), document)
        }
        C::ZoomToRegion => {
            let around = |summary: &super::document::Summary| {
                Viewport::new(summary.extent, look.scale).zoomed([0.85, 0.5], [0.5; 2])
            };
            let target = document
                .region
                .map(|region| Viewport::new(region, look.scale))
                .or(document.summary().map(around));
            view.jump(target.unwrap_or(view.viewport()), document);
        }
        C::FullZoomOut => view.jump(Viewport::whole(document.analysis(), look.scale), document),
        C::PreviousZoom => view.go_back(),
        C::NewView => {
            requests.push(Some(id), Request::NewView(document.region.unwrap_or(view.viewport().region())))
        }
        C::Logarithmic if look.scale == FrequencyScale::Linear => {
            view.set_scale(FrequencyScale::Logarithmic, document)
        }
        C::Logarithmic => view.set_scale(FrequencyScale::Linear, document),
        C::Shade(shading) => view.look.shading = shading,
        C::Underlay(underlay) => {
            view.look.underlay = Some(underlay).filter(|_| look.underlay != Some(underlay))
        }
        C::Strip(strip) => view.look.strip = Some(strip).filter(|_| look.strip != Some(strip)),
        C::PitchCurve => view.look.pitch ^= true,

        C::PlayStop if transport.is_playing() => transport.stop(),
        C::PlayStop => transport.play(document, &preferences.audio),
        C::Rewind => transport.rewind(document),
        C::LoopRegion | C::LoopWhole => {
            let region = document.region.unwrap_or(view.viewport().region());
            document.loop_span = (command == C::LoopRegion).then_some(region.time);
            if command == C::LoopWhole
                && transport.hear == Hear::Selection
                && !document.selection().is_empty()
            {
                transport.hear = transport.whole;
            }
            (transport.controls.looping, transport.controls.frozen) = (true, false);
            transport.play(document, &preferences.audio);
        }
        C::Hear(hear) => transport.listen_to(hear, !document.selection().is_empty()),
        C::HearNext => {
            // With nothing selected the model and the selection are one, and the key just compares.
            transport.hear = match transport.hearing(document) {
                Hear::Model | Hear::Residual if !document.selection().is_empty() => Hear::Selection,
                Hear::Model | Hear::Residual | Hear::Selection if document.recording.is_some() => {
                    Hear::Original
                }
                _ if document.selection().is_empty() => Hear::Selection,
                _ => transport.whole,
            };
        }
        C::Mute => {
            document.toggle_mute();
            // The point of muting is to hear the rest.
            if document.selection_is_muted() && transport.hear == Hear::Selection {
                transport.hear = transport.whole;
            }
        }
        C::Solo => document.toggle_solo(),
        C::MuteLayer(layer) => document.mixer.strip_mut(layer).muted ^= true,
        C::SoloLayer(layer) => {
            document.mixer.strip_mut(layer).soloed ^= true;
            if transport.hear == Hear::Original {
                transport.hear = transport.whole;
            }
        }
        C::HearAll => document.hear_all(),
        C::Freeze => {
            transport.controls.frozen ^= true;
            if !transport.controls.playing {
                transport.play(document, &preferences.audio);
            }
        }
        _ => {}
    }
    if view.look != look {
        preferences.look = view.look.for_new_views();
    }
}
