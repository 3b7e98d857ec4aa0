use std::sync::Arc;

use assert_no_alloc::{assert_no_alloc, violation_count};
use rtrb::{Consumer, Producer};

use super::super::live::{Gesture, Live, Played};
use super::*;

/// An instrument whose every callback is checked for allocation.
struct Stage {
    live: Live,
    keys: Producer<Gesture>,
    played: Consumer<Played>,
    heard: Vec<f32>,
}

fn press(key: u8) -> Gesture {
    Gesture::Press { key, velocity: 80 }
}

fn lift(key: u8) -> Gesture {
    Gesture::Lift { key }
}

impl Stage {
    fn new() -> Self {
        let (live, keys, played) = Live::new(Arc::new(instrument_of(&[four_notes()])), RATE);
        Self { live, keys, played, heard: Vec::new() }
    }

    /// What is heard for `seconds` after the gestures.
    fn play(&mut self, gestures: &[Gesture], seconds: f64) -> Vec<f32> {
        gestures.iter().for_each(|&gesture| self.keys.push(gesture).unwrap());
        let (mut out, before) = (vec![0.0; (seconds * f64::from(RATE)) as usize], violation_count());
        assert_no_alloc(|| out.chunks_mut(100).for_each(|buffer| self.live.add(buffer)));
        assert_eq!(violation_count(), before, "the callback allocated or freed");
        self.heard.extend(&out);
        out
    }

    /// The bowing of the latest note and whether it hit, if it was joined.
    fn latest(&mut self) -> Option<(Bow, Option<bool>)> {
        match std::iter::from_fn(|| self.played.pop().ok()).last().unwrap() {
            Played::Joined { wanted, choice } => Some((wanted.bow, choice.map(|choice| choice.hit))),
            _ => None,
        }
    }
}

#[test]
fn the_timing_of_the_keys_and_the_pedal_decide_the_bowing() {
    let mut stage = Stage::new();
    let fading = Gesture::Options(PerformanceOptions { joining: Joining::CrossFade, ..Default::default() });
    let mut note = |before: &[Gesture], gap: f64, key: u8| {
        stage.play(before, gap);
        assert!(level_at(&stage.play(&[press(key)], 0.3), 0.2, key.into()) > 0.8 * FUNDAMENTAL);
        stage.latest()
    };
    assert_eq!(note(&[], 0.0, 57), None);
    assert_eq!(note(&[], 0.0, 59), Some((Bow::Slur, Some(true))));
    assert_eq!(note(&[lift(57), lift(59)], 0.05, 62), Some((Bow::Change, Some(true))));
    assert_eq!(note(&[Gesture::ChangeBow(true)], 0.0, 60), Some((Bow::Change, Some(false))));
    assert_eq!(note(&[Gesture::ChangeBow(false), fading], 0.0, 58), Some((Bow::Slur, None)));
    assert_eq!(note(&[Gesture::LiftAll], 0.15, 55), None);
    assert_eq!(largest(&stage.play(&[lift(55)], 1.0)[40_000..]), 0.0);
    assert_no_click(&stage.heard);
}

#[test]
fn lifting_a_key_goes_back_to_one_that_is_still_down() {
    let mut stage = Stage::new();
    stage.play(&[press(57)], 0.3);
    stage.play(&[press(62)], 0.3);
    let samples = stage.play(&[lift(62)], 0.3);
    assert!(level_at(&samples, 0.2, 57.0) > 0.8 * FUNDAMENTAL && level_at(&samples, 0.2, 62.0) < 0.003);
}

#[test]
fn midi_messages_bend_and_swell_a_note() {
    let mut stage = Stage::new();
    let messages: [&[u8]; 5] = [&[0x93, 57, 80], &[0xe3, 0x7f, 0x7f], &[0xb3, 11, 90], &[0xf8], &[0x90]];
    let gestures: Vec<Gesture> = messages.into_iter().filter_map(Gesture::from_midi).collect();
    assert_eq!(gestures.len(), 3);
    assert!((level_at(&stage.play(&gestures, 0.6), 0.5, 59.0) / FUNDAMENTAL - 0.5).abs() < 0.03);
    assert_eq!(Gesture::from_midi(&[0x90, 57, 0]), Some(lift(57)));
}

#[test]
fn a_storm_of_keys_never_allocates_and_leaves_no_note_hanging() {
    let (mut stage, mut lots) = (Stage::new(), fastrand::Rng::with_seed(1));
    for _ in 0..1500 {
        let key = if lots.bool() { lots.u8(55..60) } else { lots.u8(..) };
        let gestures = [
            press(key),
            press(key / 2),
            lift(key),
            Gesture::LiftAll,
            Gesture::Bend { semitones: 2.0 * lots.f32() },
        ];
        let samples = stage.play(&[gestures[lots.usize(..5)]], 0.01 * lots.f64().powi(4));
        assert!(samples.iter().all(|sample| sample.abs() < 4.0));
    }
    assert_eq!(largest(&stage.play(&[Gesture::LiftAll], 1.0)[40_000..]), 0.0);
}
