//! A library of 1,000 entries: how long it takes to open, and to find a transition in it.
//!
//! Its entries are copies of the starter library's, or of those in the folder that is given.

mod allocator;

use std::path::PathBuf;
use std::time::Instant;

const ENTRIES: usize = 1000;
const ROUNDS: usize = 5;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let given = std::env::args_os().skip(1).find(|argument| argument != "--bench");
    let source = given.map_or(PathBuf::from("sample-analyses/starter-library"), PathBuf::from);
    let folder = tempfile::tempdir()?;
    indri::bench::fill_library(folder.path(), &source, ENTRIES)?;
    for _ in 0..ROUNDS {
        let started = Instant::now();
        let mut look_up = indri::bench::open_library(folder.path())?;
        let (opening, mut times, mut hits) = (started.elapsed(), Vec::new(), 0);
        for keys in (50..100).flat_map(|from| (50..100).map(move |to| [from, to])) {
            let started = Instant::now();
            hits += usize::from(look_up(keys));
            times.push(started.elapsed());
        }
        times.sort();
        let [median, slow] = [50, 99].map(|percent| times[times.len() * percent / 100]);
        println!(
            "Ready to play in {opening:.0?}; {} look-ups with {hits} hits: median {median:.1?}, 99% {slow:.1?}",
            times.len()
        );
    }
    Ok(())
}
