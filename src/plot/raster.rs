//! A scene as pixels.
//!
//! A pixel keeps the strongest ink that falls on it. So the order of drawing does not matter, dense
//! noise does not pile up into something loud, and strips can be drawn in parallel.

use rayon::prelude::*;

use super::palette::mix;
use super::scene::{Pen, Stroke};
use super::{Canvas, Rgb, Scene};
use crate::model::Span;

const STRIP_COLUMNS: usize = 128;

/// Rows of red, green, blue and alpha, not premultiplied.
#[derive(Clone, Debug)]
pub struct Image {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 4]>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    pen: Pen,
    ink: u8,
}

/// Some whole columns of the canvas, one after another.
struct Strip<'a> {
    first: usize,
    height: usize,
    cells: &'a mut [Cell],
}

impl Scene {
    /// The tracks, over the underlay if there is one, and otherwise over nothing.
    pub fn draw(&self, canvas: Canvas) -> Image {
        let Canvas { width, height, .. } = canvas;
        let mut cells = vec![Cell::default(); width * height];
        cells.par_chunks_mut(STRIP_COLUMNS * height).enumerate().for_each(|(index, cells)| {
            let mut strip = Strip { first: index * STRIP_COLUMNS, height, cells };
            let columns = Span::new(strip.first as f64, (strip.first + STRIP_COLUMNS) as f64);
            self.strokes(canvas, columns, |stroke| strip.draw(&stroke));
        });
        let mut image = self.draw_underlay(canvas).unwrap_or_else(|| Image::filled(width, height, [0; 4]));
        image.pixels.par_chunks_mut(width).enumerate().for_each(|(row, pixels)| {
            for (pixel, cell) in pixels.iter_mut().zip(cells[row..].iter().step_by(height)) {
                if cell.ink > 0 {
                    let (colour, opacity) = cell.pen.colour(f32::from(cell.ink) / 255.0, self.palette);
                    *pixel = over(colour, opacity, *pixel);
                }
            }
        });
        image
    }
}

impl Strip<'_> {
    /// Coverage is taken from each pixel's distance to the line.
    fn draw(&mut self, &Stroke { from, to, width, pen, ink }: &Stroke) {
        let reach = 0.5 * width + 0.5;
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        let per_square = 1.0 / (dx * dx + dy * dy).max(1e-12);
        let end = ((to[0] + reach + 0.5) as usize).min(self.first + self.cells.len() / self.height);
        for column in ((from[0] - reach + 0.5) as usize).max(self.first)..end {
            let x = column as f64 + 0.5 - from[0];
            let y_at = |x: f64, vertical: f64| {
                from[1] + dy * if dx > 1e-9 { (x / dx).clamp(0.0, 1.0) } else { vertical }
            };
            let near = Span::new(y_at(x - reach, 0.0), y_at(x + reach, 1.0)).widened(reach);
            let cells = &mut self.cells[(column - self.first) * self.height..][..self.height];
            for (row, cell) in
                cells.iter_mut().enumerate().take((near.end + 0.5) as usize).skip((near.start + 0.5) as usize)
            {
                let y = row as f64 + 0.5 - from[1];
                let along = ((x * dx + y * dy) * per_square).clamp(0.0, 1.0);
                let distance = ((x - along * dx).powi(2) + (y - along * dy).powi(2)).sqrt();
                let new = Cell { pen, ink: (255.0 * ink * (reach - distance).min(1.0) as f32) as u8 };
                if new.rank() > cell.rank() {
                    *cell = new;
                }
            }
        }
    }
}

impl Cell {
    /// The selection shows through any other track, and the pitch through that, except at their faint edges.
    fn rank(self) -> (u16, Pen) {
        let weight = match self.pen {
            Pen::Pitch => 6,
            Pen::Selected => 3,
            _ => 1,
        };
        (u16::from(self.ink) * weight, self.pen)
    }
}

impl Image {
    pub(super) fn filled(width: usize, height: usize, pixel: [u8; 4]) -> Self {
        Self { width, height, pixels: vec![pixel; width * height] }
    }

    /// Does nothing outside the image.
    pub(super) fn paint(&mut self, x: i64, y: i64, colour: Rgb, opacity: f32) {
        if (0..self.width as i64).contains(&x) && (0..self.height as i64).contains(&y) {
            let pixel = &mut self.pixels[y as usize * self.width + x as usize];
            *pixel = over(colour, opacity, *pixel);
        }
    }
}

pub(super) fn opaque([red, green, blue]: Rgb) -> [u8; 4] {
    [red, green, blue, 255]
}

/// `colour` over a pixel that is either opaque or empty.
fn over(colour: Rgb, opacity: f32, [red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    match alpha {
        0 => [colour[0], colour[1], colour[2], (255.0 * opacity) as u8],
        _ => opaque(mix([red, green, blue], colour, opacity.min(1.0))),
    }
}
