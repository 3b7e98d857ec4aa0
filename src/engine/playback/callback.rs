//! The audio thread's end of playback.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

use fearless_simd::{Level, Simd, dispatch};
use rtrb::{Consumer, Producer};

use super::clock::Clock;
use super::layers::RemainderPlayer;
use super::limiter::Limiter;
use super::remote::{Command, Gauges, Retired};
use super::voices::{Pass, Voices};
use super::{BLOCK_FRAMES, Bus, Controls, Mix, Program, Ramp, approach};
use crate::engine::instrument::live::Live;
use crate::model::layers::Layer;
use crate::model::units::{amplitude_from_db, ratio_from_semitones};
use crate::model::{Analysis, TimeIndex};

/// With its fades, a block this long is within the margins of one bucket of the time index.
const LONGEST_BLOCK_SECONDS: f64 = 1.2 * TimeIndex::MARGIN_SECONDS;
/// A change of pitch or volume is ramped this fast: an octave in 30 ms, and 20 dB in 20 ms.
const GLIDE_SEMITONES_PER_SECOND: f64 = 400.0;
const VOLUME_DB_PER_SECOND: f64 = 1000.0;
/// The load is the share of its time that a callback takes. Above this, tracks are shed.
const SHEDDING_LOAD: f64 = 0.8;
/// Under this load the tracks return. The gap between the two keeps them from coming and going.
const RESTORING_LOAD: f64 = 0.6;
/// Each callback moves the load only this share of the way to its own, and counts for no more than
/// [`HIGHEST_LOAD`], because one late callback is more likely the system's doing than the tracks'.
const LOAD_SMOOTHING: f64 = 0.3;
const HIGHEST_LOAD: f64 = 2.0;
/// A busy callback sheds one track in so many.
const SHED_ONE_IN: usize = 8;
/// An easy callback restores one track in so many. Restoring is slower than shedding, so as not to overshoot.
const RESTORE_ONE_IN: usize = 50;
/// So few tracks cannot be why the machine is busy.
const NEVER_SHED: usize = 200;

/// Each row of the kernel lies in one line of the cache.
#[repr(align(64))]
struct Aligned(Mix);

/// Makes stereo frames, in blocks of its own whatever the device asks for.
pub struct Callback {
    rate: f64,
    level: Level,
    commands: Consumer<Command>,
    retired: Producer<Retired>,
    gauges: Arc<Gauges>,
    program: Arc<Program>,
    controls: Controls,
    clock: Clock,
    voices: Voices,
    track_gain: f64,
    remainder: RemainderPlayer,
    live: Option<Box<Live>>,
    limiter: Limiter,
    semitones: f64,
    volume_db: f64,
    /// The recent share of the time that callbacks have taken.
    load: f64,
    /// The cap on tracks that the load has led to.
    shed_to: Option<usize>,
    block: [[f32; 2]; BLOCK_FRAMES],
    /// The frames of `block` that are still to be played.
    unread: std::ops::Range<usize>,
}

impl Callback {
    pub(super) fn new(
        rate: u32,
        commands: Consumer<Command>,
        retired: Producer<Retired>,
        gauges: Arc<Gauges>,
    ) -> Self {
        let remainder = RemainderPlayer::new(rate);
        let rate = f64::from(rate);
        Self {
            rate,
            level: Level::new(),
            commands,
            retired,
            gauges,
            program: Arc::new(Program::new(Analysis::default(), None)),
            controls: Controls::default(),
            clock: Clock::default(),
            voices: Voices::new(rate),
            track_gain: 1.0,
            remainder,
            live: None,
            limiter: Limiter::new(rate),
            semitones: 0.0,
            volume_db: 0.0,
            load: 0.0,
            shed_to: None,
            block: [[0.0; 2]; BLOCK_FRAMES],
            unread: 0..0,
        }
    }

    /// Fills a device's buffer of interleaved `channels`. Those after the second are silent.
    pub fn fill<T>(&mut self, out: &mut [T], channels: usize, convert: impl Fn(f32) -> T) {
        for frame in out.chunks_mut(channels) {
            let [left, right] = self.next_frame();
            let sides = if channels == 1 { [0.5 * (left + right); 2] } else { [left, right] };
            for (channel, sample) in frame.iter_mut().enumerate() {
                *sample = convert(sides.get(channel).copied().unwrap_or(0.0));
            }
        }
    }

    fn next_frame(&mut self) -> [f32; 2] {
        loop {
            match self.unread.next() {
                Some(frame) => return self.block[frame],
                None => dispatch!(self.level, simd => self.next_block(simd)),
            }
        }
    }

    /// Takes note that the latest `frames` took `seconds` to make, and sheds or restores tracks.
    pub fn note_load(&mut self, frames: usize, seconds: f64) {
        let load = (seconds * self.rate / frames.max(1) as f64).min(HIGHEST_LOAD);
        self.load += LOAD_SMOOTHING * (load - self.load);
        let sounding = self.voices.sounding();
        if self.load > SHEDDING_LOAD && sounding > NEVER_SHED {
            self.shed_to = Some((sounding - sounding / SHED_ONE_IN).max(NEVER_SHED));
        } else if self.load < RESTORING_LOAD {
            self.shed_to = self.shed_to.filter(|&cap| sounding >= cap).map(|cap| cap + cap / RESTORE_ONE_IN);
        }
        self.gauges.shedding.store(self.shed_to.is_some(), Relaxed);
    }

    /// Obeys the waiting commands. One that replaces samples which are sounding waits until they have faded.
    fn obey(&mut self) {
        while let Ok(command) = self.commands.peek() {
            if let Command::Load(program) = command
                && !self.remainder.make_way(&self.program, program)
            {
                break;
            }
            if matches!(command, Command::Play(_)) && self.live.as_mut().is_some_and(|live| !live.retire()) {
                break;
            }
            match self.commands.pop() {
                Ok(Command::Load(program)) => {
                    if program.own_time(self.clock.time) != self.program.own_time(self.clock.time) {
                        self.voices.release_all();
                    }
                    self.voices.carry_over(&self.program, &program);
                    let old = std::mem::replace(&mut self.program, program);
                    self.send_back(Retired::Program(old));
                }
                Ok(Command::Play(live)) => {
                    let old = std::mem::replace(&mut self.live, live);
                    self.send_back(Retired::Live(old));
                }
                Ok(Command::Set(controls)) => {
                    if controls.seek != self.controls.seek {
                        self.clock.seek(controls.seek.time);
                    }
                    self.controls = controls;
                }
                Err(_) => break,
            }
        }
    }

    fn send_back(&mut self, old: Retired) {
        let sent_back = self.retired.push(old);
        debug_assert!(sent_back.is_ok(), "the queue has room for all that is retired");
    }

    #[inline(always)]
    fn next_block<S: Simd>(&mut self, simd: S) {
        self.obey();
        let controls = self.controls;
        let longest = ((LONGEST_BLOCK_SECONDS * self.rate) as usize).clamp(1, BLOCK_FRAMES);
        let mut stride = self.clock.advance(&controls, longest, self.rate);
        if let Some(source) = &self.program.timeline {
            stride = stride.map(|stride| stride.through(source));
        }
        // With only the instrument to play, a block ends with its control step, so a key never waits for both.
        let idle = self.live.as_mut().map_or(longest, |live| live.ready().clamp(1, longest));
        let frames = stride.map_or(idle, |stride| stride.frames);
        let seconds = frames as f64 / self.rate;
        let semitones = approach(self.semitones, controls.semitones, GLIDE_SEMITONES_PER_SECOND * seconds);
        let ratio = [self.semitones, semitones].map(ratio_from_semitones);
        self.semitones = semitones;

        let Aligned(mix) = &mut Aligned([[0.0; BLOCK_FRAMES]; 3]);
        if stride.is_none_or(|stride| stride.jumped) {
            self.voices.release_all();
        }
        if let Some(stride) = stride {
            let caps = [controls.cap, self.shed_to, controls.original.then_some(0)];
            let cap = caps.into_iter().flatten().min().unwrap_or(usize::MAX);
            self.voices.play(simd, &Pass { program: &self.program, stride, ratio, cap }, mix);
        }
        self.voices.play_tails(simd, frames, mix);
        let gain = Ramp::new(&mut self.track_gain, controls.gains.get(Layer::Tracks), frames, self.rate);
        for bus in mix.iter_mut() {
            for (frame, sample) in bus[..frames].iter_mut().enumerate() {
                *sample *= gain.at(frame);
            }
        }
        self.remainder.play(&self.program, &controls, stride, frames, ratio[1], mix);
        if let Some(live) = &mut self.live {
            live.add(&mut mix[Bus::Both as usize][..frames]);
        }
        self.finish(mix, frames);
    }

    /// Applies the volume and the limiter, and publishes the gauges.
    fn finish(&mut self, [left, right, both]: &Mix, frames: usize) {
        let step = VOLUME_DB_PER_SECOND * frames as f64 / self.rate;
        let volume_db = approach(self.volume_db, self.controls.volume_db, step);
        let [from, to] = [self.volume_db, volume_db].map(amplitude_from_db);
        self.volume_db = volume_db;
        let mut peaks = [0f32; 2];
        for frame in 0..frames {
            let volume = from + (to - from) * (frame as f32 / frames as f32);
            let out =
                self.limiter.process([left[frame], right[frame]].map(|side| (side + both[frame]) * volume));
            peaks = [peaks[0].max(out[0].abs()), peaks[1].max(out[1].abs())];
            self.block[frame] = out;
        }
        self.unread = 0..frames;

        let gauges = &self.gauges;
        for (bits, peak) in gauges.peak_bits.iter().zip(peaks) {
            // The bits of a float that is not negative sort as it does.
            bits.fetch_max(peak.to_bits(), Relaxed);
        }
        gauges.limiting.store(self.limiter.is_limiting(), Relaxed);
        gauges.sounding.store(self.voices.sounding(), Relaxed);
        gauges.time_bits.store(self.clock.time.to_bits(), Relaxed);
        gauges.ended.store(self.clock.ended, Relaxed);
        gauges.seek.store(self.controls.seek.number, Release);
    }
}
