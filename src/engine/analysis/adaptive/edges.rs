//! Sharp attacks and stops. A window sees them coming, so partials are cut back to where they happen.
//! A click is no attack: partials pass straight through it, and leave it to the transients.

use rayon::prelude::*;

use super::partial::{Knot, Partial};
use crate::engine::synthesis::noise::add_to;
use crate::model::segment::Segment;
use crate::model::{Peak, Sound, Span};

const CELL_SECONDS: f64 = 0.000_25;
/// An edge is where these many cells on one side are many times stronger than any so many of those
/// on the other. The quiet side is longer than the period of a low voice.
const LOUD_CELLS: usize = 12;
const QUIET_CELLS: usize = 120;
const CONTRAST: f32 = 10.0;
/// A partial rises over this time around an edge.
const RAMP: Span = Span { start: -0.000_15, end: 0.000_15 };
/// Until this share of a window after an attack, every frame holds the attack. What lives no longer is its splatter.
const CLEAR_WINDOWS: f64 = 0.5;
/// A click is over within so many cells, and is then this many times weaker.
const CLICK_CELLS: usize = 48;
const CLICK_CONTRAST: f32 = 30.0;
/// A partial passes through if its level changes by less than this factor, and has no knot in this time around it.
const UNMOVED: f32 = 1.3;
const BRIDGE: Span = Span { start: -0.01, end: 0.016 };

/// The times of the clicks and the attacks, and those of the stops counted backwards from 0. Each list rises.
pub struct Edges {
    clicks: Vec<f64>,
    attacks: Vec<f64>,
    stops: Vec<f64>,
    duration: f64,
}

impl Edges {
    pub fn of(sound: &Sound) -> Self {
        let rate = f64::from(sound.rate());
        let (cell, lag) =
            ((CELL_SECONDS * rate).round().max(1.0) as usize, (rate / 24_000.0).round().max(1.0) as usize);
        // Differences favour the treble, where an attack stands out from what is still ringing.
        let power = |frame: usize| -> f32 {
            let at = |samples: &[f32], frame: usize| samples.get(frame).copied().unwrap_or(0.0);
            sound
                .channels()
                .map(|samples| (at(samples, frame) - 0.95 * at(samples, frame.wrapping_sub(lag))).powi(2))
                .sum()
        };
        let count = sound.frames().div_ceil(cell);
        let mut cells = energies(sound, cell, lag, |[_, before, now]| now - 0.95 * before);
        // The frame, in the order in which `frame_at` counts them, at which each leap starts.
        let frames = |cells: &[f32], frame_at: &dyn Fn(usize) -> usize| -> Vec<f64> {
            let within = |(index, level): (usize, f32)| {
                let leaps = |&place: &usize| power(frame_at(place)) * cell as f32 > level;
                (index * cell..(index + 1) * cell).find(leaps).unwrap_or(index * cell)
            };
            rises(cells).into_iter().map(|rise| frame_at(within(rise)) as f64).collect()
        };
        let attacks = frames(&cells, &|place| place).into_iter().map(|frame| frame / rate).collect();
        cells.reverse();
        let stops = frames(&cells, &|place| count * cell - 1 - place).into_iter();
        Self {
            clicks: clicks(sound, cell, lag),
            attacks,
            stops: stops.map(|frame| -(frame / rate).min(sound.duration())).collect(),
            duration: sound.duration(),
        }
    }

    /// `None` if nothing of the partial lies within the sound and clear of the attack that caused it.
    pub fn sharpen(&self, mut partial: Partial) -> Option<Partial> {
        for (edges, limit) in [(&self.attacks, 0.0), (&self.stops, -self.duration)] {
            for knots in &mut partial.channels {
                sharpen(knots, edges, limit, partial.window_seconds)?;
                // Played backwards, a stop is an attack.
                knots.reverse();
                knots
                    .iter_mut()
                    .for_each(|Knot { peak, .. }| (peak.time, peak.phase) = (0.0 - peak.time, -peak.phase));
            }
        }
        let span = partial.span();
        let later = &self.clicks[self.clicks.partition_point(|&click| click < span.start)..];
        later.iter().take_while(|&&click| click < span.end).for_each(|&click| bridge(&mut partial, click));
        Some(partial)
    }
}

/// The energy in each `cell` frames of all channels, through a `filter` of three samples that lie `lag` apart.
fn energies(sound: &Sound, cell: usize, lag: usize, filter: impl Fn([f32; 3]) -> f32 + Sync) -> Vec<f32> {
    const TASK_CELLS: usize = 1024;

    let mut cells = vec![0.0; sound.frames().div_ceil(cell)];
    cells.par_chunks_mut(TASK_CELLS).enumerate().for_each(|(task, cells)| {
        let (first, count) = (task * TASK_CELLS * cell, cells.len() * cell);
        let (mut taken, mut powers) = (vec![0.0; count + 2 * lag], vec![0.0; count]);
        for samples in sound.channels() {
            let places = taken[(2 * lag).saturating_sub(first)..].iter_mut();
            places
                .zip(&samples[first.saturating_sub(2 * lag)..])
                .for_each(|(place, sample)| *place = *sample);
            let threes = taken.iter().zip(&taken[lag..]).zip(&taken[2 * lag..]);
            powers
                .iter_mut()
                .zip(threes)
                .for_each(|(power, ((&a, &b), &c))| *power += filter([a, b, c]).powi(2));
        }
        cells
            .iter_mut()
            .zip(powers.chunks_exact(cell))
            .for_each(|(cell, powers)| *cell = powers.iter().sum());
    });
    cells
}

/// Second differences leave little of any partials under a click.
fn clicks(sound: &Sound, cell: usize, lag: usize) -> Vec<f64> {
    let cells = energies(sound, cell, lag, |[first, before, now]| first - 2.0 * before + now);
    let loudest = |first: usize, count: usize| {
        let sums = cells[first.min(cells.len())..].chunks(LOUD_CELLS).map(|cells| cells.iter().sum());
        sums.take(count / LOUD_CELLS).fold(0.0, f32::max)
    };
    let is_brief = |&start: &usize| {
        loudest(start, LOUD_CELLS) > CLICK_CONTRAST * loudest(start + CLICK_CELLS, QUIET_CELLS)
    };
    let starts = rises(&cells).into_iter().map(|(start, _)| start).filter(is_brief);
    starts.map(|start| (start * cell) as f64 / f64::from(sound.rate())).collect()
}

/// Takes away the knots around a click that leaves the partial as it was, and lets none be added there.
fn bridge(partial: &mut Partial, click: f64) {
    let (knots, gap) = (partial.knots(), Span::new(click + BRIDGE.start, click + BRIDGE.end));
    let places =
        |span: Span| [span.start, span.end].map(|time| knots.partition_point(|knot| knot.peak.time < time));
    // Nearer than this, the window holds some of the click.
    let ([first, end], [before, after]) =
        (places(gap), places(Span::new(click, click).widened(0.5 * partial.window_seconds).union(gap)));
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

/// The cells at which the level leaps, each with a level between the old and the new.
fn rises(cells: &[f32]) -> Vec<(usize, f32)> {
    let mut sums = cells.to_vec();
    (1..LOUD_CELLS.min(cells.len())).for_each(|later| add_to(&mut sums, &cells[later..]));
    let least = 1e-6 * sums.iter().copied().fold(f32::MIN_POSITIVE.sqrt(), f32::max);
    let (mut found, mut cell) = (Vec::new(), 0);
    while cell < cells.len() {
        let head =
            cell.checked_sub(LOUD_CELLS).map_or_else(|| cells[..cell].iter().sum(), |first| sums[first]);
        let before = || {
            sums[cell.saturating_sub(QUIET_CELLS)..cell.saturating_sub(LOUD_CELLS)]
                .iter()
                .copied()
                .fold(head, f32::max)
        };
        if sums[cell] > least && sums[cell] > CONTRAST * head && sums[cell] > CONTRAST * before() {
            // The leap is somewhere in these cells: at the first that is nearer the new level than the old.
            let level = sums[cell..].iter().take(LOUD_CELLS).copied().fold(0.0, f32::max);
            let between = (before() * level).sqrt().max(0.01 * level) / LOUD_CELLS as f32;
            cell += cells[cell..].iter().take(2 * LOUD_CELLS).position(|&power| power > between).unwrap_or(0);
            found.push((cell, between));
            cell += QUIET_CELLS;
        }
        cell += 1;
    }
    found
}

/// A partial that is born near an attack is born at it. One that passes through gets a knot on each
/// side, so that its level can leap. Nothing is left before `limit`.
fn sharpen(knots: &mut Vec<Knot>, attacks: &[f64], limit: f64, window_seconds: f64) -> Option<()> {
    let (birth, death) = (knots[0].peak.time, knots[knots.len() - 1].peak.time);
    let near = Span::new(birth - 0.25 * window_seconds, birth + 0.8 * window_seconds);
    let attacks = &attacks[attacks.partition_point(|&attack| attack < near.start)..];
    let cause = attacks.first().copied().filter(|&attack| near.contains(attack));
    let last_heard = knots[knots.len() - 2].peak.time;
    if cause.is_some_and(|attack| last_heard < attack + CLEAR_WINDOWS * window_seconds) {
        return None;
    }
    if let Some(attack) = cause.or((birth < limit).then_some(limit)) {
        let start = (attack + RAMP.start).max(limit);
        let clear = knots
            .partition_point(|knot| knot.peak.time < attack + (0.2 * window_seconds).max(3.0 * RAMP.length()))
            .max(1);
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
