//! Onset detection: the moments at which a set of tracks suddenly grows.

use crate::model::{Span, Track};

/// The time from one reading of the amplitude to the next. Shorter places an attack more closely, and is slower.
const HOP_SECONDS: f64 = 0.0025;
/// Growth is summed over so many hops to each side.
const REACH_HOPS: usize = 5;
/// An attack brings at least this share of the amplitude that follows it.
const LEAST_SHARE: f64 = 0.3;
/// An attack also brings at least this share of the largest amplitude in the sound, which is 40 dB under it.
const LEAST_OF_LOUDEST: f64 = 0.01;
/// Partials of noise come and go all the time, so what dies away counts against what grows by this much.
const DECAY_WEIGHT: f64 = 0.7;
/// Of attacks closer than this, only the strongest counts.
pub const APART_SECONDS: f64 = 0.06;
/// An attack starts in the hop in which it has made this share of its growth.
const START_SHARE: f64 = 0.1;
/// The sound has begun once it has this share of its largest amplitude, which is 20 dB under it.
const ONSET_SHARE: f64 = 0.1;

/// The tracks' summed amplitude at regular hops, and how much of it has grown in each.
pub struct Growth {
    start: f64,
    levels: Vec<f64>,
    grown: Vec<f64>,
}

impl Growth {
    pub fn of(tracks: &[&Track]) -> Self {
        let span = Track::span_of(tracks.iter().copied()).unwrap_or_default();
        // What the amplitudes rise by in each hop, and what they fall by.
        let mut changes = vec![[0.0; 2]; (span.length() / HOP_SECONDS) as usize + 1];
        let mut change = |from: f64, to: f64, by: f32| {
            let hops = Span::new((from - span.start) / HOP_SECONDS, (to - span.start) / HOP_SECONDS);
            let (first, last) = (hops.start as usize, hops.end as usize);
            for (hop, sums) in (first..).zip(&mut changes[first..=last]) {
                let inside = hops.clamp(hop as f64 + 1.0) - hops.clamp(hop as f64);
                sums[usize::from(by < 0.0)] +=
                    f64::from(by) * if first == last { 1.0 } else { inside / hops.length() };
            }
        };
        for peaks in tracks.iter().map(|track| track.peaks()) {
            let (first, last) = (peaks[0], peaks[peaks.len() - 1]);
            change(first.time, first.time, first.amplitude);
            for [from, to] in peaks.array_windows() {
                change(from.time, to.time, to.amplitude - from.amplitude);
            }
            change(last.time, last.time, -last.amplitude);
        }
        let levels = changes.iter().scan(0.0, |level, [up, down]| {
            *level += up + down;
            Some(*level)
        });
        let grown = changes.iter().map(|[up, down]| up + DECAY_WEIGHT * down).collect();
        Self { start: span.start, levels: levels.collect(), grown }
    }

    fn time(&self, hop: f64) -> f64 {
        self.start + (hop + 0.5) * HOP_SECONDS
    }

    fn loudest(&self) -> f64 {
        self.levels.iter().copied().fold(0.0, f64::max)
    }

    /// The time at which the sound first comes near its loudest.
    pub fn onset(&self) -> f64 {
        let loud = ONSET_SHARE * self.loudest();
        self.time(self.levels.iter().position(|&level| level >= loud).unwrap_or(0) as f64)
    }

    /// The start of each attack, in order.
    pub fn attacks(&self) -> Vec<f64> {
        let near =
            |hop: usize, reach: usize| hop.saturating_sub(reach)..(hop + reach + 1).min(self.grown.len());
        let rises: Vec<f64> =
            (0..self.grown.len()).map(|hop| self.grown[near(hop, REACH_HOPS)].iter().sum()).collect();
        let faintest = LEAST_OF_LOUDEST * self.loudest();
        let is_attack = |&hop: &usize| {
            let after = self.levels[near(hop, REACH_HOPS).end - 1];
            let mut rivals = near(hop, (APART_SECONDS / HOP_SECONDS) as usize);
            rises[hop] > faintest.max(LEAST_SHARE * after)
                && rivals
                    .all(|other| rises[other] < rises[hop] || (rises[other] == rises[hop] && other >= hop))
        };
        let start = |hop: usize| {
            let grown = |hop: usize| self.grown[hop].max(0.0);
            let mut left = START_SHARE * near(hop, REACH_HOPS).map(grown).sum::<f64>();
            let has_started = |&hop: &usize| {
                left -= grown(hop);
                left <= 0.0
            };
            self.time(near(hop, REACH_HOPS).find(has_started).unwrap_or(hop) as f64 - 0.5)
        };
        (0..rises.len()).filter(is_attack).map(start).collect()
    }
}
