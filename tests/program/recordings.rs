//! Tests on real recordings, which are not part of the project. `INDRI_RECORDINGS` names their folder.

use indri::{AnalysisOptions, RenderOptions};

use super::*;

fn recording(name: &str) -> Sound {
    sound_at(Path::new(&std::env::var_os("INDRI_RECORDINGS").expect("INDRI_RECORDINGS is set")).join(name))
}

fn fit_db(sound: &Sound, options: &AnalysisOptions) -> f64 {
    let analysis = indri::analyze(sound, options, &Progress::default()).unwrap();
    let model = indri::render(&analysis, &RenderOptions::default(), &Progress::default()).unwrap();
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
