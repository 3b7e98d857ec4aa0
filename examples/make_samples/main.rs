//! Makes the analyses in `sample-analyses/`. Every sound is synthetic: nothing here is recorded.
//!
//! It takes that folder, and one for the phrases that the starter library is made from.
//! `scripts/make-samples` runs it.

mod bell;
mod bowed_string;
mod glissando;
mod room;
mod table_c1;
mod vowel;

use std::error::Error;
use std::path::PathBuf;

use bowed_string::{Note, Stroke};
use indri::{Analysis, AnalysisOptions, Edit, Format, Marker, Progress, Selection, Sound};

const RATE: u32 = 44_100;

fn main() -> Result<(), Box<dyn Error>> {
    let folders: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [folder, phrases] = folders.as_slice() else { return Err("give two folders to write to".into()) };
    folders.iter().try_for_each(std::fs::create_dir_all)?;
    for (name, notes, finger_seconds) in table_c1::pairs() {
        let analysis = analyzed(room::reverberate(&bowed_string::play(&notes, finger_seconds)), 2000.0)?;
        // The bowing is known here, and need not be guessed.
        let bow = if notes[1].stroke.turn_seconds().is_some() { "change" } else { "slur" };
        let steps = indri::parse_recipe(&format!(
            "notes find\ntransition {} bow {bow}",
            bowed_string::starts(&notes)[1]
        ))?;
        let apply = |analysis: Analysis, step: &Edit| {
            step.apply(&analysis, &Selection::none()).map(|edited| edited.analysis)
        };
        indri::write(
            &steps.iter().try_fold(analysis, apply)?,
            phrases.join(name).with_extension("indri"),
            Format::Indri,
            &Progress::default(),
        )?;
    }

    let notes = [(62.0, Stroke::Slur), (66.0, Stroke::Slur), (69.0, Stroke::Smooth), (67.0, Stroke::Slur)]
        .map(|(pitch, stroke)| Note { pitch, seconds: 0.9, vibrato: 0.22, stroke });
    let string = bowed_string::play(&notes, 0.024);
    let marker = |(note, start): (&Note, f64)| {
        Marker::new(start, if note.stroke == Stroke::Slur { "slur" } else { "bow change" })
    };
    let markers = notes.iter().zip(bowed_string::starts(&notes)).skip(1).map(marker).collect();
    let samples = [
        ("bowed-string", analyzed(room::reverberate(&string), 3000.0)?.with_markers(markers)?),
        ("bell", without_residual(&analyzed(bell::strike(), 1000.0)?)?),
        ("sung-vowel", without_residual(&analyzed(vowel::sing(), 1500.0)?)?),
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

/// A residual is as large as its recording, and one sample is enough to show it.
fn without_residual(analysis: &Analysis) -> Result<Analysis, Box<dyn Error>> {
    Ok("layer residual erase".parse::<Edit>()?.apply(analysis, &Selection::none())?.analysis)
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
