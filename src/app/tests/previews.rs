//! Previews of a long sound, which are drafted with the model and then finished.

use super::*;
use crate::app::actions::request::{ViewRequest, WindowRequest};
use crate::app::state::preview::Holder;
use crate::model::layers::{Clip, Remainder, Residual};
use crate::{Edit, Selection};

impl Desk {
    /// With [`rough_sound`] open, and its residual made `seconds` long.
    fn with_residual_of(seconds: f64) -> Self {
        let short = analysed(&rough_sound()).with_duration(seconds).unwrap();
        let residual = Residual::new(Clip::new(0.0, mono(hiss(seconds, 0.005, 1))));
        let analysis = short.with_remainder(Remainder { residual, ..short.remainder().clone() }).unwrap();
        let mut desk = Self::empty();
        desk.open_analysis("rough.indri", &analysis);
        desk
    }

    /// Offers `recipe` in every frame, until something new is shown.
    fn try_until_shown(&mut self, recipe: &str) -> Analysis {
        let before = self.document().shown().analysis.clone();
        let started = Instant::now();
        while self.document().shown().analysis.is(&before) {
            assert!(started.elapsed() < Duration::from_secs(120), "the preview never came");
            self.ask(ViewRequest::Try(steps(recipe), Holder::Control));
            self.harness.step();
        }
        self.document().shown().analysis.clone()
    }
}

fn steps(recipe: &str) -> Vec<Edit> {
    crate::parse_recipe(recipe).unwrap()
}

const SOFTER: &str = "select all\ngain -6";
const LONG_SECONDS: f64 = 7.0;

#[test]
fn a_long_sound_is_drafted_with_the_model_and_a_short_one_is_not() {
    let mut desk = Desk::with_residual_of(LONG_SECONDS);
    let draft = desk.try_until_shown(SOFTER);
    assert!(desk.document().preview.is_draft() && draft.layers().noise && !draft.layers().residual);
    let whole = desk.try_until_shown(SOFTER);
    assert!(!desk.document().preview.is_draft() && whole.layers().residual);
    assert_eq!(whole.tracks(), draft.tracks());

    let one_track = desk.try_until_shown("select --freq 1400..1600\ngain -6");
    assert!(one_track.layers().residual, "a residual that stays is heard all along");

    let mut desk = Desk::with_residual_of(1.0);
    assert!(desk.try_until_shown(SOFTER).layers().residual);
}

#[test]
fn the_history_gets_the_whole_result_or_nothing_while_a_draft_is_shown() {
    let mut desk = Desk::with_residual_of(LONG_SECONDS);
    let before = desk.document().analysis().clone();
    let wanted = Edit::apply_all(&steps(SOFTER), &before, &Selection::none(), &Progress::default()).unwrap();
    for is_cancelled in [true, false] {
        desk.try_until_shown(SOFTER);
        assert!(desk.document().preview.is_draft());
        desk.ask(Request::Edit(steps(SOFTER)));
        if is_cancelled {
            desk.ask(WindowRequest::CancelJob(desk.editor().jobs.all()[0].id));
        }
        desk.settle();
        assert!(*desk.document().analysis() == *if is_cancelled { &before } else { &wanted.analysis });
        assert!(desk.document().preview.shown().is_none());
    }
}
