//! The size of the window and the arrangement of its panels, which are remembered.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use eframe::egui::{Context, Vec2, ViewportBuilder, ViewportCommand, ViewportInfo};
use serde::{Deserialize, Serialize};

const SMALLEST: Vec2 = Vec2::new(840.0, 520.0);
/// Beyond any screen, and within what a graphics card can draw.
const LARGEST: Vec2 = Vec2::splat(8000.0);
const SCALES: RangeInclusive<u16> = 70..=200;
pub const EXPERT_SETTINGS: &str = "Expert settings";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    /// In the system's points, when it is not maximised.
    window: [f32; 2],
    maximised: bool,
    /// The size of all text and controls.
    pub scale_percent: u16,
    pub side_points: f32,
    /// The side panel shows the analysis, when it has no room for everything.
    pub analysis_page: bool,
    /// The titles of the side panel's sections that are folded away.
    pub folded: BTreeSet<String>,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            window: [1380.0, 860.0],
            maximised: false,
            scale_percent: 100,
            side_points: 268.0,
            analysis_page: false,
            folded: [EXPERT_SETTINGS.to_owned()].into(),
        }
    }
}

impl Layout {
    pub fn viewport(&self) -> ViewportBuilder {
        ViewportBuilder::default()
            .with_inner_size(Vec2::from(self.window).clamp(SMALLEST, LARGEST))
            .with_min_inner_size(SMALLEST)
            .with_maximized(self.maximised)
    }

    /// X11 does not maximise a hidden window, as this is during its first frame, so it is asked for in the second.
    /// One as tall as the screen is maximised too, or its title bar would push the status line out of sight.
    pub fn maximise_when_shown(&self, context: &Context) {
        let fills_screen = |viewport: &ViewportInfo| {
            let sizes = viewport.inner_rect.zip(viewport.monitor_size);
            sizes.is_some_and(|(window, screen)| window.height().round() >= screen.y.round())
        };
        if context.cumulative_frame_nr() == 1
            && (self.maximised || context.input(|input| fills_screen(input.viewport())))
        {
            context.send_viewport_cmd(ViewportCommand::Maximized(true));
        }
    }

    pub fn zoom_factor(&self) -> f32 {
        f32::from(self.scale_percent.clamp(*SCALES.start(), *SCALES.end())) / 100.0
    }

    /// Makes the interface a step larger or smaller, or with 0 its usual size.
    pub fn rescale(&mut self, steps: i8) {
        let stepped = self.scale_percent.saturating_add_signed(10 * i16::from(steps));
        self.scale_percent = if steps == 0 { 100 } else { stepped.clamp(*SCALES.start(), *SCALES.end()) };
    }

    pub fn note_window(&mut self, context: &Context) {
        let viewport = context.input(|input| input.viewport().clone());
        self.maximised = viewport.maximized == Some(true);
        if !self.maximised && viewport.fullscreen != Some(true) {
            self.window = (context.viewport_rect().size() * context.zoom_factor()).round().into();
        }
    }
}
