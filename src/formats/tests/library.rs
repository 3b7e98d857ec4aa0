use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::formats::library::*;
use crate::model::library::{Entry, Library, Piece, parse_tags};
use crate::progress::Progress;
use crate::testing::*;

fn add_to(folder: &Path, more: &Library, progress: &Progress) -> Result<Library, String> {
    let add = |library: &mut Library| {
        more.entries().iter().for_each(|entry| _ = library.add(Entry::clone(entry)));
        Ok(())
    };
    create(folder)
        .and_then(|()| update(folder, progress, add))
        .map(|(opened, _)| opened.library)
        .map_err(|error| error.to_string())
}

fn stored() -> (TempDir, Library) {
    let folder = tempfile::tempdir().unwrap();
    let library = add_to(folder.path(), &library_of(&[four_notes()]), &Progress::default()).unwrap();
    (folder, library)
}

fn opened(folder: &TempDir) -> OpenedLibrary {
    open(folder.path(), &Progress::default()).unwrap()
}

fn other(pitch: f64) -> Library {
    library_of(&[phrase(&[(0.1, 0.62, pitch), (0.58, 1.2, pitch + 1.0)])])
}

#[test]
fn a_library_reads_back_whole_and_a_change_can_be_taken_back() {
    let (folder, library) = stored();
    assert_eq!((opened(&folder).library, opened(&folder).warnings), (library.clone(), vec![]));

    let change = |library: &mut Library| {
        library.retag("B3-D4-1", Some(parse_tags(" \"é\" , ../a\n")), None)?;
        Ok(library.remove("A3-B3-1")?)
    };
    let (_, revision) = update(folder.path(), &Progress::default(), change).unwrap();
    assert_eq!(opened(&folder).library.get("B3-D4-1").unwrap().facts.tag_list(), "\"é\", ../a");
    assert!(!folder.path().join(component_path("A3-B3-1", Piece::Attack)).exists());
    update(folder.path(), &Progress::default(), |library| {
        library.revert(&revision);
        Ok(())
    })
    .unwrap();
    assert_eq!(opened(&folder).library, library);
}

#[test]
fn a_write_that_stops_part_way_leaves_the_library_as_it_was() {
    let (folder, library) = stored();
    let obstacle = folder.path().join(component_path("C5-Cs5-1", Piece::Attack));
    fs::create_dir(&obstacle).unwrap();
    assert!(
        add_to(folder.path(), &other(72.0), &Progress::default())
            .unwrap_err()
            .contains("C5-Cs5-1.attack.indri")
    );
    assert!(folder.path().join(component_path("C5-Cs5-1", Piece::Release)).exists());
    assert_eq!((opened(&folder).library, opened(&folder).warnings), (library, vec![]));

    fs::remove_dir(&obstacle).unwrap();
    let whole = add_to(folder.path(), &other(72.0), &Progress::default()).unwrap();
    assert_eq!((whole.entries().len(), opened(&folder).library), (14, whole.clone()));
}

#[test]
fn writers_at_the_same_time_lose_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, others) = (folder.path(), [50.0, 60.0, 70.0, 80.0].map(other));
    std::thread::scope(|scope| {
        for more in &others {
            scope.spawn(move || add_to(path, more, &Progress::default()).unwrap());
        }
    });
    assert_eq!(opened(&folder).library.entries().len(), 4 * others[0].entries().len());
}

#[test]
fn a_damaged_component_is_named_and_adding_the_recording_again_mends_it() {
    let (folder, library) = stored();
    fs::write(folder.path().join(component_path("A3-B3-1", Piece::Release)), b"PK").unwrap();
    let OpenedLibrary { library: damaged, warnings } = opened(&folder);
    assert!(warnings.len() == 1 && warnings[0].contains("A3-B3-1.release.indri"), "{warnings:?}");
    assert!(crate::engine::instrument::Instrument::new(&damaged).is_ok());
    add_to(folder.path(), &library, &Progress::default()).unwrap();
    assert_eq!(opened(&folder).library, library);
}

#[test]
fn a_damaged_index_is_refused_with_its_cause_and_never_overwritten() {
    let (folder, library) = stored();
    let index = folder.path().join(INDEX);
    let text = fs::read_to_string(&index).unwrap();
    for (damaged, cause) in [
        (text[..text.len() / 2].to_owned(), "line"),
        (text.replace("\"format_version\": 1", "\"format_version\": 2"), "newer version"),
        (text.replace("A3-B3-1", "../A3"), "letters, digits"),
        (text.replace("A3-B3-1", "b3-d4-1"), "the same name"),
        (text.replace("\"to_pitch\": 59", "\"to_pitch\": 590"), "the second pitch"),
    ] {
        fs::write(&index, &damaged).unwrap();
        let error = add_to(folder.path(), &library, &Progress::default()).unwrap_err();
        assert!(error.contains(INDEX) && error.contains(cause), "{error}");
        assert_eq!(fs::read_to_string(&index).unwrap(), damaged);
    }
    fs::remove_file(&index).unwrap();
    assert!(add_to(folder.path(), &library, &Progress::default()).unwrap_err().contains("put that back"));
}
