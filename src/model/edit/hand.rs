//! The edits that are made by hand: drawing, erasing, splitting, single values, and copies.

use super::morph::Other;
use super::parts::{closed, excerpt, on_whole_tracks, parts_inside, pieces};
use super::scope::{Detail, Made, Scope};
use super::transform::{Quantity, Transform};
use super::{Edit, EditError, Edited, distinct};
use crate::model::layers::{Remainder, Residual};
use crate::model::limits::{self, within};
use crate::model::phase::{Rephasing, derive_phases};
use crate::model::pitch::STEP_SECONDS;
use crate::model::segment::advance;
use crate::model::signal::filter::hann;
use crate::model::units::{amplitude_from_db, db_from_amplitude, pitch_from_hz};
use crate::model::{Analysis, Curve, InvalidData, Outline, Peak, Region, Selection, Span, Track, TrackId};

/// A drawn track fades over this long at each end, and a redrawn stretch joins the rest over as long.
const JOIN_SECONDS: f64 = 0.015;
/// When a level is redrawn, no track is raised by more than this factor.
const LARGEST_GAIN: f64 = 1000.0;
/// A line meets a track if their frequencies differ by less than this share.
const ON_TRACK: f64 = 0.005;

#[derive(Clone, Debug, PartialEq)]
pub enum HandEdit {
    /// A new track in every channel, with these frequencies.
    Draw {
        hz: Curve,
        db: f64,
    },
    /// One selected track takes these hertz or dB, and the others change in proportion. It is that on which
    /// a line of frequencies starts or ends, or else the loudest.
    Redraw(Quantity, Curve),
    /// Removes what lies within reach of a stroke.
    Erase {
        stroke: Outline,
        seconds: f64,
        height: Height,
    },
    Split(f64),
    /// Changes the peak of each selected track that is nearest to `near`.
    Peak {
        near: f64,
        time: Option<f64>,
        hz: Option<f64>,
        db: Option<f64>,
    },
    /// Changes one partial so that it has this value, whatever is selected.
    Track {
        id: TrackId,
        field: Field,
        value: f64,
    },
    /// By so many seconds, or else to follow the selection.
    Duplicate(Option<f64>),
    /// With its first birth at this time, or else at its own.
    Paste {
        other: Other,
        at: Option<f64>,
    },
}

/// How far an eraser reaches up and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Height {
    Hz(f64),
    Semitones(f64),
}

/// A number that describes a whole track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Start,
    Length,
    /// The mean, in Hz.
    Frequency,
    /// Of the loudest peak, in dB.
    Level,
    /// Of the loudest peak.
    Label,
}

impl Field {
    pub fn of(self, track: &Track) -> f64 {
        match self {
            Self::Start => track.span().start,
            Self::Length => track.span().length(),
            Self::Frequency => track.mean_hz(),
            Self::Level => db_from_amplitude(track.loudest()).into(),
            Self::Label => track
                .peaks()
                .iter()
                .find(|peak| peak.amplitude == track.loudest())
                .map_or(0, |peak| peak.label)
                .into(),
        }
    }
}

impl HandEdit {
    pub(super) fn apply(&self, scope: Scope) -> Made {
        match self {
            Self::Draw { hz, db } => draw(scope, hz, *db),
            Self::Redraw(quantity, line) => on_whole_tracks(scope, |scope| redraw(scope, *quantity, line)),
            Self::Erase { stroke, seconds, height } => erase(scope, stroke, *seconds, *height),
            Self::Split(time) => split(scope, *time),
            Self::Peak { near, time, hz, db } => move_peak(scope, *near, *time, *hz, *db),
            Self::Track { id, field, value } => set(scope, *id, *field, *value),
            Self::Duplicate(by) => {
                let span = scope.selection.span(scope.analysis).unwrap_or_default();
                let at = span.start + by.unwrap_or(scope.span().length());
                paste(scope, &copy(scope.analysis, scope.selection)?, Some(at))
            }
            Self::Paste { other, at } => paste(scope, other.analysis()?, *at),
        }
    }

    pub(super) fn needs_selection(&self) -> bool {
        !matches!(self, Self::Draw { .. } | Self::Track { .. } | Self::Paste { .. })
    }
}

/// Adds `tracks` under new ids, and selects them.
fn added(scope: Scope, remainder: Remainder, end: f64, tracks: impl IntoIterator<Item = Track>) -> Made {
    let tracks =
        tracks.into_iter().zip(scope.analysis.unused_ids()).map(|(track, id)| track.with_id(id)).collect();
    let header =
        crate::model::Header { remainder, duration: scope.analysis.duration().max(end), ..scope.header() };
    Scope { selection: &Selection::none(), ..scope }.replaced(header, tracks)
}

fn draw(scope: Scope, hz: &Curve, db: f64) -> Made {
    hz.within("a frequency", limits::FREQUENCY_HZ, "Hz")?;
    let (span, amplitude) = (hz.span(), amplitude_from_db(within("the level", db, -200.0..=20.0, "dB")?));
    within("the end of the line", span.end, limits::SECONDS, "s")?;
    if span.length() < 0.001 {
        return Err(InvalidData("a drawn track must last at least 0.001 s".into()).into());
    }
    let fade = JOIN_SECONDS.min(span.length() / 3.0);
    let mut times: Vec<f64> =
        hz.points().iter().map(|point| point[0]).chain([span.start + fade, span.end - fade]).collect();
    times.sort_by(f64::total_cmp);
    let peak = |time: f64| {
        let share = ((time - span.start).min(span.end - time) / fade).min(1.0);
        Peak::new(time, hz.at(time), amplitude * share as f32, 0.0)
    };
    let line = Track::new(TrackId(0), 0, distinct(times.into_iter().map(peak)))?;
    let drawn = derive_phases(&[line.with_peaks(line.subdivided(|_| STEP_SECONDS))?])?.remove(0);
    let tracks = (0..scope.analysis.channel_count()).map(|channel| drawn.clone().in_channel(channel));
    added(scope, scope.analysis.remainder().clone(), 0.0, tracks)
}

fn redraw(scope: Scope, quantity: Quantity, line: &Curve) -> Made {
    match quantity {
        Quantity::Frequency => line.within("a frequency", 1.0..=*limits::FREQUENCY_HZ.end(), "Hz")?,
        Quantity::Level => line.within("a level", -200.0..=20.0, "dB")?,
    }
    let span = line.span();
    let weight = |track: &Track| {
        f64::from(track.loudest()) * (span.clamp(track.span().end) - span.clamp(track.span().start))
    };
    let is_on_line = |track: &Track| {
        let meets = |time: f64| {
            track.at(time).is_some_and(|peak| (line.at(time) / peak.frequency - 1.0).abs() < ON_TRACK)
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
        let (drawn, share) = (span.clamp(time), hann(time - span.clamp(time), JOIN_SECONDS));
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
            let rephasing = Rephasing::new(&crate::model::pitch::PitchCurve::of(&near.tracks()), factor);
            near.rephased(scope.header(), Detail::Fine, &rephasing, |_, _, peaks| {
                peaks.iter_mut().for_each(|peak| peak.frequency *= factor(peak.time));
            })
        }
        Quantity::Level => near.mapped(scope.header(), Detail::Fine, |_, _, peaks| {
            peaks.iter_mut().for_each(|peak| peak.amplitude *= factor(peak.time) as f32);
        }),
    };
    Ok(Edited { selection: scope.selection.clone(), ..edited? })
}

/// What is left of the selected tracks stays selected.
fn erase(scope: Scope, stroke: &Outline, seconds: f64, height: Height) -> Made {
    within("the eraser's reach", seconds, 1e-5..=*limits::SECONDS.end(), "s")?;
    let (Height::Hz(size) | Height::Semitones(size)) = height;
    within("the eraser's height", size, 1e-4..=1e6, "")?;
    // In these units the eraser is a circle with a radius of 1.
    let place = |[time, hz]: [f64; 2]| {
        [time / seconds, if let Height::Hz(_) = height { hz } else { pitch_from_hz(hz) } / size]
    };
    let points: Vec<[f64; 2]> = stroke.points().iter().copied().map(place).collect();
    let is_near = |point: [f64; 2]| {
        let [x, y] = place(point);
        points.iter().zip(points.iter().skip(1).chain(points.last())).any(|(&[x0, y0], &[x1, y1])| {
            let (across, up) = (x1 - x0, y1 - y0);
            let along = (((x - x0) * across + (y - y0) * up) / (across * across + up * up).max(1e-12))
                .clamp(0.0, 1.0);
            (x - x0 - along * across).powi(2) + (y - y0 - along * up).powi(2) <= 1.0
        })
    };
    let Region { time, frequency } = stroke.extent();
    let heights = |hz: Span| Span::new(place([0.0, hz.start])[1], place([0.0, hz.end])[1]);
    let (time, band) = (time.widened(seconds), heights(frequency).widened(1.0));
    let mut parts = Vec::new();
    for track in scope.analysis.tracks_during(time).filter(|track| scope.selection.contains(track.id())) {
        scope.progress.check()?;
        if heights(track.frequencies()).overlaps(band) {
            let step = (0.5 * seconds).clamp(2e-4, STEP_SECONDS);
            parts.extend(parts_inside(track, time, step, is_near).into_iter().map(|part| (track.id(), part)));
        }
    }
    let under = Selection::of_parts(parts);
    let under = under.without(&under.without(scope.selection));
    if under.is_empty() {
        return scope.unchanged();
    }
    let analysis = Edit::Delete.apply(scope.analysis, &under)?.analysis;
    let is_left = |&id: &TrackId| scope.selection.contains(id) || scope.analysis.track(id).is_none();
    let selection = analysis.tracks().iter().map(Track::id).filter(is_left).collect();
    Ok(Edited::new(analysis, selection))
}

/// The two sides of `track` at `time`, which fade into each other, unless it lies on one side.
pub fn halves(track: &Track, time: f64) -> Option<[Vec<Peak>; 2]> {
    let pieces = pieces(track.span(), [Span::new(time, f64::INFINITY)]);
    let [head, tail] = <[_; 2]>::try_from(pieces).ok().filter(|_| time < track.span().end)?;
    Some([head, tail].map(|(time, _)| closed(excerpt(track, time), track.span())))
}

/// The sound stays as it was, and the later halves are selected.
fn split(scope: Scope, time: f64) -> Made {
    let (mut tracks, mut later, mut unused_ids) = (Vec::new(), Vec::new(), scope.analysis.unused_ids());
    for track in scope.tracks() {
        match halves(track, time).and_then(|halves| Some((halves, unused_ids.next()?))) {
            Some(([head, tail], id)) => {
                tracks.extend([track.with_peaks(head)?, track.with_peaks(tail)?.with_id(id)]);
                later.push(id);
            }
            None => tracks.push(track.clone()),
        }
    }
    if later.is_empty() && !tracks.is_empty() {
        return Err(InvalidData(format!("no selected track passes {time} s")).into());
    }
    Ok(Edited { selection: later.into_iter().collect(), ..scope.replaced(scope.header(), tracks)? })
}

/// A peak stays between its neighbours, and its phase lies midway between what each of them leads to.
fn move_peak(scope: Scope, near: f64, time: Option<f64>, hz: Option<f64>, db: Option<f64>) -> Made {
    let amplitude =
        db.map(|db| within("the level", db, -200.0..=20.0, "dB").map(amplitude_from_db)).transpose()?;
    let edited = scope.mapped(scope.header(), Detail::Same, |_, track, peaks| {
        let index = track.nearest_peak(near);
        let (old, before, after) =
            (peaks[index], index.checked_sub(1).map(|index| peaks[index]), peaks.get(index + 1).copied());
        let room = Span::new(
            before.map_or(0.0, |peak| peak.time),
            after.map_or(*limits::SECONDS.end(), |peak| peak.time),
        );
        let inner = room.widened(-(0.1 * room.length()).min(1e-4));
        let mut peak = Peak {
            time: time.map_or(old.time, |time| {
                if before.is_some() { inner } else { Span { start: 0.0, ..inner } }.clamp(time)
            }),
            frequency: hz.unwrap_or(old.frequency),
            amplitude: amplitude.unwrap_or(old.amplitude),
            ..old
        };
        if (peak.time, peak.frequency) != (old.time, old.frequency) {
            peak = before
                .iter()
                .fold(peak, |peak, before| peak.with_turns(peak.turns() - advance(before, &peak).1));
            let share = if before.is_some() { 0.5 } else { 1.0 };
            peak = after
                .iter()
                .fold(peak, |peak, after| peak.with_turns(peak.turns() + share * advance(&peak, after).1));
        }
        peaks[index] = peak;
    })?;
    Ok(Edited { selection: scope.selection.ids().collect(), ..edited })
}

fn set(scope: Scope, id: TrackId, field: Field, value: f64) -> Made {
    let track = scope.analysis.track(id).ok_or_else(|| InvalidData(format!("there is no track {id}")))?;
    let (was, start) = (field.of(track), track.span().start);
    let transform = |transform: Transform| vec![Edit::Transform(transform)];
    let steps = match field {
        Field::Start => transform(Transform::Move(within("the start", value, limits::SECONDS, "s")? - was)),
        Field::Length => {
            let stretch =
                Edit::stretch(within("the length", value, 0.001..=*limits::SECONDS.end(), "s")? / was);
            [transform(Transform::Move(-start)), vec![stretch], transform(Transform::Move(start))].concat()
        }
        Field::Frequency => {
            vec![Edit::transpose(12.0 * (within("the frequency", value, 1.0..=1e5, "Hz")? / was).log2())]
        }
        Field::Level => vec![Edit::gain(within("the level", value, -200.0..=20.0, "dB")? - was)],
        Field::Label => {
            vec![Edit::label(within("the label", value.round(), 0.0..=65_535.0, "")? as u16, Region::ALL)]
        }
    };
    // Alone, the partial takes no layers along even if it is the only one.
    let alone = Analysis::new(scope.analysis.partial_of(track).cloned().collect())?;
    let partial = Selection::all(&alone);
    let changed = Edit::apply_all(&steps, &alone, &partial, scope.progress).map_err(|(_, error)| error)?;
    let edited = Scope { selection: &partial, ..scope }
        .replaced(scope.header(), changed.analysis.tracks().to_vec())?;
    let was_selected: Selection = partial.ids().filter(|&id| scope.selection.contains(id)).collect();
    Ok(Edited { selection: scope.selection.union(&was_selected), ..edited })
}

/// What is selected, as an analysis to paste. The whole sound brings its transients and its noise.
pub fn copy(analysis: &Analysis, selection: &Selection) -> Result<Analysis, EditError> {
    if selection.is_everything(analysis) {
        let remainder = Remainder { residual: Residual::default(), ..analysis.remainder().clone() };
        return Ok(analysis.with_remainder(remainder)?);
    }
    Ok(Edit::Keep.apply(analysis, selection)?.analysis)
}

/// Channels that the other lacks repeat those that it has. Those that this one lacks are folded in.
fn paste(scope: Scope, other: &Analysis, at: Option<f64>) -> Made {
    let first = other.tracks().iter().map(|track| track.span().start).reduce(f64::min).unwrap_or(0.0);
    let delay =
        at.map(|at| within("the time to paste at", at, limits::SECONDS, "s")).transpose()?.unwrap_or(first)
            - first;
    let (own, theirs) = (scope.analysis.channel_count(), other.channel_count());
    let share = 1.0 / theirs.div_ceil(own) as f32;
    let moved = scope.progress.map(other.tracks(), |track| {
        let peaks = track.peaks().iter().map(|peak| Peak {
            time: (peak.time + delay).max(0.0),
            amplitude: peak.amplitude * share,
            ..*peak
        });
        Ok::<_, EditError>(track.with_peaks(distinct(peaks))?)
    })?;
    let tracks = moved.iter().flat_map(|track| {
        (track.channel() % own..own).step_by(theirs).map(|channel| track.clone().in_channel(channel))
    });
    let layers = other.remainder().in_channels(own)?.delayed(delay)?;
    let end = layers.end().min(other.duration() + delay);
    added(scope, scope.analysis.remainder().plus(&layers)?, end, tracks)
}
