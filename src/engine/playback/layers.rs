//! Plays all but the tracks: the transients, the noise, the residual, and the recording in their place.

use super::clock::Stride;
use super::stand_in::StandIn;
use super::tape::{Cueing, Tape};
use super::{Bus, Controls, Gains, Mix, Program, Ramp, add_channels};
use crate::engine::dsp::sinc::Sinc;
use crate::engine::synthesis::noise::{Moment, NoiseStream, add_to};
use crate::engine::synthesis::samples::{add_clip, add_clips, add_samples};
use crate::model::layers::Layer;
use crate::model::{Layers, Span, limits};

/// Room is made in advance for so many transients at once. Any more are left out.
const MOST_TRANSIENTS: usize = 64;
/// Transients are looked for this far ahead, so one whose onset lies further into its clip is missed.
const LONGEST_LEAD_SECONDS: f64 = 0.2;

/// A flag for each of the things that are played from stored samples.
#[derive(Clone, Copy, Default)]
struct Sampled {
    recording: bool,
    residual: bool,
    transients: bool,
}

pub struct RemainderPlayer {
    rate: f64,
    sinc: Sinc,
    recording: Tape,
    residual: Tape,
    stand_in: StandIn,
    noise: NoiseStream<3>,
    /// The transients that are sounding: each one's position in the program, and the time that it has reached.
    transients: Vec<(usize, f64)>,
    transient_gain: f64,
    /// What must fade out before the next program can be loaded.
    leaving: Sampled,
}

impl RemainderPlayer {
    pub fn new(rate: u32) -> Self {
        Self {
            rate: rate.into(),
            sinc: Sinc::new(),
            recording: Tape::new(rate.into()),
            residual: Tape::new(rate.into()),
            stand_in: StandIn::default(),
            noise: NoiseStream::new(rate, *limits::CHANNELS.end()),
            transients: Vec::with_capacity(MOST_TRANSIENTS),
            transient_gain: 0.0,
            leaving: Sampled::default(),
        }
    }

    /// Fades out the samples that `new` replaces, and gives true once none of them sounds.
    pub fn make_way(&mut self, old: &Program, new: &Program) -> bool {
        let [before, after] = [old, new].map(|program| program.analysis.remainder());
        let replaced = Sampled {
            recording: !new.has_recording_of(old),
            residual: !before.residual.clips().is(after.residual.clips()),
            transients: !before.transients.is(&after.transients),
        };
        let waits = (replaced.recording && self.recording.is_sounding())
            || (replaced.residual && self.residual.is_sounding())
            || (replaced.transients && !self.transients.is_empty());
        self.leaving = if waits { replaced } else { Sampled::default() };
        !waits
    }

    /// Follows `stride` if there is one, and otherwise fades out.
    pub fn play(
        &mut self,
        program: &Program,
        controls: &Controls,
        stride: Option<Stride>,
        frames: usize,
        ratio: f64,
        mix: &mut Mix,
    ) {
        let analysis = &program.analysis;
        let sinc = &self.sinc;
        let asked = if controls.original { Gains::of(Layers::NONE) } else { controls.gains };
        match stride {
            Some(stride) => {
                // With no noise to stand in, the residual in grains is better than a hole.
                let is_wanted = !(stride.natural && ratio == 1.0) && analysis.remainder().noise.is_some();
                self.stand_in.advance(is_wanted, frames as f64 / self.rate);
            }
            None => self.stand_in.rest(),
        }
        let gains = self.stand_in.gains_after(asked, 0.0);
        let times = stride.map(|stride| [stride.from, stride.to]);
        let channels = analysis.channel_count();

        let recorded = program.recording.as_ref().zip(analysis.header().source.as_ref());
        let wanted = times
            .zip(recorded)
            .map(|(times, (_, source))| (times.map(|time| source.recording_time(time)), 1.0));
        let cueing = Cueing {
            wanted: wanted.filter(|_| controls.original && !self.leaving.recording),
            frames,
            channels,
            ratio,
        };
        self.recording.play(cueing, mix, |channel, time, step, out| {
            if let Some((sound, _)) = recorded.filter(|(sound, _)| channel < sound.channel_count()) {
                let rate = f64::from(sound.rate());
                add_samples(sinc, sound.channel(channel), time * rate, step * rate, 1.0, out);
            }
        });
        let wanted =
            times.filter(|_| !self.leaving.residual).map(|times| (times, gains.get(Layer::Residual)));
        self.residual.play(Cueing { wanted, ..cueing }, mix, |channel, time, step, out| {
            add_clips(sinc, analysis.remainder().residual.clips(), channel, time, step, out);
        });

        let gain = if self.leaving.transients { 0.0 } else { gains.get(Layer::Transients) };
        self.play_transients(program, stride, gain, frames, mix);
        self.play_noise(program, stride, asked, frames, ratio, mix);
    }

    /// Each transient plays whole and forwards at any speed, and starts so that its onset meets the playhead.
    fn play_transients(
        &mut self,
        program: &Program,
        stride: Option<Stride>,
        gain: f32,
        frames: usize,
        mix: &mut Mix,
    ) {
        let clips = program.analysis.remainder().transients.all();
        let seconds = frames as f64 / self.rate;
        let gain = stride.map_or(0.0, |_| gain);
        if self.transients.is_empty() {
            self.transient_gain = gain.into();
        }
        if let Some(Stride { from, to, jumped, .. }) =
            stride.filter(|stride| stride.from != stride.to && gain > 0.0)
        {
            let speed = (to - from) / seconds;
            let near = Span::new(from, to + speed * LONGEST_LEAD_SECONDS);
            let onsets = program.onsets.sorted();
            let later = &onsets[onsets.partition_point(|&(onset, _)| onset < near.start)..];
            for &(onset, index) in later.iter().take_while(|&&(onset, _)| onset <= near.end) {
                // Where the clip must be now for its onset to meet the playhead.
                let reached = onset - (onset - from) / speed;
                // The sum of many blocks is a hair off, so the edge lies between two frames.
                let wait = clips[index].span().start - reached + 0.5 / self.rate;
                if wait < seconds && (wait >= 0.0 || jumped) && self.transients.len() < MOST_TRANSIENTS {
                    self.transients.push((index, reached));
                }
            }
        }
        let ramp = Ramp::new(&mut self.transient_gain, gain, frames, self.rate);
        self.transients.retain_mut(|(index, time)| {
            let read = |channel: usize, out: &mut [f32]| {
                add_clip(&self.sinc, &clips[*index], channel, *time, 1.0 / self.rate, out)
            };
            add_channels(mix, program.analysis.channel_count(), frames, |frame| ramp.at(frame), read);
            *time += seconds;
            *time < clips[*index].span().end && self.transient_gain > 0.0
        });
    }

    /// The frames of noise overlap, so no change needs a ramp of its own.
    fn play_noise(
        &mut self,
        program: &Program,
        stride: Option<Stride>,
        gains: Gains,
        frames: usize,
        ratio: f64,
        mix: &mut Mix,
    ) {
        let track_gain = |slot: usize| if program.is_heard[slot] { gains.noisy_tracks } else { 0.0 };
        let analysis = &program.analysis;
        self.noise.add(mix.each_mut().map(|bus| &mut bus[..frames]), |maker, number, first, sums| {
            let Some(Stride { from, to, .. }) = stride else { return };
            let centre = first + maker.size() / 2;
            let time = from + (to - from) * centre as f64 / frames as f64;
            let ahead_seconds = centre.saturating_sub(frames) as f64 / self.rate;
            let gain = self.stand_in.gains_after(gains, ahead_seconds).get(Layer::Noise);
            let moment = Moment { analysis, time, ratio, gain, track_gain: &track_gain };
            maker.frame_of(&moment, number, |channel, samples| {
                add_to(&mut sums[Bus::of(channel, analysis.channel_count()) as usize], samples);
            });
        });
    }
}
