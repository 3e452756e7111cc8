//! `assisted-planner check`

use std::path::PathBuf;

use assisted_planner::formats;
use assisted_planner::model::Traffic;

use crate::arguments::MapFlags;
use crate::failure::Failure;
use crate::output;

/// Report a map's counts, the parts that cannot be reached or left, suspicious edges, and what
/// hinders single file
#[derive(clap::Args)]
pub struct Arguments {
    /// A map in any supported format, or a scenario for its graph
    map: PathBuf,
    /// Print JSON, with every finding
    #[arg(long)]
    json: bool,
    /// Between vehicles' centres in single file [default: the scenario's, or 0.6]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    clearance: Option<f64>,
    #[command(flatten)]
    types: MapFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (graph, own) = formats::read_map_and_traffic(&arguments.map, &arguments.types.options())?;
    let traffic = arguments.clearance.map(Traffic::new).transpose()?.or(own).unwrap_or_default();
    let report = if arguments.json { formats::check_json_with } else { formats::check_text_with };
    output::print(&report(&graph, traffic))
}
