//! Plays through a real PulseAudio server, started for the purpose, and records it back.

use std::io::Read;
use std::process::Stdio;
use std::sync::Arc;

use super::device::{self, Choice};
use super::{Controls, Program};
use crate::model::Span;
use crate::testing::servers::*;
use crate::testing::*;

/// Loops a tone until the server goes away, which it must notice.
fn play() {
    let mut output = device::open(&Choice { device: None, buffer_frames: 4096 }).unwrap();
    let program = Program::new(analysis_of([steady(1, 0.0, 5.0, 660.0, 0.25)]), None);
    output.remote.sync(
        &Arc::new(program),
        &Controls { playing: true, span: Span::new(0.0, 5.0), ..Controls::default() },
    );
    wait_until("the loss of the device is reported", || output.failure.get().is_some());
}

#[test]
fn a_tone_comes_back_from_a_null_sink_and_its_loss_is_noticed() {
    if is_client() {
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
    let mut player = client(folder);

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
