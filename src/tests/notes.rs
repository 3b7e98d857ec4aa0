//! Notes that are found, exported and performed.

use crate::engine::instrument::Performance;
use crate::formats::midi::read;
use crate::model::notes::Bow;
use crate::operations::{NotesFormat, with_notes};
use crate::testing::*;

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
