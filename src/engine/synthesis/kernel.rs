//! The oscillator that makes every sound in Indri, live or rendered.
//!
//! SIMD lanes run along time. Callers pick the instruction set once, with `dispatch!`, around their
//! whole loop.

use fearless_simd::prelude::*;

use crate::model::segment::Segment;
use crate::model::wrap_turns;

/// The longest run over which `f32` holds the phase to about -120 dB.
pub const MAX_FRAMES: usize = 256;
/// The room that a buffer needs after its last frame: one vector of the widest kind.
pub const PADDING: usize = 16;

/// `sin(2 pi x) / x` in powers of `x * x`, for `x` from -0.5 to 0.5.
const SINE: [f32; 6] = [6.283_182_6, -41.341_42, 81.596_14, -76.579_69, 41.203_743, -12.268_86];
/// A frequency that is a multiple of one over this, times a frame number, is exact in `f32`.
const COARSE_STEPS: f64 = 4096.0;

/// A run of one partial, as polynomials in the number of the frame.
#[derive(Clone, Copy, Debug)]
pub struct Oscillation {
    /// The phase of the cosine, lowest power first.
    pub turns: [f64; 4],
    /// The amplitude at the first frame, and its change per frame.
    pub amplitude: [f32; 2],
    /// At most [`MAX_FRAMES`].
    pub frames: usize,
}

/// How much of a partial is heard, by its frequency in turns per frame: it fades out between 0.45
/// and 0.5, so that nothing aliases.
#[inline(always)]
pub fn nyquist_gain(turns_per_frame: f64) -> f64 {
    ((0.5 - turns_per_frame) * 20.0).clamp(0.0, 1.0)
}

impl Oscillation {
    /// `frames` of `segment`'s phase, `step` seconds apart, from `time` on.
    #[inline(always)]
    pub fn along(segment: &Segment, time: f64, step: f64, amplitude: [f32; 2], frames: usize) -> Self {
        let (t, [_, c1, c2, c3]) = (time - segment.start, segment.turns);
        // In a segment shorter than a frame the higher terms can be too large for `f32`.
        let step = if frames > 1 { step } else { 0.0 };
        let turns = [
            segment.turns_at(time),
            (c1 + (2.0 * c2 + 3.0 * c3 * t) * t) * step,
            (c2 + 3.0 * c3 * t) * step * step,
            c3 * step * step * step,
        ];
        Self { turns, amplitude, frames }
    }
}

/// An [`Oscillation`] in every lane.
struct Lanes<S: Simd> {
    simd: S,
    /// The cubic, a quarter of a turn ahead so that its sine is the cosine, without `coarse`.
    turns: [S::f32s; 4],
    coarse: S::f32s,
    amplitude: [S::f32s; 2],
    /// The number of each lane's frame, and the number of frames.
    frame: S::f32s,
    end: S::f32s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn new(
        simd: S,
        &Oscillation { turns: [start, frequency, glide, bend], amplitude, frames }: &Oscillation,
    ) -> Self {
        let splat = |value: f64| S::f32s::splat(simd, value as f32);
        let coarse = (frequency * COARSE_STEPS).round_ties_even() / COARSE_STEPS;
        Self {
            simd,
            turns: [splat(wrap_turns(start + 0.25)), splat(frequency - coarse), splat(glide), splat(bend)],
            coarse: splat(coarse),
            amplitude: [S::f32s::splat(simd, amplitude[0]), S::f32s::splat(simd, amplitude[1])],
            frame: S::f32s::from_fn(simd, |lane| lane as f32),
            end: splat(frames as f64),
        }
    }

    #[inline(always)]
    fn turns(&self) -> S::f32s {
        let ([start, fine, glide, bend], frame) = (self.turns, self.frame);
        let whole = frame * self.coarse;
        bend.mul_add(frame, glide).mul_add(frame, fine).mul_add(frame, start)
            + (whole - whole.round_ties_even())
    }

    #[inline(always)]
    fn sine(&self, turns: S::f32s) -> S::f32s {
        let x = turns - turns.round_ties_even();
        let square = x * x;
        let mut sine = S::f32s::splat(self.simd, SINE[5]);
        for coefficient in [SINE[4], SINE[3], SINE[2], SINE[1], SINE[0]] {
            sine = sine.mul_add(square, S::f32s::splat(self.simd, coefficient));
        }
        sine * x
    }

    /// Stores `before` with the partial added, and moves on to the next frames.
    #[inline(always)]
    fn add(&mut self, cosine: S::f32s, before: S::f32s, chunk: &mut [f32]) {
        let after = self.amplitude[1].mul_add(self.frame, self.amplitude[0]).mul_add(cosine, before);
        self.frame.simd_lt(self.end).select(after, before).store_slice(chunk);
        self.frame += S::f32s::splat(self.simd, S::f32s::LEN as f32);
    }
}

/// Adds `oscillation` to the start of `out`, which has [`PADDING`] after those frames.
#[inline(always)]
pub fn add<S: Simd>(simd: S, oscillation: &Oscillation, out: &mut [f32]) {
    let mut lanes = Lanes::new(simd, oscillation);
    for chunk in out[..oscillation.frames.next_multiple_of(S::f32s::LEN)].chunks_exact_mut(S::f32s::LEN) {
        lanes.add(lanes.sine(lanes.turns()), S::f32s::from_slice(simd, chunk), chunk);
    }
}

/// The sums of some samples times the cosine or the sine of a phase, times each power of `u`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    pub cosine: [f32; 3],
    pub sine: [f32; 5],
}

/// Does as [`add`], and adds to `moments` those of the samples as they were. `u` is given at the
/// first frame, with its change per frame.
#[inline(always)]
pub fn measure_and_add<S: Simd>(
    simd: S,
    oscillation: &Oscillation,
    u: [f32; 2],
    out: &mut [f32],
    moments: &mut Moments,
) {
    let (mut lanes, zero) = (Lanes::new(simd, oscillation), S::f32s::splat(simd, 0.0));
    let (mut cosines, mut sines) = ([zero; 3], [zero; 5]);
    for chunk in out[..oscillation.frames.next_multiple_of(S::f32s::LEN)].chunks_exact_mut(S::f32s::LEN) {
        let (turns, before) = (lanes.turns(), S::f32s::from_slice(simd, chunk));
        let (cosine, sine) = (lanes.sine(turns), lanes.sine(turns - S::f32s::splat(simd, 0.25)));
        let u = lanes.frame.mul_add(S::f32s::splat(simd, u[1]), S::f32s::splat(simd, u[0]));
        let mut weighted = lanes.frame.simd_lt(lanes.end).select(before, zero);
        for power in 0..5 {
            if power < 3 {
                cosines[power] = weighted.mul_add(cosine, cosines[power]);
            }
            sines[power] = weighted.mul_add(sine, sines[power]);
            weighted *= u;
        }
        lanes.add(cosine, before, chunk);
    }
    for power in 0..5 {
        if power < 3 {
            moments.cosine[power] += cosines[power].reduce_sum();
        }
        moments.sine[power] += sines[power].reduce_sum();
    }
}
