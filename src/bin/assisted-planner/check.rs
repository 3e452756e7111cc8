//! `assisted-planner check`

use std::path::PathBuf;

use assisted_planner::formats;

use crate::arguments::MapFlags;
use crate::failure::Failure;
use crate::output;

/// Report a map's counts, the parts that cannot be reached or left, and suspicious edges
#[derive(clap::Args)]
pub struct Arguments {
    /// A map in any supported format, or a scenario for its graph
    map: PathBuf,
    /// Print JSON, with every finding
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    types: MapFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let graph = formats::read_map_with(&arguments.map, &arguments.types.options())?;
    let report = if arguments.json { formats::check_json } else { formats::check_text };
    output::print(&report(&graph))
}
