//! The plot: axes from `egui_plot`, the tracks as one texture, and what moves drawn over it.

use eframe::egui::emath::GuiRounding;
use eframe::egui::{
    self, Color32, ColorImage, Context, CursorIcon, FontId, Rect, Response, Role, Sense, Shape, Stroke,
    TextureHandle, TextureOptions, Ui, Vec2, WidgetInfo, pos2, vec2,
};
use egui_plot::{AxisHints, GridMark, HPlacement, Plot, PlotBounds, VPlacement};

use super::mapping::Mapping;
use super::readout::Pointed;
use super::{MARGINS, Surroundings, View, gestures, inspection, markers};
use crate::app::derived::Derived;
use crate::app::theme;
use crate::plot::ticks::{self, Tick};
use crate::plot::{Canvas, Image, Scene, Viewport};

const RULER_HEIGHT: f32 = 22.0;
pub const WHOLE_TEXTURE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));

/// The tracks, and the viewport that they were drawn for.
pub type Picture = Derived<(Scene, Canvas), (Viewport, TextureHandle)>;

pub fn show(ui: &mut Ui, view: &mut View, around: &mut Surroundings) -> Option<Pointed> {
    let (response, rect) = axes(ui, view.viewport);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Tracks"));
    let mapping = Mapping { rect: rect.round_to_pixels(ui.pixels_per_point()), viewport: view.viewport };
    view.mapping = Some(mapping);
    let painter = ui.painter_at(mapping.rect);

    let scene = view.scene(around.document, theme::palette(ui.ctx()));
    let canvas = canvas(ui.ctx(), mapping.rect.size());
    // Until the new picture is ready, the old one is stretched to where it belongs.
    if let Some((drawn, texture)) = view.picture.get(ui.ctx(), (scene, canvas), draw)
        && drawn.scale == view.viewport.scale
    {
        painter.image(texture.id(), mapping.rect_of(drawn.region()), WHOLE_TEXTURE, Color32::WHITE);
    }

    let analysis = around.document.analysis();
    if let Some(transition) = view.inspected(analysis.notes()) {
        inspection::draw(&painter, &mapping, transition, view.findings());
    }
    if around.document.shown().analysis.tracks().is_empty() {
        let (text, colour) =
            ("No tracks. Draw one with the pencil (P), or paste some", ui.visuals().weak_text_color());
        let text =
            painter.layout(text.into(), FontId::proportional(15.0), colour, mapping.rect.width() - 24.0);
        painter.galley(mapping.rect.center() - 0.5 * text.size(), text, colour);
    }
    let (pointed, green) = (view.pointed_suggestion, theme::transport(ui.ctx()));
    for suggestion in view.suggestions(ui.ctx(), around.document) {
        let ends = suggestion.ends.map(|peak| mapping.position(peak.time, peak.frequency));
        let (width, radius) = if pointed == Some(*suggestion) { (2.5, 14.0) } else { (1.2, 4.0) };
        painter.line_segment(ends, Stroke::new(width, green));
        painter.circle_stroke(ends[0].lerp(ends[1], 0.5), radius, Stroke::new(width, green));
    }
    ruler(ui, &mapping, around);
    markers::show(ui, &mapping, view, around);
    gestures::handle(&response, &painter, &mapping, view, around)
}

fn draw((scene, canvas): &(Scene, Canvas), context: &Context) -> (Viewport, TextureHandle) {
    (scene.viewport, texture(context, &scene.draw(*canvas)))
}

/// The pixels of a picture of this size, as far as the graphics driver allows.
pub fn canvas(context: &Context, points: Vec2) -> Canvas {
    let (scale, largest) = (context.pixels_per_point(), context.input(|input| input.max_texture_side));
    let [width, height] =
        [points.x, points.y].map(|side| ((side * scale).round() as usize).clamp(1, largest));
    Canvas { width, height, pixels_per_point: scale.into() }
}

pub fn texture(context: &Context, image: &Image) -> TextureHandle {
    let image = ColorImage::from_rgba_unmultiplied([image.width, image.height], image.pixels.as_flattened());
    context.load_texture("tracks", image, TextureOptions::LINEAR)
}

/// The frequencies and the notes, but for those whose labels would reach up into the time ruler's.
fn side_ticks(viewport: &Viewport, points: f64) -> [Vec<Tick>; 2] {
    const HALF_LABEL_POINTS: f64 = 6.0;

    let is_clear = |tick: &Tick| (1.0 - viewport.height.fraction_of(tick.place)) * points > HALF_LABEL_POINTS;
    [ticks::frequencies, ticks::notes].map(|all| all(viewport, points).into_iter().filter(is_clear).collect())
}

/// Draws the grid and the axes, and gives the rectangle between them.
pub fn axes(ui: &mut Ui, viewport: Viewport) -> (Response, Rect) {
    let size = (ui.available_size() - vec2(MARGINS[0] + MARGINS[1], RULER_HEIGHT)).max(vec2(1.0, 1.0));
    let times = ticks::times(viewport.time, size.x.into());
    let [frequencies, notes] = side_ticks(&viewport, size.y.into());
    // `egui_plot` draws what seems to have room. Told that notes are 30 points apart and the rest
    // far more, it labels all of them and rules lines for the rest alone.
    let marks = |ticks: &[Tick], step_size: f64| {
        ticks.iter().map(|tick| GridMark { value: tick.place, step_size }).collect::<Vec<_>>()
    };
    let per_point = viewport.height.length() / f64::from(size.y);
    let (palette, font) = (theme::palette(ui.ctx()), FontId::proportional(11.0));
    let axis = |hints: AxisHints<'static>, ticks: &[Tick], thickness: f32| {
        let ticks = ticks.to_vec();
        let label = move |mark: GridMark, _: &_| {
            ticks
                .iter()
                .find(|tick| tick.place == mark.value)
                .map(|tick| tick.label.clone())
                .unwrap_or_default()
        };
        (hints.formatter(label).min_thickness(thickness).label_spacing(0.0..=1.0))
            .tick_label_color(theme::colour(palette.text))
            .tick_label_font(font.clone())
    };
    let shown = Plot::new("tracks")
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_x(false)
        .show_y(false)
        .show_background(false)
        .sense(Sense::CLICK | Sense::DRAG)
        .grid_color(theme::colour(palette.grid))
        .grid_spacing(50.0..=60.0)
        .x_grid_spacer(|_| marks(&times, 1e3 * viewport.time.length()))
        .y_grid_spacer(|_| [marks(&frequencies, 1e3 * per_point), marks(&notes, 30.0 * per_point)].concat())
        .custom_x_axes(vec![axis(AxisHints::new_x().placement(VPlacement::Top), &times, RULER_HEIGHT)])
        .custom_y_axes(vec![
            axis(AxisHints::new_y(), &frequencies, MARGINS[0]),
            axis(AxisHints::new_y().placement(HPlacement::Right), &notes, MARGINS[1]),
        ])
        .show(ui, |plot| {
            let (time, height) = (viewport.time, viewport.height);
            plot.set_plot_bounds(PlotBounds::from_min_max(
                [time.start, height.start],
                [time.end, height.end],
            ));
        });
    let rect = *shown.transform.frame();
    ui.painter().rect_stroke(
        rect,
        0.0,
        Stroke::new(1.0, theme::colour(palette.grid)),
        egui::StrokeKind::Outside,
    );
    (shown.response, rect)
}

/// The time axis, which shows the loop and the playhead. A click seeks and a drag scrubs.
fn ruler(ui: &mut Ui, mapping: &Mapping, around: &mut Surroundings) {
    let Surroundings { document, transport, .. } = around;
    let (top, colour) = (mapping.rect.top(), theme::transport(ui.ctx()));
    let rect = Rect::from_x_y_ranges(mapping.rect.x_range(), top - RULER_HEIGHT..=top);
    let response = ui.interact(rect, ui.make_persistent_id("ruler"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Time ruler"));
    let response = response
        .on_hover_cursor(CursorIcon::ResizeHorizontal)
        .on_hover_text("Click to move the playhead; drag to scrub");
    if let Some(position) = response.interact_pointer_pos() {
        let time = mapping.point(position)[0];
        if response.clicked() || response.drag_started() || response.drag_stopped() {
            transport.seek(document, time);
        }
        if response.dragged() {
            (transport.controls.scrub, document.playhead) = (Some(time), time);
        }
    }

    let painter = ui.painter_at(rect.union(mapping.rect).expand2(vec2(6.0, 0.0)));
    if let Some(span) = document.loop_span {
        let band = mapping.band(span).intersect(mapping.rect);
        painter.rect_filled(
            band.with_min_y(rect.top() + 4.0).with_max_y(top),
            2.0,
            colour.gamma_multiply(0.22),
        );
    }
    if mapping.viewport.time.contains(document.playhead) {
        let x = mapping.x(document.playhead);
        let strength = if around.is_heard && transport.controls.playing { 1.0 } else { 0.55 };
        painter.vline(x, mapping.rect.y_range(), Stroke::new(1.0, colour.gamma_multiply(strength)));
        let head = vec![pos2(x - 5.0, top), pos2(x + 5.0, top), pos2(x, top + 7.0)];
        painter.add(Shape::convex_polygon(head, colour, Stroke::NONE));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Region, Span};
    use crate::plot::FrequencyScale;

    #[test]
    fn no_label_at_the_sides_runs_into_the_time_ruler() {
        let has_labels = |top_hz: f64| {
            let region = Region { time: Span::new(0.0, 1.0), frequency: Span::new(0.0, top_hz) };
            let ticks = side_ticks(&Viewport::new(region, FrequencyScale::Linear), 500.0).concat();
            ["8 kHz", "C9"].map(|label| ticks.iter().any(|tick| tick.label == label))
        };
        assert_eq!([8020.0, 8400.0, 8800.0].map(has_labels), [[false, false], [true, false], [true, true]]);
    }
}
