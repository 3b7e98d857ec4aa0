//! Edits as lines of text: the command line's `--do`, a recipe's lines and the History panel's.

use std::collections::VecDeque;
use std::fmt;
use std::str::FromStr;

use super::{Edit, Rules, SelectMode};
use crate::model::layers::Layer;
use crate::model::{Layers, Outline, Region, Selection, Span, TrackId};

/// Every step, for the command line's help.
pub const STEP_HELP: &str = "\
Steps (times in seconds, frequencies in Hz, levels in dB; at first everything is selected).
A CURVE is one number, or points such as 0:0,1.5:12. A LINE is such points.
  select all | none | invert | harmonics | note T
  select [--add | --remove | --toggle] RULE...   the tracks that meet every rule:
      --time A..B  --freq A..B  --lasso LINE   passing through it; --born: starting in it; --part: only that part
      --shorter-than S  --quieter-than DB  --label N  --channel N  --id N,...
  delete                remove the selected tracks
  keep                  remove the other tracks and the other layers
  cut A B | crop A B    remove that time, or the rest, and rejoin the tracks across it
  silence T S           put in S seconds of it
  marker add T NAME | remove T | move T TO
  connect               join the two selected tracks
  connect --suggested [--time A..B] [--freq A..B] [--channel N]   mend the likely breaks
  label N [--time A..B] [--freq A..B] | label-harmonics
  gain CURVE | equalise LINE | fade in|out [A B]
  transpose CURVE [--keep-formants] | formants CURVE   in semitones
  shift HZ | flip [HZ]
  stretch CURVE [--keep-vibrato] [--keep-attacks] | move S | reverse
  vibrato | tremolo [--depth FACTOR] [--rate HZ] [--add CENTS or DB]
  glide [--depth FACTOR] [--length FACTOR] [--add SEMITONES] [--vibrato CENTS] | melody SEMITONES,...
  smooth S [--only frequency|level]
  snap harmonics [HZ] | C,Eb,G | ROOT major|minor|pentatonic|whole-tone | chromatic
  thin N | simplify [--cents C] [--db DB]
  morph FILE | cross FILE [--amount CURVE]
  draw LINE [--level DB] | redraw frequency|level LINE | erase LINE --reach S:HZ
  split T | peak T [--time T] [--freq HZ] [--level DB]
  track ID start|length|frequency|level|label VALUE
  duplicate [--by S] | paste FILE [--at T]
  layer NAME,... gain DB | erase [--time A..B] [--freq A..B]   transients, noise or residual
  notes find | clear    the notes of a solo line; a time T stands for the note or the boundary there:
  note add A B | remove T | split T | move T TO | pitch T PITCH
  transition T merge | part | region A..B | bow slur|change
  transition T assign first|second|both|neither|auto   the selected tracks";

const MODE_FLAGS: [(SelectMode, &str); 3] =
    [(SelectMode::Add, "--add"), (SelectMode::Remove, "--remove"), (SelectMode::Toggle, "--toggle")];

/// Text that is not an edit step, with the reason.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct StepError(String);

/// Reads a recipe: one step a line. Empty lines, and anything from a `#` on, are passed over.
pub fn parse_recipe(text: &str) -> Result<Vec<Edit>, StepError> {
    Ok(numbered_steps(text)?.into_iter().map(|(_, step)| step).collect())
}

/// The same, with the number of each step's line.
pub(crate) fn numbered_steps(text: &str) -> Result<Vec<(usize, Edit)>, StepError> {
    let lines = text.lines().enumerate().map(|(index, line)| (index + 1, line.trim()));
    (lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')))
        .map(|(number, line)| match line.parse() {
            Ok(step) => Ok((number, step)),
            Err(cause) => Err(StepError(format!("line {number}: {cause}"))),
        })
        .collect()
}

impl FromStr for Edit {
    type Err = StepError;

    fn from_str(line: &str) -> Result<Self, StepError> {
        // Word processors turn minus signs and spaces into look-alikes.
        let plain = line.replace('\u{2212}', "-").replace(char::is_whitespace, " ");
        let parsed = shlex::split(&plain).ok_or_else(|| "a quotation mark is not closed".to_owned());
        (parsed.and_then(|words| Words::new(words).step()))
            .map_err(|cause| StepError(format!("`{}`: {cause}", line.trim())))
    }
}

/// The words of a step that are still to be read.
pub(super) struct Words(VecDeque<String>);

impl Words {
    fn new(words: Vec<String>) -> Self {
        let parted = |word: String| match word.split_once('=') {
            Some((flag, value)) if flag.starts_with("--") => vec![flag.to_owned(), value.to_owned()],
            _ => vec![word],
        };
        Self(words.into_iter().flat_map(parted).collect())
    }

    pub(super) fn keyword(&mut self) -> Option<String> {
        self.0.pop_front().map(|word| word.to_lowercase())
    }

    pub(super) fn has_more(&self) -> bool {
        !self.0.is_empty()
    }

    pub(super) fn rest(&mut self) -> Vec<String> {
        self.0.drain(..).collect()
    }

    /// Takes `flag` out from wherever it stands, and gives the `count` words after it.
    pub(super) fn take_flag(&mut self, flag: &str, count: usize) -> Option<Self> {
        let place = self.0.iter().position(|word| word.eq_ignore_ascii_case(flag))?;
        Some(Self(self.0.drain(place..self.0.len().min(place + 1 + count)).skip(1).collect()))
    }

    pub(super) fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T, String> {
        let names = choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(" or ");
        let chosen = |word: &str| choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
        self.value(&names, |word| chosen(word).map(|choice| choice.1))
    }

    pub(super) fn time(&mut self) -> Result<f64, String> {
        self.number("a time in seconds")
    }

    pub(super) fn start_and_end(&mut self) -> Result<Span, String> {
        let (start, end) = (self.number("a start time")?, self.number("an end time")?);
        if start > end { Err("the start must come before the end".into()) } else { Ok(Span::new(start, end)) }
    }

    pub(super) fn value<T>(
        &mut self,
        what: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, String> {
        let word = self.0.pop_front().ok_or_else(|| format!("{what} is missing"))?;
        parse(&word).ok_or_else(|| format!("expected {what}, not `{word}`"))
    }

    pub(super) fn number(&mut self, unit: &str) -> Result<f64, String> {
        let finite = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
        self.value(&format!("{unit} (a number such as 1.5)"), finite)
    }

    fn label(&mut self) -> Result<u16, String> {
        self.value("a label from 0 to 65535", |word| word.parse().ok())
    }

    fn channel(&mut self) -> Result<usize, String> {
        self.value("a channel, from 0", |word| word.parse().ok())
    }

    pub(super) fn span(&mut self) -> Result<Span, String> {
        let word = self.0.pop_front().ok_or("a range such as 0.5..1.2 is missing")?;
        word.parse().map_err(|cause: crate::model::InvalidData| cause.0)
    }

    fn step(mut self) -> Result<Edit, String> {
        let edit = match self.keyword().ok_or("the step is empty")?.as_str() {
            "select" => self.select()?,
            "delete" => Edit::Delete,
            "keep" => Edit::Keep,
            "cut" => Edit::cut(self.start_and_end()?),
            "connect" if self.0.pop_front_if(|word| word.eq_ignore_ascii_case("--suggested")).is_some() => {
                let (mut region, mut channel) = (Region::ALL, None);
                while let Some(flag) = self.keyword() {
                    match flag.as_str() {
                        "--channel" => channel = Some(self.channel()?),
                        _ => self.region_flag(&flag, &mut region)?,
                    }
                }
                Edit::connect_suggested(region, channel)
            }
            "connect" => Edit::Connect,
            "label" => Edit::label(self.label()?, self.region()?),
            "layer" => {
                let layers = self.value("transients, noise or residual, parted by commas", parse_layers)?;
                match self.keyword().as_deref() {
                    Some("gain") => Edit::layer_gain(layers, self.number("a gain in dB")?, self.region()?),
                    Some("erase") => Edit::erase_layers(layers, self.region()?),
                    _ => return Err("`gain DB` or `erase` must follow the layers".into()),
                }
            }
            "notes" => Edit::Notes(self.notes()?),
            "note" => Edit::Notes(self.note()?),
            "transition" => Edit::Notes(self.transition()?),
            name if let Some(edit) = self.transform(name)? => Edit::Transform(edit),
            name if let Some(edit) = self.hand_edit(name)? => Edit::Hand(edit),
            name if let Some(edit) = self.time_edit(name)? => Edit::Time(edit),
            name => return Err(format!("there is no step `{name}`; `indri edit --help` lists them")),
        };
        self.0.pop_front().map_or(Ok(edit), |extra| Err(format!("`{extra}` does not belong in this step")))
    }

    fn select(&mut self) -> Result<Edit, String> {
        if let Some(word) = self.0.pop_front_if(|word| !word.starts_with("--")) {
            return match word.to_lowercase().as_str() {
                "all" => Ok(Edit::SelectAll),
                "none" => Ok(Edit::SelectNone),
                "invert" => Ok(Edit::InvertSelection),
                "harmonics" => Ok(Edit::SelectHarmonics),
                "note" => Ok(Edit::SelectNote { time: self.time()? }),
                _ => Err(format!(
                    "expected all, none, invert, harmonics, note or a rule such as --time 0..1, not `{word}`"
                )),
            };
        }
        let (mut mode, mut rules) = (SelectMode::Replace, Rules::default());
        while let Some(flag) = self.keyword() {
            match flag.as_str() {
                "--born" => rules.born = true,
                "--part" => rules.part = true,
                "--lasso" => {
                    rules.lasso =
                        Some(self.value("times and hertz such as 0:400,1:400,1:900", Outline::parse)?)
                }
                "--shorter-than" => rules.shorter_than = Some(self.number("a length in seconds")?),
                "--quieter-than" => rules.quieter_than = Some(self.number("a level in dB")?),
                "--label" => rules.label = Some(self.label()?),
                "--channel" => rules.channel = Some(self.channel()?),
                "--id" => rules.ids = Some(self.value("track ids such as 3,17", parse_ids)?),
                _ => match MODE_FLAGS.iter().find(|(_, name)| *name == flag) {
                    Some(_) if mode != SelectMode::Replace => {
                        return Err("give only one of --add, --remove and --toggle".into());
                    }
                    Some(&(chosen, _)) => mode = chosen,
                    None => self.region_flag(&flag, &mut rules.region)?,
                },
            }
        }
        Ok(Edit::select(mode, rules))
    }

    /// All the words that are left, as `--time` and `--freq`.
    fn region(&mut self) -> Result<Region, String> {
        let mut region = Region::ALL;
        while let Some(flag) = self.keyword() {
            self.region_flag(&flag, &mut region)?;
        }
        Ok(region)
    }

    fn region_flag(&mut self, flag: &str, region: &mut Region) -> Result<(), String> {
        match flag {
            "--time" => region.time = self.span()?,
            "--freq" => region.frequency = self.span()?,
            _ => return Err(format!("`{flag}` does not belong in this step")),
        }
        Ok(())
    }
}

fn parse_layers(word: &str) -> Option<Layers> {
    let named = |name: &str| {
        Layer::ALL.into_iter().skip(1).find(|layer| layer.word().eq_ignore_ascii_case(name.trim()))
    };
    let layers: Vec<Layer> = word.split(',').map(named).collect::<Option<_>>()?;
    Some(Layers::those(|layer| layers.contains(&layer)))
}

fn parse_ids(word: &str) -> Option<Selection> {
    word.split(',').filter(|id| !id.is_empty()).map(|id| id.trim().parse().ok().map(TrackId)).collect()
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SelectAll => f.write_str("select all"),
            Self::SelectNone => f.write_str("select none"),
            Self::InvertSelection => f.write_str("select invert"),
            Self::SelectHarmonics => f.write_str("select harmonics"),
            Self::SelectNote { time } => write!(f, "select note {time}"),
            Self::Select { mode, rules } => write_select(f, *mode, rules),
            Self::Delete => f.write_str("delete"),
            Self::Keep => f.write_str("keep"),
            Self::Cut { time } => write!(f, "cut {} {}", time.start, time.end),
            Self::Connect => f.write_str("connect"),
            Self::ConnectSuggested { region, channel } => {
                f.write_str("connect --suggested")?;
                write_region(f, region)?;
                write_flag(f, "--channel", *channel)
            }
            Self::Label { label, region } => {
                write!(f, "label {label}").and_then(|()| write_region(f, region))
            }
            Self::Transform(edit) => edit.fmt(f),
            Self::Hand(edit) => edit.fmt(f),
            Self::Time(edit) => edit.fmt(f),
            Self::Layer { layers, db, region } => {
                let change = db.map_or("erase".to_owned(), |db| format!("gain {db}"));
                write!(f, "layer {} {change}", layers.words().join(","))
                    .and_then(|()| write_region(f, region))
            }
            Self::Notes(edit) => edit.fmt(f),
        }
    }
}

pub(super) fn write_flag(
    f: &mut fmt::Formatter<'_>,
    flag: &str,
    value: Option<impl fmt::Display>,
) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, " {flag} {value}"))
}

fn write_region(f: &mut fmt::Formatter<'_>, region: &Region) -> fmt::Result {
    write_flag(f, "--time", Some(region.time).filter(|&span| span != Span::ALL))?;
    write_flag(f, "--freq", Some(region.frequency).filter(|&span| span != Span::ALL))
}

fn write_select(f: &mut fmt::Formatter<'_>, mode: SelectMode, rules: &Rules) -> fmt::Result {
    f.write_str("select")?;
    if let Some((_, flag)) = MODE_FLAGS.iter().find(|(other, _)| *other == mode) {
        write!(f, " {flag}")?;
    }
    write_region(f, &rules.region)?;
    if rules.born {
        f.write_str(" --born")?;
    }
    if rules.part {
        f.write_str(" --part")?;
    }
    write_flag(f, "--lasso", rules.lasso.as_ref())?;
    write_flag(f, "--shorter-than", rules.shorter_than)?;
    write_flag(f, "--quieter-than", rules.quieter_than)?;
    write_flag(f, "--label", rules.label)?;
    write_flag(f, "--channel", rules.channel)?;
    let listed = |ids: &Selection| match ids.ids().map(|id| id.to_string()).collect::<Vec<_>>() {
        none if none.is_empty() => "''".to_owned(),
        ids => ids.join(","),
    };
    write_flag(f, "--id", rules.ids.as_ref().map(listed))
}
