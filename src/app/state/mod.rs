//! What the window holds, as plain values. `actions` changes them and `ui` reads them.
//!
//! Nothing here starts a thread, opens a device or writes a file. Only a job's progress and its sketch change by
//! themselves, because they are shared with that job.

pub mod availability;
pub mod document;
pub mod editor;
pub mod file_stamp;
pub mod inspection;
pub mod instrument;
pub mod jobs;
pub mod layout;
pub mod library;
pub mod listing;
pub mod mixer;
pub mod mutes;
pub mod notices;
pub mod original;
pub mod preferences;
pub mod preview;
pub mod progress_sketch;
pub mod prompt;
pub mod provenance;
pub mod snapshot;
pub mod switches;
pub mod transport;
pub mod view;
pub mod workspace;
