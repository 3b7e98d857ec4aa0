//! Tests on real recordings, which are not part of the project. `INDRI_RECORDINGS` names their folder.

use indri::{AnalysisOptions, RenderOptions};

use super::*;

fn place_of(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("INDRI_RECORDINGS").expect("INDRI_RECORDINGS is set")).join(name)
}

fn recording(name: &str) -> Sound {
    sound_at(place_of(name))
}

/// The start and the nearest key of each note that is found in a recording.
fn notes_in(name: &str) -> Vec<(f64, f64)> {
    let found = Shell::new()
        .json(&format!("notes {} --json", shlex::try_quote(&place_of(name).to_string_lossy()).unwrap()));
    let read =
        |note: &serde_json::Value| (note["start"].as_f64().unwrap(), note["pitch"].as_f64().unwrap().round());
    found["notes"].as_array().unwrap().iter().map(read).collect()
}

fn fit_db(sound: &Sound, options: &AnalysisOptions) -> f64 {
    let analysis = indri::analyze(sound, options, &Progress::default()).unwrap();
    // Noise has no waveform to compare. A hammer's does, and belongs to the transients.
    let mut waveform = RenderOptions::default();
    waveform.layers.noise = false;
    let model = indri::render(&analysis, &waveform, &Progress::default()).unwrap();
    let pairs = sound.channels().flatten().zip(model.channels().flatten());
    let error: f64 = pairs.map(|(&wanted, &got)| f64::from(wanted - got).powi(2)).sum();
    10.0 * (sound.rms().powi(2) * (sound.frames() * sound.channel_count()) as f64 / error).log10()
}

#[test]
#[ignore = "needs real recordings, in the folder that INDRI_RECORDINGS names"]
fn the_default_method_follows_real_waveforms_more_closely() {
    for (name, least) in [
        ("violin-B3.wav", 42.0),
        ("piano.wav", 32.0),
        ("soprano-E4.wav", 33.0),
        ("violin-bach-garner-double6.wav", 27.0),
    ] {
        let fit = fit_db(&recording(name), &AnalysisOptions::default());
        assert!(fit > least, "{name}: {fit} dB");
    }
}

#[test]
#[ignore = "needs real recordings, in the folder that INDRI_RECORDINGS names"]
fn the_lemur_method_follows_real_waveforms_with_no_tuning() {
    let mut options = AnalysisOptions::default();
    options.method = Some(indri::Method::Lemur);
    for (name, least) in
        [("violin-B3.wav", 30.0), ("flute-A4.wav", 30.0), ("oboe-A4.wav", 25.0), ("soprano-E4.wav", 20.0)]
    {
        let fit = fit_db(&recording(name), &options);
        assert!(fit > least, "{name}: {fit} dB");
    }
}

#[test]
#[ignore = "needs real recordings, in the folder that INDRI_RECORDINGS names"]
fn the_notes_of_a_violin_in_a_hall_are_those_of_its_score() {
    for name in ["violin-bach-garner-double6", "violin-bach-kim-allegro"] {
        let (found, score) = (
            notes_in(&format!("{name}.wav")),
            std::fs::read_to_string(place_of(&format!("{name}.score.tsv"))).unwrap(),
        );
        let rows: Vec<Vec<f64>> = score
            .lines()
            .filter_map(|line| line.split('\t').map(|cell| cell.parse().ok()).collect())
            .collect();
        let is_found =
            |row: &&Vec<f64>| found.iter().any(|&(start, key)| key == row[2] && (start - row[0]).abs() < 0.1);
        let measure = 2.0 * rows.iter().filter(is_found).count() as f64 / (rows.len() + found.len()) as f64;
        assert!(measure > 0.9, "{name}: {measure}");
    }
}

#[test]
#[ignore = "needs real recordings, in the folder that INDRI_RECORDINGS names"]
fn one_real_note_is_found_as_one() {
    for (name, key) in
        [("violin-B3.wav", 59.0), ("flute-A4.wav", 69.0), ("oboe-A4.wav", 69.0), ("soprano-E4.wav", 64.0)]
    {
        assert_eq!(notes_in(name).iter().map(|note| note.1).collect::<Vec<_>>(), [key], "{name}");
    }
}
