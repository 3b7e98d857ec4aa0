//! `indri info`

use std::path::PathBuf;

use serde_json::json;

use super::{Failure, console};
use crate::formats::Content;
use crate::model::units::{counted, db_from_amplitude};
use crate::model::{Analysis, Sound};

const EXAMPLES: &str = "\
Examples:
  indri info violin.wav
  indri info violin.indri --json";

/// Describe a recording or an analysis
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A recording, or an analysis in any format
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { file, json }: Arguments) -> Result<(), Failure> {
    console::print(&match (super::read(&file)?.content, json) {
        (Content::Sound(sound), false) => describe_sound(&sound),
        (Content::Analysis(analysis), false) => describe_analysis(&analysis),
        (Content::Sound(sound), true) => json!({
            "duration": sound.duration(),
            "rate": sound.rate(),
            "channels": sound.channel_count(),
            "frames": sound.frames(),
            "rms": sound.rms(),
        })
        .to_string(),
        (Content::Analysis(analysis), true) => json!({
            "duration": analysis.duration(),
            "rate": analysis.rate(),
            "channels": analysis.channel_count(),
            "tracks": analysis.tracks().len(),
            "peaks": analysis.peak_count(),
            "settings": analysis.settings(),
            "markers": analysis.markers(),
        })
        .to_string(),
    })
}

fn describe_sound(sound: &Sound) -> String {
    table(&[
        ("Recording", counted(sound.frames(), "frame")),
        ("Duration", format!("{:.3} s", sound.duration())),
        ("Rate", format!("{} Hz", sound.rate())),
        ("Channels", sound.channel_count().to_string()),
        ("Level", format!("{:.1} dB RMS", db_from_amplitude(sound.rms() as f32))),
    ])
}

fn describe_analysis(analysis: &Analysis) -> String {
    let (tracks, peaks) = (counted(analysis.tracks().len(), "track"), counted(analysis.peak_count(), "peak"));
    let mut rows = vec![
        ("Analysis", format!("{tracks}, {peaks}")),
        ("Duration", format!("{:.3} s", analysis.duration())),
        ("Rate", analysis.rate().map_or("not given".into(), |rate| format!("{rate} Hz"))),
        ("Channels", analysis.channel_count().to_string()),
        ("Settings", analysis.settings().to_string()),
    ];
    rows.extend(
        analysis.header().source.iter().map(|source| ("Recording", source.path.display().to_string())),
    );
    rows.extend(
        analysis.markers().iter().map(|marker| ("Marker", format!("{:.3} s {}", marker.time, marker.name))),
    );
    table(&rows)
}

fn table(rows: &[(&str, String)]) -> String {
    let line =
        |(name, value): &(&str, String)| format!("{name:<10} {}", value.replace(char::is_control, " "));
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
