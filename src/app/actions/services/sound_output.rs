//! Keeps the audio callback playing what the transport says, and brings back where it has got to.

use std::sync::Arc;

use super::audio_device::AudioDevice;
use crate::app::background::task::Task;
use crate::app::background::waker::Waker;
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::original::Original;
use crate::app::state::preferences::Preferences;
use crate::app::state::snapshot::{Recorded, Snapshot};
use crate::app::state::transport::Transport;
use crate::app::vocabulary::hearing::Hear;
use crate::app::vocabulary::ids::DocumentId;
use crate::engine::playback::device::Device;
use crate::engine::playback::{Controls, Program, Status};
use crate::model::{Analysis, Selection, Span};

/// What is left of the meter's reading after a second.
const METER_FALL: f32 = 0.01;
/// The bottom of the meter: -60 dB.
const METER_FLOOR: f32 = 0.001;

pub struct SoundOutput {
    pub device: AudioDevice,
    waker: Waker,
    list_devices: fn() -> Vec<Device>,
    search: Option<Task<Vec<Device>>>,
    /// The document whose playhead the callback has.
    document: Option<DocumentId>,
    /// What `program` was made from.
    source: Source,
    program: Arc<Program>,
}

#[derive(PartialEq)]
enum Source {
    Silence,
    Excerpt(Recorded),
    Document {
        isolated: Snapshot,
        silenced: Snapshot,
    },
    /// The document as it was opened, in step with this state of it.
    AsOpened(Recorded),
}

impl SoundOutput {
    pub fn new(waker: &Waker, device: AudioDevice, list_devices: fn() -> Vec<Device>) -> Self {
        let program = Arc::new(Program::new(Analysis::default(), None));
        Self {
            device,
            waker: waker.clone(),
            list_devices,
            search: None,
            document: None,
            source: Source::Silence,
            program,
        }
    }

    pub fn find_devices(&mut self, transport: &mut Transport) {
        transport.devices = None;
        self.search = Some(Task::start(&self.waker, self.list_devices));
    }

    /// `now` is by the window's clock, and the last frame was `frame_seconds` ago.
    pub fn update(&mut self, editor: &mut Editor, now: f64, frame_seconds: f32) {
        let Editor { workspace, transport, preferences, notices, .. } = editor;
        if let Some(found) = self.search.as_ref().and_then(Task::poll) {
            transport.devices = Some(found.unwrap_or_default());
            self.search = None;
        }
        if std::mem::take(&mut transport.wants_sound) {
            self.device.wake();
        }
        // A new callback knows nothing of the playhead.
        if self.device.update(now, notices) {
            self.document = None;
        }
        transport.device = self.device.status();
        // A device that comes back later must not start to sound by itself.
        if self.device.is_missing() {
            transport.stop();
        }
        let sent = match (transport.excerpt().cloned(), workspace.focused_mut()) {
            (Some(excerpt), _) => self.play_excerpt(transport, excerpt),
            (None, Some((_, document))) => self.play_document(transport, document, preferences),
            (None, None) => {
                transport.stop();
                self.document = None;
                self.load(Source::Silence, |_| Program::new(Analysis::default(), None));
                self.exchange(transport, plain(transport.controls))
            }
        };
        // The view that is being scrubbed asks for this again in every frame.
        transport.controls.scrub = None;
        let fall = METER_FALL.powf(frame_seconds);
        transport.meter =
            std::array::from_fn(|side| transport.status.peaks[side].max(transport.meter[side] * fall));
        if sent.playing || sent.scrub.is_some() || transport.meter.iter().any(|&level| level > METER_FLOOR) {
            self.waker.wake();
        }
    }

    fn play_excerpt(&mut self, transport: &mut Transport, excerpt: Analysis) -> Controls {
        let span = Span::new(0.0, excerpt.duration());
        self.document = None;
        self.load(Source::Excerpt(Recorded(excerpt.clone(), None)), |_| Program::new(excerpt, None));
        let sent = self.exchange(
            transport,
            Controls { playing: true, span, looping: false, ..plain(transport.controls) },
        );
        if transport.status.ended {
            transport.stop();
        }
        sent
    }

    fn play_document(
        &mut self,
        transport: &mut Transport,
        document: &mut Document,
        preferences: &Preferences,
    ) -> Controls {
        if self.document.replace(document.id) != Some(document.id) {
            transport.seek(document, document.playhead);
        }
        transport.follow_audition(document);
        transport.follow_trial(document, preferences.hear_edits);

        self.load_document(transport, document);
        let sent = self.exchange(transport, transport.controls_for(document, preferences.oscillator_cap));
        // The sound eases towards a scrub, but the playhead stays with the pointer.
        if let Some(time) = sent.scrub.or(transport.status.time) {
            document.playhead = time.clamp(0.0, document.shown().analysis.duration());
        }
        if transport.status.ended && transport.controls.playing {
            transport.stop();
            transport.rewind(document);
        }
        sent
    }

    fn load_document(&mut self, transport: &Transport, document: &Document) {
        let shown = document.shown();
        if let Some(Original::AsOpened(opened)) = transport.heard_original(document) {
            return self.load(Source::AsOpened(Recorded(shown.analysis.clone(), None)), |earlier| {
                earlier.followed_by(opened.clone(), None).in_step_with(&shown.analysis)
            });
        }
        let with = |selection: Selection| Snapshot { analysis: shown.analysis.clone(), selection };
        let isolated =
            with(if transport.hear == Hear::Selection { shown.selection.clone() } else { Selection::none() });
        let source =
            Source::Document { isolated: isolated.clone(), silenced: with(document.silenced().clone()) };
        self.load(source, |earlier| {
            let Snapshot { analysis, selection } = isolated.as_whole_tracks();
            earlier
                .followed_by(analysis, document.recording.clone())
                .with_audible(&selection, document.silenced())
        });
    }

    /// Makes the next program from the last, unless that was made from `source` too.
    fn load(&mut self, source: Source, make: impl FnOnce(&Program) -> Program) {
        if source != self.source {
            self.program = Arc::new(make(&self.program));
            self.source = source;
        }
    }

    /// Sends the program and `controls` to the callback, takes its status, and gives `controls` back.
    fn exchange(&mut self, transport: &mut Transport, controls: Controls) -> Controls {
        transport.status = Status::default();
        if let Some(remote) = self.device.remote() {
            remote.sync(&self.program, &controls);
            transport.status = remote.take_status();
        }
        controls
    }
}

/// Those of the user's controls that hold for any sound, and not only for a document.
fn plain(Controls { seek, speed, semitones, volume_db, .. }: Controls) -> Controls {
    Controls { seek, speed: speed.abs(), semitones, volume_db, ..Controls::default() }
}
