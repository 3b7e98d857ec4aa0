//! One step of a tone: what its layers blend to, and how that goes to a sink.

use std::f32::consts::FRAC_PI_2;

use super::layer::{Layer, Source};
use super::oscillator::Oscillator;
use super::{MOST_OTHERS, Other, QUICK_STEPS, Shaping, Tone};
use crate::engine::instrument::part::Part;
use crate::engine::instrument::sink::{NOISE_LEAD_STEPS, Sink};
use crate::engine::instrument::sustain::Cell;
use crate::engine::instrument::{HARMONICS, Instrument, STEP_SECONDS, steps};
use crate::model::Peak;
use crate::model::layers::noise::{BANDS, Bands};
use crate::model::units::ratio_from_semitones;

/// The share of the attack's timbre that the sustain keeps from one step to the next.
const EASING: f32 = 1.0 - 1.0 / steps(0.2) as f32;
/// The share of the way to a new bend or expression that is covered in one step.
const GLIDE: f32 = 0.3;
/// A harmonic that is born within this share of one of the last note's starts in step with it.
const SAME_PARTIAL: f64 = 0.012;
/// A part that is entered in mid-sound still plays a transient that began this long before.
const LATE_SECONDS: f64 = 0.03;

/// What the layers make of one harmonic: its amplitude, and sums that are weighted by it.
#[derive(Clone, Copy, Default)]
struct Blend {
    amplitude: f32,
    hz: f32,
    detail: f32,
    /// The phase to be born with.
    turns: f64,
}

impl Tone {
    /// Plays one step. `earlier` is the note before, which has played this step already.
    pub fn step(
        &mut self,
        instrument: &Instrument,
        shaping: Shaping,
        earlier: Option<&Self>,
        sink: &mut impl Sink,
    ) {
        // What rings on has left the finger, and keeps its pitch.
        if !self.is_ending {
            self.shaping.semitones += GLIDE * (shaping.semitones - self.shaping.semitones);
        }
        self.shaping.gain += GLIDE * (shaping.gain - self.shaping.gain);
        let bend = ratio_from_semitones(self.shaping.semitones.into());
        self.roughen(instrument, sink);
        let (blends, fade) = self.blend(instrument);
        for ((label, oscillator), blend) in (1..).zip(&mut self.harmonics).zip(blends) {
            let mean = |sum: f32| sum / blend.amplitude.max(f32::MIN_POSITIVE);
            let hz = bend * f64::from(mean(blend.hz));
            let cell = Cell {
                hz: hz as f32,
                amplitude: blend.amplitude * self.shaping.gain,
                detail: mean(blend.detail),
            };
            oscillator.play(
                cell,
                label,
                || earlier.and_then(|tone| tone.turns_near(hz)).unwrap_or(blend.turns),
                sink,
            );
        }
        self.others.retain_mut(|other| {
            let strand = &instrument.parts[other.part].others[other.strand];
            let point = strand.at(other.step);
            other.fade = (other.fade + 1.0 / QUICK_STEPS as f32).min(1.0);
            let amplitude = point.amplitude * other.gain * other.fade * fade * self.shaping.gain;
            let cell = Cell {
                hz: point.hz * (other.ratio * bend) as f32,
                amplitude,
                detail: strand.detail(other.step),
            };
            other.oscillator.play(cell, 0, || point.turns.into(), sink);
            other.step += 1;
            other.step <= strand.end() && fade > 0.0
        });
        self.age += 1;

        let is_over = |layer: &Layer| match layer.source {
            Source::Part { part, step, .. } => step > instrument.parts[part].end,
            Source::Sustain(..) => false,
            Source::Silence => true,
        };
        if self.others.is_empty() && self.layers.last().is_some_and(|top| top.cover >= 1.0 && is_over(top)) {
            self.layers.clear();
        }
    }

    /// Plays the noise of the layers as they will stand after this step, and starts their transients.
    fn roughen(&mut self, instrument: &Instrument, sink: &mut impl Sink) {
        let (mut noise, mut uncovered): (Bands, _) = ([0.0; BANDS], 1.0);
        for (depth, layer) in self.layers.iter_mut().enumerate().rev() {
            let (cover, gain) = ((layer.cover + layer.rise).clamp(0.0, 1.0), layer.gain * self.shaping.gain);
            let is_fade = depth == 0 || matches!(layer.source, Source::Silence);
            let share = if is_fade { (FRAC_PI_2 * cover).sin().powi(2) } else { cover };
            let power = match &mut layer.source {
                Source::Silence => None,
                Source::Sustain(index, _) => Some(&instrument.sustains[*index].noise),
                Source::Part { part, step, next_transient, .. } => {
                    let (part, now) = (&instrument.parts[*part], (*step as f64 - 1.0) * STEP_SECONDS);
                    let is_due = |start: f64| start < now + STEP_SECONDS;
                    while let Some(clip) =
                        part.transients.get(*next_transient).filter(|clip| is_due(clip.span().start))
                    {
                        if clip.span().start > now - LATE_SECONDS && uncovered > 0.0 {
                            sink.transient(
                                clip.scaled(gain * f32::sqrt(uncovered)),
                                now.min(clip.span().start),
                            );
                        }
                        *next_transient += 1;
                    }
                    part.noise.get(*step + NOISE_LEAD_STEPS)
                }
            };
            let weight = uncovered * share * gain * gain;
            noise.iter_mut().zip(power.into_iter().flatten()).for_each(|(sum, power)| *sum += weight * power);
            uncovered *= 1.0 - share;
        }
        if noise.iter().any(|&power| power > 0.0) {
            sink.noise(&noise);
        }
    }

    /// Moves the layers on, and starts their other tracks. Gives the harmonics, and what a fade leaves.
    fn blend(&mut self, instrument: &Instrument) -> ([Blend; HARMONICS], f32) {
        let (mut blends, mut uncovered, mut fade) = ([Blend::default(); HARMONICS], 1.0, 1.0);
        for (depth, layer) in self.layers.iter_mut().enumerate().rev() {
            layer.cover = (layer.cover + layer.rise).min(1.0);
            // Fades from and to silence keep the power of two notes that cross.
            let cover = layer.cover.max(0.0);
            let weight = uncovered * if depth == 0 { (FRAC_PI_2 * cover).sin() } else { cover };
            let mut add = |index: usize, Cell { hz, amplitude, detail }: Cell, turns: f64| {
                let (blend, amplitude) = (&mut blends[index], weight * layer.gains[index] * amplitude);
                blend.turns = if amplitude > blend.amplitude { turns } else { blend.turns };
                blend.amplitude += amplitude;
                blend.hz += amplitude * hz * layer.ratio as f32;
                blend.detail += amplitude * detail;
            };
            match &mut layer.source {
                Source::Silence => {
                    let left = (FRAC_PI_2 * (1.0 - cover)).sin();
                    (uncovered, fade) = (uncovered * left, fade * left);
                    continue;
                }
                Source::Sustain(index, walk) if weight > 0.0 => {
                    let sustain = &instrument.sustains[*index];
                    for harmonic in 0..sustain.harmonics {
                        // Schroeder's phases, so that the harmonics do not all crest together.
                        add(harmonic, walk.cell(sustain, harmonic), (harmonic * harmonic) as f64 / 32.0);
                    }
                    walk.advance(sustain);
                    layer
                        .gains
                        .iter_mut()
                        .zip(layer.settled)
                        .for_each(|(gain, settled)| *gain = settled + EASING * (*gain - settled));
                }
                Source::Sustain(..) => {}
                Source::Part { part: index, step, next_other, .. } => {
                    let part: &Part = &instrument.parts[*index];
                    // The turns that the transposed fundamental has gained, which keep the harmonics in step.
                    let gained = (layer.ratio - 1.0) * part.hz * *step as f64 * STEP_SECONDS;
                    for (harmonic, strand) in part.harmonics.iter().enumerate().filter(|_| weight > 0.0) {
                        let point = strand.at(*step);
                        let cell =
                            Cell { hz: point.hz, amplitude: point.amplitude, detail: strand.detail(*step) };
                        add(harmonic, cell, f64::from(point.turns) + (harmonic + 1) as f64 * gained);
                    }
                    while let Some(strand) =
                        part.others.get(*next_other).filter(|strand| strand.first <= *step)
                    {
                        if strand.end() > *step && uncovered > 0.0 && self.others.len() < MOST_OTHERS {
                            self.others.push(Other {
                                part: *index,
                                strand: *next_other,
                                step: *step,
                                ratio: layer.ratio,
                                gain: layer.gain
                                    * instrument.body.gain(strand.at(*step).hz.into(), layer.ratio),
                                fade: f32::from(strand.first == *step),
                                oscillator: Oscillator::default(),
                            });
                        }
                        *next_other += 1;
                    }
                    *step += 1;
                }
            }
            uncovered *= 1.0 - cover;
        }
        (blends, fade)
    }

    /// The phase of the harmonic that sounds near `hz`, if one does.
    fn turns_near(&self, hz: f64) -> Option<f64> {
        let is_near = |peak: &&Peak| peak.amplitude > 0.0 && (peak.frequency - hz).abs() < SAME_PARTIAL * hz;
        let near = self.harmonics.iter().map(|oscillator| &oscillator.peak).filter(is_near);
        near.min_by(|a, b| (a.frequency - hz).abs().total_cmp(&(b.frequency - hz).abs())).map(Peak::turns)
    }
}
