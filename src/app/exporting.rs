//! The job that writes something made from a document.

use std::path::{Path, PathBuf};

use super::document::Document;
use super::jobs::{Jobs, Kind};
use super::purpose::Purpose;
use super::request::Outcome;
use super::view::View;
use crate::formats::recipe::write_recipe;
use crate::formats::{self, Cause, FileError, write_wav};
use crate::model::edit::Edit;
use crate::model::{Analysis, Selection};
use crate::operations::{
    NotesFormat, export_figure, file_name, format_for, spare_recording, stem_paths, thinned, write_stems,
};
use crate::plot::Palette;

/// The document stays as it is.
pub fn export(
    jobs: &mut Jobs,
    view: &View,
    document: &Document,
    palette: &'static Palette,
    purpose: Purpose,
    path: PathBuf,
) {
    let (scene, title, recipe) =
        (view.scene(document, palette), document.name.clone(), document.history().recipe());
    let own_path = document.path.clone();
    jobs.start(Kind::Exporting, None, format!("Writing {}", file_name(&path)), move |progress| {
        let tracks = |only_selected: bool| {
            tracks_of(&scene.analysis, only_selected.then_some(&scene.selection), &path)
        };
        spare_recording(&scene.analysis, own_path.as_deref(), &path)?;
        let mut warnings = Vec::new();
        match purpose {
            Purpose::Sound { options, only_selected } => {
                warnings = write_wav(&tracks(only_selected)?, &path, &options, progress)?;
            }
            Purpose::Stems(options) => {
                let stems = stem_paths(&scene.analysis, &path);
                // The file dialog has asked about none of these names.
                if let Some((_, taken)) = stems.iter().find(|(_, stem)| stem.exists()) {
                    return Err(Cause::unsupported("it is there already; choose another name").in_file(taken));
                }
                let warnings = write_stems(&scene.analysis, own_path.as_deref(), &stems, &options, progress)?;
                return Ok(Outcome::Exported {
                    paths: stems.into_iter().map(|(_, stem)| stem).collect(),
                    warnings,
                });
            }
            Purpose::View { size, .. } => export_figure(scene, &title, size, &path)?,
            Purpose::Notes => NotesFormat::for_path(&path)?.write(&scene.analysis, &path)?,
            Purpose::SaveRecipe => {
                return Ok(Outcome::exported(write_recipe(&recipe, &path, progress)?));
            }
            purpose => {
                let (format, most) = match purpose {
                    Purpose::Tracks { format, most } => (format, most),
                    _ => (format_for(&path)?, None),
                };
                let mut analysis = tracks(matches!(purpose, Purpose::SaveSelected))?;
                if let Some(most) = most {
                    analysis =
                        thinned(&analysis, most, format, progress).map_err(|cause| cause.in_file(&path))?;
                }
                formats::write(&analysis, &path, format, progress)?;
                // The dialog of an export has said what is lost.
                warnings = if matches!(purpose, Purpose::SaveSelected) {
                    format.losses(&analysis)
                } else {
                    Vec::new()
                };
            }
        }
        Ok(Outcome::Exported { paths: vec![path], warnings })
    });
}

fn tracks_of(analysis: &Analysis, selection: Option<&Selection>, path: &Path) -> Result<Analysis, FileError> {
    let Some(selection) = selection else { return Ok(analysis.clone()) };
    let kept = Edit::Keep.apply(analysis, selection);
    kept.map(|kept| kept.analysis).map_err(|cause| Cause::unsupported(cause).in_file(path))
}
