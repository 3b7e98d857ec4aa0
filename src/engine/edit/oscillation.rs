//! Changes of vibrato and tremolo.

use std::f64::consts::TAU;

use super::scope::{Detail, Made, Scope};
use crate::engine::estimate::modulation::{Clock, Modulation, Oscillation};
use crate::engine::phase::Rephasing;
use crate::model::edit::{Beat, Change};
use crate::model::limits::within;
use crate::model::units::{SEMITONES_PER_CENT, amplitude_from_db, ratio_from_semitones};
use crate::model::warp::Warp;
use crate::model::{Curve, Peak};

/// The rate of an added oscillation, unless another is given.
const USUAL_HZ: f64 = 5.5;
/// Peaks at every hop of the pitch curve follow an oscillation up to this rate, with a dozen to a cycle. A
/// faster one gets more.
const FASTEST_FOLLOWED_HZ: f64 = 8.0;

/// The oscillations of some tracks, driven by new clocks.
pub struct Beats<'a> {
    modulation: &'a Modulation,
    /// The new clocks, in the order of [`Beat`].
    clocks: [Clock; 2],
    /// The factor on the oscillations of frequency, if they change.
    of_frequency: Option<f64>,
    /// The factor on the oscillations of amplitude that follow each clock, if they change.
    of_amplitude: [Option<f64>; 2],
}

impl<'a> Beats<'a> {
    /// The oscillations that have their old rates once time has been warped.
    pub fn keeping_pace(modulation: &'a Modulation, warp: &Warp) -> Self {
        let clocks = [Beat::Vibrato, Beat::Tremolo]
            .map(|beat| modulation.clock(beat).changed(|time, hz| hz * warp.factor(time)));
        Self { modulation, clocks, of_frequency: Some(1.0), of_amplitude: [Some(1.0); 2] }
    }

    /// A change of vibrato takes along the tremolo that it causes. A change of tremolo takes all of it.
    fn changed(modulation: &'a Modulation, beat: Beat, Change { depth, rate_hz, .. }: Change) -> Self {
        let clocks = [Beat::Vibrato, Beat::Tremolo]
            .map(|own| modulation.clock(own).changed(|_, hz| rate_hz.unwrap_or(hz)));
        let only = |wanted: Beat| (beat == wanted).then_some(depth);
        Self {
            modulation,
            clocks,
            of_frequency: only(Beat::Vibrato),
            of_amplitude: [Some(depth), only(Beat::Tremolo)],
        }
    }

    /// What the one of `all` at `time` gains by its new clock and `depth`.
    fn difference(&self, all: &[Oscillation], time: f64, depth: impl Fn(Beat) -> Option<f64>) -> f64 {
        let found = Oscillation::find(all, time).and_then(|one| Some((one, depth(one.beat)?)));
        found.map_or(0.0, |(one, depth)| {
            let [old, new] = one.at(time, [self.modulation.clock(one.beat), &self.clocks[one.beat as usize]]);
            depth * new - old
        })
    }

    fn ratio(&self, all: &[Oscillation], time: f64) -> f64 {
        ratio_from_semitones(SEMITONES_PER_CENT * self.difference(all, time, |_| self.of_frequency))
    }

    /// The new fundamental over the old.
    pub fn pitch_ratio(&self, time: f64) -> f64 {
        self.ratio(self.modulation.of_pitch(), time)
    }

    /// Changes the peaks of the track at `index`.
    pub fn apply(&self, index: usize, peaks: &mut [Peak]) {
        let frequency = self.modulation.of_frequency(index);
        let amplitude = self.modulation.of_amplitude(index);
        for peak in peaks {
            peak.frequency *= self.ratio(frequency, peak.time);
            let difference = self.difference(amplitude, peak.time, |beat| self.of_amplitude[beat as usize]);
            peak.amplitude = (peak.amplitude + difference as f32).max(0.0);
        }
    }
}

pub fn change(scope: Scope, beat: Beat, change: Change) -> Made {
    within("the depth", change.depth, 0.0..=20.0, "times")?;
    if let Some(hz) = change.rate_hz {
        within("the rate", hz, 0.1..=25.0, "Hz")?;
    }
    match beat {
        Beat::Vibrato => within("the added vibrato", change.added, 0.0..=2400.0, "cents")?,
        Beat::Tremolo => within("the added tremolo", change.added, 0.0..=60.0, "dB")?,
    };
    if change == Change::NONE {
        return scope.unchanged();
    }
    let modulation = Modulation::of(&scope.tracks(), &scope.progress.part(0.0, 0.4))?;
    let beats = Beats::changed(&modulation, beat, change);
    let start = scope.span().start;
    let swing = |time: f64, of: Beat| match of == beat {
        true => change.added * (TAU * change.rate_hz.unwrap_or(USUAL_HZ) * (time - start)).sin(),
        false => 0.0,
    };
    let added_ratio = |time: f64| ratio_from_semitones(SEMITONES_PER_CENT * swing(time, Beat::Vibrato));
    let ratio = |time: f64| beats.pitch_ratio(time) * added_ratio(time);
    let gain = |time: f64| amplitude_from_db(swing(time, Beat::Tremolo));
    let rephasing = Rephasing::new(modulation.pitch(), ratio);
    // A fast oscillation needs its peaks as close as if time were stretched.
    let closer =
        Warp::stretch(0.0, &Curve::flat((change.rate_hz.unwrap_or(0.0) / FASTEST_FOLLOWED_HZ).max(1.0)));
    let on_tracks = Scope { progress: &scope.progress.part(0.4, 0.5), ..scope };
    let tracks = on_tracks.rephased(Detail::FineAfter(&closer), &rephasing, |index, _, peaks| {
        beats.apply(index, peaks);
        for peak in peaks {
            peak.frequency *= added_ratio(peak.time);
            peak.amplitude *= gain(peak.time);
        }
    })?;
    let header = match beat {
        Beat::Vibrato => {
            let on_layers = Scope { progress: &scope.progress.part(0.5, 1.0), ..scope };
            on_layers.header_carried(&tracks, &Warp::delay(0.0), &ratio)?
        }
        Beat::Tremolo if change.added > 0.0 => {
            scope.header_with_layers(|remainder| remainder.shaped(gain))?
        }
        Beat::Tremolo => scope.header(),
    };
    scope.replaced(header, tracks)
}
