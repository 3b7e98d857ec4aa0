//! The layers of an analysed recording follow its edits.

use crate::model::edit::Edit;
use crate::model::layers::*;
use crate::model::{Analysis, Selection};
use crate::testing::*;

fn recording(analysis: &Analysis) -> Vec<f32> {
    sound_in(Layers::RECORDING, analysis).channel(0).to_vec()
}

#[test]
fn a_cut_takes_the_same_time_from_every_layer() {
    let sound = rough_sound();
    let analysis = analysed(&sound);
    let cut = edited(&analysis, "cut 0.2 0.45");
    let (removed, heard) = (analysis.duration() - cut.duration(), recording(&cut));
    let later = &sound.channel(0)[(removed * f64::from(RATE)).round() as usize..];
    // The segments that reach the seam get a new end, which bends them very slightly.
    let sides = [
        (sound.channel(0), 0.0, 0.1, 100.0),
        (sound.channel(0), 0.1, 0.18, 55.0),
        (later, 0.21, 0.3, 55.0),
        (later, 0.3, 0.7, 80.0),
    ];
    for (wanted, start, end, least) in sides {
        let fit = fit_db(during(wanted, start, end), during(&heard, start, end));
        assert!(fit > least, "{fit} dB from {start} s");
    }
    let onsets: Vec<f64> = loud_transients(&cut).into_iter().map(Clip::onset).collect();
    assert!(matches!(onsets[..], [onset] if (onset + removed - 0.7).abs() < 0.001), "{onsets:?}");
    let [before, after] = [&analysis, &cut].map(|analysis| analysis.remainder().noise.clone().unwrap());
    assert!((after.at(0.4, 0).power[20] / before.at(0.4 + removed, 0).power[20] - 1.0).abs() < 1e-3);
}

#[test]
fn a_residual_crosses_the_seam_of_a_cut_without_a_click() {
    let hum = Residual::new(Clip::new(0.0, sound_of(1.0, |time| sine(123.0, 0.3, time))));
    let analysis = analysis_of([steady(1, 0.0, 1.0, 400.0, 0.1)])
        .with_remainder(Remainder { residual: hum, ..Remainder::default() })
        .unwrap();
    for recipe in ["cut 0.3 0.47", "cut 0 0.3", "layer residual erase --time 0.3..0.5"] {
        assert_no_click(&[&[0.0; 4], &stem(Layer::Residual, &edited(&analysis, recipe))[..]].concat());
    }
}

#[test]
fn a_stretch_moves_transients_whole_and_keeps_every_layer() {
    let analysis = analysed(&rough_sound());
    let stretched = Edit::stretch(3.0).apply(&analysis, &Selection::all(&analysis)).unwrap();
    assert!(stretched.warnings.is_empty() && stretched.analysis.layers() == analysis.layers());
    let [before, after] = [&analysis, &stretched.analysis].map(loud_transients);
    assert_eq!((before.len(), after.len()), (2, 2));
    for (before, after) in before.iter().zip(after) {
        assert!(
            before.all_samples().eq(after.all_samples())
                && (after.onset() - 3.0 * before.onset()).abs() < 3e-5
        );
    }
}

#[test]
fn an_edit_of_some_tracks_leaves_the_other_layers_and_one_of_all_takes_them_along() {
    let analysis = analysed(&rough_sound());
    for step in ["gain -6", "transpose 3", "shift 10", "stretch 0.5", "delete"] {
        assert_eq!(
            edited(&analysis, &format!("select --freq 1500..1520\n{step}")).remainder(),
            analysis.remainder()
        );
    }
    assert_eq!(edited(&analysis, "keep").layers(), Layers::TRACKS);
    let halved: Vec<f32> =
        sound_in(Layers::those(|_| true), &analysis).channel(0).iter().map(|sample| 0.5 * sample).collect();
    assert!(
        fit_db(&halved, sound_in(Layers::those(|_| true), &edited(&analysis, "gain -6.0206")).channel(0))
            > 80.0
    );

    let band = edited(&analysis, "layer noise erase --freq ..4400\nlayer noise erase --freq 5300..");
    let [own, lower] = ["", "transpose -12"].map(|recipe| stem(Layer::Noise, &edited(&band, recipe)));
    assert!((band_db(&lower, RATE, 1900.0, 2800.0) - band_db(&own, RATE, 0.0, 24_000.0)).abs() < 0.7);
    let reflected = stem(Layer::Noise, &edited(&band, "shift -4850"));
    assert!((band_db(&reflected, RATE, 0.0, 600.0) - band_db(&own, RATE, 0.0, 24_000.0)).abs() < 1.2);
}

#[test]
fn a_layer_is_turned_down_or_erased_within_a_region_alone() {
    let analysis = analysed(&rough_sound());
    for layer in [Layer::Transients, Layer::Noise, Layer::Residual] {
        for (change, wanted) in [("gain -12", -13.0..-11.0), ("erase", f64::NEG_INFINITY..-35.0)] {
            let turned = edited(
                &analysis,
                &format!("layer {} {change} --time 0.2..0.5 --freq 4400..9500", layer.word()),
            );
            let [before, after] = [&analysis, &turned].map(|analysis| stem(layer, analysis));
            let fall = |start: f64, low: f64, high: f64| {
                let [before, after] = [&before, &after]
                    .map(|samples| band_db(during(samples, start, start + 0.12), RATE, low, high));
                after - before
            };
            assert!(
                wanted.contains(&fall(0.24, 4800.0, 9000.0)),
                "{layer:?}, {change}: {}",
                fall(0.24, 4800.0, 9000.0)
            );
            assert!(fall(0.24, 10_000.0, 15_000.0).abs() < 0.1 && fall(0.64, 4800.0, 9000.0).abs() < 0.1);
            assert_eq!(turned.tracks(), analysis.tracks());
        }
    }
    assert_eq!(edited(&analysis, "layer noise,residual erase").layers().words(), ["tracks", "transients"]);
}

#[test]
fn an_edit_of_a_moment_shares_the_rest_of_the_residual() {
    let analysis = analysed(&rough_sound());
    let first_sample =
        |analysis: &Analysis| analysis.remainder().residual.clips().all()[0].stored(0).0.as_ptr();
    for recipe in ["cut 0.5 0.6", "layer residual erase --time 0.5..0.6 --freq 100..900", "gain 3"] {
        assert_eq!(first_sample(&edited(&analysis, recipe)), first_sample(&analysis));
    }
}

#[test]
fn cropping_silence_and_reversing_carry_the_recording_and_the_markers() {
    let before = edited(&analysed(&rough_sound()), "marker add 0.6 here");
    let whole = recording(&before);
    for (step, marker, duration) in [("crop 0.2 0.9", 0.4, 0.7), ("silence 0.4 0.25", 0.85, 1.25)] {
        let after = edited(&before, step);
        let time = after.markers()[0].time;
        assert!((time - marker).abs() + (after.duration() - duration).abs() < 0.02, "{step}");
        let [then, now] = [(&whole, 0.6), (&recording(&after), time)]
            .map(|(samples, time)| samples[(time * f64::from(RATE)).round() as usize..][..9600].to_vec());
        assert!(fit_db(&then, &now) > 60.0, "{step}");
    }
    assert_eq!(largest(during(&recording(&edited(&before, "silence 0.4 0.25")), 0.43, 0.62)), 0.0);
    let back = edited(&before, "reverse");
    let turned: Vec<f32> = recording(&back)[1..].iter().rev().copied().collect();
    assert!((back.markers()[0].time - 0.4).abs() < 1e-9 && fit_db(&whole[1..], &turned) > 60.0);
}
