//! Writes an analysis in any format.

use std::io::{Seek, Write};
use std::path::Path;

use super::{Cause, FileError, Format, atomic, ats, csv, export, indri, json, sdif, spear, utu};
use crate::model::Analysis;
use crate::progress::Progress;

/// Writes an analysis. The file at `path` is replaced whole or not at all. [`Format::losses`] says what is left out.
///
/// ```
/// # use indri::{Content, Format, Progress};
/// # let analysis = "draw 0:440,1:440".parse::<indri::Edit>()?.apply(&Default::default(), &Default::default())?.analysis;
/// # let folder = tempfile::tempdir()?;
/// # let folder = folder.path();
/// let (path, progress) = (folder.join("tone.indri"), Progress::default());
/// indri::write(&analysis, &path, Format::Indri, &progress)?;
/// assert!(matches!(indri::read(&path, &progress)?.content, Content::Analysis(read) if read == analysis));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(
    analysis: &Analysis,
    path: impl AsRef<Path>,
    format: Format,
    progress: &Progress,
) -> Result<(), FileError> {
    atomic::replace(path.as_ref(), |out| write_to(analysis, out, format, progress))
}

pub(super) fn write_to(
    analysis: &Analysis,
    out: &mut (impl Write + Seek),
    format: Format,
    progress: &Progress,
) -> Result<(), Cause> {
    let plain = || export::plain(analysis);
    match format {
        Format::Indri => indri::write(analysis, out, progress),
        Format::Csv => csv::write(analysis, out, progress),
        Format::Json => json::write(analysis, out, progress),
        Format::SdifRbep => sdif::write_rbep(&plain()?, out, progress),
        Format::Sdif1trc => sdif::write_1trc(&plain()?, out, progress),
        Format::SpearPartials => spear::write_partials(&plain()?, out, progress),
        Format::SpearFrames => spear::write_frames(&plain()?, out, progress),
        Format::Ats => ats::write(&plain()?, out, progress),
        Format::Utu => utu::write(&plain()?, out, progress),
        Format::Lemur => Err(Cause::unsupported("Lemur files can be read, but not written")),
    }
}
