//! The window's own thread while a million peaks are zoomed and panned, at 60 frames a second.

mod common;

use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, PointerButton, pos2};

const FRAME: Duration = Duration::from_micros(16_667);
const FRAMES: u16 = 240;

fn main() {
    let analysis = common::crowd(250, 20.0);
    println!("{} peaks in {} tracks", analysis.peak_count(), analysis.tracks().len());
    let mut frame = indri::bench::window(&analysis);
    let mut run = |name: &str, events: &dyn Fn(u16) -> Vec<Event>| {
        let (mut times, mut pictures, mut seconds) = (Vec::new(), 0, 0.0);
        for number in 0..FRAMES {
            let (events, started) = (events(number), Instant::now());
            let (shown, redrawn) = frame(events);
            times.push(started.elapsed());
            (pictures, seconds) = (pictures + u32::from(redrawn), shown);
            std::thread::sleep(FRAME.saturating_sub(started.elapsed()));
        }
        println!(
            "{name:<26} {}; {pictures} new pictures; ends with {seconds:.2} s in view",
            common::spread(&mut times)
        );
    };
    let swing = |number: u16| pos2(700.0 + 300.0 * (f32::from(number) / 20.0).sin(), 450.0);
    let pan = |number: u16| {
        let (pos, pressed, modifiers) = (swing(number), number == 0, Modifiers::NONE);
        let button = Event::PointerButton { pos, button: PointerButton::Secondary, pressed, modifiers };
        [Event::PointerMoved(pos)]
            .into_iter()
            .chain((pressed || number == FRAMES - 1).then_some(button))
            .collect()
    };
    let select_all = Event::Key {
        key: Key::A,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::COMMAND,
    };

    run("opening, and pointing", &|number| vec![Event::PointerMoved(swing(number))]);
    run("zooming in a little", &|_| vec![Event::Zoom(1.002)]);
    run("panning", &pan);
    run("selecting all, and zooming", &|number| {
        vec![if number == 0 { select_all.clone() } else { Event::Zoom(1.012) }]
    });
    run("panning, zoomed in", &pan);
}
