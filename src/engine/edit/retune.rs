//! Changes of frequency, and of the resonances.

use super::handover::joined_up;
use super::remainder::Motion;
use super::scope::{Detail, Made, Scope};
use crate::engine::estimate::pitch::PitchCurve;
use crate::engine::estimate::resonances::Recolouring;
use crate::engine::phase::Rephasing;
use crate::model::limits::{self, within};
use crate::model::units::ratio_from_semitones;
use crate::model::warp::Warp;
use crate::model::{Curve, InvalidData, Peak, Track};

/// The ratio that a curve of semitones gives at each time, unless that is always 1.
fn ratios(semitones: &Curve) -> Result<Option<impl Fn(f64) -> f64>, InvalidData> {
    semitones.within("the interval", -120.0..=120.0, "semitones")?;
    let fixed = semitones.constant().map(ratio_from_semitones);
    Ok((fixed != Some(1.0))
        .then_some(move |time| fixed.unwrap_or_else(|| ratio_from_semitones(semitones.at(time)))))
}

/// With `keep_formants`, the sound first goes through a filter that undoes the move of its resonances.
pub fn transpose(scope: Scope, semitones: &Curve, keep_formants: bool) -> Made {
    let Some(ratio) = ratios(semitones)? else { return scope.unchanged() };
    let old = scope.tracks();
    let filter = keep_formants.then(|| recolouring(scope, &ratio));
    let detail = Detail::fine_if(keep_formants || semitones.constant().is_none());
    let on_tracks = Scope { progress: &scope.progress.part(0.0, 0.1), ..scope };
    let new = on_tracks.rephased(detail, &Rephasing::new(&PitchCurve::of(&old), &ratio), |_, _, peaks| {
        for peak in peaks {
            peak.amplitude *= filter.as_ref().map_or(1.0, |filter| filter.gain(peak.time, peak.frequency));
            peak.frequency *= ratio(peak.time);
        }
    })?;
    let warp = Warp::delay(0.0);
    let new = joined_up(&old, new, &warp)?;
    let motion = Motion { warp: &warp, ratio: &ratio, old: &old, new: &new };
    let mut header = scope.header_with_layers(|remainder| {
        let filtered = match &filter {
            Some(filter) => {
                &remainder.filtered(|time, hz| filter.gain(time, hz), &scope.progress.part(0.1, 0.2))?
            }
            None => remainder,
        };
        filtered.carried(&motion, &scope.progress.part(0.2, 1.0))
    })?;
    if scope.is_everything() {
        for note in &mut header.notes {
            let pitch = note.pitch + semitones.at(note.span().at(0.5));
            note.pitch = pitch.clamp(*limits::PITCH.start(), *limits::PITCH.end());
        }
    }
    scope.replaced(header, new)
}

/// The filter that moves the resonances down by `ratio`. They are those of the whole sound, however little of it is
/// selected.
fn recolouring(scope: Scope, ratio: impl Fn(f64) -> f64 + Sync) -> Recolouring {
    Recolouring::new(scope.analysis, &scope.pitch(), scope.span(), ratio)
}

pub fn move_formants(scope: Scope, semitones: &Curve) -> Made {
    let Some(ratio) = ratios(semitones)? else { return scope.unchanged() };
    let filter = recolouring(scope, |time| ratio(time).recip());
    let gain = |time: f64, hz: f64| filter.gain(time, hz);
    let header =
        scope.header_with_layers(|remainder| remainder.filtered(gain, &scope.progress.part(0.0, 0.8)))?;
    let on_tracks = Scope { progress: &scope.progress.part(0.8, 1.0), ..scope };
    on_tracks.mapped(header, Detail::Fine, |_, _, peaks| {
        for peak in peaks {
            peak.amplitude *= gain(peak.time, peak.frequency);
        }
    })
}

pub fn shift(scope: Scope, hz: f64) -> Made {
    within("the shift", hz, -1e6..=1e6, "Hz")?;
    if hz == 0.0 { scope.unchanged() } else { modulate(scope, hz) }
}

/// What was above the centre ends up as far below it. By default that is the mean frequency, weighted by amplitude.
pub fn flip(scope: Scope, centre_hz: Option<f64>) -> Made {
    let (mut moment, mut weight) = (0.0, 0.0);
    for peak in scope.tracks().into_iter().flat_map(Track::peaks) {
        moment += peak.frequency * f64::from(peak.amplitude);
        weight += f64::from(peak.amplitude);
    }
    match centre_hz.or((weight > 0.0).then(|| moment / weight)) {
        Some(hz) => modulate(scope, -2.0 * within("the centre", hz, limits::FREQUENCY_HZ, "Hz")?),
        None => scope.unchanged(),
    }
}

/// Every partial gains the same phase at the same time, so this needs no new phases: it is exactly
/// a single-sideband modulation, and shifting back restores the waveform.
fn modulate(scope: Scope, hz: f64) -> Made {
    let header =
        scope.header_with_layers(|remainder| remainder.shifted(hz, &scope.progress.part(0.0, 0.9)))?;
    let on_tracks = Scope { progress: &scope.progress.part(0.9, 1.0), ..scope };
    on_tracks.mapped(header, Detail::Same, |_, _, peaks| {
        for peak in peaks {
            let frequency = peak.frequency + hz;
            *peak = Peak { frequency: frequency.abs(), ..*peak }
                .with_turns((peak.turns() + hz * peak.time) * frequency.signum());
        }
    })
}
