//! Removing hum, reducing noise and silencing a region.

use super::*;
use crate::Layers;

impl Desk {
    /// With an analysis open of a second and a half of `background`, and a tone at 930 Hz from 0.6 s on.
    fn with_tone_over(background: &[f32]) -> Self {
        let tone = samples_of(1.5, |time| sine(930.0, 0.2 * (50.0 * (time - 0.6)).clamp(0.0, 1.0), time));
        let mut desk = Self::empty();
        desk.open_analysis("take.indri", &analysed(&mono(sum(&[&tone, background]))));
        desk
    }

    /// The whole sound that is shown, which is that of the preview while there is one.
    fn shown_sound(&self) -> Vec<f32> {
        sound_in(Layers::RECORDING, &self.document().shown().analysis).channel(0).to_vec()
    }
}

#[test]
fn a_search_for_hum_removes_it_and_then_says_that_there_is_none() {
    let hum = samples_of(1.5, |time| sine(60.0, 0.02, time) + sine(180.0, 0.01, time));
    let mut desk = Desk::with_tone_over(&sum(&[&hum, &hiss(1.5, 0.001, 1)]));
    desk.command("hum");
    desk.press(Key::Enter);
    assert_eq!(desk.last_step(), "dehum");
    assert!(amplitude_at(&desk.shown_sound(), 60.0) < 2e-4);

    desk.command("hum");
    desk.run_until(|desk| desk.harness.query_by_label_contains("No hum was found").is_some());
    desk.press(Key::Enter);
    assert_eq!(desk.document().history().row(), 1);
}

#[test]
fn what_a_denoise_removes_can_be_heard_and_is_never_applied() {
    let noise = hiss(1.5, 0.01, 1);
    let mut desk = Desk::with_tone_over(&noise);
    let hiss_db = |samples: &[f32]| band_db(samples, RATE, 3000.0, 15_000.0);
    desk.press(Key::T);
    desk.drag(Modifiers::NONE, [0.05, 500.0], [0.5, 500.0]);
    desk.command("noise");
    desk.click_on("Hear only what is removed");
    desk.run_until(|desk| desk.document().shown().analysis.loudest() < 0.05);
    desk.settle();
    let heard = desk.listen(0.3);
    assert!((hiss_db(&heard) - hiss_db(&noise)).abs() < 3.0);

    desk.click_on("Apply");
    assert!(desk.last_step().ends_with("--by 20"), "{}", desk.last_step());
    let repaired = desk.shown_sound();
    assert!((hiss_db(&repaired) - hiss_db(&noise) + 20.0).abs() < 1.0);
    assert!((amplitude_at(during(&repaired, 0.8, 1.4), 930.0) - 0.2).abs() < 0.005);
}

#[test]
fn deleting_in_a_time_span_names_the_command_that_silences_it() {
    let mut desk = Desk::with_tone_over(&hiss(1.5, 0.01, 1));
    desk.drag(Modifiers::NONE, [0.8, 800.0], [1.0, 1000.0]);
    desk.press(Key::Delete);
    assert!(!desk.has_notice("Silence Region"));
    desk.chord(CTRL, Key::Z);

    desk.press(Key::T);
    desk.drag(Modifiers::NONE, [0.8, 500.0], [1.0, 500.0]);
    desk.press(Key::Delete);
    assert!(desk.has_notice("Silence Region"));
    desk.chord(Modifiers::SHIFT, Key::D);
    assert!(desk.last_step().starts_with("silence-region --time") && !desk.last_step().contains("--freq"));
    assert!(!desk.has_notice("Silence Region"));
    assert_eq!(largest(during(&desk.shown_sound(), 0.81, 0.99)), 0.0);
}
