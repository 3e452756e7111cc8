//! What planning convoys together saves over planning them in turn, where lanes are wide.

use std::sync::Arc;

use assisted_planner::model::{Problem, Time};
use assisted_planner::solver::{Options, solve};

/// The same convoys and service vehicles, passing through each other.
pub fn together(problem: &Problem) -> Option<f64> {
    let mut free = alone(problem, 0);
    for (convoy, &goal) in problem.convoys().iter().zip(problem.goals()).skip(1) {
        free.add_convoy(convoy.clone(), goal).unwrap();
    }
    problem.service_vehicles().iter().for_each(|it| free.add_service_vehicle(it.clone()).unwrap());
    problem.impediments().iter().for_each(|it| free.add_impediment(it.clone()).unwrap());
    solve(&free, &Options::default()).ok().map(|plan| plan.cost.seconds())
}

/// Each convoy gets its own best plan. It knows of the repairs that are planned already, and has
/// each service vehicle from where and when that finishes.
pub fn in_turn(problem: &Problem) -> Option<f64> {
    let (mut services, mut impediments) =
        (problem.service_vehicles().to_vec(), problem.impediments().to_vec());
    let mut cost = Time::ZERO;
    for convoy in 0..problem.convoys().len() {
        let mut one = alone(problem, convoy);
        for it in &services {
            one.add_service_vehicle(it.clone()).unwrap();
        }
        for it in &impediments {
            one.add_impediment(it.clone()).unwrap();
        }
        let plan = solve(&one, &Options::default()).ok()?;
        cost += plan.cost;
        for (service, route) in services.iter_mut().zip(&plan.routes[1..]) {
            (service.start, service.available_at) =
                (route.waypoints.last()?.vertex, route.arrival().seconds());
            for (from, to) in route.legs().filter(|(_, to)| to.repairs) {
                let ends = [from.vertex, to.vertex];
                let road = impediments
                    .iter_mut()
                    .find(|it| ends.contains(&it.from) && ends.contains(&it.to))?;
                road.repair_ends = Some(to.arrive.seconds());
            }
        }
    }
    Some(cost.seconds())
}

fn alone(problem: &Problem, convoy: usize) -> Problem {
    Problem::new(
        Arc::clone(problem.graph()),
        problem.convoys()[convoy].clone(),
        problem.goals()[convoy],
    )
    .unwrap()
}
