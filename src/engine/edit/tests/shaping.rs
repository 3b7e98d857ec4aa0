//! Vibrato and tremolo, pitch and timbre.

use super::*;
use crate::engine::estimate::modulation::decompose;
use crate::model::edit::Beat;
use crate::model::units::{db_from_amplitude, pitch_from_hz};

/// Six harmonics of 220 Hz for two seconds, with a vibrato of 40 cents at 6 Hz on a glide of `cents` a second.
fn sung(cents: f64) -> Analysis {
    let hz = move |time: f64| 220.0 * ((cents * time + sine(6.0, 40.0, time)) / 1200.0).exp2();
    analysis_of(
        (1..=6)
            .map(|number| moving(number, 0.0, 2.0, |time| [number as f64 * hz(time), 0.2 / number as f64])),
    )
}

/// The depth at `hz` of `value` along the middle half of `track`.
fn swing(track: &Track, hz: f64, value: impl Fn(Peak) -> f64) -> f64 {
    let time = track.span().widened(-0.25 * track.span().length());
    let values = samples_of(time.length(), |offset| value(track.at(time.start + offset).unwrap()));
    let (first, slope) = (values[0], (values[values.len() - 1] - values[0]) / values.len() as f32);
    amplitude_at(
        &values
            .iter()
            .enumerate()
            .map(|(index, value)| value - first - slope * index as f32)
            .collect::<Vec<_>>(),
        hz,
    )
}

fn cents(peak: Peak) -> f64 {
    100.0 * pitch_from_hz(peak.frequency)
}

/// Harmonics of `hz` under a resonance at 1,200 Hz.
fn vowel(hz: f64) -> Analysis {
    let level = |hz: f64| 0.1 / (1.0 + ((hz - 1200.0) / 400.0).powi(2));
    analysis_of(
        (1..=(4000.0 / hz) as u64)
            .map(|number| steady(number, 0.0, 1.0, hz * number as f64, level(hz * number as f64) as f32)),
    )
}

fn loudest_hz(analysis: &Analysis) -> f64 {
    let peaks = analysis.tracks().iter().filter_map(|track| track.at(0.5));
    peaks.max_by(|a, b| a.amplitude.total_cmp(&b.amplitude)).unwrap().frequency
}

fn with(analysis: &Analysis, step: &str, other: &Analysis) -> Analysis {
    step.parse::<Edit>()
        .unwrap()
        .with_file(other.clone())
        .apply(analysis, &Selection::all(analysis))
        .unwrap()
        .analysis
}

#[test]
fn a_track_parts_into_its_glide_and_its_vibrato() {
    let found = decompose(&sung(100.0).tracks()[0], Beat::Vibrato, &Progress::default()).unwrap();
    for part in found.iter().filter(|part| (0.3..1.7).contains(&part.time)) {
        let ([hz, depth], glide) = (part.oscillation.unwrap(), 1200.0 * (part.envelope / 220.0).log2());
        assert!(
            (hz - 6.0).abs() < 0.1 && (depth - 40.0).abs() < 2.0 && (glide - 100.0 * part.time).abs() < 2.0,
            "{part:?}"
        );
    }
}

#[test]
fn vibrato_keeps_or_changes_its_rate_and_depth_over_a_glide_that_stays() {
    let cases = [
        ("stretch 2", 3.0, 40.0),
        ("stretch 2 --keep-vibrato", 6.0, 40.0),
        ("stretch 0.6 --keep-vibrato", 6.0, 40.0),
        ("vibrato --depth 2", 6.0, 80.0),
        ("vibrato --depth 0", 6.0, 0.0),
        ("vibrato --rate 4", 4.0, 40.0),
        ("vibrato --depth 0 --add 25 --rate 8", 8.0, 25.0),
    ];
    for (step, hz, depth) in cases {
        let after = edited(&sung(100.0), step);
        let (first, fifth) = (&after.tracks()[0], &after.tracks()[4]);
        assert!((swing(first, hz, cents) - depth).abs() < 2.5, "{step}: {}", swing(first, hz, cents));
        for time in (20..80).map(|percent| first.span().at(0.01 * f64::from(percent))) {
            let (low, high) = (first.at(time).unwrap(), fifth.at(time).unwrap());
            assert!(
                (high.frequency / low.frequency - 5.0).abs() < 0.002,
                "{step}: the harmonics are in step"
            );
            assert!(
                (cents(low) - 5700.0 - 200.0 * first.span().fraction_of(time)).abs() < depth + 4.0,
                "{step}: the glide stays"
            );
        }
    }
}

#[test]
fn tremolo_is_scaled_added_and_kept_at_its_rate() {
    let before = analysis_of([moving(1, 0.0, 2.0, |time| [440.0, 0.2 + sine(5.0, 0.04, time)])]);
    let cases = [
        ("tremolo --depth 0", 5.0, 0.0),
        ("tremolo --depth 2", 5.0, 0.08),
        ("tremolo --rate 8", 8.0, 0.04),
        ("stretch 3 --keep-vibrato", 5.0, 0.04),
        ("tremolo --depth 0 --add 1 --rate 7", 7.0, 0.023),
    ];
    for (step, hz, depth) in cases {
        let found = swing(&edited(&before, step).tracks()[0], hz, |peak| peak.amplitude.into());
        assert!((found - depth).abs() < 0.003, "{step}: {found}");
    }
}

#[test]
fn an_attack_stays_as_sharp_as_it_was() {
    let level = |time: f64| 0.2 * ((time - 0.5) / 0.015).clamp(0.0, 1.0) * (0.5 - time).exp();
    let struck = analysis_of(
        (1..=4).map(|number| moving(number, 0.5, 1.5, |time| [300.0 * number as f64, level(time)])),
    );
    let rise = |step: &str| {
        let after = edited(&struck, step);
        let track = &after.tracks()[0];
        track.peaks().iter().find(|peak| peak.amplitude > 0.19).unwrap().time - track.span().start
    };
    assert!((rise("stretch 4") - 0.06).abs() < 1e-6 && rise("stretch 4 --keep-attacks") < 0.02);
    assert!((edited(&struck, "stretch 4 --keep-attacks").duration() - 6.0).abs() < 1e-9);
}

#[test]
fn resonances_stay_or_move_apart_from_the_pitch() {
    for (step, pitch, resonance) in [
        ("transpose 7", 224.7, 1798.0),
        ("transpose 7 --keep-formants", 224.7, 1124.0),
        ("formants 7", 150.0, 1800.0),
    ] {
        let after = edited(&vowel(150.0), step);
        assert!(
            (after.tracks()[0].mean_hz() - pitch).abs() < 0.1 && (loudest_hz(&after) - resonance).abs() < 1.0,
            "{step}"
        );
    }
}

#[test]
fn curves_vary_gain_pitch_and_pace_and_shape_the_spectrum() {
    let before = analysis_of([steady(1, 0.0, 2.0, 400.0, 0.1)]);
    let cases = [
        ("gain 0:0,2:-40", 1.0, 400.0, -40.0),
        ("transpose 0:0,2:24", 1.0, 800.0, -20.0),
        ("equalise 100:0,1600:-12", 1.0, 400.0, -26.0),
        ("fade in 0 1", 0.5, 400.0, -26.02),
        ("flip 500", 1.0, 600.0, -20.0),
        ("flip", 1.0, 400.0, -20.0),
        ("snap C major", 1.0, 392.0, -20.0),
        ("snap harmonics 130", 1.0, 390.0, -20.0),
        ("move 1", 2.9, 400.0, -20.0),
    ];
    for (step, time, hz, db) in cases {
        let after = edited(&before, step);
        let peak = after.tracks()[0].at(time).unwrap();
        assert!(
            (peak.frequency - hz).abs() < 0.05 && (db_from_amplitude(peak.amplitude) - db).abs() < 0.05,
            "{step}: {peak:?}"
        );
        assert_no_click(&sounded(&after));
    }
    assert!((edited(&before, "stretch 0:1,2:4").duration() - 3.0 / 2f64.ln()).abs() < 1e-3);
    assert!(swing(&edited(&sung(0.0), "smooth 0.5").tracks()[0], 6.0, cents) < 1.0);
}

#[test]
fn harmonics_are_labelled_by_their_number_even_with_no_fundamental() {
    let after = edited(&sung(100.0), "select --id 1; delete; select all; label-harmonics");
    assert_eq!(
        after.tracks().iter().map(|track| track.at(1.0).unwrap().label).collect::<Vec<_>>(),
        [2, 3, 4, 5, 6]
    );
}

#[test]
fn a_morph_moves_pitch_in_cents_and_a_cross_takes_only_the_levels() {
    let tone =
        |hz: f64, seconds: f64, slope: f32| {
            analysis_of((1..=5).map(|number| {
                steady(number, 0.0, seconds, hz * number as f64, 0.2 * slope.powi(number as i32))
            }))
        };
    let (dull, bright) = (tone(200.0, 1.0, 0.5), tone(450.0, 2.0, 1.0));
    let between = with(&dull, "morph other --amount 0.5", &bright);
    assert!((between.duration() - 1.5).abs() < 0.01);
    assert!((amplitude_at(during(&sounded(&between), 0.3, 1.2), 900.0) - 0.1125).abs() < 0.002);
    let gliding = with(&dull, "morph other --amount 0.2:0,0.8:1", &bright);
    let lowest = |time: f64| {
        gliding
            .tracks()
            .iter()
            .filter_map(|track| track.at(time))
            .map(|peak| peak.frequency)
            .fold(f64::MAX, f64::min)
    };
    assert_eq!([0.1, gliding.duration() - 0.1].map(|time| lowest(time).round()), [200.0, 450.0]);
    assert!(
        (amplitude_at(during(&sounded(&with(&dull, "cross other", &bright)), 0.2, 0.8), 600.0) - 0.2).abs()
            < 0.002
    );

    let marked = with(
        &edited(&dull, "marker add 0.2 x"),
        "morph other --amount 0.5",
        &edited(&bright, "marker add 1.6 x"),
    );
    assert!((marked.markers()[0].time - 0.9).abs() < 0.01, "markers meet half way");
}

#[test]
fn thinning_keeps_the_most_audible_and_simplifying_stays_within_its_tolerance() {
    let thinned = edited(&vowel(150.0), "thin 3");
    assert_eq!(
        thinned.tracks().iter().map(|track| track.mean_hz().round()).collect::<Vec<_>>(),
        [1050.0, 1200.0, 1350.0]
    );

    let (before, after) = (sung(100.0), edited(&sung(100.0), "simplify --cents 5 --db 1"));
    assert!(3 * after.peak_count() < before.peak_count());
    for (old, new) in before.tracks().iter().zip(after.tracks()) {
        assert!(
            old.peaks().iter().all(|&peak| (cents(peak) - cents(new.at(peak.time).unwrap())).abs() <= 5.001)
        );
    }
}

#[test]
fn a_slow_edit_can_be_cancelled() {
    let (progress, analysis) = (Progress::default(), sung(0.0));
    progress.cancel();
    for step in
        ["stretch 2 --keep-vibrato", "transpose 1", "thin 2", "simplify", "morph other", "cross other"]
    {
        let result = step.parse::<Edit>().unwrap().with_file(sung(50.0)).apply_with_progress(
            &analysis,
            &Selection::all(&analysis),
            &progress,
        );
        assert!(matches!(result, Err(EditError::Cancelled(_))), "{step}");
    }
}

#[test]
fn a_brief_neighbouring_note_is_not_taken_for_vibrato() {
    let notes = [(0.0, 0.8, 440.0), (0.8, 0.86, 494.0), (0.86, 1.6, 440.0)];
    let harmonics = notes.into_iter().flat_map(|note| [1.0, 2.0, 3.0].map(|number| (note, number)));
    let tracks =
        (1..).zip(harmonics).map(|(id, ((start, end, hz), number))| steady(id, start, end, number * hz, 0.1));
    let stretched = edited(&analysis_of(tracks), "stretch 2 --keep-vibrato");
    let frequencies = stretched.tracks()[0].frequencies();
    assert!(frequencies.length() < 0.5, "{frequencies} Hz");
}
