//! How loud each layer of a document is heard. None of it is an edit.

use crate::engine::playback::Gains;
use crate::model::layers::Layer;
use crate::model::units::amplitude_from_db;
use crate::model::{Analysis, Layers};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fader {
    pub muted: bool,
    pub soloed: bool,
    pub db: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mixer {
    /// In the order of [`Layer::ALL`].
    faders: [Fader; 4],
    /// The transients and the noise are heard in place of the residual.
    pub model_only: bool,
}

/// The layers that make up the whole sound of `analysis`.
pub fn whole_sound(analysis: &Analysis) -> Layers {
    if analysis.layers().residual { Layers::RECORDING } else { Layers::MODEL }
}

impl Mixer {
    pub fn fader(&self, layer: Layer) -> Fader {
        self.faders[layer as usize]
    }

    pub fn fader_mut(&mut self, layer: Layer) -> &mut Fader {
        &mut self.faders[layer as usize]
    }

    pub fn silences_any(&self) -> bool {
        self.faders.iter().any(|fader| fader.muted || fader.soloed)
    }

    pub fn hear_all(&mut self) {
        self.faders = self.faders.map(|fader| Fader { db: fader.db, ..Fader::default() });
    }

    /// The layers of `analysis` that are heard unless some are muted or soloed. The residual holds the transients
    /// and the noise as one, so it takes the model to mute either or to change its gain.
    pub fn usual(&self, analysis: &Analysis) -> Layers {
        let is_changed = |layer: Layer| {
            let Fader { muted, db, .. } = self.fader(layer);
            analysis.layers().has(layer) && (muted || db != 0.0)
        };
        if self.model_only || is_changed(Layer::Transients) || is_changed(Layer::Noise) {
            Layers::MODEL
        } else {
            whole_sound(analysis)
        }
    }

    /// The soloed layers if there are any, and otherwise the `usual` ones, without those that are muted.
    pub fn heard(&self, usual: Layers) -> Layers {
        let has_solo = self.faders.iter().any(|fader| fader.soloed);
        Layers::those(|layer| {
            !self.fader(layer).muted && if has_solo { self.fader(layer).soloed } else { usual.has(layer) }
        })
    }

    /// Tracks that are heard `alone` are without the other layers, but keep their own noisy share.
    pub fn gains(&self, usual: Layers, alone: bool) -> Gains {
        let gain = |layer: Layer, usual: Layers| {
            if self.heard(usual).has(layer) { amplitude_from_db(self.fader(layer).db) } else { 0.0 }
        };
        Gains {
            layers: Layer::ALL.map(|layer| gain(layer, if alone { Layers::TRACKS } else { usual })),
            noisy_tracks: gain(Layer::Noise, usual),
        }
    }
}
