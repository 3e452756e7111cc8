//! `assisted-planner plan`

use std::path::PathBuf;

use assisted_planner::formats::{self, ScenarioOptions};
use assisted_planner::solver;

use crate::arguments::{MapFlags, SearchFlags, WeightFlag};
use crate::failure::Failure;
use crate::output::{self, Picture};

/// Plan a scenario and print each vehicle's timetable
#[derive(clap::Args)]
pub struct Arguments {
    /// A scenario file, or a map with --start and --goal
    scenario: PathBuf,
    /// Print the plan as JSON
    #[arg(long)]
    json: bool,
    /// Draw the plan to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The convoy's start, instead of the scenario's
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    start: Option<String>,
    /// The convoy's goal, instead of the scenario's
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    goal: Option<String>,
    #[command(flatten)]
    weight: WeightFlag,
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
    let problem = formats::read_scenario_with(&arguments.scenario, &options)?;
    let problem = arguments.weight.apply(problem)?;
    let inputs = [&arguments.scenario];
    let picture = arguments.svg.as_deref().map(|path| Picture::at(path, &inputs)).transpose()?;
    let plan = solver::solve(&problem, &arguments.search.options())?;
    let report = if arguments.json { formats::plan_json } else { formats::plan_text };
    output::print(&report(&problem, &plan))?;
    picture.map_or(Ok(()), |picture| picture.write(&formats::plan_svg(&problem, &plan)))
}
