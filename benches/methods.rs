//! The four methods on the same sounds, with all their layers: how close, how many peaks and how fast.
//!
//! It takes recordings as arguments, and with none a synthetic sound. It prints a table in Markdown.

mod allocator;

use std::error::Error;
use std::time::Instant;

use indri::{Analysis, AnalysisOptions, Content, Layers, Method, Progress, RenderOptions, Sound};

const METHODS: [Method; 4] = [Method::Adaptive, Method::Lemur, Method::Multiresolution, Method::Wavelet];

fn main() -> Result<(), Box<dyn Error>> {
    let mut sounds = Vec::new();
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        let Content::Sound(sound) = indri::read(&path, &Progress::default())?.content else {
            return Err(format!("{path} is not a recording").into());
        };
        sounds
            .push((std::path::Path::new(&path).file_stem().unwrap_or_default().display().to_string(), sound));
    }
    if sounds.is_empty() {
        sounds.push(("synthetic".to_owned(), synthetic()?));
    }
    println!(
        "| Fit, peaks a second, speed |{}\n|---|---|---|---|---|",
        METHODS.map(|method| format!(" {method:?} |")).concat()
    );
    for (name, sound) in &sounds {
        let cells: Vec<String> =
            METHODS.into_iter().map(|method| measure(sound, method)).collect::<Result<_, _>>()?;
        println!("| {name} | {} |", cells.join(" | "));
    }
    Ok(())
}

/// The speed is that of the quickest of three runs, as a multiple of real time.
fn measure(sound: &Sound, method: Method) -> Result<String, Box<dyn Error>> {
    let (mut options, mut analysis, mut seconds) =
        (AnalysisOptions::default(), Analysis::default(), f64::MAX);
    options.method = Some(method);
    for _ in 0..3 {
        let started = Instant::now();
        analysis = indri::analyze(sound, &options, &Progress::default())?;
        seconds = seconds.min(started.elapsed().as_secs_f64());
    }
    let mut residual = RenderOptions::default();
    residual.layers = Layers::NONE;
    residual.layers.residual = true;
    let fit = 20.0 * (sound.rms() / indri::render(&analysis, &residual, &Progress::default())?.rms()).log10();
    let density = analysis.peak_count() as f64 / sound.duration() / sound.channel_count() as f64;
    Ok(format!("{fit:.1} dB, {:.0}, {:.0}×", 100.0 * (density / 100.0).round(), sound.duration() / seconds))
}

/// Twenty seconds of notes with thirty harmonics and a vibrato, over a little noise.
fn synthetic() -> Result<Sound, indri::InvalidData> {
    use std::f64::consts::TAU;

    let (mut lots, mut turns) = (fastrand::Rng::with_seed(1), 0.0);
    let sample = |frame: u32| {
        let time = f64::from(frame) / 44_100.0;
        turns += 196.0 * (((2.0 * time).floor() * 5.0 % 12.0 + 0.2 * (TAU * 5.5 * time).sin()) / 12.0).exp2()
            / 44_100.0;
        let tone: f64 = (1..=30).map(f64::from).map(|number| (TAU * number * turns).sin() / number).sum();
        (0.2 * tone + 0.004 * (lots.f64() - 0.5)) as f32
    };
    Sound::new(44_100, vec![(0..20 * 44_100).map(sample).collect()])
}
