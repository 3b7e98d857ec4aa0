//! Taking a note of two seconds out of a short recording, and out of a long one.

mod allocator;

use std::f64::consts::TAU;
use std::time::Instant;

use indri::Sound;

const RATE: u32 = 44_100;

/// A low and a high note of forty harmonics each, the high one with vibrato, in stereo.
fn mix(seconds: u32) -> Result<Sound, indri::InvalidData> {
    let tone = |turns: f64| {
        (1..=40).map(f64::from).map(|number| 0.1 * (TAU * number * turns).sin() / number).sum::<f64>()
    };
    let sample = |frame: u32| {
        let time = f64::from(frame) / f64::from(RATE);
        (tone(110.0 * time) + tone(392.0 * time + 0.2 * (TAU * 6.0 * time).sin())) as f32
    };
    Sound::new(RATE, vec![Vec::from_iter((0..RATE).map(sample)).repeat(seconds as usize); 2])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for seconds in [4, 600] {
        let sound = mix(seconds)?;
        for note in ["1:3:G4", "1:3:A2"] {
            let started = Instant::now();
            let tracks = indri::bench::extract(&sound, note)?;
            println!("{note} of {seconds} s: {tracks} tracks in {:.2} s", started.elapsed().as_secs_f64());
        }
    }
    Ok(())
}
