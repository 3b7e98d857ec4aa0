//! What the window asks of playback.

use std::sync::Arc;

use super::onsets::Onsets;
use crate::model::layers::Layer;
use crate::model::{Analysis, Layers, Selection, Sound, Source, Span};

/// A snapshot to play.
#[derive(Debug)]
pub struct Program {
    pub(super) analysis: Analysis,
    /// Whether each track sounds, by its slot.
    pub(super) is_heard: Vec<bool>,
    pub(super) recording: Option<Arc<Sound>>,
    pub(super) onsets: Onsets,
    /// How the playhead's time leads to that of the analysis, if they differ.
    pub(super) timeline: Option<Source>,
}

impl Program {
    /// Does all the allocating that playing `analysis` needs.
    pub fn new(analysis: Analysis, recording: Option<Arc<Sound>>) -> Self {
        let onsets = Onsets::of(&analysis.remainder().transients);
        Self::with_onsets(analysis, recording, onsets)
    }

    /// Does as [`Self::new`], but does not scan the transients that this program or a recent one before it had.
    pub fn followed_by(&self, analysis: Analysis, recording: Option<Arc<Sound>>) -> Self {
        let onsets = self.onsets.followed_by(&analysis.remainder().transients);
        Self::with_onsets(analysis, recording, onsets)
    }

    fn with_onsets(analysis: Analysis, recording: Option<Arc<Sound>>, onsets: Onsets) -> Self {
        analysis.index();
        Self { is_heard: vec![true; analysis.tracks().len()], analysis, recording, onsets, timeline: None }
    }

    /// This program, played in step with `edited`, which has been made from its analysis by any cuts and stretches.
    pub fn in_step_with(self, edited: &Analysis) -> Self {
        Self { timeline: edited.header().source.clone(), ..self }
    }

    /// The time in the analysis that is heard with the playhead at `time`.
    pub(super) fn own_time(&self, time: f64) -> f64 {
        self.timeline.as_ref().map_or(time, |source| source.recording_time(time))
    }

    /// This program with only the `isolated` tracks, if there are any, and without the `silenced` ones.
    pub fn with_audible(mut self, isolated: &Selection, silenced: &Selection) -> Self {
        self.is_heard.fill(isolated.is_empty());
        for slot in isolated.slots(&self.analysis) {
            self.is_heard[slot] = true;
        }
        for slot in silenced.slots(&self.analysis) {
            self.is_heard[slot] = false;
        }
        self
    }

    pub(super) fn has_recording_of(&self, other: &Self) -> bool {
        self.recording.as_ref().map(Arc::as_ptr) == other.recording.as_ref().map(Arc::as_ptr)
    }
}

/// How loud each layer is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gains {
    /// The gain of each layer, in the order of [`Layer::ALL`].
    pub layers: [f32; 4],
    /// The gain of the noisy share of the tracks that are heard.
    pub noisy_tracks: f32,
}

impl Gains {
    pub fn of(layers: Layers) -> Self {
        Self {
            layers: Layer::ALL.map(|layer| f32::from(layers.has(layer))),
            noisy_tracks: f32::from(layers.noise),
        }
    }

    /// These gains, with `share` of the residual's power given to the transients and the noise. Noise has nothing
    /// in common with the residual's waveform, so it is the powers that add up.
    pub fn with_stand_ins(mut self, share: f32) -> Self {
        let residual = self.get(Layer::Residual);
        for layer in [Layer::Transients, Layer::Noise] {
            self.layers[layer as usize] = self.get(layer).max(residual * share.sqrt());
        }
        self.layers[Layer::Residual as usize] = residual * (1.0 - share).sqrt();
        self
    }

    pub(super) fn get(&self, layer: Layer) -> f32 {
        self.layers[layer as usize]
    }
}

/// A jump of the playhead. It is made once, when the number changes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Seek {
    pub number: u32,
    pub time: f64,
}

/// The position of every control. Sending all of them each time means that none can be missed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controls {
    pub playing: bool,
    pub seek: Seek,
    /// The time that is played.
    pub span: Span,
    pub looping: bool,
    /// Seconds of the sound per second. Below zero is backwards.
    pub speed: f64,
    /// Time swings to and fro across the span as a sine, at a mean of `speed`.
    pub sweep: bool,
    /// Time stands still.
    pub frozen: bool,
    /// Time follows this, whether playing or not.
    pub scrub: Option<f64>,
    pub semitones: f64,
    pub volume_db: f64,
    /// The most tracks that sound at once.
    pub cap: Option<usize>,
    pub gains: Gains,
    /// The recording is heard in place of the layers.
    pub original: bool,
}

impl Controls {
    /// Whether time runs forwards at its own speed, and nothing is transposed.
    pub fn is_natural(&self) -> bool {
        self.speed == 1.0 && self.semitones == 0.0 && !self.sweep && !self.frozen && self.scrub.is_none()
    }
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            playing: false,
            seek: Seek::default(),
            span: Span::default(),
            looping: true,
            speed: 1.0,
            sweep: false,
            frozen: false,
            scrub: None,
            semitones: 0.0,
            volume_db: 0.0,
            cap: None,
            gains: Gains::of(Layers::MODEL),
            original: false,
        }
    }
}
