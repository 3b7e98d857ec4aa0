//! What an edit does to all of a sound: its tracks and its residual together.

use std::sync::LazyLock;

use super::*;
use crate::model::layers::{Clip, Layer, Remainder, Residual};
use crate::model::{AnalysisOptions, Layers, Method, Sound};
use crate::testing::{analysed, sound_in, stem};

const FUNDAMENTAL_HZ: f64 = 330.0;

/// Six harmonics in hiss, for a second.
static HISSING: LazyLock<Analysis> = LazyLock::new(|| {
    analysed(&mono(sum(&[
        sound_of(1.0, |time| harmonics(FUNDAMENTAL_HZ, time)).channel(0),
        &hiss(1.0, 0.01, 1),
    ])))
});

fn harmonics(hz: f64, time: f64) -> f64 {
    (1..=6).map(f64::from).map(|number| sine(number * hz, 0.1 / number, time)).sum()
}

fn whole(analysis: &Analysis) -> Vec<f32> {
    assert!(analysis.layers().residual);
    sound_in(Layers::RECORDING, analysis).channel(0).to_vec()
}

fn middle(samples: &[f32]) -> &[f32] {
    &samples[samples.len() / 8..samples.len() * 7 / 8]
}

/// The mean level of the middle halves of the gaps between the harmonics of `hz`.
fn between_db(samples: &[f32], hz: f64) -> f64 {
    let gap = |number: u8| {
        band_db(middle(samples), RATE, (f64::from(number) + 0.25) * hz, (f64::from(number) + 0.75) * hz)
    };
    (1..6).map(gap).sum::<f64>() / 5.0
}

#[test]
fn tracks_leave_the_hiss_between_them() {
    let [all, tracks] = [whole(&HISSING), stem(Layer::Tracks, &HISSING)];
    let share = between_db(&tracks, FUNDAMENTAL_HZ) - between_db(&all, FUNDAMENTAL_HZ);
    assert!(share < -12.0, "{share} dB");
}

#[test]
fn hiss_keeps_its_level_between_the_partials_in_the_whole_sound_and_in_the_model() {
    let before = between_db(&whole(&HISSING), FUNDAMENTAL_HZ);
    let cases = [
        ("stretch 0.6", 1.0),
        ("stretch 1.5", 1.0),
        ("stretch 6", 1.0),
        ("stretch 0:1,1:3 --keep-vibrato --keep-attacks", 1.0),
        ("transpose 7", 1.498_307),
        ("transpose -12", 0.5),
    ];
    for (step, ratio) in cases {
        let after = edited(&HISSING, step);
        for (layers, bound) in [(Layers::RECORDING, 1.5), (Layers::MODEL, 2.0)] {
            let change = between_db(sound_in(layers, &after).channel(0), ratio * FUNDAMENTAL_HZ) - before;
            assert!(change.abs() < bound, "{step}: {change} dB in {layers:?}");
        }
    }
}

#[test]
fn hiss_that_is_stretched_far_does_not_turn_to_tones() {
    let long = whole(&edited(&analysed(&mono(hiss(0.3, 0.05, 2))), "stretch 8"));
    let bands = |frame: &[f32]| {
        (0..150).map(|step| amplitude_at(frame, 4000.0 + 20.0 * f64::from(step)).powi(2)).collect::<Vec<_>>()
    };
    let powers: Vec<f64> = middle(&long).chunks_exact(8192).flat_map(bands).collect();
    let mean = powers.iter().sum::<f64>() / powers.len() as f64;
    let flatness =
        powers.iter().map(|power| 10.0 * (power / mean).log10()).sum::<f64>() / powers.len() as f64;
    // The spectral flatness of Gaussian noise is -2.5 dB.
    assert!((flatness + 2.5).abs() < 0.7, "{flatness} dB");
}

#[test]
fn the_smaller_an_edit_is_the_less_it_changes() {
    let before = whole(&HISSING);
    let fits = ["transpose 0.00001", "transpose -0.00001", "stretch 1.000001", "shift 0.0001"].map(|step| {
        let after = whole(&edited(&HISSING, step));
        fit_db(middle(&before), middle(&after[..before.len()]))
    });
    assert!(fits.iter().all(|&fit| fit > 35.0), "{fits:?}");
}

#[test]
fn a_tone_in_the_residual_follows_a_curve_a_shift_and_a_flip() {
    let tone = sound_of(1.0, |time| sine(1000.0, 0.2, time));
    let options = AnalysisOptions { floor_db: Some(0.0), ..AnalysisOptions::default() };
    let analysis = crate::analyze(&tone, &options, &Progress::default()).unwrap();
    assert!(analysis.tracks().is_empty());
    let cases = [
        ("transpose 0.4:-12,0.6:12", 0.1, 500.0),
        ("transpose 0.4:-12,0.6:12", 0.7, 2000.0),
        ("stretch 0:0.7,1:1.8", 0.4, 1000.0),
        ("shift -300", 0.4, 700.0),
        ("flip 1100", 0.4, 1200.0),
    ];
    for (step, start, hz) in cases {
        let amplitude = amplitude_at(during(&whole(&edited(&analysis, step)), start, start + 0.2), hz);
        assert!((amplitude - 0.2).abs() < 0.004, "{step}: {amplitude} at {hz} Hz");
    }
}

#[test]
fn the_channels_of_the_residual_keep_their_relation() {
    let left = whole(&HISSING);
    let right = left.iter().map(|sample| -0.5 * sample).collect();
    let analysis = analysed(&Sound::new(RATE, vec![left, right]).unwrap());
    for step in ["stretch 1.5", "stretch 4", "transpose -3 --keep-formants"] {
        let sound = sound_in(Layers::only(Layer::Residual), &edited(&analysis, step));
        let wanted: Vec<f32> = sound.channel(0).iter().map(|sample| -0.5 * sample).collect();
        assert!(fit_db(&wanted, sound.channel(1)) > 40.0, "{step}");
    }
}

#[test]
fn an_offset_is_in_no_track_and_stays_an_offset() {
    let analysis = analysed(&mono(samples_of(1.0, |time| 0.01 + sine(240.0, 0.3, time))));
    assert!(analysis.tracks().iter().all(|track| track.mean_hz() > 100.0));
    for (step, hz) in [("stretch 1.5", 240.0), ("transpose 12", 480.0)] {
        let after = whole(&edited(&analysis, step));
        let beside =
            [(20.0, hz - 30.0), (hz + 30.0, 2e4)].map(|(low, high)| band_db(middle(&after), RATE, low, high));
        let offset = 0.5 * amplitude_at(middle(&after), 0.0);
        assert!(
            beside.iter().all(|&db| db < -80.0) && (offset - 0.01).abs() < 1e-4,
            "{step}: {beside:?}, {offset}"
        );
    }
}

#[test]
fn strokes_keep_the_beat_and_have_no_pre_echo() {
    let starts = [0.2, 0.45, 0.73];
    let level =
        |time: f64| starts.iter().filter(|&&at| time >= at).map(|at| ((at - time) / 0.03).exp()).sum::<f64>();
    let decays = samples_of(1.0, level);
    let rattle: Vec<f32> =
        hiss(1.0, 0.1, 3).into_iter().zip(decays).map(|(hiss, level)| hiss * level).collect();
    let skin = samples_of(1.0, |time| level(time) * sine(190.0, 0.2, time));
    let analysis = analysed(&mono(sum(&[&rattle, &skin, &hiss(1.0, 1e-4, 4)])));
    for (step, factor) in
        [("stretch 4 --keep-attacks", 4.0), ("stretch 0.7 --keep-attacks", 0.7), ("stretch 3", 3.0)]
    {
        let after = whole(&edited(&analysis, step));
        for start in starts.map(|start| factor * start) {
            let [before, struck] =
                [-0.012, 0.001].map(|lead| largest(during(&after, start + lead, start + lead + 0.008)));
            assert!(
                struck > 0.15 && before < 0.05 * struck,
                "{step} at {start} s: {before} and then {struck}"
            );
        }
    }
}

#[test]
fn a_short_sound_in_a_long_document_gets_the_length_that_was_asked_for() {
    let analysis = analysis_of([steady(1, 0.01, 0.07, 440.0, 0.2)]).with_duration(10.0).unwrap();
    let end = edited(&analysis, "stretch 240 --keep-attacks").tracks()[0].span().end;
    assert!((end - 240.0 * analysis.tracks()[0].span().end).abs() < 1e-6, "{end} s");
}

#[test]
fn kept_and_moved_resonances_keep_the_loudness_and_do_not_flutter() {
    let voice = |time: f64| {
        let resonance = |hz: f64| 0.003 + 0.1 / (1.0 + ((hz - 700.0) / 150.0).powi(2));
        (1..20)
            .map(|number| 210.0 * f64::from(number))
            .map(|hz| sine(hz, resonance(hz), time + 1e-3 * hz.sqrt()))
            .sum()
    };
    let analysis = analysed(&mono(sum(&[sound_of(1.0, voice).channel(0), &hiss(1.0, 0.002, 5)])));
    let loudness = |samples: &[f32]| band_db(samples, RATE, 20.0, 2e4);
    let before = loudness(middle(&whole(&analysis)));
    for step in ["transpose 12 --keep-formants", "transpose -5 --keep-formants", "formants 4"] {
        let after = whole(&edited(&analysis, step));
        for part in middle(&after).chunks_exact(2400) {
            assert!((loudness(part) - before).abs() < 0.7, "{step}: {} dB", loudness(part) - before);
        }
    }
}

#[test]
fn the_layers_follow_a_stretch_of_time_or_a_note_and_not_one_harmonic() {
    let treble = |analysis: &Analysis, layer: Layer, start: f64| {
        band_db(during(&stem(layer, analysis), start, start + 0.1), RATE, 5000.0, 15_000.0)
    };
    let cases = [
        ("select --time 0.4..0.7 --part; gain -20", [0.0, -20.0]),
        ("select --freq 650..670; gain -20", [0.0, 0.0]),
        ("select --freq 0..1100; gain -20", [0.0, 0.0]),
        ("select --time 0.4..0.7 --part; delete", [0.0, 0.0]),
    ];
    for (recipe, changes) in cases {
        let after = edited(&HISSING, recipe);
        for layer in [Layer::Noise, Layer::Residual] {
            for (start, wanted) in [0.2, 0.5].into_iter().zip(changes) {
                let change = treble(&after, layer, start) - treble(&HISSING, layer, start);
                assert!(
                    (change - wanted).abs() < 0.2,
                    "{recipe}: {layer:?} changes by {change} dB at {start} s"
                );
            }
        }
    }

    let line = sound_of(1.2, |time| harmonics(if time < 0.6 { 330.0 } else { 392.0 }, time));
    let line = analysed(&mono(sum(&[line.channel(0), &hiss(1.2, 0.003, 6)])));
    let [before, after] =
        [&line, &edited(&line, "select note 0.9; transpose -24")].map(|own| stem(Layer::Residual, own));
    assert!(fit_db(during(&before, 0.0, 0.5), during(&after, 0.0, 0.5)) > 100.0);
    let [before, after] = [before, after].map(|own| band_db(during(&own, 0.75, 1.05), RATE, 8000.0, 2e4));
    assert!(after < before - 30.0, "{before} dB became {after} dB");
}

#[test]
fn a_deleted_whistle_leaves_the_partials_that_it_crosses() {
    let music = sound_of(2.0, |time| harmonics(440.0, time));
    let whistle = sound_of(2.0, |time| sine(1.0, 0.1, 2000.0 * time + 175.0 * time * time));
    let analysis = analysed(&mono(sum(&[music.channel(0), whistle.channel(0), &hiss(2.0, 1e-4, 7)])));
    let recipe =
        "select --time 0.2..0.21 --freq 2060..2080; select --add --time 1.2..1.21 --freq 2410..2430; delete";
    let fit =
        fit_db(during(music.channel(0), 0.2, 1.5), during(&whole(&edited(&analysis, recipe)), 0.2, 1.5));
    assert!(fit > 28.0, "{fit} dB");
}

/// A track as the first release made them: with a peak every 1.5 ms, it takes up a tone 150 Hz from its own.
fn restless() -> Analysis {
    let peak = |step: u32| {
        let time = 0.0015 * f64::from(step);
        let (sin, cos) = (TAU * 150.0 * time).sin_cos();
        let (re, im) = (0.2 + 0.01 * cos, 0.01 * sin);
        let amplitude = re.hypot(im) * (time.min(0.999 - time).max(0.0) / 0.1).min(1.0);
        Peak::new(time, 1000.0, amplitude as f32, 0.0).with_turns(1000.0 * time + im.atan2(re) / TAU)
    };
    let tracks = vec![
        Track::new(TrackId(7), 0, (0..=666).map(peak).collect()).unwrap(),
        steady(8, 0.0, 1.0, 5000.0, 0.01),
    ];
    let old = analysed(&mono(hiss(1.0, 1e-5, 8))).with_tracks(tracks).unwrap();
    old.with_header(|header| {
        (header.settings.method, header.settings.is_calm) = (Some(Method::Adaptive), false)
    })
    .unwrap()
}

#[test]
fn an_analysis_from_the_first_release_is_calmed_by_its_first_edit() {
    let old = restless();
    let neighbour = amplitude_at(middle(&whole(&old)), 1150.0);
    for recipe in ["stretch 2", "select --id 7; delete"] {
        let after = edited(&old, recipe);
        let kept = amplitude_at(middle(&whole(&after)), 1150.0) / neighbour;
        assert!(after.settings().is_calm && (kept - 1.0).abs() < 0.15, "{recipe}: {kept}");
    }
    let after = edited(&old, "gain 1; gain -1");
    assert!(fit_db(&whole(&old), &whole(&after)) > 90.0 && after.peak_count() < old.peak_count() / 2);
    assert_eq!(edited(&old, "gain 0"), old);
}

#[test]
fn a_residual_too_long_to_hold_is_dropped_with_a_warning() {
    let long = HISSING.with_remainder(Remainder {
        residual: Residual::new(Clip::new(0.0, mono(hiss(6.0, 0.01, 9)))),
        ..Default::default()
    });
    let edited = attempt(&long.unwrap(), "stretch 1000").unwrap();
    assert!(!edited.analysis.layers().residual && edited.warnings[0].contains("residual"));
}

#[test]
fn a_pasted_sound_brings_its_hiss_into_the_residual() {
    let twice = whole(&edited(&HISSING, "duplicate"));
    let [first, second] =
        [0.0, 1.0].map(|start| band_db(during(&twice, start + 0.1, start + 0.9), RATE, 5000.0, 15_000.0));
    assert!((second - first).abs() < 0.5, "{first} and {second} dB");
}

#[test]
fn a_partial_that_passes_from_one_track_to_another_has_no_dip() {
    let fading = |id: u64, start: f64, end: f64, level: fn(f64) -> f64| {
        let peak = |step: u32| {
            let time = start + (end - start) * f64::from(step) / 52.0;
            Peak::new(time, 431.0, level(time).clamp(0.0, 1.0) as f32 * 0.2, 0.0).with_turns(431.0 * time)
        };
        Track::new(TrackId(id), 0, (0..=52).map(peak).collect()).unwrap()
    };
    // The louder tone takes the pitch, so the partial is no harmonic.
    let tracks = [
        fading(1, 0.0, 0.52, |time| (0.52 - time) / 0.02),
        fading(2, 0.5, 1.02, |time| (time - 0.5) / 0.02),
        steady(3, 0.0, 1.02, 3000.0, 0.5),
    ];
    for semitones in 1..6 {
        let after = sounded(&edited(
            &analysis_of(tracks.clone()),
            &format!("transpose {semitones}; select --id 3; delete"),
        ));
        let lowest = during(&after, 0.45, 0.6).chunks_exact(120).map(largest).fold(1.0, f32::min);
        assert!(lowest > 0.19, "{lowest} after {semitones} semitones");
    }
}
