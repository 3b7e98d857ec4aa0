//! What a sound or its tracks imply: its pitch, notes, attacks, vibrato and resonances.

pub mod attacks;
mod clicked_note;
pub mod formants;
pub mod harmonics;
pub mod leaps;
pub mod modulation;
pub mod notes;
pub mod pitch;
pub mod resonances;
