//! What holds for any steps on any analysis.

use proptest::prelude::*;

use super::*;
use crate::model::notes::{Bow, Side};

fn any_note_step() -> impl Strategy<Value = Edit> {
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

fn any_step() -> impl Strategy<Value = Edit> {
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
fn any_shaping_step() -> impl Strategy<Value = Edit> {
    const STEPS: &str = "select --part --time A..B; select --part --add --freq ..F; select --remove --part --time A..B; \
        select --part --lasso A:0,B:F,2:16000; select harmonics; select note A; gain A:0,B:-20; equalise 20:6,F:-12; \
        fade in; fade out A B; transpose A:0,B:7 --keep-formants; formants 3; flip; flip F; stretch A:0.5,B:2; \
        stretch 1.S --keep-vibrato --keep-attacks; move A; move -0.S; reverse; smooth 0.S; smooth 0.1 --only level; \
        snap D minor; snap harmonics; snap harmonics F; vibrato --depth 2 --rate 4 --add 30; tremolo --depth 0 --add 3; \
        glide --depth 2 --add -1 --vibrato 9; melody 0,3; label-harmonics; thin 2; simplify --cents 50 --db 6; morph other --amount 0.S; morph other --amount A:0,B:1; \
        cross other; draw A:F,B:440; redraw frequency A:F,B:440; redraw level A:-6,B:-60; erase A:F,B:100 --reach 0.05:900; \
        split A; peak A --time B --freq F --level -9; track 3 length B; track 0 start A; track 6 frequency F; duplicate; \
        paste other --at A; crop A B; silence A 0.S; marker add A 'a \"name\" #1'; marker move A B";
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

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn steps_read_back_as_they_print(step in prop_oneof![any_step(), any_note_step(), any_shaping_step()]) {
        prop_assert_eq!(step.to_string().parse::<Edit>(), Ok(step));
    }

    #[test]
    fn any_steps_are_made_or_refused_for_a_reason_of_their_own(
        mut analysis in prop_oneof![any_analysis(), any_layered_analysis()],
        steps in prop::collection::vec(any_step(), 1..8),
    ) {
        let mut selection = Selection::all(&analysis);
        for step in steps {
            match step.apply(&analysis, &selection) {
                Ok(edited) => (analysis, selection) = (edited.analysis, edited.selection),
                Err(error) => prop_assert!(step == Edit::Connect || error.to_string().starts_with("the cut"), "{step}: {error}"),
            }
            prop_assert!(selection.ids().all(|id| analysis.track(id).is_some()));
        }
    }

    /// The model's own checks, of what an edit has made, never have to refuse.
    #[test]
    fn any_shaping_steps_leave_an_analysis_that_can_be_stored(
        mut analysis in prop_oneof![any_analysis(), any_layered_analysis()],
        other in prop_oneof![any_analysis(), any_layered_analysis()],
        steps in prop::collection::vec(prop_oneof![4 => any_shaping_step(), 1 => any_step()], 1..7),
    ) {
        const REASONS: [&str; 11] = ["there is no", "no selected track", "a move by", "the crop", "the cut", "the fade", "connect", "a marker's time", "has no tracks", "have no pitch", "the stretch factor"];
        let mut selection = Selection::all(&analysis);
        for step in steps {
            match step.clone().with_file(other.clone()).apply(&analysis, &selection) {
                Ok(edited) => (analysis, selection) = (edited.analysis, edited.selection),
                Err(error) => prop_assert!(REASONS.iter().any(|reason| error.to_string().contains(reason)), "{step}: {error}"),
            }
            prop_assert!(selection.ids().all(|id| analysis.track(id).is_some()), "{step}");
        }
        let folder = tempfile::tempdir().unwrap();
        let (path, progress) = (folder.path().join("shaped.indri"), Progress::default());
        crate::write(&analysis, &path, crate::Format::Indri, &progress).unwrap();
        let read = crate::read(&path, &progress).map(|opened| opened.content);
        prop_assert!(matches!(&read, Ok(crate::Content::Analysis(read)) if read.tracks() == analysis.tracks()), "{:?}", read.err());
    }

    /// A complaint that starts with "a note's" is the model's own check of notes that an edit has broken.
    #[test]
    fn notes_stay_in_order_under_any_steps_and_can_be_extracted(
        steps in prop::collection::vec(prop_oneof![3 => any_note_step(), 1 => any_step(), 1 => any_shaping_step()], 1..10),
    ) {
        let mut analysis = edited(&four_notes(), "notes find");
        for step in steps {
            match step.clone().with_file(four_notes()).apply(&analysis, &Selection::all(&analysis)) {
                Ok(edited) => analysis = edited.analysis,
                Err(error) => prop_assert!(!error.to_string().contains("a note's") && !error.to_string().contains("is joined"), "{step}: {error}"),
            }
            prop_assert!(analysis.notes().iter().all(|note| note.end <= analysis.duration() + 1e-9));
        }
        let entries = crate::engine::transitions::Extractor::new(&analysis, "").unwrap().entries();
        prop_assert!(entries.len() >= analysis.notes().len());
    }

    #[test]
    fn transforms_can_be_taken_back(analysis in any_analysis(), amount in 0.5..12.0f64) {
        let back = -amount;
        let recipe = format!("gain {amount}; transpose {amount}; shift {amount}; shift {back}; transpose {back}; gain {back}");
        let after = edited(&analysis, &recipe);
        for (a, b) in analysis.tracks().iter().flat_map(Track::peaks).zip(after.tracks().iter().flat_map(Track::peaks)) {
            prop_assert!(a.time == b.time && (a.frequency - b.frequency).abs() < 1e-6 && (a.amplitude - b.amplitude).abs() < 1e-6);
        }
    }

    #[test]
    fn any_tracks_can_be_spliced_anywhere(old in any_analysis(), fresh in any_analysis(), a in 0.0..1.0, b in 0.0..1.0) {
        let time = Span::new(a * old.duration(), b * old.duration());
        let spliced = splice(&old, fresh.tracks().to_vec(), Region { time, ..Region::ALL });
        prop_assert_eq!(spliced.map(|analysis| analysis.duration()), Ok(old.duration()));
    }

    #[test]
    fn the_index_finds_what_a_scan_finds(analysis in any_analysis(), a in -0.5..2.5, b in -0.5..2.5) {
        let time = Span::new(a, b);
        let mut found: Vec<_> = analysis.tracks_during(time).map(Track::id).collect();
        found.sort();
        let scanned = analysis.tracks().iter().filter(|track| track.span().overlaps(time));
        prop_assert_eq!(found, scanned.map(Track::id).collect::<Vec<_>>());
    }
}
