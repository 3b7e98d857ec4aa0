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
        ("violin-B3.wav", 37.5),
        ("piano.wav", 24.0),
        ("soprano-E4.wav", 27.0),
        ("violin-bach-garner-double6.wav", 23.0),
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

/// How alike the wave is before and after `step`, which makes time and pitch so many times as much: the
/// correlation over 12 ms at the best lag, under about 4 kHz, in the moments that are periodic.
fn likeness(analysis: &Analysis, step: &str, [longer, higher]: [f64; 2]) -> f64 {
    const FRAMES: usize = 528;

    let wave = |step: &str| {
        let steps =
            indri::parse_recipe(&format!("select --freq 4000..\ndelete\nselect all\n{step}")).unwrap();
        let first = (analysis.clone(), indri::Selection::none());
        let (edited, _) = steps.iter().fold(first, |(analysis, selection), step| {
            step.apply(&analysis, &selection).map(|edited| (edited.analysis, edited.selection)).unwrap()
        });
        let mut tracks = RenderOptions::default();
        tracks.layers = indri::Layers::TRACKS;
        let sound = indri::render(&edited, &tracks, &Progress::default()).unwrap();
        // Differences give the high harmonics, whose phases make the shape, as much say as the low.
        sound
            .channels()
            .next()
            .unwrap()
            .windows(2)
            .map(|pair| f64::from(pair[1] - pair[0]))
            .collect::<Vec<_>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let best = |piece: &[f64], within: &[f64]| {
        let correlation =
            |other: &[f64]| dot(piece, other) / (dot(piece, piece) * dot(other, other) + 1e-30).sqrt();
        within.windows(piece.len()).map(correlation).fold(0.0, f64::max)
    };
    let (before, after, mut sums) = (wave("gain 0"), wave(step), [0.0; 2]);
    for middle in (4410..before.len() - 4410).step_by(882) {
        let place = |frame: usize| middle as f64 + (frame as f64 - 0.5 * FRAMES as f64) * higher;
        let read =
            |at: f64| before[at as usize] + at.fract() * (before[at as usize + 1] - before[at as usize]);
        let piece: Vec<f64> = (0..FRAMES).map(place).map(read).collect();
        let own = &before[middle - FRAMES..];
        if best(&own[..2 * FRAMES], &own[90..600 + 2 * FRAMES]) > 0.7 {
            let alike = best(&piece, &after[(middle as f64 * longer) as usize - FRAMES..][..2 * FRAMES]);
            sums = [sums[0] + alike * dot(&piece, &piece), sums[1] + dot(&piece, &piece)];
        }
    }
    sums[0] / sums[1]
}

#[test]
#[ignore = "needs real recordings, in the folder that INDRI_RECORDINGS names"]
fn a_voice_keeps_its_wave_shape_when_it_is_stretched_or_transposed() {
    for (name, least) in [("speech-male.wav", 0.85), ("singing-female.wav", 0.98)] {
        let analysis =
            indri::analyze(&recording(name), &AnalysisOptions::default(), &Progress::default()).unwrap();
        let steps = [
            ("stretch 2 --keep-vibrato", [2.0, 1.0]),
            ("stretch 0.7", [0.7, 1.0]),
            ("transpose 4", [1.0, 1.26]),
            ("transpose -5", [1.0, 0.749]),
        ];
        for (step, factors) in steps {
            let found = likeness(&analysis, step, factors);
            println!("{name}, {step}: {found:.3}");
            assert!(found > least, "{name}, {step}: {found}");
        }
        let ringing = likeness(&analysis, "shift 3", [1.0, 1.0]);
        println!("{name}, with every phase turned alike: {ringing:.3}");
        assert!(ringing < least, "the measure tells a wave shape that is lost");
    }
}
