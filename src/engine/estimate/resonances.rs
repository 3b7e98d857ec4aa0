//! The resonances of a whole sound, and the filter that keeps them in place or moves them.
//!
//! At each hop the sound's power, from its tracks and its noise, is gathered around each harmonic. The envelope
//! is the line through those points in dB, blurred a little. It knows nothing of the valleys between harmonics, which belong to the
//! pitch and not to the resonances.

use rayon::prelude::*;

use super::pitch::{HOP_SECONDS, PitchCurve, hop_from, time_of};
use crate::engine::dsp::filter::{hann, kernel};
use crate::model::curve::line_at;
use crate::model::layers::noise::{bands, share_of};
use crate::model::units::{amplitude_from_db, db_from_amplitude};
use crate::model::{Analysis, Span};

/// With no pitch near, power is gathered in bands of this width.
const UNPITCHED_HZ: f64 = 300.0;
/// However low the pitch, no band is narrower than this.
const NARROWEST_HZ: f64 = 60.0;
/// A hop with no pitch borrows one from at most so many hops away.
const PITCH_REACH_HOPS: usize = 15;
const TOP_HZ: f64 = 20_000.0;
/// A point further under both its neighbours is a missing harmonic, and no part of the envelope.
const DEEPEST_DIP_DB: f32 = 15.0;
/// The envelope goes through this half-band filter: weights at so many steps away. What single harmonics have of
/// their own is then no resonance, and moves with them.
const BLUR: [(f64, f32); 5] =
    [(-3.0, -0.031_25), (-1.0, 0.281_25), (0.0, 0.5), (1.0, 0.281_25), (3.0, -0.031_25)];
/// A step is the largest of this share of the distance between harmonics, this share of the frequency, and this
/// many hertz. Longer steps colour the sound less, and hold narrow resonances less well.
const BLUR_SPACINGS: f64 = 0.8;
const BLUR_SHARE: f64 = 0.1;
const LEAST_BLUR_HZ: f64 = 180.0;
/// Under the lowest harmonic, the envelope changes by at most this much in the distance between two.
const STEEPEST_DB: f32 = 20.0;
/// The envelope has a floor this far under its highest point.
const RANGE_DB: f32 = 60.0;
/// Nothing changes by more, so that a faint and noisy partial does not come to the front.
const LARGEST_CHANGE_DB: f32 = 24.0;
/// The gains are smoothed over so many hops to each side. More flutters less, and blurs quick speech.
const SMOOTHING_HOPS: usize = 6;
/// Gains are kept at so many frequencies. They lie 20 Hz apart in the bass, and at equal ratios well above `KNEE_HZ`.
const COLUMNS: usize = 150;
const COLUMNS_PER_NEPER: f64 = 48.0;
const KNEE_HZ: f64 = 1000.0;

type Row = [f32; COLUMNS];

/// A gain for each time and frequency, which leaves the sound as loud as it was.
pub struct Recolouring {
    first: usize,
    /// The gains at each hop.
    rows: Vec<Row>,
}

/// The sound around one harmonic.
#[derive(Clone, Copy, Default)]
struct Point {
    power: f64,
    /// The sum of each part's frequency times its power.
    moment: f64,
}

impl Recolouring {
    /// The filter that gives each frequency of `analysis` the level which its envelope has at `ratio` times that
    /// frequency, during `span`.
    pub fn new(
        analysis: &Analysis,
        pitch: &PitchCurve,
        span: Span,
        ratio: impl Fn(f64) -> f64 + Sync,
    ) -> Self {
        let first = hop_from(span.start).saturating_sub(1);
        let measure = |hop: usize| {
            let spacing_hz = spacing_hz(pitch, hop);
            let points = points(analysis, time_of(hop), spacing_hz);
            (changes_db(&envelope(&points, spacing_hz), ratio(time_of(hop))), points)
        };
        let hops: Vec<(Row, Vec<Point>)> =
            (first..=hop_from(span.end)).into_par_iter().map(measure).collect();
        let powers: Vec<f64> =
            hops.iter().map(|(_, points)| points.iter().map(|point| point.power).sum()).collect();
        let reach = SMOOTHING_HOPS;
        let taps = kernel(reach, |offset| hann(offset, reach as f64 + 1.0));
        let row = |place: usize| {
            let near = || {
                let others = (0..taps.len()).filter_map(|tap| Some((tap, (place + tap).checked_sub(reach)?)));
                others.filter(|&(_, other)| other < hops.len()).map(|(tap, other)| (other, taps[tap]))
            };
            let mut db: Row = [0.0; COLUMNS];
            for (other, tap) in near() {
                for (sum, change) in db.iter_mut().zip(hops[other].0) {
                    *sum += tap as f32 * change;
                }
            }
            let gains = db.map(|db| amplitude_from_db(db.into()));
            let (mut before, mut after) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
            for (other, tap) in near() {
                before += tap * powers[other];
                let filtered =
                    |point: &Point| point.power * f64::from(at_frequency(&gains, point.hz())).powi(2);
                after += tap * hops[other].1.iter().map(filtered).sum::<f64>();
            }
            gains.map(|gain| gain * (before / after).sqrt() as f32)
        };
        Self { first, rows: (0..hops.len()).into_par_iter().map(row).collect() }
    }

    pub fn gain(&self, time: f64, hz: f64) -> f32 {
        let last = self.rows.len() - 1;
        let place = (time / HOP_SECONDS - self.first as f64).clamp(0.0, last as f64);
        let column = column_of(hz);
        let [before, after] =
            [0, 1].map(|later| at_column(&self.rows[last.min(place as usize + later)], column));
        before + (after - before) * place.fract() as f32
    }
}

impl Point {
    fn hz(&self) -> f64 {
        self.moment / self.power
    }

    fn add(&mut self, hz: f64, power: f64) {
        self.power += power;
        self.moment += power * hz;
    }
}

fn hz_of(column: usize) -> f64 {
    KNEE_HZ * (column as f64 / COLUMNS_PER_NEPER).exp_m1()
}

fn column_of(hz: f64) -> f32 {
    (COLUMNS_PER_NEPER as f32 * ((hz / KNEE_HZ) as f32).ln_1p()).min((COLUMNS - 1) as f32)
}

fn at_column(row: &Row, column: f32) -> f32 {
    let [below, above] = [0, 1].map(|higher| row[(COLUMNS - 1).min(column as usize + higher)]);
    below + (above - below) * column.fract()
}

fn at_frequency(row: &Row, hz: f64) -> f32 {
    at_column(row, column_of(hz))
}

/// The distance between the harmonics at `hop`.
fn spacing_hz(pitch: &PitchCurve, hop: usize) -> f64 {
    let near = (0..=PITCH_REACH_HOPS).flat_map(|away| [hop + away, hop.saturating_sub(away)]);
    near.filter_map(|hop| pitch.hz_at_hop(hop)).next().unwrap_or(UNPITCHED_HZ).max(NARROWEST_HZ)
}

/// The power at `time` around each multiple of `spacing_hz` that has any, in rising frequency.
fn points(analysis: &Analysis, time: f64, spacing_hz: f64) -> Vec<Point> {
    let mut points = vec![Point::default(); (TOP_HZ / spacing_hz) as usize + 1];
    let last = points.len() - 1;
    let place = |hz: f64| ((hz / spacing_hz).round() as usize).saturating_sub(1).min(last);
    for peak in analysis.tracks_during(Span::new(time, time)).filter_map(|track| track.at(time)) {
        points[place(peak.frequency)].add(peak.frequency, 0.5 * f64::from(peak.amplitude).powi(2));
    }
    if let Some(noise) = &analysis.remainder().noise {
        for channel in 0..noise.channel_count() {
            for (band, power) in bands(noise.layout().top_hz).into_iter().zip(noise.at(time, channel).power) {
                for (index, point) in
                    points.iter_mut().enumerate().take(place(band.end) + 1).skip(place(band.start))
                {
                    let hz = (index + 1) as f64 * spacing_hz;
                    let share = share_of(band, Span::new(hz, hz).widened(0.5 * spacing_hz));
                    point.add(hz, f64::from(power * share));
                }
            }
        }
    }
    points.retain(|point| point.power > 0.0);
    points
}

/// The level in dB at each column: the mean of those of the `points` near it.
fn envelope(points: &[Point], spacing_hz: f64) -> Row {
    let all: Vec<[f32; 2]> = points
        .iter()
        .map(|point| [point.hz() as f32, db_from_amplitude(point.power.sqrt() as f32)])
        .collect();
    let floor = all.iter().map(|[_, db]| *db).fold(f32::MIN, f32::max) - RANGE_DB;
    let is_dip = |index: usize| match (all.get(index.wrapping_sub(1)), all.get(index + 1)) {
        (Some(below), Some(above)) => all[index][1] < below[1].min(above[1]) - DEEPEST_DIP_DB,
        _ => false,
    };
    let mut line: Vec<[f32; 2]> =
        (0..all.len()).filter(|&index| !is_dip(index)).map(|index| all[index]).collect();
    // Under the lowest harmonic the line goes on as it arrives, so that a transposition can be taken back.
    if let [[hz, db], [next_hz, next_db], ..] = line[..] {
        let steepest = STEEPEST_DB / spacing_hz as f32;
        let slope = ((next_db - db) / (next_hz - hz).max(1.0)).clamp(-steepest, steepest);
        let reach = 3.0 * spacing_hz as f32;
        line.insert(0, [hz - reach, db - slope * reach]);
    }
    std::array::from_fn(|column| {
        let hz = hz_of(column);
        let step = (BLUR_SPACINGS * spacing_hz).max(BLUR_SHARE * hz).max(LEAST_BLUR_HZ);
        let term = |(away, weight): (f64, f32)| {
            weight * line_at(&line, (hz + away * step) as f32).map_or(0.0, |db| db.max(floor))
        };
        BLUR.into_iter().map(term).sum()
    })
}

/// At each column, how far `envelope` lies higher at `ratio` times the frequency.
fn changes_db(envelope: &Row, ratio: f64) -> Row {
    std::array::from_fn(|column| {
        (at_frequency(envelope, hz_of(column) * ratio) - envelope[column])
            .clamp(-LARGEST_CHANGE_DB, LARGEST_CHANGE_DB)
    })
}
