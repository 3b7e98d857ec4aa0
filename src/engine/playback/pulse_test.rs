//! Plays through a real PulseAudio server, started for the purpose, and records it back.

use std::io::Read;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::device::{self, Choice};
use super::{Controls, Program};
use crate::model::Span;
use crate::testing::*;

/// Set in the copy of the test that plays. The device is chosen by the environment, which only a
/// new process can be given.
const PLAYER: &str = "INDRI_TEST_PLAYER";
const PATIENCE: Duration = Duration::from_secs(60);

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !done() {
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn private(program: impl AsRef<Path>, folder: &Path) -> Command {
    let mut command = Command::new(program.as_ref());
    command.env("HOME", folder).env("XDG_RUNTIME_DIR", folder).env_remove("XDG_CONFIG_HOME");
    command.env("PULSE_SERVER", format!("unix:{}/sound", folder.display()));
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/no-bus", folder.display()));
    command.stdin(Stdio::null()).stdout(Stdio::null());
    command
}

/// Loops a tone until the server goes away, which it must notice.
fn play() {
    let mut output = device::open(&Choice { device: None, buffer_frames: 4096 }).unwrap();
    let program = Program::new(analysis_of([steady(1, 0.0, 5.0, 660.0, 0.25)]), None, |_| true);
    output.remote.sync(
        &Arc::new(program),
        &Controls { playing: true, span: Span::new(0.0, 5.0), ..Controls::default() },
    );
    wait_until("the loss of the device is reported", || output.failure.get().is_some());
}

#[test]
fn a_tone_comes_back_from_a_null_sink_and_its_loss_is_noticed() {
    if std::env::var_os(PLAYER).is_some() {
        return play();
    }
    let folder = tempfile::tempdir().unwrap();
    let (folder, missing) = (folder.path(), "this test needs the packages pulseaudio and pulseaudio-utils");
    let server = private("pulseaudio", folder)
        .args([
            "-n",
            "--daemonize=no",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "--disable-shm=yes",
            "--realtime=no",
        ])
        .args([
            "-L",
            &format!("module-native-protocol-unix socket={}/sound auth-anonymous=1", folder.display()),
        ])
        .args(["-L", "module-null-sink sink_name=test format=float32le rate=48000 channels=2 norewinds=1"])
        .stderr(Stdio::null())
        .spawn();
    let server = Running(server.expect(missing));
    let answers =
        || private("pactl", folder).arg("info").stderr(Stdio::null()).status().expect(missing).success();
    wait_until("the server answers", answers);

    let recorder = private("parec", folder)
        .args([
            "-d",
            "test.monitor",
            "--format=float32le",
            "--rate=48000",
            "--channels=1",
            "--latency-msec=50",
            "--raw",
        ])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn();
    let mut recorder = Running(recorder.expect(missing));
    let name = std::thread::current().name().unwrap().to_owned();
    let player =
        private(std::env::current_exe().unwrap(), folder).args(["--exact", &name]).env(PLAYER, "1").spawn();
    let mut player = Running(player.unwrap());

    // A busy machine may leave gaps, so any one clean tenth of a second will do.
    wait_until("the tone is heard", || {
        let mut bytes = [0; 4 * 4800];
        recorder.0.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
        let samples: Vec<f32> = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
        (amplitude_at(&samples, 660.0) - 0.25).abs() < 0.001
    });
    drop(server);
    assert!(player.0.wait().unwrap().success(), "the player did not notice that the server had gone");
}
