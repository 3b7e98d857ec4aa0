//! `indri edit`

use std::path::PathBuf;

use super::{Failure, FormatArgument, console};
use crate::formats::read_recipe;
use crate::model::Selection;
use crate::model::edit::{Edit, STEP_HELP};

const EXAMPLES: &str = "\
Examples:
  indri edit violin.indri -o clean.indri --do 'select --shorter-than 0.05' --do delete
  indri edit violin.indri -o short.indri --do 'cut 1.2 1.45' --do 'transpose -12'
  indri edit violin.indri -o same.indri --recipe steps.txt";

/// Apply edit steps to an analysis
#[derive(clap::Args)]
#[command(after_help = format!("{STEP_HELP}\n\n{EXAMPLES}"))]
pub struct Arguments {
    /// An analysis in any format
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The analysis to write. Nothing is written if a step fails
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    format: FormatArgument,
    /// A step; give as many as are needed, in order
    #[arg(long = "do", value_name = "STEP", required_unless_present = "recipe")]
    steps: Vec<Edit>,
    /// A file with one step a line, made after those of --do
    #[arg(long, value_name = "FILE")]
    recipe: Option<PathBuf>,
}

pub fn run(Arguments { input, output, format, mut steps, recipe }: Arguments) -> Result<(), Failure> {
    let format = format.for_path(&output)?;
    if let Some(recipe) = recipe {
        let more = read_recipe(&recipe)?;
        if more.is_empty() {
            console::warn(&recipe, &["it has no steps".into()]);
        }
        steps.extend(more);
    }
    let analysis = super::read_analysis(&input)?;
    let edited =
        Edit::apply_all(&steps, &analysis, &Selection::all(&analysis)).map_err(|(position, cause)| {
            Failure::Failed(format!(
                "{}: step {} (`{}`): {cause}",
                input.display(),
                position + 1,
                steps[position]
            ))
        })?;
    console::warn(&input, &edited.warnings);
    Ok(super::write(&edited.analysis, &output, format)?)
}
