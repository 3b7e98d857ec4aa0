//! The colours of a plot.

pub type Rgb = [u8; 3];

#[derive(Debug, PartialEq)]
pub struct Palette {
    pub background: Rgb,
    pub grid: Rgb,
    pub text: Rgb,
    /// A quiet track and a loud one.
    pub track: [Rgb; 2],
    pub selected: [Rgb; 2],
    /// Tracks that are muted, or have no label when labels are shown.
    pub grey: Rgb,
    pub pitch: Rgb,
    /// The loudest of the underlay.
    pub underlay: Rgb,
    /// Chosen to differ under the common kinds of colour blindness, and from the selection.
    labels: [Rgb; 7],
}

impl Palette {
    pub const DARK: Self = Self {
        background: [13, 16, 22],
        grid: [32, 38, 49],
        text: [150, 160, 176],
        track: [[36, 112, 228], [214, 248, 255]],
        selected: [[255, 150, 30], [255, 222, 130]],
        grey: [128, 134, 146],
        pitch: [255, 92, 160],
        underlay: [132, 78, 150],
        labels: [
            [86, 196, 255],
            [64, 220, 160],
            [255, 122, 190],
            [236, 240, 110],
            [168, 150, 255],
            [255, 104, 96],
            [200, 255, 240],
        ],
    };
    pub const LIGHT: Self = Self {
        background: [253, 253, 251],
        grid: [229, 232, 237],
        text: [84, 94, 110],
        track: [[70, 134, 220], [6, 24, 66]],
        selected: [[216, 92, 0], [200, 62, 0]],
        grey: [130, 136, 146],
        pitch: [204, 20, 120],
        underlay: [206, 160, 216],
        labels: [
            [0, 114, 190],
            [0, 140, 100],
            [200, 50, 140],
            [150, 130, 0],
            [100, 70, 220],
            [190, 30, 30],
            [0, 80, 90],
        ],
    };

    pub const LABEL_COLOURS: u8 = 7;

    /// Colours repeat every [`Self::LABEL_COLOURS`] labels. Label 0 has none.
    pub fn label(&self, label: u16) -> Rgb {
        label.checked_sub(1).map_or(self.grey, |index| self.labels[usize::from(index) % self.labels.len()])
    }
}

/// The colour `share` of the way from `from` to `to`.
#[inline]
pub fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    std::array::from_fn(|index| {
        (f32::from(from[index]) * (1.0 - share) + f32::from(to[index]) * share + 0.5) as u8
    })
}
