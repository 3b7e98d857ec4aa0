//! Edits of a million peaks: how long each takes, and how much memory a history of them holds.

mod allocator;
mod common;

use std::time::Instant;

use indri::{Edit, Selection};

const STEPS: [&str; 16] = [
    "delete",
    "gain -3",
    "move 1",
    "reverse",
    "shift 100",
    "transpose 3",
    "stretch 1.5",
    "cut 5 6",
    "split 10",
    "erase 5:0,6:15000 --reach 0.05:100",
    "fade out",
    "transpose 3 --keep-formants",
    "stretch 2 --keep-vibrato --keep-attacks",
    "label-harmonics",
    "thin 20",
    "morph itself",
];

/// What the process holds, in pages. Only Linux tells.
fn resident() -> Option<f64> {
    std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse().ok()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let empty = resident();
    let analysis = common::crowd(250, 20.0);
    println!("{} peaks in {} tracks", analysis.peak_count(), analysis.tracks().len());

    let (mut edit, opened) = (indri::bench::history(&analysis), resident());
    for track in analysis.tracks().iter().step_by(50).take(100) {
        edit(indri::parse_recipe(&format!("select --id {}\ntranspose 1", track.id()))?)?;
    }
    if let Some(((empty, opened), edited)) = empty.zip(opened).zip(resident()) {
        println!(
            "a hundred edits of single tracks add {:.1}% to memory",
            100.0 * (edited - opened) / (opened - empty)
        );
    }

    let one: Selection = [analysis.tracks()[20].id()].into_iter().collect();
    let cases = STEPS.iter().map(|step| (*step, "all", Selection::all(&analysis)));
    for (step, of, selection) in cases.chain([("transpose 3", "one", one)]) {
        let (edit, mut times) = (step.parse::<Edit>()?.with_file(analysis.clone()), Vec::new());
        for _ in 0..5 {
            let started = Instant::now();
            let edited = edit.apply(&analysis, &selection)?;
            times.push(started.elapsed());
            std::hint::black_box(edited);
        }
        println!("{step:<42} of {of}: median {:.1} ms", common::percentile(&mut times, 0.5));
    }
    Ok(())
}
