//! Fits a hum to one passage, by iteratively reweighted least squares.
//!
//! Each harmonic has one amplitude and phase, and all share a drift of phase and a level that change with time.
//! The three are improved in turn. A frame weighs by the inverse of what the hum leaves unexplained there, so
//! the fit comes from the quiet moments of each harmonic, and a note that sounds on one has little say.

use std::f64::consts::TAU;

use rustfft::num_complex::{Complex32, Complex64};

use super::harmonics::{Frames, Harmonic};
use super::search::{Course, REACH_HZ};
use crate::engine::dsp::plans;
use crate::engine::dsp::statistics::{largest, median};
use crate::engine::dsp::whittaker::{BEND, SLOPE, Weighted, smoothest};

/// More rounds than these change nothing.
const ROUNDS: usize = 5;
/// The frequency and the level are taken to wander as random walks, by so much in a second. That is more than
/// the mains do, so that the wow of a tape is followed too.
const WANDER_HZ: f64 = 0.02;
const WANDER_LEVEL: f64 = 0.08;
/// A step in the level costs less once it is there, so it sharpens over so many passes where a hum is switched on.
const LEVEL_PASSES: usize = 3;
/// The level rises no further above the usual one, so that it cannot follow a note.
const HIGHEST_LEVEL: f64 = 2.0;
/// Where nothing is known, this tiny weight holds a curve where it is.
const HOLDING_WEIGHT: f64 = 0.01;
/// No hum is steadier than this share of its power, so no frame can outweigh all others.
const UNSTEADY_POWER: f64 = 1e-4;

/// A harmonic is taken out if its significance is above this, which chance gives to fewer than one in a hundred.
const SIGNIFICANT: f64 = 5.0;
/// There clearly is hum if one of its lowest three harmonics is this significant, which held notes seldom are.
const CLEAR_ALONE: f64 = 60.0;
const LOWEST_HARMONICS: usize = 3;
/// So there is if `SERIES` harmonics are this significant. A steady note meets fewer of them.
const CLEAR_IN_SERIES: f64 = 12.0;
const SERIES: usize = 5;
/// A higher harmonic must be as clear as that if it is this many times as large as its `NEIGHBOURS` on each side.
const STANDING_OUT: f64 = 3.0;
const NEIGHBOURS: usize = 2;
/// A held note leaks less than this share of its power into the harmonics near it, where that can look like a hum.
const LEAKAGE: f64 = 1e-3;
/// A hum counts as sounding while it has this share of its highest level.
const LASTING_LEVEL: f64 = 0.25;
/// One period is read from a table of this length, which keeps the highest harmonics true to 60 dB.
const TABLE: usize = 1 << 14;

/// The hum of one passage.
#[derive(Clone)]
pub struct Hum {
    pub frames: Frames,
    /// In each frame, how many cycles its fundamental is ahead of the nominal frequency.
    turns: Vec<f64>,
    /// In each frame, the factor on all its amplitudes.
    levels: Vec<f64>,
    lines: Vec<Line>,
}

/// One harmonic of a hum in one channel.
#[derive(Clone, Copy)]
struct Line {
    channel: usize,
    number: usize,
    amplitude: Complex64,
    /// Its power, over the power that chance would give it.
    significance: f64,
}

/// What all harmonics say of one frame: the slope and the curvature of its likelihood.
#[derive(Clone, Copy, Default)]
struct Evidence {
    pull: f64,
    weight: f64,
}

impl Line {
    /// Its amplitude, less the share that chance accounts for, or nothing if it is not significant.
    fn trusted(&self) -> Complex64 {
        if self.significance > SIGNIFICANT {
            self.amplitude * (1.0 - 1.0 / self.significance)
        } else {
            Complex64::ZERO
        }
    }
}

/// `lines`, which rise in each channel, with no significance for those that are more likely a held note's partial.
fn without_notes(lines: Vec<Line>) -> Vec<Line> {
    let judged = |(place, line): (usize, &Line)| {
        let near = &lines[place.saturating_sub(NEIGHBOURS)..lines.len().min(place + NEIGHBOURS + 1)];
        let mut others =
            near.iter().filter(|other| other.channel == line.channel && other.number != line.number);
        let stands_out = others.all(|other| line.amplitude.norm() > STANDING_OUT * other.amplitude.norm());
        let is_note = stands_out && line.number > LOWEST_HARMONICS && line.significance < CLEAR_ALONE;
        if is_note { Line { significance: 0.0, ..*line } } else { *line }
    };
    lines.iter().enumerate().map(judged).collect()
}

impl Hum {
    /// The hum in `harmonics` that roughly follows `course`.
    pub fn fitted(frames: Frames, course: &Course, harmonics: &[Harmonic]) -> Self {
        let mut turns = vec![0.0];
        for [from, to] in course.drift_hz.array_windows() {
            turns.push(turns[turns.len() - 1] + from.midpoint(*to) * frames.hop_seconds());
        }
        Self { frames, turns, levels: vec![1.0; frames.count], lines: Vec::new() }
            .improved(harmonics, &course.is_sure)
    }

    /// The same hum, fitted again to other `harmonics` of the same frames.
    pub fn refitted(&self, harmonics: &[Harmonic]) -> Self {
        self.clone().improved(harmonics, &vec![true; self.frames.count])
    }

    /// The first amplitudes come only from the frames in which the hum `is_sure`. Quiet frames without it would
    /// outweigh those.
    fn improved(mut self, harmonics: &[Harmonic], is_sure: &[bool]) -> Self {
        let first_line = |harmonic: &Harmonic| {
            let weights = harmonic.quiet_weights(&self.frames).into_iter().zip(is_sure);
            let weights = weights.map(|(weight, &is_sure)| if is_sure { weight } else { 0.0 });
            self.line(harmonic, &self.stilled(harmonic), weights)
        };
        self.lines = without_notes(harmonics.iter().map(first_line).collect());
        for _ in 0..ROUNDS {
            self.improve_turns(harmonics);
            self.improve_levels(harmonics);
            let next_line = |(harmonic, line): (&Harmonic, &Line)| {
                let values = self.stilled(harmonic);
                self.line(harmonic, &values, self.weights(line, &values).into_iter())
            };
            self.lines = without_notes(harmonics.iter().zip(&self.lines).map(next_line).collect());
        }
        self
    }

    /// The values of `harmonic` with the drift taken out, so that the hum stands still in them.
    fn stilled(&self, harmonic: &Harmonic) -> Vec<Complex64> {
        let back = |turns: &f64| Complex64::cis(-TAU * harmonic.number as f64 * turns);
        harmonic.values.iter().zip(&self.turns).map(|(value, turns)| value * back(turns)).collect()
    }

    fn weights(&self, line: &Line, stilled: &[Complex64]) -> Vec<f64> {
        let left = stilled
            .iter()
            .zip(&self.levels)
            .map(|(value, level)| (value - line.amplitude * level).norm_sqr());
        self.frames.weights(left, |_| UNSTEADY_POWER * line.amplitude.norm_sqr())
    }

    fn line(&self, harmonic: &Harmonic, stilled: &[Complex64], weights: impl Iterator<Item = f64>) -> Line {
        let (mut sum, mut precision) = (Complex64::ZERO, f64::MIN_POSITIVE);
        for ((value, level), weight) in stilled.iter().zip(&self.levels).zip(weights) {
            sum += value * (weight * level);
            precision += weight * level * level;
        }
        let amplitude = sum / precision;
        let significance = amplitude.norm_sqr() * precision;
        Line { channel: harmonic.channel, number: harmonic.number, amplitude, significance }
    }

    /// Sums over the significant lines what `said` makes of a harmonic's number, its weighted correlation with
    /// the line, and the line's weighted power.
    fn evidence(
        &self,
        harmonics: &[Harmonic],
        said: impl Fn(f64, Complex64, f64) -> Evidence,
    ) -> Vec<Evidence> {
        let mut sums = vec![Evidence::default(); self.frames.count];
        for (harmonic, line) in
            harmonics.iter().zip(&self.lines).filter(|(_, line)| line.significance > SIGNIFICANT)
        {
            let values = self.stilled(harmonic);
            for ((sum, value), weight) in sums.iter_mut().zip(&values).zip(self.weights(line, &values)) {
                // The real and the imaginary part of a value each have half of its power.
                let probe = line.trusted().conj() * (2.0 * weight);
                let own = said(line.number as f64, probe * value, (probe * line.amplitude).re);
                sum.pull += own.pull;
                sum.weight += own.weight;
            }
        }
        sums
    }

    /// Makes one Gauss-Newton step.
    fn improve_turns(&mut self, harmonics: &[Harmonic]) {
        let evidence = self.evidence(harmonics, |number, correlation, power| Evidence {
            pull: TAU * number * correlation.im,
            weight: (TAU * number).powi(2) * power,
        });
        let point = |((evidence, turns), level): ((&Evidence, &f64), &f64)| {
            let weight = level * level * evidence.weight + HOLDING_WEIGHT;
            Weighted { weight, product: weight * turns + level * evidence.pull }
        };
        let points: Vec<Weighted> = evidence.iter().zip(&self.turns).zip(&self.levels).map(point).collect();
        let stiffness = 1.0 / (WANDER_HZ.powi(2) * self.frames.hop_seconds().powi(3));
        self.turns = smoothest(&points, BEND, |_| stiffness);
    }

    fn improve_levels(&mut self, harmonics: &[Harmonic]) {
        let evidence = self
            .evidence(harmonics, |_, correlation, power| Evidence { pull: correlation.re, weight: power });
        let point = |evidence: &Evidence| Weighted {
            weight: evidence.weight + HOLDING_WEIGHT,
            product: evidence.pull + HOLDING_WEIGHT,
        };
        let points: Vec<Weighted> = evidence.iter().map(point).collect();
        let usual_step = WANDER_LEVEL.powi(2) * self.frames.hop_seconds();
        for _ in 0..LEVEL_PASSES {
            let stiffness =
                |frame: usize| 1.0 / (usual_step + (self.levels[frame + 1] - self.levels[frame]).powi(2));
            let levels = smoothest(&points, SLOPE, stiffness);
            self.levels = levels.into_iter().map(|level| level.clamp(0.0, HIGHEST_LEVEL)).collect();
        }
    }

    /// Whether it is in `harmonics` beyond chance, and is no note beside the hum's frequency that the fit has slid over to.
    pub fn is_clear(&self, harmonics: &[Harmonic]) -> bool {
        if median(&self.drift_hz()).abs() > REACH_HZ {
            return false;
        }
        let is_leakage = |line: &Line| {
            let is_near = |other: &&Harmonic| {
                other.channel == line.channel && other.number.abs_diff(line.number) <= NEIGHBOURS
            };
            harmonics
                .iter()
                .filter(is_near)
                .any(|other| line.amplitude.norm_sqr() < LEAKAGE * other.quiet_power())
        };
        let above =
            |least: f64| self.lines.iter().filter(move |line| line.significance > least && !is_leakage(line));
        let mut series: Vec<usize> = above(CLEAR_IN_SERIES).map(|line| line.number).collect();
        series.sort_unstable();
        series.dedup();
        series.len() >= SERIES || above(CLEAR_ALONE).any(|line| line.number <= LOWEST_HARMONICS)
    }

    /// Whether it sounds for most of the passage, which a note that it might be mistaken for seldom does.
    pub fn lasts(&self) -> bool {
        median(&self.levels) >= LASTING_LEVEL * largest(&self.levels)
    }

    /// Its mean power, in all channels together.
    pub fn power(&self) -> f64 {
        let level = self.levels.iter().map(|level| level * level).sum::<f64>() / self.levels.len() as f64;
        0.5 * level * self.lines.iter().map(|line| line.trusted().norm_sqr()).sum::<f64>()
    }

    /// How far it lies from the nominal frequency in each frame.
    pub fn drift_hz(&self) -> Vec<f64> {
        let last = self.turns.len() - 1;
        let slope = |frame: usize| (self.turns[frame + 1] - self.turns[frame]) / self.frames.hop_seconds();
        (0..=last).map(|frame| slope(frame.min(last - 1))).collect()
    }

    /// Its sound in `channel` at any time. Beyond its frames it goes on at the same frequency and level.
    pub fn wave(&self, channel: usize) -> impl Fn(f64) -> f64 {
        let inverse = plans::real_inverse(TABLE);
        let (mut bins, mut table) = (inverse.make_input_vec(), inverse.make_output_vec());
        for line in self.lines.iter().filter(|line| line.channel == channel) {
            let half = 0.5 * line.trusted();
            bins[line.number] = Complex32::new(half.re as f32, half.im as f32);
        }
        inverse.process(&mut bins, &mut table).expect("the outer bins are empty");
        move |time: f64| {
            let position = self.frames.position(time);
            let frame = (position as usize).min(self.frames.count - 2);
            let between =
                |values: &[f64], share: f64| values[frame] + share * (values[frame + 1] - values[frame]);
            let share = position - frame as f64;
            let turns = self.frames.nominal_hz * time + between(&self.turns, share);
            let place = turns.rem_euclid(1.0) * TABLE as f64;
            let [from, to] = [0, 1].map(|next| f64::from(table[(place as usize + next) % TABLE]));
            between(&self.levels, share.clamp(0.0, 1.0)) * (from + place.fract() * (to - from))
        }
    }
}
