//! The jobs that play the open library into a document or a file.

use std::path::{Path, PathBuf};

use crate::app::document::Document;
use crate::app::editor::Editor;
use crate::app::jobs::Kind;
use crate::app::notices::capitalised;
use crate::app::request::Outcome;
use crate::engine::instrument::{Instrument, Performance, PerformanceOptions};
use crate::formats::{BitDepth, Cause, FileError, midi, sfz, write_performance};
use crate::operations::file_name;
use crate::progress::Progress;

/// Plays a MIDI file into a document, or into the WAV file `sound`.
pub fn score(editor: &mut Editor, score: PathBuf, sound: Option<PathBuf>) {
    let (options, title) = (editor.player.options, format!("Performing {}", file_name(&score)));
    play(editor, title, move |instrument, progress| perform(instrument, &score, sound, options, progress));
}

pub fn export_sfz(editor: &mut Editor, path: PathBuf) {
    play(editor, format!("Writing {}", file_name(&path)), move |instrument, progress| {
        sfz::write(instrument, &path, progress).map(|_| Outcome::exported(vec![path]))
    })
}

fn play(
    editor: &mut Editor,
    title: String,
    work: impl FnOnce(&Instrument, &Progress) -> Result<Outcome, FileError> + Send + 'static,
) {
    match editor.shelf.loaded.as_ref().map(|loaded| loaded.instrument.clone()) {
        Some(Ok(instrument)) => {
            editor.jobs.start(Kind::Exporting, None, title, move |progress| work(&instrument, progress));
        }
        Some(Err(cause)) => editor.notices.warn(capitalised(&cause)),
        None => {}
    }
}

fn perform(
    instrument: &Instrument,
    path: &Path,
    sound: Option<PathBuf>,
    options: PerformanceOptions,
    progress: &Progress,
) -> Result<Outcome, FileError> {
    let (score, in_score) = (midi::read(path)?, |cause: Cause| cause.in_file(path));
    let performance =
        Performance::new(instrument, &score, options).map_err(|cause| in_score(cause.into()))?;
    if let Some(path) = sound {
        write_performance(&performance, &path, None, BitDepth::default(), progress)?;
        return Ok(Outcome::exported(vec![path]));
    }
    let analysis = performance.analysis(progress).map_err(|error| in_score(error.into()))?;
    analysis.index();
    let document = Document::new(file_name(path), analysis, format!("Perform {}", performance.summary()));
    Ok(Outcome::opened(document))
}
