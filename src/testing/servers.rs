//! Sound and MIDI servers that a test starts for itself.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Set in the copy of a test that uses the server. That is chosen by the environment, which only a
/// new process can be given.
const CLIENT: &str = "INDRI_TEST_CLIENT";
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Asked and not killed, because JACK has a few places for servers on a machine, and must give its own back.
        if let Ok(None) = self.0.try_wait() {
            Command::new("sh")
                .args(["-c", &format!("kill {}", self.0.id())])
                .status()
                .and_then(|_| self.0.wait())
                .ok();
        }
    }
}

pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !done() {
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A command that finds no server but those of `folder`.
pub fn private(program: impl AsRef<Path>, folder: &Path) -> Command {
    let mut command = Command::new(program.as_ref());
    command.env("HOME", folder).env("XDG_RUNTIME_DIR", folder).env_remove("XDG_CONFIG_HOME");
    command.env("PULSE_SERVER", format!("unix:{}/sound", folder.display()));
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/no-bus", folder.display()));
    command.env("JACK_DEFAULT_SERVER", folder.file_name().unwrap());
    command.env("JACK_NO_START_SERVER", "1").env("JACK_NO_AUDIO_RESERVATION", "1");
    command.stdin(Stdio::null()).stdout(Stdio::null());
    command
}

pub fn is_client() -> bool {
    std::env::var_os(CLIENT).is_some()
}

/// Runs the current test again, as a client of the servers of `folder`.
pub fn client(folder: &Path) -> Running {
    let name = std::thread::current().name().unwrap().to_owned();
    let mut command = private(std::env::current_exe().unwrap(), folder);
    Running(command.args(["--exact", &name, "--nocapture"]).env(CLIENT, "1").spawn().unwrap())
}
