//! Fits amplitudes and phases to the waveform by least squares. Frequencies stay as they are.
//!
//! Partials take turns against what all of them leave of the sound. For one partial, a Gauss-Newton
//! step is two tridiagonal systems, because a knot touches only its two segments and the cosine is
//! all but orthogonal to the sine. Time is cut into blocks that are fitted in parallel.

use std::f64::consts::TAU;
use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use super::partial::{Knot, Partial};
use super::tridiagonal::Systems;
use crate::engine::synthesis::kernel::{self, Buffer, MAX_FRAMES, Oscillation};
use crate::engine::synthesis::moments::{Meter, Moments};
use crate::model::segment::{Segment, advance};
use crate::model::{Peak, Sound};
use crate::progress::{Cancelled, Progress};

/// Far longer than any segment, and short enough to stay in the cache.
const BLOCK_SECONDS: f64 = 1.0;
/// A piece gets another turn only if its last gained this many times the price of a knot, for each stroke.
const WORTH_A_TURN: f32 = 10.0;
const MOST_TURNS: usize = 2;
/// The largest step in radians, beyond which the sine is no longer a line.
const LARGEST_TURN: f64 = 1.0;
/// A segment's phases never add more turns than this, or it would be read as turning the other way.
const MOST_DETAIL: f64 = 0.48;

/// The knots of one partial and channel that lie in one block, and their neighbours outside it.
struct Piece<'a> {
    knots: &'a mut [Knot],
    before: Option<Peak>,
    after: Option<Peak>,
    /// Its last turn gained too little for another to be worth the time.
    is_settled: bool,
}

/// A run of the kernel within one segment of a piece.
#[derive(Clone, Copy)]
struct Stroke {
    oscillation: Oscillation,
    segment: u32,
    /// The share of the segment that has passed at the first frame, and its change per frame.
    share: [f32; 2],
}

/// What the partials leave of one block of one channel.
struct Residual {
    frames: Range<usize>,
    rate: f64,
    samples: Buffer,
}

/// Gives the partials turns, in their order, and notes in each knot what another would gain. `price` is
/// the least that a knot is worth.
///
/// The knots beside the edges of blocks stay as they are, so `round` moves the edges.
pub fn fit(
    partials: &mut [Partial],
    sound: &Sound,
    round: usize,
    price: f32,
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
                is_settled: false,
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
            let mut samples = Buffer::new(end - first);
            samples[..end - first].copy_from_slice(&sound.channel(channel)[first..end]);
            dispatch!(level, simd => Residual { frames: first..end, rate, samples }.fit(simd, pieces, price));
        });
    }
    Ok(())
}

impl Residual {
    #[inline(always)]
    fn fit<S: Simd>(mut self, simd: S, pieces: &mut [Piece], price: f32) {
        // Each piece's strokes, as they were last subtracted.
        let (mut played, mut strokes, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for piece in pieces.iter() {
            let (first, last) = (&piece.knots[0].peak, &piece.knots[piece.knots.len() - 1].peak);
            strokes.clear();
            for (from, to) in [(piece.before.as_ref(), Some(first)), (Some(last), piece.after.as_ref())] {
                if let Some((from, to)) = from.zip(to) {
                    self.plan(from, to, 0, &mut strokes);
                }
            }
            let outer = strokes.len();
            self.subtract(simd, piece, &mut strokes);
            places.push(played.len()..played.len() + strokes.len() - outer);
            played.extend_from_slice(&strokes[outer..]);
        }
        let (mut systems, mut meter, mut moments) = (Systems::default(), Meter::default(), Vec::new());
        for _ in 0..MOST_TURNS {
            for (piece, place) in
                pieces.iter_mut().zip(&places).filter(|(piece, _)| piece.knots.len() > 2 && !piece.is_settled)
            {
                // Measuring the residual along the piece also puts its sound back.
                moments.clear();
                moments.resize(piece.knots.len() - 1, Moments::default());
                for Stroke { oscillation, segment, share } in &played[place.clone()] {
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
                piece.is_settled = fall / self.rate < f64::from(WORTH_A_TURN * price) * place.len() as f64;
                strokes.clear();
                self.subtract(simd, piece, &mut strokes);
                played[place.clone()].copy_from_slice(&strokes);
            }
        }
    }

    /// Adds the strokes of `piece` to `strokes`, and subtracts them all.
    #[inline(always)]
    fn subtract<S: Simd>(&mut self, simd: S, piece: &Piece, strokes: &mut Vec<Stroke>) {
        for (segment, [from, to]) in (0..).zip(piece.knots.array_windows()) {
            self.plan(&from.peak, &to.peak, segment, strokes);
        }
        for stroke in strokes.iter() {
            kernel::subtract(simd, &stroke.oscillation, &mut self.samples);
        }
    }

    /// Adds to `strokes` those of a segment that lie in the block. Their frames depend on the times alone.
    #[inline(always)]
    fn plan(&self, from: &Peak, to: &Peak, segment: u32, strokes: &mut Vec<Stroke>) {
        let (shape, step) = (Segment::between(from, to), 1.0 / self.rate);
        let [origin, count] = [self.frames.start, self.frames.len()].map(|frames| frames as i64 as f64);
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

/// The sum of a squared cosine over the frames of a segment.
#[inline(always)]
fn half_of_frames(from: &Peak, to: &Peak, rate: f64) -> f64 {
    let seconds = to.time - from.time;
    // Over less than a cycle the mean can be twice a half, and a step must not overshoot.
    0.5 * seconds * rate * (1.0 + 1.0 / (1.0 + (4.0 * from.frequency * seconds).powi(2)))
}

/// Adds the next segment to the systems for the amplitudes and the phases.
#[inline(always)]
fn pose(systems: &mut Systems, from: &Peak, to: &Peak, moments: &Moments, rate: f64) {
    let ([c0, c1, _], [s0, s1, s2, s3, s4]) = (moments.cosine(), moments.sine());
    let (a, b, half) = (f64::from(from.amplitude), f64::from(to.amplitude), half_of_frames(from, to, rate));

    // The later knot's phase takes over as `3 u^2 - 2 u^3`. These are the integrals of the products of the
    // two knots' shares, times the squared amplitude.
    let own = |near: f64, far: f64| {
        half * (29.0 / 126.0 * near * near + 1.0 / 9.0 * near * far + 19.0 / 630.0 * far * far)
    };
    let shared = half * (23.0 / 630.0 * (a * a + b * b) + 1.0 / 18.0 * a * b);
    let later = 2.0 * (b - a) * s4 - (3.0 * (b - a) - 2.0 * a) * s3 - 3.0 * a * s2;
    let third = half * (1.0 / 3.0);
    systems.link(
        [[third, own(a, b)], [0.5 * third, shared], [third, own(b, a)]],
        [[c0 - c1, -(a * s0 + (b - a) * s1) - later], [c1, later]],
    );
}

/// The fall in the error, integrated over time, that a knot in the middle of a segment would bring, once
/// its two knots have taken their `steps` in amplitude and phase.
#[inline(always)]
fn gain(from: &Peak, to: &Peak, moments: &Moments, steps: &[[f64; 2]; 2], rate: f64) -> f32 {
    let ([_, c1, c2], [s0, s1, s2, s3, _]) = (moments.cosine(), moments.sine());
    let (half, level) = (half_of_frames(from, to, rate), 0.5 * f64::from(from.amplitude + to.amplitude));
    let [[rise, turn], [next_rise, next_turn]] = *steps;
    // A new knot follows a bump in the residual, whose square integrates to a hundredth once the
    // neighbours have taken their part. It also straightens some of a twist in the phase.
    let along = c1 - c2 - half * (rise + next_rise) * (1.0 / 12.0);
    let across = s1 - s2 + half * level * (turn + next_turn) * (1.0 / 12.0);
    let twist = 20.0 * s3 - 30.0 * s2 + 12.0 * s1 - s0 - half * level * (next_turn - turn) * (1.0 / 70.0);
    ((100.0 * (along * along + across * across) + 2.0 * twist * twist) / (half * rate)) as f32
}

impl Piece<'_> {
    /// A birth or a death has a phase to fit, but a knot that leads into the next block has not.
    #[inline(always)]
    fn held_ends(&self) -> [[bool; 2]; 2] {
        [[true, self.before.is_some()], [true, self.after.is_some()]]
    }

    /// Moves each knot by its step in amplitude and phase, as far as is safe.
    #[inline(always)]
    fn step(&mut self, steps: &[[f64; 2]]) {
        let last = self.knots.len() - 1;
        let mut turned_before = 0.0;
        let mut before: Option<Peak> = None;
        for (index, (Knot { peak, .. }, [rise, turn])) in self.knots.iter_mut().zip(steps).enumerate() {
            let mut turned = turn.clamp(-LARGEST_TURN, LARGEST_TURN) * (1.0 / TAU);
            if let Some(before) = before.replace(*peak).filter(|_| index < last || self.after.is_none()) {
                let detail = advance(&before, peak).1 - turned_before;
                turned = (detail + turned).clamp(-MOST_DETAIL, MOST_DETAIL) - detail;
            }
            // A knot that fell silent could never find its phase again.
            let amplitude = (peak.amplitude + *rise as f32).max(0.05 * peak.amplitude);
            (*peak, turned_before) = (Peak { amplitude, ..peak.with_turns(peak.turns() + turned) }, turned);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{RATE, samples_of};

    /// What one turn notes for the middle segment of a track that is too soft and out of phase, when the
    /// sound swells there by `swell`.
    fn gain_with(swell: f64) -> f32 {
        let level = |time: f64| 0.5 + swell * (1.0 - ((time - 0.21) / 0.01).abs()).max(0.0);
        let sound = Sound::new(RATE, vec![samples_of(0.4, |time| level(time) * (TAU * 1000.0 * time).cos())]);
        let knots = (0..=20).map(|knot| Peak::new(0.02 * f64::from(knot), 1000.0, 0.45, 0.05).into());
        let mut partials = [Partial { channels: vec![knots.collect()], window_seconds: 0.04 }];
        fit(&mut partials, &sound.unwrap(), 0, f32::INFINITY, &Progress::default()).unwrap();
        partials[0].knots()[10].gain
    }

    #[test]
    fn a_new_knot_gains_nothing_from_what_the_old_ones_can_mend() {
        let [level, swelling] = [0.0, 0.05].map(gain_with);
        assert!(level < 0.02 * swelling, "{level} and {swelling}");
    }
}
