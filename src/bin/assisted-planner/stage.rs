//! `assisted-planner stage`

use std::path::PathBuf;
use std::sync::Arc;

use assisted_planner::formats::{self, ScenarioOptions};
use assisted_planner::model::{Problem, RoadGraph, VertexId};
use assisted_planner::solver::staging::{self, StagingError, StagingOptions};

use crate::arguments::{MapFlags, SearchFlags, WeightFlag};
use crate::failure::Failure;
use crate::output::{self, Picture};

/// Rank the vertices where a service vehicle should wait, by mean cost over scenarios
#[derive(clap::Args)]
pub struct Arguments {
    /// The map whose vertices are ranked, and the graph of each scenario that has none
    map: PathBuf,
    /// Scenario files
    #[arg(required = true)]
    scenarios: Vec<PathBuf>,
    /// The service vehicle to place [default: each scenario's first]
    #[arg(long, value_name = "NAME")]
    vehicle: Option<String>,
    /// Try this vertex; repeat it for more [default: every vertex]
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    candidate: Vec<String>,
    /// Try one vertex in each square of this size, and any given by --candidate
    #[arg(long, value_name = "METRES", value_parser = distance, allow_negative_numbers = true)]
    spacing: Option<f64>,
    /// How many rows the table has
    #[arg(long, value_name = "COUNT", default_value_t = 10, conflicts_with = "json")]
    top: usize,
    /// Print the whole ranking as JSON
    #[arg(long)]
    json: bool,
    /// Draw a heat map to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    weight: WeightFlag,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    types: MapFlags,
}

fn distance(text: &str) -> Result<f64, &'static str> {
    let metres = text.parse().ok().filter(|metres| (1e-3..=1e9).contains(metres));
    metres.ok_or("expected metres, from 0.001 to 1e9")
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let map = Arc::new(formats::read_map_with(&arguments.map, &arguments.types.options())?);
    let scenarios = read_scenarios(arguments, &map)?;
    let candidates =
        candidates(arguments, &map, scenarios.iter().any(|it| it.traffic().is_some()))?;
    arguments.search.warn_if_unused(&scenarios);
    let inputs: Vec<_> = arguments.scenarios.iter().chain([&arguments.map]).collect();
    let picture = arguments.svg.as_deref().map(|path| Picture::at(path, &inputs)).transpose()?;
    let mut options = StagingOptions::default();
    options.search = arguments.search.options();
    options.vehicle.clone_from(&arguments.vehicle);

    let progress = output::progress_bar(candidates.len() * scenarios.len());
    let ranked = staging::stage(&map, &candidates, &scenarios, &options, || progress.inc(1));
    progress.finish_and_clear();
    let ranking = ranked.map_err(|error| failure(arguments, &error))?;
    for &index in &ranking.left_out {
        tracing::warn!("{}: no plan from any candidate", arguments.scenarios[index].display());
    }
    if ranking.counted == 0 {
        let stopped = ranking.spots.iter().any(|spot| spot.unsolved > 0);
        let advice = if stopped { " within the limits; allow more time or memory" } else { "" };
        return Err(Failure::NoPlan(format!("no candidate gives a plan in any scenario{advice}")));
    }
    output::print(&if arguments.json {
        formats::staging_json(&map, &ranking)
    } else {
        formats::staging_text(&map, &ranking, arguments.top)
    })?;
    picture.map_or(Ok(()), |picture| picture.write(&formats::staging_svg(&map, &ranking)))
}

fn read_scenarios(arguments: &Arguments, map: &Arc<RoadGraph>) -> Result<Vec<Problem>, Failure> {
    let mut options = ScenarioOptions::default();
    options.map = arguments.types.options();
    options.default_graph = Some(Arc::clone(map));
    let read =
        |path: &PathBuf| arguments.weight.apply(formats::read_scenario_with(path, &options)?);
    arguments.scenarios.iter().map(read).collect()
}

fn candidates(
    arguments: &Arguments,
    map: &RoadGraph,
    in_single_file: bool,
) -> Result<Vec<VertexId>, Failure> {
    let mut candidates = match arguments.spacing {
        Some(spacing) => staging::spread_candidates(map, spacing),
        None if arguments.candidate.is_empty() => map.vertex_ids().collect(),
        None => Vec::new(),
    };
    candidates.retain(|&vertex| !(in_single_file && map.vertex(vertex).no_parking));
    for id in &arguments.candidate {
        let found =
            map.find(id).map_err(|error| Failure::BadInput(format!("--candidate: {error}")));
        candidates.push(found?);
    }
    candidates.sort_unstable();
    candidates.dedup();
    Ok(candidates)
}

fn failure(arguments: &Arguments, error: &StagingError) -> Failure {
    let path = error.scenario().map_or(&arguments.map, |index| &arguments.scenarios[index]);
    let message = format!("{}: {error}", path.display());
    match error {
        StagingError::Search { .. } => Failure::NoPlan(message),
        _ => Failure::BadInput(message),
    }
}
