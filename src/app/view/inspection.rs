//! A transition under inspection: what is found in it, and how that is drawn over the plot.

use std::collections::HashMap;
use std::sync::Arc;

use eframe::egui::{Align2, Context, FontId, Painter, Rect, Stroke, vec2};

use super::View;
use super::mapping::Mapping;
use crate::app::derived::Derived;
use crate::app::document::{Document, Recorded};
use crate::app::theme;
use crate::engine::transitions::{Extractor, Harmonic, Role, harmonic_behaviour};
use crate::model::edit::{Edit, NoteEdit};
use crate::model::library::Entry;
use crate::model::notes::{Note, Side, Transition};
use crate::model::{Region, Span, TrackId};
use crate::plot::{Tint, Viewport};

/// The view shows this much before and after the change of note, and up to this harmonic.
const SHOWN_SECONDS: [f64; 2] = [0.25, 0.55];
const SHOWN_HARMONICS: f64 = 10.5;

#[derive(Default)]
pub struct Inspection {
    /// The transition is the one nearest to this, so that it outlasts edits.
    time: f64,
    /// A click on a track gives it this side, where `Some(None)` leaves it to Indri. Otherwise it selects.
    pub brush: Option<Option<Side>>,
    /// What was in view before.
    earlier: Region,
    findings: Derived<(Recorded, f64), Option<Arc<Findings>>>,
    latest: Option<Arc<Findings>>,
}

pub struct Findings {
    pub roles: Vec<Role>,
    pub harmonics: Vec<Harmonic>,
    /// As it would go into a library.
    pub entry: Entry,
    pub tints: Arc<HashMap<TrackId, Tint>>,
}

fn examine((Recorded(analysis, _), time): &(Recorded, f64), _: &Context) -> Option<Arc<Findings>> {
    let (transition, extractor) =
        (Transition::nearest(analysis.notes(), *time)?, Extractor::new(analysis, "").ok()?);
    let (roles, mut tints) = (extractor.roles(transition), HashMap::new());
    for role in &roles {
        let tint = match role.side {
            Side::First if role.lingers.is_some() => Tint::Lingering,
            Side::First => Tint::First,
            Side::Second => Tint::Second,
            Side::Both => Tint::Both,
            Side::Neither => continue,
        };
        tints.extend(analysis.partial_of(analysis.track(role.track.id())?).map(|track| (track.id(), tint)));
    }
    let harmonics = harmonic_behaviour(&transition, &roles, analysis.settings().frame_seconds);
    Some(Arc::new(Findings {
        roles,
        harmonics,
        entry: extractor.transition(transition),
        tints: Arc::new(tints),
    }))
}

impl View {
    /// Inspects `transition`, and zooms to it.
    pub fn inspect(&mut self, transition: Transition, document: &Document) {
        let time = transition.time();
        let earlier = self.viewport.region();
        self.inspection.get_or_insert_with(|| Inspection { earlier, ..Inspection::default() }).time = time;
        let [low, high] =
            [f64::min, f64::max].map(|pick| pick(transition.first.hz(), transition.second.hz()));
        let region = Region {
            time: Span::new(time - SHOWN_SECONDS[0], time + SHOWN_SECONDS[1]),
            frequency: Span::new(0.4 * low, SHOWN_HARMONICS * low.midpoint(high)),
        };
        self.jump(Viewport::new(region, self.look.scale), document);
    }

    /// Goes back to what was in view before.
    pub fn end_inspection(&mut self, document: &Document) {
        if let Some(Inspection { earlier, .. }) = self.inspection.take() {
            self.jump(Viewport::new(earlier, self.look.scale), document);
        }
    }

    pub fn inspected<'a>(&self, notes: &'a [Note]) -> Option<Transition<'a>> {
        Transition::nearest(notes, self.inspection.as_ref()?.time)
    }

    /// The latest findings, which may be of the transition or the tracks as they were a moment ago.
    pub fn findings(&self) -> Option<&Arc<Findings>> {
        self.inspection.as_ref()?.latest.as_ref()
    }

    /// Brings the findings up to date, and ends an inspection whose notes are gone.
    pub(super) fn follow_inspection(&mut self, context: &Context, document: &Document) {
        let time = self.inspected(document.analysis().notes()).map(|transition| transition.time());
        self.inspection = self.inspection.take().zip(time).map(|(mut inspection, time)| {
            inspection.latest =
                inspection.findings.get(context, (document.recorded(), time), examine).cloned().flatten();
            Inspection { time, ..inspection }
        });
    }

    /// The step that gives the selected tracks the side of the brush, if one is in hand.
    pub fn brush_step(&self) -> Option<Edit> {
        let Inspection { time, brush, .. } = self.inspection.as_ref()?;
        Some(Edit::Notes(NoteEdit::Assign { time: *time, side: (*brush)? }))
    }
}

/// Shades the region, and marks each harmonic with its type and how long it lingers.
pub fn draw(painter: &Painter, mapping: &Mapping, transition: Transition, findings: Option<&Arc<Findings>>) {
    let (context, region) = (painter.ctx(), transition.region());
    let (accent, visuals) = (theme::accent(context), &context.global_style().visuals);
    painter.rect_filled(mapping.band(region), 0.0, accent.gamma_multiply(0.07));
    painter.vline(
        mapping.x(transition.time()),
        mapping.rect.y_range(),
        Stroke::new(1.0, accent.gamma_multiply(0.5)),
    );

    let mut taken: Vec<Rect> = Vec::new();
    let mut label = |text: String, at, align: Align2, colour| {
        let galley = painter.layout_no_wrap(text, FontId::proportional(10.5), colour);
        let rect = align.anchor_size(at, galley.size()).expand2(vec2(3.0, 0.5));
        if mapping.rect.contains_rect(rect) && !taken.iter().any(|other| other.intersects(rect)) {
            painter.rect_filled(rect, 3.0, visuals.window_fill);
            painter.galley(rect.min + vec2(3.0, 0.5), galley, colour);
            taken.push(rect);
        }
    };
    for harmonic in findings.iter().flat_map(|findings| &findings.harmonics) {
        let hz = f64::from(harmonic.number) * transition.first.hz();
        let at = mapping.position(region.start, hz) + vec2(-6.0, -3.0);
        label(format!("type {}", harmonic.behaviour as u8), at, Align2::RIGHT_BOTTOM, visuals.text_color());
        if let Some(seconds) = harmonic.lingers {
            let end = mapping.position(transition.time() + seconds, hz);
            let at = eframe::egui::pos2(end.x.min(mapping.rect.right() - 6.0), end.y - 3.0);
            label(
                format!("{:.0} ms", 1000.0 * seconds),
                at,
                Align2::RIGHT_BOTTOM,
                theme::tint(context, Tint::Lingering),
            );
        }
    }
}
