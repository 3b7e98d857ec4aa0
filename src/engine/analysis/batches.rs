//! Shares work among the pool's threads.

use rayon::prelude::*;

use crate::progress::{Cancelled, Progress};

/// A thread does at least this many pieces of work in the room that it has made.
const PIECES_PER_ROOM: usize = 4;

/// Does `work` for each number under `count`, on the pool, in batches between which it can be cancelled
/// and the pool can take other jobs. Each thread has some `room` to work in.
pub fn in_batches<Room, T: Send>(
    count: usize,
    progress: &Progress,
    room: impl Fn() -> Room + Sync,
    work: impl Fn(&mut Room, usize) -> T + Sync,
) -> Result<Vec<T>, Cancelled> {
    let mut results = Vec::with_capacity(count);
    in_turn(count, progress, room, work, |batch| {
        results.extend(batch);
        Ok::<_, Cancelled>(())
    })?;
    Ok(results)
}

/// The same, but `take` gets each batch of results in turn, while the next is being made.
pub fn in_turn<Room, T: Send, E: From<Cancelled> + Send>(
    count: usize,
    progress: &Progress,
    room: impl Fn() -> Room + Sync,
    work: impl Fn(&mut Room, usize) -> T + Sync,
    mut take: impl FnMut(Vec<T>) -> Result<(), E> + Send,
) -> Result<(), E> {
    let (batch, mut made) = (8 * PIECES_PER_ROOM * rayon::current_num_threads(), Vec::new());
    for first in (0..count).step_by(batch) {
        progress.report(first, count)?;
        let pieces = (first..(first + batch).min(count)).into_par_iter().with_min_len(PIECES_PER_ROOM);
        let (taken, next) = rayon::join(|| take(made), || pieces.map_init(&room, &work).collect());
        taken?;
        made = next;
    }
    take(made)
}
