use std::sync::Arc;

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};

use super::limiter::{CEILING, DELAY};
use super::*;
use crate::Edit;
use crate::engine::instrument::live::Gesture;
use crate::model::{Analysis, Selection, Sound, Source, Span, Track, TrackId};
use crate::testing::*;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

/// A callback whose every callback is checked for allocation.
struct Rig {
    remote: Remote,
    callback: Callback,
    program: Arc<Program>,
    controls: Controls,
    /// All of the left side so far.
    heard: Vec<f32>,
}

impl Rig {
    fn playing(analysis: &Analysis) -> Self {
        let (remote, callback) = connect(RATE);
        let controls =
            Controls { playing: true, span: Span::new(0.0, analysis.duration()), ..Controls::default() };
        Self { remote, callback, program: program(analysis, None), controls, heard: Vec::new() }
    }

    fn stereo(&mut self, seconds: f64) -> Vec<f32> {
        self.remote.sync(&self.program, &self.controls);
        let mut out = vec![0.0; 2 * (seconds * f64::from(RATE)) as usize];
        let before = violation_count();
        assert_no_alloc(|| {
            out.chunks_mut(2 * 333).for_each(|buffer| self.callback.fill(buffer, 2, |sample| sample))
        });
        assert_eq!(violation_count(), before, "the callback allocated or freed");
        out
    }

    fn listen(&mut self, seconds: f64) -> Vec<f32> {
        let left: Vec<f32> = self.stereo(seconds).into_iter().step_by(2).collect();
        self.heard.extend(&left);
        left
    }

    /// What is heard once a change has settled.
    fn settled(&mut self) -> Vec<f32> {
        self.listen(0.07);
        self.listen(0.1)
    }

    fn seek(&mut self, time: f64) {
        self.controls.seek = Seek { number: self.controls.seek.number + 1, time };
    }

    fn time(&self) -> f64 {
        self.remote.take_status().time.unwrap()
    }
}

fn program(analysis: &Analysis, recording: Option<Arc<Sound>>) -> Arc<Program> {
    Arc::new(Program::new(analysis.clone(), recording))
}

fn two_tones() -> Analysis {
    analysis_of([steady(1, 0.0, 4.0, 303.0, 0.2), steady(2, 0.0, 4.0, 511.0, 0.1)])
}

fn apply(analysis: &Analysis, step: &str) -> Analysis {
    step.parse::<Edit>()
        .unwrap()
        .apply(analysis, &[TrackId(1)].into_iter().collect::<Selection>())
        .unwrap()
        .analysis
}

/// `two_tones`, with a recording at another rate in which the second tone is missing.
fn with_recording() -> (Analysis, Arc<Sound>) {
    let samples = (0..4 * 44_100).map(|frame| sine(303.0, 0.2, f64::from(frame) / 44_100.0) as f32).collect();
    let analysis =
        two_tones().with_header(|header| header.source = Some(Source::new("a.wav".into(), 4 * 44_100)));
    (analysis.unwrap(), Arc::new(Sound::new(44_100, vec![samples]).unwrap()))
}

#[track_caller]
fn assert_levels(samples: &[f32], levels: &[(f64, f64)]) {
    for &(hz, wanted) in levels {
        let amplitude = amplitude_at(samples, hz);
        assert!((amplitude - wanted).abs() < 0.003, "{amplitude} at {hz} Hz, not {wanted}");
    }
}

#[test]
fn the_allocation_check_can_fail() {
    let before = violation_count();
    assert_no_alloc(|| drop(std::hint::black_box(vec![1])));
    assert!(violation_count() > before);
}

#[test]
fn playing_gives_the_samples_that_rendering_does() {
    let analysis = analysis_of(
        (1..40).map(|id| steady(id, 0.02 * id as f64, 0.03 * id as f64 + 0.1, 237.3 * id as f64, 0.02)),
    );
    let wanted = rendered(&analysis);
    let heard = Rig::playing(&analysis).listen(analysis.duration() + 0.01);
    assert!(fit_db(&wanted, &heard[DELAY..][..wanted.len()]) > 100.0);
}

#[test]
fn a_loop_has_exactly_its_length_and_playing_once_ends() {
    let mut rig = Rig::playing(&two_tones());
    rig.controls.span = Span::new(1.0, 1.25);
    let heard = rig.listen(1.0);
    assert!(fit_db(during(&heard, 0.25, 0.5), during(&heard, 0.75, 1.0)) > 100.0);
    assert_no_click(&heard);

    rig.controls.looping = false;
    rig.listen(0.3);
    assert!(rig.remote.take_status().ended);
    assert_eq!(largest(&rig.settled()), 0.0);
}

#[test]
fn time_runs_at_any_speed_without_changing_the_pitch() {
    for (speed, frozen) in [(0.25, false), (3.0, false), (-1.0, false), (1.0, true)] {
        let mut rig = Rig::playing(&two_tones());
        (rig.controls.speed, rig.controls.frozen) = (speed, frozen);
        rig.seek(2.0);
        assert_levels(&rig.settled(), &[(303.0, 0.2), (511.0, 0.1)]);
        let wanted = 2.0 + if frozen { 0.0 } else { 0.17 * speed };
        assert!((rig.time() - wanted).abs() < 0.02, "{} s at {speed}", rig.time());
    }
}

#[test]
fn a_sweep_swings_across_the_span_as_a_sine() {
    let mut rig = Rig::playing(&two_tones());
    (rig.controls.sweep, rig.controls.span) = (true, Span::new(1.0, 2.0));
    for step in 1..=12 {
        let heard = rig.listen(0.25);
        let wanted = 1.5 - 0.5 * (std::f64::consts::PI * 0.25 * f64::from(step)).cos();
        assert!((rig.time() - wanted).abs() < 0.01, "{} s, not {wanted}", rig.time());
        assert_levels(&heard, &[(303.0, 0.2)]);
    }
}

#[test]
fn scrubbing_sounds_the_time_under_the_pointer_even_when_stopped() {
    let mut rig =
        Rig::playing(&analysis_of([steady(1, 0.0, 1.0, 300.0, 0.2), steady(2, 1.0, 2.0, 500.0, 0.2)]));
    rig.controls.playing = false;
    for (time, levels) in [(Some(1.5), [0.0, 0.2]), (Some(0.5), [0.2, 0.0]), (None, [0.0, 0.0])] {
        rig.controls.scrub = time;
        assert_levels(&rig.settled(), &[(300.0, levels[0]), (500.0, levels[1])]);
    }
}

#[test]
fn every_change_is_heard_at_once_and_none_clicks() {
    let (analysis, recording) = with_recording();
    let mut rig = Rig::playing(&analysis);
    rig.seek(0.5);
    let load = |rig: &mut Rig, analysis: &Analysis| rig.program = program(analysis, Some(recording.clone()));
    let check = |rig: &mut Rig, change: &dyn Fn(&mut Rig), levels: &[(f64, f64)]| {
        change(rig);
        assert_levels(&rig.settled(), levels);
    };
    check(&mut rig, &|rig| load(rig, &apply(&analysis, "delete")), &[(303.0, 0.0), (511.0, 0.1)]);
    check(&mut rig, &|rig| load(rig, &apply(&analysis, "transpose -12")), &[(151.5, 0.2), (511.0, 0.1)]);
    check(&mut rig, &|rig| load(rig, &analysis), &[(303.0, 0.2), (511.0, 0.1)]);
    let muted = |rig: &mut Rig| {
        rig.program = Arc::new(
            Program::new(analysis.clone(), None)
                .with_audible(&Selection::from_iter([TrackId(1)]), &Selection::none()),
        )
    };
    check(&mut rig, &muted, &[(303.0, 0.2), (511.0, 0.0)]);
    check(&mut rig, &|rig| load(rig, &analysis), &[(511.0, 0.1)]);
    check(&mut rig, &|rig| rig.controls.semitones = 12.0, &[(606.0, 0.2), (303.0, 0.0)]);
    check(&mut rig, &|rig| rig.controls.semitones = 0.0, &[(303.0, 0.2)]);
    check(&mut rig, &|rig| rig.controls.volume_db = -20.0, &[(303.0, 0.02)]);
    check(&mut rig, &|rig| rig.controls.volume_db = 0.0, &[(303.0, 0.2)]);
    check(&mut rig, &|rig| rig.seek(0.777), &[(303.0, 0.2)]);
    check(&mut rig, &|rig| rig.controls.speed = -0.5, &[(303.0, 0.2)]);
    check(&mut rig, &|rig| rig.controls.speed = 1.0, &[(303.0, 0.2)]);
    check(&mut rig, &|rig| rig.controls.cap = Some(1), &[(303.0, 0.2), (511.0, 0.0)]);
    check(&mut rig, &|rig| rig.controls.cap = None, &[(511.0, 0.1)]);
    check(&mut rig, &|rig| rig.controls.original = true, &[(303.0, 0.2), (511.0, 0.0)]);
    check(&mut rig, &|rig| rig.seek(2.0), &[(303.0, 0.2)]);
    check(&mut rig, &|rig| rig.program = program(&two_tones(), None), &[(303.0, 0.0)]);
    check(&mut rig, &|rig| rig.controls.original = false, &[(303.0, 0.2)]);
    check(&mut rig, &|rig| rig.controls.playing = false, &[(303.0, 0.0)]);
    assert_no_click(&rig.heard);
}

#[test]
fn the_original_is_in_step_with_the_tracks_after_a_cut() {
    let (analysis, recording) = with_recording();
    let cut = apply(&apply(&analysis, "keep"), "cut 0.2 0.73");
    let mut rig = Rig::playing(&cut);
    (rig.program, rig.controls.original) = (program(&cut, Some(recording)), true);
    let heard = rig.listen(1.0);
    assert!(fit_db(during(&rendered(&cut), 0.3, 0.9), during(&heard[DELAY..], 0.3, 0.9)) > 60.0);
}

#[test]
fn channels_keep_their_sides() {
    let right = Track::new(TrackId(2), 1, steady(2, 0.0, 1.0, 500.0, 0.1).peaks().to_vec()).unwrap();
    let heard = Rig::playing(&analysis_of([steady(1, 0.0, 1.0, 300.0, 0.2), right])).stereo(0.5);
    let side = |side: usize| heard.iter().copied().skip(side).step_by(2).collect::<Vec<_>>();
    assert_levels(&side(0), &[(300.0, 0.2), (500.0, 0.0)]);
    assert_levels(&side(1), &[(300.0, 0.0), (500.0, 0.1)]);
}

#[test]
fn the_limiter_holds_any_level_under_the_ceiling_without_clipping() {
    let mut rig = Rig::playing(&analysis_of([steady(1, 0.1, 1.0, 440.0, 1e6)]));
    let heard = rig.listen(0.8);
    let status = rig.remote.take_status();
    assert!(largest(&heard) <= CEILING && status.limiting && status.peaks[0] == largest(&heard));
    let steady = during(&heard, 0.3, 0.8);
    assert!(amplitude_at(steady, 440.0) > 0.85 && amplitude_at(steady, 1320.0) < 0.005);
}

#[test]
fn a_busy_machine_sheds_the_quietest_tracks_and_gets_them_back() {
    let quiet = (2..=1000).map(|id| steady(id, 0.0, 4.0, 1000.0 + id as f64 * 7.3, 0.0002));
    let mut rig = Rig::playing(&analysis_of(quiet.chain([steady(1, 0.0, 4.0, 400.0, 0.2)])));
    // A machine on which each track takes `cost` of the time.
    let run = |rig: &mut Rig, cost: f64| {
        for _ in 0..150 {
            rig.listen(0.01);
            let sounding = rig.remote.take_status().sounding;
            rig.callback.note_load(480, 0.01 * cost * sounding as f64);
        }
        rig.remote.take_status()
    };
    let busy = run(&mut rig, 1.0 / 600.0);
    assert!(busy.shedding && (300..500).contains(&busy.sounding), "{busy:?}");
    assert_levels(&rig.settled(), &[(400.0, 0.2)]);
    let idle = run(&mut rig, 1.0 / 6000.0);
    assert!(!idle.shedding && idle.sounding == 1000, "{idle:?}");
}

#[test]
fn a_stalled_device_gets_the_latest_program_when_it_resumes() {
    let analysis = two_tones();
    let mut rig = Rig::playing(&analysis);
    for step in 0..500 {
        rig.program = program(&apply(&analysis, &format!("shift {step}")), None);
        rig.remote.sync(&rig.program, &rig.controls);
    }
    rig.listen(0.01);
    assert_levels(&rig.settled(), &[(802.0, 0.2)]);
}

#[test]
fn an_instrument_answers_within_a_step_and_gives_way_without_a_click() {
    let mut rig = Rig::playing(&Analysis::default());
    rig.controls.playing = false;
    let instruments = [(); 2].map(|()| Arc::new(instrument_of(&[four_notes()])));
    let (mut keys, _) = rig.remote.sync_instrument(Some(&instruments[0])).unwrap().unwrap();
    assert!(rig.remote.sync_instrument(Some(&instruments[0])).is_none());
    // Each round meets the callback's blocks and the instrument's steps at another point.
    for round in 0..12 {
        assert_eq!(largest(&rig.listen(0.4 + 0.0007 * f64::from(round))[14_400..]), 0.0);
        keys.push(Gesture::Press { key: 57, velocity: 80 }).unwrap();
        let answer = rig.listen(0.1).iter().position(|&sample| sample != 0.0).unwrap();
        assert!(answer <= 192 + DELAY, "it answered after {answer} frames");
        keys.push(Gesture::Lift { key: 57 }).unwrap();
    }
    keys.push(Gesture::Press { key: 57, velocity: 80 }).unwrap();
    assert!(amplitude_at(&rig.settled(), 220.0) > 0.05);
    rig.remote.sync_instrument(Some(&instruments[1])).unwrap();
    assert_eq!(largest(&rig.settled()), 0.0);
    assert_no_click(&rig.heard);
    rig.remote.sync_instrument(None).unwrap();
    assert_eq!(Arc::strong_count(&instruments[0]), 1);
}

fn only(layer: crate::model::layers::Layer) -> Gains {
    Gains::of(crate::Layers::only(layer))
}

#[test]
fn tracks_and_residual_play_as_the_recording_and_transients_as_they_render() {
    let sound = rough_sound();
    let analysis = analysed(&sound);
    let strokes = stem(crate::model::layers::Layer::Transients, &analysis);
    let cases = [
        (Gains::of(crate::Layers::RECORDING), sound.channel(0)),
        (only(crate::model::layers::Layer::Transients), &strokes),
    ];
    for (gains, wanted) in cases {
        let mut rig = Rig::playing(&analysis);
        rig.controls.gains = gains;
        assert!(fit_db(during(wanted, 0.1, 0.9), during(&rig.listen(0.95)[DELAY..], 0.1, 0.9)) > 90.0);
    }
}

#[test]
fn noise_keeps_its_level_and_transients_their_shape_at_any_speed() {
    use crate::model::layers::Layer;

    let analysis = analysed(&rough_sound());
    let (wanted, strokes) =
        (band_db(&hiss(1.0, 0.005, 1), RATE, 3000.0, 15_000.0), stem(Layer::Transients, &analysis));
    let energy = |samples: &[f32]| samples.iter().map(|sample| sample * sample).sum::<f32>();
    for speed in [0.25, -0.5, 2.0] {
        let heard = |layer: Layer| {
            let mut rig = Rig::playing(&analysis);
            (rig.controls.gains, rig.controls.speed, rig.controls.looping) = (only(layer), speed, false);
            rig.seek(if speed < 0.0 { 1.0 } else { 0.0 });
            rig.listen(1.0 / f64::abs(speed))
        };
        assert!((band_db(&heard(Layer::Noise), RATE, 3000.0, 15_000.0) - wanted).abs() < 0.7, "at {speed}");
        let (heard, onset) = (heard(Layer::Transients), 0.3 / speed.abs());
        let share = energy(during(&heard[DELAY..], onset - 0.003, onset + 0.012)) / energy(&strokes);
        assert!(
            (0.3..0.7).contains(&share) && (energy(&heard) / energy(&strokes) - 1.0).abs() < 0.2,
            "{share} at {speed}"
        );
    }
}

#[test]
fn a_layer_is_muted_turned_up_edited_and_stopped_without_a_click() {
    use crate::model::layers::{Clip, Layer, Remainder, Residual};

    let hum = Residual::new(Clip::new(0.0, sound_of(2.0, |time| sine(150.0, 0.2, time))));
    let analysis = two_tones().with_remainder(Remainder { residual: hum, ..Remainder::default() }).unwrap();
    let mut rig = Rig::playing(&analysis);
    rig.controls.gains = Gains::of(crate::Layers::RECORDING);
    assert_levels(&rig.settled(), &[(150.0, 0.2), (303.0, 0.2)]);
    rig.controls.gains.layers = Layer::ALL.map(|layer| if layer == Layer::Residual { 2.0 } else { 0.0 });
    assert_levels(&rig.settled(), &[(150.0, 0.4), (303.0, 0.0)]);
    rig.program = program(&edited(&analysis, "layer residual gain -12.04"), None);
    assert_levels(&rig.settled(), &[(150.0, 0.1)]);
    rig.controls.playing = false;
    assert_eq!(largest(&rig.settled()), 0.0);
    assert_no_click(&rig.heard);
}

/// The hiss in [`tone_in_hiss`] has this root mean square.
const HISS_RMS: f32 = 0.005;

/// Three seconds of eight harmonics of 500 Hz in white hiss, with a rig that plays the whole sound.
fn tone_in_hiss() -> impl Fn() -> Rig {
    let tone = sound_of(3.0, |time| (1..=8).map(|number| sine(500.0 * f64::from(number), 0.04, time)).sum());
    let analysis = analysed(&mono(sum(&[tone.channel(0), &hiss(3.0, HISS_RMS, 1)])));
    move || {
        let mut rig = Rig::playing(&analysis);
        rig.controls.gains = Gains::of(crate::Layers::RECORDING);
        rig.seek(1.5);
        rig
    }
}

/// The level between the harmonics of [`tone_in_hiss`] transposed by `ratio`, in dB against the hiss that was put in.
fn gaps_db(samples: &[f32], ratio: f64) -> f64 {
    let gap = |number: u8| {
        let [low, high] = [0.3, 0.7].map(|share| 500.0 * ratio * (f64::from(number) + share));
        10f64.powf(0.1 * band_db(samples, RATE, low, high))
    };
    let wanted = f64::from(HISS_RMS).powi(2) * 7.0 * 200.0 / (0.5 * f64::from(RATE));
    10.0 * ((1..8).map(gap).sum::<f64>() / wanted).log10()
}

#[test]
fn the_hiss_between_partials_keeps_its_level_at_any_speed_and_pitch() {
    let playing = tone_in_hiss();
    let natural = playing().controls;
    let cases = [
        natural,
        Controls { speed: 0.1, ..natural },
        Controls { speed: 0.5, ..natural },
        Controls { speed: -1.0, ..natural },
        Controls { frozen: true, ..natural },
        Controls { scrub: Some(1.0), ..natural },
        Controls { semitones: 7.0, ..natural },
        Controls { semitones: -5.0, speed: 0.25, ..natural },
    ];
    let levels = cases.map(|controls| {
        let mut rig = playing();
        rig.controls = controls;
        rig.listen(0.1);
        gaps_db(&rig.listen(1.0), (controls.semitones / 12.0).exp2())
    });
    assert!(levels.iter().all(|db| db.abs() < 2.0), "{levels:.1?} dB");
}

#[test]
fn the_noise_takes_over_from_the_residual_and_hands_back_with_no_step_in_level() {
    const ROUNDS: usize = 8;
    const WINDOW_FRAMES: usize = 480;

    let mut rig = tone_in_hiss()();
    rig.controls.gains.layers[0] = 0.0;
    rig.seek(0.2);
    let power = |samples: &[f32]| 10f64.powf(0.1 * band_db(samples, RATE, 100.0, 20_000.0));
    let usual = power(&rig.settled());
    // Each window is averaged over the rounds, so that the hiss's own changes do not hide a step.
    let mut powers = [0.0; 24];
    for _ in 0..ROUNDS {
        let heard = [0.3, 1.0].map(|speed| {
            rig.controls.speed = speed;
            rig.listen(0.12)
        });
        for (sum, window) in powers.iter_mut().zip(heard.concat().chunks(WINDOW_FRAMES)) {
            *sum += power(window) / ROUNDS as f64;
        }
    }
    let levels = powers.map(|power| 10.0 * (power / usual).log10());
    assert!(levels.iter().all(|db| db.abs() < 1.0), "{levels:.1?} dB");
}

#[test]
fn the_residual_gives_way_to_its_stand_ins_without_a_click() {
    use crate::model::layers::{Clip, Remainder, Residual};

    // The noise is too faint to hide a click.
    let noise = edited(&analysed(&rough_sound()), "layer noise gain -60").remainder().noise.clone();
    let residual = Residual::new(Clip::new(0.0, sound_of(4.0, |time| sine(150.0, 0.2, time))));
    let analysis = two_tones().with_remainder(Remainder { residual, noise, ..Remainder::default() }).unwrap();
    let mut rig = Rig::playing(&analysis);
    rig.controls.gains = Gains::of(crate::Layers::RECORDING);
    let natural = rig.controls;
    for changed in [Controls { frozen: true, ..natural }, Controls { semitones: -3.0, ..natural }] {
        rig.controls = natural;
        assert_levels(&rig.settled(), &[(150.0, 0.2)]);
        rig.controls = changed;
        assert_levels(&rig.settled(), &[(150.0, 0.0), (126.1, 0.0)]);
    }
    assert_no_click(&rig.heard);
}

#[test]
fn an_earlier_state_plays_in_step_with_cuts_and_stretches_of_it() {
    let tracks = [steady(1, 0.0, 1.0, 300.0, 0.2), steady(2, 1.0, 2.0, 500.0, 0.2)];
    let first =
        analysis_of(tracks).with_header(|header| header.source = Some(Source::new("a.wav".into(), 1)));
    let first = first.unwrap();
    for (step, second_note) in [("cut 0.2 0.73", 0.47), ("stretch 1.5", 1.5)] {
        let later = edited(&first, step);
        let mut rig = Rig::playing(&later);
        rig.program = Arc::new(Program::new(first.clone(), None).in_step_with(&later));
        let heard = rig.listen(second_note + 0.2);
        assert_levels(during(&heard, second_note - 0.15, second_note - 0.03), &[(300.0, 0.2), (500.0, 0.0)]);
        assert_levels(during(&heard, second_note + 0.03, second_note + 0.15), &[(300.0, 0.0), (500.0, 0.2)]);
        assert_no_click(during(&heard, 0.05, second_note - 0.03));
    }
}
