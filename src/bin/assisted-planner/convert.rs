//! `assisted-planner convert`

use std::path::PathBuf;

use assisted_planner::formats::{self, Syntax};

use crate::arguments::MapFlags;
use crate::failure::Failure;
use crate::output;

/// Print any supported map as the `graph:` value of a scenario
#[derive(clap::Args)]
pub struct Arguments {
    /// A Nav2 route graph, Open-RMF nav graph, VDMA LIF file, .map grid, graph or scenario
    map: PathBuf,
    /// Print JSON instead of YAML
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    types: MapFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let graph = formats::read_map_with(&arguments.map, &arguments.types.options())?;
    let syntax = if arguments.json { Syntax::Json } else { Syntax::Yaml };
    output::print(&formats::graph_text(&graph, syntax))
}
