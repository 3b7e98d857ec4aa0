use proptest::prelude::*;

use crate::engine::instrument::Performance;
use crate::formats::midi::*;
use crate::model::notes::Bow;
use crate::model::score::Score;
use crate::operations::{NotesFormat, with_notes};
use crate::testing::*;

/// A file of format 1 with 100 ticks to the beat, which is half a second until a tempo is set.
fn file(tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes = [b"MThd\0\0\0\x06\0\x01\0", &[tracks.len() as u8, 0, 100][..]].concat();
    for track in tracks {
        bytes.extend([b"MTrk", &(track.len() as u32 + 4).to_be_bytes(), *track, b"\0\xff\x2f\0"].concat());
    }
    bytes
}

fn notes(score: &Score) -> Vec<(u32, u32, u8)> {
    let ms = |time: f64| (1000.0 * time).round() as u32;
    score.notes.iter().map(|note| (ms(note.start), ms(note.end), note.key)).collect()
}

/// With running status, a note that is played again before it ends, one of no length and one that never ends.
const MELODY: &[u8] = &[0, 0x90, 60, 80, 100, 60, 90, 0, 60, 0, 100, 60, 0, 0, 61, 80, 0, 61, 0, 0, 62, 80];

#[test]
fn tracks_are_merged_under_the_tempo_of_any_of_them() {
    let (tempo, doubling) = ([100, 0xff, 0x51, 3, 0x0f, 0x42, 0x40], [0, 0x91, 60, 80, 100, 0x81, 60, 0]);
    assert_eq!(
        notes(&parse(&file(&[&tempo, MELODY, &doubling])).unwrap()),
        [(0, 500, 60), (500, 1500, 60), (1500, 2000, 62)]
    );
}

#[test]
fn a_bend_has_the_range_that_the_file_sets() {
    let bends = [0, 0xe0, 0, 0, 0, 0xb0, 101, 0, 0, 100, 0, 0, 6, 12, 100, 0xe0, 0, 0];
    let score = parse(&file(&[&bends, MELODY])).unwrap();
    assert_eq!(score.channels[0].bend_semitones.0, [(0.0, -2.0), (0.5, -12.0)]);
}

#[test]
fn a_broken_file_says_what_is_wrong() {
    let whole = file(&[MELODY]);
    for (bytes, cause) in [
        (&b""[..], "the file is empty"),
        (b"RIFF....WAVE", "not a MIDI file"),
        (&whole[..30], "is broken"),
        (&file(&[&[]]), "has no notes"),
    ] {
        let error = parse(bytes).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn exported_notes_are_performed_with_their_bowing_and_labelled_with_their_regions() {
    let (folder, analysis) = (tempfile::tempdir().unwrap(), with_notes(&four_notes()).unwrap());
    let [midi, labels] = ["a.mid", "a.txt"].map(|name| folder.path().join(name));
    [&midi, &labels]
        .iter()
        .for_each(|path| NotesFormat::for_path(path).unwrap().write(&analysis, path).unwrap());

    let (score, instrument) = (read(&midi).unwrap(), instrument_of(&[four_notes()]));
    let joined = Performance::new(&instrument, &score, Default::default()).unwrap().joined;
    assert_eq!(
        joined.iter().map(|joined| (joined.wanted.keys, joined.wanted.bow)).collect::<Vec<_>>(),
        [([57, 59], Bow::Slur), ([59, 62], Bow::Change)]
    );
    assert!(
        score
            .notes
            .iter()
            .zip(analysis.notes())
            .all(|(played, found)| (played.start - found.start).abs() < 0.001)
    );

    let text = std::fs::read_to_string(labels).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(
        rows.iter().map(|row| row[2]).collect::<Vec<_>>(),
        ["A3", "A3 to B3, slur", "B3", "B3 to D4, bow change", "D4", "E4"]
    );
    assert_eq!(rows[2][0].parse(), Ok(analysis.notes()[1].start));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_file_is_refused_or_gives_notes_in_order(damage in prop::collection::vec(any::<(usize, u8)>(), 1..4)) {
        let mut bytes = file(&[&[100, 0xff, 0x51, 3, 0x0f, 0x42, 0x40], MELODY]);
        let length = bytes.len();
        damage.into_iter().for_each(|(place, byte)| bytes[place % length] = byte);
        if let Ok(score) = parse(&bytes) {
            prop_assert!(score.notes.is_sorted_by_key(|note| note.start));
            prop_assert!(score.notes.iter().all(|note| note.start >= 0.0 && note.end > note.start && note.end <= 7200.0));
        }
    }
}
