//! `indri convert`

use std::path::PathBuf;

use super::{Failure, FormatArgument};

const EXAMPLES: &str = "\
.indri and JSON hold everything. CSV holds the tracks alone, without the other layers, with one peak a row.

Examples:
  indri convert violin.indri violin.csv
  indri convert drawn.json drawn.indri
  indri convert violin.indri peaks.txt --format csv";

/// Write an analysis in another format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// An analysis in any format, recognised by its content
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The analysis to write
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    format: FormatArgument,
}

pub fn run(Arguments { input, output, format }: Arguments) -> Result<(), Failure> {
    let format = format.for_path(&output)?;
    Ok(super::write(&super::read_analysis(&input)?, &output, format)?)
}
