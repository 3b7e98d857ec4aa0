//! Takes a span of time out of the whole sound.

use super::{Edited, distinct};
use crate::model::matching::{nearest_first, within_drift};
use crate::model::{Analysis, Header, InvalidData, Marker, Peak, Selection, Span, Track};

/// The seam is one frame, but at least this long: it may have half a turn of phase to take up, and
/// doing that any faster would click.
const SHORTEST_SEAM_SECONDS: f64 = 0.005;
/// Times closer than this are one time that has been rounded in two ways.
const SAME_SECONDS: f64 = 1e-9;

/// What is left of a track on one side of the seam.
struct Piece<'a> {
    track: &'a Track,
    peaks: Vec<Peak>,
}

/// Removes the whole frames nearest to `time`, and closes the gap.
///
/// A track that is still within the drift of itself carries on. The other ends that meet across the
/// cut are rejoined, nearest in frequency first, if they lie within the drift. Every end left over
/// gets a death or a birth, so that nothing clicks. Phases outside the seam stay as they are.
pub fn time_cut(analysis: &Analysis, selection: &Selection, time: Span) -> Result<Edited, InvalidData> {
    let cut = whole_frames(analysis, time)?;
    let header = shortened(analysis.header(), cut);
    let seam_length = analysis.settings().frame_seconds.max(SHORTEST_SEAM_SECONDS).min(header.duration);
    let seam_start = (cut.start - seam_length).max(0.0);
    let seam = Span::new(seam_start, seam_start + seam_length);
    let resume = seam.end + cut.length();
    let moved = |peak: &Peak| Peak { time: (peak.time - cut.length()).clamp(0.0, header.duration), ..*peak };

    let (mut tracks, mut heads, mut tails) = (Vec::new(), Vec::new(), Vec::new());
    for track in analysis.tracks() {
        let span = track.span();
        if span.end <= cut.start + SAME_SECONDS && span.start < cut.start {
            tracks.push(track.clone());
        } else if span.start >= cut.end - SAME_SECONDS {
            tracks.push(track.with_peaks(distinct(track.peaks().iter().map(moved)))?);
        } else {
            if span.start < seam.start - SAME_SECONDS {
                let kept =
                    track.peaks().iter().copied().take_while(|peak| peak.time < seam.start - SAME_SECONDS);
                heads.push(Piece { track, peaks: kept.chain(edge(track, seam.start)).collect() });
            }
            if span.end > resume + SAME_SECONDS {
                let kept =
                    track.peaks().iter().copied().skip_while(|peak| peak.time <= resume + SAME_SECONDS);
                let peaks = distinct(edge(track, resume).into_iter().chain(kept).map(|peak| moved(&peak)));
                tails.push(Piece { track, peaks });
            }
        }
    }

    let partners = rejoin(&heads, &tails, analysis);
    let mut tails: Vec<Option<Piece>> = tails.into_iter().map(Some).collect();
    let mut selected: Vec<_> = tracks.iter().map(Track::id).filter(|&id| selection.contains(id)).collect();
    let head_ids: Selection = heads.iter().map(|head| head.track.id()).collect();
    for (Piece { track, mut peaks }, partner) in heads.into_iter().zip(partners) {
        let tail = partner.and_then(|tail| tails[tail].take());
        if selection.contains(track.id())
            || tail.as_ref().is_some_and(|tail| selection.contains(tail.track.id()))
        {
            selected.push(track.id());
        }
        match tail {
            Some(tail) => peaks.extend(tail.peaks),
            None => peaks.push(peaks[peaks.len() - 1].silent_at(seam.end)),
        }
        tracks.push(track.with_peaks(peaks)?);
    }
    let mut unused_ids = analysis.unused_ids();
    for Piece { track, mut peaks } in tails.into_iter().flatten() {
        peaks.insert(0, peaks[0].silent_at(seam.start));
        let id = head_ids.contains(track.id()).then(|| unused_ids.next()).flatten().unwrap_or(track.id());
        selected.extend(selection.contains(track.id()).then_some(id));
        tracks.push(track.with_peaks(peaks)?.with_id(id));
    }
    Ok(Edited::new(Analysis::assemble(header, tracks)?, selected.into_iter().collect()))
}

fn whole_frames(analysis: &Analysis, time: Span) -> Result<Span, InvalidData> {
    let (frame, duration) = (analysis.settings().frame_seconds, analysis.duration());
    let snapped = |time: f64| {
        if time >= duration { duration } else { ((time / frame).round() * frame).clamp(0.0, duration) }
    };
    let cut = Span::new(snapped(time.start), snapped(time.end));
    let cause = if !(time.start < duration && time.end > 0.0) {
        format!("lies outside the sound, which lasts {duration:.3} s")
    } else if cut.length() < SAME_SECONDS {
        format!("holds no whole frame of {:.1} ms", frame * 1000.0)
    } else if duration - cut.length() < SAME_SECONDS {
        "would leave nothing of the sound".to_owned()
    } else {
        return Ok(cut);
    };
    Err(InvalidData(format!("the cut from {} to {} s {cause}", time.start, time.end)))
}

/// Markers inside the cut move to its seam.
fn shortened(header: &Header, cut: Span) -> Header {
    let moved =
        |marker: &Marker| Marker::new(marker.time - (cut.clamp(marker.time) - cut.start), &marker.name);
    Header {
        duration: header.duration - cut.length(),
        markers: header.markers.iter().map(moved).collect(),
        source: header.source.as_ref().map(|source| source.cut(cut)),
        ..header.clone()
    }
}

/// The track's own peak at `time` if it has one, or else its state there.
fn edge(track: &Track, time: f64) -> Option<Peak> {
    let around = track.peaks_around(Span::new(time, time));
    around.iter().copied().find(|peak| (peak.time - time).abs() <= SAME_SECONDS).or_else(|| track.at(time))
}

/// For each head, the tail that continues it. Both lists are in order of id.
fn rejoin(heads: &[Piece], tails: &[Piece], analysis: &Analysis) -> Vec<Option<usize>> {
    let drift = analysis.settings().drift();
    let head_hz = |head: usize| heads[head].peaks[heads[head].peaks.len() - 1].frequency;
    let tail_hz = |tail: usize| tails[tail].peaks[0].frequency;

    let itself = |head: usize| {
        let tail = tails.binary_search_by_key(&heads[head].track.id(), |tail| tail.track.id()).ok()?;
        within_drift(head_hz(head), tail_hz(tail), drift).then_some(tail)
    };
    let mut partners: Vec<_> = (0..heads.len()).map(itself).collect();
    let mut taken = vec![false; tails.len()];
    partners.iter().flatten().for_each(|&tail| taken[tail] = true);

    for channel in 0..analysis.channel_count() {
        let free_heads: Vec<_> = (0..heads.len())
            .filter(|&head| partners[head].is_none() && heads[head].track.channel() == channel)
            .collect();
        let mut free_tails: Vec<_> =
            (0..tails.len()).filter(|&tail| !taken[tail] && tails[tail].track.channel() == channel).collect();
        free_tails.sort_by(|&a, &b| tail_hz(a).total_cmp(&tail_hz(b)));
        let before: Vec<_> = free_heads.iter().map(|&head| head_hz(head)).collect();
        let after: Vec<_> = free_tails.iter().map(|&tail| tail_hz(tail)).collect();
        for (head, partner) in free_heads.into_iter().zip(nearest_first(&before, &after, drift)) {
            partners[head] = partner.map(|tail| free_tails[tail]);
        }
    }
    partners
}
