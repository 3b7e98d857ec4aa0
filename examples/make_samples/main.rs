//! Makes the analyses in `sample-analyses/`. Every sound is synthetic: nothing here is recorded.
//!
//! `cargo run --release --example make_samples -- sample-analyses`

mod bell;
mod bowed_string;
mod glissando;
mod room;
mod vowel;

use std::error::Error;
use std::path::PathBuf;

use indri::{Analysis, AnalysisOptions, Format, Marker, Progress, Sound};

const RATE: u32 = 44_100;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("give the folder to write to")?);
    std::fs::create_dir_all(&folder)?;
    let (string, changes) = bowed_string::play();
    let markers = changes.into_iter().map(|(time, name)| Marker::new(time, name)).collect();
    let samples = [
        ("bowed-string", analyzed(room::reverberate(&string), 3000.0)?.with_markers(markers)?),
        ("bell", analyzed(bell::strike(), 1000.0)?),
        ("sung-vowel", analyzed(vowel::sing(), 1500.0)?),
        ("endless-glissando", glissando::construct()?),
    ];
    for (name, analysis) in samples {
        let path = folder.join(name).with_extension("indri");
        indri::write(&analysis, &path, Format::Indri, &Progress::default())?;
        println!("{}: {} tracks, {} peaks", path.display(), analysis.tracks().len(), analysis.peak_count());
    }
    Ok(())
}

/// Analyses `samples` at half of full scale, with few enough peaks that the file stays small.
fn analyzed(samples: Vec<f64>, density: f64) -> Result<Analysis, Box<dyn Error>> {
    let largest = samples.iter().fold(0.0, |largest, sample| sample.abs().max(largest));
    let sound =
        Sound::new(RATE, vec![samples.iter().map(|sample| (0.5 * sample / largest) as f32).collect()])?;
    let mut options = AnalysisOptions::default();
    options.density = Some(density);
    Ok(indri::analyze(&sound, &options, &Progress::default())?)
}

/// The time of each sample of a sound that lasts `seconds`.
fn times(seconds: f64) -> impl Iterator<Item = f64> {
    (0..(seconds * f64::from(RATE)) as u32).map(|sample| f64::from(sample) / f64::from(RATE))
}

/// Rises smoothly from 0 at `start` to 1 at `start + length`.
fn rise(time: f64, start: f64, length: f64) -> f64 {
    let share = ((time - start) / length).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
