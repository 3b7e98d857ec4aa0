//! Everything but the layers, as the JSON that `.indri` and `.json` files share.

use serde::{Deserialize, Serialize};

use super::Cause;
use super::stored::{StoredMarker, StoredSettings};
use crate::model::layers::Remainder;
use crate::model::notes::Note;
use crate::model::{Analysis, Header, Source, Track, TrackId, inferred_settings};

/// This is raised whenever an older Indri would lose something in a newer file.
const FORMAT_VERSION: u64 = 1;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Description {
    format_version: u64,
    duration: f64,
    rate: Option<u32>,
    channels: usize,
    settings: Option<StoredSettings>,
    markers: Vec<StoredMarker>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note>,
    /// For each note that was taken out of a mix, the ids of its tracks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    mix_notes: Vec<Vec<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<Source>,
    /// The layers beside the tracks that an `.indri` file has, so that the loss of one is noticed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stored_layers: Vec<String>,
}

impl Description {
    pub fn of(analysis: &Analysis) -> Self {
        let Header { duration, rate, channels, settings, markers, notes, mix_notes, source, .. } =
            analysis.header().clone();
        Self {
            format_version: FORMAT_VERSION,
            duration,
            rate,
            channels,
            settings: Some(StoredSettings(settings)),
            markers: StoredMarker::all(&markers),
            notes,
            mix_notes: mix_notes.iter().map(|note| note.ids().map(|id| id.0).collect()).collect(),
            source: source.filter(Source::has_file),
            stored_layers: Vec::new(),
        }
    }

    pub fn parse(json: &str) -> Result<Self, Cause> {
        check_version(json, FORMAT_VERSION)?;
        serde_json::from_str(json).map_err(bad_json)
    }

    /// Whether it names a format version, as all that Indri writes do.
    pub fn is_versioned(&self) -> bool {
        self.format_version > 0
    }

    pub fn with_layers(self, tracks: Vec<Track>, remainder: Remainder) -> Result<Analysis, Cause> {
        let Self { duration, rate, channels, settings, markers, notes, mix_notes, source, .. } = self;
        let duration = if duration == 0.0 { remainder.end() } else { duration };
        let settings = settings.map_or_else(|| inferred_settings(&tracks), |stored| stored.0);
        let markers = markers.into_iter().map(|stored| stored.0).collect();
        let mix_notes = mix_notes.into_iter().map(|ids| ids.into_iter().map(TrackId).collect()).collect();
        let header = Header {
            duration,
            rate,
            channels: channels.max(1),
            settings,
            markers,
            notes,
            mix_notes,
            source,
            remainder,
        };
        Ok(Analysis::assemble(header, tracks)?)
    }
}

/// The version is read first, because nothing else need have the same shape in a newer one.
pub fn check_version(json: &str, newest: u64) -> Result<(), Cause> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object")]
    struct Versioned {
        format_version: Option<u64>,
    }
    match serde_json::from_str::<Versioned>(json).map_err(bad_json)?.format_version {
        Some(version) if version > newest => Err(Cause::unsupported(format!(
            "it is from a newer version of Indri (format {version}; this one reads up to {newest})"
        ))),
        _ => Ok(()),
    }
}

pub fn bad_json(error: serde_json::Error) -> Cause {
    Cause::malformed(format!("the JSON cannot be read: {error}"))
}
