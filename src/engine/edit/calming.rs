//! Calms the tracks of an analysis from the first release, which ripple with the hiss around them.
//!
//! Each track's movement about its own frequency is low-passed, except at attacks and stops, and what goes joins
//! the other layers. The sound stays as it was, and from then on it takes an edit as a new analysis does.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::EditError;
use super::leftover::layers_with_leftover;
use crate::engine::dsp::filter::{low_pass, weighted};
use crate::engine::estimate::leaps::Leaps;
use crate::engine::synthesis::render_whole;
use crate::model::segment::{Segment, advance, locate};
use crate::model::{Analysis, Header, InvalidData, Method, Peak, Settings, Span, Track, wrap_turns};
use crate::progress::Progress;

/// Movements up to about this rate are a partial's own.
const CUTOFF_HZ: f64 = 50.0;
/// The movement is read at steps of this length, which is finer than any two peaks of the first release.
const STEP_SECONDS: f64 = 0.001;
/// The filter reaches so many steps to each side.
const REACH_STEPS: usize = 20;
/// A calmed track needs no peaks closer than this.
const CLOSEST_SECONDS: f64 = 0.005;
/// A track with no peaks closer than this is calm already.
const CALM_SECONDS: f64 = 0.01;

/// Whether `analysis` has rippling tracks, and a residual that can take their ripple.
pub fn is_restless(analysis: &Analysis) -> bool {
    let settings = analysis.settings();
    settings.method == Some(Method::Adaptive) && !settings.is_calm && analysis.layers().residual
}

/// `analysis` with the same sound, ids and labels, and calm tracks.
pub fn calmed(analysis: &Analysis, progress: &Progress) -> Result<Analysis, EditError> {
    let sound = render_whole::<EditError>(analysis, &progress.part(0.0, 0.2))?;
    let leaps = Leaps::of(&sound);
    let mut sharp = [leaps.attacks(), leaps.stops()].concat();
    sharp.sort_by(f64::total_cmp);
    let filter = low_pass(CUTOFF_HZ * STEP_SECONDS, REACH_STEPS);
    let calm = |track| Ok::<_, EditError>(calmed_track(track, &sharp, &filter)?);
    let tracks = progress.part(0.2, 0.6).map(analysis.tracks(), calm)?;
    let header = Header {
        remainder: layers_with_leftover(analysis, [analysis.tracks(), &tracks], &progress.part(0.6, 1.0))?,
        settings: Settings { is_calm: true, ..analysis.settings().clone() },
        ..analysis.header().clone()
    };
    Ok(Analysis::assemble(header, tracks)?)
}

/// The peaks that stay are chosen by their times alone, so a partial keeps the same ones in every channel.
fn calmed_track(track: &Track, sharp: &[f64], filter: &[f64]) -> Result<Track, InvalidData> {
    let peaks = track.peaks();
    if peaks.array_windows().all(|[from, to]| to.time - from.time >= CALM_SECONDS) {
        return Ok(track.clone());
    }
    let carrier = carrier(peaks);
    let movement = movement(peaks, &carrier);
    let reach = REACH_STEPS as f64 * STEP_SECONDS;
    let mut calm = vec![peaks[0]];
    for (peak, carrier) in peaks.iter().zip(&carrier).take(peaks.len() - 1).skip(1) {
        let near = Span::new(peak.time, peak.time).widened(reach);
        let is_sharp =
            sharp.get(sharp.partition_point(|&time| time < near.start)).is_some_and(|&at| at < near.end);
        let last = calm[calm.len() - 1];
        if is_sharp {
            calm.push(*peak);
        } else if peak.time - last.time >= CLOSEST_SECONDS {
            let step = ((peak.time - peaks[0].time) / STEP_SECONDS).round() as usize;
            let value = weighted(&movement[step..], filter);
            calm.push(
                Peak { amplitude: value.norm() as f32, ..*peak }.with_turns(carrier + value.arg() / TAU),
            );
        }
    }
    calm.push(peaks[peaks.len() - 1]);
    track.with_peaks(calm)
}

/// The turns that the frequencies alone have made by each peak.
fn carrier(peaks: &[Peak]) -> Vec<f64> {
    let mut turns = vec![0.0];
    for [from, to] in peaks.array_windows() {
        turns.push(wrap_turns(turns[turns.len() - 1] + advance(from, to).0));
    }
    turns
}

/// The amplitude, and the lead over the `carrier`, at each step. The filter's reach of silence comes first.
fn movement(peaks: &[Peak], carrier: &[f64]) -> Vec<Complex64> {
    let span = Span::new(peaks[0].time, peaks[peaks.len() - 1].time);
    let mut movement = vec![Complex64::ZERO; REACH_STEPS];
    let mut index = 1;
    for step in 0..=(span.length() / STEP_SECONDS) as u32 {
        let time = span.start + f64::from(step) * STEP_SECONDS;
        index = locate(peaks, time, index).clamp(1, peaks.len() - 1);
        let (from, segment) = (&peaks[index - 1], Segment::ending_at(peaks, index));
        let made = from.frequency.midpoint(segment.frequency_at(time)) * (time - from.time);
        let lead = wrap_turns(segment.turns_at(time) - carrier[index - 1] - made);
        movement.push(Complex64::from_polar(segment.amplitude_at(time), TAU * lead));
    }
    movement
}
