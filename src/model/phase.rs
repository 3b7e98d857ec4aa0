//! New phases for tracks whose old ones an edit has broken, or that never had any.
//!
//! Phases follow the frequencies. Integrating each track alone would let the harmonics of a voice
//! slip against each other and blur its wave shape, so a harmonic is born in step with the
//! fundamental and is then held there by a correction too small to hear.

use super::pitch::PitchCurve;
use super::segment::advance;
use super::{InvalidData, Peak, Track, wrap_turns};

/// The correction changes a frequency by at most this share of it: one cent.
const LARGEST_PULL: f64 = 0.000_578;
/// How long after its birth a track may be lined up.
const ONSET_SECONDS: f64 = 0.1;

/// The phases of a set of tracks in which every cycle becomes `factor` cycles, as it does when they
/// are transposed or stretched by that factor.
pub struct Rephasing {
    pitch: PitchCurve,
    factor: f64,
}

impl Rephasing {
    pub fn new(tracks: &[&Track], factor: f64) -> Self {
        Self { pitch: PitchCurve::of(tracks), factor }
    }

    /// What is to be added to the phase of each peak of one of the tracks.
    pub fn turns<'a>(&'a self, track: &'a Track) -> impl Iterator<Item = f64> + 'a {
        let added = added_turns(track.peaks(), &self.pitch, self.factor - 1.0, self.factor);
        // The stored fine detail is kept, but never made faster than it was.
        let (mut dropped, share) = (0.0, (1.0 - self.factor).max(0.0));
        track.peaks().iter().zip(added).enumerate().map(move |(index, (peak, added))| {
            if index > 0 {
                dropped += share * advance(&track.peaks()[index - 1], peak).1;
            }
            added - dropped
        })
    }
}

/// The same tracks with phases that follow their frequencies, in place of whatever they had.
pub fn derive_phases(tracks: &[Track]) -> Result<Vec<Track>, InvalidData> {
    let pitch = PitchCurve::of(&tracks.iter().collect::<Vec<_>>());
    let derived = |track: &Track| {
        let turns = added_turns(track.peaks(), &pitch, 1.0, 1.0);
        // Sine phase: harmonics in cosine phase would all crest together.
        track.with_peaks(
            track.peaks().iter().zip(turns).map(|(peak, turns)| peak.with_turns(turns - 0.25)).collect(),
        )
    };
    tracks.iter().map(derived).collect()
}

/// `share` of the turns that a track has made at each peak, counted in step with the fundamental.
/// The track ends up making `factor` times the turns that it makes now.
fn added_turns<'a>(
    peaks: &'a [Peak],
    pitch: &'a PitchCurve,
    share: f64,
    factor: f64,
) -> impl Iterator<Item = f64> + 'a {
    let in_step = move |peak: &Peak| Some(share * pitch.harmonic_turns(peak.time, peak.frequency)?);
    // The track is lined up where its onset is loudest, which is where its frequency is surest.
    let (mut turns, mut anchor, mut loudest) = (0.0, 0.0, 0.0);
    for (index, peak) in
        peaks.iter().enumerate().take_while(|(_, peak)| peak.time - peaks[0].time < ONSET_SECONDS)
    {
        if index > 0 {
            turns += share * advance(&peaks[index - 1], peak).0;
        }
        if let Some(wanted) = in_step(peak).filter(|_| peak.amplitude > loudest) {
            (anchor, loudest) = (wanted - turns, peak.amplitude);
        }
    }
    let mut turns = anchor;
    peaks.iter().enumerate().map(move |(index, peak)| {
        if index > 0 {
            let smooth = advance(&peaks[index - 1], peak).0;
            turns = wrap_turns(turns + share * smooth);
            // Between distant peaks a large pull would be taken for a turn the other way.
            let pull = (LARGEST_PULL * factor * smooth).min(0.1);
            turns += in_step(peak).map_or(0.0, |wanted| wrap_turns(wanted - turns).clamp(-pull, pull));
        }
        turns
    })
}
