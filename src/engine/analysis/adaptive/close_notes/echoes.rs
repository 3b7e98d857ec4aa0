//! Tells whether an old note rings on under a new one, too close to it for the usual window.
//!
//! Through a long window, a dry change of note, a glide and the two sides of a vibrato can all look like that.
//! They are ruled out here, since the usual window follows them better.

use std::ops::Range;

use super::low_band::LowBand;
use super::notes::Note;
use super::{STEP_SECONDS, WIDEST_INTERVAL};
use crate::engine::analysis::adaptive::note_changes::LEAST_INTERVAL;

/// The usual window parts notes that lie more than this many of its resolutions apart.
const RESOLVED_RESOLUTIONS: f32 = 2.8;
/// The old note is held at least this many steps before the new one is born.
const LEAST_HEAD_START_STEPS: usize = 2;
/// Both notes must be seen in `LEAST_ECHO_STEPS` of these steps after the new one's birth. Before them, the
/// long window still shows an old note that has stopped dead.
const ECHO_STEPS: Range<usize> = 4..16;
const LEAST_ECHO_STEPS: usize = 4;
/// The geometric mean of the two notes' levels is this many times (5 dB) that of the echo, each over
/// `TAKEOVER_STEPS`. The two sides of a vibrato in a room go on at much the same level.
const LEAST_TAKEOVER: f32 = 1.8;
const TAKEOVER_STEPS: usize = 6;
/// From `STEADY_STEPS` before the change on, the old note moves by less than this share of its frequency
/// (35 cents). One that moves further is gliding to the new note.
const WIDEST_SPREAD: f32 = 0.02;
const STEADY_STEPS: usize = 10;
/// A window of this length, this long after a birth, fits within one note of a slow trill.
const GLIMPSE_SECONDS: f32 = 0.12;
const GLIMPSE_DELAY_SECONDS: f64 = 0.09;
/// Through that window, the echo has this share of the new note's amplitude (-30 dB).
const FAINTEST_GLIMPSE: f32 = 0.03;
/// A Hann window's first null lies this many resolutions from its centre.
const FIRST_NULL: f32 = 2.0;

pub fn rings_under(old: &Note, new: &Note, band: &LowBand) -> bool {
    new.enters
        && old.held_from.max(old.first) + LEAST_HEAD_START_STEPS <= new.first
        && are_seen_close(old, new)
        && old.spread(new.first.saturating_sub(STEADY_STEPS)..new.first + ECHO_STEPS.start) < WIDEST_SPREAD
        && gives_way(old, new)
        && is_glimpsed(old, new, band)
}

/// Whether the long window shows both notes at once, where the usual window would merge them.
fn are_seen_close(old: &Note, new: &Note) -> bool {
    let end = old.steps().end.min(new.steps().end).min(new.first + ECHO_STEPS.end);
    let is_close = |&step: &usize| {
        let (echo, crest) = (old.at(step), new.at(step));
        let widest = (RESOLVED_RESOLUTIONS * new.usual.resolution).min(WIDEST_INTERVAL * crest.hz);
        let distance = (crest.hz - echo.hz).abs();
        echo.is_seen && crest.is_seen && (LEAST_INTERVAL * crest.hz..widest).contains(&distance)
    };
    (new.first + ECHO_STEPS.start..end).filter(is_close).count() >= LEAST_ECHO_STEPS
}

/// Whether the echo of `old` lies well under `new` and its own earlier level, taken together.
fn gives_way(old: &Note, new: &Note) -> bool {
    let before = new.first.saturating_sub(TAKEOVER_STEPS).max(old.first)..new.first;
    let after = new.first + ECHO_STEPS.start..new.first + ECHO_STEPS.start + TAKEOVER_STEPS;
    old.level(before).sqrt() * new.level(after.clone()).sqrt() > LEAST_TAKEOVER * old.level(after)
}

/// Whether a shorter window shows the echo too. In a dry trill, the long one holds the notes before and after.
fn is_glimpsed(old: &Note, new: &Note, band: &LowBand) -> bool {
    let [echo, crest] = [old, new].map(|note| note.at(new.first + ECHO_STEPS.start));
    let distance = (crest.hz - echo.hz).abs().max(LEAST_INTERVAL * crest.hz);
    // A whole number of beats puts the new note in a null.
    let seconds = (GLIMPSE_SECONDS * distance).floor().max(FIRST_NULL) / distance;
    let time = new.first as f64 * STEP_SECONDS + GLIMPSE_DELAY_SECONDS;
    band.read(time, echo.hz, seconds).amplitude > FAINTEST_GLIMPSE * crest.amplitude
}
