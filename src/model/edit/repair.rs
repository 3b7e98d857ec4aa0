//! The steps that repair a recording, and their text. They act on every layer, whatever is selected.

use std::fmt;

use super::printing::{write_if_any, write_region, write_switch};
use super::words::Words;
use crate::model::{Region, Span};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Repair {
    /// Takes out the hum near `hz`, or else near a frequency of the mains.
    Dehum {
        hz: Option<f64>,
        keeps: Kept,
    },
    /// Turns down by `db` the noise that sounds alone during `time`.
    Denoise {
        time: Span,
        db: f64,
        keeps: Kept,
    },
    SilenceRegion(Region),
}

/// Which of the two parts of the sound a repair leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kept {
    Repaired,
    /// What it would take out, so that this can be heard.
    Removed,
}

/// Their lines of `indri edit --help`.
pub const HELP: &[&str] = &[
    "dehum [HZ] [--removed]   take out mains hum; --removed leaves just what would go",
    "denoise A B [--by DB] [--removed]   turn down the noise that sounds alone from A to B",
    "silence-region [--time A..B] [--freq A..B]   in every layer; the duration stays",
];

/// Noise is turned down by so much, unless another amount is given.
const DENOISE_DB: f64 = 20.0;
const REMOVED_FLAG: &str = "--removed";

impl Words {
    /// The rest of the step `name`, if that is a repair.
    pub fn repair(&mut self, name: &str) -> Result<Option<Repair>, String> {
        Ok(Some(match name {
            "dehum" => Repair::Dehum { keeps: self.kept(), hz: self.number_if_any("a frequency in Hz")? },
            "denoise" => Repair::Denoise {
                keeps: self.kept(),
                db: self.number_after("--by", "an amount in dB")?.unwrap_or(DENOISE_DB),
                time: self.start_and_end()?,
            },
            "silence-region" if !self.has_more() => {
                return Err("--time A..B or --freq A..B is missing".into());
            }
            "silence-region" => Repair::SilenceRegion(self.region()?),
            _ => return Ok(None),
        }))
    }

    fn kept(&mut self) -> Kept {
        if self.switch(REMOVED_FLAG) { Kept::Removed } else { Kept::Repaired }
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dehum { hz, keeps } => {
                write_if_any(f, "dehum", *hz)?;
                write_switch(f, REMOVED_FLAG, *keeps == Kept::Removed)
            }
            Self::Denoise { time, db, keeps } => {
                write!(f, "denoise {} {} --by {db}", time.start, time.end)?;
                write_switch(f, REMOVED_FLAG, *keeps == Kept::Removed)
            }
            Self::SilenceRegion(Region::ALL) => f.write_str("silence-region --time .."),
            Self::SilenceRegion(region) => {
                f.write_str("silence-region")?;
                write_region(f, region)
            }
        }
    }
}
