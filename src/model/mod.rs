//! What a sound is made of, and the edits on it. Plain data and functions.

mod analysis;
mod attacks;
pub mod curve;
pub mod edit;
mod formants;
mod harmonics;
#[cfg(feature = "gui")]
pub mod history;
pub mod layers;
pub mod library;
pub mod limits;
pub mod matching;
pub mod mix;
pub mod modulation;
pub mod mono;
pub mod notes;
mod peak;
pub mod phase;
pub mod pitch;
pub mod score;
pub mod segment;
mod selection;
mod settings;
#[cfg(feature = "gui")]
mod shelved;
pub mod signal;
mod sound;
mod source;
mod span;
mod time_index;
mod track;
pub mod units;
mod warp;

pub use analysis::{Analysis, Marker};
pub(crate) use analysis::{Header, inferred_settings};
pub use curve::{Curve, Outline};
pub use layers::Layers;
pub use limits::InvalidData;
pub use peak::Peak;
pub(crate) use peak::{distinct, wrap_turns};
pub use selection::Selection;
pub(crate) use settings::Band;
pub use settings::{Method, Settings};
pub use sound::Sound;
pub use source::Source;
pub use span::{Region, Span};
pub use time_index::TimeIndex;
pub use track::{Track, TrackId};
