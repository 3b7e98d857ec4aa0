//! Lines that are drawn: a new track, or a new course for those that are there.

use super::{LEVEL_DB, SHORTEST_TRACK_SECONDS};
use crate::engine::dsp::filter::hann;
use crate::engine::edit::Edited;
use crate::engine::edit::scope::{Detail, Made, Scope};
use crate::engine::estimate::pitch::{HOP_SECONDS, PitchCurve};
use crate::engine::phase::{Rephasing, derive_phases};
use crate::model::edit::Quantity;
use crate::model::limits::{self, within};
use crate::model::units::amplitude_from_db;
use crate::model::{Curve, InvalidData, Peak, Span, Track, TrackId, distinct};

/// A drawn track fades over this long at each end, and a redrawn stretch joins the rest over as long.
const JOIN_SECONDS: f64 = 0.015;
/// When a level is redrawn, no track is raised by more than this factor.
const LARGEST_GAIN: f64 = 1000.0;
/// A line meets a track if their frequencies differ by less than this share.
const ON_TRACK_SHARE: f64 = 0.005;

/// Adds a track along `hz` in every channel, and selects it.
pub fn draw(scope: Scope, hz: &Curve, db: f64) -> Made {
    hz.within("a frequency", limits::FREQUENCY_HZ, "Hz")?;
    let amplitude = amplitude_from_db(within("the level", db, LEVEL_DB, "dB")?);
    let span = hz.span();
    within("the end of the line", span.end, limits::SECONDS, "s")?;
    if span.length() < SHORTEST_TRACK_SECONDS {
        return Err(
            InvalidData(format!("a drawn track must last at least {SHORTEST_TRACK_SECONDS} s")).into()
        );
    }
    // A short track still has its full level for a third of its time.
    let fade = JOIN_SECONDS.min(span.length() / 3.0);
    let mut times: Vec<f64> =
        hz.points().iter().map(|point| point[0]).chain([span.start + fade, span.end - fade]).collect();
    times.sort_by(f64::total_cmp);
    let peak = |time: f64| {
        let share = ((time - span.start).min(span.end - time) / fade).min(1.0);
        Peak::new(time, hz.at(time), amplitude * share as f32, 0.0)
    };
    let line = Track::new(TrackId(0), 0, distinct(times.into_iter().map(peak)))?;
    let drawn = derive_phases(&[line.with_peaks(line.subdivided(|_| HOP_SECONDS))?])?.remove(0);
    let tracks = (0..scope.analysis.channel_count()).map(|channel| drawn.clone().in_channel(channel));
    scope.added(scope.header(), tracks)
}

/// One selected track, the leader, takes `line` as its frequency or level. The others change in proportion.
pub fn redraw(scope: Scope, quantity: Quantity, line: &Curve) -> Made {
    match quantity {
        Quantity::Frequency => line.within("a frequency", 1.0..=*limits::FREQUENCY_HZ.end(), "Hz")?,
        Quantity::Level => line.within("a level", LEVEL_DB, "dB")?,
    }
    let span = line.span();
    let weight = |track: &Track| {
        f64::from(track.loudest()) * (span.clamp(track.span().end) - span.clamp(track.span().start))
    };
    let is_on_line = |track: &Track| {
        let meets = |time: f64| {
            track.at(time).is_some_and(|peak| (line.at(time) / peak.frequency - 1.0).abs() < ON_TRACK_SHARE)
        };
        quantity == Quantity::Frequency && (meets(span.start) || meets(span.end))
    };
    let leader = scope
        .tracks()
        .into_iter()
        .max_by(|a, b| is_on_line(a).cmp(&is_on_line(b)).then(weight(a).total_cmp(&weight(b))));
    let Some(leader) = leader.filter(|leader| weight(leader) > 0.0) else {
        return Err(
            InvalidData(format!("no selected track sounds from {} to {} s", span.start, span.end)).into()
        );
    };
    // Beside a birth or a death the leader's level says nothing of the others'.
    let mut sounding =
        leader.peaks().iter().filter(|peak| peak.amplitude > 0.0).map(|peak| Span::new(peak.time, peak.time));
    let inner = sounding.next().map(|first| sounding.fold(first, Span::union)).unwrap_or(leader.span());
    let factor = |time: f64| {
        let drawn = span.clamp(time);
        let share = hann(time - drawn, JOIN_SECONDS);
        let Some(was) = leader.at(inner.clamp(drawn)).filter(|_| share > 0.0) else { return 1.0 };
        let full = match quantity {
            Quantity::Frequency => line.at(drawn) / was.frequency.max(1.0),
            Quantity::Level => f64::from(amplitude_from_db(line.at(drawn)) / was.amplitude).min(LARGEST_GAIN),
        };
        full.powf(share)
    };
    let reached =
        scope.tracks().into_iter().filter(|track| track.span().overlaps(span.widened(JOIN_SECONDS)));
    let near = Scope { selection: &reached.map(Track::id).collect(), ..scope };
    let edited = match quantity {
        Quantity::Frequency => {
            let rephasing = Rephasing::new(&PitchCurve::of(&near.tracks()), factor);
            let tracks = near.rephased(Detail::Fine, &rephasing, |_, _, peaks| {
                for peak in peaks {
                    peak.frequency *= factor(peak.time);
                }
            })?;
            near.replaced(scope.header(), tracks)
        }
        Quantity::Level => near.mapped(scope.header(), Detail::Fine, |_, _, peaks| {
            for peak in peaks {
                peak.amplitude *= factor(peak.time) as f32;
            }
        }),
    };
    Ok(Edited { selection: scope.selection.clone(), ..edited? })
}
