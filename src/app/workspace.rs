//! Any number of documents, each with any number of views in dockable tabs.

use std::collections::BTreeMap;

use egui_dock::DockState;

use super::document::{Document, DocumentId};
use super::view::{View, ViewId};

/// Every view has its document here, and every document at least one view.
pub struct Workspace {
    pub documents: BTreeMap<DocumentId, Document>,
    pub dock: DockState<View>,
    focus: Option<ViewId>,
}

impl Default for Workspace {
    fn default() -> Self {
        Self { documents: BTreeMap::new(), dock: DockState::new(Vec::new()), focus: None }
    }
}

impl Workspace {
    pub fn views(&self) -> impl Iterator<Item = &View> {
        self.dock.iter_all_tabs().map(|(_, view)| view)
    }

    pub fn get(&self, id: ViewId) -> Option<(&View, &Document)> {
        let view = self.views().find(|view| view.id == id)?;
        Some((view, self.documents.get(&view.document)?))
    }

    pub fn get_mut(&mut self, id: ViewId) -> Option<(&mut View, &mut Document)> {
        let (_, view) = self.dock.iter_all_tabs_mut().find(|(_, view)| view.id == id)?;
        let document = self.documents.get_mut(&view.document)?;
        Some((view, document))
    }

    pub fn document_of(&self, view: ViewId) -> Option<DocumentId> {
        self.get(view).map(|(view, _)| view.document)
    }

    pub fn focused(&self) -> Option<(&View, &Document)> {
        self.get(self.focus?)
    }

    pub fn focused_mut(&mut self) -> Option<(&mut View, &mut Document)> {
        self.get_mut(self.focus?)
    }

    pub fn focus(&mut self, id: ViewId) {
        if let Some(path) = self.dock.find_tab_from(|view| view.id == id)
            && self.dock.set_active_tab(path).is_ok()
        {
            self.dock.set_focused_node_and_surface(path.node_path());
            self.focus = Some(id);
        }
    }

    /// Takes the focus from the dock, which moves it on clicks.
    pub fn follow_dock(&mut self) {
        let active = self.dock.find_active_focused().map(|(_, view)| view.id);
        match active.or(self.focus.filter(|&id| self.get(id).is_some())) {
            Some(id) => self.focus = Some(id),
            None => self.focus_next(),
        }
    }

    pub fn focus_next(&mut self) {
        let after = self.views().skip_while(|view| Some(view.id) != self.focus).nth(1);
        let next = after.or(self.views().next()).map(|view| view.id);
        if let Some(id) = next {
            self.focus(id);
        }
    }

    pub fn view_of(&self, document: DocumentId) -> Option<ViewId> {
        self.views().find(|view| view.document == document).map(|view| view.id)
    }

    pub fn add_view(&mut self, view: View) {
        let id = view.id;
        self.dock.push_to_focused_leaf(view);
        self.focus(id);
    }

    pub fn is_only_view(&self, view: &View) -> bool {
        self.views().filter(|other| other.document == view.document).count() == 1
    }

    /// Closes a view, and its document if that has no other.
    pub fn close(&mut self, id: ViewId) {
        if let Some(path) = self.dock.find_tab_from(|view| view.id == id)
            && let Some(view) = self.dock.remove_tab(path)
            && self.view_of(view.document).is_none()
        {
            self.documents.remove(&view.document);
        }
        if self.documents.is_empty() {
            *self = Self::default();
        }
        self.follow_dock();
    }
}
