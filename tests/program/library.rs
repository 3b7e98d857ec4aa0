//! `notes`, `library` and `perform`.

use std::fs;

use super::*;

/// With the sound of `line.indri` as `line.wav`, and its notes as `line.mid`.
fn with_line() -> Shell {
    let shell = Shell::new();
    shell.run("render line.indri -o line.wav");
    shell.run("notes line.wav -o line.mid");
    shell
}

#[test]
fn a_recording_becomes_a_library_once_and_plays_its_own_notes() {
    let shell = with_line();
    assert_eq!(
        shell.run("library add new line.wav").out,
        "line.wav: added 1 transition, 1 attack, 2 sustains, 1 release\n"
    );
    fs::rename(shell.path("line.wav"), shell.path("renamed.wav")).unwrap();
    assert!(shell.run("library add new renamed.wav").out.contains("nothing is new"));

    shell.run("perform new line.mid -o out.wav --rate 48000 --report report.json");
    let report: serde_json::Value =
        serde_json::from_slice(&fs::read(shell.path("report.json")).unwrap()).unwrap();
    let row = &report["transitions"][0];
    assert!(
        row["entry"] == "A3-B3-1" && row["hit"] == true && (row["time"].as_f64().unwrap() - 0.6).abs() < 0.02,
        "{row}"
    );
    let heard = shell.run("notes out.wav").out;
    assert!(heard.lines().count() == 2 && heard.contains("A3") && heard.contains("B3"), "{heard}");
    assert_eq!(sound_at(shell.path("out.wav")).rate(), 48_000);
}

#[test]
fn entries_are_tagged_found_merged_added_by_hand_and_removed() {
    let shell = with_line();
    shell.run(
        "library add new line.wav --as release --time 0.5..0.7 --do 'select --time ..0.5 --born' --tags mine",
    );
    shell.run("library merge new library");
    shell.run("library tag new A3-B3-2 --tags 'Hall, loud' --bow slur");
    let found = |words: &str| {
        let listed = shell.json(&format!("library list new --json --search '{words}'"));
        listed["transitions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["entry"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(["+2 slur", "hall", "mine", "-2"].map(found), ["A3-B3-1 A3-B3-2", "A3-B3-2", "A3-B3-1", ""]);
    shell.run("library remove new A3-B3-2");
    assert_eq!(found(""), "A3-B3-1");
    assert!(shell.run("perform new line.mid -o out.wav").out.contains("1 by a hit"));
}

#[test]
fn an_sfz_file_names_only_samples_that_are_there_whatever_it_is_called() {
    let shell = Shell::new();
    shell.run("library export library -o '<a> key=1 é.sfz'");
    let text = fs::read_to_string(shell.path("<a> key=1 é.sfz")).unwrap();
    let values =
        |opcode: &'static str| text.split_whitespace().filter_map(move |word| word.strip_prefix(opcode));
    let folder = shell.path(values("default_path=").next().unwrap());
    let samples: std::collections::BTreeSet<&str> = values("sample=").collect();
    assert_eq!(samples.len(), folder.read_dir().unwrap().count());
    assert!(samples.iter().all(|name| sound_at(folder.join(name)).rms() > 0.001));
    assert!(
        text.contains("trigger=legato")
            && text.contains("<region> key=60 sw_previous=57 transpose=1 sample=")
    );
}

#[test]
fn what_cannot_be_played_is_named_with_its_cause() {
    let shell = with_line();
    fs::create_dir(shell.path("empty")).unwrap();
    fs::write(shell.path("empty/library.json"), r#"{"format_version": 1, "entries": []}"#).unwrap();
    fs::write(shell.path("cut.mid"), &fs::read(shell.path("line.mid")).unwrap()[..30]).unwrap();
    shell.run("edit line.indri -o none.indri --do delete --do 'notes clear'");
    for (line, message) in [
        ("perform empty line.mid -o out.wav", "empty: the library is empty"),
        ("perform . line.mid -o out.wav", "it is not a library"),
        ("perform library cut.mid -o out.wav", "cut.mid: the MIDI file is broken"),
        ("library add new none.indri", "none.indri: no notes were found"),
        ("library remove library A3-B3-1 nothing", "there is no entry `nothing`"),
    ] {
        let done = shell.attempt(line);
        assert!(
            done.status == Some(1) && done.errors.contains(message) && done.errors.lines().count() == 1,
            "{line}: {}",
            done.errors
        );
    }
    assert!(!shell.path("out.wav").exists() && !shell.path("new").exists());
    assert!(shell.run("library list library").out.contains("A3-B3-1"));
}
