use std::fs;

use super::*;

#[test]
fn a_tone_in_each_sound_format_is_analysed_edited_and_rendered() {
    let shell = Shell::new();
    for format in ["aiff", "flac", "mp3", "ogg"] {
        shell.run(&format!("analyze tone.{format} -o a.indri --method lemur --floor -50"));
        shell.run("edit a.indri -o b.json --do 'transpose 12' --do 'gain -6.0206'");
        shell.run("render b.json -o b.wav --rate 48000 --bits 16");
        shell.run("analyze b.wav -o c.csv");
        let ((hz, amplitude), sound) =
            (loudest_at(&analysis_at(shell.path("c.csv")), 0.2), sound_at(shell.path("b.wav")));
        assert!(
            (hz - 880.0).abs() < 1.0 && (amplitude - 0.25).abs() < 0.02,
            "{format}: {hz} Hz at {amplitude}"
        );
        assert_eq!((sound.frames(), sound.rate()), (19_200, 48_000), "{format}");
    }
}

#[test]
fn the_violin_preset_can_be_overridden() {
    let shell = Shell::new();
    shell.run("analyze tone.flac -o a.indri --preset violin --drift 3");
    let info = shell.run("info a.indri").out;
    assert!(info.contains("Lemur, floor -70 dB, range 15 dB, hysteresis 15 dB, drift 3%"), "{info}");
}

#[test]
fn a_region_is_analysed_into_an_edited_analysis_and_the_fit_is_reported() {
    let shell = Shell::new();
    let fit = |name: &str| {
        let facts: serde_json::Value =
            serde_json::from_str(&shell.run(&format!("info {name} --fit --json")).out).unwrap();
        facts["fit"]["db"].as_f64().unwrap()
    };
    shell.run("analyze tone.flac -o whole.indri --preset bells");
    shell.run("edit whole.indri -o empty.indri --do delete");
    shell.run("analyze tone.flac --into empty.indri --time 0.2.. -o half.indri");
    let fits = ["whole.indri", "empty.indri", "half.indri"].map(fit);
    assert!(fits[0] > 40.0 && fits[1] == 0.0 && (fits[2] - 3.0).abs() < 0.3, "{fits:?}");
}

#[test]
fn breaks_are_listed_and_mended() {
    let shell = Shell::new();
    let rows: String = (0..40)
        .map(|frame| format!("{},{},440,0.5\n", frame / 20, f64::from(frame + frame / 20 * 3) / 100.0))
        .collect();
    fs::write(shell.path("broken.csv"), format!("track,time,frequency,amplitude\n{rows}")).unwrap();
    assert!(shell.run("info broken.csv --connections").out.contains("tracks 0,1 at"));
    shell.run("edit broken.csv -o whole.csv --do 'connect --suggested'");
    assert_eq!(analysis_at(shell.path("whole.csv")).tracks().len(), 1);
}

#[test]
fn rendering_never_overwrites_the_recording() {
    let shell = Shell::new();
    shell.run("render analysis.indri -o take.wav");
    shell.run("analyze take.wav -o take.indri");
    let done = shell.attempt("render take.indri -o take.wav");
    assert!(done.status == Some(1) && done.errors.contains("take.wav: it is the recording"));
}

#[test]
fn info_describes_sounds_and_analyses_as_json() {
    let json = |line: &str| serde_json::from_str::<serde_json::Value>(&Shell::new().run(line).out).unwrap();
    let (sound, analysis) = (json("info tone.flac --json"), json("info analysis.indri --json"));
    assert!(
        sound["frames"] == 8820
            && sound["rate"] == 22_050
            && (sound["rms"].as_f64().unwrap() - 0.3535).abs() < 0.002
    );
    assert!(
        analysis["tracks"] == 2
            && analysis["peaks"] == 5
            && analysis["duration"] == 1.5
            && analysis["channels"] == 2
    );
}

#[test]
fn a_batch_survives_a_bad_file_and_keeps_like_names_apart() {
    let shell = Shell::new();
    fs::write(shell.path("bad.wav"), "RIFF").unwrap();
    let done = shell.attempt("analyze tone.flac bad.wav tone.aiff -o out");
    assert!(
        done.status == Some(1) && done.errors.contains("bad.wav: ") && done.errors.contains("1 of 3 sounds")
    );
    shell.run("analyze tone.flac -o alone.indri");
    assert_eq!(analysis_at(shell.path("out/tone.indri")), analysis_at(shell.path("alone.indri")));
    assert!(shell.path("out/tone-2.indri").exists());
}

#[test]
fn the_format_is_told_by_the_content_and_chosen_by_the_flag() {
    let shell = Shell::new();
    shell.run("convert analysis.indri misnamed.wav --format json");
    shell.run("convert misnamed.wav BACK.INDRI");
    assert_eq!(analysis_at(shell.path("BACK.INDRI")), analysis_at(shell.path("analysis.indri")));
}

#[test]
fn plots_have_the_size_asked_for() {
    let shell = Shell::new();
    shell.run("analyze tone.flac -o a.indri");
    assert_eq!(
        shell
            .run("plot a.indri -o a.png --size 640x300 --time 0.1.. --freq ..2000 --log --under spectrogram")
            .errors,
        ""
    );
    shell.run("plot a.indri -o a.svg --size 640x300 --light");
    assert_eq!(
        fs::read(shell.path("a.png")).unwrap()[16..24],
        [640u32.to_be_bytes(), 300u32.to_be_bytes()].concat()
    );
    assert!(fs::read_to_string(shell.path("a.svg")).unwrap().contains(r#"width="640" height="300""#));
}

#[test]
fn a_failure_is_one_line_that_names_the_file_and_loses_nothing() {
    let shell = Shell::new();
    let before = ["analysis.indri", "tone.flac"].map(|name| fs::read(shell.path(name)).unwrap());
    fs::write(shell.path("steps.txt"), "gain 3\nfrobnicate\n").unwrap();
    let cases = [
        ("info missing.wav", "missing.wav: there is no such file"),
        ("missing.wav", "missing.wav: there is no such file"),
        ("info .", ".: it is a folder"),
        ("render tone.flac -o a.wav", "tone.flac: it is a recording"),
        ("analyze analysis.csv -o analysis.indri", "analysis.csv: it is already an analysis"),
        ("analyze tone.flac -o tone.flac --format indri", "tone.flac: the analysis would overwrite"),
        ("convert analysis.csv nowhere/a.indri", "nowhere/a.indri: there is no such"),
        (
            "edit analysis.indri -o analysis.indri --do 'gain 3' --do connect",
            "analysis.indri: step 2 (`connect`)",
        ),
        ("edit analysis.indri -o analysis.indri --recipe steps.txt", "steps.txt: line 2"),
    ];
    for (line, cause) in cases {
        let done = shell.attempt(line);
        assert!(
            done.status == Some(1) && done.errors.lines().count() == 1 && done.errors.contains(cause),
            "{line}: {}",
            done.errors
        );
    }
    assert_eq!(["analysis.indri", "tone.flac"].map(|name| fs::read(shell.path(name)).unwrap()), before);
}

#[test]
fn bad_usage_has_status_2() {
    let shell = Shell::new();
    for line in [
        "analize",
        "analyze tone.flac -o a.indri --drift -1",
        "analyze tone.flac -o a.xyz",
        "analyze tone.flac tone.ogg -o a.indri",
        "render analysis.indri -o analysis.indri",
        "render analysis.indri -o a.wav --rate 5",
        "edit analysis.indri -o a.indri --do 'gain loud'",
        "plot analysis.indri -o a.png --size 0x0",
        "plot analysis.indri -o a.png --time 1..1",
    ] {
        assert_eq!(shell.attempt(line).status, Some(2), "{line}");
    }
}

#[test]
fn every_help_shows_an_example() {
    let shell = Shell::new();
    for command in ["analyze", "render", "edit", "convert", "info", "plot"] {
        assert!(
            shell.run(&format!("{command} --help")).out.contains(&format!("Examples:\n  indri {command} "))
        );
    }
}

#[test]
fn every_method_gives_stems_that_add_up_to_the_recording() {
    let shell = Shell::new();
    let recording = sound_at(shell.path("tone.flac"));
    for method in ["adaptive", "lemur", "multiresolution", "wavelet"] {
        let said = shell.run(&format!("analyze tone.flac -o a.indri --method {method}")).out;
        assert_eq!(said.contains("pitch 440.0 Hz"), method == "wavelet", "{said}");
        let written = shell.run("render a.indri -o a.wav --stems --layers tracks,residual --bits float").out;
        assert_eq!(written, "a-tracks.wav\na-residual.wav\n");
        let [tracks, residual] = ["a-tracks.wav", "a-residual.wav"].map(|name| sound_at(shell.path(name)));
        let sums = tracks.channels().flatten().zip(residual.channels().flatten()).map(|(a, b)| a + b);
        assert!(sums.zip(recording.channels().flatten()).all(|(sum, sample)| (sum - sample).abs() < 1e-6));
    }
    assert!(!shell.run("edit a.indri -o b.indri --do 'stretch 2'").errors.contains("residual"));
    assert!(!shell.run("render b.indri -o b.wav --layers tracks,residual").errors.contains("residual"));
    assert!(shell.run("edit a.indri -o b.indri --do 'morph b.indri'").errors.contains("residual"));
    assert!(shell.run("render b.indri -o b.wav --layers tracks,residual").errors.contains("no residual"));
    assert_eq!(shell.attempt("analyze tone.flac -o a.indri --method lemur --q 1").status, Some(2));
}

#[test]
fn a_recipe_edits_a_folder_and_a_bad_line_stops_it_before_anything_is_written() {
    let shell = Shell::new();
    std::fs::create_dir(shell.path("in")).unwrap();
    shell.run("edit --new -o in/low.indri --do 'draw 0:220,1:220'");
    shell.run("edit --new -o in/high.csv --do 'draw 0:880,2:880'");
    std::fs::write(shell.path("steps.txt"), "transpose 12\n\nstretch twice\n").unwrap();
    let refused = shell.attempt("edit in -o out --recipe steps.txt");
    assert!(
        refused.status == Some(1)
            && refused.errors.contains("steps.txt: line 3")
            && !shell.path("out").exists()
    );

    std::fs::write(shell.path("steps.txt"), "morph in/high.csv --amount 0.5\n").unwrap();
    shell.run("edit in -o out --recipe steps.txt");
    let pitch = |name: &str| loudest_at(&analysis_at(shell.path(name)), 0.7).0.round();
    assert_eq!(["out/low.indri", "out/high.csv"].map(pitch), [440.0, 880.0]);
}

#[test]
fn a_note_is_extracted_and_reworked_and_the_mix_is_spared() {
    let shell = Shell::new();
    shell.run("edit --new -o duet.indri --do 'draw 0:150,2:150' --do 'draw 0.5:440,1.5:440'");
    shell.run("render duet.indri -o duet.wav");
    shell.run("extract duet.wav --note 0.5:1.5:A4 -o note.indri --rest rest.wav");
    assert_eq!(loudest_at(&analysis_at(shell.path("note.indri")), 1.0).0.round(), 440.0);
    shell.run("rework duet.wav --note 0.5:1.5:69 --do 'gain 6' --do 'transpose 12' -o higher.wav");
    for (sound, hz) in [("rest.wav", 150.0), ("higher.wav", 880.0)] {
        shell.run(&format!("analyze {sound} -o heard.indri"));
        let heard = analysis_at(shell.path("heard.indri"));
        assert_eq!((loudest_at(&heard, 1.0).0.round(), heard.duration()), (hz, 2.0));
    }
    for (line, status, cause) in [
        ("extract duet.wav --note 0.5:1.5:C6 -o note.wav", 1, "duet.wav: there is no C6"),
        ("extract duet.wav --note 5:6:A4 -o note.wav", 1, "outside the sound"),
        ("extract duet.wav --note 0.5:1.5:A4 -o duet.wav", 1, "the mix itself"),
        (
            "rework duet.wav --note 0.5:1.5:A4 --do 'shift 9' --engine source-filter -o out.wav",
            2,
            "--engine tracks",
        ),
    ] {
        let done = shell.attempt(line);
        assert!(done.status == Some(status) && done.errors.contains(cause), "{line}: {}", done.errors);
    }
}
