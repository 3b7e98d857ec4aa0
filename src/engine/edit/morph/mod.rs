//! Morphing and cross-synthesis: edits that take from a second sound.

mod strand;

use std::collections::{BTreeMap, BTreeSet};

use super::EditError;
use super::retime::warped;
use super::scope::{Detail, Made, Scope};
use crate::engine::dsp::filter::{kernel, reconstruct, smoothed};
use crate::engine::estimate::attacks::Growth;
use crate::engine::estimate::formants::Envelope;
use crate::engine::estimate::pitch::{HOP_SECONDS, hop_from};
use crate::engine::phase::derive_phases;
use crate::model::units::amplitude_from_db;
use crate::model::warp::Warp;
use crate::model::{Analysis, Curve, Header, InvalidData, Marker, Peak, Track, TrackId};
use strand::{GRID_SECONDS, Point, Side, Strand, nearest_pairs};

/// The warp from the selection's time to the other's. Their starts, their attacks, their markers and their
/// ends meet. Markers pair by name, or in order if no name is in both.
fn alignment(scope: Scope, other: &Analysis) -> Result<Warp, InvalidData> {
    let span = scope.span();
    let tracks: Vec<&Track> = other.tracks().iter().collect();
    if tracks.is_empty() {
        return Err(InvalidData("the other sound has no tracks".into()));
    }
    let own: Vec<&Marker> =
        scope.analysis.markers().iter().filter(|marker| span.contains(marker.time)).collect();
    let namesake = |marker: &&Marker| {
        let found = other.markers().iter().find(|other| other.name == marker.name && !other.name.is_empty());
        found.map(|other| [marker.time, other.time])
    };
    let mut pairs: Vec<[f64; 2]> = own.iter().filter_map(namesake).collect();
    if pairs.is_empty() {
        pairs = own.iter().zip(other.markers()).map(|(own, other)| [own.time, other.time]).collect();
    }
    let onsets = [&scope.tracks(), &tracks].map(|tracks| Growth::of(tracks).onset());
    if pairs.first().is_none_or(|first| first[0] > onsets[0] && first[1] > onsets[1]) {
        pairs.insert(0, onsets);
    }
    pairs.retain(|pair| pair[0] < span.end - GRID_SECONDS && pair[1] < other.duration() - GRID_SECONDS);
    Ok(Warp::through([[span.start, 0.0]].into_iter().chain(pairs).chain([[span.end, other.duration()]])))
}

/// The header. A whole sound gets the transients and the noise of the two, each moved by its warp, with `amount` of
/// the other's energy.
fn mixed(
    scope: Scope,
    other: &Analysis,
    warps: [&Warp; 2],
    amount: impl Fn(f64) -> f64,
) -> Result<Header, InvalidData> {
    if !scope.is_everything() {
        return Ok(scope.header());
    }
    let part = |analysis: &Analysis, warp: &Warp, share: &dyn Fn(f64) -> f64| {
        let remainder = analysis.remainder().in_channels(scope.analysis.channel_count())?;
        remainder.retimed(|time| warp.at(time))?.shaped(|time| share(time).max(0.0).sqrt() as f32)
    };
    let own = part(scope.analysis, warps[0], &|time| 1.0 - amount(time))?;
    Ok(Header { remainder: own.plus(&part(other, warps[1], &amount)?)?, ..scope.header() })
}

/// The other's pitch over the own at each time. Where either has none, the last that was known holds.
fn intervals(own: &Side, other: &Side, end: f64) -> impl Fn(f64) -> f64 + use<> {
    /// The interval is smoothed over so many hops to each side, so that it does not jump where a pitch returns.
    const REACH: usize = 2;

    let known = |hop: usize| Some((other.pitch.hz_at_hop(hop)? / own.pitch.hz_at_hop(hop)?).log2());
    let hops = 0..=hop_from(end);
    let mut last = hops.clone().find_map(known).unwrap_or(0.0);
    let held = hops.map(|hop| {
        last = known(hop).unwrap_or(last);
        last
    });
    let octaves = smoothed(&held.collect::<Vec<_>>(), &kernel(REACH, |_| 1.0));
    move |time| reconstruct(&octaves, (time / HOP_SECONDS).min(octaves.len() as f64)).exp2()
}

/// The partial that lies `amount` of the way between two, as one run of peaks for each time that it sounds.
/// Where one of the two is missing, it is taken to be silent, `interval` away.
fn blended(
    [own, other]: [&Strand; 2],
    label: u16,
    end: f64,
    amount: impl Fn(f64) -> f64,
    interval: impl Fn(f64) -> f64,
) -> Vec<Vec<Peak>> {
    let indices = [own, other].map(Strand::indices).into_iter().filter(|indices| !indices.is_empty());
    let indices = indices.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
    let peak = |index: usize| {
        let time = index as f64 * GRID_SECONDS;
        let silent = |hz: f64| Point { hz, amplitude: 0.0 };
        let (from, to) = match (own.at(index), other.at(index)) {
            (Some(own), Some(other)) => (own, other),
            (Some(own), None) => (own, silent(own.hz * interval(time))),
            (None, Some(other)) => (silent(other.hz / interval(time)), other),
            (None, None) => return None,
        };
        let share = amount(time);
        let hz = from.hz.powf(1.0 - share) * to.hz.powf(share);
        let amplitude = from.amplitude + (to.amplitude - from.amplitude) * share;
        Some(Peak { label, ..Peak::new(time, hz, amplitude as f32, 0.0) })
    };
    let peaks: Vec<Option<Peak>> =
        indices.map(|index| peak(index).filter(|peak| peak.amplitude > 0.0)).collect();
    let with_ends = |run: &[Option<Peak>]| {
        let (first, last) = (run[0]?, run[run.len() - 1]?);
        let birth = (first.time > 0.0).then(|| first.silent_at((first.time - GRID_SECONDS).max(0.0)));
        let death = (last.time < end).then(|| last.silent_at((last.time + GRID_SECONDS).min(end)));
        Some(birth.into_iter().chain(run.iter().flatten().copied()).chain(death).collect())
    };
    peaks.chunk_by(|a, b| a.is_some() && b.is_some()).filter_map(with_ends).collect()
}

/// The tracks of the two sounds that become one partial, with its label. Harmonics pair by label, and the
/// tracks that have none by nearness.
fn paired<'a>(
    groups: &[BTreeMap<u16, Vec<&'a Track>>; 2],
    interval: impl Fn(f64) -> f64,
) -> Vec<(u16, [Vec<&'a Track>; 2])> {
    let group = |label: u16| groups.each_ref().map(|groups| groups.get(&label).cloned().unwrap_or_default());
    let labels: BTreeSet<u16> =
        groups.iter().flat_map(|groups| groups.keys().copied()).filter(|&label| label > 0).collect();
    let [own, other] = group(0);
    let near = nearest_pairs(&own, &other, interval).into_iter().map(|pair| (0, pair.map(Vec::from_iter)));
    labels.into_iter().map(|label| (label, group(label))).chain(near).collect()
}

/// Time, pitch in cents, and amplitude all move by `amount`. The tracks are new ones.
pub fn morph(scope: Scope, other: &Analysis, amount: &Curve) -> Made {
    amount.within("the amount", 0.0..=1.0, "")?;
    let to_other = alignment(scope, other)?;
    if amount.constant() == Some(0.0) || scope.selection.is_empty() {
        return scope.unchanged();
    }
    let span = scope.span();
    let corners: Vec<f64> = to_other.corners().collect();
    let pace = |time: f64| 1.0 + amount.at(time) * (to_other.factor(time) - 1.0);
    let from_own = Warp::paced(span.start, amount, &corners, pace);
    let from_other = to_other.inverse().then(&from_own);
    let end = from_own.at(span.end);
    // The curve's times are those before the edit.
    let back = from_own.inverse();
    let amount = |time: f64| amount.at(back.at(time));

    let own = Side::new(&scope.tracks(), &from_own)?;
    let theirs = Side::new(&other.tracks().iter().collect::<Vec<_>>(), &from_other)?;
    let interval = intervals(&own, &theirs, end);
    let channels = scope.analysis.channel_count();
    let mut ids = scope.analysis.unused_ids();
    let mut tracks = Vec::new();
    for channel in (0..channels).filter(|&channel| own.tracks.iter().any(|track| track.channel() == channel))
    {
        let groups = [own.by_label(channel), theirs.by_label(channel % other.channel_count())];
        let pairs = paired(&groups, &interval);
        for (done, (label, pair)) in pairs.iter().enumerate() {
            scope.progress.report(channel * pairs.len() + done, channels * pairs.len())?;
            let strands = pair.each_ref().map(|tracks| Strand::of(tracks, *label));
            for peaks in blended(strands.each_ref(), *label, end, amount, &interval) {
                tracks.push(Track::new(ids.next().unwrap_or(TrackId::MAX), channel, peaks)?);
            }
        }
    }
    let header = mixed(scope, other, [&from_own, &from_other], amount)?;
    let header = if scope.is_everything() { warped(header, &from_own) } else { header };
    scope.replaced(header, derive_phases(&tracks)?)
}

/// Time, frequencies and phases stay. A harmonic takes the amplitude of the other's with its label, and any
/// other track goes from under its own spectral envelope to under the other's.
pub fn cross(scope: Scope, other: &Analysis, amount: &Curve) -> Made {
    amount.within("the amount", 0.0..=1.0, "")?;
    let from_other = alignment(scope, other)?.inverse();
    let still = Warp::delay(0.0);
    if amount.constant() == Some(0.0) {
        return scope.unchanged();
    }
    let sides = [
        Side::new(&scope.tracks(), &still)?,
        Side::new(&other.tracks().iter().collect::<Vec<_>>(), &from_other)?,
    ];
    let [own, theirs] =
        sides.each_ref().map(|side| Envelope::of(&side.tracks.iter().collect::<Vec<_>>(), &side.pitch));
    let harmonics = |side: &Side, channel: usize| {
        let labelled = side.by_label(channel).into_iter().filter(|&(label, _)| label > 0);
        labelled.map(|(label, tracks)| (label, Strand::of(&tracks, label))).collect::<BTreeMap<_, _>>()
    };
    let channels = Vec::from_iter(0..scope.analysis.channel_count());
    let strands = scope.progress.part(0.0, 0.5).map(&channels, |&channel| -> Result<_, EditError> {
        Ok([harmonics(&sides[0], channel), harmonics(&sides[1], channel % other.channel_count())])
    })?;
    let header = mixed(scope, other, [&still, &from_other], |time| amount.at(time))?;
    let scope = Scope { progress: &scope.progress.part(0.5, 1.0), ..scope };
    scope.mapped(header, Detail::Fine, |index, track, peaks| {
        let [from, to] = &strands[track.channel()];
        for peak in peaks.iter_mut().filter(|peak| peak.amplitude > 0.0) {
            let time = peak.time;
            let amplitude = f64::from(peak.amplitude);
            let label = sides[0].tracks[index].at(time).map_or(0, |labelled| labelled.label);
            let gain = match from.get(&label).filter(|_| !to.is_empty()) {
                Some(from) => {
                    to.get(&label).map_or(0.0, |to| to.amplitude_at(time))
                        / from.amplitude_at(time).max(amplitude)
                }
                None => {
                    let wanted_db = theirs.db_at(time, peak.frequency);
                    amplitude_from_db(own.change_db(time, peak.frequency, wanted_db)).into()
                }
            };
            peak.amplitude = (amplitude * (1.0 + (gain - 1.0) * amount.at(time))) as f32;
        }
    })
}
