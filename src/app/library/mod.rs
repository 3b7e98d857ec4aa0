//! The library in the window: the one that is open, its tab, and playing it.

pub mod actions;
pub mod commands;
mod coverage;
pub mod details;
pub mod keyboard;
mod list;
mod performing;
mod picture;
pub mod player;
pub mod tab;

use std::path::PathBuf;
use std::sync::Arc;

use crate::engine::instrument::Instrument;
use crate::model::library::{Entry, Library, Revision};
use crate::operations::file_name;

/// A library that has been read and made ready to play.
pub struct Loaded {
    /// `None` for the starter library, which is built in and cannot be changed.
    pub folder: Option<PathBuf>,
    pub library: Library,
    /// Or why it cannot be played.
    pub instrument: Result<Arc<Instrument>, String>,
}

/// The open library, and how its tab shows it.
#[derive(Default)]
pub struct Shelf {
    pub loaded: Option<Loaded>,
    /// The changes that can be taken back, and those that have been, the latest last.
    pub done: Vec<Revision>,
    pub undone: Vec<Revision>,
    /// The name of the entry whose details are shown.
    pub selected: Option<String>,
    listing: list::Listing,
    pictures: picture::Pictures,
    /// The tags as they are being typed, and the entry that they are for.
    typed_tags: Option<(String, String)>,
}

impl Loaded {
    pub fn new(folder: Option<PathBuf>, library: Library) -> Self {
        let instrument = Instrument::new(&library).map(Arc::new).map_err(|cause| cause.0);
        Self { folder, library, instrument }
    }

    pub fn name(&self) -> String {
        self.folder.as_deref().map_or("Starter library".to_owned(), file_name)
    }
}

impl Shelf {
    pub fn folder(&self) -> Option<&PathBuf> {
        self.loaded.as_ref()?.folder.as_ref()
    }

    pub fn instrument(&self) -> Option<&Arc<Instrument>> {
        self.loaded.as_ref()?.instrument.as_ref().ok()
    }

    pub fn selected_entry(&self) -> Option<&Arc<Entry>> {
        self.loaded.as_ref()?.library.get(self.selected.as_ref()?).ok()
    }

    /// Selects the entry `name`, and brings it into view.
    pub fn reveal(&mut self, name: &str) {
        (self.selected, self.listing.must_scroll) = (Some(name.to_owned()), true);
    }
}
