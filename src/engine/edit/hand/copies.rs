//! Copying, pasting and duplicating.

use crate::engine::edit::EditError;
use crate::engine::edit::layers::keep;
use crate::engine::edit::parts::on_whole_tracks;
use crate::engine::edit::remainder::added;
use crate::engine::edit::scope::{Made, Scope};
use crate::engine::synthesis::{RenderOptions, Renderer};
use crate::model::layers::{Clip, Remainder, Residual};
use crate::model::limits::{self, within};
use crate::model::{Analysis, Header, Peak, Selection, Sound, Span, distinct};
use crate::progress::Progress;

/// What is selected, as an analysis to paste. The whole sound brings its transients and its noise.
pub fn copy(analysis: &Analysis, selection: &Selection) -> Result<Analysis, EditError> {
    if selection.is_everything(analysis) {
        let remainder = Remainder { residual: Residual::default(), ..analysis.remainder().clone() };
        return Ok(analysis.with_remainder(remainder)?);
    }
    Ok(on_whole_tracks(Scope { analysis, selection, progress: &Progress::default() }, keep)?.analysis)
}

/// Adds `other` under new ids, and selects it. Channels that it lacks repeat those that it has. Those that
/// this sound lacks are folded in.
pub fn paste(scope: Scope, other: &Analysis, at: Option<f64>) -> Made {
    let first = other.tracks().iter().map(|track| track.span().start).reduce(f64::min).unwrap_or(0.0);
    let delay = match at {
        Some(at) => within("the time to paste at", at, limits::SECONDS, "s")? - first,
        None => 0.0,
    };
    let (own, theirs) = (scope.analysis.channel_count(), other.channel_count());
    let share = 1.0 / theirs.div_ceil(own) as f32;
    let moved = scope.progress.map(other.tracks(), |track| {
        let peaks = track.peaks().iter().map(|peak| Peak {
            time: (peak.time + delay).max(0.0),
            amplitude: peak.amplitude * share,
            ..*peak
        });
        Ok::<_, EditError>(track.with_peaks(distinct(peaks))?)
    })?;
    let tracks = moved.iter().flat_map(|track| {
        (track.channel() % own..own).step_by(theirs).map(|channel| track.clone().in_channel(channel))
    });
    let layers = other.remainder().in_channels(own)?.delayed(delay)?;
    let end = layers.end().min(other.duration() + delay);
    let mut remainder = scope.analysis.remainder().plus(&layers)?;
    if let Some(rate) = remainder.residual.clips().all().first().map(Clip::rate) {
        let time = Span::new(delay.max(0.0), end.max(0.0));
        remainder.residual = added(&remainder.residual, &sounded(layers, time, rate, scope)?)?;
    }
    let duration = scope.analysis.duration().max(end);
    scope.added(Header { remainder, duration, ..scope.header() }, tracks)
}

/// The transients and the noise of `layers` as samples. A residual needs them, to hold all that is not a track.
fn sounded(layers: Remainder, time: Span, rate: u32, scope: Scope) -> Result<Clip, EditError> {
    let header = Header { remainder: layers, channels: scope.analysis.channel_count(), ..Header::default() };
    let options = RenderOptions { rate: Some(rate), ..RenderOptions::default() };
    let [first, end] = [time.start, time.end].map(|time| (time * f64::from(rate)).round() as usize);
    let renderer = Renderer::new(&Analysis::assemble(header, Vec::new())?, &options)?;
    let channels = renderer.long_excerpt(first..end, scope.progress)?;
    Ok(Clip::new(first as f64 / f64::from(rate), Sound::of_layer(rate, channels)?))
}

/// The copy starts `by` so many seconds later, or else where the selection ends.
pub fn duplicate(scope: Scope, by: Option<f64>) -> Made {
    let start = scope.selection.span(scope.analysis).unwrap_or_default().start;
    let at = start + by.unwrap_or(scope.span().length());
    paste(scope, &copy(scope.analysis, scope.selection)?, Some(at))
}
