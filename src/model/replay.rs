//! Checks routes against the rules, sharing no logic with the searches.

use super::occupancy::first_meeting;
use super::{Impediment, Problem, Route, Time, Vehicle, VertexId, Waypoint};

/// The first rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{vehicle}, waypoint {waypoint}: {rule}")]
#[non_exhaustive]
pub struct Violation {
    /// The vehicle's name.
    pub vehicle: String,
    /// The index of the waypoint in its route.
    pub waypoint: usize,
    /// What is wrong.
    pub rule: &'static str,
}

/// Replays one route per vehicle of the problem and returns their cost.
///
/// # Errors
/// The first rule that the routes break.
pub fn replay(problem: &Problem, routes: &[Route]) -> Result<Time, Violation> {
    let vehicles = problem.vehicles();
    let broken = |vehicle: usize, waypoint, rule| Violation {
        vehicle: vehicles[vehicle].name.clone(),
        waypoint,
        rule,
    };
    if routes.len() != vehicles.len() {
        return Err(broken(0, 0, "there is not one route per vehicle"));
    }
    for (index, (vehicle, route)) in vehicles.iter().zip(routes).enumerate() {
        check_start(vehicle, route).map_err(|rule| broken(index, 0, rule))?;
        for (leg, (from, to)) in route.legs().enumerate() {
            check_leg(problem, vehicle, from, to).map_err(|rule| broken(index, leg + 1, rule))?;
        }
    }
    for (index, (vehicle, route)) in vehicles.iter().zip(routes).enumerate() {
        let last = route.waypoints.len() - 1;
        check_end(problem, vehicle, problem.goals().get(index), route)
            .map_err(|rule| broken(index, last, rule))?;
    }
    check_repairs(problem, routes).map_err(|(vehicle, at, rule)| broken(vehicle, at, rule))?;
    if let Some((vehicle, at, rule)) = first_meeting(problem, routes) {
        return Err(broken(vehicle, at, rule));
    }
    let (convoys, services) = routes.split_at(problem.convoys().len());
    let arrivals = convoys.iter().map(Route::arrival).sum();
    Ok(problem.cost(arrivals, services.iter().map(Route::busy_time).sum()))
}

fn require(holds: bool, rule: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(rule) }
}

fn check_start(vehicle: &Vehicle, route: &Route) -> Result<(), &'static str> {
    let first = route.waypoints.first().ok_or("the route is empty")?;
    require(first.vertex == vehicle.start, "it is not the vehicle's start")?;
    require(first.arrive >= Time::from_seconds(vehicle.available_at), "the vehicle is not free yet")
}

fn check_end(
    problem: &Problem,
    vehicle: &Vehicle,
    goal: Option<&VertexId>,
    route: &Route,
) -> Result<(), &'static str> {
    let end = route.waypoints.last().map_or(vehicle.start, |last| last.vertex);
    if let Some(&goal) = goal {
        return require(end == goal, "the route does not end at the goal");
    }
    let must_park = problem.traffic().is_some() && route.waypoints.len() > 1;
    require(!(must_park && problem.graph().vertex(end).no_parking), "it may not park here")
}

fn check_leg(
    problem: &Problem,
    vehicle: &Vehicle,
    from: &Waypoint,
    to: &Waypoint,
) -> Result<(), &'static str> {
    let graph = problem.graph();
    require(from.depart >= from.arrive, "the leg starts before the last one has ended")?;
    let edge = to.edge.filter(|edge| edge.index() < graph.edge_count()).ok_or("no such edge")?;
    require(graph.edge(edge).leads(from.vertex, to.vertex), "the edge does not lead here")?;
    let mut time = graph
        .travel_time(edge, vehicle.role(), vehicle.speed)
        .ok_or("the lane is barred to this vehicle")?;
    if to.repairs {
        let impediment = problem
            .impediment_between(from.vertex, to.vertex)
            .ok_or("there is nothing to repair")?;
        time += impediment.delay_for(vehicle).ok_or("this vehicle cannot make the repair")?;
    }
    if problem.traffic().is_some() {
        time = time.max(Time::TICK);
    }
    require(to.arrive == from.depart + time, "the leg takes another time")
}

/// Lets each vehicle drive on until it meets a road that nobody has repaired in time. Comparing
/// times alone would accept two legs of no duration that each rely on the other.
fn check_repairs(problem: &Problem, routes: &[Route]) -> Result<(), (usize, usize, &'static str)> {
    let mut free_at: Vec<Time> = problem.impediments().iter().map(Impediment::free_at).collect();
    let mut reached = vec![0; routes.len()];
    let mut moved = true;
    while std::mem::take(&mut moved) {
        for (route, reached) in routes.iter().zip(&mut reached) {
            while let [from, to, ..] = &route.waypoints[*reached..] {
                match problem.impediment_index(from.vertex, to.vertex) {
                    Some(road) if to.repairs => free_at[road] = free_at[road].min(to.arrive),
                    Some(road) if free_at[road] > from.depart => break,
                    _ => {}
                }
                *reached += 1;
                moved = true;
            }
        }
    }
    for (vehicle, route) in routes.iter().enumerate() {
        if reached[vehicle] + 1 < route.waypoints.len() {
            return Err((
                vehicle,
                reached[vehicle] + 1,
                "the road is entered before its repair ends",
            ));
        }
        for (leg, (from, to)) in route.legs().enumerate().filter(|(_, (_, to))| to.repairs) {
            // A repair of no duration ends at the moment it starts, and may be the first.
            let too_late = |road: usize| free_at[road] <= from.depart && free_at[road] < to.arrive;
            if problem.impediment_index(from.vertex, to.vertex).is_some_and(too_late) {
                return Err((vehicle, leg + 1, "the road is already repaired"));
            }
        }
    }
    Ok(())
}
