//! The views and the library, in dockable tabs.

use eframe::egui::{Id, Ui, WidgetText};
use egui_dock::tab_viewer::OnCloseResponse;
use egui_dock::{DockArea, DockState, TabViewer};

use crate::app::command::Command;
use crate::app::editor::Editor;
use crate::app::request::Request;
use crate::app::view::Surroundings;
use crate::app::workspace::Tab;
use crate::app::{library, theme};

struct Viewer<'a>(&'a mut Editor);

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    // Tabs change the layout only by requests, so it can be lent out while they are drawn.
    let mut dock = std::mem::replace(&mut editor.workspace.dock, DockState::new(Vec::new()));
    DockArea::new(&mut dock)
        .style(theme::dock_style(ui.style()))
        .show_leaf_close_all_buttons(false)
        .show_leaf_collapse_buttons(false)
        .tab_context_menus(false)
        .show_inside(ui, &mut Viewer(editor));
    editor.workspace.dock = dock;
    editor.workspace.follow_dock();
}

impl TabViewer for Viewer<'_> {
    type Tab = Tab;

    fn id(&mut self, tab: &mut Tab) -> Id {
        Id::unique(*tab)
    }

    fn title(&mut self, tab: &mut Tab) -> WidgetText {
        let Tab::View(id) = *tab else { return "Library".into() };
        self.0.workspace.get(id).map(|(view, document)| view.title(document)).unwrap_or_default().into()
    }

    fn ui(&mut self, ui: &mut Ui, tab: &mut Tab) {
        let Tab::View(id) = *tab else { return library::tab::show(ui, self.0) };
        let Editor { workspace, transport, requests, preferences, tools, .. } = self.0;
        let heard = workspace.focused().map(|(view, _)| view.document);
        if let Some((view, document)) = workspace.get_mut(id) {
            let is_heard = heard == Some(document.id);
            view.show(
                ui,
                &mut Surroundings { document, transport, requests, tools: *tools, preferences, is_heard },
            );
        }
    }

    /// Closing a view goes the way of the command, which asks about unsaved work.
    fn on_close(&mut self, tab: &mut Tab) -> OnCloseResponse {
        match *tab {
            Tab::View(id) => self.0.requests.push(Some(id), Command::Close.into()),
            Tab::Library => self.0.requests.push(None, Request::CloseLibrary),
        }
        OnCloseResponse::Ignore
    }

    fn allowed_in_windows(&self, _: &mut Tab) -> bool {
        false
    }

    fn scroll_bars(&self, _: &Tab) -> [bool; 2] {
        [false; 2]
    }
}
