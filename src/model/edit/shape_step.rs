//! Transforms, edits by hand and edits of the time line, as lines of text.

use std::fmt;

use super::hand::{Field, HandEdit, Height};
use super::inflection::Glide;
use super::morph::Other;
use super::oscillation::Change;
use super::smooth::Scale;
use super::step::{Words, write_flag};
use super::timeline::TimeEdit;
use super::transform::{Quantity, Transform};
use crate::model::modulation::Beat;
use crate::model::units::{NOTE_NAMES, parse_pitch};
use crate::model::{Curve, Outline, TrackId};

const QUANTITIES: [(&str, Quantity); 2] = [("frequency", Quantity::Frequency), ("level", Quantity::Level)];
const FIELDS: [(&str, Field); 5] = [
    ("start", Field::Start),
    ("length", Field::Length),
    ("frequency", Field::Frequency),
    ("level", Field::Level),
    ("label", Field::Label),
];
/// What is meant where a step leaves a value out.
const DRAWN_DB: f64 = -24.0;
const SIMPLIFY_CENTS_AND_DB: [f64; 2] = [5.0, 1.0];
const MORPH_AMOUNT: f64 = 0.5;

fn word_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}

/// `text` as one word of a step. A line holds no control characters.
fn quoted(text: &str) -> String {
    shlex::try_quote(&text.replace(char::is_control, " ")).map(String::from).unwrap_or_default()
}

fn parse_note(name: &str) -> Option<u8> {
    name.starts_with(char::is_alphabetic)
        .then(|| parse_pitch(&format!("{}4", name.trim())))?
        .map(|pitch| pitch as u8)
}

fn parse_intervals(word: &str) -> Option<Vec<f64>> {
    let intervals =
        word.split(',').map(|interval| interval.parse().ok().filter(|value: &f64| value.is_finite()));
    intervals.collect::<Option<Vec<f64>>>().filter(|intervals| intervals.len() <= 64)
}

impl Words {
    fn curve(&mut self, what: &str) -> Result<Curve, String> {
        self.value(
            &format!("{what} (a number such as 1.5, or a curve such as 0:1,2.5:3 with rising times)"),
            Curve::parse,
        )
    }

    fn line(&mut self, what: &str) -> Result<Curve, String> {
        self.value(&format!("{what}, from left to right"), |word| {
            Curve::parse(word).filter(|_| word.contains(':'))
        })
    }

    fn other(&mut self) -> Result<Other, String> {
        let named = |name: &str| {
            (!name.is_empty() && !name.starts_with("--")).then(|| Other { name: name.into(), content: None })
        };
        self.value("the file of the other sound", named)
    }

    fn number_if_any(&mut self, unit: &str) -> Result<Option<f64>, String> {
        self.has_more().then(|| self.number(unit)).transpose()
    }

    /// The value after `flag`, if that is among the words that are left.
    fn option<T>(
        &mut self,
        flag: &str,
        value: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        self.take_flag(flag, 1).map(|mut words| value(&mut words)).transpose()
    }

    fn number_after(&mut self, flag: &str, unit: &str) -> Result<Option<f64>, String> {
        self.option(flag, |words| words.number(unit))
    }

    fn switch(&mut self, flag: &str) -> bool {
        self.take_flag(flag, 0).is_some()
    }

    fn change(&mut self, beat: Beat, unit: &str) -> Result<Transform, String> {
        if !self.has_more() {
            return Err("give --depth FACTOR, --rate HZ or --add, or several of them".into());
        }
        let depth = self.number_after("--depth", "a factor")?.unwrap_or(1.0);
        let (rate_hz, added) =
            (self.number_after("--rate", "a rate in Hz")?, self.number_after("--add", unit)?.unwrap_or(0.0));
        Ok(Transform::Oscillation(beat, Change { depth, rate_hz, added }))
    }

    fn snap(&mut self) -> Result<Transform, String> {
        let wanted = "`harmonics`, notes such as C,Eb,G or a scale such as `D minor`";
        let first = self.value(wanted, |word| Some(word.to_lowercase()))?;
        let notes: Option<Vec<u8>> = first.split(',').map(parse_note).collect();
        let scale = match (first.as_str(), notes.as_deref()) {
            ("harmonics", _) => {
                return Ok(Transform::SnapToHarmonics(self.number_if_any("a fundamental in Hz")?));
            }
            ("chromatic", _) => Scale::new(0..12),
            (_, Some(&[root])) if self.has_more() => {
                Scale::new(self.choice(&Scale::KINDS)?.iter().map(|step| root + step))
            }
            (_, notes) => Scale::new(notes.unwrap_or_default().iter().copied()),
        };
        scale.map(Transform::SnapToScale).ok_or_else(|| format!("expected {wanted}, not `{first}`"))
    }

    /// The rest of the step `name`, if that is a transform.
    pub(super) fn transform(&mut self, name: &str) -> Result<Option<Transform>, String> {
        Ok(Some(match name {
            "gain" => Transform::Gain(self.curve("a gain in dB")?),
            "equalise" | "equalize" => Transform::Equalise(self.line("hertz and dB such as 200:0,2000:-12")?),
            "fade" => {
                let is_in = self.choice(&[("in", true), ("out", false)])?;
                Transform::Fade { is_in, time: self.has_more().then(|| self.start_and_end()).transpose()? }
            }
            "transpose" => Transform::Transpose {
                keep_formants: self.switch("--keep-formants"),
                semitones: self.curve("an interval in semitones")?,
            },
            "formants" => Transform::Formants(self.curve("an interval in semitones")?),
            "shift" => Transform::Shift(self.number("a shift in Hz")?),
            "flip" => Transform::Flip(self.number_if_any("a centre in Hz")?),
            "stretch" => Transform::Stretch {
                keep_vibrato: self.switch("--keep-vibrato"),
                keep_attacks: self.switch("--keep-attacks"),
                factor: self.curve("a factor")?,
            },
            "move" => Transform::Move(self.time()?),
            "reverse" => Transform::Reverse,
            "smooth" => Transform::Smooth {
                only: self.option("--only", |words| words.choice(&QUANTITIES))?,
                seconds: self.time()?,
            },
            "snap" => self.snap()?,
            "vibrato" => self.change(Beat::Vibrato, "a depth in cents")?,
            "tremolo" => self.change(Beat::Tremolo, "a depth in dB")?,
            "glide" if !self.has_more() => {
                return Err("give --depth FACTOR, --length FACTOR, --add SEMITONES or --vibrato CENTS".into());
            }
            "glide" => Transform::Glide(Glide {
                depth: self.number_after("--depth", "a factor")?.unwrap_or(1.0),
                length: self.number_after("--length", "a factor")?.unwrap_or(1.0),
                added: self.number_after("--add", "an interval in semitones")?.unwrap_or(0.0),
                vibrato: self.number_after("--vibrato", "a depth in cents")?.unwrap_or(0.0),
            }),
            "melody" => Transform::Melody(
                self.value("up to 64 intervals in semitones, such as 0,2,4,2", parse_intervals)?,
            ),
            "label-harmonics" => Transform::LabelHarmonics,
            "thin" => Transform::Thin(self.value("a number of tracks", |word| word.parse().ok())?),
            "simplify" => Transform::Simplify {
                cents: self
                    .number_after("--cents", "a tolerance in cents")?
                    .unwrap_or(SIMPLIFY_CENTS_AND_DB[0]),
                db: self.number_after("--db", "a tolerance in dB")?.unwrap_or(SIMPLIFY_CENTS_AND_DB[1]),
            },
            "morph" | "cross" => {
                let (amount, other) =
                    (self.option("--amount", |words| words.curve("an amount from 0 to 1"))?, self.other()?);
                match name {
                    "morph" => {
                        Transform::Morph { other, amount: amount.unwrap_or(Curve::flat(MORPH_AMOUNT)) }
                    }
                    _ => Transform::Cross { other, amount: amount.unwrap_or(Curve::flat(1.0)) },
                }
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn hand_edit(&mut self, name: &str) -> Result<Option<HandEdit>, String> {
        let reach = |word: &str| {
            let (seconds, height) = word.split_once(':')?;
            let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
            let height = height
                .strip_suffix("st")
                .map_or_else(|| number(height).map(Height::Hz), |text| number(text).map(Height::Semitones));
            number(seconds).zip(height)
        };
        Ok(Some(match name {
            "draw" => HandEdit::Draw {
                db: self.number_after("--level", "a level in dB")?.unwrap_or(DRAWN_DB),
                hz: self.line("times and hertz such as 0:440,1:660")?,
            },
            "redraw" => HandEdit::Redraw(
                self.choice(&QUANTITIES)?,
                self.line("times and values such as 0:440,1:660")?,
            ),
            "erase" => {
                let reach = self.option("--reach", |words| {
                    words.value("seconds and hertz such as 0.02:50, or 0.02:1st", reach)
                })?;
                let stroke = self.value("times and hertz such as 0.5:440,0.6:900", Outline::parse)?;
                let (seconds, height) = reach.ok_or("--reach SECONDS:HZ is missing")?;
                HandEdit::Erase { stroke, seconds, height }
            }
            "split" => HandEdit::Split(self.time()?),
            "peak" => HandEdit::Peak {
                time: self.number_after("--time", "a time in seconds")?,
                hz: self.number_after("--freq", "a frequency in Hz")?,
                db: self.number_after("--level", "a level in dB")?,
                near: self.time()?,
            },
            "track" => HandEdit::Track {
                id: self.value("a track's id", |word| word.parse().ok().map(TrackId))?,
                field: self.choice(&FIELDS)?,
                value: self.number("a value")?,
            },
            "duplicate" => HandEdit::Duplicate(self.number_after("--by", "a time in seconds")?),
            "paste" => {
                HandEdit::Paste { at: self.number_after("--at", "a time in seconds")?, other: self.other()? }
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn time_edit(&mut self, name: &str) -> Result<Option<TimeEdit>, String> {
        Ok(Some(match name {
            "crop" => TimeEdit::Crop(self.start_and_end()?),
            "silence" => TimeEdit::Silence { at: self.time()?, seconds: self.number("a length in seconds")? },
            "marker" => match self.keyword().as_deref() {
                Some("add") => TimeEdit::AddMarker(self.time()?, self.rest().join(" ")),
                Some("remove") => TimeEdit::RemoveMarker(self.time()?),
                Some("move") => TimeEdit::MoveMarker { from: self.time()?, to: self.time()? },
                _ => return Err("expected add, remove or move after `marker`".into()),
            },
            _ => return Ok(None),
        }))
    }
}

fn write_switch(f: &mut fmt::Formatter<'_>, flag: &str, is_on: bool) -> fmt::Result {
    if is_on { write!(f, " {flag}") } else { Ok(()) }
}

fn write_if_any(f: &mut fmt::Formatter<'_>, name: &str, value: Option<f64>) -> fmt::Result {
    f.write_str(name).and_then(|()| value.map_or(Ok(()), |value| write!(f, " {value}")))
}

/// A curve that must be written as points, even if it has only one.
fn points(curve: &Curve) -> String {
    Outline::new(curve.points().to_vec()).map(|line| line.to_string()).unwrap_or_default()
}

impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gain(db) => write!(f, "gain {db}"),
            Self::Equalise(db) => write!(f, "equalise {}", points(db)),
            Self::Fade { is_in, time } => {
                f.write_str(if *is_in { "fade in" } else { "fade out" })?;
                time.map_or(Ok(()), |time| write!(f, " {} {}", time.start, time.end))
            }
            Self::Transpose { semitones, keep_formants } => {
                write!(f, "transpose {semitones}")?;
                write_switch(f, "--keep-formants", *keep_formants)
            }
            Self::Formants(semitones) => write!(f, "formants {semitones}"),
            Self::Shift(hz) => write!(f, "shift {hz}"),
            Self::Flip(hz) => write_if_any(f, "flip", *hz),
            Self::Stretch { factor, keep_vibrato, keep_attacks } => {
                write!(f, "stretch {factor}")?;
                write_switch(f, "--keep-vibrato", *keep_vibrato)?;
                write_switch(f, "--keep-attacks", *keep_attacks)
            }
            Self::Move(seconds) => write!(f, "move {seconds}"),
            Self::Reverse => f.write_str("reverse"),
            Self::Smooth { seconds, only } => {
                write!(f, "smooth {seconds}")?;
                write_flag(f, "--only", only.map(|only| word_of(&QUANTITIES, only)))
            }
            Self::SnapToScale(scale) => {
                write!(
                    f,
                    "snap {}",
                    scale.notes().map(|note| NOTE_NAMES[usize::from(note)]).collect::<Vec<_>>().join(",")
                )
            }
            Self::SnapToHarmonics(hz) => write_if_any(f, "snap harmonics", *hz),
            Self::Oscillation(beat, change) => {
                f.write_str(beat.word())?;
                write_flag(
                    f,
                    "--depth",
                    Some(change.depth).filter(|&depth| depth != 1.0 || *change == Change::NONE),
                )?;
                write_flag(f, "--rate", change.rate_hz)?;
                write_flag(f, "--add", Some(change.added).filter(|&added| added != 0.0))
            }
            Self::Glide(glide) => {
                write!(f, "glide --depth {}", glide.depth)?;
                write_flag(f, "--length", Some(glide.length).filter(|&length| length != 1.0))?;
                write_flag(f, "--add", Some(glide.added).filter(|&added| added != 0.0))?;
                write_flag(f, "--vibrato", Some(glide.vibrato).filter(|&cents| cents != 0.0))
            }
            Self::Melody(intervals) => {
                write!(f, "melody {}", intervals.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
            }
            Self::LabelHarmonics => f.write_str("label-harmonics"),
            Self::Thin(count) => write!(f, "thin {count}"),
            Self::Simplify { cents, db } => write!(f, "simplify --cents {cents} --db {db}"),
            Self::Morph { other, amount } => write!(f, "morph {} --amount {amount}", quoted(&other.name)),
            Self::Cross { other, amount } => {
                write!(f, "cross {}", quoted(&other.name))?;
                write_flag(f, "--amount", Some(amount).filter(|&amount| *amount != Curve::flat(1.0)))
            }
        }
    }
}

impl fmt::Display for HandEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Draw { hz, db } => write!(f, "draw {} --level {db}", points(hz)),
            Self::Redraw(quantity, line) => {
                write!(f, "redraw {} {}", word_of(&QUANTITIES, *quantity), points(line))
            }
            Self::Erase { stroke, seconds, height } => match height {
                Height::Hz(hz) => write!(f, "erase {stroke} --reach {seconds}:{hz}"),
                Height::Semitones(semitones) => write!(f, "erase {stroke} --reach {seconds}:{semitones}st"),
            },
            Self::Split(time) => write!(f, "split {time}"),
            Self::Peak { near, time, hz, db } => {
                write!(f, "peak {near}")?;
                [("--time", time), ("--freq", hz), ("--level", db)]
                    .into_iter()
                    .try_for_each(|(flag, value)| write_flag(f, flag, *value))
            }
            Self::Track { id, field, value } => write!(f, "track {id} {} {value}", word_of(&FIELDS, *field)),
            Self::Duplicate(by) => f.write_str("duplicate").and_then(|()| write_flag(f, "--by", *by)),
            Self::Paste { other, at } => {
                write!(f, "paste {}", quoted(&other.name)).and_then(|()| write_flag(f, "--at", *at))
            }
        }
    }
}

impl fmt::Display for TimeEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Crop(time) => write!(f, "crop {} {}", time.start, time.end),
            Self::Silence { at, seconds } => write!(f, "silence {at} {seconds}"),
            Self::AddMarker(time, name) => write!(f, "marker add {time} {}", quoted(name)),
            Self::RemoveMarker(time) => write!(f, "marker remove {time}"),
            Self::MoveMarker { from, to } => write!(f, "marker move {from} {to}"),
        }
    }
}
