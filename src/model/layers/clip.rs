//! Samples with a place in time.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::model::limits::{self, within};
use crate::model::{InvalidData, Sound, Span};

/// Some frames of a shared sound. It starts on a whole frame of its own rate.
#[derive(Clone, Debug)]
pub struct Clip {
    first: i64,
    sound: Arc<Sound>,
    frames: Range<usize>,
    gain: f32,
}

/// The first frame at or after `time`.
pub(super) fn frame_from(time: f64, rate: u32) -> i64 {
    /// A time that lies this little after a frame is on it, but for rounding.
    const SLACK_FRAMES: f64 = 1e-4;

    (time * f64::from(rate) - SLACK_FRAMES).ceil() as i64
}

impl Clip {
    /// A transient can start a little before its onset, and so before the sound.
    pub const STARTS: RangeInclusive<f64> = -1.0..=*limits::SECONDS.end() + 1.0;
    /// A change of gain begins and ends over this long, outside its region.
    pub const RAMP_SECONDS: f64 = 0.004;

    /// A gain that is 1 within `span`, and falls to 0 by a smoothstep over a ramp outside it.
    pub fn share_within(span: Span, time: f64) -> f32 {
        let inside =
            (1.0 + (time - span.start).min(span.end - time) / Self::RAMP_SECONDS).clamp(0.0, 1.0) as f32;
        inside * inside * (3.0 - 2.0 * inside)
    }

    pub fn new(time: f64, sound: Sound) -> Self {
        let first = (time * f64::from(sound.rate())).round() as i64;
        Self { first, frames: 0..sound.frames(), sound: Arc::new(sound), gain: 1.0 }
    }

    pub(super) fn validate(&self) -> Result<(), InvalidData> {
        within("the start of a layer's samples", self.span().start, Self::STARTS, "s")?;
        within("a layer's largest sample", self.gain * self.sound.largest(), limits::AMPLITUDE, "").map(drop)
    }

    pub fn rate(&self) -> u32 {
        self.sound.rate()
    }

    pub fn channel_count(&self) -> usize {
        self.sound.channel_count()
    }

    /// Its frames, counted from time 0.
    pub fn place(&self) -> Range<i64> {
        self.first..self.first.saturating_add(self.frames.len() as i64)
    }

    pub fn span(&self) -> Span {
        let place = self.place();
        let rate = f64::from(self.rate());
        Span::new(place.start as f64 / rate, place.end as f64 / rate)
    }

    /// A channel as it is stored, and the gain that it is heard with.
    pub fn stored(&self, channel: usize) -> (&[f32], f32) {
        (&self.sound.channel(channel)[self.frames.clone()], self.gain)
    }

    pub fn samples(&self, channel: usize) -> impl Iterator<Item = f32> {
        let (samples, gain) = self.stored(channel);
        samples.iter().map(move |sample| sample * gain)
    }

    /// A copy of each channel's samples.
    pub fn channels(&self) -> Vec<Vec<f32>> {
        (0..self.channel_count()).map(|channel| self.samples(channel).collect()).collect()
    }

    /// The samples of one channel after another.
    pub fn all_samples(&self) -> impl Iterator<Item = f32> {
        (0..self.channel_count()).flat_map(|channel| self.samples(channel))
    }

    /// The time at which it first reaches half of its largest sample.
    pub fn onset(&self) -> f64 {
        let half = 0.5 * self.all_samples().fold(0.0, |largest, sample| sample.abs().max(largest));
        let reached = |channel: usize| self.samples(channel).position(|sample| sample.abs() >= half);
        self.span().start
            + (0..self.channel_count()).filter_map(reached).min().unwrap_or(0) as f64 / f64::from(self.rate())
    }

    pub fn moved(&self, seconds: f64) -> Self {
        Self {
            first: self.first.saturating_add((seconds * f64::from(self.rate())).round() as i64),
            ..self.clone()
        }
    }

    pub fn scaled(&self, gain: f32) -> Self {
        Self { gain: self.gain * gain, ..self.clone() }
    }

    /// Its frames from the start of `time` up to the end, which may be none.
    pub fn during(&self, time: Span) -> Self {
        let place = self.place();
        let [start, end] = [time.start, time.end]
            .map(|time| (frame_from(time, self.rate()).clamp(place.start, place.end) - place.start) as usize);
        let frames = self.frames.start + start..self.frames.start + end.max(start);
        Self { first: self.first + start as i64, frames, ..self.clone() }
    }

    /// A clip in the same place, with other samples.
    pub fn with_channels(&self, channels: Vec<Vec<f32>>) -> Result<Self, InvalidData> {
        let largest = channels.iter().flatten().fold(0.0, |largest, sample| sample.abs().max(largest));
        within("a layer's largest sample", largest, limits::AMPLITUDE, "")?;
        Ok(Self::new(self.span().start, Sound::of_layer(self.rate(), channels)?))
    }

    /// The time of each frame.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.place().map(|frame| frame as f64 / f64::from(self.rate()))
    }
}

/// Clips are equal if they sound the same, however they are stored.
impl PartialEq for Clip {
    fn eq(&self, other: &Self) -> bool {
        (self.place(), self.rate()) == (other.place(), other.rate())
            && self.all_samples().eq(other.all_samples())
    }
}

/// Clips that are not silent, in order of their starts. Clones share them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clips {
    clips: Arc<[Clip]>,
    longest_seconds: f64,
}

impl Clips {
    pub fn new(clips: impl IntoIterator<Item = Clip>) -> Self {
        let sounds = |clip: &Clip| clip.gain != 0.0 && clip.all_samples().any(|sample| sample != 0.0);
        let mut clips: Vec<Clip> = clips.into_iter().filter(sounds).collect();
        clips.sort_by(|a, b| a.span().start.total_cmp(&b.span().start));
        Self {
            longest_seconds: clips.iter().map(|clip| clip.span().length()).fold(0.0, f64::max),
            clips: clips.into(),
        }
    }

    pub fn all(&self) -> &[Clip] {
        &self.clips
    }

    pub fn is_empty(&self) -> bool {
        self.clips.is_empty()
    }

    /// The clips that overlap `time`. It does not allocate.
    pub fn during(&self, time: Span) -> impl Iterator<Item = &Clip> {
        let first = self.clips.partition_point(|clip| clip.span().start < time.start - self.longest_seconds);
        let started = self.clips[first..].iter().take_while(move |clip| clip.span().start <= time.end);
        started.filter(move |clip| clip.span().end >= time.start)
    }

    /// Whether no edit lies between these and `other`.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.clips, &other.clips) || (self.is_empty() && other.is_empty())
    }
}
