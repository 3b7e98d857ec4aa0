//! The pencil, the eraser and the split tool.

use eframe::egui::{Pos2, Stroke};

use super::{Drag, Hand};
use crate::app::view::mapping::tidy;
use crate::model::curve::needed;
use crate::model::edit::{Edit, HandEdit, Height, Quantity, SelectMode};
use crate::model::units::{note_and_cents, rounded};
use crate::model::{Curve, Outline, Track};
use crate::plot::FrequencyScale;

/// A stroke is kept to within so many points.
const EXACT_POINTS: f32 = 0.6;
/// The pencil takes hold of a selected track from this near.
const NEAR_POINTS: f32 = 7.0;
/// The pencil sounds this far behind its tip, where the line has not yet begun to fade.
const BEHIND_SECONDS: f64 = 0.02;

/// `places` without those that the line through the others passes anyway.
fn simplified(places: &[Pos2]) -> Vec<Pos2> {
    let kept = needed(places.len(), |from, point, to| {
        let (way, off) = (places[to] - places[from], places[point] - places[from]);
        let along = (off.dot(way) / way.length_sq().max(1e-6)).clamp(0.0, 1.0);
        ((off - along * way).length() / EXACT_POINTS).into()
    });
    places.iter().zip(kept).filter_map(|(&place, is_kept)| is_kept.then_some(place)).collect()
}

pub(super) fn outline_of(hand: &Hand, path: &[[f64; 2]]) -> Option<Outline> {
    let places: Vec<Pos2> = path.iter().map(|&point| hand.place(point)).collect();
    Outline::new(
        simplified(&places).into_iter().map(|place| hand.mapping.tidied(hand.mapping.point(place))).collect(),
    )
}

/// The curve that a stroke leaves, if it has any length in time. Where the stroke turns back, it draws over itself.
pub fn line_through(stroke: &[Pos2], point: impl Fn(Pos2) -> [f64; 2]) -> Option<Curve> {
    let mut line = vec![*stroke.first()?];
    for &[from, to] in stroke.array_windows() {
        let passed = line.partition_point(|place| place.x < from.x.min(to.x))
            ..line.partition_point(|place| place.x <= from.x.max(to.x));
        let ends = [from, to].into_iter().skip(usize::from(from.x == to.x));
        if from.x < to.x { drop(line.splice(passed, ends)) } else { drop(line.splice(passed, ends.rev())) }
    }
    let mut points: Vec<[f64; 2]> = simplified(&line).into_iter().map(point).collect();
    points.dedup_by(|later, earlier| later[0] <= earlier[0]);
    Curve::new(points).filter(|line| line.points().len() > 1)
}

/// Where the nearest selected track passes `time`, if that is near `place`.
fn on_selected(hand: &Hand, place: Pos2) -> Option<(Track, Pos2)> {
    let (document, time) = (&hand.around.document, hand.mapping.point(place)[0]);
    let tracks = document
        .analysis()
        .tracks_during(crate::Span::new(time, time))
        .filter(|track| hand.is_selected(track));
    let passing = tracks.filter_map(|track| Some((track, hand.place([time, track.at(time)?.frequency]))));
    let near = passing.filter(|(_, own)| own.distance(place) <= NEAR_POINTS);
    near.max_by(|a, b| a.0.loudest().total_cmp(&b.0.loudest())).map(|(track, own)| (track.clone(), own))
}

pub(super) fn pencil(hand: &mut Hand, drag: Option<&Drag>) {
    let Some(drag) = drag else {
        return on_selected(hand, hand.position)
            .into_iter()
            .for_each(|(track, _)| hand.pen.track(&track, hand.time(), hand.pen.accent));
    };
    let mut stroke: Vec<Pos2> = drag.path.iter().map(|&point| hand.place(point)).collect();
    let held = on_selected(hand, stroke[0]);
    if let Some((_, start)) = held {
        // The line sets out from the track itself, which is how the step knows it.
        let rest = stroke.iter().copied().skip_while(|place| (place.x - start.x).abs() < 2.0);
        stroke = [start].into_iter().chain(rest).collect();
    }
    let point = |place: Pos2| {
        let [time, hz] = hand.mapping.point(place);
        [hand.mapping.tidied([time, hz])[0], rounded(hz.max(1.0), 2)]
    };
    let Some(line) = line_through(&stroke, point) else { return };
    let (span, hz) = (line.span(), hand.mapping.point(hand.position)[1]);
    hand.pen.path(&line.points().iter().map(|&point| hand.place(point)).collect::<Vec<_>>(), hand.pen.accent);
    hand.sound_at(span.widened(-BEHIND_SECONDS.min(0.5 * span.length())).clamp(hand.time()));
    let step = match held {
        Some(_) => HandEdit::Redraw(Quantity::Frequency, line),
        None => HandEdit::Draw { hz: line, db: hand.around.tools.pencil_db },
    };
    hand.shape(vec![Edit::Hand(step)], format!("{hz:.1} Hz  {}", note_and_cents(hz)));
}

pub(super) fn eraser(hand: &mut Hand, drag: Option<&Drag>) {
    let (radius, mapping, clicked) = (hand.around.tools.eraser_points, hand.mapping, hand.response.clicked());
    hand.pen.painter.circle_stroke(hand.position, radius, Stroke::new(1.2, hand.pen.strong));
    let tip = [mapping.point(hand.position)];
    let Some(stroke) = drag
        .map(|drag| &drag.path[..])
        .or(clicked.then_some(&tip[..]))
        .and_then(|path| outline_of(hand, path))
    else {
        return;
    };
    let reach = |shown: f64, points: f32| {
        let reach = shown * f64::from(radius / points.max(1.0));
        tidy(reach, 20.0 * reach)
    };
    let (seconds, height) = (
        reach(mapping.viewport.time.length(), mapping.rect.width()),
        reach(mapping.viewport.height.length(), mapping.rect.height()),
    );
    let height = if mapping.viewport.scale == FrequencyScale::Linear {
        Height::Hz(height)
    } else {
        Height::Semitones(height)
    };
    let step = Edit::Hand(HandEdit::Erase { stroke, seconds: seconds.max(1e-5), height });
    hand.shape(hand.view.on_selection(hand.around.document, step), String::new());
}

pub(super) fn split(hand: &mut Hand, splits: bool) {
    hand.pen.upright(hand.position.x);
    let first = match &hand.track {
        _ if hand.modifiers.shift => Some(hand.view.select_shown()),
        Some(track) => {
            hand.trace();
            (!hand.is_selected(track)).then(|| hand.select(SelectMode::Replace, [track.id()]))
        }
        None => return,
    };
    if splits {
        let time = hand.mapping.tidied(hand.mapping.point(hand.position))[0];
        hand.edit(first.into_iter().chain([Edit::Hand(HandEdit::Split(time))]).collect());
    }
}
