//! An analysis in one channel. An instrument has one, so that harmonics from different takes can be joined.

use crate::model::{Analysis, Header, InvalidData, Peak, Track};

/// Each partial becomes its loudest track, with the power of all its channels. Adding them up would
/// cancel those in opposite phase.
pub fn mono(analysis: &Analysis) -> Result<Analysis, InvalidData> {
    if analysis.channel_count() == 1 {
        return Ok(analysis.clone());
    }
    let mut tracks = Vec::new();
    for track in analysis.tracks() {
        let twins: Vec<&Track> = analysis.partial_of(track).skip(1).collect();
        if twins.iter().all(|twin| (twin.loudest(), twin.id()) < (track.loudest(), track.id())) {
            let folded = |peak: &Peak| {
                let others = twins.iter().filter_map(|twin| twin.at(peak.time));
                let power: f32 = others.chain([*peak]).map(|peak| peak.amplitude.powi(2)).sum();
                Peak { amplitude: (power / analysis.channel_count() as f32).sqrt(), ..*peak }
            };
            tracks.push(Track::new(track.id(), 0, track.peaks().iter().map(folded).collect())?);
        }
    }
    Analysis::assemble(Header { channels: 1, ..analysis.header().clone() }, tracks)
}
