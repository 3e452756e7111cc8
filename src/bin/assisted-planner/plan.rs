//! `assisted-planner plan`

use std::path::PathBuf;

use assisted_planner::formats::{self, ScenarioOptions};
use assisted_planner::solver;

use crate::arguments::{MapFlags, SearchFlags};
use crate::failure::Failure;
use crate::output;

/// Plan a scenario and print each vehicle's timetable
#[derive(clap::Args)]
pub struct Arguments {
    /// A scenario file, or a map with --start and --goal
    scenario: PathBuf,
    /// Print the plan as JSON
    #[arg(long)]
    json: bool,
    /// The convoy's start, instead of the scenario's
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    start: Option<String>,
    /// The convoy's goal, instead of the scenario's
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    goal: Option<String>,
    /// What a second of service time costs, instead of the scenario's; 0 gives the earliest arrival
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true)]
    service_weight: Option<f64>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    types: MapFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut options = ScenarioOptions::default();
    options.map = arguments.types.options();
    options.start.clone_from(&arguments.start);
    options.goal.clone_from(&arguments.goal);
    let mut problem = formats::read_scenario_with(&arguments.scenario, &options)?;
    if let Some(weight) = arguments.service_weight {
        problem.set_service_weight(weight)?;
    }
    let plan = solver::solve(&problem, &arguments.search.options())?;
    output::print(&formats::plan_json(&problem, &plan))
}
