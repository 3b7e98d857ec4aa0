//! Hearing the original when no recording is at hand.

use super::*;
use crate::app::state::availability::obstacle;
use crate::app::vocabulary::hearing::Hear;
use crate::app::vocabulary::samples::SAMPLES;
use crate::{Content, Layers};

impl Desk {
    fn why_no_original(&self) -> Option<&'static str> {
        obstacle(PlayCommand::Hear(Hear::Original).into(), self.editor())
    }
}

#[test]
fn the_original_of_a_sample_is_the_sample_as_it_was_opened() {
    let mut desk = Desk::empty();
    desk.click_on(SAMPLES[0].name);
    let wanted = sound_in(Layers::RECORDING, &desk.document().analysis().with_rate(RATE).unwrap());
    desk.make("select --freq ..1000");
    desk.make("delete");
    desk.click_on("Original");
    desk.press(Key::Space);
    let heard = desk.listen(0.4);
    let fit = |delay: usize| fit_db(during(wanted.channel(0), 0.2, 0.3), during(&heard[delay..], 0.2, 0.3));
    let best = (0..600).map(fit).fold(0.0, f64::max);
    assert!(best > 60.0, "{best} dB");
}

#[test]
fn the_original_stays_in_step_after_a_cut_and_leaves_no_trace_in_the_file() {
    let mut desk = Desk::with_tracks();
    desk.make("cut 0 0.3");
    desk.make("select all");
    desk.make("delete");
    desk.press(Key::Space);
    assert_eq!(desk.hears(), [false; 3]);
    desk.press(Key::Home);
    desk.press(Key::H);
    assert_eq!(desk.hears(), [true; 3], "the third track starts at 0.2 s of the original");

    desk.chord(CTRL, Key::S);
    let saved = crate::read(desk.path("four.indri"), &Progress::default()).unwrap().content;
    assert!(
        matches!(saved, Content::Analysis(saved) if saved.tracks().is_empty() && saved.header().source.is_none())
    );
}

#[test]
fn an_original_that_cannot_be_rebuilt_says_why() {
    let mut desk = Desk::with_recording();
    let analysis = desk.document().analysis().clone();
    std::fs::remove_file(desk.path("four.wav")).unwrap();
    desk.open_analysis("whole.indri", &analysis);
    assert!(desk.document().recording.is_none() && desk.why_no_original().is_none());
    desk.open_analysis("cut.indri", &edited(&analysis, "cut 0.5 1"));
    assert!(desk.why_no_original().unwrap().contains("cut or stretched"));
    desk.open_analysis("model.indri", &edited(&analysis, "layer residual erase"));
    assert!(desk.why_no_original().unwrap().contains("no residual"));
    desk.chord(CTRL, Key::N);
    assert!(desk.why_no_original().unwrap().contains("made here"));
}
