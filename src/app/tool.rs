//! What a click or a drag in the plot does.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Zoom,
    Cut,
    Connect,
    Label,
}

impl Tool {
    pub const ALL: [Self; 5] = [Self::Select, Self::Zoom, Self::Cut, Self::Connect, Self::Label];

    pub fn hint(self) -> &'static str {
        match self {
            Self::Select => {
                "Click a track to hear it, or drag a region. Shift adds, Alt removes, Ctrl toggles"
            }
            Self::Zoom => {
                "Drag a region to zoom to it, with Shift into a new view. Click zooms in, Alt+click out"
            }
            Self::Cut => "Drag across the time to remove. Tracks are rejoined over the cut",
            Self::Connect => "Click one track and then another, or drag between them, to join them",
            Self::Label => "Click a track to label it, or drag a region to label the peaks in it",
        }
    }
}

/// The tool in hand, and the settings of each.
#[derive(Clone, Copy, Debug)]
pub struct Tools {
    pub current: Tool,
    /// A region takes only the tracks that are born in it.
    pub born_in: bool,
    pub label: u16,
}

impl Default for Tools {
    fn default() -> Self {
        Self { current: Tool::default(), born_in: false, label: 1 }
    }
}
