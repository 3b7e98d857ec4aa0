//! Splits a tracklet at a change of note, where the two notes' harmonics are too close for the window to
//! resolve.
//!
//! A tracklet that holds one frequency and then holds another, a good part of a semitone away, is two
//! partials. A glide or a vibrato never holds still on both sides of a moment.

use std::f32::consts::TAU;

use rustfft::num_complex::Complex32;

use super::moving_peaks::MovingPeak;
use super::tracklets::Tracklet;

/// The least interval between two notes, as a share of the frequency: 60 cents.
pub const LEAST_INTERVAL: f32 = 0.035;
/// A note is judged over this long, leaving out half a window next to the change.
const HOLD_SECONDS: f32 = 0.07;
/// A note is judged over at least this many frames, however long they are.
const LEAST_HOLD_FRAMES: f32 = 3.0;
/// The interval must be this many times the unsteadiness of the two notes.
const LEAST_CLEARNESS: f32 = 8.0;
/// This share of the frequency is added to the unsteadiness, which is zero for perfectly steady notes.
const LEAST_UNSTEADINESS: f32 = 0.001;

/// The notes of `tracklet`. Each goes on through the change at its own frequency, so that the fit can fade
/// between them.
pub fn split(tracklet: Tracklet, frame_seconds: f32) -> Vec<Tracklet> {
    let change = tracklet.peaks[0].window_frames(frame_seconds).div_ceil(2);
    let hold = (HOLD_SECONDS / frame_seconds).round().max(LEAST_HOLD_FRAMES) as usize;
    let (low, high) = tracklet
        .peaks
        .iter()
        .fold((f32::MAX, 0f32), |(low, high), peak| (low.min(peak.hz), high.max(peak.hz)));
    if high - low <= LEAST_INTERVAL * low || tracklet.peaks.len() < 2 * (change + hold) {
        return vec![tracklet];
    }
    let holds: Vec<f32> = tracklet.peaks.windows(hold).map(|peaks| mean(peaks, |hz| hz)).collect();
    let unsteadiness = |first: usize| mean(&tracklet.peaks[first..][..hold], |hz| (hz - holds[first]).abs());
    let clearness = |index: usize| {
        let (before, after) = (index - change - hold, index + change);
        let interval = (holds[after] - holds[before]).abs();
        if interval <= LEAST_INTERVAL * holds[before] {
            return 0.0;
        }
        interval / (unsteadiness(before) + unsteadiness(after) + LEAST_UNSTEADINESS * holds[before])
    };
    let mut notes = Vec::new();
    let mut start = 0;
    let mut index = change + hold;
    // This is the frequency at which the note in hand fades in, unless it is the first.
    let mut lead: Option<f32> = None;
    while index + change < holds.len() {
        if clearness(index) > LEAST_CLEARNESS {
            let near = index..(index + 2 * change + 1).min(holds.len() - change);
            index = near.max_by(|&a, &b| clearness(a).total_cmp(&clearness(b))).unwrap_or(index);
            let tail = holds[index - change - hold];
            notes.push(note(&tracklet, start..index + change, [lead, Some(tail)], 2 * change, frame_seconds));
            start = index - change;
            lead = Some(holds[index + change]);
            index += 2 * change + hold;
        } else {
            index += 1;
        }
    }
    notes.push(if lead.is_some() {
        note(&tracklet, start..tracklet.peaks.len(), [lead, None], 2 * change, frame_seconds)
    } else {
        tracklet
    });
    notes
}

/// The mean of some `value` of the frequency, with the strong frames counting most.
fn mean(peaks: &[MovingPeak], value: impl Fn(f32) -> f32) -> f32 {
    let add =
        |(sum, weight), peak: &MovingPeak| (sum + value(peak.hz) * peak.amplitude, weight + peak.amplitude);
    let (sum, weight) = peaks.iter().fold((0.0, 0.0), add);
    sum / weight
}

/// A part of `tracklet` whose first or last `fade` frames fade out at the frequencies in `ends`.
fn note(
    tracklet: &Tracklet,
    frames: std::ops::Range<usize>,
    ends: [Option<f32>; 2],
    fade: usize,
    frame_seconds: f32,
) -> Tracklet {
    let mut note = tracklet.part(frames);
    let channels = note.channels();
    let last = note.peaks.len() - 1;
    for (hz, anchor, direction) in [(ends[0], fade, -1), (ends[1], last - fade, 1)] {
        let Some(hz) = hz else { continue };
        for away in 1..=fade as isize {
            let index = anchor.saturating_add_signed(direction * away);
            let gain = 1.0 - away as f32 / (fade + 1) as f32;
            let turn =
                Complex32::from_polar(gain, TAU * (hz * (direction * away) as f32 * frame_seconds).fract());
            note.peaks[index] =
                MovingPeak { hz, amplitude: gain * note.peaks[anchor].amplitude, ..note.peaks[anchor] };
            for channel in 0..channels {
                note.values[index * channels + channel] = note.values[anchor * channels + channel] * turn;
            }
        }
    }
    note
}
