//! Where each moment of a residual lies at each stage of its way.
//!
//! There are four clocks: the old time, the vocoder's source after the faster tape, the vocoder's output, and the
//! new time after the slower tape. A place is a time in samples, from the start of a stage's sound.

use super::Motion;
use crate::model::Span;
use crate::model::layers::Clip;
use crate::model::warp::Warp;

/// The speed of the tapes is followed in steps of this length.
const STEP_SECONDS: f64 = 0.005;
/// Up to this factor the vocoder keeps the residual's own fine structure. Stretched further, hiss turns to tones.
const FAITHFUL_FACTOR: f64 = 2.0;
/// From this factor on, it is fresh noise under the residual's spectrogram.
const FRESH_FACTOR: f64 = 3.5;

pub struct Route {
    pub rate: u32,
    /// The new time at which the result starts.
    pub start: f64,
    /// The samples in the result.
    pub length: usize,
    /// The samples in the vocoder's source.
    pub source_length: usize,
    /// The samples in the vocoder's output.
    pub output_length: usize,
    /// From the vocoder's source to the clip, unless they are the same.
    pub faster: Option<Warp>,
    /// From the result to the vocoder's output, unless they are the same.
    pub slower: Option<Warp>,
    /// The onsets, in order.
    pub onsets: Vec<Onset>,
    old_start: f64,
    /// From the vocoder's output to its source. Around each onset it keeps the natural pace.
    reading: Warp,
    /// From the vocoder's output to the result.
    to_result: Warp,
    /// From the new time to the old.
    back: Warp,
}

/// The places of an onset in the vocoder's source and output.
pub struct Onset {
    pub source: i64,
    pub output: i64,
}

/// One frame of the vocoder's output.
#[derive(Clone, Copy)]
pub struct Station {
    /// The place in the source that it is read from.
    pub source: i64,
    /// The old time of that place.
    pub old_time: f64,
    /// The new time of the frame.
    pub new_time: f64,
    /// The source's frequencies over the old ones.
    pub speed: f64,
    /// The share of fresh noise, from 0 to 1.
    pub freshness: f32,
}

impl Route {
    /// `onsets` are old times, in order. A frame of `frame_size` samples that holds one is not stretched.
    pub fn new(clip: &Clip, motion: &Motion, onsets: &[f64], frame_size: usize) -> Self {
        let rate = f64::from(clip.rate());
        let span = clip.span();
        let start = (motion.warp.at(span.start).max(0.0) * rate).round() / rate;
        let steps = (span.length() / STEP_SECONDS).ceil() as usize;
        let corners = motion.warp.corners().filter(|&time| span.contains(time));
        let mut times: Vec<f64> =
            (0..=steps).map(|step| span.at(step as f64 / steps as f64)).chain(corners).collect();
        times.sort_by(f64::total_cmp);

        // Each row is one moment on the four clocks, in seconds from their starts.
        let first = motion.warp.at(span.start) - start;
        let mut rows = vec![[0.0, 0.0, first, first]];
        let mut ratios = Span::new(1.0, 1.0);
        for &[from, to] in times.array_windows() {
            let [_, source, output, result] = rows[rows.len() - 1];
            let ratio = (motion.ratio)(from.midpoint(to));
            let next = motion.warp.at(to) - start;
            let source = source + (to - from) / ratio.max(1.0);
            rows.push([to - span.start, source, output + (next - result) * ratio.min(1.0), next]);
            ratios = ratios.union(Span::new(ratio, ratio));
        }
        let between = |from: usize, to: usize| Warp::through(rows.iter().map(|row| [row[from], row[to]]));
        let [_, source_end, output_end, result_end] = rows[rows.len() - 1];

        let to_source = between(0, 1);
        let half_frame = 0.5 * frame_size as f64 / rate;
        let around = |&onset: &f64| {
            let moment = to_source.at(onset - span.start);
            (moment, Span::new(moment, moment).widened(half_frame))
        };
        let kept: Vec<(f64, Span)> = onsets.iter().map(around).collect();
        let samples = |seconds: f64| (seconds * rate).round() as usize;
        let writing = between(1, 2).sparing(Span::new(0.0, source_end), &kept);
        let onset = |&(moment, _): &(f64, Span)| Onset {
            source: samples(moment) as i64,
            output: samples(writing.at(moment)) as i64,
        };
        Self {
            rate: clip.rate(),
            start,
            length: samples(result_end),
            source_length: samples(source_end),
            output_length: samples(output_end),
            faster: (ratios.end > 1.0).then(|| between(1, 0)),
            slower: (ratios.start < 1.0).then(|| between(3, 2)),
            onsets: kept.iter().map(onset).collect(),
            old_start: span.start,
            reading: writing.inverse(),
            to_result: between(2, 3),
            back: motion.warp.inverse(),
        }
    }

    /// The place that `place` reads, by one of the maps of this route.
    pub fn read(&self, map: &Warp, place: f64) -> f64 {
        let rate = f64::from(self.rate);
        map.at(place / rate) * rate
    }

    /// The place in the clip that a place in the result comes from.
    pub fn old_place(&self, place: f64) -> f64 {
        let rate = f64::from(self.rate);
        (self.back.at(self.start + place / rate) - self.old_start) * rate
    }

    /// The frame around the place `centre` of the vocoder's output.
    pub fn station(&self, centre: i64) -> Station {
        let rate = f64::from(self.rate);
        let time = centre as f64 / rate;
        let source = (self.reading.at(time) * rate).round();
        let (old, speed) = match &self.faster {
            Some(tape) => (tape.at(source / rate), tape.factor(source / rate)),
            None => (source / rate, 1.0),
        };
        let factor = self.reading.factor(time).recip();
        Station {
            source: source as i64,
            old_time: self.old_start + old,
            new_time: self.start + self.to_result.at(time),
            speed,
            freshness: Span::new(FAITHFUL_FACTOR, FRESH_FACTOR).fraction_of(factor).clamp(0.0, 1.0) as f32,
        }
    }
}
