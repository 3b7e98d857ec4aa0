//! Finds the tracks at a time without looking at the others.

use super::{Span, Track};

/// Time in equal buckets, each listing the tracks that come near it. Queries do not allocate.
#[derive(Debug)]
pub struct TimeIndex {
    buckets_per_second: f64,
    /// Where each bucket starts in `slots`, and where the last one ends.
    starts: Vec<usize>,
    /// Positions in the track list, rising within each bucket.
    slots: Vec<u32>,
}

impl TimeIndex {
    /// A track is listed this far beyond its ends, so one bucket serves a whole block of playback.
    pub const MARGIN_SECONDS: f64 = 0.005;

    pub fn new(tracks: &[Track]) -> Self {
        let end = tracks.iter().map(|track| track.span().end).fold(0.0, f64::max);
        let total: f64 = tracks.iter().map(|track| track.span().length()).sum();
        // A quarter of the mean length lists each track about five times, whatever the material.
        let width = (0.25 * total / tracks.len().max(1) as f64).max(4.0 * Self::MARGIN_SECONDS);
        let count = (end / width) as usize + 1;
        let mut index =
            Self { buckets_per_second: 1.0 / width, starts: vec![0; count + 1], slots: Vec::new() };

        let mut next = vec![0; count];
        for track in tracks {
            index.buckets_of(track).for_each(|bucket| next[bucket] += 1);
        }
        for (bucket, size) in next.iter_mut().enumerate() {
            index.starts[bucket + 1] = index.starts[bucket] + *size;
            *size = index.starts[bucket];
        }
        index.slots = vec![0; index.starts[count]];
        for (slot, track) in tracks.iter().enumerate() {
            for bucket in index.buckets_of(track) {
                index.slots[next[bucket]] = slot as u32;
                next[bucket] += 1;
            }
        }
        index
    }

    fn bucket_at(&self, time: f64) -> usize {
        ((time * self.buckets_per_second) as usize).min(self.starts.len() - 2)
    }

    fn buckets_of(&self, track: &Track) -> std::ops::RangeInclusive<usize> {
        let span = track.span().widened(Self::MARGIN_SECONDS);
        self.bucket_at(span.start)..=self.bucket_at(span.end)
    }

    fn bucket(&self, bucket: usize) -> &[u32] {
        &self.slots[self.starts[bucket]..self.starts[bucket + 1]]
    }

    /// The rising positions of every track within the margin of `time`, among a few others.
    #[cfg(feature = "gui")]
    pub fn near(&self, time: f64) -> &[u32] {
        self.bucket(self.bucket_at(time))
    }

    /// The position of each of `tracks`, from which the index was made, that overlaps `time`.
    pub fn overlapping<'a>(&'a self, tracks: &'a [Track], time: Span) -> impl Iterator<Item = usize> + 'a {
        let first = self.bucket_at(time.start);
        (first..=self.bucket_at(time.end)).flat_map(move |bucket| {
            self.bucket(bucket).iter().map(|&slot| slot as usize).filter(move |&slot| {
                let track = &tracks[slot];
                track.span().overlaps(time) && (bucket == first || *self.buckets_of(track).start() == bucket)
            })
        })
    }
}
