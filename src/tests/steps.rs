//! Whatever steps make of an analysis, the layers above the model can take.

use proptest::prelude::*;

use crate::engine::transitions::Extractor;
use crate::formats::{self, Content, Format};
use crate::model::Selection;
use crate::progress::Progress;
use crate::testing::*;

proptest! {
    #![proptest_config(seeded(400))]

    /// The model's own checks, of what an edit has made, never have to refuse.
    #[test]
    fn any_shaping_steps_leave_an_analysis_that_can_be_stored(
        mut analysis in prop_oneof![any_analysis(), any_layered_analysis()],
        other in prop_oneof![any_analysis(), any_layered_analysis()],
        steps in prop::collection::vec(prop_oneof![4 => any_shaping_step(), 1 => any_step()], 1..7),
    ) {
        const REASONS: [&str; 14] = ["there is no", "no selected track", "a move by", "the crop", "the cut", "the fade", "connect", "a marker's time", "has no tracks", "have no pitch", "the stretch factor", "the hum's frequency", "the noise must be learnt", "the region to silence"];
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
        formats::write(&analysis, &path, Format::Indri, &progress).unwrap();
        let read = formats::read(&path, &progress).map(|opened| opened.content);
        prop_assert!(matches!(&read, Ok(Content::Analysis(read)) if read.tracks() == analysis.tracks()), "{:?}", read.err());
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
        let entries = Extractor::new(&analysis, "").unwrap().entries();
        prop_assert!(entries.len() >= analysis.notes().len());
    }
}
