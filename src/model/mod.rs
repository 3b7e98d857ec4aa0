//! What a sound is made of, and the edits on it. Plain data and functions.

mod analysis;
pub mod edit;
#[cfg(feature = "gui")]
pub mod history;
pub mod layers;
pub mod library;
pub mod limits;
pub mod matching;
pub mod notes;
mod peak;
pub mod phase;
mod pitch;
pub mod score;
pub mod segment;
mod selection;
mod settings;
mod sound;
mod source;
mod span;
mod time_index;
mod track;
pub mod units;

pub use analysis::{Analysis, Marker};
pub(crate) use analysis::{Header, inferred_settings};
pub use layers::Layers;
pub use limits::InvalidData;
pub use peak::Peak;
pub(crate) use peak::wrap_turns;
pub use selection::Selection;
pub use settings::{Band, Method, Settings};
pub use sound::Sound;
pub use source::Source;
pub use span::{Region, Span};
pub use time_index::TimeIndex;
pub use track::{Track, TrackId};
