//! Shares work among the pool's threads.

use rayon::prelude::*;

use crate::progress::{Cancelled, Progress};

/// Does `work` for each number under `count`, on the pool, in batches between which it can be cancelled
/// and the pool can take other jobs. Each thread has some `room` to work in.
pub fn in_batches<Room, T: Send>(
    count: usize,
    progress: &Progress,
    room: impl Fn() -> Room + Sync,
    work: impl Fn(&mut Room, usize) -> T + Sync,
) -> Result<Vec<T>, Cancelled> {
    let (batch, mut results) = (16 * rayon::current_num_threads(), Vec::with_capacity(count));
    for first in (0..count).step_by(batch) {
        progress.report(first, count)?;
        results.par_extend(
            (first..(first + batch).min(count)).into_par_iter().with_min_len(4).map_init(&room, &work),
        );
    }
    Ok(results)
}
