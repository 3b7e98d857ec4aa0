use std::f64::consts::TAU;

use proptest::prelude::*;

use super::*;
use crate::model::score::{Score, ScoreNote};
use crate::model::{Analysis, Peak, Track};
use crate::progress::{Cancelled, Progress};

fn score(notes: &[(f64, f64, u8)]) -> Score {
    let notes =
        notes.iter().map(|&(start, end, key)| ScoreNote { start, end, key, velocity: 80, channel: 0 });
    Score { notes: notes.collect(), ..Score::default() }
}

fn performance<'a>(instrument: &'a Instrument, score: &'a Score, joining: Joining) -> Performance<'a> {
    Performance::new(instrument, score, PerformanceOptions { joining, ..Default::default() }).unwrap()
}

fn sound(instrument: &Instrument, score: &Score, joining: Joining) -> Vec<f32> {
    let mut samples = Vec::new();
    let keep = |more: &[f32]| {
        samples.extend(more);
        Ok::<_, Cancelled>(())
    };
    performance(instrument, score, joining).stream(RATE, &Progress::default(), keep).unwrap();
    samples
}

fn reshaped(analysis: &Analysis, change: impl Fn(&Peak) -> Peak) -> Analysis {
    let reshape = |track: &Track| track.with_peaks(track.peaks().iter().map(&change).collect()).unwrap();
    analysis_of(analysis.tracks().iter().map(reshape))
}

#[test]
fn the_gap_decides_how_notes_are_joined_and_a_chord_gets_more_voices() {
    let instrument = instrument_of(&[four_notes()]);
    let score = score(&[
        (0.0, 0.5, 57),
        (0.5, 1.05, 59),
        (1.0, 1.45, 60),
        (1.5, 1.9, 62),
        (2.0, 3.0, 64),
        (2.0, 3.0, 55),
    ]);
    let joined = performance(&instrument, &score, Joining::Library).joined;
    let joined: Vec<_> = joined.iter().map(|joined| (joined.time, joined.wanted.bow)).collect();
    assert_eq!(joined, [(0.5, Bow::Slur), (1.0, Bow::Slur), (1.5, Bow::Change)]);
    let samples = sound(&instrument, &score, Joining::Library);
    assert!([55.0, 64.0].iter().all(|&pitch| level_at(&samples, 2.5, pitch) > 0.8 * FUNDAMENTAL));
}

#[test]
fn a_bow_change_dips_on_its_beat_and_a_cross_fade_does_not() {
    let (instrument, score) = (instrument_of(&[four_notes()]), score(&[(0.0, 0.95, 59), (1.0, 2.0, 62)]));
    let [library, fade] =
        [Joining::Library, Joining::CrossFade].map(|joining| sound(&instrument, &score, joining));
    assert!(largest(during(&library, 0.99, 1.01)) < 0.01 && largest(during(&fade, 0.99, 1.01)) > 0.1);
    assert!(
        level_at(&library, 0.92, 59.0) > 0.9 * FUNDAMENTAL
            && level_at(&library, 1.08, 62.0) > 0.9 * FUNDAMENTAL
    );
}

#[test]
fn each_harmonic_is_one_even_track_from_the_attack_to_the_release() {
    let (instrument, score) =
        (instrument_of(&[four_notes()]), score(&[(0.2, 1.0, 55), (1.0, 2.0, 58), (2.0, 3.0, 60)]));
    let analysis = performance(&instrument, &score, Joining::Library).analysis(&Progress::default()).unwrap();
    let middle: Vec<&Track> = analysis.tracks().iter().filter(|track| track.at(1.5).is_some()).collect();
    assert_eq!((middle.len(), analysis.notes().len()), (5, 3));
    for track in middle {
        let held = track.at(1.5).unwrap();
        assert!((held.frequency / (f64::from(held.label) * hz_from_pitch(58.0)) - 1.0).abs() < 1e-3);
        let peaks: Vec<_> = (102..=198).map(|time| track.at(f64::from(time) / 100.0).unwrap()).collect();
        // The parts come from other notes, whose timbre the note goes over to gradually.
        for pair in peaks.windows(2) {
            let [step, change] =
                [pair[0], held].map(|other| (pair[1].amplitude / other.amplitude - 1.0).abs());
            assert!(
                step < 0.07 && change < 0.25 && (pair[1].frequency - held.frequency).abs() < 0.5,
                "{pair:?}, {held:?}"
            );
        }
    }
    let samples = sound(&instrument, &score, Joining::Library);
    assert_no_click(&samples);
    assert!(fit_db(&samples[..140_000], &rendered(&analysis.with_rate(RATE).unwrap())[..140_000]) > 30.0);
}

#[test]
fn lingering_tracks_ring_on_under_the_next_note() {
    let line = phrase(&[(0.1, 0.62, 57.0), (0.58, 1.3, 59.0)]);
    let ringing = analysis_of(line.tracks().iter().cloned().chain([steady(99, 0.6, 1.1, 220.0, 0.05)]));
    let (instrument, score) = (instrument_of(&[ringing]), score(&[(0.0, 1.0, 57), (1.0, 2.0, 59)]));
    let [library, fade] =
        [Joining::Library, Joining::CrossFade].map(|joining| sound(&instrument, &score, joining));
    assert!((level_at(&library, 1.3, 57.0) / FUNDAMENTAL - 0.25).abs() < 0.05);
    assert!(level_at(&fade, 1.3, 57.0) < 0.003 && level_at(&library, 1.7, 57.0) < 0.003);
}

#[test]
fn a_resonance_stays_in_place_when_a_note_is_transposed() {
    let gain = |hz: f64| 1.0 + 5.0 * (-((hz - 880.0) / 70.0).powi(2)).exp();
    let resonant = |pitch: f64| {
        reshaped(&phrase(&[(0.1, 0.9, pitch)]), |peak| Peak {
            amplitude: peak.amplitude * gain(peak.frequency) as f32,
            ..*peak
        })
    };
    // The library has it on the fourth harmonic of A3, and D4 must have it on the third.
    let samples =
        sound(&instrument_of(&[55.0, 56.0, 57.0].map(resonant)), &score(&[(0.0, 1.0, 62)]), Joining::Library);
    let [third, fourth] =
        [3.0, 4.0].map(|number| amplitude_at(during(&samples, 0.5, 0.9), number * hz_from_pitch(62.0)));
    assert!(third > 4.0 * fourth, "{third} and {fourth}");
}

#[test]
fn a_long_note_keeps_its_life_and_never_repeats() {
    let lively = reshaped(&phrase(&[(0.1, 1.3, 57.0)]), |peak| {
        let wobble = (TAU * 5.5 * peak.time).sin();
        let frequency = peak.frequency * (1.0 + 0.008 * wobble);
        let turns = peak.frequency * (peak.time - 0.008 * (TAU * 5.5 * peak.time).cos() / (TAU * 5.5));
        Peak {
            frequency,
            amplitude: peak.amplitude * (1.0 + 0.2 * (TAU * 8.3 * peak.time * peak.time).sin()) as f32,
            ..*peak
        }
        .with_turns(turns)
    });
    let (instrument, score) = (instrument_of(&[lively]), score(&[(0.0, 30.0, 57)]));
    let analysis = performance(&instrument, &score, Joining::Library).analysis(&Progress::default()).unwrap();
    let peaks: Vec<Peak> =
        (100..2900).map(|time| analysis.tracks()[0].at(f64::from(time) / 100.0).unwrap()).collect();
    for second in peaks.chunks(100) {
        let swing = second.iter().map(|peak| (peak.frequency / 220.0 - 1.0).abs()).fold(0.0, f64::max);
        assert!((0.006..0.011).contains(&swing), "{swing}");
    }
    let mean = peaks.iter().map(|peak| peak.amplitude).sum::<f32>() / peaks.len() as f32;
    let likeness = |lag: usize| {
        (0..1400).map(|at| (peaks[at].amplitude - mean) * (peaks[at + lag].amplitude - mean)).sum::<f32>()
    };
    let most = (20..1400).map(|lag| likeness(lag) / likeness(0)).fold(0.0, f32::max);
    assert!(most < 0.6, "{most}");
}

#[test]
fn velocity_bend_and_expression_are_followed() {
    let mut score = score(&[(0.0, 2.0, 57)]);
    score.notes[0].velocity = 40;
    score.channels[0].bend_semitones.0.push((0.7, 2.0));
    score.channels[0].expression.0.push((1.3, 0.5));
    let samples = sound(&instrument_of(&[four_notes()]), &score, Joining::Library);
    for (time, pitch, share) in [(0.5, 57.0, 0.25), (1.0, 59.0, 0.25), (1.6, 59.0, 0.125)] {
        assert!((level_at(&samples, time, pitch) / FUNDAMENTAL - share).abs() < 0.015, "at {time} s");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_score_is_played_to_its_end(
        notes in prop::collection::vec((0.0..0.3, 1e-4..0.4, 0..128u8), 1..12),
        cross_fades: bool,
    ) {
        let mut start = 0.0;
        let notes = notes.into_iter().map(|(gap, length, key): (f64, f64, u8)| {
            start += gap * gap;
            (start, start + length, key)
        });
        let (instrument, score) = (instrument_of(&[four_notes()]), score(&notes.collect::<Vec<_>>()));
        let joining = if cross_fades { Joining::CrossFade } else { Joining::Library };
        let samples = sound(&instrument, &score, joining);
        prop_assert!(samples.iter().all(|sample| sample.abs() < 4.0));
        prop_assert!(samples.len() < 2 * RATE as usize && samples.last().unwrap().abs() < 1e-3);
        prop_assert!(performance(&instrument, &score, joining).analysis(&Progress::default()).is_ok());
    }
}

#[test]
fn a_bow_change_keeps_its_scrape_and_its_click_and_a_held_note_its_breath() {
    let (mut scrape, breath) = (samples_of(3.0, |_| 0.0), hiss(3.0, 0.001, 1));
    scrape[56_160..][..2880].copy_from_slice(&hiss(0.06, 0.01, 2));
    let recording = mono(sum(&[&rendered(&four_notes()), &scrape, &breath, &clicks(3.0, &[1.21])]));
    let (instrument, score) =
        (instrument_of(&[analysed(&recording)]), score(&[(0.2, 0.95, 59), (1.0, 3.0, 62)]));
    let treble =
        |samples: &[f32], start: f64, end: f64| band_db(during(samples, start, end), RATE, 4000.0, 16_000.0);
    let [library, fade] =
        [Joining::Library, Joining::CrossFade].map(|joining| sound(&instrument, &score, joining));
    assert!(treble(&library, 0.94, 1.06) > treble(&fade, 0.94, 1.06) + 15.0);
    // The notes are played 5.7 dB under their recording.
    assert!((treble(&library, 1.5, 2.8) - treble(&breath, 0.0, 3.0) + 5.7).abs() < 1.5);

    let opened = performance(&instrument, &score, Joining::Library).analysis(&Progress::default()).unwrap();
    assert!(opened.remainder().transients.all().iter().any(|clip| (clip.onset() - 1.0).abs() < 0.04));
    let model = sound_in(crate::Layers::MODEL, &opened.with_rate(RATE).unwrap());
    for [start, end] in [[0.94, 1.06], [1.5, 2.8]] {
        assert!((treble(model.channel(0), start, end) - treble(&library, start, end)).abs() < 1.5);
    }
}
