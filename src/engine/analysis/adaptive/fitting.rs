//! Fits amplitudes and phases to the waveform by least squares. Frequencies stay as they are.
//!
//! Partials take turns against what all of them leave of the sound. For one partial, a Gauss-Newton
//! step is two tridiagonal systems, because a knot touches only its two segments and the cosine is
//! all but orthogonal to the sine. Time is cut into blocks that are fitted in parallel.

use std::f64::consts::TAU;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use super::partial::{Knot, Partial};
use crate::engine::synthesis::kernel::{self, MAX_FRAMES, Moments, Oscillation, PADDING};
use crate::model::segment::{Segment, advance};
use crate::model::{Peak, Sound};
use crate::progress::{Cancelled, Progress};

/// Far longer than any segment, and short enough to stay in the cache.
const BLOCK_SECONDS: f64 = 1.0;
/// The largest step in radians, beyond which the sine is no longer a line.
const LARGEST_TURN: f64 = 1.0;
/// A segment's phases never add more turns than this, or it would be read as turning the other way.
const MOST_DETAIL: f64 = 0.48;
/// Places and weights for integrating over a segment.
const GAUSS: [(f64, f64); 4] =
    [(0.069_432, 0.173_927), (0.330_009, 0.326_073), (0.669_991, 0.326_073), (0.930_568, 0.173_927)];

/// The knots of one partial and channel that lie in one block, and their neighbours outside it.
struct Piece<'a> {
    knots: &'a mut [Knot],
    before: Option<Peak>,
    after: Option<Peak>,
}

/// What the partials leave of one block of one channel.
struct Residual {
    first: usize,
    rate: f64,
    /// With the kernel's padding.
    samples: Vec<f32>,
}

/// Gives every partial `sweeps` turns, in their order, and notes in each knot what another would gain.
///
/// The knots beside the edges of blocks stay as they are, so `round` moves the edges.
pub fn fit(
    partials: &mut [Partial],
    sound: &Sound,
    round: usize,
    sweeps: usize,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let (rate, level) = (f64::from(sound.rate()), Level::new());
    let length = (BLOCK_SECONDS * rate) as usize;
    let lead = length * (2 * round % 5) / 7;
    let count = (sound.frames() + lead) / length + 1;
    let block_of = |knot: &Knot| (((knot.peak.time * rate).ceil() as usize + lead) / length).min(count - 1);

    let mut blocks: Vec<Vec<Piece>> = (0..count * sound.channel_count()).map(|_| Vec::new()).collect();
    for (channel, knots) in partials.iter_mut().flat_map(|partial| partial.channels.iter_mut().enumerate()) {
        let (mut rest, mut before) = (knots.as_mut_slice(), None);
        while let Some(block) = rest.first().map(block_of) {
            let knots;
            (knots, rest) = rest.split_at_mut(rest.partition_point(|knot| block_of(knot) == block));
            let before = std::mem::replace(&mut before, knots.last().map(|knot| knot.peak));
            blocks[channel * count + block].push(Piece {
                knots,
                before,
                after: rest.first().map(|knot| knot.peak),
            });
        }
    }
    // In batches, so that other work gets a turn on the pool.
    let batch = 4 * rayon::current_num_threads();
    for (start, blocks) in (0..).step_by(batch).zip(blocks.chunks_mut(batch)) {
        progress.check()?;
        blocks.par_iter_mut().enumerate().with_max_len(1).for_each(|(index, pieces)| {
            let (channel, block) = ((start + index) / count, (start + index) % count);
            let [first, end] =
                [block, block + 1].map(|block| (block * length).saturating_sub(lead).min(sound.frames()));
            let samples = [&sound.channel(channel)[first..end], &[0.0; PADDING]].concat();
            dispatch!(level, simd => Residual { first, rate, samples }.fit(simd, pieces, sweeps));
        });
    }
    Ok(())
}

impl Residual {
    #[inline(always)]
    fn fit<S: Simd>(mut self, simd: S, pieces: &mut [Piece], sweeps: usize) {
        for piece in pieces.iter() {
            let mut before = piece.before;
            for peak in piece.knots.iter().map(|knot| knot.peak).chain(piece.after) {
                if let Some(before) = before.replace(peak) {
                    self.subtract(simd, &before, &peak);
                }
            }
        }
        let mut systems = [System::default(), System::default()];
        for _ in 0..sweeps {
            for piece in pieces.iter_mut().filter(|piece| piece.knots.len() > 2) {
                systems.iter_mut().for_each(|system| system.clear(piece.knots.len()));
                for index in 0..piece.knots.len() - 1 {
                    let (from, to) = (piece.knots[index].peak, piece.knots[index + 1].peak);
                    let moments = self.restore(simd, &from, &to);
                    piece.knots[index].gain = pose(&mut systems, index, &from, &to, &moments, self.rate);
                }
                piece.step(&mut systems);
                for pair in piece.knots.windows(2) {
                    self.subtract(simd, &pair[0].peak, &pair[1].peak);
                }
            }
        }
    }

    /// The runs of the kernel that make a segment, each with its place in the block, and the share
    /// of the segment that has passed at its first frame.
    #[inline(always)]
    fn runs(
        &self,
        from: &Peak,
        to: &Peak,
        gain: f64,
    ) -> impl Iterator<Item = (usize, Oscillation, f32)> + use<> {
        let (segment, first, step) = (Segment::between(from, to), self.first, 1.0 / self.rate);
        let frames = self.samples.len() - PADDING;
        let [start, end] = [from, to]
            .map(|peak| ((peak.time * self.rate).ceil() as usize).saturating_sub(first).min(frames));
        (start..end).step_by(MAX_FRAMES).map(
            #[inline(always)]
            move |place| {
                let (time, frames) = ((first + place) as f64 * step, (end - place).min(MAX_FRAMES));
                let amplitude = [segment.amplitude_at(time), segment.amplitude[1] * step]
                    .map(|value| (gain * value) as f32);
                let share = (time - segment.start) / (segment.end - segment.start);
                (place, Oscillation::along(&segment, time, step, amplitude, frames), share as f32)
            },
        )
    }

    #[inline(always)]
    fn subtract<S: Simd>(&mut self, simd: S, from: &Peak, to: &Peak) {
        for (place, oscillation, _) in self.runs(from, to, -1.0) {
            kernel::add(simd, &oscillation, &mut self.samples[place..]);
        }
    }

    /// Measures the residual along a segment, and then puts the segment's sound back into it.
    #[inline(always)]
    fn restore<S: Simd>(&mut self, simd: S, from: &Peak, to: &Peak) -> Moments {
        let (mut moments, per_frame) =
            (Moments::default(), (1.0 / ((to.time - from.time) * self.rate)) as f32);
        for (place, oscillation, share) in self.runs(from, to, 1.0) {
            kernel::measure_and_add(
                simd,
                &oscillation,
                [share, per_frame],
                &mut self.samples[place..],
                &mut moments,
            );
        }
        moments
    }
}

/// Adds a segment to the systems for the amplitudes and the phases. Gives the fall in the error,
/// integrated over time, that a knot in its middle would bring.
#[inline(always)]
fn pose(
    [amplitudes, phases]: &mut [System; 2],
    index: usize,
    from: &Peak,
    to: &Peak,
    moments: &Moments,
    rate: f64,
) -> f32 {
    let ([c0, c1, c2], [s0, s1, s2, s3, s4]) = (moments.cosine.map(f64::from), moments.sine.map(f64::from));
    let (level, rise) = (f64::from(from.amplitude), f64::from(to.amplitude - from.amplitude));
    let seconds = to.time - from.time;
    // Over less than a cycle the mean of a squared cosine can be twice a half, and a step must not overshoot.
    let half = 0.5 * seconds * rate * (1.0 + 1.0 / (1.0 + (4.0 * from.frequency * seconds).powi(2)));
    amplitudes.add(index, [half / 3.0, half / 6.0, half / 3.0], [c0 - c1, c1]);

    // The later knot's phase takes over as `3 u^2 - 2 u^3`.
    let mut gram = [0.0; 3];
    for (u, weight) in GAUSS {
        let (later, power) = (u * u * (3.0 - 2.0 * u), half * weight * (level + rise * u).powi(2));
        gram = [
            gram[0] + power * (1.0 - later).powi(2),
            gram[1] + power * later * (1.0 - later),
            gram[2] + power * later * later,
        ];
    }
    let later = 2.0 * rise * s4 - (3.0 * rise - 2.0 * level) * s3 - 3.0 * level * s2;
    phases.add(index, gram, [-(level * s0 + rise * s1) - later, later]);

    // A new knot follows a bump in the residual, whose square integrates to a hundredth once the
    // neighbours have taken their part. It also straightens some of a twist in the phase.
    let bump = (c1 - c2).powi(2) + (s1 - s2).powi(2);
    let twist = (20.0 * s3 - 30.0 * s2 + 12.0 * s1 - s0).powi(2);
    ((100.0 * bump + 2.0 * twist) / (half * rate)) as f32
}

impl Piece<'_> {
    fn step(&mut self, [amplitudes, phases]: &mut [System; 2]) {
        let last = self.knots.len() - 1;
        let rises = amplitudes.solve(1..last);
        // A birth or a death has a phase to fit, but a knot that leads into the next block has not.
        let turns =
            phases.solve(usize::from(self.before.is_some())..last + usize::from(self.after.is_none()));
        let mut turned_before = 0.0;
        let mut before: Option<Peak> = None;
        for (index, Knot { peak, .. }) in self.knots.iter_mut().enumerate() {
            let mut turned = turns[index].clamp(-LARGEST_TURN, LARGEST_TURN) / TAU;
            if let Some(before) = before.replace(*peak).filter(|_| index < last || self.after.is_none()) {
                let detail = advance(&before, peak).1 - turned_before;
                turned = (detail + turned).clamp(-MOST_DETAIL, MOST_DETAIL) - detail;
            }
            // A knot that fell silent could never find its phase again.
            let amplitude = (peak.amplitude + rises[index] as f32).max(0.05 * peak.amplitude);
            (*peak, turned_before) = (Peak { amplitude, ..peak.with_turns(peak.turns() + turned) }, turned);
        }
    }
}

/// A symmetric tridiagonal system.
#[derive(Default)]
struct System {
    diagonal: Vec<f64>,
    /// Between each unknown and the next.
    beside: Vec<f64>,
    values: Vec<f64>,
}

impl System {
    fn clear(&mut self, size: usize) {
        for column in [&mut self.diagonal, &mut self.beside, &mut self.values] {
            column.clear();
            column.resize(size, 0.0);
        }
    }

    #[inline(always)]
    fn add(&mut self, index: usize, [first, between, second]: [f64; 3], values: [f64; 2]) {
        self.diagonal[index] += first;
        self.diagonal[index + 1] += second;
        self.beside[index] = between;
        self.values[index] += values[0];
        self.values[index + 1] += values[1];
    }

    /// The unknowns, with those outside `free` held at zero.
    fn solve(&mut self, free: std::ops::Range<usize>) -> &[f64] {
        /// Holds back the steps that the data hardly decide.
        const DAMPING: f64 = 1.02;

        let Self { diagonal, beside, values } = self;
        for index in free.clone() {
            diagonal[index] = DAMPING * diagonal[index] + 1e-200;
            if index > free.start {
                let ratio = beside[index - 1] / diagonal[index - 1];
                diagonal[index] -= ratio * beside[index - 1];
                values[index] -= ratio * values[index - 1];
            }
        }
        values[..free.start].fill(0.0);
        values[free.end..].fill(0.0);
        for index in free.rev() {
            values[index] =
                (values[index] - beside[index] * values.get(index + 1).unwrap_or(&0.0)) / diagonal[index];
        }
        values
    }
}
