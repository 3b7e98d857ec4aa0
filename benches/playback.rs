//! The whole playback engine on one core: how much of real time its callbacks take.

mod common;

use std::time::{Duration, Instant};

const RATE: u32 = 48_000;
const BUFFER_FRAMES: usize = 1024;
const SECONDS: f64 = 4.0;

fn main() {
    for voices in [2_000, 10_000, 20_000] {
        let analysis = common::crowd(voices, SECONDS);
        for speed in [1.0, 0.5] {
            let mut callback = indri::bench::callback(&analysis, RATE, speed);
            let (mut buffer, mut times, mut fewest) = ([0.0; 2 * BUFFER_FRAMES], Vec::new(), usize::MAX);
            for _ in 0..(0.95 * SECONDS * f64::from(RATE)) as usize / BUFFER_FRAMES {
                let started = Instant::now();
                fewest = fewest.min(callback(std::hint::black_box(&mut buffer)));
                times.push(started.elapsed());
            }
            let played = (times.len() * BUFFER_FRAMES) as f64 / f64::from(RATE);
            let load = 100.0 * times.iter().sum::<Duration>().as_secs_f64() / played;
            let spread = common::spread(&mut times);
            println!(
                "{voices:>6} tracks (at least {fewest} sounding), speed {speed}: {load:.0}% of real time; {spread}"
            );
        }
    }
    println!(
        "A callback of {BUFFER_FRAMES} frames has {:.1} ms.",
        1000.0 * BUFFER_FRAMES as f64 / f64::from(RATE)
    );
}
