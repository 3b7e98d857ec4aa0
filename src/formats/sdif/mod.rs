//! SDIF: frames of matrices, and the kinds of them that hold tracks.

mod container;
mod reading;
mod writing;

pub use container::MAGIC;
pub use reading::read;
pub use writing::{write_1trc, write_rbep};

/// The name under which Indri signs a file, and so knows that its phases are right.
const WRITER: &str = "Indri";
