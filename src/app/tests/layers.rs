//! Hearing, showing, editing and exporting the layers.

use super::*;
use crate::model::layers::Layer;
use crate::plot::Underlay;
use crate::{Content, Layers};

impl Desk {
    /// With a recording of [`rough_sound`] open.
    fn with_rough_sound() -> Self {
        let mut desk = Self::empty();
        let options = WavOptions {
            render: crate::RenderOptions { layers: Layers::RECORDING, ..Default::default() },
            bits: crate::BitDepth::Float,
        };
        crate::write_wav(&analysed(&rough_sound()), desk.path("rough.wav"), &options, &Progress::default())
            .unwrap();
        desk.open("rough.wav");
        desk
    }

    /// Whether the low track is heard, and the level of the hiss in dB against the recording's.
    fn hears_layers(&mut self) -> (bool, f64) {
        self.press(Key::Home);
        let samples = self.listen(0.25);
        let hiss = |samples: &[f32]| band_db(during(samples, 0.08, 0.25), RATE, 3000.0, 15_000.0);
        (amplitude_at(&samples, 303.0) > 0.1, (hiss(&samples) - hiss(rough_sound().channel(0))).max(-60.0))
    }

    fn written(&self, name: &str) -> Vec<f32> {
        let Content::Sound(sound) = crate::read(self.path(name), &Progress::default()).unwrap().content
        else {
            panic!("not a sound")
        };
        sound.channel(0).to_vec()
    }
}

#[test]
fn each_layer_is_muted_soloed_and_turned_up_without_an_edit() {
    #[track_caller]
    fn check(desk: &mut Desk, has_tracks: bool, hiss_db: f64) {
        let heard = desk.hears_layers();
        assert!(heard.0 == has_tracks && (heard.1 - hiss_db).abs() < 1.5, "{heard:?}");
    }
    let mut desk = Desk::with_rough_sound();
    desk.press(Key::Space);
    check(&mut desk, true, 0.0);
    desk.click_on("Solo Residual");
    check(&mut desk, false, 0.0);
    desk.editor_mut().workspace.focused_mut().unwrap().1.mixer.fader_mut(Layer::Residual).db = 12.0;
    check(&mut desk, false, 12.0);
    desk.click_on("Mute Residual");
    check(&mut desk, false, -60.0);
    desk.chord(Modifiers::SHIFT, Key::M);
    // The residual is still turned up, and is not heard in the model.
    check(&mut desk, true, 12.0);
    desk.click_on("Model only");
    check(&mut desk, true, 0.0);
    desk.click_on("Model only");
    desk.click_on("Mute Noise");
    assert!(desk.hears_layers().1 < -10.0, "muting the noise takes the hiss away");
    desk.click_on("Mute Noise");
    desk.click_on("Mute Tracks");
    check(&mut desk, false, 12.0);
    desk.click_on("Mute Tracks");
    desk.click(Modifiers::NONE, [0.5, 303.0]);
    check(&mut desk, true, -60.0);
    assert!(!desk.document().is_unsaved());
}

#[test]
fn a_whistle_is_taken_out_of_the_recording_as_heard_and_as_exported() {
    let mut desk = Desk::with_rough_sound();
    desk.click(Modifiers::NONE, [0.5, 1511.0]);
    desk.press(Key::Delete);
    desk.press(Key::Home);
    desk.press(Key::Space);
    let wanted = sum(&[rough_sound().channel(0), sound_of(1.0, |time| sine(1511.0, -0.1, time)).channel(0)]);
    let heard = desk.listen(0.9);
    // A click is heard as a waveform with the residual, and its noise would not cancel with the model.
    let best = (0..600)
        .map(|delay| fit_db(during(&wanted, 0.1, 0.8), during(&heard[delay..], 0.1, 0.8)))
        .fold(0.0, f64::max);
    assert!(best > 38.0, "{best} dB");

    desk.chord(CTRL, Key::E);
    desk.press(Key::Enter);
    desk.press(Key::Enter);
    assert!(fit_db(&wanted, &desk.written("rough-edited.wav")) > 38.0);

    desk.chord(Modifiers::SHIFT, Key::H);
    desk.chord(CTRL, Key::E);
    desk.press(Key::Enter);
    desk.press(Key::Enter);
    let model = sound_in(Layers::MODEL, desk.document().analysis());
    assert!(fit_db(model.channel(0), &desk.written("rough-model.wav")) > 80.0);
}

#[test]
fn the_layer_that_is_shown_is_erased_in_a_region_and_comes_back_with_undo() {
    let mut desk = Desk::with_rough_sound();
    desk.press(Key::Num4);
    assert_eq!(desk.view().underlay(desk.document()), Some(Underlay::Transients));
    desk.drag(Modifiers::NONE, [0.2, 500.0], [0.4, 900.0]);
    desk.chord(Modifiers::SHIFT, Key::E);
    ["All of its time", "Erase", "Apply"].into_iter().for_each(|label| desk.click_on(label));
    let count = |desk: &Desk| loud_transients(desk.document().analysis()).len();
    assert!(
        count(&desk) == 1
            && desk
                .document()
                .history()
                .current()
                .action
                .title()
                .starts_with("layer transients,residual erase --time")
    );
    desk.chord(CTRL, Key::Z);
    assert_eq!(count(&desk), 2);
}

#[test]
fn stems_are_a_file_for_each_layer_and_overwrite_nothing() {
    let mut desk = Desk::with_rough_sound();
    for notice in ["rough-stem-residual.wav", "there already"] {
        desk.chord(CTRL, Key::E);
        ["Stems", "Export…"].into_iter().for_each(|label| desk.click_on(label));
        desk.press(Key::Enter);
        assert!(desk.has_notice(notice));
    }
    for layer in Layer::ALL {
        assert!(
            fit_db(
                &stem(layer, desk.document().analysis()),
                &desk.written(&format!("rough-stem-{}.wav", layer.word()))
            ) > 80.0
        );
    }
}
