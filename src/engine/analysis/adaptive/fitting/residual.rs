//! What the partials leave of one block of one channel, and their turns against it.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::equations::{gain, pose};
use super::piece::Piece;
use super::tridiagonal::Systems;
use crate::engine::synthesis::kernel::{self, Buffer, MAX_FRAMES, Oscillation};
use crate::engine::synthesis::moments::{Meter, Moments};
use crate::model::Peak;
use crate::model::segment::Segment;

/// A piece gets a second turn only if its first gained this many times the price of a knot, for each stroke.
const WORTH_A_TURN: f32 = 10.0;

/// A run of the kernel within one segment of a piece.
#[derive(Clone, Copy)]
struct Stroke {
    oscillation: Oscillation,
    segment: u32,
    /// The share of the segment that has passed at the first frame, and its change per frame.
    share: [f32; 2],
}

/// Of the whole sound, or of one subband.
pub struct Residual {
    pub frames: Range<usize>,
    pub rate: f64,
    /// The frequency that has been moved to 0 Hz.
    pub bottom_hz: f64,
    pub samples: Buffer,
}

impl Residual {
    /// Takes away all the sound that the pieces make in the block.
    pub fn subtract_all(&mut self, pieces: &[Piece]) {
        let mut strokes = Vec::new();
        dispatch!(Level::new(), simd => for piece in pieces {
            let (first, last) = (&piece.knots[0].peak, &piece.knots[piece.knots.len() - 1].peak);
            strokes.clear();
            for (from, to) in [(piece.before.as_ref(), Some(first)), (Some(last), piece.after.as_ref())] {
                if let Some((from, to)) = from.zip(to) {
                    self.plan_segment(from, to, 0, &mut strokes);
                }
            }
            self.plan(piece, &mut strokes);
            self.subtract(simd, &strokes);
        });
    }

    /// Gives a turn to each of `pieces`, which have been subtracted, and another where that is worth it.
    pub fn give_turns(&mut self, pieces: &mut [Piece], price: f32) {
        dispatch!(Level::new(), simd => self.turns(simd, pieces, f64::from(WORTH_A_TURN * price)));
    }

    #[inline(always)]
    fn turns<S: Simd>(&mut self, simd: S, pieces: &mut [Piece], least_per_stroke: f64) {
        let (mut systems, mut meter) = (Systems::default(), Meter::default());
        let (mut strokes, mut moments) = (Vec::new(), Vec::new());
        let mut waiting: Vec<&mut Piece> = pieces.iter_mut().collect();
        for _ in 0..2 {
            for piece in std::mem::take(&mut waiting) {
                strokes.clear();
                self.plan(piece, &mut strokes);
                // Measuring the residual along the piece also puts its sound back.
                moments.clear();
                moments.resize(piece.knots.len() - 1, Moments::default());
                for Stroke { oscillation, segment, share } in &strokes {
                    let moments = &mut moments[*segment as usize];
                    meter.measure_and_add(simd, oscillation, *share, &mut self.samples, moments);
                }
                systems.clear();
                for ([from, to], moments) in piece.knots.array_windows().zip(&moments) {
                    pose(&mut systems, &from.peak, &to.peak, moments, self.rate);
                }
                let (steps, fall) = systems.solve(piece.held_ends());
                for (index, (moments, steps)) in moments.iter().zip(steps.array_windows()).enumerate() {
                    let (from, to) = (&piece.knots[index].peak, &piece.knots[index + 1].peak);
                    piece.knots[index].gain = gain(from, to, moments, steps, self.rate);
                }
                piece.step(steps);
                strokes.clear();
                self.plan(piece, &mut strokes);
                self.subtract(simd, &strokes);
                if fall / self.rate >= least_per_stroke * strokes.len() as f64 {
                    waiting.push(piece);
                }
            }
        }
    }

    #[inline(always)]
    fn subtract<S: Simd>(&mut self, simd: S, strokes: &[Stroke]) {
        for stroke in strokes {
            kernel::subtract(simd, &stroke.oscillation, &mut self.samples);
        }
    }

    /// Adds to `strokes` those between the knots of `piece`.
    #[inline(always)]
    fn plan(&self, piece: &Piece, strokes: &mut Vec<Stroke>) {
        for (segment, [from, to]) in (0..).zip(piece.knots.array_windows()) {
            self.plan_segment(&from.peak, &to.peak, segment, strokes);
        }
    }

    /// Adds to `strokes` those of a segment that lie in the block.
    #[inline(always)]
    fn plan_segment(&self, from: &Peak, to: &Peak, segment: u32, strokes: &mut Vec<Stroke>) {
        let (mut shape, step) = (Segment::between(from, to), 1.0 / self.rate);
        let [origin, count] = [self.frames.start, self.frames.len()].map(|frames| frames as i64 as f64);
        shape.turns[0] -= self.bottom_hz * (from.time - origin * step);
        shape.turns[1] -= self.bottom_hz;
        let frame_of = |peak: &Peak| ((peak.time * self.rate).ceil() - origin).clamp(0.0, count) as u32;
        let (mut first, end, per_second) = (frame_of(from), frame_of(to), 1.0 / (to.time - from.time));
        while first < end {
            let (time, last) = ((origin + f64::from(first)) * step, end.min(first + MAX_FRAMES as u32));
            let amplitude = [shape.amplitude_at(time) as f32, (shape.amplitude[1] * step) as f32];
            strokes.push(Stroke {
                oscillation: Oscillation::along(
                    &shape,
                    [time, step],
                    0.0,
                    amplitude,
                    first as usize..last as usize,
                ),
                segment,
                share: [((time - from.time) * per_second) as f32, (step * per_second) as f32],
            });
            first = last;
        }
    }
}
