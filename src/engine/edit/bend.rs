//! The pitch contour of one note, and bending the note along it. Glides and melodies are made of these.

use super::EditError;
use super::handover::joined_up;
use super::remainder::Motion;
use super::scope::{Detail, Made, Scope};
use crate::engine::dsp::statistics::quantile;
use crate::engine::estimate::modulation::{Modulation, Oscillation};
use crate::engine::estimate::pitch::{Pitch, time_of};
use crate::engine::phase::Rephasing;
use crate::model::edit::Beat;
use crate::model::units::{SEMITONES_PER_CENT, pitch_from_hz, ratio_from_semitones};
use crate::model::warp::Warp;
use crate::model::{Curve, InvalidData};

/// The note sounds while it has this share of its greatest amplitude.
const SOUNDING_SHARE: f32 = 0.08;

/// The selected tracks, taken as one note.
pub struct SelectedNote<'a> {
    scope: Scope<'a>,
    modulation: Modulation,
    /// Its pitch without its vibrato while it sounds, in semitones from the median.
    pub contour: Curve,
}

impl<'a> SelectedNote<'a> {
    pub fn of(scope: Scope<'a>) -> Result<Self, EditError> {
        let modulation = Modulation::of(&scope.tracks(), &scope.progress.part(0.0, 0.0))?;
        let pitches = || modulation.pitch().hops().filter_map(|(hop, pitch)| Some((time_of(hop), pitch?)));
        let least = SOUNDING_SHARE * pitches().map(|(_, pitch)| pitch.amplitude).fold(0.0, f32::max);
        let vibrato_cents = |time: f64| {
            Oscillation::find(modulation.of_pitch(), time)
                .map_or(0.0, |one| one.at(time, [modulation.clock(Beat::Vibrato)])[0])
        };
        let point = |(time, pitch): (f64, Pitch)| {
            [time, pitch_from_hz(pitch.hz) - SEMITONES_PER_CENT * vibrato_cents(time)]
        };
        let curve = Curve::new(pitches().filter(|(_, pitch)| pitch.amplitude >= least).map(point).collect())
            .ok_or_else(|| InvalidData("the selected tracks have no pitch; select one note".into()))?;
        let median = quantile(curve.points().iter().map(|point| point[1]), 0.5);
        Ok(Self { scope, contour: curve.mapped(|[time, pitch]| [time, pitch - median]), modulation })
    }

    /// Transposes the note by `semitones` and multiplies it by `gain`, each a function of time.
    pub fn bend(&self, semitones: impl Fn(f64) -> f64 + Sync, gain: impl Fn(f64) -> f64 + Sync) -> Made {
        let ratio = |time: f64| ratio_from_semitones(semitones(time));
        let rephasing = Rephasing::new(self.modulation.pitch(), ratio);
        let tracks = self.scope.rephased(Detail::Fine, &rephasing, |_, _, peaks| {
            for peak in peaks {
                peak.frequency *= ratio(peak.time);
                peak.amplitude *= gain(peak.time) as f32;
            }
        })?;
        let (old, warp) = (self.scope.tracks(), Warp::delay(0.0));
        let tracks = joined_up(&old, tracks, &warp)?;
        let motion = Motion { warp: &warp, ratio: &ratio, old: &old, new: &tracks };
        let header = self.scope.header_with_layers(|remainder| {
            remainder.shaped(|time| gain(time) as f32)?.carried(&motion, self.scope.progress)
        })?;
        self.scope.replaced(header, tracks)
    }
}
