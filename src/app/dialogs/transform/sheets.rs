//! What each transform asks for, and the words of the step that the answers make.

use crate::app::command::Transform;

pub struct Sheet {
    /// The step's first word.
    pub step: &'static str,
    pub about: &'static str,
    pub fields: &'static [Field],
    pub choices: &'static [Choice],
    /// The title and the flag of each, and whether it starts on.
    pub switches: &'static [(&'static str, &'static str, bool)],
}

/// A number. An empty one is left out of the step.
pub struct Field {
    pub name: &'static str,
    pub flag: &'static str,
    pub unit: &'static str,
    pub first: &'static str,
    /// What leaving it empty means, if it may be.
    pub empty: Option<&'static str>,
    /// What the slider covers. More can be typed.
    pub usual: [f64; 2],
    pub decimals: i32,
    pub is_logarithmic: bool,
    /// It is several numbers, and has no slider.
    pub is_list: bool,
    /// What it may vary over.
    pub over: Option<Over>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Over {
    Time,
    Frequency,
}

/// A name, and the title and the words of each option.
pub type Choice = (&'static str, &'static [(&'static str, &'static str)]);

const fn field(
    name: &'static str,
    unit: &'static str,
    first: &'static str,
    usual: [f64; 2],
    decimals: i32,
) -> Field {
    Field {
        name,
        flag: "",
        unit,
        first,
        empty: None,
        usual,
        decimals,
        is_logarithmic: false,
        is_list: false,
        over: None,
    }
}

const fn sheet(step: &'static str, about: &'static str) -> Sheet {
    Sheet { step, about, fields: &[], choices: &[], switches: &[] }
}

const TIME: Option<Over> = Some(Over::Time);
const DEPTH: Field = Field { flag: "--depth", ..field("Depth", "times what is there", "1", [0.0, 4.0], 2) };
const RATE: Field =
    Field { flag: "--rate", empty: Some("as it is"), ..field("Rate", "Hz", "", [1.0, 14.0], 1) };
const AMOUNT: Field =
    Field { flag: "--amount", over: TIME, ..field("Amount", "of the way", "0.5", [0.0, 1.0], 2) };
#[rustfmt::skip]
const ROOTS: Choice = ("Root", &[
    ("C", "C"), ("C#", "C#"), ("D", "D"), ("Eb", "Eb"), ("E", "E"), ("F", "F"),
    ("F#", "F#"), ("G", "G"), ("Ab", "Ab"), ("A", "A"), ("Bb", "Bb"), ("B", "B"),
]);
#[rustfmt::skip]
const SCALES: Choice = ("Scale", &[
    ("Major", "major"), ("Minor", "minor"), ("Pentatonic", "pentatonic"), ("Whole-tone", "whole-tone"), ("Chromatic", "chromatic"),
]);

#[rustfmt::skip]
pub fn of(transform: Transform) -> &'static Sheet {
    match transform {
        Transform::Gain => const { &Sheet { fields: &[Field { over: TIME, ..field("Gain", "dB", "0", [-40.0, 40.0], 1) }], ..sheet("gain", "") } },
        Transform::Equalise => const { &Sheet { fields: &[
            Field { over: Some(Over::Frequency), ..field("Gain", "Hz:dB", "100:0,1000:0,10000:0", [-30.0, 30.0], 1) },
        ], ..sheet("equalise", "") } },
        Transform::Transpose => const { &Sheet {
            switches: &[("Leave the resonances in place", "--keep-formants", false)],
            fields: &[Field { over: TIME, ..field("Interval", "semitones", "0", [-24.0, 24.0], 0) }],
            ..sheet("transpose", "")
        } },
        Transform::Formants => const { &Sheet { fields: &[
            Field { over: TIME, ..field("Interval", "semitones", "0", [-12.0, 12.0], 1) },
        ], ..sheet("formants", "The pitch stays. Higher resonances make a smaller body.") } },
        Transform::Shift => const { &Sheet { fields: &[field("Shift", "Hz", "0", [-500.0, 500.0], 0)], ..sheet("shift", "") } },
        Transform::Flip => const { &Sheet { fields: &[
            Field { empty: Some("the mean"), is_logarithmic: true, ..field("About", "Hz", "", [50.0, 10_000.0], 0) },
        ], ..sheet("flip", "") } },
        Transform::SnapToScale => const { &Sheet { choices: &[ROOTS, SCALES], ..sheet("snap", "Each track keeps its vibrato.") } },
        Transform::Stretch => const { &Sheet {
            switches: &[("Keep the pace of vibrato and tremolo", "--keep-vibrato", true), ("Keep attacks sharp", "--keep-attacks", true)],
            fields: &[Field { over: TIME, is_logarithmic: true, ..field("Length", "times as long", "1", [0.125, 8.0], 2) }],
            ..sheet("stretch", "")
        } },
        Transform::Move => const { &Sheet { fields: &[field("Later by", "s", "0", [-2.0, 2.0], 2)], ..sheet("move", "") } },
        Transform::Silence => const { &Sheet { fields: &[Field { is_logarithmic: true, ..field("Length", "s", "1", [0.01, 10.0], 2) }], ..sheet("silence", "") } },
        Transform::Vibrato => const { &Sheet { fields: &[
            DEPTH, RATE, Field { flag: "--add", ..field("Add", "cents each way", "0", [0.0, 200.0], 0) },
        ], ..sheet("vibrato", "A depth of 0 removes it.") } },
        Transform::Tremolo => const { &Sheet { fields: &[
            DEPTH, RATE, Field { flag: "--add", ..field("Add", "dB each way", "0", [0.0, 12.0], 1) },
        ], ..sheet("tremolo", "A depth of 0 removes it.") } },
        Transform::Glide => const { &Sheet { fields: &[
            DEPTH,
            Field { flag: "--length", is_logarithmic: true, ..field("Length", "times as long", "1", [0.25, 6.0], 2) },
            Field { flag: "--add", ..field("Add", "semitones at the start", "0", [-5.0, 5.0], 1) },
            Field { flag: "--vibrato", ..field("Vibrato", "cents at the start", "0", [0.0, 150.0], 0) },
        ], ..sheet("glide", "A depth of 0 removes it.") } },
        Transform::Melody => const { &Sheet {
            fields: &[Field { is_list: true, ..field("Notes", "semitones", "0 2 4 2", [0.0; 2], 0) }],
            ..sheet("melody", "Each gets an equal share of the time.")
        } },
        Transform::Smooth => const { &Sheet {
            choices: &[("Of", &[("Both", ""), ("Frequency", "--only frequency"), ("Level", "--only level")])],
            fields: &[Field { is_logarithmic: true, ..field("Over", "s", "0.1", [0.01, 2.0], 2) }],
            ..sheet("smooth", "")
        } },
        Transform::Morph => const { &Sheet { fields: &[AMOUNT], ..sheet("morph", "The two are lined up by their markers and attacks.") } },
        Transform::Cross => const { &Sheet { fields: &[Field { first: "1", ..AMOUNT }], ..sheet("cross", "This sound's frequencies, with the other's levels.") } },
        Transform::Thin => const { &Sheet { fields: &[Field { is_logarithmic: true, ..field("At most", "tracks at once", "20", [1.0, 200.0], 0) }], ..sheet("thin", "") } },
        Transform::Simplify => const { &Sheet { fields: &[
            Field { flag: "--cents", ..field("Within", "cents", "5", [0.0, 100.0], 0) },
            Field { flag: "--db", ..field("And", "dB", "1", [0.0, 12.0], 1) },
        ], ..sheet("simplify", "") } },
    }
}
