//! Level over time, for the overview and the amplitude curves.

use crate::model::units::db_from_amplitude;
use crate::model::{Analysis, Sound, Span, Track};

/// The largest sample of the recording in each of `columns` equal parts of the analysis's time.
pub fn of_recording(sound: &Sound, analysis: &Analysis, columns: usize) -> Vec<f32> {
    let Some(source) = &analysis.header().source else { return Vec::new() };
    let frame_at = |column: f64| {
        let time = source.recording_time(column / columns as f64 * analysis.duration());
        ((time * f64::from(sound.rate())) as usize).min(sound.frames())
    };
    let largest = |column: usize| {
        let (start, end) = (frame_at(column as f64), frame_at(column as f64 + 1.0));
        let frames = start..end.max(start + 1).min(sound.frames());
        sound
            .channels()
            .flat_map(|samples| &samples[frames.clone()])
            .fold(0.0, |largest, sample| sample.abs().max(largest))
    };
    (0..columns).map(largest).collect()
}

/// In each of `columns` equal parts of the time, the amplitude of one sine with the power of `tracks`.
pub fn of_tracks<'a>(
    tracks: impl Iterator<Item = &'a Track>,
    analysis: &Analysis,
    columns: usize,
) -> Vec<f32> {
    let per_second = columns as f64 / analysis.duration().max(f64::MIN_POSITIVE.sqrt());
    let mut powers = vec![0f32; columns];
    for pair in tracks.flat_map(|track| track.peaks().windows(2)) {
        let span = Span::new(pair[0].time * per_second, pair[1].time * per_second);
        for (column, power) in
            powers.iter_mut().enumerate().take(span.end as usize + 1).skip(span.start as usize)
        {
            let part = Span::new(span.clamp(column as f64), span.clamp(column as f64 + 1.0));
            let amplitude = pair[0].amplitude
                + (pair[1].amplitude - pair[0].amplitude) * span.fraction_of(part.at(0.5)) as f32;
            *power += amplitude * amplitude * part.length() as f32;
        }
    }
    powers.into_iter().map(|power| (power / analysis.channel_count() as f32).sqrt()).collect()
}

/// A track's time and level in dB, at no more than about `points` places within `time`.
pub fn level_curve(track: &Track, time: Span, points: usize) -> Vec<(f64, f32)> {
    let seen = Span::new(time.clamp(track.span().start), time.clamp(track.span().end));
    let steps = (seen.length() / time.length() * points as f64).ceil().max(2.0) as u32;
    let point = |step: u32| track.at(seen.clamp(seen.at(f64::from(step) / f64::from(steps))));
    (0..=steps).filter_map(point).map(|peak| (peak.time, db_from_amplitude(peak.amplitude))).collect()
}
