//! What a click or a drag in the plot does.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Lasso,
    Span,
    Band,
    Move,
    Pencil,
    Eraser,
    Split,
    Peak,
    Cut,
    Connect,
    Label,
    Note,
    Zoom,
}

/// What a selecting tool takes of the tracks that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Take {
    Whole,
    Parts,
    /// Only those that are born inside, and those whole.
    Born,
}

/// What the move tool does when it is dragged up or down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lift {
    Transpose,
    Semitones,
    Shift,
}

impl Tool {
    const SELECTING: [Self; 4] = [Self::Select, Self::Lasso, Self::Span, Self::Band];

    pub fn selects(self) -> bool {
        Self::SELECTING.contains(&self)
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::Select => {
                "Click a track to hear it, double-click for its harmonics, or drag a region. Shift adds, Alt removes, Ctrl toggles"
            }
            Self::Lasso => "Draw round what is to be selected. Shift adds, Alt removes, Ctrl toggles",
            Self::Span => "Drag across the time to select. Shift adds, Alt removes, Ctrl toggles",
            Self::Band => "Drag up or down the frequencies to select. Shift adds, Alt removes, Ctrl toggles",
            Self::Move => {
                "Drag in time or in frequency, with Shift in both. The handles stretch, and keep vibrato and attacks unless Shift is held. Esc calls it off"
            }
            Self::Pencil => {
                "Draw a new track. Start on a selected one to redraw it, or draw its level in the strip below"
            }
            Self::Eraser => "Drag over what is to go. If there is a selection, all else is safe",
            Self::Split => {
                "Click a track to split it there, with the others if it is selected. Shift splits every track"
            }
            Self::Peak => "Drag a peak, or with Alt its level. Zoom in until the peaks show as dots",
            Self::Cut => "Drag across the time to remove. Tracks are rejoined over the cut",
            Self::Connect => "Click one track and then another, or drag between them, to join them",
            Self::Label => "Click a track to label it, or drag a region to label the peaks in it",
            Self::Note => {
                "Click a note, or drag along it, to take it out. Drag its curve to transpose it, with Shift freely, or redraw that with the pencil"
            }
            Self::Zoom => {
                "Drag a region to zoom to it, with Shift into a new view. Click zooms in, Alt+click out"
            }
        }
    }
}

/// The tool in hand, and the settings of each.
#[derive(Clone, Copy, Debug)]
pub struct Tools {
    pub current: Tool,
    /// In the order of [`Tool::SELECTING`].
    takes: [Take; 4],
    pub lift: Lift,
    pub pencil_db: f64,
    /// The radius.
    pub eraser_points: f32,
    pub label: u16,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            current: Tool::default(),
            takes: [Take::Whole, Take::Parts, Take::Parts, Take::Parts],
            lift: Lift::Transpose,
            pencil_db: -24.0,
            eraser_points: 10.0,
            label: 1,
        }
    }
}

impl Tools {
    /// That of the tool in hand, or else of the select tool.
    pub fn take(&self) -> Take {
        self.takes[self.selecting()]
    }

    pub fn set_take(&mut self, take: Take) {
        self.takes[self.selecting()] = take;
    }

    fn selecting(&self) -> usize {
        Tool::SELECTING.iter().position(|&tool| tool == self.current).unwrap_or_default()
    }
}
