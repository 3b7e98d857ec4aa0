//! Edits as lines of text: the command line's `--do`, a recipe's lines and the History panel's.
//!
//! Each family of steps reads and prints itself, beside its value. The few steps of no family are here.

use std::fmt;
use std::str::FromStr;

use super::printing::{write_flag, write_region};
use super::reanalysis::{self, write_notes, write_options};
use super::select::{self, write_select};
use super::source_filter::{self, write_source_filter};
use super::words::Words;
use super::{Edit, hand, notes, repair, timeline, transform};
use crate::model::layers::Layer;
use crate::model::{Layers, Region};

const HELP_HEADING: &str = "\
Steps (times in seconds, frequencies in Hz, levels in dB; at first everything is selected).
A CURVE is one number, or points such as 0:0,1.5:12. A LINE is such points.";
const REMOVING_HELP: &[&str] = &[
    "delete                remove the selected tracks",
    "keep                  remove the other tracks and the other layers",
];
const CONNECT_AND_LABEL_HELP: &[&str] = &[
    "connect               join the two selected tracks",
    "connect --suggested [--time A..B] [--freq A..B] [--channel N]   mend the likely breaks",
    "label N [--time A..B] [--freq A..B] | label-harmonics",
];
const LAYER_HELP: &[&str] =
    &["layer NAME,... gain DB | erase [--time A..B] [--freq A..B]   transients, noise or residual"];

/// Every step, for the command line's help.
pub fn step_help() -> String {
    let families = [
        select::HELP,
        REMOVING_HELP,
        timeline::HELP,
        CONNECT_AND_LABEL_HELP,
        transform::HELP,
        hand::HELP,
        LAYER_HELP,
        repair::HELP,
        notes::HELP,
        reanalysis::HELP,
        source_filter::HELP,
    ];
    format!("{HELP_HEADING}\n  {}", families.concat().join("\n  "))
}

/// Text that is not an edit step, with the reason.
///
/// ```
/// # use indri::Edit;
/// let error = "gain loud".parse::<Edit>().unwrap_err();
/// assert!(error.to_string().contains("`loud`"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct StepError(String);

/// Reads a recipe: one step a line. Empty lines, and anything from a `#` on, are passed over.
///
/// ```
/// # use indri::Selection;
/// # let analysis = "draw 0:440,1:440".parse::<indri::Edit>()?.apply(&Default::default(), &Default::default())?.analysis;
/// let (mut selection, mut analysis) = (Selection::all(&analysis), analysis);
/// for step in indri::parse_recipe("stretch 2  # half as fast\n gain -6")? {
///     let edited = step.apply(&analysis, &selection)?;
///     (analysis, selection) = (edited.analysis, edited.selection);
/// }
/// assert_eq!(analysis.duration(), 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn parse_recipe(text: &str) -> Result<Vec<Edit>, StepError> {
    Ok(numbered_steps(text)?.into_iter().map(|(_, step)| step).collect())
}

/// The steps of a recipe, with the number of each step's line.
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
        Words::of(line)
            .and_then(Words::step)
            .map_err(|cause| StepError(format!("`{}`: {cause}", line.trim())))
    }
}

impl Words {
    fn step(mut self) -> Result<Edit, String> {
        let edit = match self.keyword().ok_or("the step is empty")?.as_str() {
            "select" => self.select()?,
            "delete" => Edit::Delete,
            "keep" => Edit::Keep,
            "connect" => self.connect()?,
            "label" => Edit::label(self.label()?, self.region()?),
            "layer" => self.layer()?,
            "notes" => Edit::Notes(self.notes()?),
            "note" => Edit::Notes(self.note()?),
            "transition" => Edit::Notes(self.transition()?),
            "analyse" | "analyze" => self.analyse()?,
            "take-out" => self.take_out()?,
            "source-filter" => self.source_filter()?,
            name if let Some(edit) = self.transform(name)? => Edit::Transform(edit),
            name if let Some(edit) = self.hand_edit(name)? => Edit::Hand(edit),
            name if let Some(edit) = self.time_edit(name)? => edit,
            name if let Some(edit) = self.repair(name)? => Edit::Repair(edit),
            name => return Err(format!("there is no step `{name}`; `indri edit --help` lists them")),
        };
        self.finish().map(|()| edit)
    }

    fn connect(&mut self) -> Result<Edit, String> {
        if self.next_if(|word| word.eq_ignore_ascii_case("--suggested")).is_none() {
            return Ok(Edit::Connect);
        }
        let mut region = Region::ALL;
        let mut channel = None;
        while let Some(flag) = self.keyword() {
            match flag.as_str() {
                "--channel" => channel = Some(self.channel()?),
                _ => self.region_flag(&flag, &mut region)?,
            }
        }
        Ok(Edit::connect_suggested(region, channel))
    }

    fn layer(&mut self) -> Result<Edit, String> {
        let layers = self.value("transients, noise or residual, parted by commas", parse_layers)?;
        match self.keyword().as_deref() {
            Some("gain") => Ok(Edit::layer_gain(layers, self.number("a gain in dB")?, self.region()?)),
            Some("erase") => Ok(Edit::erase_layers(layers, self.region()?)),
            _ => Err("`gain DB` or `erase` must follow the layers".into()),
        }
    }
}

fn parse_layers(word: &str) -> Option<Layers> {
    let named = |name: &str| {
        Layer::ALL.into_iter().skip(1).find(|layer| layer.word().eq_ignore_ascii_case(name.trim()))
    };
    let layers: Vec<Layer> = word.split(',').map(named).collect::<Option<_>>()?;
    Some(Layers::those(|layer| layers.contains(&layer)))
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
                write!(f, "label {label}")?;
                write_region(f, region)
            }
            Self::Transform(edit) => edit.fmt(f),
            Self::Hand(edit) => edit.fmt(f),
            Self::Time(edit) => edit.fmt(f),
            Self::Repair(edit) => edit.fmt(f),
            Self::Layer { layers, db, region } => {
                let change = db.map_or("erase".to_owned(), |db| format!("gain {db}"));
                write!(f, "layer {} {change}", layers.words().join(","))?;
                write_region(f, region)
            }
            Self::Notes(edit) => edit.fmt(f),
            Self::AnalyseRegion { region, .. } => {
                f.write_str("analyse")?;
                write_region(f, region)
            }
            Self::TakeOut { notes, .. } => {
                f.write_str("take-out")?;
                write_notes(f, notes)
            }
            Self::SourceFilter(steps) => write_source_filter(f, steps),
        }?;
        self.analysis_options().map_or(Ok(()), |options| write_options(f, options))
    }
}
