//! A track's curves as regular signals, cut into the stretches in which they hold steady.
//!
//! Attacks and changes of note lie between the runs, so no filter smooths them.

use std::ops::Range;

use crate::engine::dsp::filter::{extended, low_pass, weighted};
use crate::engine::estimate::pitch::{HOP_SECONDS, Pitch, PitchCurve, hop_from, time_of};
use crate::model::{Peak, Track};

/// A shorter run holds less than two cycles of a vibrato.
const FEWEST_HOPS: usize = 30;
/// Means over so many hops hide a vibrato, and show a jump.
const MEAN_HOPS: usize = 19;
/// Means of the frequency that lie further apart, as those of two semitones do, are a change of note.
const JUMP_CENTS: f64 = 70.0;
/// No vibrato moves the pitch this far in one hop. Such a step is a change of note or an error of the pitch, which
/// the means can miss or misplace if it is brief.
const LARGEST_STEP_CENTS: f64 = 90.0;
/// Means of the level that lie further apart are an attack or a release. Less would also cut a swell into runs.
const JUMP_DB: f64 = 9.0;
/// So many hops on each side of a jump belong to it.
const MARGIN_HOPS: usize = 4;
/// A level under this share of the mean beside it is still in its attack, or already in its release.
const RISEN_SHARE: f64 = 0.7;
/// Levels under this share of the track's loudest, which is 80 dB, are all alike when jumps are sought.
const FLOOR_SHARE: f64 = 1e-4;
/// What moves more slowly than this is the envelope. The filter has shut at twice the figure.
const ENVELOPE_HZ: f64 = 1.7;
/// That filter reaches so many hops to each side.
const ENVELOPE_HOPS: usize = 60;
/// Peaks can be closer than the hops, so a curve is read this much more finely and filtered down.
const OVERSAMPLING: usize = 3;
/// The cutoff of that anti-aliasing filter, in cycles for each hop. It lies a little under the Nyquist limit.
const CUTOFF: f64 = 0.4;

/// A steady stretch of a curve.
pub struct SteadyRun {
    pub first: usize,
    /// The curve less its envelope: cents, or amplitude.
    pub wobble: Vec<f64>,
    /// How much it counts beside the others at its time.
    pub weight: f64,
}

pub fn cents(hz: f64) -> f64 {
    1200.0 * hz.max(1e-3).log2()
}

pub fn of_pitch(pitch: &PitchCurve) -> Vec<SteadyRun> {
    let hops: Vec<_> = pitch.hops().collect();
    let goes_on = |a: Pitch, b: Pitch| (cents(a.hz) - cents(b.hz)).abs() < LARGEST_STEP_CENTS;
    let voiced = hops.chunk_by(|a, b| a.1.zip(b.1).is_some_and(|(a, b)| goes_on(a, b)));
    voiced
        .flat_map(|hops| {
            let pitches = || hops.iter().filter_map(|hop| hop.1);
            let loudest = pitches().map(|pitch| pitch.amplitude).fold(0.0, f32::max);
            in_cents(hops[0].0, &pitches().map(|pitch| cents(pitch.hz)).collect::<Vec<_>>(), loudest)
        })
        .collect()
}

pub fn of_frequency(track: &Track) -> Vec<SteadyRun> {
    let values: Vec<f64> = sampled(track, |peak| peak.frequency).into_iter().map(cents).collect();
    in_cents(hop_from(track.span().start), &values, track.loudest())
}

pub fn of_amplitude(track: &Track) -> Vec<SteadyRun> {
    let values = sampled(track, |peak| peak.amplitude.into());
    let floor = FLOOR_SHARE * f64::from(track.loudest()) + f64::MIN_POSITIVE;
    let jump = |before: f64, after: f64| 20.0 * (after.max(floor) / before.max(floor)).log10() / JUMP_DB;
    let risen = |mut hops: Range<usize>| {
        let is_low = |hop: usize, beside: Range<usize>| values[hop] < RISEN_SHARE * mean(&values[beside]);
        while hops.len() > MEAN_HOPS && is_low(hops.start, hops.start..hops.start + MEAN_HOPS) {
            hops.start += 1;
        }
        while hops.len() > MEAN_HOPS && is_low(hops.end - 1, hops.end - MEAN_HOPS..hops.end) {
            hops.end -= 1;
        }
        hops
    };
    let first = hop_from(track.span().start);
    between_jumps(&values, jump)
        .into_iter()
        .filter_map(|hops| run(first, &values, risen(hops), 1.0))
        .collect()
}

fn in_cents(first: usize, values: &[f64], loudest: f32) -> Vec<SteadyRun> {
    let steady = between_jumps(values, |before, after| (after - before) / JUMP_CENTS);
    steady.into_iter().filter_map(|hops| run(first, values, hops, f64::from(loudest).powi(2))).collect()
}

/// One value of the track at each hop. A track too short for any run gives none.
fn sampled(track: &Track, value: impl Fn(&Peak) -> f64) -> Vec<f64> {
    const REACH: usize = 3 * OVERSAMPLING;

    let span = track.span();
    let peaks = track.peaks();
    let mut next = 1;
    let hops = hop_from(span.start)..hop_from(span.end);
    if hops.len() < FEWEST_HOPS {
        return Vec::new();
    }
    let read = |index: usize| {
        let offset = (index as f64 - REACH as f64) * HOP_SECONDS / OVERSAMPLING as f64;
        let time = span.clamp(time_of(hops.start) + offset);
        while peaks[next].time < time {
            next += 1;
        }
        value(&peaks[next - 1].towards(&peaks[next], time))
    };
    let fine: Vec<f64> = (0..hops.len() * OVERSAMPLING + 2 * REACH).map(read).collect();
    let kernel = low_pass(CUTOFF / OVERSAMPLING as f64, REACH);
    fine.windows(kernel.len()).step_by(OVERSAMPLING).map(|near| weighted(near, &kernel)).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The stretches of `values` between their jumps. `jump` is beyond ±1 if the means on two sides of a hop lie too
/// far apart.
fn between_jumps(values: &[f64], jump: impl Fn(f64, f64) -> f64) -> Vec<Range<usize>> {
    let means: Vec<f64> = values.windows(MEAN_HOPS).map(mean).collect();
    let sizes: Vec<f64> =
        means.iter().zip(means.iter().skip(MEAN_HOPS)).map(|(&a, &b)| jump(a, b).abs()).collect();
    let is_jump = |&place: &usize| {
        let near = &sizes[place.saturating_sub(MEAN_HOPS / 2)..sizes.len().min(place + MEAN_HOPS / 2)];
        sizes[place] > 1.0 && near.iter().all(|&size| size <= sizes[place])
    };
    let jumps = (0..sizes.len()).filter(is_jump).map(|place| place + MEAN_HOPS);
    let edges: Vec<usize> = [0].into_iter().chain(jumps).chain([values.len()]).collect();
    edges.windows(2).map(|pair| pair[0] + MARGIN_HOPS..pair[1].saturating_sub(MARGIN_HOPS)).collect()
}

/// The run of `values` over `hops`, unless it is too short. `values` start at the hop `first`.
fn run(first: usize, values: &[f64], hops: Range<usize>, weight: f64) -> Option<SteadyRun> {
    static ENVELOPE: std::sync::LazyLock<Vec<f64>> =
        std::sync::LazyLock::new(|| low_pass(ENVELOPE_HZ * HOP_SECONDS, ENVELOPE_HOPS));

    let values = values.get(hops.clone()).filter(|values| values.len() >= FEWEST_HOPS)?;
    let longer = extended(values, ENVELOPE_HOPS);
    let less_envelope = |(value, near): (&f64, &[f64])| value - weighted(near, &ENVELOPE);
    let wobble = values.iter().zip(longer.windows(ENVELOPE.len())).map(less_envelope).collect();
    Some(SteadyRun { first: first + hops.start, wobble, weight })
}
