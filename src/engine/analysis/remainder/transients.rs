//! Finds the clicks and strokes in a residual, with wavelets that are wide in frequency and so short in time.
//!
//! A burst is where a band leaps far above its usual power, and soon falls again. The transient is, band by band, the part
//! of the residual that is above the usual, so the noise under it runs on unbroken.

use std::ops::Range;

use rayon::prelude::*;

use crate::engine::analysis::AnalysisError;
use crate::engine::analysis::batches::in_batches;
use crate::engine::dsp::morlet::{Bank, Block, Blocking, Filter, Wavelet};
use crate::model::layers::Clip;
use crate::model::{InvalidData, Sound};
use crate::progress::{Cancelled, Progress};

const BANK: Bank = Bank { divisions: 2.0, q: 0.7 };
const BAND_HZ: [f64; 2] = [80.0, 16_000.0];
/// Power is measured in cells of about this long.
const CELL_SECONDS: f64 = 0.001_45;
/// The usual power is the median of the means of groups of cells, over so many groups to each side. A
/// group holds a whole period of a low voice, whose pulses are therefore no bursts.
const GROUP_CELLS: usize = 8;
const USUAL_GROUPS: usize = 7;
/// A burst has a cell with so many times the usual power, which noise all but never has,
const BURST: f32 = 20.0;
/// and so many times that of any of these cells before it, and of the mean of these cells after it,
const SUDDEN: (f32, Range<usize>) = (8.0, 4..20);
const BRIEF: (f32, Range<usize>) = (8.0, 16..32);
/// and goes on for as long as it has so many times, up to so many cells before and after.
const RAISED: f32 = 2.0;
const REACH_CELLS: [usize; 2] = [5, 28];
/// Bursts that touch are one transient, up to this length.
const LONGEST_CELLS: usize = 64;
/// A burst with less than this share of the recording's power there is masked, and stays in the noise.
const FAINTEST: f32 = 1e-4;

/// One band's power in each cell, in all channels together, and its usual power in each group.
struct Envelope {
    powers: Vec<f32>,
    usual: Vec<f32>,
}

struct Survey<'a> {
    residual: &'a Sound,
    wavelets: Vec<Wavelet>,
    envelopes: Vec<Envelope>,
    /// In samples: a power of two.
    cell: usize,
}

pub struct Transient {
    pub heard: Clip,
    /// What to take from the residual to leave the usual noise.
    pub taken: Clip,
}

/// Those of `residual`, which is what is left of `sound`.
pub fn find(residual: &Sound, sound: &Sound, progress: &Progress) -> Result<Vec<Transient>, AnalysisError> {
    let survey = Survey::of(residual, &progress.part(0.0, 0.6))?;
    let events = survey.events(sound);
    let margin = (survey.wavelets[0].reach_seconds() * f64::from(residual.rate())) as usize;
    let size = (2 * margin + (LONGEST_CELLS + 2) * survey.cell).next_power_of_two();
    let room = || Block::new(size, residual.rate());
    // The bands are scaled so that they add up to the whole.
    let (block, whole) =
        (room(), |hz: f64| survey.wavelets.iter().map(|wavelet| wavelet.response(hz)).sum::<f32>());
    let filter = |&wavelet: &Wavelet| block.filter(wavelet, |hz| wavelet.response(hz) / whole(hz));
    let filters: Vec<Filter> = survey.wavelets.par_iter().map(filter).collect();
    let extract =
        |block: &mut Block, event: usize| survey.extract(&events[event], block, &filters, margin, size);
    Ok(in_batches(events.len(), &progress.part(0.6, 1.0), room, extract)?
        .into_iter()
        .collect::<Result<_, _>>()?)
}

impl Envelope {
    fn new(powers: Vec<f32>) -> Self {
        let means: Vec<f32> =
            powers.chunks(GROUP_CELLS).map(|group| group.iter().sum::<f32>() / group.len() as f32).collect();
        // The groups around each in turn, kept in order.
        let mut near = means[..USUAL_GROUPS.min(means.len())].to_vec();
        near.sort_by(f32::total_cmp);
        let median = |group: usize| {
            let place = |near: &[f32], mean: f32| near.iter().filter(|&&other| other < mean).count();
            if let Some(old) = group.checked_sub(USUAL_GROUPS + 1) {
                near.remove(place(&near, means[old]));
            }
            if let Some(&new) = means.get(group + USUAL_GROUPS) {
                near.insert(place(&near, new), new);
            }
            near[near.len() / 2]
        };
        Self { usual: (0..means.len()).map(median).collect(), powers }
    }

    fn bursts_at(&self, cell: usize) -> bool {
        let before = || self.powers[..cell].iter().rev().take(SUDDEN.1.end).skip(SUDDEN.1.start);
        let after = || {
            self.powers[cell..].iter().take(BRIEF.1.end).skip(BRIEF.1.start).sum::<f32>()
                / BRIEF.1.len() as f32
        };
        let power = self.powers[cell];
        self.around(cell) > BURST * self.usual[cell / GROUP_CELLS].max(f32::MIN_POSITIVE)
            && before().all(|earlier| power > SUDDEN.0 * earlier)
            && power > BRIEF.0 * after()
    }

    /// The share of the power in each of `cells` that stays in the noise. It is no less than what follows, or
    /// a stretched decay would dip and swell again.
    fn noise_shares(&self, cells: &Range<usize>) -> impl Iterator<Item = f32> {
        let after = self.powers[cells.end..].iter().take(GROUP_CELLS).sum::<f32>() / GROUP_CELLS as f32;
        cells.clone().map(move |cell| (RAISED / self.rise(cell)).max(after / self.around(cell)).min(1.0))
    }

    /// The power around `cell`, over the usual.
    fn rise(&self, cell: usize) -> f32 {
        self.around(cell) / self.usual[cell / GROUP_CELLS].max(f32::MIN_POSITIVE)
    }

    fn around(&self, cell: usize) -> f32 {
        let at = |cell: usize| self.powers[cell.min(self.powers.len() - 1)];
        0.5 * at(cell) + 0.25 * (at(cell.saturating_sub(1)) + at(cell + 1))
    }
}

impl<'a> Survey<'a> {
    fn of(residual: &'a Sound, progress: &Progress) -> Result<Self, Cancelled> {
        let rate = f64::from(residual.rate());
        let wavelets = BANK.wavelets(BAND_HZ[0], BAND_HZ[1].min(0.37 * rate));
        let cell = 1 << (CELL_SECONDS * rate).log2().round() as u32;
        let (blocking, count) =
            (Blocking::new(wavelets[0], cell, residual.rate()), residual.frames().div_ceil(cell));
        let block = blocking.block(residual.rate());
        let filters: Vec<Filter> =
            wavelets.par_iter().map(|&wavelet| block.filter(wavelet, |hz| wavelet.response(hz))).collect();
        let measure = |block: &mut Block, number: usize| {
            let mut powers = vec![vec![0.0; blocking.useful()]; wavelets.len()];
            for samples in residual.channels() {
                blocking.load(block, samples, number);
                for ((&wavelet, filter), powers) in wavelets.iter().zip(&filters).zip(&mut powers) {
                    // A wavelet's power changes no faster than half its width.
                    let each = ((0.5 * wavelet.width_hz() * cell as f64 / rate).ceil() as usize)
                        .next_power_of_two()
                        .min(cell);
                    let coefficients = block.through(filter, each * blocking.count);
                    for (power, cell) in
                        powers.iter_mut().zip(coefficients.chunks(each).skip(blocking.margin))
                    {
                        *power += cell.iter().map(|value| value.norm_sqr()).sum::<f32>() * 0.5 / each as f32;
                    }
                }
            }
            powers
        };
        let blocks = in_batches(
            count.div_ceil(blocking.useful()),
            progress,
            || blocking.block(residual.rate()),
            measure,
        )?;
        let envelope = |(): &mut (), band: usize| {
            Envelope::new(blocks.iter().flat_map(|block| &block[band]).copied().take(count).collect())
        };
        let envelopes = in_batches(wavelets.len(), &progress.part(1.0, 1.0), || (), envelope)?;
        Ok(Self { residual, wavelets, envelopes, cell })
    }

    /// The cells of each transient. They do not overlap.
    fn events(&self, sound: &Sound) -> Vec<Range<usize>> {
        let count = self.envelopes[0].powers.len();
        let masking = |cell: usize| {
            let frames = cell.saturating_sub(GROUP_CELLS) * self.cell
                ..((cell + GROUP_CELLS) * self.cell).min(sound.frames());
            let energy: f32 = sound
                .channels()
                .flat_map(|samples| &samples[frames.clone()])
                .map(|sample| sample * sample)
                .sum();
            FAINTEST * energy / frames.len() as f32
        };
        let mut in_burst = vec![false; count];
        for envelope in &self.envelopes {
            for cell in
                (0..count).filter(|&cell| envelope.bursts_at(cell) && envelope.powers[cell] > masking(cell))
            {
                let is_raised = |&cell: &usize| envelope.rise(cell) > RAISED;
                let before = (0..cell).rev().take(REACH_CELLS[0]).take_while(is_raised).count();
                let after = (cell + 1..count).take(REACH_CELLS[1]).take_while(is_raised).count();
                in_burst[cell - before..=cell + after].fill(true);
            }
        }
        let (mut events, mut start) = (Vec::new(), 0);
        for run in in_burst.chunk_by(|a, b| a == b) {
            events.extend(run[0].then(|| start..start + run.len().min(LONGEST_CELLS)));
            start += run.len();
        }
        events
    }

    /// `block` has `size` samples: room for any event, with `margin` on each side.
    fn extract(
        &self,
        cells: &Range<usize>,
        block: &mut Block,
        filters: &[Filter],
        margin: usize,
        size: usize,
    ) -> Result<Transient, InvalidData> {
        // Gains stand at the middles of cells, and are zero in the cell on each side.
        let origin = (cells.start * self.cell) as isize - (self.cell / 2) as isize;
        let frames =
            origin.max(0) as usize..(cells.end * self.cell + self.cell / 2).min(self.residual.frames());
        let mut sounds = [(); 2].map(|()| vec![vec![0.0; frames.len()]; self.residual.channel_count()]);
        for (channel, samples) in self.residual.channels().enumerate() {
            block.load(samples, frames.start as isize - margin as isize);
            for (filter, envelope) in filters.iter().zip(&self.envelopes) {
                let shares: Vec<f32> =
                    [1.0].into_iter().chain(envelope.noise_shares(cells)).chain([1.0; 2]).collect();
                if shares.iter().all(|&share| share == 1.0) {
                    continue;
                }
                let band = block.through(filter, size);
                // What is heard and what is left do not add as waves, but as powers.
                let gains: [fn(f32) -> f32; 2] = [|usual| (1.0 - usual).sqrt(), |usual| 1.0 - usual.sqrt()];
                for (sound, gain) in sounds.iter_mut().zip(gains) {
                    let gains: Vec<f32> = shares.iter().copied().map(gain).collect();
                    for ((sum, value), frame) in
                        sound[channel].iter_mut().zip(&band[margin..]).zip(frames.clone())
                    {
                        let place = (frame as isize - origin) as usize;
                        let (cell, past) = (place >> self.cell.ilog2(), (place & (self.cell - 1)) as f32);
                        *sum += value.re
                            * (gains[cell] + (gains[cell + 1] - gains[cell]) * past / self.cell as f32);
                    }
                }
            }
        }
        let rate = self.residual.rate();
        let [heard, taken] = sounds.map(|channels| {
            Ok(Clip::new(frames.start as f64 / f64::from(rate), Sound::of_layer(rate, channels)?))
        });
        Ok(Transient { heard: heard?, taken: taken? })
    }
}
