//! Sounds, measurements and random analyses that the tests share.

#[cfg(all(feature = "audio", target_os = "linux"))]
pub mod servers;

use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::engine::instrument::Instrument;
use crate::model::layers::noise::{Cell, Layout};
use crate::model::layers::{Clip, Clips, Layer, Noise, Remainder, Residual};
use crate::model::library::Library;
use crate::model::units::hz_from_pitch;
use crate::{Analysis, Layers, Marker, Peak, Progress, RenderOptions, Sound, Track, TrackId};

pub const RATE: u32 = 48_000;

/// Property tests are quick, and the same on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn samples_of(seconds: f64, signal: impl Fn(f64) -> f64) -> Vec<f32> {
    (0..(seconds * f64::from(RATE)) as u32)
        .map(|frame| signal(f64::from(frame) / f64::from(RATE)) as f32)
        .collect()
}

/// A mono sound that fades in and out over 50 ms.
pub fn sound_of(seconds: f64, signal: impl Fn(f64) -> f64) -> Sound {
    let fade = |time: f64| (0.25 * TAU * (time.min(seconds - time) / 0.05).min(1.0)).sin().powi(2);
    Sound::new(RATE, vec![samples_of(seconds, |time| fade(time) * signal(time))]).unwrap()
}

pub fn sine(hz: f64, amplitude: f64, time: f64) -> f64 {
    amplitude * (TAU * hz * time).cos()
}

/// Seeded white noise of this root mean square.
pub fn hiss(seconds: f64, rms: f32, seed: u64) -> Vec<f32> {
    let mut lots = crate::engine::synthesis::noise::lots(seed);
    (0..(seconds * f64::from(RATE)) as u32).map(|_| rms * 12f32.sqrt() * (lots.f32() - 0.5)).collect()
}

/// A click of 10 ms at each of `times`, in silence.
pub fn clicks(seconds: f64, times: &[f64]) -> Vec<f32> {
    let mut samples = samples_of(seconds, |_| 0.0);
    for (seed, time) in (100..).zip(times) {
        let burst = hiss(0.01, 0.2, seed).into_iter().zip(samples_of(0.01, |time| (-time / 0.002).exp()));
        let place = samples[(time * f64::from(RATE)) as usize..].iter_mut();
        place.zip(burst).for_each(|(sample, (noise, decay))| *sample = noise * decay);
    }
    samples
}

pub fn sum(parts: &[&[f32]]) -> Vec<f32> {
    (0..parts[0].len()).map(|frame| parts.iter().map(|part| part[frame]).sum()).collect()
}

pub fn mono(samples: Vec<f32>) -> Sound {
    Sound::new(RATE, vec![samples]).unwrap()
}

pub fn analysed(sound: &Sound) -> Analysis {
    crate::analyze(sound, &crate::AnalysisOptions::default(), &Progress::default()).unwrap()
}

/// `analysis` after a recipe, which starts with everything selected.
pub fn edited(analysis: &Analysis, recipe: &str) -> Analysis {
    let steps = crate::parse_recipe(recipe).unwrap();
    crate::Edit::apply_all(&steps, analysis, &crate::Selection::all(analysis), &crate::Progress::default())
        .unwrap()
        .analysis
}

/// A second of two sines, hiss at -46 dB, and clicks at 0.3 and 0.7 s.
pub fn rough_sound() -> Sound {
    let tones = sound_of(1.0, |time| sine(303.0, 0.2, time) + sine(1511.0, 0.1, time));
    mono(sum(&[tones.channel(0), &hiss(1.0, 0.005, 1), &clicks(1.0, &[0.3, 0.7])]))
}

/// The transients that are about as loud as [`clicks`].
pub fn loud_transients(analysis: &Analysis) -> Vec<&Clip> {
    analysis
        .remainder()
        .transients
        .all()
        .iter()
        .filter(|clip| clip.all_samples().any(|sample| sample > 0.05))
        .collect()
}

/// The mean square of the samples between two frequencies, in dB.
pub fn band_db(samples: &[f32], rate: u32, low_hz: f64, high_hz: f64) -> f64 {
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(samples.len());
    let (mut bins, count) = (fft.make_output_vec(), samples.len() as f64);
    let mut input: Vec<f64> = (0..)
        .zip(samples)
        .map(|(frame, &sample)| f64::from(sample) * (1.0 - (TAU * f64::from(frame) / count).cos()))
        .collect();
    fft.process(&mut input, &mut bins).unwrap();
    let inside = bins
        .iter()
        .enumerate()
        .filter(|(bin, _)| (low_hz..high_hz).contains(&(*bin as f64 * f64::from(rate) / count)));
    10.0 * (inside.map(|(_, bin)| bin.norm_sqr()).sum::<f64>() * 2.0 / (1.5 * count * count)).log10()
}

/// The first channel of one layer.
pub fn stem(layer: Layer, analysis: &Analysis) -> Vec<f32> {
    sound_in(Layers::only(layer), analysis).channel(0).to_vec()
}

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

pub fn library_of(analyses: &[Analysis]) -> Library {
    let mut library = Library::default();
    for analysis in analyses {
        for entry in crate::operations::library_entries(analysis, "phrase").unwrap() {
            library.add(entry);
        }
    }
    library
}

pub fn instrument_of(analyses: &[Analysis]) -> Instrument {
    Instrument::new(&library_of(analyses)).unwrap()
}

/// The first channel of the analysis's tracks.
pub fn rendered(analysis: &Analysis) -> Vec<f32> {
    sound_in(Layers::TRACKS, analysis).channel(0).to_vec()
}

pub fn sound_in(layers: Layers, analysis: &Analysis) -> Sound {
    crate::render(analysis, &RenderOptions { layers, ..RenderOptions::default() }, &Progress::default())
        .unwrap()
}

pub fn during(samples: &[f32], start: f64, end: f64) -> &[f32] {
    &samples[(start * f64::from(RATE)) as usize..(end * f64::from(RATE)) as usize]
}

pub fn largest(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |largest, sample| sample.abs().max(largest))
}

/// How far, in dB, the difference between the two lies under `wanted`.
pub fn fit_db(wanted: &[f32], got: &[f32]) -> f64 {
    assert_eq!(wanted.len(), got.len());
    let energy: f64 = wanted.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    let error: f64 = wanted.iter().zip(got).map(|(&wanted, &got)| f64::from(wanted - got).powi(2)).sum();
    10.0 * (energy / error).log10()
}

/// The amplitude at one frequency, through a Hann window.
pub fn amplitude_at(samples: &[f32], hz: f64) -> f64 {
    let (mut real, mut imaginary, count) = (0.0, 0.0, samples.len() as f64);
    for (frame, &sample) in samples.iter().enumerate() {
        let weighted = f64::from(sample) * (1.0 - (TAU * frame as f64 / count).cos());
        let (sin, cos) = (TAU * hz * frame as f64 / f64::from(RATE)).sin_cos();
        (real, imaginary) = (real + weighted * cos, imaginary + weighted * sin);
    }
    2.0 * real.hypot(imaginary) / count
}

/// Fails if the samples jump. Low sines and ramps of a few milliseconds have a third difference
/// well under this bound, and a step of -50 dB exceeds it.
#[track_caller]
pub fn assert_no_click(samples: &[f32]) {
    for (frame, four) in samples.windows(4).enumerate() {
        let jerk = four[3] - 3.0 * four[2] + 3.0 * four[1] - four[0];
        assert!(jerk.abs() < 0.004, "a click of {jerk} at {} s", frame as f64 / f64::from(RATE));
    }
}

/// Up to a dozen wandering tracks in two channels, unevenly spaced, some with peaks that all but coincide.
pub fn any_analysis() -> impl Strategy<Value = Analysis> {
    let gap = prop_oneof![9 => 0.001..0.05, 1 => 1e-12..1e-6];
    let peak = (gap, -0.01..0.01, prop_oneof![Just(0f32), 0f32..0.3], -3.0f32..3.0, 0f32..0.5, 0..3u16);
    let track = (0.0..1.0, 30.0..15_000.0, 0..2usize, prop::collection::vec(peak, 1..40));
    prop::collection::vec(track, 1..12).prop_map(|tracks| {
        let tracks = (0..).zip(tracks).map(|(id, (mut time, mut frequency, channel, peaks))| {
            let peaks = peaks.into_iter().map(
                |(gap, drift, amplitude, phase, bandwidth, label): (f64, f64, _, _, _, _)| {
                    (time, frequency) = (time + gap, frequency * (1.0 + drift));
                    Peak { time, frequency, amplitude, phase, bandwidth, label }
                },
            );
            Track::new(TrackId(3 * id), channel, peaks.collect()).unwrap()
        });
        analysis_of(tracks).with_markers(vec![Marker::new(0.25, "é \"<a>\",\n")]).unwrap()
    })
}

/// The same, with transients, noise and a residual in two channels.
pub fn any_layered_analysis() -> impl Strategy<Value = Analysis> {
    (any_analysis(), prop::collection::vec(0.0..1.0, 0..4), any::<u64>()).prop_map(
        |(analysis, onsets, seed)| {
            let stereo = |seconds: f64| {
                Sound::new(8000, vec![hiss(seconds / 6.0, 0.01, seed), hiss(seconds / 6.0, 0.02, !seed)])
                    .unwrap()
            };
            let cell = |time: f64, channel: usize| Cell {
                power: std::array::from_fn(|band| 1e-6 * (time as f32 + band as f32)),
                correlation: [-0.5 * channel as f32; 25],
            };
            let times = (0..=20).map(|frame| f64::from(frame) / 20.0 * analysis.duration());
            let remainder = Remainder {
                transients: Clips::new(
                    onsets.into_iter().map(|share: f64| Clip::new(share * analysis.duration(), stereo(0.01))),
                ),
                noise: Noise::made(Layout { partners: vec![0, 0], top_hz: 4000.0 }, times, cell).unwrap(),
                residual: Residual::new(Clip::new(0.0, stereo(analysis.duration()))),
            };
            analysis.with_remainder(remainder).unwrap()
        },
    )
}
