//! `assisted-planner plan`

use std::path::PathBuf;
use std::sync::Arc;

use assisted_planner::formats::{self, ScenarioOptions};
use assisted_planner::solver;

use crate::arguments::{MapFlags, SearchFlags, WeightFlag};
use crate::failure::Failure;
use crate::output::{self, Picture};

/// Plan a scenario and print each vehicle's timetable
#[derive(clap::Args)]
pub struct Arguments {
    /// A scenario file, a Moving AI .scen file, or a map with --start and --goal
    scenario: PathBuf,
    /// Print the plan, or why there is none, as JSON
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
    /// Plan the first so many rows of a .scen file [default: all]
    #[arg(long, value_name = "COUNT")]
    rows: Option<usize>,
    /// The map of a .scen file, or of a scenario that has no `graph`
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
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
    options.rows = arguments.rows;
    let map = arguments.map.as_ref().map(|path| formats::read_map_with(path, &options.map));
    options.default_graph = map.transpose()?.map(Arc::new);
    let problem = formats::read_scenario_with(&arguments.scenario, &options)?;
    if options.default_graph.is_some_and(|map| !Arc::ptr_eq(&map, problem.graph())) {
        let cause = "--map differs from the file's own graph; leave one of them out";
        return Err(Failure::BadInput(format!("{}: {cause}", arguments.scenario.display())));
    }
    let problem = arguments.weight.apply(problem)?;
    let inputs = [&arguments.scenario];
    let picture = arguments.svg.as_deref().map(|path| Picture::at(path, &inputs)).transpose()?;
    arguments.search.warn_if_unused([&problem]);
    let plan = match solver::solve(&problem, &arguments.search.options()) {
        Ok(plan) => plan,
        Err(error) => {
            if arguments.json {
                output::print(&formats::no_plan_json(&problem, &error))?;
            }
            return Err(error.into());
        }
    };
    let report = if arguments.json { formats::plan_json } else { formats::plan_text };
    output::print(&report(&problem, &plan))?;
    picture.map_or(Ok(()), |picture| picture.write(&formats::plan_svg(&problem, &plan)))
}
