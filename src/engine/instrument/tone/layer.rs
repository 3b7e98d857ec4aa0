//! One component of a tone: where it has got to, and what brings it to the tone's pitch and level.

use crate::engine::instrument::Spectrum;
use crate::engine::instrument::sustain::Walk;

/// A layer that starts from the timbre of the one before may change a harmonic by up to this factor.
const LARGEST_MATCH: f32 = 4.0;

#[derive(Clone, Debug)]
pub struct Layer {
    pub source: Source,
    /// The factor on its frequencies.
    pub ratio: f64,
    /// The factor on all else.
    pub gain: f32,
    /// The factors on its harmonics, and those that they are easing towards.
    pub gains: Spectrum,
    pub settled: Spectrum,
    /// It covers the layers under it as this rises from 0 to 1, by `rise` in each step.
    pub cover: f32,
    pub rise: f32,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// With the step that is next, and the first of its other strands and of its transients that have not begun.
    Part {
        part: usize,
        step: usize,
        next_other: usize,
        next_transient: usize,
    },
    Sustain(usize, Walk),
    Silence,
}

impl Layer {
    /// Sets the gains so that harmonics with `levels` sound at `wanted`, as far as they may.
    pub fn match_to(&mut self, levels: &Spectrum, wanted: impl Fn(usize) -> f32) {
        for (harmonic, gain) in
            self.gains.iter_mut().enumerate().filter(|&(harmonic, _)| levels[harmonic] > 0.0)
        {
            *gain = (wanted(harmonic) / levels[harmonic]).min(LARGEST_MATCH * *gain);
        }
    }
}
