//! Keeps a partial unbroken where one track takes it over from another.
//!
//! At a slur or a rough patch, one track fades out as the next fades in, and only their sum is smooth. An edit
//! turns each by its own amount, which would leave a dip and a thump. So the heir starts turned as the track
//! before it is, and slips back into its own place too slowly to be heard.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::model::warp::Warp;
use crate::model::{InvalidData, PartialKey, Peak, Span, TimeIndex, Track, wrap_turns};

/// An heir takes over when it first has half of the amplitude that it reaches within this long.
const RISE_SECONDS: f64 = 0.06;
/// The track before it dies within this time around that moment.
const DEATH: Span = Span { start: -0.02, end: 0.06 };
/// It lies within this many hertz, and has at least this share of the heir's amplitude shortly before.
const NEAR_HZ: f64 = 70.0;
const LEAST_SHARE: f32 = 0.3;
/// The heir slips back by being out of tune by this share of its frequency, which is five cents.
const SLIP_SHARE: f64 = 0.003;

/// The tracks `new`, which `warp` and some change of frequency have made of `old`, with each heir turned.
pub fn joined_up(old: &[&Track], new: Vec<Track>, warp: &Warp) -> Result<Vec<Track>, InvalidData> {
    let index = TimeIndex::new(&old.iter().map(|&track| track.clone()).collect::<Vec<_>>());
    // The turns that the edit adds to a track at an old time, or would add if the track went on.
    let added = |slot: usize, time: f64| turns_at(&new[slot], warp.at(time)) - turns_at(old[slot], time);
    let handover = |slot: usize| {
        let (time, amplitude) = rise(old[slot]);
        let before = predecessor(old, &index, slot, time, amplitude)?;
        let turns = wrap_turns(added(before, time) - added(slot, time));
        Some((old[slot].partial(), Handover { time: warp.at(time), turns, amplitude }))
    };
    // All channels of a partial turn as its loudest does.
    let mut handovers: HashMap<PartialKey, Handover> = HashMap::new();
    for (partial, found) in (0..old.len()).into_par_iter().filter_map(handover).collect::<Vec<_>>() {
        let loudest = handovers.entry(partial).or_insert(found);
        if found.amplitude > loudest.amplitude {
            *loudest = found;
        }
    }
    let turned = |(track, old): (Track, &&Track)| match handovers.get(&old.partial()) {
        Some(handover) => {
            track.with_peaks(track.peaks().iter().map(|peak| handover.turned(peak, &track)).collect())
        }
        None => Ok(track),
    };
    new.into_par_iter().zip(old).map(turned).collect()
}

#[derive(Clone, Copy)]
struct Handover {
    /// The new time at which the heir takes over.
    time: f64,
    /// What its phase lacks then.
    turns: f64,
    amplitude: f32,
}

impl Handover {
    fn turned(self, peak: &Peak, heir: &Track) -> Peak {
        let slipped = SLIP_SHARE * heir.peaks()[0].frequency * (peak.time - self.time).max(0.0);
        let left = self.turns.abs() - slipped;
        if left > 0.0 { peak.with_turns(peak.turns() + left.copysign(self.turns)) } else { *peak }
    }
}

/// The time at which `track` has risen, and the amplitude that it rises to.
fn rise(track: &Track) -> (f64, f32) {
    let birth = track.span().start;
    let early = track.peaks_around(Span::new(birth, birth + RISE_SECONDS));
    let amplitude = early.iter().map(|peak| peak.amplitude).fold(0.0, f32::max);
    let risen = early.iter().find(|peak| peak.amplitude >= 0.5 * amplitude);
    (risen.map_or(birth, |peak| peak.time), amplitude)
}

/// The slot of the track that the one in `slot` takes over from at `time`, with `amplitude`.
fn predecessor(
    tracks: &[&Track],
    index: &TimeIndex,
    slot: usize,
    time: f64,
    amplitude: f32,
) -> Option<usize> {
    let heir = tracks[slot];
    let hz = peak_near(heir, time).frequency;
    let deaths = Span::new(time + DEATH.start, time + DEATH.end);
    let dying = index.overlapping(deaths).filter(|&other| deaths.contains(index.span(other).end));
    let near = dying.filter(|&other| {
        let other = tracks[other];
        other.channel() == heir.channel()
            && other.span().start < heir.span().start
            && (peak_near(other, time).frequency - hz).abs() < NEAR_HZ
    });
    let with_level = near.map(|other| {
        let late = tracks[other].peaks_around(Span::new(time - RISE_SECONDS, time));
        (other, late.iter().map(|peak| peak.amplitude).fold(0.0, f32::max))
    });
    let loudest = with_level.max_by(|a, b| a.1.total_cmp(&b.1));
    loudest.filter(|&(_, level)| level >= LEAST_SHARE * amplitude).map(|(other, _)| other)
}

/// `track` at `time`, or at its nearer end.
fn peak_near(track: &Track, time: f64) -> Peak {
    track.at(track.span().clamp(time)).unwrap_or(track.peaks()[0])
}

fn turns_at(track: &Track, time: f64) -> f64 {
    peak_near(track, time).silent_at(time).turns()
}
