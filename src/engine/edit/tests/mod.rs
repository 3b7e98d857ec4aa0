mod by_hand;
mod ids;
mod properties;
mod shaping;
mod whole_sound;

use std::f64::consts::TAU;

use super::*;
use crate::engine::splice::splice;
use crate::model::edit::*;
use crate::model::{Analysis, Marker, Peak, Region, Selection, Span, Track, TrackId};
use crate::progress::Progress;
use crate::testing::plain::*;

fn attempt(analysis: &Analysis, recipe: &str) -> Result<Edited, EditError> {
    let steps = parse_recipe(&recipe.replace(';', "\n")).unwrap();
    Edit::apply_all(&steps, analysis, &Selection::all(analysis), &Progress::default())
        .map_err(|(_, error)| error)
}

fn edited(analysis: &Analysis, recipe: &str) -> Analysis {
    attempt(analysis, recipe).unwrap().analysis
}

fn four_tracks() -> Analysis {
    let tracks =
        [(0.0, 2.0, 300.0, 0.2), (0.9, 1.5, 600.0, 0.2), (1.0, 1.05, 900.0, 0.2), (0.2, 0.6, 1200.0, 0.001)];
    analysis_of(
        (1..).zip(tracks).map(|(id, (start, end, hz, amplitude))| steady(id, start, end, hz, amplitude)),
    )
}

#[test]
fn each_rule_and_mode_selects_the_right_tracks() {
    let cases: [(&str, &[u64]); 10] = [
        ("select --time 0.8..1.2", &[1, 2, 3]),
        ("select --time 0.8..1.2 --born", &[2, 3]),
        ("select --time 1.001..1.002 --freq 500..", &[2, 3]),
        ("select --shorter-than 0.1", &[3]),
        ("select --quieter-than -50", &[4]),
        ("select --id 2; label 7; select --label 7", &[2]),
        ("select --id 1; select --add --id 4,99", &[1, 4]),
        ("select --remove --freq ..700", &[3, 4]),
        ("select --id 1,2; select --toggle --freq 500..1000", &[1, 3]),
        ("select --channel 1; select invert", &[1, 2, 3, 4]),
    ];
    for (recipe, ids) in cases {
        let selection = attempt(&four_tracks(), recipe).unwrap().selection;
        assert_eq!(selection.ids().map(|id| id.0).collect::<Vec<_>>(), ids, "{recipe}");
    }
}

#[test]
fn deleting_and_keeping_leave_the_duration_and_share_the_other_tracks() {
    let before = four_tracks();
    for (recipe, left) in [("select --id 1; delete", 3), ("select --id 3; keep", 1)] {
        let after = edited(&before, recipe);
        assert_eq!((after.tracks().len(), after.duration()), (left, 2.0));
        assert!(
            after.tracks().iter().all(|track| track.shares_peaks_with(before.track(track.id()).unwrap()))
        );
    }
}

#[test]
fn a_region_labels_only_the_peaks_in_it() {
    let after = edited(&four_tracks(), "label 65535 --time 0.995..1.505 --freq 200..400");
    let labelled = |track: &Track| track.peaks().iter().filter(|peak| peak.label == 65535).count();
    assert_eq!(after.tracks().iter().map(labelled).collect::<Vec<_>>(), [51, 0, 0, 0]);
}

#[test]
fn a_cut_rejoins_within_the_drift_and_parts_the_rest_without_a_click() {
    let tracks =
        [steady(1, 0.0, 2.0, 411.0, 0.2), steady(2, 0.0, 1.0, 700.0, 0.1), steady(3, 1.0, 2.0, 707.0, 0.1)];
    let far = [steady(4, 0.0, 1.0, 200.0, 0.1), steady(5, 1.0, 2.0, 220.0, 0.1)];
    let before =
        analysis_of(tracks.into_iter().chain(far)).with_markers(vec![Marker::new(1.5, "after")]).unwrap();
    let after = edited(&before, "cut 0.801 1.198");

    let spans: Vec<_> = after.tracks().iter().map(|track| (track.id().0, track.span())).collect();
    let wanted = [(1, 0.0, 1.6), (2, 0.0, 1.6), (4, 0.0, 0.8), (5, 0.79, 1.6)];
    assert_eq!(spans.len(), wanted.len());
    for ((id, span), wanted) in spans.into_iter().zip(wanted) {
        assert!(
            id == wanted.0 && (span.start - wanted.1).abs() + (span.end - wanted.2).abs() < 1e-9,
            "{id}: {span}"
        );
    }
    assert!((after.markers()[0].time - 1.1).abs() < 1e-9);
    let (whole, cut) = (sounded(&before), sounded(&after));
    assert_no_click(&cut);
    assert!(fit_db(&whole[62_400..86_400], &cut[43_200..67_200]) > 80.0, "the phases after the cut are kept");
}

#[test]
fn impossible_cuts_are_refused() {
    for (recipe, cause) in [("cut 3 4", "outside"), ("cut 1 1.001", "no whole frame"), ("cut 0 9", "nothing")]
    {
        assert!(attempt(&four_tracks(), recipe).unwrap_err().to_string().contains(cause), "{recipe}");
    }
}

#[test]
fn connecting_bridges_a_gap_warns_past_the_drift_and_refuses_an_overlap() {
    let connect = |start, hz| {
        attempt(&analysis_of([steady(1, 0.0, 0.5, 440.0, 0.2), steady(2, start, 1.2, hz, 0.2)]), "connect")
    };

    let bridged = connect(0.7, 444.0).unwrap();
    let middle = bridged.analysis.tracks()[0].at(0.6).unwrap();
    assert_eq!(
        (bridged.analysis.tracks().len(), bridged.analysis.peak_count(), bridged.warnings.len()),
        (1, 121, 0)
    );
    assert!((middle.frequency - 442.0).abs() < 1e-6 && middle.amplitude == 0.2);
    assert_no_click(&sounded(&bridged.analysis));

    assert_eq!(connect(0.5, 442.0).unwrap().analysis.tracks()[0].at(0.5).unwrap().amplitude, 0.2);
    assert!(connect(0.7, 600.0).unwrap().warnings[0].contains("drift"));
    assert!(matches!(connect(0.3, 444.0), Err(EditError::Overlap { .. })));
    assert_eq!(attempt(&four_tracks(), "connect").unwrap_err(), EditError::NotTwoTracks { count: 4 });
}

#[test]
fn transforms_are_heard_at_the_level_pitch_and_length_asked_for() {
    let before = analysis_of([steady(1, 0.0, 1.0, 440.0, 0.2)]);
    let cases = [
        ("gain -20", 440.0, 0.02, 1.0),
        ("transpose 7", 659.255, 0.2, 1.0),
        ("shift -100", 340.0, 0.2, 1.0),
        ("shift -500", 60.0, 0.2, 1.0),
        ("stretch 2.37", 440.0, 0.2, 2.37),
    ];
    for (recipe, hz, amplitude, duration) in cases {
        let after = edited(&before, recipe);
        let samples = sounded(&after);
        assert!((amplitude_at(during(&samples, 0.1, 0.9), hz) / amplitude - 1.0).abs() < 0.002, "{recipe}");
        assert!((after.duration() - duration).abs() < 1e-9, "{recipe}");
        assert_no_click(&samples);
    }
}

#[test]
fn a_sawtooth_keeps_its_wave_shape_when_transposed_or_stretched() {
    // The harmonics are born at different times, so each would start from a phase of its own.
    let harmonic =
        |number: u64| steady(number, 0.01 * number as f64, 1.0, 200.0 * number as f64, 0.2 / number as f32);
    let before = analysis_of((1..=8).map(harmonic));
    for recipe in ["transpose 3.3", "stretch 1.63"] {
        let after = edited(&before, recipe);
        let phases: Vec<f64> =
            after.tracks().iter().map(|track| f64::from(track.at(0.6).unwrap().phase)).collect();
        for (number, phase) in (1..).zip(&phases) {
            let slip = crate::model::wrap_turns((phase - f64::from(number) * phases[0]) / TAU);
            assert!(slip.abs() < 0.01, "{recipe}: harmonic {number} is {slip} turns out");
        }
    }
}

/// A partial in two channels, a quarter of a turn apart, with the right one a tenth as loud.
fn in_stereo(track: Track) -> [Track; 2] {
    let right = track.peaks().iter().enumerate().map(|(index, peak)| Peak {
        amplitude: 0.1 * peak.amplitude,
        ..peak.with_turns(peak.turns() + 0.25 + 0.02 * (index % 2) as f64)
    });
    [Track::new(TrackId(track.id().0 + 100), 1, right.collect()).unwrap(), track]
}

#[test]
fn a_partial_is_selected_and_connected_in_all_its_channels() {
    let analysis = analysis_of(
        [steady(1, 0.0, 0.5, 440.0, 0.2), steady(2, 0.6, 1.0, 441.0, 0.2)].into_iter().flat_map(in_stereo),
    );
    let selected =
        |recipe| attempt(&analysis, recipe).unwrap().selection.ids().map(|id| id.0).collect::<Vec<_>>();
    assert_eq!(selected("select --id 1"), [1, 101]);
    assert_eq!(selected("select --id 1 --channel 0"), [1]);
    assert_eq!(selected("select --quieter-than -20"), [0u64; 0]);
    for recipe in ["select --id 1,102; connect", "connect --suggested"] {
        assert_eq!(
            (selected(recipe), edited(&analysis, recipe).tracks().len()),
            (vec![1, 101], 2),
            "{recipe}"
        );
    }
    assert_eq!(selected("cut 0.1 0.2; select --id 102"), [2, 102]);
}

#[test]
fn a_partial_keeps_its_place_in_the_image() {
    let before = analysis_of(
        (1..=4).flat_map(|number| in_stereo(steady(number, 0.0, 1.0, 200.0 * number as f64, 0.1))),
    );
    let image = |analysis: &Analysis| {
        let [left, right] = [2, 102].map(|id| analysis.track(TrackId(id)).unwrap().peaks().to_vec());
        left.into_iter()
            .zip(right)
            .map(|(left, right)| crate::model::wrap_turns(right.turns() - left.turns()))
    };
    for recipe in ["transpose -7", "stretch 1.7", "shift 33"] {
        assert!(
            image(&before).zip(image(&edited(&before, recipe))).all(|(a, b)| (a - b).abs() < 1e-5),
            "{recipe}"
        );
    }
}

#[test]
fn only_near_ends_of_like_level_are_suggested() {
    let suggested = |start, hz, amplitude| {
        let analysis = analysis_of([steady(1, 0.0, 0.5, 440.0, 0.2), steady(2, start, 1.5, hz, amplitude)]);
        suggest_connections(&analysis, &Region::ALL, None).len()
    };
    assert_eq!([suggested(0.5, 442.0, 0.2), suggested(0.58, 442.0, 0.15)], [1; 2]);
    assert_eq!(
        [
            suggested(0.8, 440.0, 0.2),
            suggested(0.55, 466.0, 0.2),
            suggested(0.55, 440.0, 0.01),
            suggested(0.4, 440.0, 0.2)
        ],
        [0; 4]
    );
}

#[test]
fn a_splice_is_sewn_in_and_leaves_the_rest_alone() {
    let fresh = vec![
        steady(1, 0.3, 1.6, 301.0, 0.1),
        steady(2, 0.8, 1.0, 450.0, 0.1),
        steady(3, 0.3, 1.6, 2000.0, 0.1),
    ];
    let (before, region) =
        (four_tracks(), Region { time: Span::new(0.7, 1.2), frequency: Span::new(0.0, 700.0) });
    let after = splice(&before, fresh, region).unwrap();
    let levels = [0.5, 1.0, 1.7].map(|time| after.track(TrackId(1)).unwrap().at(time).unwrap().amplitude);
    assert_eq!(levels, [0.2, 0.1, 0.2], "the partial that passes through is one track");
    assert!(
        [3, 4].iter().all(|&id| after
            .track(TrackId(id))
            .unwrap()
            .shares_peaks_with(before.track(TrackId(id)).unwrap()))
    );
    let samples = sounded(&after);
    let heard = [(0.85, 450.0), (1.05, 600.0), (1.3, 600.0), (0.85, 2000.0)]
        .map(|(time, hz)| amplitude_at(during(&samples, time, time + 0.1), hz) > 0.05);
    assert_eq!(heard, [true, false, true, false]);
    assert_no_click(&samples);
}

#[test]
fn a_bad_step_is_named_with_its_line() {
    let cases = [
        ("gain", "line 1: `gain`: a gain in dB"),
        ("# note\n\ngain NaN", "line 3:"),
        ("delete now", "`now` does not belong"),
        ("select --time 2..1", "low to high"),
        ("label 65536", "0 to 65535"),
        ("explode", "no step `explode`"),
    ];
    for (recipe, cause) in cases {
        let error = parse_recipe(recipe).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(parse_recipe(" GAIN\u{a0}\u{2212}3 # quieter\r\n"), Ok(vec![Edit::gain(-3.0)]));
}
