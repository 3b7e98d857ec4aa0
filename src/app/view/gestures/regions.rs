//! The tools that mark out a part of the plot: to select, label, cut or zoom.

use eframe::egui::{Modifiers, Pos2, Shape, Stroke};

use super::drawing::outline_of;
use super::{Drag, Hand};
use crate::app::request::Request;
use crate::app::tool::{Take, Tool};
use crate::model::edit::{Edit, Rules, SelectMode};
use crate::model::units::counted;
use crate::model::{Region, Span, Track};
use crate::plot::Viewport;

/// A narrower or lower drag does not zoom that way.
const LEAST_ZOOM_POINTS: f32 = 6.0;
/// In a larger analysis, counting while the pointer moves would slow the window.
const COUNTED_TRACKS: usize = 60_000;

fn select_mode(modifiers: Modifiers) -> SelectMode {
    match modifiers {
        Modifiers { command: true, .. } => SelectMode::Toggle,
        Modifiers { alt: true, .. } => SelectMode::Remove,
        Modifiers { shift: true, .. } => SelectMode::Add,
        _ => SelectMode::Replace,
    }
}

pub(super) fn hover(hand: &mut Hand) {
    match hand.around.tools.current {
        Tool::Zoom if hand.response.clicked() => {
            let factor = if hand.modifiers.alt { 0.5 } else { 2.0 };
            hand.view.jump(
                hand.view.viewport.zoomed([factor; 2], hand.mapping.shares(hand.position)),
                hand.around.document,
            );
        }
        Tool::Zoom => {}
        Tool::Cut => hand.pen.upright(hand.position.x),
        _ if hand.response.clicked() => click(hand),
        _ => hand.trace(),
    }
}

pub(super) fn click(hand: &mut Hand) {
    let (mode, tools) = (select_mode(hand.modifiers), hand.around.tools);
    let is_again = hand.response.double_clicked() || hand.response.triple_clicked();
    hand.around.document.region = None;
    let Some(id) = hand.track.as_ref().map(Track::id) else {
        return if mode == SelectMode::Replace {
            hand.edit(vec![Edit::SelectNone])
        };
    };
    let label = (tools.current == Tool::Label).then(|| Edit::label(tools.label, Region::ALL));
    if let Some(mark) = label.or(hand.view.brush_step()) {
        return hand.edit(vec![hand.select(SelectMode::Replace, [id]), mark, Edit::SelectNone]);
    }
    let series =
        (is_again && matches!(mode, SelectMode::Replace | SelectMode::Add)).then_some(Edit::SelectHarmonics);
    hand.edit([hand.select(mode, [id])].into_iter().chain(series).collect());
    if hand.around.preferences.play_on_click {
        hand.view.ask(hand.around, Request::Audition);
    }
}

pub(super) fn drag(hand: &mut Hand, drag: &Drag) {
    let [[from_time, from_hz], [time, hz]] =
        [drag.path[0], hand.mapping.point(hand.position)].map(|point| hand.mapping.tidied(point));
    let (tools, rectangle) =
        (hand.around.tools, Region { time: Span::new(from_time, time), frequency: Span::new(from_hz, hz) });
    let region = match tools.current {
        Tool::Span | Tool::Cut => Region { frequency: Span::ALL, ..rectangle },
        Tool::Band => Region { time: Span::ALL, ..rectangle },
        Tool::Lasso => Region::ALL,
        _ => rectangle,
    };
    let take =
        if tools.current.selects() && hand.view.brush_step().is_none() { tools.take() } else { Take::Whole };
    let lasso = outline_of(hand, &drag.path).filter(|_| tools.current == Tool::Lasso);
    let rules = Rules { lasso, ..hand.view.rules(region, take) };
    if hand.released { finish(hand, rules) } else { show(hand, drag, &rules) }
}

/// `region` with ends, where it has none: those of the sound.
fn bounded(hand: &mut Hand, Region { time, frequency }: Region) -> Region {
    let bounds = hand.view.bounds(hand.around.document).region();
    let within = |span: Span, bounds: Span| if span == Span::ALL { bounds } else { span };
    Region {
        time: within(time, bounds.time),
        frequency: within(frequency, Span { start: 0.0, ..bounds.frequency }),
    }
}

fn finish(hand: &mut Hand, rules: Rules) {
    let (region, tools) = (rules.region, hand.around.tools);
    let marking = |mark: Edit| vec![Edit::select(SelectMode::Replace, rules.clone()), mark, Edit::SelectNone];
    let steps = match tools.current {
        Tool::Zoom => return zoom(hand, region),
        Tool::Cut => vec![Edit::cut(region.time)],
        Tool::Label => marking(Edit::label(tools.label, region)),
        _ if let Some(brush) = hand.view.brush_step() => marking(brush),
        tool => {
            hand.around.document.region = (tool != Tool::Lasso).then(|| bounded(hand, region));
            vec![Edit::select(select_mode(hand.modifiers), rules)]
        }
    };
    hand.edit(steps);
}

fn zoom(hand: &mut Hand, region: Region) {
    let (size, shown) = (hand.mapping.rect_of(region).size(), hand.view.viewport.region());
    let region = Region {
        time: if size.x < LEAST_ZOOM_POINTS { shown.time } else { region.time },
        frequency: if size.y < LEAST_ZOOM_POINTS { shown.frequency } else { region.frequency },
    };
    if hand.modifiers.shift {
        hand.view.ask(hand.around, Request::NewView(region));
    } else {
        hand.view.jump(Viewport::new(region, hand.view.look.scale), hand.around.document);
    }
}

fn show(hand: &mut Hand, drag: &Drag, rules: &Rules) {
    let (region, tool) = (bounded(hand, rules.region), hand.around.tools.current);
    let (pen, analysis, seconds) = (&hand.pen, hand.around.document.analysis(), region.time.length());
    if tool == Tool::Lasso {
        let points: Vec<Pos2> = drag.path.iter().map(|&point| hand.place(point)).collect();
        pen.path(&points, pen.accent);
        return pen.painter.extend(Shape::dashed_line(
            &[points[points.len() - 1], points[0]],
            Stroke::new(1.0, pen.accent),
            4.0,
            4.0,
        ));
    }
    let (colour, caption) = match tool {
        Tool::Cut => {
            let frames = (seconds / analysis.settings().frame_seconds).round() as usize;
            (
                pen.painter.ctx().global_style().visuals.error_fg_color,
                format!("Cut {seconds:.3} s, {}", counted(frames, "frame")),
            )
        }
        Tool::Band => (pen.accent, format!("{:.0}–{:.0} Hz", region.frequency.start, region.frequency.end)),
        Tool::Select | Tool::Label if analysis.tracks().len() <= COUNTED_TRACKS => {
            (pen.accent, counted(Rules { part: false, ..rules.clone() }.find(analysis).len(), "track"))
        }
        _ => (if tool == Tool::Zoom { pen.strong } else { pen.accent }, format!("{seconds:.3} s")),
    };
    pen.rectangle(hand.mapping.rect_of(region), colour);
    pen.caption(hand.position, caption);
}
