//! A picture that grows as an analysis finds its tracks. It keeps pixels and no peaks, so it costs the
//! same for any length of sound.

use super::projection::Projection;
use super::raster::{Cell, Strip};
use super::scene::{FAINTEST, LINE_WIDTH, Pen, Stroke};
use super::{Canvas, Image, Palette, Shading, Viewport};
use crate::model::Peak;

#[derive(Clone)]
pub struct Sketch {
    projection: Projection,
    /// The amplitude that gets full ink.
    loudest: f32,
    cells: Vec<Cell>,
}

impl Sketch {
    pub fn new(viewport: Viewport, canvas: Canvas, loudest: f32) -> Self {
        let cells = vec![Cell::default(); canvas.width * canvas.height];
        Self { projection: Projection { viewport, canvas }, loudest: loudest.max(f32::MIN_POSITIVE), cells }
    }

    pub fn viewport(&self) -> Viewport {
        self.projection.viewport
    }

    pub fn add(&mut self, pieces: &[Vec<Peak>]) {
        let (Canvas { width, height, pixels_per_point }, top) =
            (self.projection.canvas, self.viewport().region().frequency.end);
        let mut strip = Strip { columns: 0..width, height, cells: &mut self.cells };
        for peaks in pieces.iter().filter(|peaks| peaks.iter().any(|peak| peak.frequency < top)) {
            self.projection.trace_columns(peaks, |from, to, amplitude, _| {
                let ink = Shading::Logarithmic.ink((amplitude / self.loudest).min(1.0), FAINTEST[0]);
                strip.draw(&Stroke { from, to, width: LINE_WIDTH * pixels_per_point, pen: Pen::Plain, ink });
            });
        }
    }

    pub fn image(&self, palette: &Palette) -> Image {
        let mut image = Image::filled(self.projection.canvas.width, self.projection.canvas.height, [0; 4]);
        image.cover(&self.cells, palette);
        image
    }
}
