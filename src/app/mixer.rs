//! How loud each layer of a document is heard. None of it is an edit.

use crate::engine::playback::Gains;
use crate::model::Layers;
use crate::model::layers::Layer;
use crate::model::units::amplitude_from_db;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Strip {
    pub muted: bool,
    pub soloed: bool,
    pub db: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mixer([Strip; 4]);

impl Mixer {
    pub fn strip(&self, layer: Layer) -> Strip {
        self.0[layer as usize]
    }

    pub fn strip_mut(&mut self, layer: Layer) -> &mut Strip {
        &mut self.0[layer as usize]
    }

    pub fn silences_any(&self) -> bool {
        self.0.iter().any(|strip| strip.muted || strip.soloed)
    }

    pub fn hear_all(&mut self) {
        self.0 = self.0.map(|strip| Strip { db: strip.db, ..Strip::default() });
    }

    /// The soloed layers if there are any, and otherwise the `usual` ones, without those that are muted.
    pub fn heard(&self, usual: Layers) -> Layers {
        let has_solo = self.0.iter().any(|strip| strip.soloed);
        Layers::those(|layer| {
            !self.strip(layer).muted && if has_solo { self.strip(layer).soloed } else { usual.has(layer) }
        })
    }

    /// Tracks that are heard `alone` are without the other layers, but keep their own noisy share.
    pub fn gains(&self, usual: Layers, alone: bool) -> Gains {
        let gain = |layer: Layer, usual: Layers| {
            if self.heard(usual).has(layer) { amplitude_from_db(self.strip(layer).db) } else { 0.0 }
        };
        Gains {
            layers: Layer::ALL.map(|layer| gain(layer, if alone { Layers::TRACKS } else { usual })),
            noisy_tracks: gain(Layer::Noise, usual),
        }
    }
}
