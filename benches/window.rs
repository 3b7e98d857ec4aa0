//! The window's own thread at 60 frames a second, while a recording is analysed, zoomed, panned and dragged.

mod allocator;
#[expect(dead_code, reason = "this one has a recording in place of a crowd")]
mod common;

use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, pos2};
use indri::Analysis;
use indri::bench::{self, Seen, Window};

const FRAME: Duration = Duration::from_micros(16_667);
const FRAMES: u16 = 240;
/// So many halvings lead from ten minutes to about a second.
const ZOOMS: usize = 9;
/// After an edit, the fit is measured again and the notices go.
const SETTLING_FRAMES: usize = 720;

struct Timed {
    window: Window,
    times: Vec<Duration>,
    pictures: u32,
}

impl Timed {
    fn frame(&mut self, events: Vec<Event>) -> Seen {
        let started = Instant::now();
        let seen = self.window.frame(events);
        self.times.push(started.elapsed());
        self.pictures += u32::from(seen.is_redrawn);
        std::thread::sleep(FRAME.saturating_sub(started.elapsed()));
        seen
    }

    /// The time from the start of a frame with `events` to the end of the first that `is_reached`.
    fn until(&mut self, mut events: Vec<Event>, is_reached: impl Fn(&Seen, &Window) -> bool) -> Duration {
        let first = Instant::now();
        loop {
            let waited = first.elapsed();
            if is_reached(&self.frame(std::mem::take(&mut events)), &self.window) {
                return waited + self.times[self.times.len() - 1];
            }
        }
    }

    /// Prints what has been timed since the last row.
    fn row(&mut self, name: &str) {
        let pictures = f64::from(self.pictures) / (self.times.len() as u32 * FRAME).as_secs_f64();
        let [median, most, all] = [0.5, 0.99, 1.0].map(|share| common::percentile(&mut self.times, share));
        println!("| {name} | {median:.1} ms | {most:.1} ms | {all:.1} ms | {pictures:.0} |");
        (self.times, self.pictures) = (Vec::new(), 0);
    }

    fn run(&mut self, name: &str, events: impl Fn(u16) -> Vec<Event>) {
        for number in 0..FRAMES {
            self.frame(events(number));
        }
        self.until(Vec::new(), |seen, window| seen.is_sharp && !window.is_working());
        self.row(name);
    }

    fn edit(&mut self, name: &str) {
        let before = self.window.analysis().cloned();
        self.run(name, |number| drag_along(PointerButton::Primary, number, swing));
        assert!(
            self.window.analysis().map(Analysis::tracks) != before.as_ref().map(Analysis::tracks),
            "nothing moved"
        );
    }
}

fn key(key: Key, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

fn swing(number: u16) -> Pos2 {
    let angle = f32::from(number) / 20.0;
    pos2(700.0 + 300.0 * angle.sin(), 450.0 + 100.0 * (0.7 * angle).sin())
}

fn across_the_middle(number: u16) -> Pos2 {
    swing(0) + Vec2::splat(80.0) * (f32::from(number) / f32::from(FRAMES) - 0.5)
}

fn drag_along(button: PointerButton, number: u16, path: fn(u16) -> Pos2) -> Vec<Event> {
    let (pos, pressed) = (path(number.saturating_sub(2)), number == 2);
    let change = Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
    vec![if pressed || number == FRAMES - 1 { change } else { Event::PointerMoved(pos) }]
}

fn main() -> Result<(), &'static str> {
    let path = std::env::args().skip(1).find(|argument| argument != "--bench").ok_or("name a recording")?;
    bench::establish_priorities();
    let mut timed = Timed { window: Window::opening(path.as_ref()), times: Vec::new(), pictures: 0 };
    println!("| While | Median | 99th percentile | Worst | New pictures a second |\n|---|---|---|---|---|");
    let first_tracks = timed.until(Vec::new(), |seen, window| seen.has_draft || !window.is_working());
    timed.until(Vec::new(), |seen, window| {
        seen.is_sharp || window.analysis().is_none() && !window.is_working()
    });
    let peaks = timed.window.analysis().ok_or("that did not open")?.peak_count();
    timed.row("Analysing");

    timed.run("Pointing", |number| vec![Event::PointerMoved(swing(number))]);
    let mut zoom = |factor: f32| timed.until(vec![Event::Zoom(factor)], |seen, _| seen.is_sharp);
    let mut zooms: Vec<_> =
        [2.0, 0.5].into_iter().flat_map(|factor| [factor; ZOOMS]).map(&mut zoom).collect();
    timed.row("Zooming in steps");
    timed.run("Zooming smoothly", |_| vec![Event::Zoom(1.01)]);
    timed.run("Panning", |number| drag_along(PointerButton::Secondary, number, swing));
    timed.run("Selecting a region", |number| drag_along(PointerButton::Primary, number, across_the_middle));
    timed.frame(vec![key(Key::D, Modifiers::NONE)]);
    timed.edit("Dragging those tracks");
    timed.frame(vec![key(Key::A, Modifiers::COMMAND)]);
    timed.run("Zooming out, with everything selected", |_| vec![Event::Zoom(1.0 / 1.01)]);
    timed.edit("Dragging every track");
    timed.frame(vec![Event::PointerGone]);
    for _ in 0..SETTLING_FRAMES {
        timed.frame(Vec::new());
    }
    let woken = (0..FRAMES).filter(|_| !timed.frame(Vec::new()).is_idle).count();

    let [median, worst] = [0.5, 1.0].map(|share| common::percentile(&mut zooms, share));
    println!("\n| With {:.1} million peaks | |\n|---|---|", peaks as f64 / 1e6);
    println!("| From opening the recording to the first tracks | {:.2} s |", first_tracks.as_secs_f64());
    println!("| From a zoom to a sharp picture | {median:.0} ms, and {worst:.0} ms at worst |");
    println!("| Of {FRAMES} idle frames, those that ask for another | {woken} |");
    Ok(())
}
