//! Saving and opening a million peaks in each format, and ten million.

mod allocator;
#[expect(dead_code, reason = "the other benchmarks use the rest")]
mod common;

use std::time::Instant;

use indri::{Format, Progress};

const FORMATS: [Format; 9] = [
    Format::Indri,
    Format::SdifRbep,
    Format::Sdif1trc,
    Format::SpearPartials,
    Format::SpearFrames,
    Format::Ats,
    Format::Utu,
    Format::Csv,
    Format::Json,
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, progress) = (tempfile::tempdir()?, Progress::default());
    let (analyses, path) =
        ([20.0, 200.0].map(|seconds| common::crowd(250, seconds)), folder.path().join("crowd"));
    println!(
        "| Format | Saving and opening {} peaks | {} peaks |\n|---|---|---|",
        analyses[0].peak_count(),
        analyses[1].peak_count()
    );
    for format in FORMATS {
        print!("| {format:?} |");
        for analysis in &analyses {
            let started = Instant::now();
            indri::write(analysis, &path, format, &progress)?;
            let (saving, started) = (started.elapsed(), Instant::now());
            let opened = indri::read(&path, &progress)?;
            print!(" {:.2} s, {:.2} s |", saving.as_secs_f64(), started.elapsed().as_secs_f64());
            drop(opened);
            std::fs::remove_file(&path)?;
        }
        println!();
    }
    Ok(())
}
