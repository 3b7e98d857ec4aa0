//! Work is not lost, and other programs' files come and go.

use std::fs;

use super::*;
use crate::app::jobs::Kind;

impl Desk {
    /// How many tracks each document that is kept for recovery has.
    fn kept(&self) -> Vec<usize> {
        let files = fs::read_dir(self.path("unsaved"))
            .into_iter()
            .flatten()
            .flat_map(|run| fs::read_dir(run.unwrap().path()).unwrap());
        let tracks = |file: PathBuf| match crate::read(file, &Progress::default()).ok()?.content {
            crate::Content::Analysis(analysis) => Some(analysis.tracks().len()),
            crate::Content::Sound(_) => None,
        };
        files
            .map(|file| file.unwrap().path())
            .filter(|file| Format::for_path(file) == Some(Format::Indri))
            .filter_map(tracks)
            .collect()
    }

    fn delete_a_track(&mut self) {
        self.click(Modifiers::NONE, [1.0, 300.0]);
        self.press(Key::Delete);
    }

    /// As if the program had been killed and started again.
    fn restarted(mut self) -> Self {
        self.editor_mut().recovery = Default::default();
        self.another()
    }
}

#[test]
fn unsaved_work_is_offered_after_a_crash_but_not_while_its_program_runs() {
    let mut desk = Desk::with_tracks();
    desk.delete_a_track();
    desk.run_until(|desk| desk.kept() == [3]);
    assert!(desk.another().editor().dialog.is_none());

    let mut desk = desk.restarted();
    assert!(desk.another().editor().dialog.is_none(), "one copy offers it at a time");
    desk.click_on("Later");
    let mut desk = desk.another();
    desk.press(Key::Enter);
    assert_eq!(
        (desk.tracks(), desk.document().title(), desk.kept()),
        (vec![2, 3, 4], "four.indri *".into(), vec![3])
    );
    desk.chord(CTRL, Key::S);
    desk.run_until(|desk| desk.kept().is_empty());
    assert!(!desk.document().is_unsaved() && desk.restarted().editor().dialog.is_none());
}

#[test]
fn work_that_is_given_up_is_not_offered() {
    let mut desk = Desk::with_tracks();
    desk.delete_a_track();
    desk.run_until(|desk| desk.kept() == [3]);
    desk.chord(CTRL, Key::Q);
    desk.click_on("Don't save");
    assert!(desk.editor().quitting && fs::read_dir(desk.path("unsaved")).unwrap().count() == 0);
}

#[test]
fn a_file_that_another_program_has_changed_is_not_overwritten_unasked() {
    let mut desk = Desk::with_tracks();
    desk.delete_a_track();
    fs::write(desk.path("four.indri"), "theirs").unwrap();
    desk.chord(CTRL, Key::S);
    assert!(fs::read(desk.path("four.indri")).unwrap() == b"theirs" && desk.document().is_unsaved());
    desk.click_on("Overwrite");
    desk.chord(CTRL, Key::Z);
    desk.chord(CTRL, Key::S);
    assert!(desk.editor().dialog.is_none() && !desk.document().is_unsaved());
}

#[test]
fn a_panic_in_a_job_costs_only_that_job() {
    let mut desk = Desk::with_tracks();
    let (view, document) = (desk.view().id, desk.document().id);
    desk.editor_mut()
        .jobs
        .start(Kind::Editing(document), Some(view), "Editing".into(), |_| panic!("on purpose"));
    desk.delete_a_track();
    assert!(desk.has_notice("stopped on a fault") && desk.tracks() == [2, 3, 4]);
}

#[test]
fn an_export_is_chosen_by_name_and_opens_again_as_a_copy() {
    let mut desk = Desk::with_tracks();
    desk.command("export tracks");
    desk.click_on("SPEAR frames");
    desk.run_until(|desk| desk.harness.query_by_label_contains("cannot hold the phases").is_some());
    desk.click_on("Export…");
    desk.name_file("four.txt");
    desk.open("four.txt");
    assert!(
        fs::read(desk.path("four.txt")).unwrap().starts_with(b"par-text-frame") && desk.tracks().len() == 4
    );
    desk.chord(CTRL, Key::S);
    assert!(desk.editor().dialog.is_some(), "Save asks for the name of an .indri file");
}

#[test]
fn part_of_a_recording_opens_takes_labels_and_finds_its_recording_again() {
    let mut desk = Desk::with_recording();
    desk.chord(CTRL_SHIFT, Key::O);
    desk.name_file("four.wav");
    desk.type_and_enter("0:01,5");
    assert_eq!(desk.document().analysis().duration(), 0.5);
    fs::write(desk.path("labels.txt"), "0.25\t0.25\there\r\n").unwrap();
    desk.command("import labels");
    desk.name_file("labels.txt");
    desk.chord(CTRL, Key::S);
    desk.name_file("part.indri");
    desk.chord(CTRL, Key::W);
    desk.open("part.indri");
    assert_eq!(desk.document().analysis().markers(), [crate::Marker::new(0.25, "here")]);
    assert_eq!(desk.document().recording.as_ref().map(|sound| sound.duration()), Some(0.5));
}
