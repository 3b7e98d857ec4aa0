//! Rate-distortion allocation: puts the knots where they lower the error most.
//!
//! The rate is the number of sounding knots, and the distortion is the squared error of the waveform,
//! integrated over time. Every partial, every knot and every place for a new knot has a saving: the
//! distortion that it removes for each knot that it costs. One Lagrange multiplier, `lambda`, is found at
//! which all that save at least `lambda` just fill the budget. So a steady partial ends up with few knots,
//! and a lively one with many. A knot that `calm` finds to follow anything but its partial saves nothing.

use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::calm;
use super::partial::{Knot, Partial};
use crate::model::segment::{Segment, advance};
use crate::model::{Peak, wrap_turns};

/// No knot is added closer than this to another. Closer ones would follow noise far from the partial.
const SHORTEST_SECONDS: f64 = 0.0013;
/// No knot is removed if that leaves a longer segment.
const LONGEST_SECONDS: f64 = 0.08;
/// No knot is removed if that moves the frequency by more than this many resolutions.
const LARGEST_BEND: f64 = 0.4;
/// A knot is added only with this much of a cycle on each side.
const SHORTEST_CYCLES: f64 = 0.25;
/// Partials count for more above this, where the ear asks for more than their energy says.
const TREBLE_HZ: f64 = 3000.0;
/// Shorter partials count for less, and longer ones for more, so that whole tracks come before fragments.
const FRAGMENT_SECONDS: f64 = 0.1;
/// A partial's length counts in its favour up to this many times that of a fragment.
const MOST_FRAGMENT_LENGTHS: f64 = 3.0;
/// A whole partial is taken to cost this many knots, and one more in each `SPARSE_SEGMENT_SECONDS`. Both are
/// tuned: the first weighs against short partials, and the second against long faint ones.
const FEWEST_KNOTS: f64 = 2.0;
const SPARSE_SEGMENT_SECONDS: f64 = 0.02;
/// The share of a removed knot's error that is expected to remain once its neighbours are fitted again.
const SHARE_AFTER_REFIT: f32 = 0.6;
/// A segment whose phases add half a turn would be read as turning the other way. So where a removal would
/// leave one that adds more than this many turns, its error counts `WRAP_PENALTY` times.
const NEARLY_WRAPPING_TURNS: f64 = 0.4;
const WRAP_PENALTY: f32 = 4.0;
/// The histogram of savings ignores this many of their low bits, which finds `lambda` to within 1%.
const COARSE_BITS: u32 = 16;

/// The places in a knot's pair of savings: that of keeping it, and that of inserting another after it.
const KEEP: usize = 0;
const INSERT: usize = 1;

/// What a partial and each of its knots save. Each is kept for as long as `lambda` is no higher.
struct Savings {
    /// The saving of the whole partial for each knot, if it were as sparse as it could be.
    whole: f32,
    /// The mean of the partial's square.
    power: f64,
    /// Each knot's pair of savings, indexed by `KEEP` and `INSERT`.
    knots: Vec<[f32; 2]>,
}

/// Removes and adds knots, and drops partials, until at most `budget` knots sound.
///
/// Returns the partials, the strongest first, and the `lambda` that was used, which is at least
/// `least_lambda`.
pub fn allocate(partials: Vec<Partial>, budget: usize, least_lambda: f32) -> (Vec<Partial>, f32) {
    let level = Level::new();
    let savings: Vec<_> =
        partials.par_iter().map(|partial| dispatch!(level, _ => savings(partial))).collect();
    let lambda = lowest_lambda(&savings, budget).max(least_lambda);
    let mut kept: Vec<_> =
        partials.into_iter().zip(savings).filter(|(_, savings)| savings.whole >= lambda).collect();
    kept.par_sort_by(|(_, a), (_, b)| b.power.total_cmp(&a.power));
    let rebuilt = |(partial, savings)| dispatch!(level, _ => rebuilt(partial, &savings, lambda));
    (kept.into_par_iter().map(rebuilt).collect(), lambda)
}

/// The lowest `lambda` at which no more than `budget` knots sound.
fn lowest_lambda(savings: &[Savings], budget: usize) -> f32 {
    // The bits of a float that is not negative sort as it does, and go as its logarithm.
    let class = |saving: f32| (saving.abs().to_bits() >> COARSE_BITS) as usize;
    let mut counts = vec![0u32; class(f32::MAX) + 1];
    for Savings { whole, knots, .. } in savings {
        // The birth and the death do not sound.
        let each = knots.as_flattened();
        for &saving in &each[1..each.len() - 2] {
            counts[class(saving).min(class(*whole))] += 1;
        }
    }
    let mut sounding = 0;
    let too_low = counts.iter().rposition(|&count| {
        sounding += count as usize;
        sounding > budget
    });
    f32::from_bits(too_low.map_or(0, |class| (class as u32 + 1) << COARSE_BITS))
}

#[inline(always)]
fn savings(partial: &Partial) -> Savings {
    let knots = partial.knots();
    let mut savings = vec![[0f32; 2]; knots.len()];
    for knots in &partial.channels {
        for (index, [before, here, after]) in knots.array_windows().enumerate() {
            savings[index + 1][KEEP] += loss(&before.peak, &here.peak, &after.peak);
        }
        for (saving, knot) in savings.iter_mut().zip(knots) {
            saving[INSERT] += knot.gain;
        }
    }
    // The birth and the death always stay, and nothing comes after the death.
    savings[0][KEEP] = f32::INFINITY;
    savings[knots.len() - 1] = [f32::INFINITY, 0.0];
    for ([loss, _], three) in savings[1..].iter_mut().zip(knots.array_windows()) {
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
    spare_neighbours(&mut savings);
    for ([loss, _], knot) in savings.iter_mut().zip(knots) {
        if calm::follows_noise(partial, knot, *loss) {
            *loss = 0.0;
        }
    }
    let gains: Vec<f32> = savings[..knots.len() - 1].iter().map(|saving| saving[INSERT]).collect();
    for (index, [Knot { peak, .. }, next]) in knots.array_windows().enumerate() {
        let [loss, gain] = savings[index];
        let half = 0.5 * (next.peak.time - peak.time);
        let has_room = half >= SHORTEST_SECONDS && half * peak.frequency >= SHORTEST_CYCLES;
        let is_wanted = has_room && calm::follows_partial(partial, &gains, index);
        // A knot is inserted only between two that stay.
        savings[index][INSERT] = if is_wanted { gain.min(loss).min(savings[index + 1][KEEP]) } else { 0.0 };
    }
    let hz = knots[knots.len() / 2].peak.frequency;
    let seconds = partial.span().length();
    let energy = partial.energy();
    let favour =
        (1.0 + (hz / TREBLE_HZ).powi(2)) * (seconds / FRAGMENT_SECONDS).min(MOST_FRAGMENT_LENGTHS).powi(2);
    let rate = FEWEST_KNOTS + seconds / SPARSE_SEGMENT_SECONDS;
    Savings {
        whole: ((favour * energy / rate) as f32).min(f32::MAX),
        power: energy / seconds,
        knots: savings,
    }
}

/// Each loss is reckoned with the neighbours in place, so of two neighbours only one may go. The cheapest
/// go first, and so along a slope of losses every other knot stays.
#[inline(always)]
fn spare_neighbours(savings: &mut [[f32; 2]]) {
    let mut stays = vec![false; savings.len()];
    for index in 1..savings.len() {
        stays[index] = !stays[index - 1] & (savings[index - 1][KEEP] <= savings[index][KEEP]);
    }
    let mut later = f32::INFINITY;
    let mut later_stays = true;
    for ([loss, _], stays) in savings.iter_mut().zip(stays).rev() {
        later_stays = !later_stays & (later < *loss);
        later = *loss;
        *loss = if stays | later_stays { f32::INFINITY } else { *loss };
    }
}

/// The distortion that comes of doing without `here`.
#[inline(always)]
fn loss(before: &Peak, here: &Peak, after: &Peak) -> f32 {
    let direct = Segment::between(before, after);
    let seconds = after.time - before.time;
    let error = |amplitude: f64, turns: f64, time: f64| {
        let other = direct.amplitude_at(time);
        let angle = TAU * wrap_turns(turns - direct.turns_at(time));
        (amplitude - other).powi(2) + amplitude * other * angle * angle
    };
    let [first, second] = [middle(before, here), middle(here, after)];
    // This is Simpson's rule over each segment, without its sixth. The error is zero at the outer knots.
    let integral = error(here.amplitude.into(), here.turns(), here.time) * seconds
        + 4.0 * error(first.amplitude, first.turns, first.time) * (here.time - before.time)
        + 4.0 * error(second.amplitude, second.turns, second.time) * (after.time - here.time);
    // The mean square of a sinusoid is half its squared amplitude.
    let distortion = (integral * (0.5 / 6.0)) as f32;
    let wraps = (first.detail + second.detail).abs() > NEARLY_WRAPPING_TURNS;
    distortion * if wraps { WRAP_PENALTY } else { SHARE_AFTER_REFIT }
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
    let (_, detail) = advance(from, to);
    // This is the mean frequency over the first half.
    let hz = 0.75 * from.frequency + 0.25 * to.frequency;
    Middle {
        time: 0.5 * (from.time + to.time),
        amplitude: 0.5 * f64::from(from.amplitude + to.amplitude),
        turns: from.turns() + 0.5 * (hz * (to.time - from.time) + detail),
        detail,
    }
}

/// `partial` with the knots, old and new, that save at least `lambda`.
#[inline(always)]
fn rebuilt(mut partial: Partial, savings: &Savings, lambda: f32) -> Partial {
    let count = savings.knots.as_flattened().iter().filter(|&&saving| saving >= lambda).count();
    for knots in &mut partial.channels {
        let mut next = Vec::with_capacity(count);
        for (index, (&Knot { peak, noise, .. }, &[keep, insert])) in
            knots.iter().zip(&savings.knots).enumerate()
        {
            if keep >= lambda {
                next.push(Knot { noise, ..peak.into() });
            }
            if insert >= lambda {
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
            let mut savings: Vec<[f32; 2]> = plain.iter().map(|&loss| [loss, 0.0]).collect();
            let mut order: Vec<usize> = (0..plain.len()).collect();
            order.sort_by(|&a, &b| plain[a].total_cmp(&plain[b]));
            for index in order {
                if plain[index].is_finite() {
                    (plain[index - 1], plain[index + 1]) = (f32::INFINITY, f32::INFINITY);
                }
            }
            super::spare_neighbours(&mut savings);
            prop_assert_eq!(savings.iter().map(|[loss, _]| *loss).collect::<Vec<_>>(), plain);
        }
    }
}
