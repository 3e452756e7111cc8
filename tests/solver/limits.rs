//! A search that is cut short still gives a valid plan and a true bound.

use std::time::Duration;

use assisted_planner::instances::{Grid, Impeded};
use assisted_planner::model::{Impediment, Problem, Status, Time, Vehicle, replay};
use assisted_planner::solver::{Options, SolveError, Solver, solve};

use crate::exactness::optimal;
use crate::sketch::problem;

fn grid(side: usize, service_vehicles: usize, seed: u64) -> Problem {
    let mut grid = Grid::new(side, side, Impeded::Fraction(0.5));
    grid.service_vehicles = service_vehicles;
    grid.problem(seed).unwrap()
}

fn untimed(solver: Solver) -> Options {
    let mut options = Options::default();
    (options.solver, options.time_limit) = (solver, Duration::MAX);
    options
}

/// The memory limit stops a search at a point that does not depend on the machine's speed.
#[test]
fn wherever_a_search_stops_the_optimum_lies_between_its_bound_and_its_cost() {
    for &solver in Solver::ALL {
        let mut stopped = 0;
        for seed in 0..30 {
            let problem = grid(8, 1 + seed as usize % 3, seed);
            let optimum = optimal(&problem, Solver::Auto).unwrap().cost;
            for memory_limit in [0, 10_000, 20_000, 40_000, 100_000, 400_000] {
                let mut options = untimed(solver);
                options.memory_limit = memory_limit;
                let plan = solve(&problem, &options).unwrap();
                assert!(
                    plan.lower_bound <= optimum && optimum <= plan.cost,
                    "{solver}, seed {seed}"
                );
                assert_eq!(plan.status == Status::Optimal, plan.lower_bound == plan.cost);
                assert_eq!(replay(&problem, &plan.routes), Ok(plan.cost));
                stopped += usize::from(plan.status == Status::Feasible);
            }
        }
        assert!(stopped > 30, "{solver} was stopped only {stopped} times");
    }
}

#[test]
fn the_time_limit_and_cancelling_each_end_a_search_that_nothing_else_would() {
    let problem = grid(60, 4, 0);
    for &solver in Solver::ALL {
        let (mut timed, mut cancelled) = (untimed(solver), untimed(solver));
        (timed.memory_limit, cancelled.memory_limit) = (usize::MAX, usize::MAX);
        timed.time_limit = Duration::from_millis(50);
        let cancel = cancelled.cancel.clone();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(50));
            cancel.cancel();
        });
        for options in [cancelled, timed] {
            match solve(&problem, &options) {
                Ok(plan) => {
                    assert!(plan.status == Status::Feasible && plan.lower_bound < plan.cost);
                }
                // On a busy machine the limit can come before the first plan.
                Err(error) => assert_eq!(error, SolveError::Stopped),
            }
        }
    }
}

#[test]
fn a_stopped_search_never_claims_that_no_plan_exists() {
    let rest = "impediments: [{from: 0, to: 1, blocks_convoy: true}],
        convoy: {start: 0, goal: 1}, service_vehicles: [{start: 0}]";
    let mut options = untimed(Solver::Auto);
    options.memory_limit = 0;
    assert_eq!(solve(&problem(&[(0, 1, 1, 1)], rest), &options), Err(SolveError::Stopped));
}

#[test]
fn the_repairs_on_a_route_need_not_fit_a_machine_word() {
    for (solver, length) in [(Solver::Auto, 300), (Solver::GplaStar, 66)] {
        let mut corridor = Grid::new(length + 1, 1, Impeded::Fraction(0.0));
        (corridor.fixed_times, corridor.service_vehicles) = (true, 0);
        let mut problem = corridor.problem(0).unwrap();
        for edge in problem.graph().edges().to_vec() {
            let mut impediment = Impediment::new(edge.from, edge.to, 0.0, 2.0);
            impediment.blocks_convoy = true;
            problem.add_impediment(impediment).unwrap();
        }
        problem.add_service_vehicle(Vehicle::service("sweeper", problem.convoy().start)).unwrap();
        // The convoy waits 3 s for the first repair and never again.
        let cost = 3.0 + length as f64 * (10.0 + 3.0);
        assert_eq!(optimal(&problem, solver).unwrap().cost, Time::from_seconds(cost));
    }
}
