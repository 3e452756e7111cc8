//! `assisted-planner world`

use std::path::PathBuf;

use assisted_planner::formats;

use crate::failure::Failure;
use crate::output;

/// Print a single-level scenario as an SDF world for Gazebo
#[derive(clap::Args)]
pub struct Arguments {
    /// A scenario file
    scenario: PathBuf,
    /// Print the world's ROS bridge configuration instead
    #[arg(long)]
    bridge: bool,
    /// Print the planner node's parameters for the scenario instead
    #[arg(long, conflicts_with = "bridge")]
    planner: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let problem = formats::read_scenario(&arguments.scenario)?;
    let write = match (arguments.bridge, arguments.planner) {
        (true, _) => formats::bridge_yaml,
        (_, true) => formats::planner_parameters,
        _ => formats::world_sdf,
    };
    let in_file = |error| Failure::BadInput(format!("{}: {error}", arguments.scenario.display()));
    output::print(&write(&problem).map_err(in_file)?)
}
