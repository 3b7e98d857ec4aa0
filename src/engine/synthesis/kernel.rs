//! The oscillator that makes every sound in Indri, live or rendered.
//!
//! SIMD lanes run along time. Callers pick the instruction set once, with `dispatch!`, around their
//! whole loop.

use fearless_simd::prelude::*;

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

/// Adds `oscillation` to the start of `out`, which has [`PADDING`] after those frames.
#[inline(always)]
pub fn add<S: Simd>(simd: S, oscillation: &Oscillation, out: &mut [f32]) {
    let splat = |value: f32| S::f32s::splat(simd, value);
    let [start, frequency, glide, bend] = oscillation.turns;
    let coarse = (frequency * COARSE_STEPS).round_ties_even() / COARSE_STEPS;
    // A quarter of a turn makes the sine a cosine.
    let start = splat(wrap_turns(start + 0.25) as f32);
    let (coarse, fine) = (splat(coarse as f32), splat((frequency - coarse) as f32));
    let (glide, bend) = (splat(glide as f32), splat(bend as f32));
    let (level, slope) = (splat(oscillation.amplitude[0]), splat(oscillation.amplitude[1]));
    let (lanes, end) = (S::f32s::LEN, splat(oscillation.frames as f32));

    let mut frame = S::f32s::from_fn(simd, |lane| lane as f32);
    for chunk in out[..oscillation.frames.next_multiple_of(lanes)].chunks_exact_mut(lanes) {
        let whole = frame * coarse;
        let turns = bend.mul_add(frame, glide).mul_add(frame, fine).mul_add(frame, start)
            + (whole - whole.round_ties_even());
        let x = turns - turns.round_ties_even();
        let square = x * x;
        let mut sine = splat(SINE[5]);
        for coefficient in [SINE[4], SINE[3], SINE[2], SINE[1], SINE[0]] {
            sine = sine.mul_add(square, splat(coefficient));
        }
        let before = S::f32s::from_slice(simd, chunk);
        let after = (slope.mul_add(frame, level) * x).mul_add(sine, before);
        frame.simd_lt(end).select(after, before).store_slice(chunk);
        frame += splat(lanes as f32);
    }
}
