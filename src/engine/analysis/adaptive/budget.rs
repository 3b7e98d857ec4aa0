//! Spends the peaks where they do most good.
//!
//! Every partial, every knot and every place for a new knot has a worth: the error that it saves.
//! One price is found at which those worth more than it just fill the budget. So a steady partial
//! ends up with few knots, and a lively one with many.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::partial::{Knot, Partial};
use crate::model::segment::{Segment, advance};
use crate::model::{Peak, wrap_turns};

/// No knot is added closer than this to another. Closer ones would follow noise far from the partial.
const SHORTEST_SECONDS: f64 = 0.0013;
/// No knot is removed if that leaves a longer segment.
const LONGEST_SECONDS: f64 = 0.08;
/// Nor if it moves the frequency by more than this many resolutions.
const LARGEST_BEND: f64 = 0.4;
/// A knot is added only with this much of a cycle on each side.
const SHORTEST_CYCLES: f64 = 0.25;
/// With less than a whole cycle, it must gain so many times what noise would give. Otherwise a low track
/// would take up the noise of the bands above it, and leave them empty when it is stretched.
const CLEAR_OF_NOISE: f32 = 2.5;
/// Partials count for more above this, where the ear asks for more than their energy says.
const TREBLE_HZ: f64 = 3000.0;
/// Shorter partials count for less, and longer ones for more, so that whole tracks come before scraps.
const SCRAP_SECONDS: f64 = 0.1;

/// What one partial could gain or give up.
struct Options {
    /// The worth of each of its knots, if it were as sparse as it could be.
    worth: f64,
    /// For each knot, what removing it would lose, and what one after it would gain.
    knots: Vec<[f32; 2]>,
}

impl Options {
    /// Whether to keep knot `index`, and whether to add one after it.
    fn choice(&self, index: usize, price: f32) -> [bool; 2] {
        let keeps = |index: usize| self.knots.get(index).is_none_or(|[loss, _]| *loss >= price);
        [keeps(index), self.knots[index][1] > price && keeps(index) && keeps(index + 1)]
    }

    /// The knots that sound, at `price`.
    fn count(&self, price: f32) -> usize {
        if self.worth < f64::from(price) {
            return 0;
        }
        (0..self.knots.len()).flat_map(|index| self.choice(index, price)).filter(|&chosen| chosen).count() - 2
    }
}

/// Removes and adds knots and drops partials until at most `budget` knots sound. Nothing worth less
/// than `least_price` is kept. The strongest partials come first.
pub fn spend(partials: Vec<Partial>, budget: usize, least_price: f32) -> Vec<Partial> {
    let options: Vec<Options> = partials.par_iter().map(options).collect();
    let count = |price: f32| options.par_iter().map(|options| options.count(price)).sum::<usize>();
    // The bits of a float that is not negative sort as it does, and go as its logarithm.
    let (mut low, mut high) = (least_price.to_bits(), f32::INFINITY.to_bits());
    if count(least_price) <= budget {
        high = low;
    }
    while high - low > 1 << 16 {
        let middle = low.midpoint(high);
        if count(f32::from_bits(middle)) <= budget { high = middle } else { low = middle }
    }
    let price = f32::from_bits(high);
    let kept = partials.into_par_iter().zip(options).filter(|(_, options)| options.worth >= f64::from(price));
    let mut partials: Vec<_> = kept.map(|(partial, options)| rebuilt(partial, &options, price)).collect();
    partials.sort_by_cached_key(|partial| {
        std::cmp::Reverse((partial.energy() / partial.span().length()).to_bits())
    });
    partials
}

fn options(partial: &Partial) -> Options {
    let knots = partial.knots();
    let mut losses = vec![f32::INFINITY; knots.len()];
    for (index, three) in knots.windows(3).enumerate() {
        let [before, here, after] = [three[0].peak, three[1].peak, three[2].peak];
        let bends = (before.towards(&after, here.time).frequency - here.frequency).abs()
            * partial.window_seconds
            > LARGEST_BEND;
        if after.time - before.time <= LONGEST_SECONDS && !bends && knots.len() > 3 {
            losses[index + 1] = partial.channels.iter().map(|knots| loss(&knots[index..])).sum();
        }
    }
    // Each loss is reckoned with the neighbours in place, so of two neighbours only one may go.
    let mut order: Vec<usize> = (0..knots.len()).filter(|&index| losses[index].is_finite()).collect();
    order.sort_unstable_by_key(|&index| losses[index].to_bits());
    for index in order {
        if losses[index].is_finite() {
            (losses[index - 1], losses[index + 1]) = (f32::INFINITY, f32::INFINITY);
        }
    }
    let gain = |index: usize| {
        let seconds = knots.get(index + 1).map_or(0.0, |next| next.peak.time - knots[index].peak.time);
        let has_room = 0.5 * seconds >= SHORTEST_SECONDS.max(SHORTEST_CYCLES / knots[index].peak.frequency);
        let gain: f32 = partial.channels.iter().map(|knots| knots[index].gain).sum();
        let Knot { peak, noise, .. } = knots[index];
        let is_doubtful = 0.5 * seconds * peak.frequency < 1.0 || noise.is_infinite();
        if has_room && (!is_doubtful || gain > CLEAR_OF_NOISE * noise) { gain } else { 0.0 }
    };
    let hz = knots[knots.len() / 2].peak.frequency;
    let seconds = partial.span().length();
    let favour = (1.0 + (hz / TREBLE_HZ).powi(2)) * (seconds / SCRAP_SECONDS).min(3.0).powi(2);
    Options {
        worth: favour * partial.energy() / (2.0 + seconds / 0.02),
        knots: losses.into_iter().enumerate().map(|(index, loss)| [loss, gain(index)]).collect(),
    }
}

/// The error that comes of doing without the second of `knots`.
fn loss(knots: &[Knot]) -> f32 {
    let [before, here, after] = [knots[0].peak, knots[1].peak, knots[2].peak];
    let (direct, seconds) = (Segment::between(&before, &after), after.time - before.time);
    let error = |amplitude: f64, turns: f64, time: f64| {
        let (other, angle) = (direct.amplitude_at(time), TAU * wrap_turns(turns - direct.turns_at(time)));
        (amplitude - other).powi(2) + amplitude * other * angle * angle
    };
    let middle = |from: &Peak, to: &Peak| {
        let (segment, time) = (Segment::between(from, to), from.time.midpoint(to.time));
        error(segment.amplitude_at(time), segment.turns_at(time), time) * (to.time - from.time)
    };
    // Simpson's rule over each segment. The neighbours then take up about half.
    let integral = (error(here.amplitude.into(), here.turns(), here.time) * seconds
        + 4.0 * (middle(&before, &here) + middle(&here, &after)))
        / 6.0;
    // A segment whose phases add half a turn would be read as turning the other way.
    let wraps = (advance(&before, &here).1 + advance(&here, &after).1).abs() > 0.4;
    (0.5 * integral) as f32 * if wraps { 4.0 } else { 0.6 }
}

fn rebuilt(mut partial: Partial, options: &Options, price: f32) -> Partial {
    for knots in &mut partial.channels {
        let mut next = Vec::with_capacity(options.count(price) + 2);
        for (index, &Knot { peak, noise, .. }) in knots.iter().enumerate() {
            let [keeps, adds] = options.choice(index, price);
            next.extend(keeps.then(|| Knot { noise, ..peak.into() }));
            if adds {
                let after = &knots[index + 1].peak;
                let time = peak.time.midpoint(after.time);
                let peak =
                    peak.towards(after, time).with_turns(Segment::between(&peak, after).turns_at(time));
                next.push(Knot { noise, ..peak.into() });
            }
        }
        *knots = next;
    }
    partial
}
