//! Measures the power in each critical band, and how the channels go together there.

use realfft::RealFftPlanner;
use rustfft::num_complex::Complex32;

use crate::engine::analysis::AnalysisError;
use crate::engine::analysis::batches::in_batches;
use crate::engine::dsp::sinc::Sinc;
use crate::engine::synthesis::noise::{OVERLAP, bins_in, frame_size, hann};
use crate::engine::synthesis::samples::{add_clips, add_samples};
use crate::model::Sound;
use crate::model::layers::noise::{BANDS, Bands, Cell, EDGES_HZ, Layout, bands, share_of};
use crate::model::layers::{Clips, Noise};
use crate::progress::Progress;

/// So many frames are one piece of work.
const RUN_FRAMES: usize = 64;
/// Enough samples to tell which channels are alike.
const PROBES: usize = 20_000;

/// The noise of `residual` without `taken`.
pub fn measure(residual: &Sound, taken: &Clips, progress: &Progress) -> Result<Option<Noise>, AnalysisError> {
    let (rate, size) = (f64::from(residual.rate()), frame_size(residual.rate()));
    let layout = Layout { partners: partners(residual), top_hz: EDGES_HZ[BANDS].min(0.5 * rate) };
    let (hop, fft, sinc) = (size / OVERLAP, RealFftPlanner::new().plan_fft_forward(size), Sinc::new());
    // With this scale, the squares of the bins add up to the mean square of the samples.
    let window = hann(size, 2.0 / (size * size) as f32);
    let weight: f32 = window.iter().sum();
    let weights = bands(layout.top_hz).map(|band| {
        bins_in(band, rate / size as f64)
            .map(|(bin, own)| (bin.min(size / 2), share_of(own, band)))
            .collect::<Vec<_>>()
    });
    let products = |a: &[Complex32], b: &[Complex32]| -> Bands {
        std::array::from_fn(|band| {
            weights[band].iter().map(|&(bin, share)| share * (a[bin] * b[bin].conj()).re).sum()
        })
    };

    let count = residual.frames() / hop + 1;
    let room = || {
        (fft.make_input_vec(), fft.make_scratch_vec(), vec![fft.make_output_vec(); residual.channel_count()])
    };
    let runs = in_batches(count.div_ceil(RUN_FRAMES), progress, room, |(input, scratch, spectra), run| {
        let mut cells: Vec<Cell> = Vec::with_capacity(RUN_FRAMES * spectra.len());
        for frame in (run * RUN_FRAMES..count).take(RUN_FRAMES) {
            let first = (frame * hop) as f64 - (size / 2) as f64;
            for (channel, &partner) in layout.partners.iter().enumerate() {
                input.fill(0.0);
                add_clips(&sinc, taken, channel, first / rate, 1.0 / rate, input);
                add_samples(&sinc, residual.channel(channel), first, 1.0, -1.0, input);
                // An offset is no noise.
                let mean = input.iter().zip(&window).map(|(sample, own)| sample * own).sum::<f32>() / weight;
                input.iter_mut().zip(&window).for_each(|(sample, own)| *sample = (*sample - mean) * own);
                fft.process_with_scratch(input, &mut spectra[channel], scratch)
                    .expect("the buffers were made by this transform");
                let mut cell =
                    Cell { power: products(&spectra[channel], &spectra[channel]), ..Cell::default() };
                if partner < channel {
                    let (shared, other) = (
                        products(&spectra[channel], &spectra[partner]),
                        cells[cells.len() - (channel - partner)],
                    );
                    let most = |band: usize| {
                        (cell.power[band].sqrt() * other.power[band].sqrt()).max(f32::MIN_POSITIVE)
                    };
                    cell.correlation =
                        std::array::from_fn(|band| (shared[band] / most(band)).clamp(-1.0, 1.0));
                }
                cells.push(cell);
            }
        }
        cells
    })?;
    Ok(Noise::new(layout, (0..count).map(|frame| (frame * hop) as f64 / rate).collect(), runs.concat())?)
}

/// For each channel, the earlier one that it has most in common with.
fn partners(sound: &Sound) -> Vec<usize> {
    let product = |a: usize, b: usize| -> f64 {
        let pairs = sound.channel(a).iter().zip(sound.channel(b)).step_by(sound.frames() / PROBES + 1);
        pairs.map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
    };
    let partner = |channel: usize| {
        let likeness = |other: usize| {
            (product(channel, other).powi(2) / product(other, other).max(f64::MIN_POSITIVE), other)
        };
        (0..channel).map(likeness).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, other)| other)
    };
    (0..sound.channel_count()).map(partner).collect()
}
