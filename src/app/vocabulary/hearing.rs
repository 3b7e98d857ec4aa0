//! The choices of what is heard.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hear {
    /// The whole sound, whatever is selected.
    Sound,
    /// The selected tracks if there are any, and else the whole.
    Selection,
    /// The recording, or the document as it was opened.
    Original,
}

/// What is heard of a mix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MixPart {
    Whole,
    Note,
    Rest,
    /// The recording, as it was before any change.
    Before,
}
