//! A scene with its axes, title and settings, laid out for a file.

use std::ops::RangeInclusive;
use std::path::Path;

use super::{Canvas, Scene, png, svg, ticks};
use crate::formats::has_extension;
use crate::model::InvalidData;
use crate::model::limits::within;

/// Left, top, right and bottom, in points.
const MARGINS: [f64; 4] = [76.0, 34.0, 44.0, 52.0];
pub(super) const TEXT_POINTS: f64 = 12.0;
const SEPARATOR: &str = "  ·  ";
/// Text and lines grow with figures that are larger than this.
const NATURAL_SIZE: [f64; 2] = [1600.0, 900.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FigureFormat {
    Png,
    Svg,
}

impl FigureFormat {
    pub fn for_path(path: &Path) -> Option<Self> {
        let formats = [("png", Self::Png), ("svg", Self::Svg)];
        formats.into_iter().find(|(extension, _)| has_extension(path, extension)).map(|(_, format)| format)
    }
}

pub struct Figure {
    pub(super) scene: Scene,
    pub(super) size: [usize; 2],
    /// The top left of the plot.
    pub(super) origin: [usize; 2],
    pub(super) plot: Canvas,
    /// The columns and the rows of the plot that have a grid line.
    pub(super) grid: [Vec<usize>; 2],
    pub(super) labels: Vec<Label>,
}

pub(super) struct Label {
    pub text: String,
    /// The anchor, and the middle of the line of text.
    pub at: [f64; 2],
    /// The share of the text that lies left of the anchor.
    pub align: f64,
}

impl Figure {
    pub const PIXELS: RangeInclusive<usize> = 200..=8192;

    pub fn new(scene: Scene, title: &str, size: [usize; 2]) -> Result<Self, InvalidData> {
        within("the width", size[0], Self::PIXELS, "pixels")?;
        within("the height", size[1], Self::PIXELS, "pixels")?;
        let point = (size[0] as f64 / NATURAL_SIZE[0]).min(size[1] as f64 / NATURAL_SIZE[1]).max(1.0);
        let [left, top, right, bottom] = MARGINS.map(|points| (points * point).round());
        let (width, height) = (size[0] as f64 - left - right, size[1] as f64 - top - bottom);
        let viewport = scene.viewport;
        let (mut grid, mut labels) = ([Vec::new(), Vec::new()], Vec::new());
        let mut label = |text: String, at: [f64; 2], align: f64| labels.push(Label { text, at, align });

        for tick in ticks::times(viewport.time, width / point) {
            let x = viewport.time.fraction_of(tick.place) * width;
            grid[0].push(x as usize);
            label(tick.label, [left + x, top + height + 13.0 * point], 0.5);
        }
        let row = |place: f64| (1.0 - viewport.height.fraction_of(place)) * height;
        for tick in ticks::frequencies(&viewport, height / point) {
            grid[1].push(row(tick.place) as usize);
            label(tick.label, [left - 8.0 * point, top + row(tick.place)], 1.0);
        }
        for tick in ticks::notes(&viewport, height / point) {
            label(tick.label, [left + width + 8.0 * point, top + row(tick.place)], 0.0);
        }
        label(title.replace(char::is_control, " "), [left, 0.5 * top], 0.0);
        // Those that do not fit are left out. A letter is about half as wide as the text is high.
        let (mut facts, room) =
            (scene.analysis.facts(), (size[0] as f64 - left) / (0.52 * TEXT_POINTS * point));
        while facts.join(SEPARATOR).chars().count() as f64 > room {
            facts.pop();
        }
        label(facts.join(SEPARATOR), [left, size[1] as f64 - 15.0 * point], 0.0);

        let plot = Canvas { width: width as usize, height: height as usize, pixels_per_point: point };
        Ok(Self { scene, size, origin: [left as usize, top as usize], plot, grid, labels })
    }

    pub fn encode(&self, format: FigureFormat) -> std::io::Result<Vec<u8>> {
        match format {
            FigureFormat::Png => png::encode(&png::draw(self)),
            FigureFormat::Svg => svg::encode(self),
        }
    }
}
