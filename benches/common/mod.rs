//! What the benchmarks share.

use std::f64::consts::TAU;
use std::time::Duration;

use indri::{Analysis, Peak, Track, TrackId};

const FRAME_SECONDS: f64 = 0.005;

/// `voices` stereo partials at a time for `seconds`, with vibrato, and peaks every 5 ms. Each lives
/// for about half a second, and is followed at once by another.
pub fn crowd(voices: usize, seconds: f64) -> Analysis {
    let (mut random, mut tracks) = (fastrand::Rng::with_seed(1), Vec::new());
    for voice in 0..voices {
        let mut start = 0.0;
        while start < seconds - FRAME_SECONDS {
            let frames = random.u32(50..150).min(((seconds - start) / FRAME_SECONDS).ceil() as u32);
            let (hz, level) = (50.0 + 15_000.0 * random.f64(), 0.005 * random.f32().powi(4) + 1e-5);
            let peak = |frame: u32| {
                let time = start + f64::from(frame) * FRAME_SECONDS;
                let amplitude = if frame == 0 || frame == frames { 0.0 } else { level };
                Peak::new(
                    time,
                    hz * (1.0 + 0.005 * (TAU * 5.5 * time).sin()),
                    amplitude,
                    ((hz * time).fract() * TAU) as f32,
                )
            };
            let track = Track::new(TrackId(tracks.len() as u64), voice % 2, (0..=frames).map(peak).collect());
            tracks.push(track.expect("the peaks are in order"));
            start += f64::from(frames) * FRAME_SECONDS;
        }
    }
    Analysis::new(tracks).expect("the crowd is within the limits")
}

/// The time that this `share` of `times` do not exceed, in milliseconds.
pub fn percentile(times: &mut [Duration], share: f64) -> f64 {
    times.sort();
    1000.0 * times[(share * (times.len() - 1) as f64).ceil() as usize].as_secs_f64()
}
