//! Analyses whose tracks are known.

use super::RATE;
use crate::model::edit::{Edit, parse_recipe};
use crate::model::layers::Clip;
use crate::model::units::hz_from_pitch;
use crate::model::{Analysis, Peak, Selection, Track, TrackId};
use crate::progress::Progress;

/// A steady track on a grid of 10 ms, with a birth and a death.
pub fn steady(id: u64, start: f64, end: f64, hz: f64, amplitude: f32) -> Track {
    let (first, last) = ((100.0 * start).round() as u32, (100.0 * end).round() as u32);
    let peak = |frame: u32| {
        let time = f64::from(frame) / 100.0;
        Peak::new(time, hz, if frame == first || frame == last { 0.0 } else { amplitude }, 0.0)
            .with_turns(hz * time)
    };
    Track::new(TrackId(id), 0, (first..=last).map(peak).collect()).unwrap()
}

/// A track with peaks every 5 ms whose frequency and amplitude follow `course`, with a birth and a death.
pub fn moving(id: u64, start: f64, end: f64, course: impl Fn(f64) -> [f64; 2]) -> Track {
    let (first, last, mut turns) = ((200.0 * start).round() as u32, (200.0 * end).round() as u32, 0.0);
    let peak = |frame: u32| {
        let time = f64::from(frame) / 200.0;
        let [hz, amplitude] = course(time);
        turns += (course(time - 0.005)[0] + 4.0 * course(time - 0.0025)[0] + hz) / 1200.0;
        Peak::new(time, hz, if frame == first || frame == last { 0.0 } else { amplitude as f32 }, 0.0)
            .with_turns(turns)
    };
    Track::new(TrackId(id), 0, (first..=last).map(peak).collect()).unwrap()
}

pub fn analysis_of(tracks: impl IntoIterator<Item = Track>) -> Analysis {
    Analysis::new(tracks.into_iter().collect()).unwrap().with_rate(RATE).unwrap()
}

/// Five harmonics for each start, end and pitch. Notes that overlap a little are slurred.
pub fn phrase(notes: &[(f64, f64, f64)]) -> Analysis {
    let harmonic = |(id, (&(start, end, pitch), number)): (u64, (&(f64, f64, f64), f64))| {
        steady(id, start, end, number * hz_from_pitch(pitch), (0.2 / number) as f32)
    };
    analysis_of(
        (1..)
            .zip(notes.iter().flat_map(|note| (1..=5).map(move |number| (note, f64::from(number)))))
            .map(harmonic),
    )
}

/// A3 slurred to B3 at 0.6 s, a bow change to D4 at 1.2 s, a rest, and E4 from 2.2 s.
pub fn four_notes() -> Analysis {
    let notes = phrase(&[(0.1, 0.62, 57.0), (0.58, 1.18, 59.0), (1.22, 1.8, 62.0), (2.2, 2.8, 64.0)]);
    notes.with_header(|header| header.duration = 3.0).unwrap()
}

/// `analysis` after a recipe, which starts with everything selected.
pub fn edited(analysis: &Analysis, recipe: &str) -> Analysis {
    let steps = parse_recipe(recipe).unwrap();
    Edit::apply_all(&steps, analysis, &Selection::all(analysis), &Progress::default()).unwrap().analysis
}

/// The transients that are about as loud as [`clicks`](super::clicks).
pub fn loud_transients(analysis: &Analysis) -> Vec<&Clip> {
    analysis
        .remainder()
        .transients
        .all()
        .iter()
        .filter(|clip| clip.all_samples().any(|sample| sample > 0.05))
        .collect()
}
