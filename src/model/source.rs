//! Where an analysis came from, and how its time lines up with the recording's.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Span;
use super::limits::{self, InvalidData, within};

/// The recording behind an analysis. Cuts and stretches keep the two in step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub path: PathBuf,
    /// The recording's length, by which another file at the same path is told from it.
    pub frames: usize,
    /// Of its samples, by which a library knows it under any name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checksum: Option<u32>,
    /// Rising in `time`, from 0.
    pieces: Vec<Piece>,
}

/// From `time` on, the analysis follows the recording from `recording_time` at `speed`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Piece {
    time: f64,
    recording_time: f64,
    speed: f64,
}

impl Source {
    pub fn new(path: PathBuf, frames: usize) -> Self {
        // The path is stored as JSON text, which not every file name is.
        let path = path.to_string_lossy().into_owned().into();
        Self {
            path,
            frames,
            checksum: None,
            pieces: vec![Piece { time: 0.0, recording_time: 0.0, speed: 1.0 }],
        }
    }

    pub fn validate(&self) -> Result<(), InvalidData> {
        if self.pieces.first().is_none_or(|piece| piece.time != 0.0)
            || !self.pieces.is_sorted_by_key(|piece| piece.time)
        {
            return Err(InvalidData("the recording's pieces must start at 0 and rise".into()));
        }
        self.pieces.iter().try_for_each(|piece| {
            within("a time in the recording", piece.recording_time, 0.0..=2.0 * limits::SECONDS.end(), "s")?;
            within("the recording's speed", piece.speed, 0.0..=1e12, "").map(drop)
        })
    }

    fn piece_at(&self, time: f64) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.time <= time).saturating_sub(1)]
    }

    /// The moment of the recording that the analysis shows at `time`.
    pub fn recording_time(&self, time: f64) -> f64 {
        let piece = self.piece_at(time);
        piece.recording_time + (time - piece.time) * piece.speed
    }

    /// How far the recording's time is ahead, if no cut or stretch changes that within `time`.
    pub fn lead_throughout(&self, time: Span) -> Option<f64> {
        let piece = self.piece_at(time.start.midpoint(time.end));
        let holds =
            |end: f64| (self.recording_time(end) - end - (piece.recording_time - piece.time)).abs() < 1e-6;
        let inner = time.widened(-1e-9);
        (holds(inner.start) && holds(inner.end)).then_some(piece.recording_time - piece.time)
    }

    pub fn cut(&self, span: Span) -> Self {
        let resumed = Piece {
            time: span.start,
            recording_time: self.recording_time(span.end).min(*limits::SECONDS.end()),
            speed: self.piece_at(span.end).speed,
        };
        let before = self.pieces.iter().copied().filter(|piece| piece.time < span.start);
        let after = (self.pieces.iter().filter(|piece| piece.time > span.end))
            .map(|piece| Piece { time: (piece.time - span.length()).max(span.start), ..*piece });
        Self { pieces: before.chain([resumed]).chain(after).collect(), ..self.clone() }
    }

    pub fn stretched(&self, factor: f64) -> Self {
        let scaled =
            |piece: &Piece| Piece { time: piece.time * factor, speed: piece.speed / factor, ..*piece };
        Self { pieces: self.pieces.iter().map(scaled).collect(), ..self.clone() }
    }
}
