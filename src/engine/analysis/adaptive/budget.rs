//! Spends the peaks where they do most good.
//!
//! Every partial, every knot and every place for a new knot has a worth: the error that it saves.
//! One price is found at which those worth more than it just fill the budget. So a steady partial
//! ends up with few knots, and a lively one with many.

use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch};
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
/// Prices are told apart by all but so many of their low bits, which is to within 1%.
const COARSE_BITS: u32 = 16;

/// The highest prices at which a partial, and each of its knots, is worth having.
struct Options {
    /// The worth of each of its knots, if it were as sparse as it could be.
    worth: f32,
    /// The mean of its square.
    power: f64,
    /// For each knot, the price up to which it stays, and that up to which one is added after it.
    knots: Vec<[f32; 2]>,
}

/// Removes and adds knots and drops partials until at most `budget` knots sound. Nothing worth less
/// than `least_price` is kept. The strongest partials come first. The price that was found is given too.
pub fn spend(partials: Vec<Partial>, budget: usize, least_price: f32) -> (Vec<Partial>, f32) {
    let level = Level::new();
    let options: Vec<_> =
        partials.par_iter().map(|partial| dispatch!(level, _ => options(partial))).collect();
    let price = price(&options, budget).max(least_price);
    let mut kept: Vec<_> =
        partials.into_iter().zip(options).filter(|(_, options)| options.worth >= price).collect();
    kept.par_sort_by(|(_, a), (_, b)| b.power.total_cmp(&a.power));
    let rebuilt = |(partial, options)| dispatch!(level, _ => rebuilt(partial, &options, price));
    (kept.into_par_iter().map(rebuilt).collect(), price)
}

/// The lowest at which no more than `budget` knots sound.
fn price(options: &[Options], budget: usize) -> f32 {
    // The bits of a float that is not negative sort as it does, and go as its logarithm.
    let class = |price: f32| (price.abs().to_bits() >> COARSE_BITS) as usize;
    let mut counts = vec![0u32; class(f32::MAX) + 1];
    for Options { worth, knots, .. } in options {
        // The birth and the death do not sound.
        let prices = knots.as_flattened();
        prices[1..prices.len() - 2].iter().for_each(|&price| counts[class(price).min(class(*worth))] += 1);
    }
    let mut sounding = 0;
    let too_low = counts.iter().rposition(|&count| {
        sounding += count as usize;
        sounding > budget
    });
    f32::from_bits(too_low.map_or(0, |class| (class as u32 + 1) << COARSE_BITS))
}

#[inline(always)]
fn options(partial: &Partial) -> Options {
    let knots = partial.knots();
    let mut prices = vec![[0f32; 2]; knots.len()];
    for knots in &partial.channels {
        for (index, [before, here, after]) in knots.array_windows().enumerate() {
            prices[index + 1][0] += loss(&before.peak, &here.peak, &after.peak);
        }
        prices.iter_mut().zip(knots).for_each(|([_, gain], knot)| *gain += knot.gain);
    }
    (prices[0][0], prices[knots.len() - 1]) = (f32::INFINITY, [f32::INFINITY, 0.0]);
    for ([loss, _], three) in prices[1..].iter_mut().zip(knots.array_windows()) {
        let [before, here, after] = three.each_ref().map(|knot: &Knot| knot.peak);
        let seconds = after.time - before.time;
        let bend = (after.frequency - before.frequency) * (here.time - before.time)
            - (here.frequency - before.frequency) * seconds;
        if seconds > LONGEST_SECONDS
            || bend.abs() * partial.window_seconds > LARGEST_BEND * seconds
            || knots.len() <= 3
        {
            *loss = f32::INFINITY;
        }
    }
    spare_neighbours(&mut prices);
    for (index, [Knot { peak, noise, .. }, next]) in knots.array_windows().enumerate() {
        let ([loss, gain], half) = (prices[index], 0.5 * (next.peak.time - peak.time));
        let has_room = half >= SHORTEST_SECONDS && half * peak.frequency >= SHORTEST_CYCLES;
        let is_doubtful = half * peak.frequency < 1.0 || noise.is_infinite();
        let is_wanted = has_room && (!is_doubtful || gain > CLEAR_OF_NOISE * noise);
        prices[index][1] = if is_wanted { gain.min(loss).min(prices[index + 1][0]) } else { 0.0 };
    }
    let (hz, seconds, energy) =
        (knots[knots.len() / 2].peak.frequency, partial.span().length(), partial.energy());
    let favour = (1.0 + (hz / TREBLE_HZ).powi(2)) * (seconds / SCRAP_SECONDS).min(3.0).powi(2);
    let worth = ((favour * energy / (2.0 + seconds / 0.02)) as f32).min(f32::MAX);
    Options { worth, power: energy / seconds, knots: prices }
}

/// Each loss is reckoned with the neighbours in place, so of two neighbours only one may go. The cheapest
/// go first, and so along a slope of losses every other knot stays.
#[inline(always)]
fn spare_neighbours(prices: &mut [[f32; 2]]) {
    let mut stays = vec![false; prices.len()];
    for index in 1..prices.len() {
        stays[index] = !stays[index - 1] & (prices[index - 1][0] <= prices[index][0]);
    }
    let (mut later, mut later_stays) = (f32::INFINITY, true);
    for ([loss, _], stays) in prices.iter_mut().zip(stays).rev() {
        (later, later_stays) = (*loss, !later_stays & (later < *loss));
        *loss = if stays | later_stays { f32::INFINITY } else { *loss };
    }
}

/// The error that comes of doing without `here`.
#[inline(always)]
fn loss(before: &Peak, here: &Peak, after: &Peak) -> f32 {
    let (direct, seconds) = (Segment::between(before, after), after.time - before.time);
    let error = |amplitude: f64, turns: f64, time: f64| {
        let (other, angle) = (direct.amplitude_at(time), TAU * wrap_turns(turns - direct.turns_at(time)));
        (amplitude - other).powi(2) + amplitude * other * angle * angle
    };
    let [first, second] = [middle(before, here), middle(here, after)];
    // Simpson's rule over each segment. The neighbours then take up about half.
    let integral = error(here.amplitude.into(), here.turns(), here.time) * seconds
        + 4.0 * error(first.amplitude, first.turns, first.time) * (here.time - before.time)
        + 4.0 * error(second.amplitude, second.turns, second.time) * (after.time - here.time);
    // A segment whose phases add half a turn would be read as turning the other way.
    let wraps = (first.detail + second.detail).abs() > 0.4;
    (integral * (0.5 / 6.0)) as f32 * if wraps { 4.0 } else { 0.6 }
}

/// A segment half way along.
struct Middle {
    time: f64,
    amplitude: f64,
    turns: f64,
    /// The turns that the phases add over the whole segment.
    detail: f64,
}

#[inline(always)]
fn middle(from: &Peak, to: &Peak) -> Middle {
    let (detail, hz) = (advance(from, to).1, 0.75 * from.frequency + 0.25 * to.frequency);
    Middle {
        time: 0.5 * (from.time + to.time),
        amplitude: 0.5 * f64::from(from.amplitude + to.amplitude),
        turns: from.turns() + 0.5 * (hz * (to.time - from.time) + detail),
        detail,
    }
}

#[inline(always)]
fn rebuilt(mut partial: Partial, options: &Options, price: f32) -> Partial {
    let count = options.knots.as_flattened().iter().filter(|&&limit| limit >= price).count();
    for knots in &mut partial.channels {
        let mut next = Vec::with_capacity(count);
        for (index, (&Knot { peak, noise, .. }, &[stays, adds])) in
            knots.iter().zip(&options.knots).enumerate()
        {
            if stays >= price {
                next.push(Knot { noise, ..peak.into() });
            }
            if adds >= price {
                let after = &knots[index + 1].peak;
                let Middle { time, amplitude, turns, .. } = middle(&peak, after);
                let peak = Peak::new(time, 0.5 * (peak.frequency + after.frequency), amplitude as f32, 0.0);
                next.push(Knot { noise, ..peak.with_turns(turns).into() });
            }
        }
        *knots = next;
    }
    partial
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn neighbours_are_spared_as_if_the_cheapest_went_first(losses in prop::collection::vec(0u8..6, 1..20)) {
            let loss = |&loss: &u8| if loss == 5 { f32::INFINITY } else { loss.into() };
            let mut plain: Vec<f32> = [5].iter().chain(&losses).chain(&[5]).map(loss).collect();
            let mut prices: Vec<[f32; 2]> = plain.iter().map(|&loss| [loss, 0.0]).collect();
            let mut order: Vec<usize> = (0..plain.len()).collect();
            order.sort_by(|&a, &b| plain[a].total_cmp(&plain[b]));
            for index in order {
                if plain[index].is_finite() {
                    (plain[index - 1], plain[index + 1]) = (f32::INFINITY, f32::INFINITY);
                }
            }
            super::spare_neighbours(&mut prices);
            prop_assert_eq!(prices.iter().map(|[loss, _]| *loss).collect::<Vec<_>>(), plain);
        }
    }
}
