//! The real window, on a display of its own, killed while it has unsaved work and while it saves.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use indri::{Format, Peak, Track, TrackId};

use super::*;

/// Enough that a save takes a while.
const TRACKS: u64 = 1000;

/// It is killed when it is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

struct Desktop {
    shell: Shell,
    display: String,
    _server: Running,
}

fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !done() {
        assert!(started.elapsed() < Duration::from_secs(120), "gave up waiting until {what}");
        sleep(Duration::from_millis(1));
    }
}

impl Desktop {
    fn new() -> Self {
        let mut server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-noreset", "-screen", "0", "1400x900x24"])
            .stdout(Stdio::piped())
            .spawn()
            .map(Running)
            .unwrap();
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { shell: Shell::new(), display: format!(":{number}"), _server: server }
    }

    fn xdotool(&self, line: &str) -> String {
        let output =
            Command::new("xdotool").args(line.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// It finds no sound server, and no folders but those of the test.
    fn start(&self, files: &[&str]) -> Running {
        let mut command = Command::new(env!("CARGO_BIN_EXE_indri"));
        command
            .args(files)
            .current_dir(&self.shell.0)
            .env_clear()
            .env("DISPLAY", &self.display)
            .stderr(Stdio::null());
        for name in ["HOME", "XDG_RUNTIME_DIR"] {
            command.env(name, self.shell.0.path());
        }
        command
            .env("PULSE_SERVER", "unix:no-sound")
            .env("ALSA_CONFIG_PATH", "no-sound")
            .spawn()
            .map(Running)
            .unwrap()
    }

    /// Presses `keys` until the window of `program` has `title`.
    fn press_until(&self, program: &Running, keys: &str, title: &str) {
        wait_until(title, || {
            let window = self.xdotool(&format!("search --onlyvisible --pid {}", program.0.id()));
            let has_title = || self.xdotool(&format!("getwindowname {window}")).starts_with(title);
            !window.is_empty()
                && (has_title() || {
                    self.xdotool(&format!("windowfocus {window} key --delay 200 {keys} sleep 1"));
                    has_title()
                })
        });
        self.xdotool(&format!("search --onlyvisible --pid {} windowfocus --sync", program.0.id()));
    }

    fn kept(&self) -> Vec<PathBuf> {
        let runs = self.shell.path(".local/share/indri/unsaved").read_dir().into_iter().flatten();
        let files =
            runs.flat_map(|run| run.unwrap().path().read_dir().unwrap()).map(|file| file.unwrap().path());
        files.filter(|file| Format::for_path(file) == Some(Format::Indri)).collect()
    }

    /// Whether `program` has a file open that is being written into `work`.
    fn is_saving(&self, program: &Running) -> bool {
        let handles = Path::new(&format!("/proc/{}/fd", program.0.id())).read_dir().unwrap();
        handles
            .flatten()
            .filter_map(|handle| handle.path().read_link().ok())
            .any(|file| file.parent().is_some_and(|folder| folder.ends_with("work")))
    }
}

#[test]
fn work_outlasts_a_kill_and_a_kill_in_mid_save_leaves_a_whole_file() {
    let desktop = Desktop::new();
    let track = |id: u64| {
        Track::new(
            TrackId(id),
            0,
            (0..1000)
                .map(|frame| Peak::new(0.01 * f64::from(frame + id as u32), 100.0 + id as f64, 0.001, 0.0))
                .collect(),
        )
    };
    let (path, before) = (
        desktop.shell.path("work/big.indri"),
        Analysis::new((0..TRACKS).map(|id| track(id).unwrap()).collect()).unwrap(),
    );
    std::fs::create_dir(desktop.shell.path("work")).unwrap();
    indri::write(&before, &path, Format::Indri, &Progress::default()).unwrap();

    let first = desktop.start(&["work/big.indri"]);
    desktop.press_until(&first, "shift", "big.indri");
    desktop.press_until(&first, "ctrl+a ctrl+d", "big.indri *");
    wait_until("the work is kept", || !desktop.kept().is_empty());
    drop(first);
    let edited = analysis_at(desktop.kept().remove(0));
    assert!(edited.tracks().len() > before.tracks().len());

    let second = desktop.start(&[]);
    desktop.press_until(&second, "Return", "big.indri *");
    std::thread::scope(|scope| {
        scope.spawn(|| desktop.xdotool("key ctrl+s"));
        wait_until("it saves", || desktop.is_saving(&second));
        drop(second);
    });
    let left = analysis_at(path.clone());
    assert!(left == edited || (left == before && desktop.kept().len() == 1));

    if left == before {
        let third = desktop.start(&[]);
        desktop.press_until(&third, "Return", "big.indri *");
        desktop.press_until(&third, "ctrl+s", "big.indri —");
        assert_eq!(analysis_at(path), edited);
        wait_until("the copy is dropped", || desktop.kept().is_empty());
    }
}
