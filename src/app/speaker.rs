//! Keeps the sound device open, and opens it again when it fails.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError};

use eframe::egui::Context;

use super::jobs::in_background;
use super::notices::Notices;
use crate::engine::playback::Remote;
use crate::engine::playback::device::{Choice, Output};

/// The seconds between the tries at a device that has failed while running: five minutes in all. Asking a
/// sound system is slow and noisy, so after that, and for a device that never opened, only playing asks again.
const WAITS: [f64; 11] = [1.0, 1.0, 2.0, 4.0, 8.0, 14.0, 30.0, 60.0, 60.0, 60.0, 60.0];
/// A device that has run for so many seconds starts afresh. One that keeps failing sooner uses up its tries.
const HEALTHY_SECONDS: f64 = 30.0;

/// Starts an engine on a device.
pub type Opener = Arc<dyn Fn(&Choice) -> Result<Output, String> + Send + Sync>;

pub enum Device {
    Opening(Receiver<Result<Output, String>>),
    Open(Box<Output>),
    /// With the reason.
    Missing(String),
}

pub struct Speaker {
    pub device: Device,
    context: Context,
    opener: Opener,
    choice: Choice,
    /// When the device last opened or failed, by the window's clock.
    since: f64,
    /// What is left of [`WAITS`].
    waits: &'static [f64],
    /// A device has failed while running.
    has_failed: bool,
    /// The user knows that there is no sound, and is not told again.
    has_told: bool,
}

impl Speaker {
    pub fn new(context: &Context, opener: Opener, choice: &Choice) -> Self {
        let (device, context, choice) = (Device::Missing(String::new()), context.clone(), choice.clone());
        let mut speaker = Self {
            device,
            context,
            opener,
            choice,
            since: 0.0,
            waits: &[],
            has_failed: false,
            has_told: false,
        };
        speaker.open();
        speaker
    }

    pub fn choose(&mut self, choice: &Choice) {
        (self.choice, self.has_told) = (choice.clone(), false);
        self.open();
    }

    /// Tries a missing device at once, because the user wants to hear something.
    pub fn wake(&mut self) {
        if self.is_missing() {
            self.has_told = false;
            self.open();
        }
    }

    pub fn is_missing(&self) -> bool {
        matches!(self.device, Device::Missing(_))
    }

    pub fn remote(&mut self) -> Option<&mut Remote> {
        match &mut self.device {
            Device::Open(output) => Some(&mut output.remote),
            _ => None,
        }
    }

    /// Gives whether a new engine has started, which knows nothing of the playhead.
    pub fn update(&mut self, notices: &mut Notices) -> bool {
        let now = self.context.input(|input| input.time);
        let failure = match &self.device {
            Device::Opening(opening) => match opening.try_recv() {
                Ok(Ok(output)) => {
                    (self.device, self.since) = (Device::Open(Box::new(output)), now);
                    return true;
                }
                Ok(Err(cause)) => Some(cause),
                Err(TryRecvError::Disconnected) => Some("the sound system failed".to_owned()),
                Err(TryRecvError::Empty) => None,
            },
            Device::Open(output) => output.failure.get().cloned(),
            Device::Missing(_) => None,
        };
        if let Some(cause) = failure {
            let has_run = matches!(self.device, Device::Open(_));
            let is_afresh = has_run && (!self.has_failed || now - self.since > HEALTHY_SECONDS);
            (self.since, self.has_failed) = (now, self.has_failed || has_run);
            if is_afresh {
                // A hiccup is mended before anyone needs to know.
                (self.waits, self.has_told) = (&WAITS, false);
                self.open();
                return false;
            }
            if !std::mem::replace(&mut self.has_told, true) {
                notices
                    .warn(format!("No sound: {cause}. Editing goes on; Play › Sound Device chooses another"));
            }
            let old = std::mem::replace(&mut self.device, Device::Missing(cause));
            in_background(&self.context, move || drop(old));
        }
        if let Some((wait, later)) = self.waits.split_first().filter(|_| self.is_missing()) {
            match self.since + wait - now {
                left if left > 0.0 => self.context.request_repaint_after_secs(left as f32),
                _ => {
                    self.waits = later;
                    self.open();
                }
            }
        }
        false
    }

    /// Closing a device and opening one can each take seconds.
    fn open(&mut self) {
        let old = std::mem::replace(&mut self.device, Device::Missing(String::new()));
        let (opener, choice) = (self.opener.clone(), self.choice.clone());
        self.device = Device::Opening(in_background(&self.context, move || {
            drop(old);
            opener(&choice)
        }));
    }
}
