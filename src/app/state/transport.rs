//! What is played and heard: the document that has the focus, or an excerpt in its place.
//!
//! `actions/services/sound_output.rs` keeps the sound device in step with this.

use super::document::Document;
use super::mixer::whole_sound;
use super::original::Original;
use crate::app::vocabulary::hearing::{Hear, MixPart};
use crate::engine::playback::device::Device;
use crate::engine::playback::{Controls, Gains, Seek, Status};
use crate::model::{Analysis, Selection, Span};

/// A shorter selection is played with silence after it, so that its loop does not buzz.
const SHORTEST_SELECTION_SECONDS: f64 = 0.3;
/// A playhead this near to an end has nothing left to play.
const END_SECONDS: f64 = 0.001;

/// What playing has to do with an edit that is being tried.
#[derive(Clone, Copy, PartialEq)]
enum Trial {
    None,
    /// The sound was playing already, and goes on afterwards.
    Joined,
    /// It plays for the trial alone, and the playhead goes back to this time.
    Started(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum DeviceStatus {
    Opening,
    /// With the device, its rate and its buffer, in words.
    Open(String),
    /// With the reason.
    Missing(String),
}

pub struct Transport {
    /// The controls that the user sets directly. [`Self::controls_for`] fills in the others.
    pub controls: Controls,
    pub hear: Hear,
    pub device: DeviceStatus,
    /// The devices that there are, once they have been looked for.
    pub devices: Option<Vec<Device>>,
    /// The user has asked to hear something, so a missing device is to be tried at once.
    pub wants_sound: bool,
    /// What the audio thread last reported.
    pub status: Status,
    /// The falling peak level of the left and the right channel.
    pub meter: [f32; 2],
    /// The tracks that are being played once and alone, after a click.
    audition: Option<Selection>,
    trial: Trial,
    /// What is being played once, in place of any document.
    excerpt: Option<Analysis>,
}

impl Default for Transport {
    fn default() -> Self {
        Self {
            controls: Controls::default(),
            hear: Hear::Selection,
            device: DeviceStatus::Opening,
            devices: None,
            wants_sound: false,
            status: Status::default(),
            meter: [0.0; 2],
            audition: None,
            trial: Trial::None,
            excerpt: None,
        }
    }
}

impl Transport {
    pub fn seek(&mut self, document: &mut Document, time: f64) {
        document.playhead = time.clamp(0.0, document.shown().analysis.duration());
        self.excerpt = None;
        self.jump_to(document.playhead);
    }

    fn jump_to(&mut self, time: f64) {
        self.controls.seek = Seek { number: self.controls.seek.number.wrapping_add(1), time };
    }

    /// Plays `analysis` once. The playhead stays where it is.
    pub fn play_excerpt(&mut self, analysis: Analysis) {
        self.stop();
        self.jump_to(0.0);
        self.wants_sound = true;
        self.excerpt = Some(analysis);
    }

    pub fn excerpt(&self) -> Option<&Analysis> {
        self.excerpt.as_ref()
    }

    /// Goes to where playing starts, which backwards is the end.
    pub fn rewind(&mut self, document: &mut Document) {
        let span = self.span(document);
        self.seek(document, if self.controls.speed < 0.0 { span.end } else { span.start });
    }

    /// Plays from the playhead, or from the start if nothing is left to play from there.
    pub fn play(&mut self, document: &mut Document) {
        self.wants_sound = true;
        self.controls.playing = true;
        self.audition = None;
        if self.controls.frozen || self.span(document).widened(-END_SECONDS).contains(document.playhead) {
            self.seek(document, document.playhead);
        } else {
            self.rewind(document);
        }
    }

    /// Whether playing has been asked for. Space after a click is meant to play, so an audition does not count.
    pub fn is_playing(&self) -> bool {
        self.controls.playing && self.audition.is_none()
    }

    pub fn stop(&mut self) {
        self.controls.playing = false;
        self.controls.frozen = false;
        self.audition = None;
        self.excerpt = None;
    }

    /// Lets the selection be heard alone: once, unless the sound is already playing.
    pub fn audition(&mut self, document: &mut Document) {
        self.hear = Hear::Selection;
        if !self.is_playing() {
            self.controls.playing = true;
            self.audition = Some(document.selection().clone());
            self.rewind(document);
        }
    }

    /// Ends an audition as soon as anything but its own tracks would be heard. The button shows Play
    /// meanwhile, so nothing else may sound under its name.
    pub fn follow_audition(&mut self, document: &Document) {
        if let Some(tracks) = &self.audition
            && !(self.hearing(document) == Hear::Selection && tracks.is(document.selection()))
        {
            self.stop();
        }
    }

    /// With nothing selected, choosing the sound leaves the next selection to be heard alone.
    pub fn listen_to(&mut self, hear: Hear, has_selection: bool) {
        self.hear = if has_selection || hear == Hear::Original { hear } else { Hear::Selection };
    }

    /// Goes over to the whole sound, if `unwanted` is what has been chosen.
    pub fn hear_whole_instead_of(&mut self, unwanted: Hear) {
        if self.hear == unwanted {
            self.hear = Hear::Sound;
        }
    }

    /// What is heard, given what `document` has.
    pub fn hearing(&self, document: &Document) -> Hear {
        match self.hear {
            Hear::Original if Original::of(document).is_ok() => Hear::Original,
            Hear::Selection if !document.shown().selection.is_empty() => Hear::Selection,
            _ => Hear::Sound,
        }
    }

    /// The original of `document`, while that is what is heard.
    pub fn heard_original<'a>(&self, document: &'a Document) -> Option<Original<'a>> {
        Original::of(document).ok().filter(|_| self.hear == Hear::Original)
    }

    /// What is heard of a mix, if that is one of its parts.
    pub fn heard_part(&self, document: &Document) -> Option<MixPart> {
        match self.hearing(document) {
            Hear::Original => Some(MixPart::Before),
            Hear::Selection => Some(MixPart::Note),
            Hear::Sound if document.selection_is_muted() => Some(MixPart::Rest),
            Hear::Sound => document.silenced().is_empty().then_some(MixPart::Whole),
        }
    }

    pub fn gains(&self, document: &Document) -> Gains {
        let alone = (self.hear == Hear::Selection && !document.shown().selection.is_empty())
            || document.has_soloed_tracks();
        document.mixer.gains(document.mixer.usual(&document.shown().analysis), alone)
    }

    /// The loop if there is one, or else the selection's time if that is heard alone, or else all.
    pub fn span(&self, document: &Document) -> Span {
        let whole = Span::new(0.0, document.shown().analysis.duration());
        let selected = document.shown().summary.filter(|_| self.hear == Hear::Selection).map(|summary| {
            let time = summary.extent.time;
            Span::new(time.start, time.end.max(time.start + SHORTEST_SELECTION_SECONDS))
        });
        let span = document.loop_span.filter(|_| self.audition.is_none()).or(selected).unwrap_or(whole);
        Span::new(whole.clamp(span.start), whole.clamp(span.end))
    }

    /// Every control, for playing `document` with at most `cap` oscillators.
    pub fn controls_for(&self, document: &Document, cap: Option<usize>) -> Controls {
        let is_audition = self.audition.is_some();
        let original = self.heard_original(document);
        Controls {
            span: self.span(document),
            looping: (self.controls.looping && !is_audition) || self.trial != Trial::None,
            sweep: self.controls.sweep && !is_audition,
            cap,
            gains: match original {
                Some(Original::AsOpened(opened)) => Gains::of(whole_sound(opened)),
                Some(Original::Recording) | None => self.gains(document),
            },
            original: matches!(original, Some(Original::Recording)),
            ..self.controls
        }
    }

    /// Plays over and over from when an edit that is being tried first changes something, until the trial ends.
    pub fn follow_trial(&mut self, document: &mut Document, is_wanted: bool) {
        let tried = document.preview.shown().filter(|_| is_wanted);
        match (self.trial, tried.map(|tried| !tried.analysis.is(document.analysis()))) {
            (Trial::None, Some(true)) => {
                // Neither the original nor a muted selection would let the edit be heard.
                self.hear_whole_instead_of(Hear::Original);
                if document.selection_is_muted() {
                    document.toggle_mute();
                }
                self.trial =
                    if self.is_playing() { Trial::Joined } else { Trial::Started(document.playhead) };
                self.controls.playing = true;
                self.audition = None;
                if !self.span(document).contains(document.playhead) {
                    self.rewind(document);
                }
            }
            (Trial::Started(playhead), None) => {
                self.trial = Trial::None;
                self.stop();
                self.seek(document, playhead);
            }
            (Trial::Joined, None) => self.trial = Trial::None,
            _ => {}
        }
    }
}
