//! The pointer in the plot. One gesture is one edit.

use eframe::egui::{
    Align2, Color32, CursorIcon, FontId, Modifiers, MouseWheelSource, Painter, PointerButton, Pos2, Rect,
    Response, Shape, Stroke, StrokeKind, vec2,
};

use super::mapping::Mapping;
use super::readout::Pointed;
use super::{Surroundings, View};
use crate::app::request::Request;
use crate::app::theme;
use crate::app::tool::Tool;
use crate::model::edit::{Edit, Rules, SelectMode, nearest_track};
use crate::model::units::{counted, db_from_amplitude, rounded};
use crate::model::{Analysis, Peak, Region, Span, Track, TrackId};
use crate::plot::Viewport;

/// The zoom for each point that the wheel scrolls.
const ZOOM_PER_POINT: f64 = 0.0035;
/// A faint track counts as further from the pointer by this many points for each dB under the
/// loudest, so that a click takes the track that is seen.
const POINTS_PER_DB: f64 = 0.1;
/// A narrower or lower drag does not zoom that way.
const LEAST_ZOOM_POINTS: f32 = 6.0;
/// In a larger analysis, counting while the pointer moves would slow the window.
const COUNTED_TRACKS: usize = 60_000;

/// The time and the frequency at which a drag began.
#[derive(Clone, Copy, Debug)]
pub struct Drag([f64; 2]);

pub fn handle(
    response: &Response,
    painter: &Painter,
    mapping: &Mapping,
    view: &mut View,
    around: &mut Surroundings,
) -> Option<Pointed> {
    let (context, tool) = (&response.ctx, around.tools.current);
    navigate(response, mapping, view, around);
    let analysis = around.document.analysis().clone();
    let pen = Pen {
        painter,
        mapping,
        strong: context.global_style().visuals.strong_text_color(),
        accent: theme::accent(context),
    };
    if let Some(region) = around.document.region.filter(|_| view.drag.is_none()) {
        pen.rectangle(mapping.rect_of(region), pen.strong.gamma_multiply(0.45));
    }

    let (modifiers, origin, released) = context
        .input(|input| (input.modifiers, input.pointer.press_origin(), input.pointer.primary_released()));
    view.connecting = view.connecting.filter(|&id| tool == Tool::Connect && analysis.track(id).is_some());
    if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary)) {
        view.drag = Some(Drag(mapping.point(origin)));
        if tool == Tool::Connect {
            view.connecting = pick(&analysis, view, mapping, origin).map(Track::id).or(view.connecting);
        }
    }
    let drag = view.drag;
    if !response.dragged_by(PointerButton::Primary) {
        view.drag = None;
    }
    let position = response.interact_pointer_pos().or(response.hover_pos())?;
    let [time, hz] = mapping.point(position);
    let track = pick(&analysis, view, mapping, position);
    let pointed = Pointed { time, hz, track: track.cloned() };
    if response.hovered() && !response.dragged_by(PointerButton::Secondary) {
        context.set_cursor_icon(if tool == Tool::Zoom { CursorIcon::ZoomIn } else { CursorIcon::Crosshair });
    }

    match (tool, drag) {
        (Tool::Connect, _) => {
            let done = response.clicked() || (drag.is_some() && released);
            connect(&pen, position, track, done, &analysis, view, around);
        }
        (_, Some(Drag([from_time, from_hz]))) => {
            let region = tidied(
                Region { time: Span::new(from_time, time), frequency: Span::new(from_hz, hz) },
                mapping,
            );
            if released {
                finish_drag(region, modifiers, mapping, view, around);
            } else {
                preview(&pen, region, position, view, around);
            }
        }
        (Tool::Zoom, None) if response.clicked() => {
            let factor = if modifiers.alt { 0.5 } else { 2.0 };
            view.jump(view.viewport.zoomed([factor; 2], mapping.shares(position)), around.document);
        }
        (Tool::Select | Tool::Label, None) => {
            let colour = |track: &Track| {
                if around.document.selection().contains(track.id()) { pen.accent } else { pen.strong }
            };
            track.iter().for_each(|track| pen.track(track, time, colour(track)));
            if response.clicked() {
                click(track.map(Track::id), modifiers, view, around);
            }
        }
        (Tool::Cut, None) => {
            painter.vline(
                position.x,
                mapping.rect.y_range(),
                Stroke::new(1.0, pen.strong.gamma_multiply(0.5)),
            );
        }
        (Tool::Zoom, None) => {}
    }
    Some(pointed)
}

/// The wheel and pinching zoom about the pointer. The other buttons and a touchpad pan.
fn navigate(response: &Response, mapping: &Mapping, view: &mut View, around: &Surroundings) {
    let mut target = view.viewport;
    let pan = |viewport: Viewport, by: eframe::egui::Vec2| {
        viewport.panned(mapping.shares(mapping.rect.left_bottom() - by))
    };
    if response.dragged_by(PointerButton::Secondary) || response.dragged_by(PointerButton::Middle) {
        target = pan(target, response.drag_delta());
        response.ctx.set_cursor_icon(CursorIcon::Grabbing);
    }
    if let Some(position) = response.hover_pos() {
        let (scroll, pinch, modifiers, source) = response.ctx.input(|input| {
            (input.smooth_scroll_delta(), input.zoom_delta_2d(), input.modifiers, input.scroll_source())
        });
        let wheel = (ZOOM_PER_POINT * f64::from(scroll.y)).exp();
        let mut factors = [pinch.x, pinch.y].map(f64::from);
        if modifiers.command {
            factors[1] = 1.0;
        } else if modifiers.alt {
            factors[1] *= wheel;
        } else if source == Some(MouseWheelSource::Trackpad) {
            target = pan(target, scroll);
        } else {
            factors = factors.map(|factor| factor * wheel);
            target = pan(target, vec2(scroll.x, 0.0));
        }
        if factors != [1.0; 2] {
            target = target.zoomed(factors, mapping.shares(position));
        }
        if scroll == vec2(0.0, 0.0) && factors == [1.0; 2] && !response.dragged() {
            return;
        }
    }
    if target != view.viewport {
        view.slide(target, around.document);
        response.ctx.request_repaint();
    }
}

/// The nearest track that sounds at the pointer's time, if it is in view. A connection stays within its channel.
fn pick<'a>(analysis: &'a Analysis, view: &View, mapping: &Mapping, position: Pos2) -> Option<&'a Track> {
    let channel = view.connecting.and_then(|id| analysis.track(id)).map(Track::channel).or(view.channel);
    let distance = |peak: &Peak| {
        let faintness = -db_from_amplitude(peak.amplitude / analysis.loudest().max(f32::MIN_POSITIVE));
        f64::from((mapping.position(peak.time, peak.frequency).y - position.y).abs())
            + POINTS_PER_DB * f64::from(faintness.min(80.0))
    };
    let (time, shown) = (mapping.point(position)[0], mapping.viewport.region());
    nearest_track(analysis, time, channel, distance)
        .filter(|track| track.at(time).is_some_and(|peak| shown.contains(&peak)))
}

/// `region` with no more decimals than the pointer can tell apart, so that its step reads well.
fn tidied(region: Region, mapping: &Mapping) -> Region {
    let tidy = |span: Span, shown: Span| {
        let decimals = (3.3 - shown.length().log10()).ceil().max(0.0) as i32;
        Span::new(rounded(span.start, decimals), rounded(span.end, decimals))
    };
    let shown = mapping.viewport.region();
    Region { time: tidy(region.time, shown.time), frequency: tidy(region.frequency, shown.frequency) }
}

fn select_mode(modifiers: Modifiers) -> SelectMode {
    match modifiers {
        Modifiers { command: true, .. } => SelectMode::Toggle,
        Modifiers { alt: true, .. } => SelectMode::Remove,
        Modifiers { shift: true, .. } => SelectMode::Add,
        _ => SelectMode::Replace,
    }
}

fn select_ids(mode: SelectMode, ids: impl IntoIterator<Item = TrackId>, view: &View) -> Edit {
    Edit::select(
        mode,
        Rules { ids: Some(ids.into_iter().collect()), channel: view.channel, ..Rules::default() },
    )
}

fn region_rules(region: Region, view: &View, around: &Surroundings) -> Rules {
    let born = around.tools.born_in && around.tools.current == Tool::Select;
    Rules { region, born, channel: view.channel, ..Rules::default() }
}

fn click(track: Option<TrackId>, modifiers: Modifiers, view: &View, around: &mut Surroundings) {
    let mode = select_mode(modifiers);
    around.document.region = None;
    let steps = match (track, around.tools.current) {
        (Some(id), Tool::Label) => {
            vec![
                select_ids(SelectMode::Replace, [id], view),
                Edit::label(around.tools.label, Region::ALL),
                Edit::SelectNone,
            ]
        }
        (Some(id), _) if let Some(brush) = view.brush_step() => {
            let steps = vec![select_ids(SelectMode::Replace, [id], view), brush, Edit::SelectNone];
            return view.ask(around, Request::Edit(steps));
        }
        (Some(id), _) => vec![select_ids(mode, [id], view)],
        (None, _) if mode == SelectMode::Replace => vec![Edit::SelectNone],
        (None, _) => return,
    };
    view.ask(around, Request::Edit(steps));
    if track.is_some() && around.tools.current == Tool::Select && around.preferences.play_on_click {
        view.ask(around, Request::Audition);
    }
}

fn finish_drag(
    region: Region,
    modifiers: Modifiers,
    mapping: &Mapping,
    view: &mut View,
    around: &mut Surroundings,
) {
    let rules = region_rules(region, view, around);
    let steps = match around.tools.current {
        Tool::Select if let Some(brush) = view.brush_step() => {
            vec![Edit::select(SelectMode::Replace, rules), brush, Edit::SelectNone]
        }
        Tool::Select => {
            around.document.region = Some(region);
            vec![Edit::select(select_mode(modifiers), rules)]
        }
        Tool::Cut => vec![Edit::cut(region.time)],
        Tool::Label => vec![
            Edit::select(SelectMode::Replace, rules),
            Edit::label(around.tools.label, region),
            Edit::SelectNone,
        ],
        Tool::Zoom | Tool::Connect => {
            let (size, shown) = (mapping.rect_of(region).size(), view.viewport.region());
            let time = if size.x < LEAST_ZOOM_POINTS { shown.time } else { region.time };
            let region = Region {
                time,
                frequency: if size.y < LEAST_ZOOM_POINTS { shown.frequency } else { region.frequency },
            };
            if modifiers.shift {
                view.ask(around, Request::NewView(region));
            } else {
                view.jump(Viewport::new(region, view.look.scale), around.document);
            }
            return;
        }
    };
    view.ask(around, Request::Edit(steps));
}

fn preview(pen: &Pen, region: Region, position: Pos2, view: &View, around: &Surroundings) {
    let (analysis, seconds) = (around.document.analysis(), region.time.length());
    let caption = match around.tools.current {
        Tool::Cut => {
            pen.rectangle(
                pen.mapping.band(region.time),
                pen.painter.ctx().global_style().visuals.error_fg_color,
            );
            let frames = (seconds / analysis.settings().frame_seconds).round() as usize;
            return pen.caption(position, format!("Cut {seconds:.3} s, {}", counted(frames, "frame")));
        }
        Tool::Select | Tool::Label if analysis.tracks().len() <= COUNTED_TRACKS => {
            counted(region_rules(region, view, around).find(analysis).len(), "track")
        }
        _ => format!("{seconds:.3} s"),
    };
    pen.rectangle(
        pen.mapping.rect_of(region),
        if around.tools.current == Tool::Zoom { pen.strong } else { pen.accent },
    );
    pen.caption(position, caption);
}

/// The first pick is remembered, and the second joins the two.
fn connect(
    pen: &Pen,
    position: Pos2,
    track: Option<&Track>,
    done: bool,
    analysis: &Analysis,
    view: &mut View,
    around: &mut Surroundings,
) {
    let (first, time) = (view.connecting.and_then(|id| analysis.track(id)), pen.mapping.point(position)[0]);
    track.iter().for_each(|track| pen.track(track, time, pen.strong));
    if let Some(first) = first {
        pen.track(first, f64::NAN, pen.accent);
        let forwards = time >= first.span().at(0.5);
        let end = |track: &Track, last: bool| {
            let peak = track.peaks()[if last { track.peaks().len() - 1 } else { 0 }];
            pen.mapping.position(peak.time, peak.frequency)
        };
        let to =
            track.filter(|track| track.id() != first.id()).map_or(position, |track| end(track, !forwards));
        let ends = [end(first, forwards), to].map(|end| pen.mapping.rect.expand(500.0).clamp(end));
        pen.painter.extend(Shape::dashed_line(&ends, Stroke::new(1.5, pen.accent), 5.0, 4.0));
    }
    if done {
        view.connecting = match (first, track) {
            (None, track) => track.map(Track::id),
            (Some(first), Some(second)) if first.id() != second.id() => {
                view.ask(
                    around,
                    Request::Edit(vec![
                        select_ids(SelectMode::Replace, [first.id(), second.id()], view),
                        Edit::Connect,
                    ]),
                );
                None
            }
            _ => None,
        };
    }
}

/// Draws over the plot.
struct Pen<'a> {
    painter: &'a Painter,
    mapping: &'a Mapping,
    strong: Color32,
    accent: Color32,
}

impl Pen<'_> {
    fn rectangle(&self, rect: Rect, colour: Color32) {
        self.painter.rect(
            rect,
            0.0,
            colour.gamma_multiply(0.1),
            Stroke::new(1.0, colour),
            StrokeKind::Inside,
        );
    }

    fn caption(&self, position: Pos2, text: String) {
        let galley = self.painter.layout_no_wrap(text, FontId::proportional(12.0), self.strong);
        let rect = Align2::LEFT_TOP.anchor_size(position + vec2(16.0, 14.0), galley.size());
        let rect = rect.translate((self.mapping.rect.shrink(8.0).max - rect.max).min(vec2(0.0, 0.0)));
        self.painter.rect_filled(
            rect.expand(4.0),
            4.0,
            self.painter.ctx().global_style().visuals.window_fill,
        );
        self.painter.galley(rect.min, galley, self.strong);
    }

    /// Traces `track`, with a ring where it is at `time`.
    fn track(&self, track: &Track, time: f64, colour: Color32) {
        const MOST_POINTS: usize = 2000;

        let place = |peak: &Peak| self.mapping.position(peak.time, peak.frequency);
        let peaks = track.peaks_around(self.mapping.viewport.time);
        let mut points: Vec<Pos2> =
            peaks.iter().step_by(peaks.len().div_ceil(MOST_POINTS)).map(place).collect();
        points.dedup_by(|later, earlier| later.distance(*earlier) < 1.0);
        // Joined strokes grow spikes at sharp corners, which noisy tracks are full of.
        let stroke = Stroke::new(1.5, colour.gamma_multiply(0.85));
        self.painter.extend(points.windows(2).map(|pair| Shape::line_segment([pair[0], pair[1]], stroke)));
        if let Some(peak) = track.at(time) {
            self.painter.circle_stroke(place(&peak), 4.0, Stroke::new(1.2, colour));
        }
    }
}
