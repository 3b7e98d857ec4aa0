use super::*;
use crate::app::vocabulary::command::SelectCommand;
use crate::app::vocabulary::hearing::Hear;

#[test]
fn space_plays_and_loops_and_edits_are_heard_at_once() {
    let mut desk = Desk::with_tracks();
    assert_eq!(desk.hears(), [false; 3]);
    desk.press(Key::Space);
    desk.listen(2.3);
    assert_eq!(desk.hears(), [true; 3]);
    desk.chord(CTRL, Key::A);
    desk.press(Key::Delete);
    assert_eq!(desk.hears(), [false; 3]);
    desk.chord(CTRL, Key::Z);
    assert_eq!(desk.hears(), [true; 3]);
    desk.press(Key::Space);
    assert_eq!(desk.hears(), [false; 3]);
}

#[test]
fn a_click_plays_that_track_alone_once() {
    let mut desk = Desk::with_tracks();
    desk.click(Modifiers::NONE, [0.5, 900.0]);
    assert_eq!(desk.hears(), [false, false, true]);
    desk.listen(0.6);
    assert!(!desk.editor().transport.controls.playing && desk.hears() == [false; 3]);
}

#[test]
fn space_straight_after_a_click_loops_the_track() {
    let mut desk = Desk::with_tracks();
    desk.click(Modifiers::NONE, [0.5, 900.0]);
    desk.press(Key::Space);
    desk.listen(0.8);
    assert_eq!(desk.hears(), [false, false, true]);
}

#[test]
fn mute_and_solo_outlast_the_selection_and_are_no_edits() {
    let mut desk = Desk::with_tracks();
    desk.press(Key::Space);
    desk.click(Modifiers::NONE, [1.0, 600.0]);
    assert_eq!(desk.hears(), [false, true, false]);
    desk.press(Key::M);
    assert_eq!(desk.hears(), [true, false, false]);
    desk.chord(Modifiers::SHIFT, Key::M);
    desk.press(Key::S);
    desk.press(Key::Escape);
    assert_eq!(desk.hears(), [false, true, false]);
    assert!(!desk.document().is_unsaved());
}

#[test]
fn one_key_goes_round_selection_original_and_sound_in_step() {
    let mut desk = Desk::with_recording();
    desk.drag(Modifiers::NONE, [0.4, 250.0], [0.6, 350.0]);
    desk.press(Key::Delete);
    desk.press(Key::Space);
    desk.click(Modifiers::NONE, [1.0, 600.0]);
    desk.listen(0.3);
    for heard in [[false, true, false], [true; 3], [false, true, true], [false, true, false]] {
        assert_eq!(desk.hears(), heard);
        desk.press(Key::H);
    }
    assert!((desk.document().playhead - 0.7).abs() < 0.03, "{}", desk.document().playhead);
}

#[test]
fn one_key_loops_the_region_and_one_the_whole() {
    let mut desk = Desk::with_tracks();
    desk.drag(Modifiers::NONE, [0.9, 100.0], [1.1, 700.0]);
    desk.press(Key::R);
    desk.listen(0.5);
    assert!((desk.document().playhead - 1.0).abs() < 0.02);
    desk.press(Key::W);
    desk.listen(0.3);
    assert_eq!(desk.hears(), [true; 3]);
}

#[test]
fn the_ruler_seeks_and_scrubs_and_freeze_holds() {
    let mut desk = Desk::with_tracks();
    let ruler = desk.harness.get_by_label("Time ruler").rect();
    desk.gesture(Modifiers::NONE, &[ruler.lerp_inside([0.25, 0.5])]);
    desk.press(Key::F);
    desk.listen(1.0);
    assert!(desk.hears() == [true; 3] && (desk.document().playhead - 0.5).abs() < 0.005);
    desk.press(Key::Space);

    desk.harness.hover_at(ruler.left_center());
    desk.harness.drag_at(ruler.lerp_inside([0.3, 0.5]));
    desk.harness.hover_at(ruler.center());
    desk.settle();
    desk.listen(0.3);
    assert_eq!(desk.hears(), [true, true, false]);
    desk.harness.drop_at(ruler.center());
    desk.settle();
    assert_eq!(desk.hears(), [false; 3]);
}

#[test]
fn documents_open_and_close_during_playback() {
    let mut desk = Desk::with_tracks();
    desk.press(Key::Space);
    desk.open_analysis("other.indri", &analysis_of([steady(1, 0.0, 1.0, 900.0, 0.1)]));
    assert_eq!(desk.hears(), [false, false, true]);
    desk.chord(CTRL, Key::W);
    desk.chord(CTRL, Key::W);
    assert!(desk.editor().workspace.documents.is_empty() && desk.hears() == [false; 3]);
}

#[test]
fn an_audition_ends_when_anything_but_its_track_would_be_heard() {
    let changes: [Command; 6] = [
        PlayCommand::Mute.into(),
        PlayCommand::Hear(Hear::Sound).into(),
        PlayCommand::Hear(Hear::Original).into(),
        PlayCommand::HearNext.into(),
        SelectCommand::All.into(),
        SelectCommand::Invert.into(),
    ];
    for change in changes {
        let mut desk = Desk::with_recording();
        desk.click(Modifiers::NONE, [1.0, 600.0]);
        desk.listen(0.3);
        assert_eq!(desk.hears(), [false, true, false]);
        desk.ask(change);
        desk.settle();
        assert_eq!((desk.hears(), desk.editor().transport.is_playing()), ([false; 3], false), "{change:?}");
        desk.press(Key::Space);
        assert!(desk.hears()[0], "one Space plays after {change:?}");
        desk.press(Key::Space);
        assert_eq!(desk.hears(), [false; 3]);
    }
}

#[test]
fn an_audition_that_is_frozen_shows_as_playing_and_stops_with_one_space() {
    let mut desk = Desk::with_tracks();
    desk.click(Modifiers::NONE, [1.0, 600.0]);
    desk.listen(0.3);
    desk.press(Key::F);
    assert!(desk.editor().transport.is_playing() && desk.hears() == [false, true, false]);
    desk.press(Key::Space);
    assert_eq!(desk.hears(), [false; 3]);
}

#[test]
fn a_new_track_inherits_neither_the_mute_nor_the_solo_of_a_deleted_one() {
    for key in [Key::M, Key::S] {
        let mut desk = Desk::with_tracks();
        desk.make("draw 0:440,1:440");
        desk.press(key);
        let silenced = desk.document().silenced().clone();
        desk.press(Key::Delete);
        desk.chord(CTRL, Key::Z);
        assert!(
            !silenced.is_empty() && *desk.document().silenced() == silenced,
            "Undo brings it back as it was heard"
        );

        // In one gesture, the document is never without a track of that id.
        desk.ask(Request::Edit(crate::parse_recipe("delete\ndraw 0:500,1:500").unwrap()));
        desk.settle();
        assert!(desk.selected() == [5] && desk.document().silenced().is_empty());

        desk.press(key);
        desk.chord(CTRL, Key::Z);
        assert!(desk.document().silenced().is_empty(), "nor does the old track inherit from the new");
        desk.press(key);
        desk.press(Key::Delete);
        desk.make("draw 0:700,1:700");
        assert!(desk.selected() == [5] && desk.document().silenced().is_empty());
    }
}

#[test]
fn the_playhead_keeps_up_with_a_scrub() {
    let mut desk = Desk::with_tracks();
    let on_ruler = |time: f64| Pos2::new(desk.mapping().x(time), desk.mapping().rect.top() - 8.0);
    let places = [0.2, 0.4, 1.5].map(on_ruler);
    desk.press_through(Modifiers::NONE, &places[..2]);
    desk.settle();
    desk.listen(0.1);
    desk.harness.hover_at(places[2]);
    desk.listen(0.005);
    assert!((desk.document().playhead - 1.5).abs() < 0.005, "{}", desk.document().playhead);
}
