use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch};
use proptest::prelude::*;

use super::kernel::{self, MAX_FRAMES, Oscillation, PADDING};
use super::moments::{Meter, Moments};
use super::*;
use crate::model::{Analysis, Peak, Selection, Track, TrackId};
use crate::testing::*;
use crate::{Edit, Progress};

/// One track at one time, written straight from McAulay and Quatieri's formulae.
fn reference(track: &Track, time: f64) -> f64 {
    let peaks = track.peaks();
    let level = |peak: &Peak| f64::from(peak.amplitude) * f64::from(1.0 - peak.bandwidth).sqrt();
    let after = peaks.partition_point(|peak| peak.time <= time);
    if after == 0 || after == peaks.len() {
        let end = &peaks[after.saturating_sub(1)];
        let fade = (1.0 - (time - end.time).abs() / 0.001).max(0.0);
        return fade * level(end) * (f64::from(end.phase) + TAU * end.frequency * (time - end.time)).cos();
    }
    let (from, to) = (&peaks[after - 1], &peaks[after]);
    let (length, t) = (to.time - from.time, time - from.time);
    let (start, speed, change) =
        (f64::from(from.phase), TAU * from.frequency, TAU * (to.frequency - from.frequency));
    let unwrap = ((start + speed * length - f64::from(to.phase) + 0.5 * change * length) / TAU).round();
    let gap = f64::from(to.phase) + TAU * unwrap - start - speed * length;
    let (square, cube) =
        (3.0 * gap / length.powi(2) - change / length, change / length.powi(2) - 2.0 * gap / length.powi(3));
    (level(from) + (level(to) - level(from)) * t / length)
        * (start + speed * t + square * t * t + cube * t.powi(3)).cos()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn rendering_agrees_with_the_reference(analysis in any_analysis()) {
        let sound = sound_in(crate::Layers::TRACKS, &analysis);
        prop_assert_eq!(sound.frames(), (analysis.duration() * f64::from(RATE)).round() as usize);
        for (channel, samples) in sound.channels().enumerate() {
            for (frame, &sample) in samples.iter().enumerate() {
                let tracks = analysis.tracks().iter().filter(|track| track.channel() == channel);
                let wanted: f64 = tracks.map(|track| reference(track, frame as f64 / f64::from(RATE))).sum();
                prop_assert!((f64::from(sample) - wanted).abs() < 1e-5, "{sample} for {wanted} at frame {frame}");
            }
        }
    }
}

#[test]
fn the_kernel_is_right_on_the_best_and_the_plainest_instructions() {
    for level in [Level::new(), Level::baseline()] {
        for (first, frames) in [(0, 1), (3, 7), (0, 16), (15, 2), (21, 100), (9, MAX_FRAMES)] {
            let turns = [123.4, 0.437_123, 3e-6, -4e-9];
            let oscillation = Oscillation::new(turns, [0.5, 0.0005], first..first + frames);
            let (mut out, mut moments) = ([1.0; MAX_FRAMES + 2 * PADDING], Moments::default());
            dispatch!(level, simd => Meter::default().measure_and_add(simd, &oscillation, [0.1, 0.001], &mut out, &mut moments));
            let (mut cosines, mut sines) = (moments.cosine(), moments.sine());
            for (frame, &sample) in out.iter().enumerate() {
                let n = frame as f64 - first as f64;
                let angle = TAU * turns.iter().rev().fold(0.0, |sum, coefficient| sum * n + coefficient);
                let inside = f64::from(u8::from((first..first + frames).contains(&frame)));
                let wanted = inside * (0.5 + 0.0005 * n) * angle.cos();
                assert!((f64::from(sample) - 1.0 - wanted).abs() < 3e-6, "frame {frame} of {frames}");
                let weight = |power: i32| inside * (0.1 + 0.001 * n).powi(power);
                cosines.iter_mut().zip(0..).for_each(|(left, power)| *left -= weight(power) * angle.cos());
                sines.iter_mut().zip(0..).for_each(|(left, power)| *left -= weight(power) * angle.sin());
            }
            assert!(cosines.iter().all(|left| left.abs() < 1e-4), "{cosines:?}");
            assert!(sines.iter().all(|left| left.abs() < 2e-4), "{sines:?}");
            dispatch!(level, simd => kernel::subtract(simd, &oscillation, &mut out));
            assert!(out.iter().all(|sample| (sample - 1.0).abs() < 3e-7));
        }
    }
}

#[test]
fn a_track_ten_minutes_in_is_as_exact_as_one_at_the_start() {
    let [early, late] =
        [0.0, 600.0].map(|start| rendered(&analysis_of([steady(1, start, start + 0.5, 9001.0, 0.5)])));
    assert!(fit_db(&early, &late[600 * RATE as usize..]) > 100.0);
}

#[test]
fn nothing_aliases() {
    let high = analysis_of([steady(1, 0.0, 0.5, 7000.0, 0.5), steady(2, 0.0, 0.5, 40_000.0, 0.5)])
        .with_rate(96_000)
        .unwrap();
    let higher = Edit::transpose(24.0).apply(&high, &Selection::all(&high)).unwrap().analysis;
    assert_eq!(largest(&rendered(&higher.with_rate(44_100).unwrap())), 0.0);

    let glide = Track::new(
        TrackId(1),
        0,
        vec![Peak::new(0.0, 20_000.0, 0.5, 0.0), Peak::new(1.0, 28_000.0, 0.5, 0.0)],
    );
    let samples = rendered(&analysis_of([glide.unwrap()]));
    assert!(largest(during(&samples, 0.1, 0.2)) > 0.49);
    assert!((largest(during(&samples, 0.35, 0.36)) - 0.25).abs() < 0.01);
    assert_eq!(largest(during(&samples, 0.5, 1.0)), 0.0);
}

#[test]
fn a_sound_without_its_tracks_is_silence_of_the_same_length() {
    let options = RenderOptions { rate: Some(8000), layers: crate::Layers::NONE, ..RenderOptions::default() };
    let sound =
        render(&analysis_of([steady(1, 0.0, 0.5, 440.0, 0.5)]), &options, &Progress::default()).unwrap();
    assert_eq!((sound.frames(), sound.rms()), (4000, 0.0));
    assert_eq!(render(&Analysis::default(), &options, &Progress::default()).unwrap().frames(), 0);
}

#[test]
fn peaks_with_a_bandwidth_share_their_energy_with_noise_around_them() {
    for (count, bandwidth) in [(1, 1.0), (1, 0.3), (20, 0.5), (500, 0.9)] {
        let noisy = |id: u32| {
            let plain = steady(id.into(), 0.0, 4.0, 40.0 + 29.0 * f64::from(id), 0.01);
            plain.with_peaks(plain.peaks().iter().map(|&peak| Peak { bandwidth, ..peak }).collect()).unwrap()
        };
        let analysis = analysis_of((0..count).map(noisy));
        let (noise, top) =
            (stem(crate::model::layers::Layer::Noise, &analysis), 450.0 + 29.0 * f64::from(count));
        let wanted = 10.0 * (0.5e-4 * f64::from(count) * f64::from(bandwidth)).log10();
        for half in noise.chunks(noise.len() / 2) {
            assert!((band_db(half, RATE, 0.0, top) - wanted).abs() < 1.0, "{count} at {bandwidth}");
        }
        assert!(band_db(&noise, RATE, top, 24_000.0) < wanted - 40.0);
        assert!(noise.iter().sum::<f32>().abs() / (noise.len() as f32) < 0.02 * largest(&noise), "an offset");
    }
}

/// The signal-to-noise ratio of each way of synthesis, on the twenty harmonics of Marchand and Raspaud's
/// table: with peaks every 64 samples at 44.1 kHz, and with this vibrato in hertz and tremolo, both at 8 Hz.
fn ratios_db(vibrato_hz: f64, tremolo: f64) -> [f64; 3] {
    const PAPER_RATE: u32 = 44_100;
    let harmonic = |number: f64, time: f64| {
        let turns = number * (440.0 * time + vibrato_hz / (TAU * 8.0) * (TAU * 8.0 * time).sin());
        (number * (440.0 + sine(8.0, vibrato_hz, time)), 0.05 * (1.0 + sine(8.0, tremolo, time)), turns)
    };
    let track = |number: u32| {
        let peak = |frame: u32| {
            let time = f64::from(64 * frame) / f64::from(PAPER_RATE);
            let (hz, amplitude, turns) = harmonic(number.into(), time);
            Peak::new(time, hz, amplitude as f32, 0.0).with_turns(turns)
        };
        Track::new(TrackId(number.into()), 0, (0..=690).map(peak).collect()).unwrap()
    };
    let sample = |frame: u32| {
        let all = (1..=20).map(|number| harmonic(number.into(), f64::from(frame) / f64::from(PAPER_RATE)));
        all.map(|(_, amplitude, turns)| amplitude * (TAU * turns).cos()).sum::<f64>() as f32
    };
    let (analysis, wanted) =
        (analysis_of((1..=20).map(track)), (0..PAPER_RATE).map(sample).collect::<Vec<_>>());
    [Synthesis::Integrated, Synthesis::Cubic, Synthesis::Resampled].map(|synthesis| {
        let options = RenderOptions { rate: Some(PAPER_RATE), synthesis, ..RenderOptions::default() };
        fit_db(
            &wanted,
            &render(&analysis, &options, &Progress::default()).unwrap().channels().next().unwrap()
                [..wanted.len()],
        )
    })
}

#[test]
fn the_three_ways_of_synthesis_reach_the_ratios_of_the_paper() {
    let table = [(0.0, 0.0), (220.0, 0.0), (0.0, 0.5), (220.0, 0.5)]
        .map(|(vibrato, tremolo)| ratios_db(vibrato, tremolo));
    println!("{table:.1?}");
    let [steady, vibrato, tremolo, both] = table;
    assert!(steady.iter().all(|&db| db > 100.0) && vibrato[1] > 95.0);
    for [_, cubic, resampled] in [tremolo, both] {
        assert!((cubic - 76.0).abs() < 1.0 && resampled > cubic + 10.0);
    }
    assert!(both[0] < both[1], "an integrated frequency loses the waveform");
}
