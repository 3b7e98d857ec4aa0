//! Puts the parted notes in the place of the tracklets that merged them, and joins them to what is left.

use crate::engine::analysis::adaptive::joining::{self, append};
use crate::engine::analysis::adaptive::moving_peaks::MovingPeak;
use crate::engine::analysis::adaptive::tracklets::{Linking, Tracklet};
use crate::engine::dsp::assignment::{Offer, best_pairs};

/// A peak within this many resolutions of a parted note is a blur of it. That is half way to any neighbour.
const BLUR_RESOLUTIONS: f32 = 1.4;
/// But a peak with this many times the summed amplitudes of those notes is something else, and stays.
const LOUDEST_BLUR: f32 = 1.6;
/// No longer gap is bridged beside a parted note.
const LONGEST_GAP_SECONDS: f32 = 0.06;
/// Two ends that are joined may miss each other by this share of their frequency, which is under a semitone.
const TOLERANCE: f32 = 0.045;

/// A tracklet that was measured in an overlap.
pub struct Parted {
    pub tracklet: Tracklet,
    /// Its note ends with it, so nothing continues it.
    pub dies_away: bool,
}

/// Where a tracklet comes from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Usual,
    Parted { dies_away: bool },
}

pub fn splice(tracklets: Vec<Tracklet>, parted: Vec<Parted>, linking: Linking) -> Vec<Tracklet> {
    let mut by_frame = vec![Vec::new(); parted.iter().map(|parted| parted.tracklet.end()).max().unwrap_or(0)];
    let mut top_hz = 0f32;
    for Parted { tracklet, .. } in &parted {
        for (peaks, peak) in by_frame[tracklet.first..].iter_mut().zip(&tracklet.peaks) {
            peaks.push(peak);
            top_hz = top_hz.max(peak.hz * (1.0 + TOLERANCE) + BLUR_RESOLUTIONS * peak.resolution);
        }
    }
    let (low, mut spliced): (Vec<_>, Vec<_>) =
        tracklets.into_iter().partition(|tracklet| tracklet.peaks.iter().any(|peak| peak.hz < top_hz));
    let rests = low.into_iter().flat_map(|tracklet| without_blur(tracklet, &by_frame, linking.frame_seconds));
    let mut pieces: Vec<_> = rests.map(|tracklet| (tracklet, Origin::Usual)).collect();
    pieces.extend(
        parted.into_iter().map(|Parted { tracklet, dies_away }| (tracklet, Origin::Parted { dies_away })),
    );
    pieces.sort_by_key(|(tracklet, _)| tracklet.first);

    let pairs = best_pairs(&offers(&pieces, linking), pieces.len());
    let pieces = pieces.into_iter().map(|(tracklet, _)| tracklet).collect();
    spliced.extend(joining::chain(pieces, &pairs, |tracklet, follower, _| {
        let (from_hz, to_hz) = (tracklet.last().hz, follower.peaks[0].hz);
        let bridge = joining::bridge(|_| from_hz, |_| to_hz, follower.first + 1 - tracklet.end());
        append(tracklet, &bridge, follower, linking.frame_seconds);
    }));
    spliced
}

/// The parts of `tracklet` that are no blur of the `parted` peaks of each frame, and that last a window.
fn without_blur(tracklet: Tracklet, parted: &[Vec<&MovingPeak>], frame_seconds: f32) -> Vec<Tracklet> {
    let is_blur = |(frame, peak): (usize, &MovingPeak)| {
        let others = parted.get(frame).into_iter().flatten();
        let near = others.filter(|other| (other.hz - peak.hz).abs() < BLUR_RESOLUTIONS * peak.resolution);
        peak.amplitude < LOUDEST_BLUR * near.map(|other| other.amplitude).sum::<f32>()
    };
    let blurs: Vec<bool> = (tracklet.first..).zip(&tracklet.peaks).map(is_blur).collect();
    if !blurs.contains(&true) {
        return vec![tracklet];
    }
    let mut parts = Vec::new();
    let mut start = 0;
    for run in blurs.split(|&is_blur| is_blur) {
        // The very end is kept however short, since it carries a note up to a sudden stop.
        let is_end = !run.is_empty() && start + run.len() == blurs.len();
        if is_end || run.len() >= tracklet.peaks[0].window_frames(frame_seconds) {
            parts.push(tracklet.part(start..start + run.len()));
        }
        start += run.len() + 1;
    }
    parts
}

/// The joins to and from parted notes that could be made among `pieces`, which are sorted by their starts.
fn offers(pieces: &[(Tracklet, Origin)], Linking { frame_seconds, drift }: Linking) -> Vec<Offer> {
    let longest = 1 + (LONGEST_GAP_SECONDS / frame_seconds) as usize;
    let mut offers = Vec::new();
    for (from, (tracklet, origin)) in pieces.iter().enumerate() {
        if *origin == (Origin::Parted { dies_away: true }) {
            continue;
        }
        let ahead = end_hz(tracklet.peaks.iter().rev().take(tracklet.last().window_frames(frame_seconds)));
        let later = pieces.partition_point(|(next, _)| next.first < tracklet.end());
        for (to, (next, next_origin)) in (later..).zip(&pieces[later..]) {
            let frames = next.first + 1 - tracklet.end();
            if frames > longest {
                break;
            }
            let behind = end_hz(next.peaks.iter().take(next.peaks[0].window_frames(frame_seconds)));
            // The last peak counts too, so that a glide leads into the note that it is about to reach.
            let miss = (behind / ahead - 1.0).abs().min((behind / tracklet.last().hz - 1.0).abs());
            if [*origin, *next_origin] != [Origin::Usual; 2] && miss < TOLERANCE.min(drift * frames as f32) {
                offers.push(Offer {
                    from,
                    to,
                    worth: joining::worth((miss / TOLERANCE).powi(2), frames, longest),
                });
            }
        }
    }
    offers
}

/// The mean frequency of the `peaks` at one end of a tracklet, with the strong ones counting most.
fn end_hz<'a>(peaks: impl Iterator<Item = &'a MovingPeak> + Clone) -> f32 {
    peaks.clone().map(|peak| peak.hz * peak.amplitude).sum::<f32>()
        / peaks.map(|peak| peak.amplitude).sum::<f32>()
}
