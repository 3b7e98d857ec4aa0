//! Finds the times at which the selected tracks are the sound, so that the other layers there belong to them.
//!
//! That is so for a stretch of time, and for a note of a solo line. It is not so for one harmonic, for a band, or
//! for one voice among several: their hiss and their neighbours' consonants stay where they are.

use super::scope::Scope;
use crate::engine::estimate::pitch::{HOP_SECONDS, hop_from, time_of};
use crate::model::Span;

/// A partial's loudness goes as this power of its amplitude.
const LOUDNESS_EXPONENT: f32 = 0.6;
/// The selected tracks have at least this share of the loudness. A hall keeps the rest ringing from earlier notes.
const LEAST_SHARE: f32 = 0.55;
/// At most this share of the loudness lies above or below all of them.
const LARGEST_SHARE_BEYOND: f32 = 0.2;
/// Fewer partials than this are the sound only if nothing else sounds.
const FEWEST_PARTIALS: usize = 3;
/// A shorter gap between two such times is closed, and a shorter time is dropped.
const SHORTEST_SECONDS: f64 = 0.05;

/// What sounds at one hop of the pitch curve.
#[derive(Clone, Default)]
struct Hop {
    /// The loudness of the selected tracks.
    selected: f32,
    /// How many of them sound.
    count: usize,
    frequencies: Option<Span>,
    /// The loudness of the other tracks, and of those among them that lie outside `frequencies`.
    others: f32,
    beyond: f32,
}

impl Hop {
    fn is_owned(&self, channels: usize) -> bool {
        let all = self.selected + self.others;
        let is_most = self.selected >= LEAST_SHARE * all && self.beyond <= LARGEST_SHARE_BEYOND * all;
        self.others == 0.0 || (is_most && self.count >= FEWEST_PARTIALS * channels)
    }
}

/// The times, in order, at which the other layers follow the selection of `scope`.
pub fn owned_times(scope: Scope) -> Vec<Span> {
    let Scope { analysis, selection, .. } = scope;
    let is_of_mix = analysis.mix_notes().iter().any(|note| selection.ids().any(|id| note.contains(id)));
    let Some(span) = selection.span(analysis).filter(|_| !is_of_mix) else { return Vec::new() };
    let hops = hops_during(scope, span);
    let first = hop_from(span.start);

    let mut times: Vec<Span> = Vec::new();
    // Where no track sounds at all, as in a consonant, the time before goes on.
    let mut last_heard = f64::NEG_INFINITY;
    for (time, hop) in (first..).map(time_of).zip(&hops).filter(|(_, hop)| hop.selected + hop.others > 0.0) {
        if hop.is_owned(analysis.channel_count()) {
            match times.last_mut() {
                Some(last) if last.end == last_heard || time - last.end < SHORTEST_SECONDS => last.end = time,
                _ => times.push(Span::new(time, time)),
            }
        }
        last_heard = time;
    }
    let snapped = |time: f64, edge: f64| if (time - edge).abs() < SHORTEST_SECONDS { edge } else { time };
    let whole = |time: Span| Span::new(snapped(time.start, span.start), snapped(time.end, span.end));
    let is_long = |time: &Span| time.length() + HOP_SECONDS >= SHORTEST_SECONDS.min(span.length());
    times.into_iter().filter(is_long).map(whole).collect()
}

fn hops_during(scope: Scope, span: Span) -> Vec<Hop> {
    let first = hop_from(span.start);
    let mut hops = vec![Hop::default(); hop_from(span.end) - first];
    // The selected tracks come first, because the others are judged against their frequencies.
    let mut tracks: Vec<_> = scope
        .analysis
        .tracks_during(span)
        .map(|track| (track, scope.selection.contains(track.id())))
        .collect();
    tracks.sort_by_key(|&(_, is_selected)| !is_selected);
    for (track, is_selected) in tracks {
        for [from, to] in track.peaks_around(span).array_windows() {
            for number in hop_from(span.clamp(from.time))..hop_from(span.clamp(to.time)) {
                let (peak, hop) = (from.towards(to, time_of(number)), &mut hops[number - first]);
                let loudness = peak.amplitude.powf(LOUDNESS_EXPONENT);
                if is_selected {
                    let own = Span::new(peak.frequency, peak.frequency);
                    hop.frequencies = Some(hop.frequencies.map_or(own, |others| others.union(own)));
                    hop.selected += loudness;
                    hop.count += 1;
                } else {
                    hop.others += loudness;
                    if !hop.frequencies.is_some_and(|band| band.contains(peak.frequency)) {
                        hop.beyond += loudness;
                    }
                }
            }
        }
    }
    hops
}
