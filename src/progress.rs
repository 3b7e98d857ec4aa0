//! How long work reports its progress and learns that it is no longer wanted.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

/// A handle shared between some work and whoever waits for it. Clones see the same state.
#[derive(Clone, Debug)]
pub struct Progress {
    state: Arc<State>,
    /// The part of the whole that reports through this handle cover.
    part: [f32; 2],
}

impl Default for Progress {
    fn default() -> Self {
        Self { state: Arc::default(), part: [0.0, 1.0] }
    }
}

#[derive(Debug, Default)]
struct State {
    fraction_bits: AtomicU32,
    cancelled: AtomicBool,
}

/// The work stopped because [`Progress::cancel`] was called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

impl Progress {
    /// How much of the current stage is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.state.fraction_bits.load(Relaxed))
    }

    /// Asks the work to stop at its next report.
    pub fn cancel(&self) {
        self.state.cancelled.store(true, Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.state.cancelled.load(Relaxed)
    }

    /// Records that `done` of `total` parts are finished, and fails if the work should stop.
    pub(crate) fn report(&self, done: usize, total: usize) -> Result<(), Cancelled> {
        let fraction = self.at((done as f32 / total.max(1) as f32).min(1.0));
        self.state.fraction_bits.store(fraction.to_bits(), Relaxed);
        self.check()
    }

    /// What `work` makes of each of `items` on the rayon pool, with reports. The result, or the
    /// error, is that of working in order.
    pub(crate) fn map<'a, T: Sync, U: Send, E: From<Cancelled> + Send>(
        &self,
        items: &'a [T],
        work: impl Fn(&'a T) -> Result<U, E> + Sync,
    ) -> Result<Vec<U>, E> {
        /// Between batches the pool is free to draw.
        const BATCH: usize = 512;

        let mut made = Vec::with_capacity(items.len());
        for batch in items.chunks(BATCH) {
            self.report(made.len(), items.len())?;
            let results: Vec<Result<U, E>> = batch
                .par_iter()
                .map(|item| self.check().map_err(E::from).and_then(|()| work(item)))
                .collect();
            results.into_iter().try_for_each(|result| result.map(|one| made.push(one)))?;
        }
        Ok(made)
    }

    /// A handle for the stage that runs from one fraction of this work to another.
    pub(crate) fn part(&self, from: f32, to: f32) -> Self {
        Self { state: self.state.clone(), part: [self.at(from), self.at(to)] }
    }

    fn at(&self, fraction: f32) -> f32 {
        self.part[0] + fraction * (self.part[1] - self.part[0])
    }

    /// Fails if the work should stop.
    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}
