//! Where the oscillators' segments go: into samples, or into tracks.

use fearless_simd::{Level, dispatch};

use super::STEP_SECONDS;
use crate::engine::synthesis::kernel::PADDING;
use crate::engine::synthesis::track::{Block, Voicing, add_segment};
use crate::model::limits::MAX_PEAKS;
use crate::model::segment::Segment;
use crate::model::{InvalidData, Peak, Track, TrackId};

pub trait Sink {
    /// Takes one step of an oscillator, from time 0 to [`STEP_SECONDS`]. `from` is silent at its birth,
    /// and `to` at its death. `slot` is kept with the oscillator, for the sink's own use.
    fn segment(&mut self, slot: &mut usize, from: &Peak, to: &Peak);
}

/// Makes the samples of each step in turn, and never allocates.
pub struct Samples {
    level: Level,
    block: Block,
    buffer: Vec<f32>,
}

impl Samples {
    pub fn new(rate: u32) -> Self {
        let rate = f64::from(rate);
        let buffer = vec![0.0; (STEP_SECONDS * rate) as usize + 1 + PADDING];
        Self { level: Level::new(), block: Block { start: STEP_SECONDS, frames: 0, rate }, buffer }
    }

    /// Moves on to the next step, which is silent so far.
    pub fn begin_step(&mut self) {
        let Block { start, frames, rate } = self.block;
        let start = (start + frames as f64 / rate - STEP_SECONDS).max(0.0);
        self.block = Block { start, frames: ((STEP_SECONDS - start) * rate - 1e-6).ceil() as usize, rate };
        self.buffer.fill(0.0);
    }

    pub fn step(&self) -> &[f32] {
        &self.buffer[..self.block.frames]
    }
}

impl Sink for Samples {
    fn segment(&mut self, _: &mut usize, from: &Peak, to: &Peak) {
        let (segment, Self { level, block, buffer }) = (Segment::between(from, to), &mut *self);
        dispatch!(*level, simd => add_segment(simd, &segment, 0..block.frames, block, &Voicing::PLAIN, buffer));
    }
}

/// Gathers the segments into tracks.
#[derive(Default)]
pub struct Recorder {
    /// The time at which the current step begins.
    pub time: f64,
    tracks: Vec<Vec<Peak>>,
    peaks: usize,
}

impl Recorder {
    /// A peak is left out if the track passes this near to it all the same, as a share of its amplitude,
    const TOLERANCE: f64 = 0.05;
    /// and unless that leaves a longer gap than this.
    const LONGEST_GAP_SECONDS: f64 = 2.5 * STEP_SECONDS;

    /// Fails before the peaks fill the memory.
    pub fn check(&self) -> Result<(), InvalidData> {
        let cause = || format!("as an analysis it would have over {MAX_PEAKS} peaks; render it as a sound");
        if self.peaks > MAX_PEAKS { Err(InvalidData(cause())) } else { Ok(()) }
    }

    pub fn into_tracks(self) -> Result<Vec<Track>, InvalidData> {
        (1..).zip(self.tracks).map(|(id, peaks)| Track::new(TrackId(id), 0, peaks)).collect()
    }

    fn can_skip(from: &Peak, skipped: &Peak, to: &Peak) -> bool {
        let (segment, amplitude) = (Segment::between(from, to), f64::from(skipped.amplitude));
        let turns = crate::model::wrap_turns(segment.turns_at(skipped.time) - skipped.turns());
        let error =
            (segment.amplitude_at(skipped.time) - amplitude).hypot(amplitude * std::f64::consts::TAU * turns);
        to.time - from.time < Self::LONGEST_GAP_SECONDS && error < Self::TOLERANCE * amplitude
    }
}

impl Sink for Recorder {
    fn segment(&mut self, slot: &mut usize, from: &Peak, to: &Peak) {
        if from.amplitude == 0.0 {
            *slot = self.tracks.len();
            self.tracks.push(vec![Peak { time: self.time, ..*from }]);
        }
        let (peaks, to) = (&mut self.tracks[*slot], Peak { time: self.time + STEP_SECONDS, ..*to });
        match peaks.as_mut_slice() {
            [.., before, last] if Self::can_skip(before, last, &to) => *last = to,
            _ => {
                peaks.push(to);
                self.peaks += 1;
            }
        }
    }
}
