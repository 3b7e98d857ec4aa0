//! Plays what is stored as samples, at any rate.

use crate::engine::dsp::sinc::Sinc;
use crate::model::Span;
use crate::model::layers::{Clip, Clips};

/// Adds `samples` to `out`, from `position` on and `step` apart. Where those are its own samples, they
/// are added exactly.
pub fn add_samples(sinc: &Sinc, samples: &[f32], position: f64, step: f64, gain: f32, out: &mut [f32]) {
    let first = position.round();
    if (step - 1.0).abs() < 1e-9 && (position - first).abs() < 1e-3 {
        let (early, late) = ((-first as usize).min(out.len()), (first as usize).min(samples.len()));
        let pairs = out[early..].iter_mut().zip(&samples[late..]);
        return pairs.for_each(|(out, sample)| *out += gain * sample);
    }
    for (frame, out) in out.iter_mut().enumerate() {
        *out += gain * sinc.read(samples, position + frame as f64 * step, step);
    }
}

/// Adds a channel of `clip` to `out`, whose frames are `step` seconds apart from `time` on.
pub fn add_clip(sinc: &Sinc, clip: &Clip, channel: usize, time: f64, step: f64, out: &mut [f32]) {
    if channel < clip.channel_count() {
        let ((samples, gain), rate) = (clip.stored(channel), f64::from(clip.rate()));
        add_samples(sinc, samples, time * rate - clip.place().start as f64, step * rate, gain, out);
    }
}

/// The same for all of `clips` that sound then.
pub fn add_clips(sinc: &Sinc, clips: &Clips, channel: usize, time: f64, step: f64, out: &mut [f32]) {
    /// As far as the sinc reaches at the lowest rate.
    const REACH_SECONDS: f64 = 0.012;

    for clip in clips.during(Span::new(time, time + step * out.len() as f64).widened(REACH_SECONDS)) {
        add_clip(sinc, clip, channel, time, step, out);
    }
}
