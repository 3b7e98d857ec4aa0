//! The sound that a document's edits are compared with.

use super::document::Document;
use crate::model::{Analysis, Source};

#[derive(Clone, Copy)]
pub enum Original<'a> {
    Recording,
    /// The first state of the history stands for a recording that is not at hand.
    AsOpened(&'a Analysis),
}

impl<'a> Original<'a> {
    /// The original of `document`, or why it has none.
    pub fn of(document: &'a Document) -> Result<Self, &'static str> {
        if document.recording.is_some() {
            return Ok(Self::Recording);
        }
        let opened = document.history().origin();
        match &opened.header().source {
            None => Err("This document was made here, so it has no original"),
            Some(source) if !source.lines_up_with(&Source::without_file()) => Err(
                "The recording is not at hand, and this file was cut or stretched before it was saved. Put the recording beside it and reopen",
            ),
            Some(source) if source.has_file() && !opened.layers().residual => Err(
                "The recording is not at hand, and this file has no residual to rebuild it from. Put the recording beside it and reopen",
            ),
            Some(_) => Ok(Self::AsOpened(opened)),
        }
    }
}

/// `analysis` with a source, by which [`Original::AsOpened`] stays in step through cuts and stretches.
pub fn with_source(analysis: Analysis) -> Analysis {
    if analysis.header().source.is_some() {
        return analysis;
    }
    analysis.with_header(|header| header.source = Some(Source::without_file())).unwrap_or(analysis)
}
