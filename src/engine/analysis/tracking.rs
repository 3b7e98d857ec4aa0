//! Links the peaks of successive frames into tracks.

use crate::model::Peak;
use crate::model::matching::nearest_first;

/// The peaks of each track of one channel, before the tracks have ids.
pub type Partials = Vec<Vec<Peak>>;

/// A peak that is strong enough to continue a track, and perhaps to start one.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub peak: Peak,
    pub can_start: bool,
}

/// The tracks of one channel as they grow. Each starts with a silent birth in the frame before its
/// first peak, and ends with a silent death in the frame after its last.
pub struct Tracker {
    drift: f64,
    /// The time of the latest frame.
    time: f64,
    alive: Partials,
    dead: Partials,
    /// The peaks in all its tracks.
    pub peak_count: usize,
}

impl Tracker {
    /// A tracker that has seen an empty frame at time 0.
    pub fn new(drift: f64) -> Self {
        Self { drift, time: 0.0, alive: Vec::new(), dead: Vec::new(), peak_count: 0 }
    }

    /// Takes the next frame, whose candidates are in rising frequency.
    pub fn push(&mut self, time: f64, candidates: &[Candidate]) {
        let before: Vec<f64> = self.alive.iter().map(|peaks| peaks[peaks.len() - 1].frequency).collect();
        let after: Vec<f64> = candidates.iter().map(|candidate| candidate.peak.frequency).collect();
        let mut taken = vec![false; candidates.len()];
        let mut alive = Vec::with_capacity(candidates.len());
        self.peak_count += self.alive.len();
        for (mut peaks, partner) in self.alive.drain(..).zip(nearest_first(&before, &after, self.drift)) {
            if let Some(partner) = partner {
                taken[partner] = true;
                peaks.push(candidates[partner].peak);
                alive.push(peaks);
            } else {
                peaks.push(peaks[peaks.len() - 1].silent_at(time));
                peaks.shrink_to_fit();
                self.dead.push(peaks);
            }
        }
        for (candidate, _) in
            candidates.iter().zip(taken).filter(|(candidate, taken)| candidate.can_start && !taken)
        {
            alive.push(vec![candidate.peak.silent_at(self.time), candidate.peak]);
            self.peak_count += 2;
        }
        (self.alive, self.time) = (alive, time);
    }

    /// Ends every track at `time`.
    pub fn finish(mut self, time: f64) -> Partials {
        self.push(time, &[]);
        self.dead
    }
}
