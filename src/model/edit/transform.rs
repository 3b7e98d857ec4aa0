//! Gain, transposition, frequency shift and stretch. With every track selected, the other layers follow.

use std::collections::HashMap;

use super::{distinct, map_selected};
use crate::model::layers::Remainder;
use crate::model::limits::{self, within};
use crate::model::notes::retimed;
use crate::model::phase::Rephasing;
use crate::model::units::{amplitude_from_db, ratio_from_semitones};
use crate::model::{Analysis, Header, InvalidData, Peak, Region, Selection, Track};

pub fn gain(analysis: &Analysis, selection: &Selection, db: f64) -> Result<Analysis, InvalidData> {
    let factor = amplitude_from_db(within("the gain", db, limits::GAIN_DB, "dB")?);
    let turned = |remainder: &Remainder| remainder.turned(remainder.layers(), factor, Region::ALL);
    let header = followed(analysis, selection, db != 0.0, turned)?;
    Analysis::assemble(
        header,
        map_peaks(analysis, selection, |peak| Peak { amplitude: peak.amplitude * factor, ..*peak })?,
    )
}

/// Every partial gains the same phase at the same time, so this needs no new phases: it is exactly
/// a single-sideband modulation, and shifting back restores the waveform.
pub fn shift(analysis: &Analysis, selection: &Selection, hz: f64) -> Result<Analysis, InvalidData> {
    within("the shift", hz, -1e6..=1e6, "Hz")?;
    let header = followed(analysis, selection, hz != 0.0, |remainder| remainder.retuned(|own| own + hz))?;
    let shifted = |peak: &Peak| {
        let frequency = peak.frequency + hz;
        Peak { frequency: frequency.abs(), ..*peak }
            .with_turns((peak.turns() + hz * peak.time) * frequency.signum())
    };
    Analysis::assemble(header, map_peaks(analysis, selection, shifted)?)
}

pub fn transpose(
    analysis: &Analysis,
    selection: &Selection,
    semitones: f64,
) -> Result<Analysis, InvalidData> {
    let ratio = ratio_from_semitones(within("the interval", semitones, -120.0..=120.0, "semitones")?);
    let moved = |peak: Peak| Peak { frequency: peak.frequency * ratio, ..peak };
    let mut header =
        followed(analysis, selection, ratio != 1.0, |remainder| remainder.retuned(|hz| hz * ratio))?;
    if takes_everything(analysis, selection) {
        for note in &mut header.notes {
            note.pitch = (note.pitch + semitones).clamp(*limits::PITCH.start(), *limits::PITCH.end());
        }
    }
    Analysis::assemble(header, rephased(analysis, selection, ratio, moved)?)
}

pub fn stretch(analysis: &Analysis, selection: &Selection, factor: f64) -> Result<Analysis, InvalidData> {
    within("the stretch factor", factor, 0.001..=1000.0, "")?;
    let mut header =
        followed(analysis, selection, factor != 1.0, |remainder| remainder.retimed(|time| time * factor))?;
    let (origin, end) = if takes_everything(analysis, selection) {
        header.duration *= factor;
        header.markers.iter_mut().for_each(|marker| marker.time *= factor);
        header.notes = retimed(&header.notes, |time| time * factor);
        header.source = header.source.map(|source| source.stretched(factor));
        (0.0, header.duration)
    } else {
        let span = selection.span(analysis).unwrap_or_default();
        (span.start, span.at(factor))
    };
    within("the stretched length", end, limits::SECONDS, "s")?;
    let moved = |peak: Peak| Peak { time: origin + (peak.time - origin) * factor, ..peak };
    Analysis::assemble(header, rephased(analysis, selection, factor, moved)?)
}

fn takes_everything(analysis: &Analysis, selection: &Selection) -> bool {
    selection.marking(analysis).all(|(_, selected)| selected)
}

/// The header, with `follow` applied to its layers if the edit `changes` anything and takes every track.
fn followed(
    analysis: &Analysis,
    selection: &Selection,
    changes: bool,
    follow: impl FnOnce(&Remainder) -> Result<Remainder, InvalidData>,
) -> Result<Header, InvalidData> {
    let mut header = analysis.header().clone();
    if changes && takes_everything(analysis, selection) {
        header.remainder = follow(&header.remainder)?;
    }
    Ok(header)
}

fn map_peaks(
    analysis: &Analysis,
    selection: &Selection,
    change: impl Fn(&Peak) -> Peak,
) -> Result<Vec<Track>, InvalidData> {
    let changed = |track: &Track| track.with_peaks(track.peaks().iter().map(&change).collect());
    map_selected(analysis, selection, changed)
}

/// Moves the selected peaks in a way that makes `factor` cycles of each one.
fn rephased(
    analysis: &Analysis,
    selection: &Selection,
    factor: f64,
    moved: impl Fn(Peak) -> Peak,
) -> Result<Vec<Track>, InvalidData> {
    let rephasing = Rephasing::new(&selection.tracks(analysis).collect::<Vec<_>>(), factor);
    // All tracks of a partial turn as its loudest does, so that it keeps its place in the image.
    let mut leaders = HashMap::new();
    for track in selection.tracks(analysis).filter(|_| analysis.channel_count() > 1) {
        let leader = leaders.entry(track.partial()).or_insert(track);
        if track.loudest() > leader.loudest() {
            *leader = track;
        }
    }
    map_selected(analysis, selection, |track| {
        let in_step = |leader: &&Track| leader.peaks().iter().map(place).eq(track.peaks().iter().map(place));
        let leader = leaders.get(&track.partial()).copied().filter(in_step).unwrap_or(track);
        let turned = track.peaks().iter().zip(rephasing.turns(leader));
        track.with_peaks(distinct(turned.map(|(peak, turns)| moved(peak.with_turns(peak.turns() + turns)))))
    })
}

fn place(peak: &Peak) -> [f64; 2] {
    [peak.time, peak.frequency]
}
