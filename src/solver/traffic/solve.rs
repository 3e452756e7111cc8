//! Plans several convoys, or single file, from the first check to the final replay.

use std::sync::Arc;

use rayon::prelude::*;

use super::aisles::Aisles;
use super::bounds::{arrival_alone, soonest_repairs};
use super::limits::Limits;
use super::refusal::{check_ends, check_first_legs, cut_off};
use super::scene::Scene;
use super::scout::Scout;
use super::tandem::Tandem;
use crate::model::{Plan, Problem, Status, Time, replay};
use crate::solver::shared::budget::Stopped;
use crate::solver::{Options, SolveError};

pub(in crate::solver) fn solve(problem: &Problem, options: &Options) -> Result<Plan, SolveError> {
    let limits = Limits::start(options);
    let aisles = Aisles::new(Arc::clone(problem.graph()), problem.traffic(), options)?;
    let (scene, unassisted_cost) = prepare(&aisles, problem, &limits)?;
    let outcome = Tandem::new(&scene, &limits).search()?;
    let cost = replay(problem, &outcome.routes)?;
    let is_proven = !outcome.bound.beats(cost);
    Ok(Plan {
        status: if is_proven { Status::Optimal } else { Status::Feasible },
        cost,
        lower_bound: if is_proven { cost } else { outcome.bound },
        unassisted_cost,
        routes: outcome.routes,
        solve_time: limits.elapsed(),
        labels_extended: outcome.steps,
    })
}

/// The scene with its floors, and the unassisted cost. Refuses what is plainly impossible.
pub(super) fn prepare<'a>(
    aisles: &'a Aisles,
    problem: &'a Problem,
    limits: &Limits,
) -> Result<(Scene<'a>, Option<Time>), SolveError> {
    check_ends(aisles, problem)?;
    limits.bound_cache(aisles, problem);
    let stopped = |Stopped| SolveError::Stopped;
    let mut scene = Scene::new(aisles, problem, &limits.budget()).map_err(stopped)?;
    scene.soonest = soonest_repairs(&scene, &limits.budget()).map_err(stopped)?;
    let alone = arrivals_alone(&scene, limits).map_err(stopped)?;
    if let Some(convoy) = alone.iter().position(|[floor, _]| !floor.is_finite()) {
        return Err(cut_off(&scene, convoy, &limits.rest()));
    }
    check_first_legs(&scene)?;
    scene.movers.iter_mut().zip(&alone).for_each(|(mover, [floor, _])| mover.floor = *floor);
    let unassisted: Time = alone.iter().map(|[_, unassisted]| *unassisted).sum();
    Ok((scene, unassisted.is_finite().then_some(unassisted)))
}

/// By convoy, on an empty site: its arrival with each repair made as soon as it can be, and with none.
fn arrivals_alone(scene: &Scene, limits: &Limits) -> Result<Vec<[Time; 2]>, Stopped> {
    let convoys = scene.movers.par_iter().zip(scene.problem.goals());
    let tools = || (Scout::new(scene.aisles), limits.budget());
    let arrivals = convoys.map_init(tools, |(scout, budget), (mover, goal)| {
        if scene.road_count() == 0 {
            return Ok([mover.ready + scene.distances(mover, goal.0, budget)?.from(mover.start); 2]);
        }
        let mut arrival = |free_at| arrival_alone(scene, (mover, goal.0), free_at, scout, budget);
        Ok([arrival(&scene.soonest)?, arrival(&scene.underway)?])
    });
    arrivals.collect()
}
