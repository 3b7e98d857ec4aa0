//! Sources that name no file, and so are never stored.

use std::path::PathBuf;

use crate::model::Source;

impl Source {
    /// A source that only keeps count of cuts and stretches, for an analysis that has no recording.
    pub(crate) fn without_file() -> Self {
        Self::new(PathBuf::new(), 0)
    }

    pub(crate) fn has_file(&self) -> bool {
        !self.path.as_os_str().is_empty()
    }
}
