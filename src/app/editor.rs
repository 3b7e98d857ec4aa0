//! Everything that the window holds.

use std::path::PathBuf;

use eframe::egui::Context;

use super::chooser::Chooser;
use super::dialogs::Dialog;
use super::dispatch;
use super::jobs::Jobs;
use super::library::Shelf;
use super::library::player::{MidiOpener, Player};
use super::notices::Notices;
use super::panels::Table;
use super::preferences::{Preferences, Store};
use super::recovery::Recovery;
use super::request::{Request, Requests};
use super::speaker::{Opener, Speaker};
use super::tool::Tools;
use super::transport::Transport;
use super::workspace::Workspace;
use crate::engine::playback::device::Device;
use crate::model::edit::Other;

/// How the hardware is reached.
pub struct Devices {
    pub sound: Opener,
    pub midi: MidiOpener,
}

/// What else of the system the window may use. By default, nothing.
pub struct Desktop {
    pub has_file_dialog: bool,
    pub sound_devices: fn() -> Vec<Device>,
}

impl Default for Desktop {
    fn default() -> Self {
        Self { has_file_dialog: false, sound_devices: Vec::new }
    }
}

pub struct Editor {
    pub context: Context,
    pub desktop: Desktop,
    pub workspace: Workspace,
    pub tools: Tools,
    /// What was last cut or copied.
    pub clipboard: Option<Other>,
    /// The table of tracks, while it is shown.
    pub table: Option<Table>,
    pub transport: Transport,
    pub shelf: Shelf,
    pub player: Player,
    pub requests: Requests,
    pub jobs: Jobs,
    pub notices: Notices,
    pub dialog: Option<Dialog>,
    /// The system's file dialog, while it is open.
    pub chooser: Option<Chooser>,
    pub preferences: Preferences,
    pub recovery: Recovery,
    store: Store,
    /// Nothing is left to save, and the window may close.
    pub quitting: bool,
}

impl Editor {
    pub fn new(context: &Context, mut store: Store, devices: Devices) -> Self {
        let mut notices = Notices::default();
        let preferences = store.load().unwrap_or_else(|cause| {
            notices.warn(cause);
            Preferences::default()
        });
        Self {
            recovery: Recovery::new(store.recovery.clone()),
            context: context.clone(),
            desktop: Desktop::default(),
            workspace: Workspace::default(),
            tools: Tools::default(),
            clipboard: None,
            table: None,
            transport: Transport::new(context, Speaker::new(context, devices.sound, &preferences.audio)),
            shelf: Shelf::default(),
            player: Player::new(context, devices.midi),
            requests: Requests::default(),
            jobs: Jobs::new(context),
            notices,
            dialog: None,
            chooser: None,
            preferences,
            store,
            quitting: false,
        }
    }

    /// Leaves a request for the view that has the focus.
    pub fn ask(&mut self, request: impl Into<Request>) {
        self.requests.push(self.workspace.focused().map(|(view, _)| view.id), request.into());
    }

    /// Where entries go until the user makes or opens a library.
    pub fn own_library(&self) -> Option<PathBuf> {
        self.store.own_library.clone()
    }

    pub fn keep_unsaved_work(&mut self) {
        self.recovery.update(&self.context, &self.workspace.documents, &mut self.notices);
    }

    /// Carries out what has been asked, and brings the sound and the stored preferences up to date.
    pub fn update(&mut self) {
        self.jobs.collect(&mut self.requests);
        if let Some(answer) = self.chooser.as_mut().and_then(Chooser::answer) {
            self.chooser = None;
            answer.deliver(&mut self.requests, &mut self.dialog);
        }
        while let Some((view, request)) = self
            .requests
            .next(|view| self.jobs.is_busy(self.workspace.document_of(view)), self.jobs.is_shelving())
        {
            dispatch::carry_out(self, view, request);
        }
        for document in self.workspace.documents.values_mut() {
            document.preview.lapse(self.jobs.is_busy(Some(document.id)));
        }
        self.keep_unsaved_work();
        if self.dialog.is_none() {
            let leftovers = self.recovery.leftovers(&self.context);
            self.dialog = (!leftovers.is_empty()).then(|| Dialog::leftovers(leftovers));
        }
        let document = self.workspace.focused_mut().map(|(_, document)| document);
        self.transport.update(document, &self.preferences, &mut self.notices);
        self.player.update(
            self.transport.speaker.remote(),
            self.shelf.instrument(),
            &self.preferences.midi_input,
        );
        // A value that is being dragged is stored when it is let go.
        if (self.quitting || !self.context.input(|input| input.pointer.any_down()))
            && let Err(cause) = self.store.save(&self.preferences)
        {
            self.notices.warn(cause);
        }
    }
}
