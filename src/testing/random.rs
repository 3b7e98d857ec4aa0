//! Random analyses and steps, for the tests of properties.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::analyses::analysis_of;
use super::signals::hiss;
use crate::model::edit::{Edit, NoteEdit, Rules, SelectMode};
use crate::model::layers::noise::{Cell, Layout};
use crate::model::layers::{Clip, Clips, Noise, Remainder, Residual};
use crate::model::mix::Marked;
use crate::model::notes::{Bow, Side};
use crate::model::{
    Analysis, AnalysisOptions, Layers, Marker, Method, Peak, Region, Setting, Sound, Span, Track, TrackId,
};

/// Property tests are quick, and the same on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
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

/// Any of the settings that some method has, each anywhere in its range.
fn any_options() -> impl Strategy<Value = AnalysisOptions> {
    let shares = prop::collection::vec(prop::option::of(0.0..1.0), Setting::ALL.len());
    (prop::sample::select(&Method::ALL[..]), shares).prop_map(|(method, shares)| {
        let mut options =
            AnalysisOptions { method: (method != Method::default()).then_some(method), ..Default::default() };
        for (setting, share) in Setting::ALL.iter().zip(shares) {
            if setting.methods.contains(&method) {
                let range = Span::new(*setting.range.start(), *setting.range.end());
                *(setting.option)(&mut options) = share.map(|share| range.at(share));
            }
        }
        options
    })
}

/// An `analyse` or a `take-out`.
pub fn any_analysing_step() -> impl Strategy<Value = Edit> {
    let span =
        |end: f64| prop_oneof![Just(Span::ALL), (0.0..end, 0.0..end).prop_map(|(a, b)| Span::new(a, b))];
    let note = (0.0..2.0, 0.06..2.0, 21.0..108.0).prop_map(|(start, length, pitch): (f64, f64, f64)| {
        Marked::new(Span::new(start, start + length), pitch).unwrap()
    });
    prop_oneof![
        (span(2.0), span(16_000.0), any_options()).prop_map(|(time, frequency, options)| {
            Edit::analyse_region(Region { time, frequency }, &options)
        }),
        (prop::collection::vec(note, 1..4), any_options())
            .prop_map(|(notes, options)| Edit::take_out(notes, &options)),
    ]
}

pub fn any_source_filter_step() -> impl Strategy<Value = Edit> {
    prop::collection::vec(any_shaping_step(), 0..8).prop_map(|mut steps| {
        steps.retain(|step| Edit::check_for_source_filter(std::slice::from_ref(step)).is_ok());
        steps.push(Edit::gain(-3.0));
        Edit::SourceFilter(steps)
    })
}

pub fn any_note_step() -> impl Strategy<Value = Edit> {
    let choice = (0..12usize, 0.0..3.2, 0.0..3.2);
    choice.prop_map(|(kind, time, other): (usize, f64, f64)| {
        let span = Span::new(time, other);
        let edits = [
            NoteEdit::Add(span),
            NoteEdit::Remove(time),
            NoteEdit::Split(time),
            NoteEdit::Merge(time),
            NoteEdit::Part(time),
            NoteEdit::Move { from: time, to: other },
            NoteEdit::Pitch { time, pitch: 39.0 * other },
            NoteEdit::Region { time, region: span },
            NoteEdit::Bow { time, bow: Bow::Change },
            NoteEdit::Assign { time, side: Some(Side::Both) },
            NoteEdit::Assign { time, side: None },
            NoteEdit::Find,
        ];
        Edit::Notes(edits[kind].clone())
    })
}

pub fn any_step() -> impl Strategy<Value = Edit> {
    let span = |end: f64| (0.0..end, 0.0..end).prop_map(|(a, b)| Span::new(a, b));
    let region = || (span(2.0), span(16_000.0)).prop_map(|(time, frequency)| Region { time, frequency });
    let mode = prop::sample::select(
        &[SelectMode::Replace, SelectMode::Add, SelectMode::Remove, SelectMode::Toggle][..],
    );
    let pair = |(a, b): (u64, u64)| Rules {
        ids: Some([TrackId(3 * a), TrackId(3 * b)].into_iter().collect()),
        ..Rules::default()
    };
    prop_oneof![
        prop::sample::select(vec![
            Edit::SelectAll,
            Edit::InvertSelection,
            Edit::Delete,
            Edit::Keep,
            Edit::Connect,
            Edit::connect_suggested(Region::ALL, None),
            Edit::connect_suggested(Region::ALL, Some(1))
        ]),
        (mode, region(), any::<bool>())
            .prop_map(|(mode, region, born)| Edit::select(mode, Rules { region, born, ..Rules::default() })),
        (0..4u64, 0..4u64).prop_map(move |ids| Edit::select(SelectMode::Replace, pair(ids))),
        span(2.0).prop_map(Edit::cut),
        (any::<u16>(), region()).prop_map(|(label, region)| Edit::label(label, region)),
        (1..8u8, prop::option::of(-60.0..20.0), prop_oneof![region(), Just(Region::ALL)]).prop_map(
            |(bits, db, region)| {
                Edit::Layer { layers: Layers::those(|layer| (bits << 1) >> layer as u8 & 1 == 1), db, region }
            }
        ),
        (-60.0..20.0).prop_map(Edit::gain),
        (-24.0..24.0).prop_map(Edit::transpose),
        (-2000.0..2000.0).prop_map(Edit::shift),
        (0.1..2.0).prop_map(Edit::stretch),
    ]
}

/// A step of each shaping kind, with times `A` to `B`, a frequency `F`, and a share `S`.
pub fn any_shaping_step() -> impl Strategy<Value = Edit> {
    const STEPS: &str = "select --part --time A..B; select --part --add --freq ..F; select --remove --part --time A..B; \
        select --part --lasso A:0,B:F,2:16000; select harmonics; select note A; gain A:0,B:-20; equalise 20:6,F:-12; \
        fade in; fade out A B; transpose A:0,B:7 --keep-formants; formants 3; flip; flip F; stretch A:0.5,B:2; \
        stretch 1.S --keep-vibrato --keep-attacks; move A; move -0.S; reverse; smooth 0.S; smooth 0.1 --only level; \
        snap D minor; snap harmonics; snap harmonics F; vibrato --depth 2 --rate 4 --add 30; tremolo --depth 0 --add 3; \
        glide --depth 2 --add -1 --vibrato 9; melody 0,3; label-harmonics; thin 2; simplify --cents 50 --db 6; morph other --amount 0.S; morph other --amount A:0,B:1; \
        cross other; draw A:F,B:440; redraw frequency A:F,B:440; redraw level A:-6,B:-60; erase A:F,B:100 --reach 0.05:900; \
        split A; peak A --time B --freq F --level -9; track 3 length B; track 0 start A; track 6 frequency F; duplicate; \
        dehum; dehum S.5 --removed; denoise A B --by 1.S; denoise A B --removed; silence-region --time A..B; \
        silence-region --freq F..; paste other --at A; crop A B; silence A 0.S; marker add A 'a \"name\" #1'; marker move A B";
    let templates: Vec<&str> = STEPS.split("; ").collect();
    (prop::sample::select(templates), 0.0..1.0, 0.01..1.0, 50.0..16_000.0, 10..99u8).prop_map(
        |(step, a, length, hz, share): (_, f64, f64, f64, _)| {
            let values = [("A", a), ("B", a + length), ("F", hz), ("S", share.into())];
            values
                .into_iter()
                .fold(step.to_owned(), |step, (name, value)| step.replace(name, &value.to_string()))
                .parse()
                .unwrap()
        },
    )
}
