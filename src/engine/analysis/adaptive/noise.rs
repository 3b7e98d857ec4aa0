//! Tells partials from noise, whose peaks are neither prominent for long nor steady.

use super::moving_peaks::MovingPeak;
use super::runs::Run;

/// A peak that is less prominent than this counts against its run, unless it is steady.
const NOISE_PROMINENCE: f32 = 3.5;
/// A peak of noise is rarely less surprising than this, when frames overlap by three quarters.
const NOISE_SURPRISE: f32 = 0.15;
/// Steadiness counts as prominence, up to this factor.
const MOST_STEADINESS: f32 = 20.0;
/// A partial has this much evidence, and ends where this much has been lost again.
const LEAST_EVIDENCE: f32 = 7.0;
const PATIENCE: f32 = 3.0;

/// What a peak adds to the belief that its run is a partial. Frames that overlap more say less.
fn evidence(peak: &MovingPeak, frame_seconds: f32) -> f32 {
    let overlap = 4.0 * frame_seconds * peak.resolution;
    let steadiness =
        (NOISE_SURPRISE * overlap * overlap / peak.surprise.max(1e-6)).clamp(1.0, MOST_STEADINESS);
    (peak.prominence * NOISE_PROMINENCE.recip() * steadiness).ln() * overlap
}

/// Most runs are a faint peak or two, and are dropped at once.
pub fn is_worth_joining(run: &Run) -> bool {
    run.peaks.iter().map(|peak| peak.prominence).sum::<f32>() > 2.0 * NOISE_PROMINENCE
}

/// Whether its beginning stands out from the noise.
pub fn is_partial(run: &Run, frame_seconds: f32) -> bool {
    let mut sum = 0.0;
    run.peaks.iter().any(|peak| {
        sum += evidence(peak, frame_seconds);
        sum > LEAST_EVIDENCE
    })
}

/// The stretches of `run` that stand out from the noise.
pub fn partials_in(run: &Run, frame_seconds: f32) -> Vec<Run> {
    let mut stretches = Vec::new();
    let (mut start, mut sum, mut best) = (0, 0.0, (0.0, 0));
    for (index, peak) in run.peaks.iter().enumerate() {
        sum += evidence(peak, frame_seconds);
        if sum > best.0 {
            best = (sum, index + 1);
        }
        if sum < 0.0 || sum < best.0 - PATIENCE || index + 1 == run.peaks.len() {
            if best.0 > LEAST_EVIDENCE {
                stretches.push(run.part(start..best.1));
            }
            (start, sum, best) = (index + 1, 0.0, (0.0, 0));
        }
    }
    stretches
}
