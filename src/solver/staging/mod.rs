//! Where a service vehicle should wait: each candidate vertex, tried in each of many scenarios.

#![allow(clippy::result_large_err, reason = "boxing the cause would change a released field")]

mod ranking;

use std::collections::HashMap;

use rayon::prelude::*;

use self::ranking::{Outcome, rank};
pub use self::ranking::{Spot, Staging};
use super::{Options, SolveError, solve};
use crate::model::{ModelError, Problem, RoadGraph, Status, Vehicle, VertexId};

/// What to try.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StagingOptions {
    /// The search and its limits, for each candidate in each scenario.
    pub search: Options,
    /// The name of the service vehicle to place. With `None` it is each scenario's first, or a
    /// new one with default values in a scenario that has none.
    pub vehicle: Option<String>,
}

/// Why candidates cannot be ranked. Scenarios are given by their index.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message shows what its fields mean")]
pub enum StagingError {
    #[error("staging needs at least one scenario and one candidate")]
    NothingToTry,
    #[error("it has no service vehicle named {name:?}")]
    #[non_exhaustive]
    NoSuchVehicle { scenario: usize, name: String },
    #[error("its graph lacks a candidate: {cause}")]
    #[non_exhaustive]
    Candidate { scenario: usize, cause: ModelError },
    #[error("{cause}")]
    #[non_exhaustive]
    Search { scenario: usize, cause: SolveError },
}

impl StagingError {
    /// The index of the scenario at fault.
    pub fn scenario(&self) -> Option<usize> {
        match *self {
            Self::NothingToTry => None,
            Self::NoSuchVehicle { scenario, .. }
            | Self::Candidate { scenario, .. }
            | Self::Search { scenario, .. } => Some(scenario),
        }
    }
}

/// Ranks vertices of `map` as the start of one service vehicle, on all cores.
///
/// A scenario may have a graph of its own, in which candidates are found by id.
/// `on_search` is called after each search, candidates × scenarios times in all.
///
/// # Errors
/// When there is nothing to try, or a scenario lacks a candidate or the named vehicle.
pub fn stage(
    map: &RoadGraph,
    candidates: &[VertexId],
    scenarios: &[Problem],
    options: &StagingOptions,
    on_search: impl Fn() + Sync,
) -> Result<Staging, StagingError> {
    if candidates.is_empty() || scenarios.is_empty() {
        return Err(StagingError::NothingToTry);
    }
    let start_in = |scenario: usize, candidate: VertexId| {
        (map.check_vertex(candidate))
            .and_then(|()| scenarios[scenario].graph().find(&map.vertex(candidate).id))
            .map_err(|cause| StagingError::Candidate { scenario, cause })
    };
    // Every fault of the input shows before the first search.
    let mut placed = Vec::new();
    for (scenario, problem) in scenarios.iter().enumerate() {
        candidates.iter().try_for_each(|&candidate| start_in(scenario, candidate).map(drop))?;
        placed.push(vehicle_to_place(problem, scenario, options.vehicle.as_deref())?);
    }
    let one_core = Options { second_thread: false, ..options.search.clone() };
    let search = |index: usize| {
        let (candidate, scenario) = (candidates[index / scenarios.len()], index % scenarios.len());
        let mut vehicle = placed[scenario].clone();
        vehicle.start = start_in(scenario, candidate)?;
        let problem = scenarios[scenario]
            .with_service_vehicle(vehicle)
            .map_err(|cause| StagingError::Candidate { scenario, cause })?;
        let outcome = outcome(&problem, &one_core);
        on_search();
        outcome.map_err(|cause| StagingError::Search { scenario, cause })
    };
    // One search may take a million times as long as the next, so hand them out singly.
    let searches = (0..candidates.len() * scenarios.len()).into_par_iter().with_max_len(1);
    Ok(rank(candidates, &searches.map(search).collect::<Result<Vec<_>, _>>()?))
}

/// One vertex in each square of `spacing` metres on each level: the one nearest its centre.
pub fn spread_candidates(map: &RoadGraph, spacing: f64) -> Vec<VertexId> {
    let mut nearest = HashMap::new();
    for id in map.vertex_ids() {
        let vertex = map.vertex(id);
        let place = vertex.position().coords / spacing;
        let corner = place.map(f64::floor);
        let off_centre = (place - corner).add_scalar(-0.5).norm();
        let square = (&vertex.level, corner.x as i64, corner.y as i64);
        let best = nearest.entry(square).or_insert((off_centre, id));
        if off_centre < best.0 {
            *best = (off_centre, id);
        }
    }
    let mut candidates: Vec<_> = nearest.into_values().map(|(_, id)| id).collect();
    candidates.sort_unstable();
    candidates
}

fn vehicle_to_place(
    problem: &Problem,
    scenario: usize,
    name: Option<&str>,
) -> Result<Vehicle, StagingError> {
    let mut on_offer = problem.service_vehicles().iter();
    match (on_offer.find(|vehicle| name.is_none_or(|name| vehicle.name == name)), name) {
        (Some(vehicle), _) => Ok(vehicle.clone()),
        (None, Some(name)) => Err(StagingError::NoSuchVehicle { scenario, name: name.to_owned() }),
        (None, None) => {
            let is_free = |name: &String| problem.convoys().iter().all(|it| it.name != *name);
            let mut names = (1..=problem.convoys().len() + 1).map(|n| format!("service{n}"));
            Ok(Vehicle::service(names.find(is_free).unwrap_or_default(), problem.goal()))
        }
    }
}

fn outcome(problem: &Problem, options: &Options) -> Result<Outcome, SolveError> {
    match solve(problem, options) {
        Ok(plan) => Ok(Outcome::Plan {
            cost: plan.cost,
            lower_bound: plan.lower_bound,
            unassisted: plan.unassisted_cost,
            proven: plan.status == Status::Optimal,
        }),
        Err(error) if error.is_proven() => Ok(Outcome::Infeasible),
        Err(SolveError::Stopped | SolveError::NotFound { .. }) => Ok(Outcome::Unsolved),
        Err(other) => Err(other),
    }
}
