//! The window's own thread while a million peaks are zoomed, panned and dragged, at 60 frames a second.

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
    let key = |key: Key, modifiers: Modifiers| Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    };
    let select_all = key(Key::A, Modifiers::COMMAND);
    let lift = |number: u16| {
        let (pos, modifiers) =
            (pos2(700.0, 450.0 + 150.0 * (f32::from(number) / 30.0).sin()), Modifiers::NONE);
        let button =
            Event::PointerButton { pos, button: PointerButton::Primary, pressed: number == 3, modifiers };
        match number {
            0 => vec![key(Key::D, modifiers), key(Key::Num0, modifiers)],
            _ if number == 3 || number == FRAMES - 1 => vec![button],
            _ => vec![Event::PointerMoved(pos)],
        }
    };

    run("opening, and pointing", &|number| vec![Event::PointerMoved(swing(number))]);
    run("zooming in a little", &|_| vec![Event::Zoom(1.002)]);
    run("panning", &pan);
    run("selecting all, and zooming", &|number| {
        vec![if number == 0 { select_all.clone() } else { Event::Zoom(1.012) }]
    });
    run("panning, zoomed in", &pan);
    run("dragging every track", &lift);
    run("selecting none", &|number| Vec::from_iter((number == 0).then(|| key(Key::Escape, Modifiers::NONE))));
    run("dragging one track", &lift);
}
