//! The time in the sound, as a function of the time that passes.

use std::f64::consts::{PI, TAU};

use super::Controls;
use crate::model::{Source, Span};

/// Scrubbing closes most of the distance to the pointer in this long, which hides the pointer's steps.
const SCRUB_SECONDS: f64 = 0.04;
/// A shorter span is held still: looping it would only buzz.
const SHORTEST_LOOP_SECONDS: f64 = 0.005;

/// How time moves over one block.
#[derive(Clone, Copy, Debug)]
pub struct Stride {
    pub from: f64,
    pub to: f64,
    /// The length of the block, which is less than was asked for if the block ends at the end of the span.
    pub frames: usize,
    /// `from` is not where the block before ended.
    pub jumped: bool,
    /// Time passes at its own speed.
    pub natural: bool,
}

impl Stride {
    /// The same block in the time of the sound that `source` follows. A cut within it is made at its start.
    pub fn through(self, source: &Source) -> Self {
        /// A block that covers this much more or less than its speed explains has a cut in it.
        const CUT_SECONDS: f64 = 0.001;
        /// Two lengths that differ by less are one, rounded in two ways.
        const SAME_SECONDS: f64 = 1e-9;

        let [from, to] = [self.from, self.to].map(|time| source.recording_time(time));
        let covered = source.recording_span(Span::new(self.from, self.to)).length();
        let is_cut = ((to - from).abs() - covered).abs() > CUT_SECONDS;
        let from = if is_cut { to - covered.copysign(self.to - self.from) } else { from };
        let keeps_pace = ((to - from) - (self.to - self.from)).abs() < SAME_SECONDS;
        Self { from, to, jumped: self.jumped || is_cut, natural: self.natural && keeps_pace, ..self }
    }
}

#[derive(Debug, Default)]
pub struct Clock {
    pub time: f64,
    /// Playing reached the end of the span without looping. A seek starts it again.
    pub ended: bool,
    jumped: bool,
    /// A sweep is on its way back from the end of the span.
    returning: bool,
}

impl Clock {
    pub fn seek(&mut self, time: f64) {
        *self = Self { time, ended: false, jumped: true, returning: false };
    }

    /// Moves on by at most `frames`. Gives `None` when nothing should sound.
    pub fn advance(&mut self, controls: &Controls, mut frames: usize, rate: f64) -> Option<Stride> {
        let span = controls.span;
        let speed = controls.speed;
        let seconds = frames as f64 / rate;
        let mut natural = false;
        let to = if let Some(target) = controls.scrub {
            target + (self.time - target) * (-seconds / SCRUB_SECONDS).exp()
        } else if !controls.playing || self.ended {
            return None;
        } else if controls.frozen || speed == 0.0 {
            self.time
        } else if controls.sweep || span.length() < SHORTEST_LOOP_SECONDS {
            self.swept(controls, seconds)
        } else {
            let (first, last) = if speed > 0.0 { (span.start, span.end) } else { (span.end, span.start) };
            let frames_left = |time: f64| ((last - time) / speed * rate).round() as usize;
            if frames_left(self.time) == 0 && !controls.looping {
                self.ended = true;
                return None;
            }
            if frames_left(self.time) == 0 || !span.contains(self.time) {
                self.seek(first);
            }
            frames = frames_left(self.time).clamp(1, frames);
            natural = speed == 1.0;
            self.time + speed * frames as f64 / rate
        };
        let from = std::mem::replace(&mut self.time, to);
        Some(Stride { from, to, frames, jumped: std::mem::take(&mut self.jumped), natural })
    }

    /// The angle of the sweep is taken from the time, so that it can start anywhere.
    fn swept(&mut self, controls: &Controls, seconds: f64) -> f64 {
        let span = controls.span;
        if !span.contains(self.time) {
            self.seek(span.start);
        }
        if span.length() < SHORTEST_LOOP_SECONDS {
            return span.at(0.5);
        }
        let outward = (1.0 - 2.0 * span.fraction_of(self.time)).clamp(-1.0, 1.0).acos();
        let angle = if self.returning { TAU - outward } else { outward };
        let angle = (angle + PI * controls.speed * seconds / span.length()).rem_euclid(TAU);
        self.returning = angle > PI;
        span.clamp(span.at(0.5 - 0.5 * angle.cos()))
    }
}
