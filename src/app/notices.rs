//! Messages that come and go without taking the keyboard.

use std::time::{Duration, Instant};

/// Older notices give way beyond this many.
const MOST: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    Information,
    Warning,
    Error,
}

pub struct Notice {
    pub severity: Severity,
    pub text: String,
    pub until: Instant,
}

#[derive(Default)]
pub struct Notices(pub Vec<Notice>);

impl Notices {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.add(Severity::Information, text.into(), 4);
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.add(Severity::Warning, text.into(), 8);
    }

    pub fn fail(&mut self, text: impl Into<String>) {
        self.add(Severity::Error, text.into(), 30);
    }

    fn add(&mut self, severity: Severity, text: String, seconds: u64) {
        self.0.retain(|notice| notice.text != text);
        if self.0.len() >= MOST {
            self.0.remove(self.0.iter().position(|notice| notice.severity != Severity::Error).unwrap_or(0));
        }
        self.0.push(Notice { severity, text, until: Instant::now() + Duration::from_secs(seconds) });
    }
}

/// A cause, which is written to follow a colon, as the start of a sentence.
pub fn capitalised(cause: &str) -> String {
    let mut letters = cause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
