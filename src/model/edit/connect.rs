//! Joins two tracks into one.

use super::{EditError, Edited};
use crate::model::matching::within_drift;
use crate::model::segment::Segment;
use crate::model::{Analysis, Peak, Selection, Track};

/// Drops the earlier track's death and the later one's birth, and fills the gap with a peak in each
/// frame, on a straight line. The joined track has the earlier one's id.
///
/// Phases on both sides stay as they are; the gap takes up the difference. Tracks that overlap are
/// refused, unless it is only by a death and a birth in one frame.
pub fn connect(analysis: &Analysis, selection: &Selection) -> Result<Edited, EditError> {
    let mut pair: Vec<&Track> = selection.tracks(analysis).collect();
    pair.sort_by(|a, b| a.span().start.total_cmp(&b.span().start));
    let [first, second] = pair[..] else {
        return Err(EditError::NotTwoTracks(pair.len()));
    };
    if first.channel() != second.channel() {
        return Err(EditError::DifferentChannels(first.id(), second.id()));
    }
    let head = match first.peaks() {
        [head @ .., death] if death.amplitude == 0.0 && !head.is_empty() => head,
        all => all,
    };
    let tail = match second.peaks() {
        [birth, tail @ ..] if birth.amplitude == 0.0 && !tail.is_empty() => tail,
        all => all,
    };
    let (from, to) = (head[head.len() - 1], tail[0]);
    let settings = analysis.settings();
    let overlap = first.span().end.min(second.span().end) - second.span().start;
    if overlap > 0.5 * settings.frame_seconds || to.time < from.time {
        return Err(EditError::Overlap(first.id(), second.id(), overlap));
    }

    let seam = Segment::between(&from, &to);
    let frames = ((to.time - from.time) / settings.frame_seconds).round() as usize;
    let filling = (1..frames).map(|frame| {
        let time = from.time + (to.time - from.time) * frame as f64 / frames as f64;
        from.towards(&to, time).with_turns(seam.turns_at(time))
    });
    // Ends that are not silent may meet at one time, which holds one peak.
    let tail = &tail[usize::from(to.time == from.time)..];
    let peaks: Vec<Peak> = head.iter().copied().chain(filling).chain(tail.iter().copied()).collect();

    let others =
        selection.marking(analysis).filter(|(_, selected)| !selected).map(|(track, _)| track.clone());
    let joined = analysis.with_tracks(others.chain([first.with_peaks(peaks)?]).collect())?;
    let mut edited = Edited::new(joined, [first.id()].into_iter().collect());
    if !within_drift(from.frequency, to.frequency, settings.drift()) {
        edited.warnings.push(format!(
            "connected {:.1} Hz to {:.1} Hz, which is further than the analysis's drift of {}%",
            from.frequency, to.frequency, settings.drift_percent
        ));
    }
    Ok(edited)
}
