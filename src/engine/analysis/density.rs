//! Holds an analysis to a number of peaks.

use crate::model::Peak;

/// Keeps the tracks with the most energy for each peak, until they have `budget` sounding peaks.
pub fn keep_strongest(tracks: &mut Vec<Vec<Peak>>, mut budget: usize) {
    let cost = |peaks: &[Peak]| peaks.iter().filter(|peak| peak.amplitude > 0.0).count();
    tracks.sort_by_cached_key(|peaks| {
        let energy: f32 = peaks.iter().map(|peak| peak.amplitude.powi(2)).sum();
        // The bits of a float that is not negative sort as it does.
        std::cmp::Reverse((energy / peaks.len() as f32).to_bits())
    });
    tracks.retain(|peaks| budget.checked_sub(cost(peaks)).map(|left| budget = left).is_some());
}
