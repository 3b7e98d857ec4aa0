//! One note as it sounds.
//!
//! Each harmonic has one oscillator from the attack to the end of the release. The components are
//! layers that fade in over each other, and what they blend is that oscillator's frequency and level,
//! never their sounds. So the phase runs on unbroken, and nothing beats or cancels at a joint. Their
//! noises are blended as powers. Noise and transients are the bow's and the body's, and are not transposed.

use std::f32::consts::FRAC_PI_2;

use super::part::{JOINT_STEPS, Part};
use super::sink::{NOISE_LEAD_STEPS, Sink};
use super::sustain::{Cell, Walk};
use super::{HARMONICS, Instrument, STEP_SECONDS, Spectrum, level_of, steps};
use crate::model::layers::noise::{BANDS, Bands};
use crate::model::score::db_from_velocity;
use crate::model::units::{amplitude_from_db, hz_from_pitch, ratio_from_semitones};
use crate::model::{Peak, limits};

/// The level of a note at the usual velocity. It leaves room for the loudest.
const USUAL_DB: f64 = -18.0;
/// An attack, a sustain, a plain release, a transition release that overtakes it, and a fade.
const LAYERS: usize = 5;
/// The most tracks beside its harmonics that a tone plays at once.
const MOST_OTHERS: usize = 256;
/// The shortest fade, for a part that is entered in mid-sound.
pub const QUICK_STEPS: usize = 3;
/// A layer that starts from the timbre of the one before may change a harmonic by up to this factor.
const LARGEST_MATCH: f32 = 4.0;
/// The share of the attack's timbre that the sustain keeps from one step to the next.
const EASING: f32 = 1.0 - 1.0 / steps(0.2) as f32;
/// The share of the way to a new bend or expression that is covered in one step.
const GLIDE: f32 = 0.3;
/// A harmonic that is born within this share of one of the last note's starts in step with it.
const SAME_PARTIAL: f64 = 0.012;

/// A part that is entered in mid-sound still plays a transient that began this long before.
const LATE_SECONDS: f64 = 0.03;

/// How a note begins or ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// With a part, from `lead` steps before its anchor.
    Part { part: usize, lead: usize },
    /// With the sustain fading in or out over so many steps.
    Fade(usize),
}

/// What the player does to a note while it sounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shaping {
    pub semitones: f32,
    pub gain: f32,
}

impl Shaping {
    pub const NONE: Self = Self { semitones: 0.0, gain: 1.0 };
}

/// All that a note starts with.
#[derive(Clone, Copy, Debug)]
pub struct Beginning {
    pub key: u8,
    pub velocity: u8,
    pub edge: Edge,
    pub sustain: usize,
    /// Of the walk through the sustain.
    pub seed: u64,
    pub shaping: Shaping,
}

#[derive(Clone, Debug)]
enum Source {
    /// With the step that is next, and the first of its other strands and of its transients that have not begun.
    Part {
        part: usize,
        step: usize,
        next_other: usize,
        next_transient: usize,
    },
    Sustain(usize, Walk),
    Silence,
}

#[derive(Clone, Debug)]
struct Layer {
    source: Source,
    /// The factor on its frequencies.
    ratio: f64,
    /// The factor on all else.
    gain: f32,
    /// The factors on its harmonics, and those that they are easing towards.
    gains: Spectrum,
    settled: Spectrum,
    /// It covers the layers under it as this rises from 0 to 1, by `rise` in each step.
    cover: f32,
    rise: f32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Oscillator {
    /// Where it stands, at time 0.
    peak: Peak,
    slot: usize,
}

/// A track of a part that is not a harmonic.
#[derive(Clone, Copy, Debug)]
struct Other {
    part: usize,
    strand: usize,
    step: usize,
    ratio: f64,
    gain: f32,
    /// From 0 to 1, for one that is entered in mid-sound.
    fade: f32,
    oscillator: Oscillator,
}

/// What the layers make of one harmonic: its amplitude, and sums that are weighted by it.
#[derive(Clone, Copy, Default)]
struct Blend {
    amplitude: f32,
    hz: f32,
    detail: f32,
    /// The phase to be born with.
    turns: f64,
}

/// Once made, a tone never allocates, and can play any number of notes in turn.
pub struct Tone {
    hz: f64,
    level: f32,
    shaping: Shaping,
    layers: Vec<Layer>,
    harmonics: [Oscillator; HARMONICS],
    others: Vec<Other>,
    /// The number of steps that it has played.
    age: usize,
    is_ending: bool,
}

impl Default for Tone {
    fn default() -> Self {
        Self {
            hz: 0.0,
            level: 0.0,
            shaping: Shaping::NONE,
            layers: Vec::with_capacity(LAYERS),
            harmonics: [Oscillator::default(); HARMONICS],
            others: Vec::with_capacity(MOST_OTHERS),
            age: 0,
            is_ending: true,
        }
    }
}

impl Tone {
    pub fn is_silent(&self) -> bool {
        self.layers.is_empty()
    }

    #[cfg(feature = "gui")]
    pub fn age(&self) -> usize {
        self.age
    }

    pub fn begin(&mut self, instrument: &Instrument, beginning: Beginning) {
        let Beginning { key, velocity, edge, sustain: index, seed, shaping } = beginning;
        self.layers.clear();
        self.others.clear();
        self.harmonics.fill(Oscillator::default());
        (self.hz, self.level) =
            (hz_from_pitch(key.into()), amplitude_from_db(USUAL_DB + db_from_velocity(velocity)));
        (self.shaping, self.age, self.is_ending) = (shaping, 0, false);

        let sustain = &instrument.sustains[index];
        let mut held = self.layer(instrument, sustain.hz, &sustain.levels);
        held.source = Source::Sustain(index, Walk::new(sustain, seed));
        match edge {
            Edge::Fade(steps) => held.rise = 1.0 / steps as f32,
            Edge::Part { part, lead } => {
                let (mut attack, part) = (self.part_layer(instrument, part, lead), &instrument.parts[part]);
                attack.rise = if lead < part.anchor { 1.0 / QUICK_STEPS as f32 } else { 1.0 };
                held.match_to(&sustain.levels, |harmonic| attack.gains[harmonic] * part.levels[harmonic]);
                held.rise = 1.0 / part.steady.len() as f32;
                held.cover = -held.rise
                    * (part.steady.start + lead.min(part.anchor)).saturating_sub(part.anchor) as f32;
                self.layers.push(attack);
            }
        }
        self.layers.push(held);
    }

    /// Lets the release take over. With little lead there is no time to go over to its timbre, so it
    /// takes on that of the note.
    pub fn end(&mut self, instrument: &Instrument, edge: Edge) {
        let layer = match edge {
            Edge::Fade(steps) => {
                Layer { rise: 1.0 / steps as f32, ..self.layer(instrument, self.hz, &[0.0; HARMONICS]) }
            }
            Edge::Part { part, lead } => {
                let mut release = self.part_layer(instrument, part, lead);
                release.rise = 1.0 / (2 * lead / 3).clamp(QUICK_STEPS, JOINT_STEPS) as f32;
                if lead <= QUICK_STEPS {
                    let now = |harmonic: usize| {
                        self.harmonics[harmonic].peak.amplitude / self.shaping.gain.max(1e-6)
                    };
                    release.match_to(&instrument.parts[part].levels, now);
                    release.settled = release.gains;
                }
                release
            }
        };
        // The last place is kept for a fade, so that a tone can always be stopped.
        let room = if matches!(edge, Edge::Fade(_)) { LAYERS } else { LAYERS - 1 };
        if !self.is_silent() && self.layers.len() < room {
            self.layers.push(layer);
        }
        self.is_ending = true;
    }

    /// Has every oscillator born again at the next step, so that another sink can take the tone up.
    pub fn restart(&mut self) {
        let others = self.others.iter_mut().map(|other| &mut other.oscillator);
        self.harmonics.iter_mut().chain(others).for_each(|oscillator| *oscillator = Oscillator::default());
    }

    /// A silent layer that would bring harmonics of `hz` with `levels` to this note.
    fn layer(&self, instrument: &Instrument, hz: f64, levels: &Spectrum) -> Layer {
        let ratio = self.hz / hz;
        let shape: Spectrum =
            std::array::from_fn(|index| instrument.body.gain((index + 1) as f64 * hz, ratio));
        let gain =
            self.level / level_of(&std::array::from_fn(|index| shape[index] * levels[index])).max(1e-12);
        let gains = shape.map(|shape| shape * gain);
        Layer { source: Source::Silence, ratio, gain, gains, settled: gains, cover: 0.0, rise: 1.0 }
    }

    fn part_layer(&self, instrument: &Instrument, index: usize, lead: usize) -> Layer {
        let part = &instrument.parts[index];
        let layer = self.layer(instrument, part.hz, &part.levels);
        // A step ends at the point that it plays.
        let step = (part.anchor + 1).saturating_sub(lead.min(part.anchor));
        Layer { source: Source::Part { part: index, step, next_other: 0, next_transient: 0 }, ..layer }
    }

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

impl Layer {
    /// Sets the gains so that harmonics with `levels` sound at `wanted`, as far as they may.
    fn match_to(&mut self, levels: &Spectrum, wanted: impl Fn(usize) -> f32) {
        for (harmonic, gain) in
            self.gains.iter_mut().enumerate().filter(|&(harmonic, _)| levels[harmonic] > 0.0)
        {
            *gain = (wanted(harmonic) / levels[harmonic]).min(LARGEST_MATCH * *gain);
        }
    }
}

impl Oscillator {
    /// Goes to `cell` in one step. If that is its birth, it arrives with the phase that `born` gives.
    fn play(&mut self, cell: Cell, label: u16, born: impl FnOnce() -> f64, sink: &mut impl Sink) {
        /// Far under anything that is heard.
        const SILENT: f32 = 1e-9;

        let hz = f64::from(cell.hz).clamp(0.0, *limits::FREQUENCY_HZ.end());
        let target =
            Peak { label, ..Peak::new(STEP_SECONDS, hz, cell.amplitude.min(*limits::AMPLITUDE.end()), 0.0) };
        let (from, to) = match (self.peak.amplitude > 0.0, cell.amplitude > SILENT) {
            (false, false) => return,
            (false, true) => {
                let to = target.with_turns(born());
                (to.silent_at(0.0), to)
            }
            (true, false) => (self.peak, self.peak.silent_at(STEP_SECONDS)),
            (true, true) => {
                let smooth = 0.5 * (self.peak.frequency + hz) * STEP_SECONDS;
                (self.peak, target.with_turns(self.peak.turns() + smooth + f64::from(cell.detail)))
            }
        };
        sink.segment(&mut self.slot, &from, &to);
        self.peak = Peak { time: 0.0, ..to };
    }
}
