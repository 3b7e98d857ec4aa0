//! Plays a track at its own speed and with its own phases.

use fearless_simd::Simd;

use super::kernel::{self, MAX_FRAMES, Oscillation, nyquist_gain};
use crate::model::Peak;
use crate::model::segment::{Segment, locate};

/// Frames at regular times.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    /// The time of the first frame.
    pub start: f64,
    pub frames: usize,
    pub rate: f64,
}

/// What playback adds to a track over a block.
#[derive(Clone, Copy, Debug)]
pub struct Voicing {
    /// Added to every phase.
    pub turns: f64,
    /// The gain at the first frame, and its change per frame.
    pub gain: [f64; 2],
}

impl Voicing {
    pub const PLAIN: Self = Self { turns: 0.0, gain: [1.0, 0.0] };
}

impl Block {
    /// The first frame at or after `time`, or the number of frames.
    #[inline(always)]
    fn frame_from(&self, time: f64) -> usize {
        (((time - self.start) * self.rate).ceil() as usize).min(self.frames)
    }
}

/// Adds a track's sound during `block` to `out`, which has the kernel's padding.
///
/// `hint` is a guess at the segment that the block starts in. The segment that it ends in is returned.
#[inline(always)]
pub fn add_track<S: Simd>(
    simd: S,
    peaks: &[Peak],
    hint: usize,
    block: &Block,
    voicing: &Voicing,
    out: &mut [f32],
) -> usize {
    let mut index = locate(peaks, block.start, hint);
    loop {
        let segment = Segment::ending_at(peaks, index);
        let end = block.frame_from(segment.end);
        add_segment(simd, &segment, block.frame_from(segment.start)..end, block, voicing, out);
        if end == block.frames || index == peaks.len() {
            return index;
        }
        index += 1;
    }
}

/// Adds `segment` during some `frames` of `block`.
#[inline(always)]
pub fn add_segment<S: Simd>(
    simd: S,
    segment: &Segment,
    mut frames: std::ops::Range<usize>,
    block: &Block,
    voicing: &Voicing,
    out: &mut [f32],
) {
    let (step, nyquist) = (1.0 / block.rate, 0.5 * block.rate);
    let [first_hz, glide] = segment.frequency;
    if first_hz.max(segment.frequency_at(segment.end)) > nyquist {
        let crossing = block.frame_from(segment.start + (nyquist - first_hz) / glide);
        frames = match glide {
            0.0 => return,
            ..0.0 => frames.start.max(crossing)..frames.end,
            _ => frames.start..frames.end.min(crossing),
        };
    }
    while !frames.is_empty() {
        let count = frames.len().min(MAX_FRAMES);
        let first = block.start + frames.start as f64 * step;
        let amplitude = |later: usize| {
            let time = first + later as f64 * step;
            let gain = voicing.gain[0] + voicing.gain[1] * (frames.start + later) as f64;
            (segment.amplitude_at(time) * nyquist_gain(segment.frequency_at(time) * step) * gain) as f32
        };
        let (from, to) = (amplitude(0), amplitude(count - 1));
        if from > 0.0 || to > 0.0 {
            let amplitude = [from, (to - from) / (count - 1).max(1) as f32];
            let mut oscillation = Oscillation::along(segment, first, step, amplitude, count);
            oscillation.turns[0] += voicing.turns;
            kernel::add(simd, &oscillation, &mut out[frames.start..]);
        }
        frames.start += count;
    }
}
