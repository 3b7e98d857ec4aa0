//! The tracks that an analysis has found so far: in the place of the plot, or on a card over it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use eframe::egui::{
    Align2, Area, Color32, Context, Frame, Id, Label, Rect, RichText, Role, Sense, TextureHandle, Ui,
    UiBuilder, Vec2, WidgetInfo, vec2,
};

use super::{MARGINS, plot};
use crate::app::derived::Derived;
use crate::app::jobs::Job;
use crate::app::theme;
use crate::model::{Peak, Region, Sound, Span};
use crate::plot::{Canvas, FrequencyScale, Palette, Sketch, Viewport};

const CARD_POINTS: Vec2 = vec2(360.0, 130.0);
/// A little over a round figure, so that the highest label is clear of the time axis.
const TOP_HZ: f64 = 8400.0;
/// Between two pictures, so that drawing them takes little from the analysis.
const PAUSE: Duration = Duration::from_millis(150);
const NAME: &str = "Tracks found so far";
const EXPLANATION: &str = "The tracks are first found, and then fitted to the waveform";

type Picture = Derived<(Pad, usize, &'static Palette), Option<(Viewport, TextureHandle)>>;

/// The window's end.
pub struct Draft {
    pad: Pad,
    /// How many additions the picture should show, and when that was decided.
    due: (usize, Instant),
    picture: Picture,
}

/// The job's end, which it draws on.
#[derive(Clone)]
pub struct Pad(Arc<Shared>);

struct Shared {
    canvas: Canvas,
    sketch: Mutex<Option<Sketch>>,
    additions: AtomicUsize,
}

impl Draft {
    /// One that `fills_window` is drawn at that size, and any other at the size of a card.
    pub fn new(context: &Context, fills_window: bool) -> Self {
        let points = if fills_window { context.content_rect().size() } else { CARD_POINTS };
        let canvas = plot::canvas(context, points);
        let pad = Pad(Arc::new(Shared { canvas, sketch: Mutex::default(), additions: AtomicUsize::new(0) }));
        Self { pad, due: (0, Instant::now()), picture: Derived::picture() }
    }

    pub fn pad(&self) -> Pad {
        self.pad.clone()
    }

    pub fn is_begun(&self) -> bool {
        self.pad.0.additions.load(Relaxed) > 0
    }

    #[cfg(feature = "bench")]
    pub fn is_drawn(&self) -> bool {
        self.picture.latest().is_some_and(Option::is_some)
    }

    fn picture(&mut self, context: &Context) -> Option<&(Viewport, TextureHandle)> {
        if self.due.0 == 0 || self.due.1.elapsed() > PAUSE {
            self.due = (self.pad.0.additions.load(Relaxed), Instant::now());
        }
        let input = (self.pad(), self.due.0, theme::palette(context));
        let draw = |(pad, _, palette): &(Pad, usize, &Palette), context: &Context| {
            let sketch = pad.sketch().clone()?;
            Some((sketch.viewport(), plot::texture(context, &sketch.image(palette))))
        };
        self.picture.get(context, input, draw)?.as_ref()
    }
}

impl Pad {
    /// What takes the pieces of tracks that are found in `sound`.
    pub fn begin(&self, sound: &Sound) -> impl Fn(&[Vec<Peak>]) + Sync {
        let frequency = Span::new(0.0, TOP_HZ.min(0.5 * f64::from(sound.rate())));
        let viewport = Viewport::new(
            Region { time: Span::new(0.0, sound.duration()), frequency },
            FrequencyScale::Linear,
        );
        *self.sketch() = Some(Sketch::new(viewport, self.0.canvas, sound.largest()));
        |pieces| {
            if let Some(sketch) = self.sketch().as_mut().filter(|_| !pieces.is_empty()) {
                sketch.add(pieces);
                self.0.additions.fetch_add(1, Relaxed);
            }
        }
    }

    fn sketch(&self) -> MutexGuard<'_, Option<Sketch>> {
        self.0.sketch.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PartialEq for Pad {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Fills `ui`, and gives whether there was a picture to do so with.
pub fn show(ui: &mut Ui, job: &mut Job) -> bool {
    let caption = caption(job);
    let Some((viewport, texture)) = job.draft.as_mut().and_then(|draft| draft.picture(ui.ctx())) else {
        return false;
    };
    ui.scope_builder(UiBuilder::new().max_rect(ui.max_rect().shrink2(vec2(0.0, 10.0))), |ui| {
        ui.horizontal(|ui| {
            ui.add_space(MARGINS[0]);
            ui.add(Label::new(caption).truncate());
            ui.add(Label::new(RichText::new(EXPLANATION).weak()).truncate());
        });
        let (response, rect) = plot::axes(ui, *viewport);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, NAME));
        ui.painter().image(texture.id(), rect, plot::WHOLE_TEXTURE, Color32::WHITE);
    });
    true
}

/// In the lower left corner of `over`. The pointer goes through it.
pub fn card(context: &Context, over: Rect, job: &mut Job) {
    let caption = caption(job).size(12.0);
    let Some((_, texture)) = job.draft.as_mut().and_then(|draft| draft.picture(context)) else { return };
    let corner = over.left_bottom() + vec2(16.0, -30.0);
    let area =
        Area::new(Id::unique("draft")).pivot(Align2::LEFT_BOTTOM).fixed_pos(corner).interactable(false);
    area.show(context, |ui| {
        Frame::popup(ui.style()).show(ui, |ui| {
            ui.set_width(CARD_POINTS.x);
            ui.add(Label::new(caption).truncate());
            let (rect, response) = ui.allocate_exact_size(CARD_POINTS, Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, NAME));
            ui.painter().rect_filled(rect, 2.0, ui.visuals().extreme_bg_color);
            ui.painter().image(texture.id(), rect, plot::WHOLE_TEXTURE, Color32::WHITE);
        });
    });
}

fn caption(job: &Job) -> RichText {
    RichText::new(format!("{}: {:.0}%", job.title, 100.0 * job.progress.fraction()))
}
