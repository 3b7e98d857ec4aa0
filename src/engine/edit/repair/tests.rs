//! What the repairs take out, and what they leave.

use std::f64::consts::TAU;

use crate::engine::edit::{EditError, Edited};
use crate::model::edit::Edit;
use crate::model::layers::{Clip, Remainder, Residual};
use crate::model::{Analysis, Layers, Selection, Sound, TrackId};
use crate::progress::Progress;
use crate::testing::*;

fn made(step: &str, analysis: &Analysis) -> Result<Edited, EditError> {
    step.parse::<Edit>().unwrap().apply(analysis, &Selection::all(analysis))
}

fn whole(analysis: &Analysis) -> Vec<f32> {
    sound_in(Layers::RECORDING, analysis).channel(0).to_vec()
}

fn model(analysis: &Analysis) -> Vec<f32> {
    sound_in(Layers::MODEL, analysis).channel(0).to_vec()
}

/// An analysis whose only layer is a residual, which spares a test the analysing.
fn as_residual(channels: Vec<Vec<f32>>) -> Analysis {
    let sound = Sound::new(RATE, channels).unwrap();
    let empty = analysis_of([]).with_duration(sound.duration()).unwrap();
    empty
        .with_remainder(Remainder { residual: Residual::new(Clip::new(0.0, sound)), ..Remainder::default() })
        .unwrap()
}

/// So many harmonics of a hum that swings about `hz` by 0.05 Hz in twelve seconds.
fn hum(seconds: f64, hz: f64, harmonics: u8) -> Vec<f32> {
    samples_of(seconds, |time| {
        let turns = hz * time + 0.05 * 12.0 / TAU * (TAU * time / 12.0).sin();
        let harmonic = |number: f64| 0.01 / number.sqrt() * (TAU * number * turns + number * number).cos();
        (1..=harmonics).map(f64::from).map(harmonic).sum()
    })
}

/// A tone of amplitude 0.2 from `start` to `end`.
fn note(seconds: f64, hz: f64, start: f64, end: f64) -> Vec<f32> {
    samples_of(seconds, |time| sine(hz, 0.2 * (50.0 * (time - start).min(end - time)).clamp(0.0, 1.0), time))
}

#[test]
fn a_drifting_buzz_goes_from_under_a_note_on_one_of_its_harmonics() {
    // The sound is two passages long, and the note lies across their overlap.
    let music = sum(&[&note(11.0, 150.3, 3.0, 8.0), &hiss(11.0, 0.001, 1)]);
    let buzz = hum(11.0, 50.1, 24);
    let repaired = whole(&edited(&as_residual(vec![sum(&[&music, &buzz])]), "dehum"));
    let removed: Vec<f32> =
        (0..music.len()).map(|frame| music[frame] + buzz[frame] - repaired[frame]).collect();
    let fit = fit_db(&buzz, &removed);
    assert!(fit > 35.0, "{fit} dB");
}

#[test]
fn a_partial_that_wavers_about_a_high_harmonic_is_left_alone() {
    let partial = samples_of(2.0, |time| 0.05 * (TAU * 1850.0 * time + 1.6 * (TAU * 5.0 * time).sin()).cos());
    let music = sum(&[&partial, &hiss(2.0, 0.001, 1)]);
    let mains = samples_of(2.0, |time| sine(50.0, 0.02, time) + sine(150.0, 0.01, time));
    let fit = fit_db(&music, &whole(&edited(&as_residual(vec![sum(&[&music, &mains])]), "dehum")));
    assert!(fit > 40.0, "{fit} dB");
}

#[test]
fn hum_leaves_the_model_and_the_notes_keep_their_ids_and_labels() {
    let music = sum(&[&note(2.0, 930.0, 0.5, 1.5), &hiss(2.0, 0.0003, 1)]);
    let before = edited(&analysed(&mono(sum(&[&music, &hum(2.0, 59.9, 4)]))), "label 7\nmarker add 1 take");
    let after = edited(&before, "dehum");
    assert!(fit_db(&music, &whole(&after)) > 55.0);
    let low_db = |analysis: &Analysis| band_db(&model(analysis), RATE, 30.0, 300.0);
    assert!(low_db(&after) < low_db(&before) - 30.0, "{} dB", low_db(&after) - low_db(&before));
    assert!(after.tracks().iter().all(|track| track.mean_hz() > 300.0 || track.loudest() < 3e-4));
    let loudest = |analysis: &Analysis| {
        let track = analysis.tracks().iter().find(|track| track.loudest() == analysis.loudest()).unwrap();
        (track.id(), track.loudest_peak().label)
    };
    assert_eq!((loudest(&after), after.markers()), (loudest(&before), before.markers()));
}

#[test]
fn each_channel_loses_its_own_hum_from_where_that_is_switched_on() {
    let floor = hiss(4.0, 0.001, 1);
    let mut late = hum(4.0, 16.7, 6);
    late[..RATE as usize].fill(0.0);
    let inverted: Vec<f32> = late.iter().map(|sample| -0.5 * sample).collect();
    let channels = vec![sum(&[&floor, &late]), floor.clone(), sum(&[&floor, &inverted])];
    for samples in sound_in(Layers::RECORDING, &edited(&as_residual(channels), "dehum 17")).channels() {
        for (start, end) in [(0.0, 0.7), (1.3, 4.0)] {
            let fit = fit_db(during(&floor, start, end), during(samples, start, end));
            assert!(fit > 10.0, "{fit} dB from {start} s");
        }
    }
}

#[test]
fn notes_and_short_sounds_are_no_hum() {
    let bass = sum(&[&note(3.0, 98.0, 0.0, 3.0), &note(3.0, 120.0, 1.0, 2.0), &hiss(3.0, 0.001, 1)]);
    let lowest_g = sum(&[&note(2.0, 49.0, 0.0, 2.0), &hiss(2.0, 0.001, 1)]);
    let sounds = [bass, lowest_g, hum(0.2, 50.0, 3)].map(|samples| as_residual(vec![samples]));
    for analysis in sounds.into_iter().chain([Analysis::default()]) {
        let edited = made("dehum", &analysis).unwrap();
        assert!(edited.analysis.is(&analysis));
        assert_eq!(edited.warnings, ["no hum was found near 50 or 60 Hz"]);
    }
}

#[test]
fn tracks_alone_are_repaired_and_get_no_other_layer() {
    let tracks = analysis_of([steady(1, 0.0, 2.0, 100.0, 0.01), steady(2, 0.5, 1.5, 930.0, 0.2)]);
    let after = edited(&tracks, "dehum");
    assert_eq!(after.layers(), Layers::TRACKS);
    assert!(after.track(TrackId(1)).is_none_or(|hum| hum.span().length() < 0.1));
    assert!((after.track(TrackId(2)).unwrap().at(1.0).unwrap().amplitude - 0.2).abs() < 1e-3);
}

#[test]
fn hiss_falls_evenly_in_every_layer_and_a_tone_stays() {
    let noise = hiss(1.6, 0.01, 1);
    let before = analysed(&mono(sum(&[&note(1.6, 930.0, 0.6, 1.6), &noise])));
    let without_residual = edited(&before, "layer residual erase");
    let hiss_db = |samples: &[f32]| band_db(during(samples, 0.7, 1.5), RATE, 2000.0, 15_000.0);
    let [after, modelled] =
        [&before, &without_residual].map(|analysis| edited(analysis, "denoise 0 0.5 --by 15"));
    assert!(!modelled.layers().residual);
    for samples in [whole(&after), model(&after), model(&modelled)] {
        let fall = hiss_db(&noise) - hiss_db(&samples);
        assert!((fall - 15.0).abs() < 1.5, "{fall} dB");
        assert!((amplitude_at(during(&samples, 0.8, 1.4), 930.0) - 0.2).abs() < 0.004);
    }
    assert!(after.tracks().iter().all(|track| track.mean_hz() < 2000.0 || track.span().start > 0.5));
    // What is left of the noise is the same noise, only quieter. Any warbling would be a difference.
    let quieter: Vec<f32> = during(&noise, 0.0, 0.45).iter().map(|sample| 0.178 * sample).collect();
    assert!(fit_db(&quieter, during(&whole(&after), 0.0, 0.45)) > 15.0);

    let removed = edited(&before, "denoise 0 0.5 --by 15 --removed");
    assert!(fit_db(&whole(&before), &sum(&[&whole(&after), &whole(&removed)])) > 100.0);
    assert!(removed.loudest() < 0.02);
}

#[test]
fn a_denoise_keeps_the_balance_of_a_faint_tone() {
    let channel = |gain: f32, seed: u64| {
        let tone: Vec<f32> = note(1.5, 930.0, 0.5, 1.5).iter().map(|sample| gain * sample).collect();
        sum(&[&tone, &hiss(1.5, 0.01, seed)])
    };
    let before = as_residual(vec![channel(0.05, 1), channel(0.005, 2)]);
    let balance_db = |analysis: &Analysis| {
        let sound = sound_in(Layers::RECORDING, analysis);
        let [left, right] =
            [0, 1].map(|channel| amplitude_at(during(sound.channel(channel), 0.7, 1.4), 930.0));
        20.0 * (left / right).log10()
    };
    assert!((balance_db(&edited(&before, "denoise 0 0.45")) - balance_db(&before)).abs() < 0.2);
}

#[test]
fn a_denoise_needs_some_noise_to_learn() {
    let analysis = as_residual(vec![note(1.0, 930.0, 0.5, 1.0)]);
    assert!(made("denoise 0.9 5", &analysis).unwrap_err().to_string().contains("at least 0.2 s"));
    let edited = made("denoise 0 0.4", &analysis).unwrap();
    assert!(edited.analysis.is(&analysis) && edited.warnings[0].contains("silent"));
}

#[test]
fn a_region_is_silenced_in_every_layer_and_the_rest_stays() {
    let before = analysed(&rough_sound());
    let after = edited(&before, "silence-region --time 0.2..0.5");
    assert_eq!(after.duration(), before.duration());
    for samples in [whole(&after), model(&after)] {
        assert!(largest(during(&samples, 0.2, 0.5)) < 1e-5);
    }
    for (start, end) in [(0.0, 0.195), (0.505, 1.0)] {
        assert!(fit_db(during(&whole(&before), start, end), during(&whole(&after), start, end)) > 100.0);
    }

    let banded = whole(&edited(&before, "silence-region --time 0.2..0.5 --freq 1000..4000"));
    let inside = during(&banded, 0.21, 0.49);
    assert!(
        band_db(inside, RATE, 1020.0, 3980.0) < -100.0 && (amplitude_at(inside, 303.0) - 0.2).abs() < 0.002
    );
}

#[test]
fn a_silenced_region_does_not_click() {
    let before = analysed(&sound_of(0.6, |time| sine(303.0, 0.3, time)));
    let after = edited(&before, "silence-region --time 0.2..0.4");
    assert_no_click(&whole(&after));
    assert_no_click(&model(&after));
}

#[test]
fn repairs_are_the_same_on_any_number_of_threads_and_can_be_cancelled() {
    let before =
        analysed(&mono(sum(&[&note(1.0, 930.0, 0.4, 1.0), &hum(1.0, 50.0, 3), &hiss(1.0, 0.002, 1)])));
    let cancelled = Progress::default();
    cancelled.cancel();
    for step in ["dehum", "denoise 0 0.3", "silence-region --freq ..500"] {
        let [alone, together] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| edited(&before, step))
        });
        assert!(alone == together && alone != before, "{step}");
        let stopped =
            step.parse::<Edit>().unwrap().apply_with_progress(&before, &Selection::none(), &cancelled);
        assert!(matches!(stopped, Err(EditError::Cancelled(_))), "{step}");
    }
}
