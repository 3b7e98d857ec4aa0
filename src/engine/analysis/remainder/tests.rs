use crate::engine::analysis::analyze_region;
use crate::engine::analysis::tests::{by, sawtooth};
use crate::model::layers::Layer;
use crate::model::layers::noise::EDGES_HZ;
use crate::testing::*;
use crate::{AnalysisOptions, Layers, Method, Progress, Region, RenderOptions, Sound, Span};

#[test]
fn tracks_and_residual_are_the_recording_whatever_the_method() {
    let sound = rough_sound();
    for method in Method::ALL {
        let analysis = by(method, &sound, |_| {});
        assert_eq!(analysis.layers().words(), ["tracks", "transients", "noise", "residual"], "{method:?}");
        assert!(fit_db(sound.channel(0), sound_in(Layers::RECORDING, &analysis).channel(0)) > 120.0);
    }
}

#[test]
fn deleting_a_whistle_takes_out_that_and_nothing_else() {
    let (sound, whistle) = (rough_sound(), sound_of(1.0, |time| sine(7300.0, 0.1, time)));
    let cleaned = edited(
        &analysed(&mono(sum(&[sound.channel(0), whistle.channel(0)]))),
        "select --freq 7290..7310\ndelete",
    );
    let left = sound_in(Layers::RECORDING, &cleaned);
    // The hiss right beside the whistle goes with it.
    let (whistle, rest) = (amplitude_at(left.channel(0), 7300.0), fit_db(sound.channel(0), left.channel(0)));
    assert!(whistle < 3e-4 && rest > 35.0, "{whistle} and {rest} dB");
}

#[test]
fn the_model_has_the_level_of_every_band_at_any_rate_and_length() {
    let sound = mono(sum(&[sound_of(6.0, |time| sine(110.0, 0.4, time)).channel(0), &hiss(6.0, 0.05, 3)]));
    let analysis = analysed(&sound);
    for (recipe, rate) in [("", RATE), ("", 22_050), ("stretch 2", 96_000)] {
        let options = RenderOptions { rate: Some(rate), layers: Layers::MODEL, ..RenderOptions::default() };
        let model = crate::render(&edited(&analysis, recipe), &options, &Progress::default()).unwrap();
        for band in EDGES_HZ[2..].windows(2).filter(|band| band[1] < 0.5 * f64::from(rate)) {
            let error = band_db(model.channel(0), rate, band[0], band[1])
                - band_db(sound.channel(0), RATE, band[0], band[1]);
            assert!(error.abs() < 1.5, "{error} dB at {} Hz after `{recipe}` at {rate} Hz", band[0]);
        }
    }
}

#[test]
fn channels_of_noise_stay_as_correlated_as_they_were() {
    let [first, second, third] = [1, 2, 3].map(|seed| hiss(1.0, 0.1, seed));
    let mixed = |own: f32, other: f32| second.iter().zip(&third).map(|(a, b)| own * a + other * b).collect();
    let sound = Sound::new(RATE, vec![first.clone(), second.clone(), first, mixed(-0.6, 0.8)]).unwrap();
    let noise = sound_in(
        Layers::only(Layer::Noise),
        &edited(&by(Method::Lemur, &sound, |options| options.floor_db = Some(0.0)), "stretch 1.5"),
    );
    let product =
        |a: usize, b: usize| noise.channel(a).iter().zip(noise.channel(b)).map(|(a, b)| a * b).sum::<f32>();
    for (a, b, wanted) in [(0, 1, 0.0), (0, 2, 1.0), (1, 3, -0.6), (2, 3, 0.0)] {
        let correlation = product(a, b) / (product(a, a) * product(b, b)).sqrt();
        assert!((correlation - wanted).abs() < 0.04, "{correlation} between {a} and {b}");
    }
}

#[test]
fn clicks_go_to_the_transients_and_leave_the_tracks_and_the_noise_even() {
    let (analysis, wanted) = (analysed(&rough_sound()), clicks(1.0, &[0.3, 0.7]));
    assert!(fit_db(&wanted, &stem(Layer::Transients, &analysis)) > 12.0);
    let loudest = analysis.tracks().iter().find(|track| track.loudest() == analysis.loudest()).unwrap();
    assert!(
        (290..320).all(|time| (loudest.at(f64::from(time) / 1000.0).unwrap().amplitude - 0.2).abs() < 0.01)
    );
    let noise = stem(Layer::Noise, &edited(&analysis, "stretch 8"));
    let level = |start: f64, end: f64| band_db(during(&noise, start, end), RATE, 3000.0, 15_000.0);
    assert!(
        (level(2.36, 2.52) - level(3.0, 5.0)).abs() < 3.0,
        "{} and {}",
        level(2.36, 2.52),
        level(3.0, 5.0)
    );
}

#[test]
fn a_stretched_stroke_decays_without_an_echo() {
    let decay =
        samples_of(1.0, |time| if time < 0.3 { 0.002 } else { (-(time - 0.3) / 0.025).exp() + 0.002 });
    let stroke = hiss(1.0, 0.2, 5).into_iter().zip(decay).map(|(sample, level)| sample * level).collect();
    let analysis =
        edited(&by(Method::Lemur, &mono(stroke), |options| options.floor_db = Some(0.0)), "stretch 6");
    assert_eq!(analysis.remainder().transients.all().len(), 1);
    let model = sound_in(Layers::MODEL, &analysis);
    let levels =
        during(model.channel(0), 1.79, 2.59).chunks(1920).map(|chunk| band_db(chunk, RATE, 500.0, 16_000.0));
    levels.fold(f64::MAX, |lowest, level| {
        assert!(level < lowest + 2.5, "{level} dB after {lowest} dB");
        level.min(lowest)
    });
}

#[test]
fn hiss_and_the_pulses_of_a_low_voice_are_no_transients() {
    let pulses = sound_of(2.0, |time| sawtooth(90.0, 100, time));
    for sound in [mono(hiss(5.0, 0.1, 4)), pulses] {
        let analysis = by(Method::Lemur, &sound, |options| options.floor_db = Some(0.0));
        assert_eq!(analysis.remainder().transients.all().len(), 0);
    }
}

#[test]
fn an_offset_is_no_noise() {
    let noise = stem(Layer::Noise, &analysed(&mono(samples_of(1.0, |_| 0.5))));
    assert!(largest(during(&noise, 0.2, 0.8)) < 1e-4);
}

#[test]
fn a_region_that_is_analysed_again_is_the_recording_and_edits_elsewhere_stay() {
    let sound = rough_sound();
    let cleaned = edited(&analysed(&sound), "select --freq 1500..1520\ndelete");
    let options = AnalysisOptions { method: Some(Method::Lemur), ..AnalysisOptions::default() };
    let again = |frequency: Span| {
        let region = Region { time: Span::new(0.2, 0.5), frequency };
        analyze_region(&cleaned, &sound, region, &options, &Progress::default()).unwrap()
    };
    let [before, low, all] = [cleaned.clone(), again(Span::new(0.0, 800.0)), again(Span::ALL)]
        .map(|analysis| sound_in(Layers::RECORDING, &analysis));
    assert!(fit_db(before.channel(0), low.channel(0)) > 45.0, "the deleted track lies outside the band");
    assert!(fit_db(during(sound.channel(0), 0.21, 0.49), during(all.channel(0), 0.21, 0.49)) > 100.0);
    assert!(fit_db(during(before.channel(0), 0.51, 1.0), during(all.channel(0), 0.51, 1.0)) > 110.0);
    assert!(fit_db(&clicks(1.0, &[0.3, 0.7]), &stem(Layer::Transients, &again(Span::ALL))) > 8.0);

    let region = Region { time: Span::new(0.2, 0.5), frequency: Span::new(200.0, 400.0) };
    let calm = analyze_region(
        &edited(&cleaned, "layer transients erase"),
        &sound,
        region,
        &options,
        &Progress::default(),
    );
    assert!(
        largest(&stem(Layer::Transients, &calm.unwrap())) < 0.03,
        "the click lies mostly outside the band"
    );
}

#[test]
fn the_residual_of_the_loudest_sound_has_room() {
    let sound = mono(hiss(0.3, 3.5e7, 6));
    let analysis = by(Method::Wavelet, &sound, |_| {});
    let [tracks, residual] =
        [Layer::Tracks, Layer::Residual].map(|layer| stem(layer, &edited(&analysis, "gain -20")));
    let whole: Vec<f32> = sum(&[&tracks, &residual]).into_iter().map(|sample| 10.0 * sample).collect();
    assert!(fit_db(sound.channel(0), &whole) > 100.0);
}
