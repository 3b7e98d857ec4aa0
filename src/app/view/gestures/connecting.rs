//! The connect tool.

use eframe::egui::{Shape, Stroke};

use super::Hand;
use crate::model::Track;
use crate::model::edit::{Edit, SelectMode};

/// The first pick is remembered, and the second joins the two.
pub(super) fn connect(hand: &mut Hand, picks: bool) {
    let first = hand.view.connecting.and_then(|id| hand.around.document.analysis().track(id)).cloned();
    let (pen, time) = (&hand.pen, hand.time());
    hand.track.iter().for_each(|track| pen.track(track, time, pen.strong));
    if let Some(first) = &first {
        pen.track(first, f64::NAN, pen.accent);
        let forwards = time >= first.span().at(0.5);
        let end = |track: &Track, last: bool| {
            let peak = track.peaks()[if last { track.peaks().len() - 1 } else { 0 }];
            hand.place([peak.time, peak.frequency])
        };
        let to = hand
            .track
            .as_ref()
            .filter(|track| track.id() != first.id())
            .map_or(hand.position, |track| end(track, !forwards));
        let ends = [end(first, forwards), to].map(|end| hand.mapping.rect.expand(500.0).clamp(end));
        pen.painter.extend(Shape::dashed_line(&ends, Stroke::new(1.5, pen.accent), 5.0, 4.0));
    }
    if picks {
        hand.view.connecting = match (first.as_ref().map(Track::id), hand.track.as_ref().map(Track::id)) {
            (None, picked) => picked,
            (Some(first), Some(second)) if first != second => {
                hand.edit(vec![hand.select(SelectMode::Replace, [first, second]), Edit::Connect]);
                None
            }
            _ => None,
        };
    }
}
