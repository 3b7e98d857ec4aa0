//! Analyses one region of a document again.

use super::{AnalysisError, AnalysisOptions, analyze};
use crate::model::edit::splice;
use crate::model::{Analysis, InvalidData, Peak, Region, Sound, Span, Track};
use crate::progress::Progress;

/// The sound on each side that is analysed too, so that the windows are full at the region's ends.
const CONTEXT_SECONDS: f64 = 0.25;

/// `analysis` with its tracks in `region` replaced by a new analysis of `sound`, its recording.
pub fn analyze_region(
    analysis: &Analysis,
    sound: &Sound,
    region: Region,
    options: &AnalysisOptions,
    progress: &Progress,
) -> Result<Analysis, AnalysisError> {
    let whole = Span::new(0.0, analysis.duration());
    let time = Span::new(whole.clamp(region.time.start), whole.clamp(region.time.end));
    if time.length() < analysis.settings().frame_seconds {
        return Err(
            InvalidData(format!("the time {} s holds no whole frame of the sound", region.time)).into()
        );
    }
    let lead = analysis.header().source.as_ref().map_or(Some(0.0), |source| source.lead_throughout(time));
    let lead = lead.ok_or_else(|| {
        InvalidData("the region has been cut or stretched, so the recording no longer fits it".into())
    })?;

    let (rate, wanted) = (f64::from(sound.rate()), time.widened(CONTEXT_SECONDS));
    let [first, end] = [wanted.start.max(0.0), wanted.end]
        .map(|time| (((time + lead) * rate).ceil() as usize).min(sound.frames()));
    let excerpt =
        Sound::new(sound.rate(), sound.channels().map(|samples| samples[first..end].to_vec()).collect())?;
    let start = (first as f64 / rate - lead).max(0.0);
    let moved = |track: &Track| {
        track.with_peaks(track.peaks().iter().map(|peak| Peak { time: peak.time + start, ..*peak }).collect())
    };
    let fresh: Vec<Track> =
        analyze(&excerpt, options, progress)?.tracks().iter().map(moved).collect::<Result<_, _>>()?;
    Ok(splice(analysis, fresh, Region { time, ..region })?)
}
