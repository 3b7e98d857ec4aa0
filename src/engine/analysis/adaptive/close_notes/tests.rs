use std::f64::consts::TAU;

use crate::engine::analysis::tests::by;
use crate::{Analysis, Method, Peak, Sound, Track};

/// Only the low band matters here, so a low rate keeps the tests quick.
const RATE: u32 = 8000;
const SECONDS: f64 = 1.4;
const CHANGE_SECONDS: f64 = 0.6;

/// Two harmonics of `hz`, moved by `cents` at each time.
fn line(rate: u32, hz: f64, cents: impl Fn(f64) -> f64) -> Vec<f32> {
    let mut turns = 0.0;
    let sample = |frame: u32| {
        let time = f64::from(frame) / f64::from(rate);
        turns += hz * (cents(time) / 1200.0).exp2() / f64::from(rate);
        let level = (time.min(SECONDS - time) / 0.03).min(1.0);
        (level * (0.2 * (TAU * turns).sin() + 0.1 * (2.0 * TAU * turns).sin())) as f32
    };
    (0..(SECONDS * f64::from(rate)) as u32).map(sample).collect()
}

fn step(cents: f64) -> impl Fn(f64) -> f64 {
    move |time| if time < CHANGE_SECONDS { 0.0 } else { cents }
}

/// `dry` with 200 seeded echoes, which die by 60 dB in 1.5 s and together lie 4 dB under it.
fn in_room(dry: &[f32], rate: u32, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut wet = dry.to_vec();
    for _ in 0..200 {
        let delay = 0.01 + 0.8 * random.f64();
        let gain = (0.125 * 1e-3f64.powf(delay / 1.5)) as f32 * if random.bool() { 1.0 } else { -1.0 };
        for (wet, dry) in wet[(delay * f64::from(rate)) as usize..].iter_mut().zip(dry) {
            *wet += gain * dry;
        }
    }
    wet
}

fn analysed(rate: u32, channels: Vec<Vec<f32>>) -> Analysis {
    by(Method::Adaptive, &Sound::new(rate, channels).unwrap(), |_| {})
}

fn cents_from(hz: f64, peak: &Peak) -> f64 {
    1200.0 * (peak.frequency / hz).log2()
}

/// The tracks of the first channel that lie within `cents` of `hz` at `time`, the loudest first.
fn near(analysis: &Analysis, time: f64, hz: f64, cents: f64) -> Vec<(&Track, Peak)> {
    let tracks = analysis.tracks().iter().filter(|track| track.channel() == 0);
    let mut found: Vec<_> = tracks.filter_map(|track| Some((track, track.at(time)?))).collect();
    found.retain(|(_, peak)| cents_from(hz, peak).abs() < cents);
    found.sort_by(|(_, a), (_, b)| b.amplitude.total_cmp(&a.amplitude));
    found
}

/// The frequency of `track` every 10 ms, in cents from `hz`. It is infinite where the track is missing.
fn course(track: &Track, hz: f64, start: f64, end: f64) -> Vec<f64> {
    let times = (0..).map(|index| start + 0.01 * f64::from(index)).take_while(|&time| time < end);
    times.map(|time| track.at(time).map_or(f64::INFINITY, |peak| cents_from(hz, &peak))).collect()
}

/// Whether the old note keeps its track for 0.2 s after the change and the new one is born within 60 ms of it,
/// both within 30 cents of their frequencies.
fn are_parted(analysis: &Analysis, hz: f64, cents: f64) -> bool {
    let steady = |time: f64, hz: f64, start: f64| {
        let (track, _) = *near(analysis, time, hz, 30.0).first()?;
        course(track, hz, start, CHANGE_SECONDS + 0.2).iter().all(|cents| cents.abs() < 30.0).then_some(track)
    };
    steady(0.4, hz, 0.4).is_some()
        && steady(1.0, hz * (cents / 1200.0).exp2(), CHANGE_SECONDS + 0.04)
            .is_some_and(|new| (new.span().start - CHANGE_SECONDS).abs() < 0.06)
}

#[test]
fn in_a_room_the_old_note_rings_on_and_the_new_is_born_at_its_own_frequency() {
    let mut merged = Vec::new();
    for (hz, cents) in [(330.0, 100.0), (440.0, -100.0), (660.0, 100.0), (262.0, -200.0)] {
        for seed in 0..5 {
            let analysis = analysed(RATE, vec![in_room(&line(RATE, hz, step(cents)), RATE, seed)]);
            if !are_parted(&analysis, hz, cents) {
                merged.push((hz, seed));
            }
        }
    }
    // A room can all but cancel a note or its echo, and bend what is left. One window merges nearly all twenty.
    assert!(merged.len() <= 7, "{merged:?}");
}

/// A note at 440 Hz that dies by 40 dB a second from the change on, under `new`.
fn over_an_echo(rate: u32, new: impl Fn(f64) -> f64) -> Vec<f32> {
    let sample = |frame: u32| {
        let time = f64::from(frame) / f64::from(rate);
        let after = time - CHANGE_SECONDS;
        let echo = if after < 0.0 { 1.0 } else { 0.4 * 0.01f64.powf(after) };
        let both = echo * (TAU * 440.0 * time).sin() + (after / 0.02).clamp(0.0, 1.0) * new(time);
        (0.3 * (time / 0.03).min(1.0) * both) as f32
    };
    (0..(SECONDS * f64::from(rate)) as u32).map(sample).collect()
}

fn semitone_up(time: f64) -> f64 {
    (TAU * 466.16 * time).sin()
}

#[test]
fn each_note_has_its_own_level_and_frequency_at_any_rate_and_level_and_in_any_channels() {
    let cases: [(u32, &[f32]); 3] = [(RATE, &[1.0]), (44_100, &[1e-4, -1e-4]), (22_050, &[100.0, 0.0, 30.0])];
    for (rate, gains) in cases {
        let samples = over_an_echo(rate, semitone_up);
        let channels = gains.iter().map(|gain| samples.iter().map(|sample| gain * sample).collect());
        let analysis = analysed(rate, channels.collect());
        assert!(are_parted(&analysis, 440.0, 100.0), "at {rate} Hz");
        for (hz, amplitude) in [(440.0, 0.12 * 0.01f32.powf(0.2)), (466.16, 0.3)] {
            let (_, peak) = near(&analysis, CHANGE_SECONDS + 0.2, hz, 30.0)[0];
            let db = 20.0 * (peak.amplitude / gains[0] / amplitude).log10();
            assert!((peak.frequency - hz).abs() < 1.0 && db.abs() < 1.0, "{peak:?} at {rate} Hz");
        }
    }
}

#[test]
fn the_new_note_keeps_its_vibrato_over_the_echo() {
    // The vibrato reaches 5.4 Hz, or 20 cents, to each side.
    let new = |time: f64| (TAU * 466.16 * time + 0.9 * (TAU * 6.0 * time).sin()).sin();
    let analysis = analysed(RATE, vec![over_an_echo(RATE, new)]);
    assert!(are_parted(&analysis, 440.0, 100.0));
    let (track, _) = near(&analysis, 1.0, 466.16, 30.0)[0];
    for (index, cents) in (75..).zip(course(track, 466.16, 0.75, 1.2)) {
        let wanted = 20.0 * (TAU * 0.06 * f64::from(index)).cos();
        assert!((cents - wanted).abs() < 7.0, "{cents} cents for {wanted} at {index}0 ms");
    }
}

#[test]
fn a_main_lobe_that_is_given_is_the_only_window() {
    let sound = Sound::new(RATE, vec![over_an_echo(RATE, semitone_up)]).unwrap();
    let analysis = by(Method::Adaptive, &sound, |options| options.main_lobe_hz = Some(138.0));
    assert_eq!(near(&analysis, CHANGE_SECONDS + 0.2, 440.0, 30.0), []);
}

/// How far the loudest track near `hz` at 0.3 s ever lies from `cents`.
fn largest_miss(samples: Vec<f32>, hz: f64, cents: impl Fn(f64) -> f64) -> f64 {
    let analysis = analysed(RATE, vec![samples]);
    let (track, _) = near(&analysis, 0.3, hz, 150.0)[0];
    let misses =
        (20..).zip(course(track, hz, 0.2, 1.2)).map(|(index, got)| got - cents(0.01 * f64::from(index)));
    misses.map(f64::abs).fold(0.0, f64::max)
}

#[test]
fn a_vibrato_a_tremolo_and_a_glide_stay_one_track() {
    for hz in [262.0, 620.0] {
        for (depth, rate) in [(30.0, 6.5), (60.0, 5.5), (100.0, 4.5)] {
            let vibrato = |time: f64| depth * (TAU * rate * time).sin();
            let miss = largest_miss(line(RATE, hz, vibrato), hz, vibrato);
            assert!(miss < 0.2 * depth, "{miss} of {depth} cents at {hz} Hz");
        }
        let glide = |time: f64| 200.0 * ((time - 0.6) / 0.25).clamp(0.0, 1.0);
        assert!(largest_miss(line(RATE, hz, glide), hz, glide) < 15.0);
        let tremolo = |(frame, sample): (u32, f32)| {
            sample * (1.0 + 0.6 * (TAU * 18.0 * f64::from(frame) / f64::from(RATE)).sin()) as f32
        };
        assert!(largest_miss((0..).zip(line(RATE, hz, |_| 0.0)).map(tremolo).collect(), hz, |_| 0.0) < 5.0);
    }
}

#[test]
fn a_wide_vibrato_in_a_room_gives_no_steady_sidebands() {
    for (hz, depth, rate) in [(330.0, 60.0, 5.5), (620.0, 50.0, 6.5), (440.0, 100.0, 5.0)] {
        for seed in 0..4 {
            let vibrato = |time: f64| depth * (TAU * rate * time + (2.3 * time).sin()).sin();
            let analysis = analysed(RATE, vec![in_room(&line(RATE, hz, vibrato), RATE, seed)]);
            for time in [0.4, 0.7, 1.0] {
                for (track, _) in near(&analysis, time, hz, 2.0 * depth) {
                    let course = course(track, hz, time - 0.15, time + 0.15);
                    let moves =
                        course.iter().any(|cents| !cents.is_finite() || (cents - course[0]).abs() > 15.0);
                    assert!(moves, "{hz} Hz in room {seed} at {time} s: {course:?}");
                }
            }
        }
    }
}

#[test]
fn a_dry_trill_leaves_no_echo_under_the_next_note() {
    let trill = |time: f64| 100.0 * ((time / 0.16).floor() % 2.0);
    let analysis = analysed(RATE, vec![line(RATE, 620.0, trill)]);
    for time in [0.24, 0.4, 0.56, 0.72, 0.88, 1.04] {
        let [(_, peak)] = near(&analysis, time, 638.0, 100.0)[..] else {
            panic!("not one track at {time} s")
        };
        assert!((cents_from(620.0, &peak) - trill(time)).abs() < 5.0, "{peak:?}");
    }
}
