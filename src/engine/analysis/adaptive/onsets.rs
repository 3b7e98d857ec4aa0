//! Fits partials to sharp attacks, sudden stops and clicks.
//!
//! A window sees an attack coming, so partials are cut back to where it happens, which removes pre-echo.
//! A stop is treated as an attack in reversed time.
//! A click is no attack: partials pass straight through it, and leave it to the transients.

use super::partial::{Knot, Partial};
use crate::engine::estimate::leaps::Leaps;
use crate::model::segment::Segment;
use crate::model::{Peak, Sound, Span};

/// A partial rises over this time around an onset.
const RAMP: Span = Span { start: -0.000_15, end: 0.000_15 };
/// An attack is the cause of a partial that is born up to this many windows after it.
const LATEST_BIRTH_WINDOWS: f64 = 0.25;
/// It is also the cause of one that is born up to this many windows before it, since frames see it coming.
const EARLIEST_BIRTH_WINDOWS: f64 = 0.8;
/// Every frame holds the attack until this share of a window after it. A partial that lives no longer is
/// only the attack's spectral leakage.
const CLEAR_WINDOWS: f64 = 0.5;
/// A partial takes its first level from the first knot that lies this share of a window after its attack.
const SETTLED_WINDOWS: f64 = 0.2;
/// A partial passes through a click if its level changes by less than this factor.
const UNMOVED: f32 = 1.3;
/// Such a partial has no knot in this time around the click.
const BRIDGE: Span = Span { start: -0.01, end: 0.016 };

/// The times of a sound's clicks, attacks and stops. Each list rises.
pub struct Onsets {
    clicks: Vec<f64>,
    attacks: Vec<f64>,
    /// These are in reversed time, and so negative.
    stops: Vec<f64>,
    duration: f64,
}

impl Onsets {
    pub fn of(sound: &Sound) -> Self {
        let leaps = Leaps::of(sound);
        Self {
            clicks: leaps.clicks(),
            attacks: leaps.attacks(),
            stops: leaps.stops().into_iter().rev().map(|time| -time).collect(),
            duration: sound.duration(),
        }
    }

    /// Makes `partial` start at its attack, end at its stop and pass through clicks.
    ///
    /// The result is `None` if nothing of it lies within the sound and clear of the attack that caused it.
    pub fn sharpen(&self, mut partial: Partial) -> Option<Partial> {
        for (attacks, limit) in [(&self.attacks, 0.0), (&self.stops, -self.duration)] {
            for knots in &mut partial.channels {
                sharpen(knots, attacks, limit, partial.window_seconds)?;
                // Played backwards, a stop is an attack.
                knots.reverse();
                for Knot { peak, .. } in knots {
                    // Unlike a negation, the subtraction gives no negative zero.
                    peak.time = 0.0 - peak.time;
                    peak.phase = -peak.phase;
                }
            }
        }
        let span = partial.span();
        let later = &self.clicks[self.clicks.partition_point(|&click| click < span.start)..];
        for &click in later.iter().take_while(|&&click| click < span.end) {
            bridge(&mut partial, click);
        }
        Some(partial)
    }
}

/// Takes away the knots around a click that leaves the partial as it was, and lets none be added there.
fn bridge(partial: &mut Partial, click: f64) {
    let knots = partial.knots();
    let gap = Span::new(click + BRIDGE.start, click + BRIDGE.end);
    let places =
        |span: Span| [span.start, span.end].map(|time| knots.partition_point(|knot| knot.peak.time < time));
    let [first, end] = places(gap);
    // The levels are compared at knots whose windows hold none of the click.
    let [before, after] = places(Span::new(click, click).widened(0.5 * partial.window_seconds).union(gap));
    let level = |index: usize| {
        partial
            .channels
            .iter()
            .filter_map(|knots| knots.get(index))
            .map(|knot| knot.peak.amplitude)
            .sum::<f32>()
    };
    if (1.0 / UNMOVED..UNMOVED).contains(&(level(after) / level(before.wrapping_sub(1)))) {
        for knots in &mut partial.channels {
            knots.drain(first..end);
            knots[first - 1].noise = f32::INFINITY;
        }
    }
}

/// A partial that is born near an attack is born at it. One that passes through gets a knot on each
/// side, so that its level can leap. Nothing is left before `limit`.
fn sharpen(knots: &mut Vec<Knot>, attacks: &[f64], limit: f64, window_seconds: f64) -> Option<()> {
    let (birth, death) = (knots[0].peak.time, knots[knots.len() - 1].peak.time);
    let near = Span::new(
        birth - LATEST_BIRTH_WINDOWS * window_seconds,
        birth + EARLIEST_BIRTH_WINDOWS * window_seconds,
    );
    let attacks = &attacks[attacks.partition_point(|&attack| attack < near.start)..];
    let cause = attacks.first().copied().filter(|&attack| near.contains(attack));
    let last_heard = knots[knots.len() - 2].peak.time;
    if cause.is_some_and(|attack| last_heard < attack + CLEAR_WINDOWS * window_seconds) {
        return None;
    }
    if let Some(attack) = cause.or((birth < limit).then_some(limit)) {
        let start = (attack + RAMP.start).max(limit);
        let settled = attack + (SETTLED_WINDOWS * window_seconds).max(3.0 * RAMP.length());
        let clear = knots.partition_point(|knot| knot.peak.time < settled).max(1);
        let sure = knots.get(clear..knots.len() - 1)?.first()?.peak;
        let risen = Peak { amplitude: sure.amplitude, ..sure.silent_at(start + RAMP.length()) };
        knots.splice(..clear, [sure.silent_at(start).into(), risen.into()]);
    }
    for attack in attacks.iter().take_while(|&&attack| attack < death) {
        let ramp = Span::new(attack + RAMP.start, attack + RAMP.end);
        let room = ramp.widened(2.0 * RAMP.length());
        let inside = knots.partition_point(|knot| knot.peak.time < room.start)
            ..knots.partition_point(|knot| knot.peak.time < room.end);
        if inside.start > 0 && inside.end < knots.len() {
            let (from, to) = (knots[inside.start - 1].peak, knots[inside.end].peak);
            let at = |time: f64| {
                from.towards(&to, time).with_turns(Segment::between(&from, &to).turns_at(time)).into()
            };
            knots.splice(inside, [at(ramp.start), at(ramp.end)]);
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_dies_while_the_window_still_holds_its_attack_is_dropped() {
        let sharpened = |frames: u32, attacks: &[f64]| {
            let peak = |frame: u32| {
                let amplitude = if frame == 0 || frame == frames { 0.0 } else { 0.1 };
                Peak::new(0.09 + 0.01 * f64::from(frame), 860.0, amplitude, 0.0).into()
            };
            sharpen(&mut (0..=frames).map(peak).collect(), attacks, 0.0, 0.04).is_some()
        };
        assert_eq!([sharpened(3, &[0.101]), sharpened(5, &[0.101]), sharpened(3, &[])], [false, true, true]);
    }
}
