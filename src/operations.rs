//! What the window and the command line both do with files, where it takes more than one layer.

use std::path::Path;

use crate::engine::analysis::{AnalysisError, AnalysisOptions, analyze};
use crate::formats::{self, Cause, Content, FileError, Format};
use crate::model::{Analysis, Sound, Source};
use crate::plot::{Figure, FigureFormat, Scene};
use crate::progress::Progress;

/// Analyses the recording that was read from `path`, and notes where it is.
pub fn analyze_recording(
    sound: &Sound,
    path: &Path,
    options: &AnalysisOptions,
    progress: &Progress,
) -> Result<Analysis, FileError> {
    let source = Source::new(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), sound.frames());
    let analysis = analyze(sound, options, progress).map_err(|error| match error {
        AnalysisError::Invalid(cause) => Cause::from(cause),
        AnalysisError::Cancelled(cause) => cause.into(),
    });
    let noted =
        analysis.and_then(|analysis| Ok(analysis.with_header(|header| header.source = Some(source))?));
    noted.map_err(|cause| cause.in_file(path))
}

/// The recording behind the analysis that was read from `path`: where it was, or else beside the
/// analysis, as it is when both have been moved.
pub fn find_recording(analysis: &Analysis, path: &Path, progress: &Progress) -> Option<Sound> {
    let source = analysis.header().source.as_ref()?;
    let beside = path.with_file_name(source.path.file_name()?);
    [&source.path, &beside].into_iter().find_map(|path| match formats::read(path, progress).ok()?.content {
        Content::Sound(sound) if (sound.frames(), Some(sound.rate())) == (source.frames, analysis.rate()) => {
            Some(sound)
        }
        _ => None,
    })
}

/// The track format that the name of an output asks for.
pub fn format_for(path: &Path) -> Result<Format, FileError> {
    Format::for_path(path).ok_or_else(|| wrong_extension(path, ".indri, .csv or .json"))
}

/// Refuses any other name for a sound, so that a slip cannot overwrite an analysis.
pub fn require_wav(path: &Path) -> Result<(), FileError> {
    if formats::has_extension(path, "wav") { Ok(()) } else { Err(wrong_extension(path, ".wav")) }
}

pub fn export_figure(scene: Scene, title: &str, size: [usize; 2], path: &Path) -> Result<(), FileError> {
    let format = FigureFormat::for_path(path).ok_or_else(|| wrong_extension(path, ".png or .svg"))?;
    let encode = || Ok::<_, Cause>(Figure::new(scene, title, size)?.encode(format)?);
    formats::write_bytes(path, &encode().map_err(|cause| cause.in_file(path))?)
}

/// The last part of a path, for titles.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().replace(char::is_control, " ")
}

fn wrong_extension(path: &Path, choices: &str) -> FileError {
    Cause::unsupported(format!("the name must end in {choices}")).in_file(path)
}
