use std::f64::consts::TAU;

use crate::engine::analysis::analyze_region;
use crate::engine::analysis::tests::{by, loud_tracks, sawtooth};
use crate::engine::fit::Fit;
use crate::model::Source;
use crate::testing::*;
use crate::{Analysis, Edit, Method, Progress, Region, Selection, Sound, Span, Track};

fn adaptive(sound: &Sound) -> Analysis {
    by(Method::Adaptive, sound, |_| {})
}

fn inner_fit(sound: &Sound, analysis: &Analysis) -> f64 {
    let end = sound.duration() - 0.15;
    fit_db(during(sound.channel(0), 0.15, end), during(&rendered(analysis), 0.15, end))
}

fn track_through(analysis: &Analysis, time: f64, hz: f64) -> &Track {
    let near = loud_tracks(analysis)
        .into_iter()
        .find(|track| track.at(time).is_some_and(|peak| (peak.frequency - hz).abs() < 3.0));
    near.unwrap_or_else(|| panic!("no track at {time} s and {hz} Hz"))
}

fn noise(seconds: f64, level: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(3);
    samples_of(seconds, |_| 0.0).iter().map(|_| level * (random.f32() - random.f32())).collect()
}

#[test]
fn vibrato_and_a_fast_sweep_are_each_one_exact_track() {
    let vibrato = sound_of(1.0, |time| {
        sine(1100.0, 0.4 + 0.1 * (27.0 * time).sin(), time + 0.0007 * (TAU * 5.7 * time).sin())
    });
    let sweep = sound_of(1.0, |time| sine(1.0, 0.5, 300.0 * time + 4000.0 * time * time));
    for (sound, hz) in [(vibrato, 1100.0 * (1.0 + 0.0007 * TAU * 5.7 * (TAU * 2.85).cos())), (sweep, 4300.0)]
    {
        let analysis = adaptive(&sound);
        assert_eq!(loud_tracks(&analysis), [track_through(&analysis, 0.5, hz)]);
        assert!(inner_fit(&sound, &analysis) > 70.0, "{} dB", inner_fit(&sound, &analysis));
    }
}

#[test]
fn the_close_harmonics_of_a_clean_tone_with_vibrato_are_exact() {
    let sound = sound_of(1.0, |time| sawtooth(280.0, 10, time + 0.0007 * (TAU * 5.7 * time).sin()));
    let fit = inner_fit(&sound, &adaptive(&sound));
    assert!(fit > 70.0, "{fit} dB");
}

/// Whether each of two partials that cross at 2 kHz and 0.7 s, with these slopes and levels, stays one track.
fn stay_whole(partials: [(f64, f64); 2], turns: f64, main_lobe_hz: f64) -> bool {
    let glide = |(slope, level): (f64, f64), turns: f64, time: f64| {
        sine(1.0, level, 2000.0 * time + 0.5 * slope * (time - 0.7).powi(2) + turns)
    };
    let sound = sound_of(1.4, |time| glide(partials[0], 0.0, time) + glide(partials[1], turns, time));
    let analysis = by(Method::Adaptive, &sound, |options| options.main_lobe_hz = Some(main_lobe_hz));
    partials.iter().all(|(slope, _)| {
        let [early, late] =
            [-0.4, 0.4].map(|away| track_through(&analysis, 0.7 + away, 2000.0 + slope * away));
        early.id() == late.id()
    })
}

#[test]
fn crossing_partials_keep_their_identity_at_any_phase_and_through_any_window() {
    let pairs = [
        [(900.0, 0.3), (-900.0, 0.3)],
        [(1400.0, 0.3), (-1400.0, 0.3)],
        [(700.0, 0.3), (-1600.0, 0.2)],
        [(400.0, 0.3), (2200.0, 0.3)],
        [(1100.0, 0.3), (0.0, 0.3)],
        [(-1300.0, 0.3), (0.0, 0.1)],
    ];
    let mut lost = Vec::new();
    for pair in pairs {
        for main_lobe_hz in [138.0, 98.0, 69.0, 48.0, 34.0] {
            let phases = (0..16).map(|step| f64::from(step) / 16.0);
            lost.extend(
                phases
                    .filter(|&turns| !stay_whole(pair, turns, main_lobe_hz))
                    .map(|turns| (pair, main_lobe_hz, turns)),
            );
        }
    }
    assert_eq!(lost, []);
}

#[test]
fn a_repeated_note_is_not_joined_to_itself_by_a_glide_elsewhere() {
    let sound = sound_of(1.4, |time| {
        let level = 0.3 * (((time - 0.7).abs() - 0.08) / 0.02).clamp(0.0, 1.0);
        sine(900.0, level, time) + sine(1.0, 0.3, 1500.0 * time + 500.0 * time * time)
    });
    let analysis = adaptive(&sound);
    assert_ne!(track_through(&analysis, 0.3, 900.0).id(), track_through(&analysis, 1.1, 900.0).id());
}

#[test]
fn a_partial_that_really_turns_stays_one_track() {
    let sound =
        sound_of(1.4, |time| sine(1.0, 0.3, 2000.0 * time - 300.0 * (time - 0.7) * (time - 0.7).abs()));
    let analysis = adaptive(&sound);
    assert_eq!(track_through(&analysis, 0.3, 1760.0).id(), track_through(&analysis, 1.1, 1760.0).id());
}

#[test]
fn a_short_dropout_is_bridged() {
    let sound = sound_of(1.0, |time| sine(700.0, 0.3 * ((time - 0.5).abs() / 0.03).powi(4).min(1.0), time));
    let analysis = adaptive(&sound);
    assert_eq!(track_through(&analysis, 0.2, 700.0).id(), track_through(&analysis, 0.8, 700.0).id());
}

#[test]
fn notes_a_semitone_apart_have_tracks_of_their_own() {
    let second = |time: f64| ((time - 0.49) / 0.02).clamp(0.0, 1.0);
    let sound = sound_of(1.0, |time| {
        (1.0 - second(time)) * sawtooth(392.0, 4, time) + second(time) * sawtooth(415.3, 4, time)
    });
    let analysis = adaptive(&sound);
    for number in [1.0, 2.0, 3.0, 4.0] {
        let [first, next] =
            [(0.2, 392.0), (0.8, 415.3)].map(|(time, hz)| track_through(&analysis, time, number * hz).span());
        assert!(
            (first.end - 0.5).abs() < 0.07 && (next.start - 0.5).abs() < 0.07,
            "harmonic {number}: {first} and {next}"
        );
    }
}

#[test]
fn an_attack_has_no_pre_echo_and_a_stop_no_tail() {
    let note = |time: f64| {
        if (0.2311..0.6).contains(&time) { (0.2 - time).exp() * sawtooth(310.0, 10, time) } else { 0.0 }
    };
    let sound = Sound::new(RATE, vec![samples_of(0.8, note)]).unwrap();
    let model = rendered(&adaptive(&sound));
    assert_eq!([largest(during(&model, 0.0, 0.2305)), largest(during(&model, 0.6005, 0.8))], [0.0; 2]);
    assert!(fit_db(sound.channel(0), &model) > 35.0);
}

#[test]
fn the_bass_gets_a_longer_window_than_a_quick_treble() {
    let treble = |time: f64| {
        sine(4000.0 + 700.0 * ((time / 0.05).floor() * 2.4).sin(), 0.15, time)
            * (TAU * 10.0 * time).sin().abs().min(0.3)
            / 0.3
    };
    let sound = sound_of(1.5, |time| sawtooth(41.0, 5, time) + treble(time));
    let analysis = adaptive(&sound);
    let bands = &analysis.settings().bands;
    assert!(bands[0].main_lobe_hz < 0.6 * bands[bands.len() - 1].main_lobe_hz, "{bands:?}");
    (1..=5).for_each(|number| {
        assert!(track_through(&analysis, 0.7, 41.0 * f64::from(number)).span().length() > 1.3)
    });
    assert!(inner_fit(&sound, &analysis) > 30.0);
}

#[test]
fn noise_does_not_become_tracks_and_a_faint_partial_in_it_does() {
    let samples =
        noise(2.0, 0.3).into_iter().zip(samples_of(2.0, |time| sine(1500.0, 0.05, time))).map(|(a, b)| a + b);
    let analysis = adaptive(&Sound::new(RATE, vec![samples.collect()]).unwrap());
    let lengths: Vec<f64> = analysis.tracks().iter().map(|track| track.span().length()).collect();
    assert!(lengths.iter().any(|&length| length > 1.9), "{lengths:?}");
    assert!(lengths.iter().sum::<f64>() < 5.0, "{lengths:?}");
}

#[test]
fn the_level_and_the_sample_rate_change_nothing_that_matters() {
    let analysed = |rate: u32, level: f64| {
        let time = |frame: u32| f64::from(frame) / f64::from(rate);
        let note = |time: f64| {
            level * (0.5 * TAU * time).sin() * sawtooth(330.0, 8, time + 0.0003 * (35.0 * time).sin())
        };
        let analysis = adaptive(
            &Sound::new(rate, vec![(0..rate).map(|frame| note(time(frame)) as f32).collect()]).unwrap(),
        );
        let mut peaks: Vec<_> = loud_tracks(&analysis).iter().filter_map(|track| track.at(0.5)).collect();
        peaks.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        peaks.iter().map(|peak| (peak.frequency, f64::from(peak.amplitude) / level)).collect::<Vec<_>>()
    };
    let usual = analysed(44_100, 1.0);
    for other in [analysed(44_100, 1e-5), analysed(44_100, 3e4), analysed(16_000, 1.0), analysed(96_000, 1.0)]
    {
        assert_eq!((usual.len(), other.len()), (8, 8));
        assert!(
            usual.iter().zip(&other).all(|(a, b)| (a.0 - b.0).abs() < 0.5 && (a.1 - b.1).abs() < 1e-3),
            "{other:?}"
        );
    }
}

#[test]
fn a_partial_has_one_frequency_in_all_channels() {
    let channel = |delay: f64, level: f64| {
        sound_of(1.0, |time| level * sawtooth(250.0, 5, time - delay)).channel(0).to_vec()
    };
    let analysis = adaptive(&Sound::new(RATE, vec![channel(0.0, 1.0), channel(0.0007, -0.3)]).unwrap());
    let left = track_through(&analysis, 0.5, 500.0);
    let [_, right] = analysis.partial_of(left).collect::<Vec<_>>()[..] else {
        panic!("it is not in two channels")
    };
    assert!(
        left.peaks().iter().zip(right.peaks()).all(|(a, b)| (a.time, a.frequency) == (b.time, b.frequency))
    );
    assert!((right.at(0.5).unwrap().amplitude / left.at(0.5).unwrap().amplitude - 0.3).abs() < 0.001);
}

#[test]
fn a_region_after_a_cut_is_taken_from_its_place_in_the_recording() {
    let sound = sound_of(2.0, |time| sine(1.0, 0.3, 500.0 * time + 100.0 * time * time));
    let whole = adaptive(&sound)
        .with_header(|header| header.source = Some(Source::new("a.wav".into(), sound.frames())))
        .unwrap();
    let steps = [Edit::cut(Span::new(0.2, 0.5)), Edit::gain(-6.0206)];
    let edited = Edit::apply_all(&steps, &whole, &Selection::all(&whole), &crate::Progress::default())
        .unwrap()
        .analysis;
    let again = |start, end| {
        analyze_region(
            &edited,
            &sound,
            Region { time: Span::new(start, end), ..Region::ALL },
            &Default::default(),
            &Progress::default(),
        )
    };

    let fit = Fit::measure(&again(0.8, 1.2).unwrap(), &sound, &Progress::default()).unwrap();
    let [outside, inside] = [0.6, 1.0].map(|time| fit.cells_db[(time / Fit::CELL_SECONDS) as usize].unwrap());
    assert!(
        (outside - 6.02).abs() < 0.1 && inside > 60.0 && fit.overall_db < 8.0,
        "{outside} and {inside} dB"
    );
    assert!(again(0.1, 0.4).unwrap_err().to_string().contains("cut or stretched"));
}
