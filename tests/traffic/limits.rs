//! A search that cannot finish still ends, with a valid plan and a true bound.

use std::time::Duration;

use assisted_planner::instances::{Grid, Impeded};
use assisted_planner::model::{Problem, Status, Traffic, Vehicle, replay};
use assisted_planner::solver::{SolveError, solve};

use crate::floors::untimed;

/// Thirty convoys cross a grid of 15 × 15 that has three service vehicles.
fn crowd() -> Problem {
    let mut problem = Grid::new(15, 15, Impeded::Fraction(0.2)).problem(1).unwrap();
    let vertices: Vec<_> = problem.graph().vertex_ids().collect();
    let is_free = |problem: &Problem, at| problem.vehicles().iter().all(|it| it.start != at);
    for number in 1..33 {
        let (start, name) = (vertices[6 * number], format!("vehicle{number}"));
        let mut convoy = Vehicle::convoy(start);
        convoy.name.clone_from(&name);
        match number {
            _ if !is_free(&problem, start) => {}
            ..31 => problem.add_convoy(convoy, vertices[224 - 7 * number]).unwrap(),
            _ => problem.add_service_vehicle(Vehicle::service(name, start)).unwrap(),
        }
    }
    problem.set_traffic(Traffic::default());
    problem
}

#[test]
fn the_time_limit_and_cancelling_each_end_a_search_that_nothing_else_would() {
    let problem = crowd();
    let (mut timed, cancelled) = (untimed(), untimed());
    timed.time_limit = Duration::from_millis(300);
    let cancel = cancelled.cancel.clone();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(300));
        cancel.cancel();
    });
    for options in [cancelled, timed] {
        match solve(&problem, &options) {
            Ok(plan) => {
                assert!(plan.status == Status::Feasible && plan.lower_bound < plan.cost);
                assert_eq!(replay(&problem, &plan.routes), Ok(plan.cost));
            }
            // On a busy machine the limit can come before the first plan.
            Err(error) => assert!(!error.is_proven(), "{error}"),
        }
    }
}

#[test]
fn no_memory_is_no_proof() {
    let mut options = untimed();
    options.memory_limit = 0;
    assert_eq!(solve(&crowd(), &options), Err(SolveError::Stopped));
}
