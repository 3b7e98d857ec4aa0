//! The fundamental that a set of tracks implies, over time.

use super::{Span, Track};

/// Fine enough to follow vibrato to about a cent.
const STEP_SECONDS: f64 = 0.01;
/// The loudest partials that vote at each step.
const VOTERS: usize = 10;
const LOWEST_HZ: f64 = 40.0;
/// A partial within this share of the fundamental from a multiple of it is a harmonic.
const TOLERANCE: f64 = 0.06;
/// Harmonics must hold this share of the voters' amplitude for the sound to have a pitch.
const PITCHED_SHARE: f64 = 0.8;
/// Any two frequencies are nearly harmonics of something.
const FEWEST_HARMONICS: usize = 3;

/// A fundamental frequency at regular steps, and the cycles that it has made.
pub struct PitchCurve {
    start: f64,
    /// The fundamental, where there is one, and its turns since the start.
    steps: Vec<(Option<f64>, f64)>,
}

#[derive(Clone, Copy, Default)]
struct Voter {
    hz: f32,
    amplitude: f32,
}

impl PitchCurve {
    pub fn of(tracks: &[&Track]) -> Self {
        let span = tracks.iter().map(|track| track.span()).reduce(Span::union).unwrap_or_default();
        let mut voters = vec![[Voter::default(); VOTERS]; (span.length() / STEP_SECONDS) as usize + 2];
        let step_at = |time: f64| ((time - span.start) / STEP_SECONDS).ceil() as usize;
        for pair in tracks.iter().flat_map(|track| track.peaks().windows(2)) {
            for (step, ranked) in
                voters.iter_mut().enumerate().take(step_at(pair[1].time)).skip(step_at(pair[0].time))
            {
                let peak = pair[0].towards(&pair[1], span.start + step as f64 * STEP_SECONDS);
                if let Some(rank) = ranked.iter().position(|voter| voter.amplitude < peak.amplitude) {
                    ranked[rank..].rotate_right(1);
                    ranked[rank] = Voter { hz: peak.frequency as f32, amplitude: peak.amplitude };
                }
            }
        }
        let (mut turns, mut before) = (0.0, None);
        let steps = voters.iter().map(|ranked| {
            let hz = fundamental(ranked);
            if let Some(now) = hz.or(before) {
                turns += 0.5 * (before.unwrap_or(now) + now) * STEP_SECONDS;
            }
            before = hz;
            (hz, turns)
        });
        Self { start: span.start, steps: steps.collect() }
    }

    /// If `hz` is a harmonic at `time`, the turns that an exact such harmonic has made by then.
    pub fn harmonic_turns(&self, time: f64, hz: f64) -> Option<f64> {
        let step = (((time - self.start) / STEP_SECONDS) as usize).min(self.steps.len() - 2);
        let ((from, turns), (to, _)) = (self.steps[step], self.steps[step + 1]);
        let (from, to) = (from.or(to)?, to.or(from)?);
        let elapsed = time - self.start - step as f64 * STEP_SECONDS;
        let now = from + (to - from) * elapsed / STEP_SECONDS;
        Some(harmonic_number(hz, now)? * (turns + 0.5 * (from + now) * elapsed))
    }
}

fn harmonic_number(hz: f64, fundamental: f64) -> Option<f64> {
    let number = (hz / fundamental).round();
    (number >= 1.0 && (hz / fundamental - number).abs() < TOLERANCE).then_some(number)
}

/// The highest fundamental that the loudest voter and nearly all the rest are harmonics of.
fn fundamental(ranked: &[Voter; VOTERS]) -> Option<f64> {
    let total: f64 = ranked.iter().map(|voter| f64::from(voter.amplitude)).sum();
    let candidates = (1..=12).map(|number| f64::from(ranked[0].hz) / f64::from(number));
    candidates.take_while(|&hz| hz >= LOWEST_HZ).find_map(|candidate| {
        let (mut numbers, mut share, mut moment, mut weight) = (0u64, 0.0, 0.0, 0.0);
        for voter in ranked {
            let (hz, amplitude) = (f64::from(voter.hz), f64::from(voter.amplitude));
            if let Some(number) = harmonic_number(hz, candidate) {
                numbers |= 1 << (number as u32).min(63);
                share += amplitude / total;
                moment += amplitude * hz;
                weight += amplitude * number;
            }
        }
        (share >= PITCHED_SHARE && numbers.count_ones() as usize >= FEWEST_HARMONICS).then(|| moment / weight)
    })
}
