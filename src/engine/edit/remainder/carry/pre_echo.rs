//! Takes away what the vocoder's frames have smeared from an onset into the time before it.

use super::route::Route;
use crate::engine::dsp::overlap_add::{Frames, multiply, powers};
use crate::progress::{Cancelled, Progress};

/// The frames here are this many times shorter than the vocoder's, so about 3 ms long.
const SHORTER: usize = 8;

/// Limits each band of `output`, in the half frame before each onset, to the highest level that `source` has there.
pub fn remove(
    output: &mut [Vec<f32>],
    source: &[Vec<f32>],
    route: &Route,
    frame_size: usize,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let short = Frames::new(frame_size / SHORTER, route.rate);
    let (half, margin) = (frame_size as i64 / 2, short.size() as i64);
    // These are the centres, counted from an onset, of the short frames that hold none of it.
    let before = -half - margin..-margin / 2;
    for onset in &route.onsets {
        let mut ceilings = vec![0f32; short.bin_count()];
        for offset in before.clone().step_by(short.hop() as usize) {
            for (ceiling, power) in
                ceilings.iter_mut().zip(powers(&short.spectra(source, onset.source + offset)))
            {
                *ceiling = ceiling.max(power);
            }
        }
        let [first, end] = [before.start - margin, margin]
            .map(|offset| (onset.output + offset).clamp(0, output[0].len() as i64));
        let places = first as usize..end as usize;
        let excerpt: Vec<Vec<f32>> = output.iter().map(|samples| samples[places.clone()].to_vec()).collect();
        let limited = short.changed(&excerpt, progress, |centre, spectra| {
            if before.contains(&(first + centre - onset.output)) {
                let gain = |(power, &ceiling): (f32, &f32)| {
                    if power > ceiling { (ceiling / power).sqrt() } else { 1.0 }
                };
                multiply(spectra, &powers(spectra).into_iter().zip(&ceilings).map(gain).collect::<Vec<_>>());
            }
        })?;
        for (samples, limited) in output.iter_mut().zip(limited) {
            samples[places.clone()].copy_from_slice(&limited);
        }
    }
    Ok(())
}
