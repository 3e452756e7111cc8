//! Plans one convoy among vehicles that do not obstruct each other, from the first plan to the replay.

use super::gpla::{self, Variant};
use super::local_search::{Dispatcher, Improver};
use super::shared::budget::{Budget, Stopped};
use super::shared::cut_off::{reached_alone, unreachable};
use super::shared::earliest::Earliest;
use super::shared::incumbent::Incumbent;
use super::shared::instance::{CONVOY, Instance};
use super::shared::paths::measure_to_goal;
use super::sideline::Sideline;
use super::{Options, SolveError, Solver, route_first};
use crate::model::{Plan, Problem, Status, Time, replay};

pub(super) fn solve(problem: &Problem, options: &Options) -> Result<Plan, SolveError> {
    let budget = Budget::start(options);
    let mut instance = Instance::new(problem, &budget).map_err(|Stopped| SolveError::Stopped)?;
    let mut best = Incumbent::none();
    if let Some(walks) =
        Dispatcher::new(&instance, None).plan(&[]).map_err(|Stopped| SolveError::Stopped)?
    {
        best.offer(&instance, walks);
    }
    let unassisted_cost = best.cost.is_finite().then_some(best.cost);

    let service_is_free = instance.weight == 0.0;
    if service_is_free {
        // Keep some time back for sparing the service vehicles.
        budget.time_limit.set(options.time_limit / 8 * 7);
    }
    let mut cut_off = None;
    // A limit leaves `best` as it stands, and that is the answer.
    let _: Result<(), Stopped> = search(&mut instance, options, &mut best, &mut cut_off);
    if best.routes.is_empty() {
        if !best.is_proven() {
            return Err(SolveError::Stopped);
        }
        return Err(cut_off.unwrap_or_else(|| {
            let reached = reached_alone(&instance);
            unreachable(&instance, |vertex| reached[vertex as usize])
        }));
    }
    if service_is_free && Some(best.cost) != unassisted_cost {
        budget.time_limit.set(options.time_limit);
        spare_service_vehicles(&mut instance, &mut best);
    }

    let cost = replay(problem, &best.routes)?;
    Ok(Plan {
        status: if best.is_proven() { Status::Optimal } else { Status::Feasible },
        cost,
        lower_bound: if best.is_proven() { cost } else { best.lower_bound().min(cost) },
        unassisted_cost,
        labels_extended: best.labels_extended,
        routes: best.routes,
        solve_time: budget.elapsed(),
    })
}

fn search(
    instance: &mut Instance,
    options: &Options,
    best: &mut Incumbent,
    cut_off: &mut Option<SolveError>,
) -> Result<(), Stopped> {
    let solver = options.solver;
    // The first bound gets the same grace as the first plan.
    let has_plan = instance.budget.has_plan.replace(false);
    measure_to_goal(instance)?;
    instance.budget.has_plan.set(has_plan);
    best.prove(instance.convoy().ready + instance.clear_to_goal[instance.convoy().start as usize]);
    // The paper's algorithms run even where the first plan is plainly optimal, as they do there.
    if best.is_proven() && (solver == Solver::Auto || best.routes.is_empty()) {
        return Ok(());
    }
    instance.add_service_vehicles()?;
    if solver == Solver::Auto && instance.crew().is_empty() {
        // Alone, arriving earlier at a vertex is never worse, so Dijkstra's plan is optimal.
        best.prove(Time::NEVER);
        return Ok(());
    }
    if solver == Solver::Auto || best.routes.is_empty() {
        let earliest = Earliest::new(instance)?;
        let arrivals = earliest.arrivals(CONVOY);
        best.prove(arrivals[instance.goal as usize]);
        if !arrivals[instance.goal as usize].is_finite() {
            *cut_off = Some(unreachable(instance, |vertex| arrivals[vertex as usize].is_finite()));
            return Ok(());
        }
        Improver::new(instance, &earliest).first_guess(best)?;
        if solver == Solver::Auto {
            let mut sideline = Sideline::new(instance, &earliest, options);
            let outcome = route_first::search(instance, &earliest, &mut sideline, best);
            return outcome.inspect_err(|Stopped| sideline.finish(best));
        }
    }
    gpla::search(
        instance,
        if solver == Solver::Gpla { Variant::Plain } else { Variant::Star },
        best,
    )
}

/// At weight 0 a useless trip costs nothing, so search again with a tiny weight and the same arrival.
fn spare_service_vehicles(instance: &mut Instance, best: &mut Incumbent) {
    const TINY_WEIGHT: f64 = 1e-6;
    const LEAST_WORK: u64 = 200_000;
    instance.weight = TINY_WEIGHT;
    let mut thrifty = Incumbent::with_arrival_of(instance, &best.routes);
    let budget = instance.budget;
    let _: Result<bool, Stopped> = Earliest::new(instance).and_then(|earliest| {
        Improver::new(instance, &earliest).polish(&mut thrifty)?;
        budget.within(budget.work() + LEAST_WORK, || {
            let sideline = &mut Sideline::none(instance, &earliest);
            route_first::search(instance, &earliest, sideline, &mut thrifty)
        })
    });
    best.cost = thrifty.routes[0].arrival();
    best.routes = thrifty.routes;
}
