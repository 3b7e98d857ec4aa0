//! What is remembered from one run to the next.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::layout::Layout;
use super::view::Look;
use crate::engine::playback::device::Choice;
use crate::formats::write_bytes;

const FORMAT_VERSION: u32 = 1;
const RECENT_FILES: usize = 8;
const OWN_LIBRARY: &str = "My library";
const RECOVERY: &str = "unsaved";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format_version: u32,
    /// The newest first.
    pub recent: Vec<PathBuf>,
    pub light: bool,
    pub side_panel: bool,
    pub layout: Layout,
    /// How new views look.
    pub look: Look,
    pub follow_playhead: bool,
    pub play_on_click: bool,
    /// An edit plays while it is dragged or set.
    pub hear_edits: bool,
    /// Name files in Indri's own dialog, even if the system has one.
    pub own_file_dialog: bool,
    pub audio: Choice,
    pub oscillator_cap: Option<usize>,
    /// The library that was open last.
    pub library: Option<PathBuf>,
    /// The one MIDI input that is heard, if not all.
    pub midi_input: Option<String>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format_version: FORMAT_VERSION,
            recent: Vec::new(),
            light: false,
            side_panel: true,
            layout: Layout::default(),
            look: Look::default(),
            follow_playhead: false,
            play_on_click: true,
            hear_edits: true,
            own_file_dialog: false,
            audio: Choice::default(),
            oscillator_cap: None,
            library: None,
            midi_input: None,
        }
    }
}

impl Preferences {
    /// A name that is not Unicode cannot be stored, and is passed over.
    pub fn note_recent(&mut self, path: &Path) {
        if path.to_str().is_some() {
            self.recent.retain(|other| other != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(RECENT_FILES);
        }
    }
}

/// The file that holds the preferences, and the folders for the user's first library and for unsaved work.
#[derive(Default)]
pub struct Store {
    /// `None` if nothing is to be written.
    path: Option<PathBuf>,
    stored: Preferences,
    pub own_library: Option<PathBuf>,
    pub recovery: Option<PathBuf>,
}

impl Store {
    pub fn of_user() -> Self {
        Self {
            path: dirs::config_dir().map(|folder| folder.join("indri").join("settings.json")),
            stored: Preferences::default(),
            own_library: dirs::data_dir().map(|folder| folder.join("indri").join(OWN_LIBRARY)),
            recovery: dirs::data_local_dir().map(|folder| folder.join("indri").join(RECOVERY)),
        }
    }

    #[cfg(test)]
    pub fn at(path: PathBuf) -> Self {
        Self {
            own_library: Some(path.with_file_name(OWN_LIBRARY)),
            recovery: Some(path.with_file_name(RECOVERY)),
            path: Some(path),
            stored: Preferences::default(),
        }
    }

    /// A file that cannot be read is left as it is, and never overwritten.
    pub fn load(&mut self) -> Result<Preferences, String> {
        let Some(path) = self.path.take() else { return Ok(Preferences::default()) };
        let unusable =
            |cause: String| format!("{}: {cause}. Settings will not be remembered", path.display());
        self.stored = match std::fs::read_to_string(&path) {
            Ok(text) => serde_json::from_str(text.trim_start_matches('\u{feff}'))
                .map_err(|error| unusable(error.to_string()))?,
            Err(error) if error.kind() == ErrorKind::NotFound => Preferences::default(),
            Err(error) => return Err(unusable(error.to_string())),
        };
        if self.stored.format_version > FORMAT_VERSION {
            return Err(unusable("it is from a newer version of Indri".into()));
        }
        self.path = Some(path);
        Ok(self.stored.clone())
    }

    /// Writes `preferences` if they have changed. After a failure nothing more is tried.
    pub fn save(&mut self, preferences: &Preferences) -> Result<(), String> {
        let Some(path) = self.path.take_if(|_| *preferences != self.stored) else { return Ok(()) };
        let write = || -> Result<(), Box<dyn std::error::Error>> {
            path.parent().map(std::fs::create_dir_all).transpose()?;
            Ok(write_bytes(&path, &serde_json::to_vec_pretty(preferences)?)?)
        };
        write().map_err(|cause| format!("Settings cannot be stored in {}: {cause}", path.display()))?;
        (self.path, self.stored) = (Some(path), preferences.clone());
        Ok(())
    }
}
