//! Edits as lines of text: the command line's `--do`, a recipe's lines and the History panel's.

use std::fmt;
use std::str::FromStr;

use super::{Edit, Rules, SelectMode};
use crate::model::layers::Layer;
use crate::model::{Layers, Region, Selection, Span, TrackId};

/// Every step, for the command line's help.
pub const STEP_HELP: &str = "\
Steps (times in seconds, frequencies in Hz, levels in dB; at first everything is selected):
  select all | none | invert
  select [--add | --remove | --toggle] RULE...   the tracks that meet every rule:
      --time A..B  --freq A..B   passing through the region, or with --born starting in it
      --shorter-than S  --quieter-than DB  --label N  --channel N  --id N,...
  delete                remove the selected tracks
  keep                  remove the other tracks and the other layers
  cut A B               remove that time, and rejoin the tracks across it
  connect               join the two selected tracks
  connect --suggested [--time A..B] [--freq A..B] [--channel N]   mend the likely breaks
  label N [--time A..B] [--freq A..B]
  gain DB
  transpose SEMITONES
  shift HZ
  stretch FACTOR        with every track selected, these four take the other layers along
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
    let lines = text.lines().enumerate().map(|(index, line)| (index + 1, line.trim()));
    (lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')))
        .map(|(number, line)| line.parse().map_err(|cause| StepError(format!("line {number}: {cause}"))))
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
pub(super) struct Words(std::iter::Peekable<std::vec::IntoIter<String>>);

impl Words {
    fn new(words: Vec<String>) -> Self {
        let parted = |word: String| match word.split_once('=') {
            Some((flag, value)) if flag.starts_with("--") => vec![flag.to_owned(), value.to_owned()],
            _ => vec![word],
        };
        Self(words.into_iter().flat_map(parted).collect::<Vec<_>>().into_iter().peekable())
    }

    pub(super) fn keyword(&mut self) -> Option<String> {
        self.0.next().map(|word| word.to_lowercase())
    }

    pub(super) fn value<T>(
        &mut self,
        what: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, String> {
        let word = self.0.next().ok_or_else(|| format!("{what} is missing"))?;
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
        let word = self.0.next().ok_or("a range such as 0.5..1.2 is missing")?;
        word.parse().map_err(|cause: crate::model::InvalidData| cause.0)
    }

    fn step(mut self) -> Result<Edit, String> {
        let edit = match self.keyword().ok_or("the step is empty")?.as_str() {
            "select" => self.select()?,
            "delete" => Edit::Delete,
            "keep" => Edit::Keep,
            "cut" => {
                let (start, end) = (self.number("a start time")?, self.number("an end time")?);
                if start > end {
                    return Err("the start must come before the end".into());
                }
                Edit::cut(Span::new(start, end))
            }
            "connect" if self.0.next_if(|word| word.eq_ignore_ascii_case("--suggested")).is_some() => {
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
            "gain" => Edit::gain(self.number("a gain in dB")?),
            "transpose" => Edit::transpose(self.number("an interval in semitones")?),
            "shift" => Edit::shift(self.number("a shift in Hz")?),
            "stretch" => Edit::stretch(self.number("a factor")?),
            "notes" => Edit::Notes(self.notes()?),
            "note" => Edit::Notes(self.note()?),
            "transition" => Edit::Notes(self.transition()?),
            other => {
                return Err(format!(
                    "there is no step `{other}`; the steps are select, delete, keep, cut, connect, label, \
                     gain, transpose, shift, stretch, layer, notes, note and transition"
                ));
            }
        };
        self.0.next().map_or(Ok(edit), |extra| Err(format!("`{extra}` does not belong in this step")))
    }

    fn select(&mut self) -> Result<Edit, String> {
        if let Some(word) = self.0.next_if(|word| !word.starts_with("--")) {
            return match word.to_lowercase().as_str() {
                "all" => Ok(Edit::SelectAll),
                "none" => Ok(Edit::SelectNone),
                "invert" => Ok(Edit::InvertSelection),
                _ => Err(format!("expected all, none, invert or a rule such as --time 0..1, not `{word}`")),
            };
        }
        let (mut mode, mut rules) = (SelectMode::Replace, Rules::default());
        while let Some(flag) = self.keyword() {
            match flag.as_str() {
                "--born" => rules.born = true,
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
            Self::Gain { db } => write!(f, "gain {db}"),
            Self::Transpose { semitones } => write!(f, "transpose {semitones}"),
            Self::Shift { hz } => write!(f, "shift {hz}"),
            Self::Stretch { factor } => write!(f, "stretch {factor}"),
            Self::Layer { layers, db, region } => {
                let change = db.map_or("erase".to_owned(), |db| format!("gain {db}"));
                write!(f, "layer {} {change}", layers.words().join(","))
                    .and_then(|()| write_region(f, region))
            }
            Self::Notes(edit) => edit.fmt(f),
        }
    }
}

fn write_flag(f: &mut fmt::Formatter<'_>, flag: &str, value: Option<impl fmt::Display>) -> fmt::Result {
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
