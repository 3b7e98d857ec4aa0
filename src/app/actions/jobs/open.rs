//! Opens files, leftovers and samples as documents.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::actions::outcome::Outcome;
use crate::app::actions::turn::Turn;
use crate::app::state::document::Document;
use crate::app::state::file_stamp::FileStamp;
use crate::app::state::jobs::JobKind;
use crate::app::state::original::with_source;
use crate::app::state::progress_sketch::ProgressSketch;
use crate::app::state::provenance::Leftover;
use crate::app::vocabulary::samples::Sample;
use crate::formats::{self, Cause, Content, Format, ReadOptions};
use crate::model::{Analysis, AnalysisOptions, Method, Setting, Settings};
use crate::operations::{analyze_recording, file_name, find_recording};
use crate::progress::Progress;

/// A recording is analysed at once.
pub fn file(turn: &mut Turn, path: PathBuf, options: ReadOptions) {
    let name = file_name(&path);
    let screen = turn.services.screen;
    let sketch = ProgressSketch::new(if turn.editor.workspace.is_empty() {
        screen.whole_canvas
    } else {
        screen.card_canvas
    });
    let shown = sketch.clone();
    let job = turn.start_job(JobKind::Opening, format!("Opening {name}"), move |progress| {
        let stamp = FileStamp::of(&path);
        let opened = formats::read_with(&path, &options, progress)?;
        let mut document = match opened.content {
            Content::Sound(sound) => {
                let options = AnalysisOptions::default();
                let analysis =
                    analyze_recording(&sound, &path, &options, progress, Some(&sketch.begin(&sound)))?;
                let mut document = Document::new(name.clone(), analysis, format!("Analyse {name}"));
                document.recording = Some(Arc::new(sound));
                document
            }
            Content::Analysis(analysis) => of_analysis(analysis, &path, format!("Open {name}"), progress),
        };
        document.provenance.stamp = stamp.filter(|_| opened.format == Some(Format::Indri));
        document.provenance.path = Some(path);
        document.analysis().index();
        let warnings = opened.warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        Ok(Outcome::Opened { document: Box::new(document), warnings })
    });
    job.sketch = Some(shown);
}

pub fn leftover(turn: &mut Turn, Leftover { file, provenance, .. }: Leftover) {
    turn.start_job(JobKind::Opening, format!("Recovering {}", provenance.name), move |progress| {
        let Content::Analysis(analysis) = formats::read(&file, progress)?.content else {
            return Err(Cause::Unrecognised.in_file(&file));
        };
        let path = provenance.path.as_ref().unwrap_or(&file);
        let mut document = of_analysis(analysis, path, "Recover unsaved work".into(), progress);
        document.analysis().index();
        document.provenance = provenance;
        document.mark_unsaved();
        Ok(Outcome::Recovered(Box::new(document), file))
    });
}

/// The samples are small enough to need no job.
pub fn sample(turn: &mut Turn, sample: &Sample) {
    let opened = formats::read_analysis(sample.bytes, &ReadOptions::default(), &Progress::default());
    match opened.map(|opened| opened.content) {
        Ok(Content::Analysis(analysis)) => turn.show(Document::new(
            sample.name.to_owned(),
            with_source(analysis),
            "Open a synthetic sample".to_owned(),
        )),
        _ => turn.editor.notices.fail(format!("The sample {} is damaged", sample.name)),
    }
}

fn of_analysis(analysis: Analysis, path: &Path, origin: String, progress: &Progress) -> Document {
    let recording = find_recording(&analysis, path, progress).map(Arc::new);
    let options = options_behind(analysis.settings());
    let mut document = Document::with_options(file_name(path), with_source(analysis), origin, options);
    document.recording = recording;
    document
}

/// The options that give these settings again. The adaptive method chooses all but the detail afresh.
fn options_behind(settings: &Settings) -> AnalysisOptions {
    let mut options = AnalysisOptions { density: settings.density, ..AnalysisOptions::default() };
    if let Some(method) = settings.method.filter(|&method| method != Method::Adaptive) {
        options.method = Some(method);
        for setting in Setting::ALL.iter().filter(|setting| setting.methods.contains(&method)) {
            *(setting.option)(&mut options) = (setting.used)(settings);
        }
    }
    options
}
