//! Parts the harmonics of two notes that lie too close for the window to.
//!
//! A run that holds one frequency and then holds another, a good part of a semitone away, is two
//! partials. A glide or a vibrato never holds still on both sides of a moment.

use std::f32::consts::TAU;

use rustfft::num_complex::Complex32;

use super::moving_peaks::MovingPeak;
use super::runs::Run;

/// The least step, as a share of the frequency: 60 cents.
const LEAST_STEP: f32 = 0.035;
/// A note is judged over this long, leaving out half a window next to the change.
const HOLD_SECONDS: f32 = 0.07;
/// The step is this many times the unsteadiness of the two notes.
const LEAST_CLEARNESS: f32 = 8.0;

/// Each note goes on through the change at its own frequency, so that the fit can fade between them.
pub fn split(run: Run, frame_seconds: f32) -> Vec<Run> {
    let change = run.peaks[0].window_frames(frame_seconds).div_ceil(2);
    let hold = (HOLD_SECONDS / frame_seconds).round().max(3.0) as usize;
    let (low, high) =
        run.peaks.iter().fold((f32::MAX, 0f32), |(low, high), peak| (low.min(peak.hz), high.max(peak.hz)));
    if high - low <= LEAST_STEP * low || run.peaks.len() < 2 * (change + hold) {
        return vec![run];
    }
    let holds: Vec<f32> = run.peaks.windows(hold).map(|peaks| mean(peaks, |hz| hz)).collect();
    let unsteadiness = |first: usize| mean(&run.peaks[first..][..hold], |hz| (hz - holds[first]).abs());
    let clearness = |index: usize| {
        let (before, after) = (index - change - hold, index + change);
        let step = (holds[after] - holds[before]).abs();
        if step <= LEAST_STEP * holds[before] {
            return 0.0;
        }
        step / (unsteadiness(before) + unsteadiness(after) + 0.001 * holds[before])
    };
    let (mut notes, mut start, mut index) = (Vec::new(), 0, change + hold);
    let mut lead: Option<f32> = None;
    while index + change < holds.len() {
        if clearness(index) > LEAST_CLEARNESS {
            let near = index..(index + 2 * change + 1).min(holds.len() - change);
            index = near.max_by(|&a, &b| clearness(a).total_cmp(&clearness(b))).unwrap_or(index);
            let tail = holds[index - change - hold];
            notes.push(note(&run, start..index + change, [lead, Some(tail)], 2 * change, frame_seconds));
            (start, lead) = (index - change, Some(holds[index + change]));
            index += 2 * change + hold;
        } else {
            index += 1;
        }
    }
    notes.push(if lead.is_some() {
        note(&run, start..run.peaks.len(), [lead, None], 2 * change, frame_seconds)
    } else {
        run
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

/// A part of `run` whose first or last `fade` frames fade out at the frequencies in `ends`.
fn note(
    run: &Run,
    frames: std::ops::Range<usize>,
    ends: [Option<f32>; 2],
    fade: usize,
    frame_seconds: f32,
) -> Run {
    let mut note = run.part(frames);
    let (channels, last) = (note.channels(), note.peaks.len() - 1);
    for (hz, anchor, direction) in [(ends[0], fade, -1), (ends[1], last - fade, 1)] {
        let Some(hz) = hz else { continue };
        for away in 1..=fade as isize {
            let index = anchor.saturating_add_signed(direction * away);
            let gain = 1.0 - away as f32 / (fade + 1) as f32;
            let turn =
                Complex32::from_polar(gain, TAU * (hz * (direction * away) as f32 * frame_seconds).fract());
            note.peaks[index] =
                MovingPeak { hz, amplitude: gain * note.peaks[anchor].amplitude, ..note.peaks[anchor] };
            (0..channels).for_each(|channel| {
                note.values[index * channels + channel] = note.values[anchor * channels + channel] * turn
            });
        }
    }
    note
}
