//! The sheets of the dialogs that repair a recording.

use super::sheet::{NumberField, Operand, Sheet, Switch, field, sheet};

const HEAR_REMOVED: Option<Switch> =
    Some(Switch { title: "Hear only what is removed", flag: "--removed", starts_on: false });

pub static DEHUM: Sheet = Sheet {
    fields: &[NumberField { empty: Some("50 or 60"), ..field("Near", "Hz", "", [0.0; 2], 0) }],
    audition: HEAR_REMOVED,
    ..sheet("dehum", "The hum and its harmonics go, and the music over them stays.")
};

pub static DENOISE: Sheet = Sheet {
    fields: &[NumberField { flag: "--by", ..field("By", "dB", "20", [0.0, 40.0], 0) }],
    operand: Operand::RegionTime,
    audition: HEAR_REMOVED,
    ..sheet("denoise", "It is turned down in the whole sound.")
};
