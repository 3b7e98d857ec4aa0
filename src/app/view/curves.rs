//! The selected tracks' levels over the time that the plot shows.

use eframe::egui::{Align2, Context, FontId, Stroke, StrokeKind, Ui, pos2, vec2};

use super::mapping::Mapping;
use super::{View, between_axes};
use crate::app::derived::Derived;
use crate::app::document::{Document, Snapshot};
use crate::app::theme;
use crate::engine::envelope::level_curve;
use crate::model::units::db_from_amplitude;
use crate::model::{Span, Track};

/// More would be a blur.
const MOST_CURVES: usize = 24;
const POINTS: usize = 600;
const RANGE_DB: f32 = 80.0;

/// The loudest first.
pub type Curves = Derived<(Snapshot, Span), Vec<Vec<(f64, f32)>>>;

fn measure((Snapshot { analysis, selection }, time): &(Snapshot, Span), _: &Context) -> Vec<Vec<(f64, f32)>> {
    let mut tracks: Vec<&Track> =
        selection.tracks(analysis).filter(|track| track.span().overlaps(*time)).collect();
    tracks.sort_by(|a, b| b.loudest().total_cmp(&a.loudest()));
    tracks.into_iter().take(MOST_CURVES).map(|track| level_curve(track, *time, POINTS)).collect()
}

pub fn show(ui: &mut Ui, view: &mut View, document: &Document) {
    let rect = between_axes(ui.max_rect().with_min_y(ui.max_rect().top() + 10.0).shrink2(vec2(0.0, 1.0)));
    let (mapping, palette) = (Mapping { rect, viewport: view.viewport }, theme::palette(ui.ctx()));
    let (grid, text, font) = (
        Stroke::new(1.0, theme::colour(palette.grid)),
        theme::colour(palette.text),
        FontId::proportional(11.0),
    );
    let loudest = Some(document.analysis().loudest()).filter(|&loudest| loudest > 0.0).unwrap_or(1.0);
    let top_db = (db_from_amplitude(loudest) / 10.0).ceil() * 10.0;
    let y = |db: f32| rect.top() + rect.height() * ((top_db - db) / RANGE_DB).min(1.0);

    ui.painter().rect_stroke(rect, 0.0, grid, StrokeKind::Outside);
    for db in [10.0, 40.0, 70.0].map(|under| top_db - under) {
        ui.painter().hline(rect.x_range(), y(db), grid);
        ui.painter().text(
            pos2(rect.left() - 4.0, y(db)),
            Align2::RIGHT_CENTER,
            format!("{db:.0} dB"),
            font.clone(),
            text,
        );
    }
    let painter = ui.painter_at(rect);
    let curves = view
        .curves
        .get(ui.ctx(), (document.snapshot(), view.viewport.time), measure)
        .map_or(&[][..], Vec::as_slice);
    for (rank, curve) in curves.iter().enumerate().rev() {
        let colour = theme::accent(ui.ctx()).gamma_multiply((1.0 - 0.12 * rank as f32).max(0.3));
        let place = |&(time, db): &(f64, f32)| pos2(mapping.x(time), y(db));
        painter.line(curve.iter().map(place).collect(), Stroke::new(1.2, colour));
    }
    let (at, align, caption) = match curves.len() {
        0 => (
            rect.left_top() + vec2(8.0, 14.0),
            Align2::LEFT_TOP,
            "The levels of selected tracks appear here".to_owned(),
        ),
        MOST_CURVES => {
            (rect.right_top() + vec2(-6.0, 2.0), Align2::RIGHT_TOP, format!("the {MOST_CURVES} loudest"))
        }
        _ => return,
    };
    painter.text(at, align, caption, font, text.gamma_multiply(0.8));
}
