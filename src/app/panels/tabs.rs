//! The views, in dockable tabs.

use std::collections::BTreeMap;

use eframe::egui::{Id, Ui, WidgetText};
use egui_dock::tab_viewer::OnCloseResponse;
use egui_dock::{DockArea, TabViewer};

use crate::app::command::Command;
use crate::app::document::{Document, DocumentId};
use crate::app::editor::Editor;
use crate::app::preferences::Preferences;
use crate::app::request::Requests;
use crate::app::theme;
use crate::app::tool::Tools;
use crate::app::transport::Transport;
use crate::app::view::{Surroundings, View};

struct Viewer<'a> {
    documents: &'a mut BTreeMap<DocumentId, Document>,
    transport: &'a mut Transport,
    requests: &'a mut Requests,
    tools: Tools,
    preferences: &'a Preferences,
    heard: Option<DocumentId>,
}

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let Editor { workspace, transport, requests, preferences, tools, .. } = editor;
    let heard = workspace.focused().map(|(view, _)| view.document);
    let mut viewer = Viewer {
        documents: &mut workspace.documents,
        transport,
        requests,
        tools: *tools,
        preferences,
        heard,
    };
    DockArea::new(&mut workspace.dock)
        .style(theme::dock_style(ui.style()))
        .show_leaf_close_all_buttons(false)
        .show_leaf_collapse_buttons(false)
        .tab_context_menus(false)
        .show_inside(ui, &mut viewer);
    workspace.follow_dock();
}

impl TabViewer for Viewer<'_> {
    type Tab = View;

    fn id(&mut self, view: &mut View) -> Id {
        Id::unique(view.id)
    }

    fn title(&mut self, view: &mut View) -> WidgetText {
        self.documents.get(&view.document).map(|document| view.title(document)).unwrap_or_default().into()
    }

    fn ui(&mut self, ui: &mut Ui, view: &mut View) {
        let Self { documents, transport, requests, tools, preferences, heard } = self;
        if let Some(document) = documents.get_mut(&view.document) {
            let is_heard = *heard == Some(document.id);
            view.show(
                ui,
                &mut Surroundings { document, transport, requests, tools: *tools, preferences, is_heard },
            );
        }
    }

    /// Closing goes the way of the command, which asks about unsaved work.
    fn on_close(&mut self, view: &mut View) -> OnCloseResponse {
        self.requests.push(Some(view.id), Command::Close.into());
        OnCloseResponse::Ignore
    }

    fn allowed_in_windows(&self, _: &mut View) -> bool {
        false
    }

    fn scroll_bars(&self, _: &View) -> [bool; 2] {
        [false; 2]
    }
}
