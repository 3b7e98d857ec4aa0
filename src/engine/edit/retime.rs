//! Changes of time: stretching, moving and reversing.

use super::handover::joined_up;
use super::oscillation::Beats;
use super::ownership::owned_times;
use super::scope::{Detail, Made, Scope};
use super::{EditError, layers};
use crate::engine::estimate::attacks::{APART_SECONDS, Growth};
use crate::engine::estimate::leaps::Leaps;
use crate::engine::estimate::modulation::Modulation;
use crate::engine::estimate::pitch::PitchCurve;
use crate::engine::phase::Rephasing;
use crate::engine::synthesis::render_whole;
use crate::model::layers::Clip;
use crate::model::limits::{self, within};
use crate::model::warp::Warp;
use crate::model::{Curve, Header, InvalidData, Span, Track, notes};

/// The natural pace starts this long before an attack that is kept. No frame of the residual then sees it coming.
const ATTACK_LEAD_SECONDS: f64 = 0.012;
/// It ends this long after the attack's start. A longer attack stays sharper, and leaves more for the rest to make up.
const ATTACK_TAIL_SECONDS: f64 = 0.04;

/// `header` with its duration, markers, notes and recording moved by `warp`.
pub fn warped(mut header: Header, warp: &Warp) -> Header {
    let moved = |time: f64| warp.at(time).max(0.0);
    header.duration = moved(header.duration);
    for marker in &mut header.markers {
        marker.time = moved(marker.time);
    }
    header.notes = notes::retimed(&header.notes, moved);
    header.source = header.source.map(|source| source.warped(warp));
    header
}

pub fn stretch(scope: Scope, factor: &Curve, keep_vibrato: bool, keep_attacks: bool) -> Made {
    factor.within("the stretch factor", 0.001..=1000.0, "")?;
    if factor.constant() == Some(1.0) {
        return scope.unchanged();
    }
    let span = scope.span();
    let tracks = scope.tracks();
    let mut warp = Warp::stretch(span.start, factor);
    within("the stretched length", warp.at(span.end), limits::SECONDS, "s")?;
    if keep_attacks {
        let around = |time: f64| (time, Span::new(time - ATTACK_LEAD_SECONDS, time + ATTACK_TAIL_SECONDS));
        // A document can be far longer than its sound, and the sound must reach its length too.
        let last =
            Track::span_of(tracks.iter().copied()).unwrap_or(span).end.max(scope.analysis.remainder().end());
        warp = warp.sparing(
            Span::new(span.start, span.clamp(last)),
            &attacks(scope)?.into_iter().map(around).collect::<Vec<_>>(),
        );
    }
    let modulation =
        keep_vibrato.then(|| Modulation::of(&tracks, &scope.progress.part(0.0, 0.3))).transpose()?;
    let beats = modulation.as_ref().map(|modulation| Beats::keeping_pace(modulation, &warp));
    let ratio = |time: f64| beats.as_ref().map_or(1.0, |beats| beats.pitch_ratio(time));
    let cycles = |time: f64| warp.factor(time) * ratio(time);
    let (rephasing, detail) = match &modulation {
        Some(modulation) => (Rephasing::new(modulation.pitch(), cycles), Detail::FineAfter(&warp)),
        None => (Rephasing::new(&PitchCurve::of(&tracks), cycles), Detail::Corners(&warp)),
    };
    let on_tracks = Scope { progress: &scope.progress.part(0.3, 0.4), ..scope };
    let new = on_tracks.rephased(detail, &rephasing, |index, _, peaks| {
        if let Some(beats) = &beats {
            beats.apply(index, peaks);
        }
        for peak in peaks {
            peak.time = warp.at(peak.time).max(0.0);
        }
    })?;
    let new = joined_up(&tracks, new, &warp)?;
    let on_layers = Scope { progress: &scope.progress.part(0.4, 1.0), ..scope };
    let header = on_layers.header_carried(&new, &warp, &ratio)?;
    scope.replaced(if scope.is_everything() { warped(header, &warp) } else { header }, new)
}

/// The times at which attacks start, in order.
///
/// The samples place a sharp attack best. The tracks' growth adds the softer ones, and the transients the faint.
fn attacks(scope: Scope) -> Result<Vec<f64>, EditError> {
    let span = scope.span();
    let heard = if scope.is_everything() { scope.analysis.clone() } else { layers::keep(scope)?.analysis };
    let sound = render_whole::<EditError>(&heard, &scope.progress.part(0.0, 0.0))?;
    let mut times = Leaps::of(&sound).attacks();
    let onsets = heard.remainder().transients.all().iter().map(Clip::onset).collect();
    for more in [Growth::of(&scope.tracks()).attacks(), onsets] {
        let is_new = |&time: &f64| {
            let next = times.get(times.partition_point(|&other| other < time - APART_SECONDS));
            next.is_none_or(|&other| other > time + APART_SECONDS)
        };
        let new: Vec<f64> = more.into_iter().filter(is_new).collect();
        times.extend(new);
        times.sort_by(f64::total_cmp);
    }
    times.retain(|&time| span.contains(time));
    Ok(times)
}

/// `seconds` in whole samples, so that the residual moves exactly as far as the tracks.
pub fn in_whole_samples(scope: Scope, seconds: f64) -> f64 {
    let rate = scope.analysis.remainder().residual.clips().all().first().map(|clip| f64::from(clip.rate()));
    rate.map_or(seconds, |rate| (seconds * rate).round() / rate)
}

pub fn delay(scope: Scope, seconds: f64) -> Made {
    /// A step's numbers are rounded, so one that moves tracks to the very start may ask for this much more.
    const SLACK_SECONDS: f64 = 0.001;

    let span = scope.selection.span(scope.analysis).unwrap_or(scope.span());
    if !(-span.start - SLACK_SECONDS..=limits::SECONDS.end() - span.end).contains(&seconds) {
        let cause = format!(
            "a move by {seconds} s would take the tracks from {:.3} s to before 0 or past two hours",
            span.start
        );
        return Err(InvalidData(cause).into());
    }
    if seconds == 0.0 {
        return scope.unchanged();
    }
    let takes_layers = scope.is_everything() || !owned_times(scope).is_empty();
    let seconds = if takes_layers { in_whole_samples(scope, seconds) } else { seconds };
    let mut header = scope.header_with_layers(|remainder| remainder.delayed(seconds))?;
    if scope.is_everything() {
        header =
            Header { duration: header.duration + seconds.max(0.0), ..warped(header, &Warp::delay(seconds)) };
    }
    scope.mapped(header, Detail::Same, |_, _, peaks| {
        for peak in peaks {
            peak.time = (peak.time + seconds).max(0.0);
        }
    })
}

/// The waveform is exactly the old one backwards.
pub fn reverse(scope: Scope) -> Made {
    let span = scope.span();
    let mirrored = |time: f64| (span.start + (span.end - time)).max(0.0);
    let mut header = scope.header_with_layers(|remainder| remainder.reversed(span.start + span.end))?;
    if scope.is_everything() {
        for marker in &mut header.markers {
            marker.time = mirrored(marker.time);
        }
        header.notes = notes::reversed(&header.notes, span.end);
        header.source = header.source.map(|source| source.reversed(span.end));
    }
    scope.mapped(header, Detail::Same, |_, _, peaks| {
        peaks.reverse();
        for peak in peaks {
            peak.time = mirrored(peak.time);
            peak.phase = -peak.phase;
        }
    })
}
