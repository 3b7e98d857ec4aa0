//! The whole playback engine on one core: how much of real time its callbacks take.

mod allocator;
mod common;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indri::bench::{self, Player};
use indri::{Analysis, AnalysisOptions, Edit, Progress, Selection, Sound};

const RATE: u32 = 48_000;
const BUFFER_FRAMES: usize = 256;
const PERIOD: Duration = Duration::from_nanos(1_000_000_000 * BUFFER_FRAMES as u64 / RATE as u64);
const SECONDS: f64 = 4.0;
const BUSY_CALLBACKS: u32 = 10_000;
const BETWEEN_EDITS: Duration = Duration::from_millis(100);

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    bench::establish_priorities();
    println!("| Tracks at once | Natural speed | Half speed |\n|---|---|---|");
    for voices in [2_000, 10_000, 20_000] {
        let analysis = common::crowd(voices, SECONDS);
        let [natural, half] = [1.0, 0.5].map(|speed| load(&analysis, voices, speed));
        println!("| {},000 | {natural:.0}% | {half:.0}% |", voices / 1000);
    }
    println!(
        "\n| 2,000 tracks, among other work | Median | 99th percentile | 99.9th | Worst |\n|---|---|---|---|---|"
    );
    among_other_work("An ordinary thread", || true)?;
    among_other_work("A real-time thread", bench::take_precedence)
}

/// The percentage of real time that callbacks take, one straight after another.
fn load(analysis: &Analysis, voices: usize, speed: f64) -> f64 {
    let (player, mut callback) = Player::new(analysis, RATE, speed);
    let (mut buffer, count) = ([0.0; 2 * BUFFER_FRAMES], (0.95 * SECONDS / PERIOD.as_secs_f64()) as u32);
    let started = Instant::now();
    for _ in 0..count {
        callback(std::hint::black_box(&mut buffer));
        assert!(player.sounding() >= voices, "only {} tracks sound", player.sounding());
    }
    100.0 * started.elapsed().div_duration_f64(count * PERIOD)
}

/// Hiss, with a stroke four times a second.
fn strokes() -> Result<Sound, indri::InvalidData> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut sample = |frame: u32| {
        (random.f32() - 0.5) * (0.01 + (((frame + RATE / 8) % (RATE / 4)) as f32 / -100.0).exp())
    };
    Sound::new(RATE, (0..2).map(|_| (0..SECONDS as u32 * RATE).map(&mut sample).collect()).collect())
}

/// Callbacks come when a device would ask for them, while edits arrive and an analysis has every core.
fn among_other_work(name: &str, set_priority: fn() -> bool) -> Outcome {
    let (sound, options, progress) = (strokes()?, AnalysisOptions::default(), Progress::default());
    let layered = indri::analyze(&sound, &options, &progress)?;
    let mut analysis = bench::with_layers_of(&common::crowd(2_000, SECONDS), &layered)?;
    let layers = analysis.layers();
    assert!(layers.transients && layers.noise && layers.residual, "there are only {layers:?}");

    let ((mut player, mut callback), is_over) = (Player::new(&analysis, RATE, 1.0), AtomicBool::new(false));
    let band = "select --freq 2000..3000".parse::<Edit>()?.apply(&analysis, &Selection::none())?.selection;
    let softer: Edit = "gain -0.01".parse()?;
    let times = std::thread::scope(|scope| {
        scope.spawn(|| bench::as_job(|| while indri::analyze(&sound, &options, &progress).is_ok() {}));
        scope.spawn(|| {
            bench::as_job(|| {
                while !is_over.load(Relaxed) {
                    analysis = softer.apply(&analysis, &band).expect("the crowd can be softer").analysis;
                    player.load(&analysis);
                    std::thread::sleep(BETWEEN_EDITS);
                }
            })
        });
        let (mut buffer, first) = ([0.0; 2 * BUFFER_FRAMES], Instant::now());
        let timed = |number: u32| {
            std::thread::sleep((number * PERIOD).saturating_sub(first.elapsed()));
            let started = Instant::now();
            callback(std::hint::black_box(&mut buffer));
            started.elapsed()
        };
        let times = set_priority().then(|| Vec::from_iter((0..BUSY_CALLBACKS).map(timed)));
        is_over.store(true, Relaxed);
        progress.cancel();
        times
    });
    let Some(mut times) = times else {
        println!("| {name} is not allowed here | | | | |");
        return Ok(());
    };
    let [median, most, nearly_all, all] = [0.5, 0.99, 0.999, 1.0]
        .map(|share| common::percentile(&mut times, share) / (10.0 * PERIOD.as_secs_f64()));
    println!("| {name} | {median:.0}% | {most:.0}% | {nearly_all:.0}% | {all:.0}% |");
    Ok(())
}
