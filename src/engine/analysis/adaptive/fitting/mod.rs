//! Fits amplitudes and phases to the waveform by least squares. Frequencies stay as they are.
//!
//! This is block coordinate descent: each partial in turn is updated against what all of them leave of
//! the sound. For one partial, a Gauss-Newton step is two tridiagonal systems, because a knot touches only
//! its two segments and the cosine is all but orthogonal to the sine. Time is cut into blocks that are
//! fitted in parallel, and an update looks only at the subband in which its partial lies.

mod equations;
mod portion;
mod residual;
mod subbands;
mod tridiagonal;

use rayon::prelude::*;

use super::partial::Partial;
use crate::engine::synthesis::kernel::Buffer;
use crate::model::Sound;
use crate::progress::{Cancelled, Progress};
use portion::Portion;
use residual::BlockResidual;
use subbands::Subbands;

/// Between batches of this many blocks for each thread, the work can be cancelled and other jobs can run.
const BATCH_BLOCKS: usize = 16;

/// Updates the partials in their order, and notes in each knot what another would gain. `lambda` is the
/// least distortion that a knot must save.
///
/// The knots beside the edges of blocks stay as they are, so `round` moves the edges.
pub fn fit(
    partials: &mut [Partial],
    sound: &Sound,
    round: usize,
    lambda: f32,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let rate = f64::from(sound.rate());
    let subbands = Subbands::new(sound.rate());
    let length = subbands.block_frames();
    // The edges move by 0, 2, 4, 1 and 3 sevenths of a block, so that no two rounds in a row have them close.
    let lead = (length * (2 * round % 5) / 7).next_multiple_of(subbands.factor);
    let count = (sound.frames() + lead) / length + 1;
    let block_of = |time: f64| (((time * rate).ceil() as usize + lead) / length).min(count - 1);

    let channels = partials.par_iter_mut().flat_map_iter(|partial| partial.channels.iter_mut().enumerate());
    let portions = channels
        .flat_map_iter(|(channel, knots)| portion::cut(knots, move |time| channel * count + block_of(time)))
        .collect_vec_list();
    let mut blocks: Vec<Vec<Portion>> = (0..count * sound.channel_count()).map(|_| Vec::new()).collect();
    for (block, portion) in portions.into_iter().flatten() {
        blocks[block].push(portion);
    }

    let batch = BATCH_BLOCKS * rayon::current_num_threads();
    for (start, blocks) in (0..).step_by(batch).zip(blocks.chunks_mut(batch)) {
        progress.check()?;
        blocks.par_iter_mut().enumerate().with_max_len(1).for_each(|(index, portions)| {
            let (channel, block) = ((start + index) / count, (start + index) % count);
            let [first, end] =
                [block, block + 1].map(|block| (block * length).saturating_sub(lead).min(sound.frames()));
            let mut samples = Buffer::new(length);
            samples[..end - first].copy_from_slice(&sound.channel(channel)[first..end]);
            let whole = BlockResidual { frames: first..end, rate, bottom_hz: 0.0, samples };
            fit_block(whole, std::mem::take(portions), &subbands, lambda);
        });
    }
    Ok(())
}

/// Fits one block of one channel. The portions that no subband holds go first, against the whole sound.
fn fit_block(mut whole: BlockResidual, portions: Vec<Portion>, subbands: &Subbands, lambda: f32) {
    whole.subtract_all(&portions);
    let mut wide = Vec::new();
    let mut bands = Vec::new();
    for portion in portions.into_iter().filter(|portion| portion.knots.len() > 2) {
        if let Some(band) = subbands.holding(portion.frequencies()) {
            bands.resize_with(bands.len().max(band + 1), Vec::new);
            bands[band].push(portion);
        } else {
            wide.push(portion);
        }
    }
    whole.update(&mut wide, lambda);
    if bands.is_empty() {
        return;
    }
    let spectrum = subbands.spectrum(&mut whole.samples);
    let factor = subbands.factor;
    let frames = whole.frames.start / factor..whole.frames.end.div_ceil(factor);
    let mut part = BlockResidual { frames, rate: whole.rate / factor as f64, ..whole };
    for (band, portions) in bands.iter_mut().enumerate().filter(|(_, portions)| !portions.is_empty()) {
        subbands.extract(&spectrum, band, &mut part.samples);
        part.bottom_hz = subbands.bottom_hz(band);
        part.update(portions, lambda);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::model::{Peak, wrap_turns};
    use crate::testing::{RATE, samples_of};

    /// What one update notes for the middle segment of a track that is too soft and out of phase, when the
    /// sound swells there by `swell`.
    fn gain_with(swell: f64) -> f32 {
        let level = |time: f64| 0.5 + swell * (1.0 - ((time - 0.21) / 0.01).abs()).max(0.0);
        let sound = Sound::new(RATE, vec![samples_of(0.4, |time| level(time) * (TAU * 1000.0 * time).cos())]);
        let knots = (0..=20).map(|knot| Peak::new(0.02 * f64::from(knot), 1000.0, 0.45, 0.05).into());
        let mut partials =
            [Partial { channels: vec![knots.collect()], window_seconds: 0.04, noise_share: 0.0 }];
        fit(&mut partials, &sound.unwrap(), 0, f32::INFINITY, &Progress::default()).unwrap();
        partials[0].knots()[10].gain
    }

    #[test]
    fn a_new_knot_gains_nothing_from_what_the_old_ones_can_mend() {
        let [level, swelling] = [0.0, 0.05].map(gain_with);
        assert!(level < 0.02 * swelling, "{level} and {swelling}");
    }

    #[test]
    fn a_partial_finds_its_amplitude_and_phase_in_any_subband_or_none() {
        for rate in [8000, 22_050, 44_100, 96_000] {
            // Where each starts, and its glide in a second, as shares of the highest frequency.
            let courses = [(0.06, 0.0), (0.24, 0.005), (0.3, 0.0), (0.4, 0.2), (0.99, -0.01)];
            let top = (0.45 * f64::from(rate)).min(20_000.0);
            let turns = |(start, glide): (f64, f64), time: f64| top * (start + 0.5 * glide * time) * time;
            let sample = |frame: u32| {
                let each = courses
                    .map(|course| 0.2 * (TAU * turns(course, f64::from(frame) / f64::from(rate))).cos());
                each.iter().sum::<f64>() as f32
            };
            let sound = Sound::new(rate, vec![(0..2 * rate).map(sample).collect()]).unwrap();
            let mut partials = courses.map(|course| {
                let knot = |time: f64| {
                    let peak = Peak::new(time, top * (course.0 + course.1 * time), 0.15, 0.0);
                    peak.with_turns(turns(course, time) + 0.05).into()
                };
                let knots = (0..200).map(|knot| 0.01 * f64::from(knot)).map(knot);
                Partial { channels: vec![knots.collect()], window_seconds: 0.04, noise_share: 0.0 }
            });
            for round in 0..4 {
                fit(&mut partials, &sound, round, 0.0, &Progress::default()).unwrap();
            }
            for (partial, course) in partials.iter().zip(courses) {
                for peak in partial.knots()[10..190].iter().map(|knot| knot.peak) {
                    let miss = wrap_turns(peak.turns() - turns(course, peak.time));
                    assert!(
                        (peak.amplitude - 0.2).abs() < 2e-4 && miss.abs() < 2e-4,
                        "{peak:?} at {rate} Hz"
                    );
                }
            }
        }
    }
}
