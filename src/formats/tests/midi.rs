use proptest::prelude::*;

use crate::formats::midi::*;
use crate::model::score::Score;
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
