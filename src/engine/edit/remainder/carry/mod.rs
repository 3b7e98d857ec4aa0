//! Carries the residual through an edit that stretches or transposes.
//!
//! A transposition is a change of speed, as on a tape, and a phase vocoder then sets the length. To keep the
//! sound between them short, a tape that speeds up comes before the vocoder and one that slows down after it.

mod guides;
mod levelling;
mod pre_echo;
mod route;
mod vocoder;

use rayon::prelude::*;

use crate::engine::dsp::overlap_add::Frames;
use crate::engine::dsp::sinc::Sinc;
use crate::engine::dsp::subsonic::{audible_part, high_passed};
use crate::engine::edit::EditError;
use crate::engine::estimate::leaps::Leaps;
use crate::engine::synthesis::noise::frame_size;
use crate::engine::synthesis::samples::add_samples;
use crate::model::layers::{Clip, Noise, Remainder, Residual};
use crate::model::warp::Warp;
use crate::model::{Sound, Span, Track};
use crate::progress::{Cancelled, Progress};
use guides::Guides;
use route::Route;

/// A residual that would grow to more samples than this, and to more than twice its size, is dropped. This many
/// are three quarters of an hour of stereo, and take several gigabytes to make.
const MOST_SAMPLES: f64 = 2.5e8;
/// Onsets that lie closer than this are one.
const SAME_ONSET_SECONDS: f64 = 0.02;
/// The speed of a tape is taken to be even over so many samples.
const EVEN_SAMPLES: usize = 32;
/// Between batches of so many samples, resampling can be cancelled.
const BATCH_SAMPLES: usize = 1 << 17;

/// How an edit moves a sound.
pub struct Motion<'a> {
    pub warp: &'a Warp,
    /// The factor on frequencies at each old time.
    pub ratio: &'a dyn Fn(f64) -> f64,
    /// The tracks that move, before the edit.
    pub old: &'a [&'a Track],
    /// The same tracks after it.
    pub new: &'a [Track],
}

impl Remainder {
    /// These layers after `motion`. Transients move whole, and have no pitch to change.
    pub fn carried(&self, motion: &Motion, progress: &Progress) -> Result<Self, EditError> {
        let is_transposed = self.noise.iter().flat_map(Noise::times).any(|&time| (motion.ratio)(time) != 1.0);
        let retuned =
            if is_transposed { self.retuned(|time, hz| hz * (motion.ratio)(time))? } else { self.clone() };
        let model = retuned.retimed(|time| motion.warp.at(time))?;
        let Some(clip) = self.residual.whole()?.filter(|clip| fits_in_memory(clip, motion.warp)) else {
            return Ok(model);
        };
        let onsets = self.transients.all().iter().map(Clip::onset).collect();
        Ok(Self { residual: Residual::new(carried(&clip, onsets, motion, progress)?), ..model })
    }
}

fn fits_in_memory(clip: &Clip, warp: &Warp) -> bool {
    let span = clip.span();
    let seconds = warp.at(span.end) - warp.at(span.start);
    seconds <= 2.0 * span.length()
        || seconds * f64::from(clip.rate()) * clip.channel_count() as f64 <= MOST_SAMPLES
}

/// `clip` after `motion`. `onsets` are the times of its transients.
fn carried(clip: &Clip, onsets: Vec<f64>, motion: &Motion, progress: &Progress) -> Result<Clip, EditError> {
    let rate = clip.rate();
    let whole = Sound::of_layer(rate, clip.channels())?;
    let audible = audible_part(&whole)?;
    let frames = Frames::new(frame_size(rate), rate);
    let onsets = with_leaps(onsets, &audible, clip.span());
    let route = Route::new(clip, motion, &onsets, frames.size());
    let subsonic = subsonic_part(whole, &audible, &route);

    let mut source = audible.into_channels();
    if let Some(tape) = &route.faster {
        source = resampled(
            &source,
            route.source_length,
            |place| route.read(tape, place),
            &progress.part(0.0, 0.2),
        )?;
    }
    let guides = Guides::new(motion, &frames);
    let rough = vocoder::stretched(&source, &route, &guides, &frames, &progress.part(0.2, 0.6))?;
    let mut channels = levelling::levelled(&rough, &source, &route, &frames, &progress.part(0.6, 0.8))?;
    pre_echo::remove(&mut channels, &source, &route, frames.size(), &progress.part(0.8, 0.8))?;
    drop((source, rough));
    if let Some(tape) = &route.slower {
        channels =
            resampled(&channels, route.length, |place| route.read(tape, place), &progress.part(0.8, 1.0))?;
    }
    for (sums, subsonic) in channels.iter_mut().zip(subsonic) {
        add_samples(&Sinc::new(), &subsonic, 0.0, 1.0, 1.0, sums);
    }
    Ok(clip.with_channels(channels).map(|carried| carried.moved(route.start - clip.span().start))?)
}

/// `onsets` and the sharp attacks of `sound`, which lies at `span`, in order. An attack knows its start best.
fn with_leaps(onsets: Vec<f64>, sound: &Sound, span: Span) -> Vec<f64> {
    let leaps = Leaps::of(sound).attacks().into_iter().map(|time| span.start + time);
    let mut all: Vec<f64> = leaps.chain(onsets).filter(|&time| span.contains(time)).collect();
    all.sort_by(f64::total_cmp);
    all.dedup_by(|later, earlier| *later - *earlier < SAME_ONSET_SECONDS);
    all
}

/// What `whole` has beside its `audible` part, along the new time. An offset stays an offset.
fn subsonic_part(whole: Sound, audible: &Sound, route: &Route) -> Vec<Vec<f32>> {
    let channel = |(channel, whole): (usize, Vec<f32>)| {
        let audible = audible.channel(channel);
        let mut moved = vec![0.0; route.length];
        for (first, block) in (0..).step_by(EVEN_SAMPLES).zip(moved.chunks_mut(EVEN_SAMPLES)) {
            let [from, to] = [first, first + EVEN_SAMPLES].map(|place| {
                let old = (route.old_place(place as f64).max(0.0) as usize).min(whole.len() - 1);
                whole[old] - audible[old]
            });
            for (sample, step) in block.iter_mut().zip(0u16..) {
                *sample = from + (to - from) * f32::from(step) / EVEN_SAMPLES as f32;
            }
        }
        // Whatever a shortening has raised into hearing is left out.
        let raised = high_passed(&moved, route.rate);
        moved.into_iter().zip(raised).map(|(sample, raised)| sample - raised).collect()
    };
    whole.into_channels().into_par_iter().enumerate().map(channel).collect()
}

/// `length` samples, each read from `channels` at its `position`.
fn resampled(
    channels: &[Vec<f32>],
    length: usize,
    position: impl Fn(f64) -> f64 + Sync,
    progress: &Progress,
) -> Result<Vec<Vec<f32>>, Cancelled> {
    let sinc = Sinc::new();
    let mut made = vec![vec![0.0; length]; channels.len()];
    for start in (0..length).step_by(BATCH_SAMPLES) {
        progress.report(start, length)?;
        for (samples, made) in channels.iter().zip(&mut made) {
            let blocks = made[start..length.min(start + BATCH_SAMPLES)].par_chunks_mut(EVEN_SAMPLES);
            blocks.enumerate().for_each(|(block, out)| {
                let [from, to] =
                    [block, block + 1].map(|block| position((start + block * EVEN_SAMPLES) as f64));
                add_samples(&sinc, samples, from, (to - from) / EVEN_SAMPLES as f64, 1.0, out);
            });
        }
    }
    Ok(made)
}
