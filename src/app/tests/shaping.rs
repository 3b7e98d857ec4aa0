//! Transforms, the clipboard and recipes.

use super::*;
use crate::app::vocabulary::repairs::{DEHUM, DENOISE};

#[test]
fn a_transform_is_heard_while_it_is_set_and_cancelling_leaves_no_trace() {
    let mut desk = Desk::with_tracks();
    desk.click(Modifiers::NONE, [1.0, 300.0]);
    desk.chord(Modifiers::SHIFT, Key::T);
    desk.harness.event(Event::Text("12".into()));
    desk.run_until(|desk| desk.document().shown().analysis.tracks()[0].mean_hz() > 599.0);
    desk.settle();
    assert_eq!(desk.hears(), [false, true, false]);
    desk.press(Key::Escape);
    assert!(!desk.document().is_unsaved() && desk.hears() == [false; 3]);
}

#[test]
fn every_transform_has_a_dialog_whose_first_values_make_a_step() {
    let mut desk = Desk::with_line();
    desk.open_analysis("four.indri", &four_tracks());
    // The repairs need something to repair, and have tests of their own.
    let is_repair = |command| [&DEHUM, &DENOISE].map(Command::Transform).contains(&command);
    for entry in menus::rows()
        .filter(|entry| matches!(entry.command, Command::Transform(_)) && !is_repair(entry.command))
    {
        desk.ask(entry.command);
        desk.settle();
        desk.press(Key::Enter);
        assert_eq!(desk.document().history().row(), 1, "{}", entry.title);
        assert!(desk.selected().is_empty() && !desk.editor().prompts.is_open());
        desk.chord(CTRL, Key::Z);
    }
}

#[test]
fn a_curve_is_drawn_in_the_dialog() {
    let mut desk = Desk::with_tracks();
    desk.chord(Modifiers::SHIFT, Key::G);
    desk.click_on("Curve");
    let canvas = desk.harness.get_by_label("Curve editor").rect();
    // A tap on a touchpad is pressed and let go within one frame.
    let (pos, modifiers) = (canvas.lerp_inside([0.25, 0.2]), Modifiers::NONE);
    desk.harness.hover_at(pos);
    desk.settle();
    let tap = [true, false].map(|pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers,
    });
    desk.harness.input_mut().events.extend(tap);
    desk.run_until(|desk| desk.document().shown().analysis.loudest() > 1.0);
    desk.gesture(
        Modifiers::NONE,
        &[[0.54, 0.3], [0.54, 0.7], [0.54, 0.99]].map(|share| canvas.lerp_inside(share)),
    );
    desk.click_on("Apply");
    let level = |time: f64| desk.track(1).at(time).unwrap().amplitude;
    assert!(
        desk.last_step().ends_with(":-40,2:0") && level(1.0) < 0.0012 && level(0.3) > 1.0,
        "{}",
        desk.last_step()
    );
}

#[test]
fn a_value_out_of_range_is_explained_and_cannot_be_applied() {
    let mut desk = Desk::with_tracks();
    desk.chord(Modifiers::SHIFT, Key::S);
    desk.harness.event(Event::Text("-2".into()));
    desk.run_until(|desk| desk.harness.query_by_label_contains("stretch factor").is_some());
    desk.press(Key::Enter);
    assert!(desk.editor().prompts.is_open() && !desk.document().is_unsaved());
}

#[test]
fn tracks_are_cut_and_pasted_between_documents_and_the_recipe_repeats_it() {
    let mut desk = Desk::with_tracks();
    desk.click(Modifiers::NONE, [1.5, 905.0]);
    desk.harness.event(Event::Cut);
    desk.settle();
    assert_eq!(desk.tracks(), [1, 2, 3]);
    desk.chord(CTRL, Key::N);
    desk.harness.event(Event::Paste("anything".into()));
    desk.settle();
    desk.chord(CTRL_SHIFT, Key::V);
    desk.chord(CTRL, Key::D);
    let starts = |desk: &Desk| {
        Vec::from_iter(
            desk.document().analysis().tracks().iter().map(|track| (10.0 * track.span().start).round()),
        )
    };
    assert_eq!(starts(&desk), [0.0, 12.0, 18.0]);

    desk.click_on("Save as recipe…");
    desk.name_file("steps.txt");
    desk.chord(CTRL, Key::N);
    desk.command("apply recipe");
    desk.name_file("steps.txt");
    assert_eq!(starts(&desk), [0.0, 12.0, 18.0]);

    std::fs::write(desk.path("bad.txt"), "gain -3\n\nsplit 9").unwrap();
    desk.command("apply recipe");
    desk.name_file("bad.txt");
    assert!(desk.has_notice("Line 3 of bad.txt") && desk.document().history().row() == 1);
}

#[test]
fn commands_take_the_region_or_the_whole_sound() {
    let mut desk = Desk::with_tracks();
    desk.chord(Modifiers::SHIFT, Key::R);
    assert!((desk.track(3).span().start - 1.2).abs() < 1e-9 && desk.selected().is_empty());
    desk.drag(Modifiers::NONE, [0.5, 200.0], [1.5, 400.0]);
    desk.command("fade out");
    assert!(
        desk.track(1).at(1.6).unwrap().amplitude == 0.0 && desk.track(2).at(1.6).unwrap().amplitude > 0.0
    );
    desk.command("crop");
    assert!((desk.document().analysis().duration() - 1.0).abs() < 0.02);
}

#[test]
fn the_strip_measures_a_vibrato_and_the_pitch_is_drawn() {
    let mut desk = Desk::empty();
    let hz = |time: f64| 400.0 * (sine(6.0, 30.0, time) / 1200.0).exp2();
    desk.open_analysis("sung.indri", &analysis_of([moving(1, 0.0, 2.0, |time| [hz(time), 0.1])]));
    desk.chord(CTRL, Key::A);
    desk.click_on("Vibrato");
    desk.run_until(|desk| desk.harness.query_by_label_contains("6.0 Hz, ±30 cents").is_some());
    desk.chord(Modifiers::SHIFT, Key::P);
    let pitch = |desk: &Desk| desk.view_ui().unwrap().measured.latest_pitch().cloned();
    desk.run_until(|desk| pitch(desk).is_some());
    assert!((pitch(&desk).unwrap().hz_at(1.04).unwrap() - hz(1.04)).abs() < 0.5);
}
