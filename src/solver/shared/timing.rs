//! Turns the ways that vehicles take into timed routes.

use super::instance::{CONVOY, Instance, Mover};
use crate::model::{EdgeId, Route, Time, Vehicle, VertexId, Waypoint};

/// A move to a neighbouring vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub to: u32,
    /// On a road that is not yet free: repair it, rather than wait.
    pub repairs: bool,
}

/// One mover's steps from its start.
pub(crate) type Walk = Vec<Step>;

/// Routes for every vehicle of the problem, without the service trips that help nobody.
/// `None` when a vehicle would wait for ever.
pub(crate) fn timed_routes(instance: &Instance, mut walks: Vec<Walk>) -> Option<Vec<Route>> {
    walks.resize(instance.movers.len(), Walk::new());
    loop {
        let routes = drive(instance, &walks)?;
        if !trim(instance, &routes, &mut walks) {
            let mut all: Vec<Route> = instance.problem.vehicles().iter().map(standing).collect();
            for (mover, route) in instance.movers.iter().zip(routes) {
                all[mover.vehicle] = route;
            }
            return Some(all);
        }
    }
}

fn standing(vehicle: &Vehicle) -> Route {
    Route::standing(vehicle.start, Time::from_seconds(vehicle.available_at))
}

/// Takes the steps in order of departure, so every repair that one can rely on is known by then.
fn drive(instance: &Instance, walks: &[Walk]) -> Option<Vec<Route>> {
    let vehicles = instance.problem.vehicles();
    let mut routes: Vec<Route> =
        instance.movers.iter().map(|m| standing(&vehicles[m.vehicle])).collect();
    let mut free_at = instance.underway.clone();
    for _ in 0..walks.iter().map(Vec::len).sum() {
        let next_leg = |(index, mover): (usize, &Mover)| {
            let here = routes[index].waypoints.last()?;
            let step = walks[index].get(routes[index].waypoints.len() - 1)?;
            let arc = mover.network.out.between(here.vertex.0, step.to)?;
            let free = arc.impeded().map_or(Time::ZERO, |road| free_at[road]);
            let repairs = step.repairs && free > here.arrive;
            let (depart, arrive) = if repairs {
                (here.arrive, mover.repairing(arc, here.arrive))
            } else {
                (here.arrive.max(free), Mover::waiting(arc, here.arrive, free))
            };
            arrive.is_finite().then_some((depart, arrive, index, *arc, repairs))
        };
        let legs = instance.movers.iter().enumerate().filter_map(next_leg);
        let (depart, arrive, index, arc, repairs) = legs.min_by_key(|leg| (leg.0, leg.1))?;
        if repairs {
            free_at[arc.road as usize] = free_at[arc.road as usize].min(arrive);
        }
        let here = routes[index].waypoints.last_mut()?;
        here.depart = depart;
        let vertex = VertexId(arc.to);
        let edge = edge_taking(
            instance,
            &vehicles[instance.movers[index].vehicle],
            here.vertex,
            vertex,
            arc.travel,
        );
        routes[index].waypoints.push(Waypoint { vertex, edge, arrive, depart: arrive, repairs });
    }
    Some(routes)
}

fn edge_taking(
    instance: &Instance,
    vehicle: &Vehicle,
    from: VertexId,
    to: VertexId,
    travel: Time,
) -> Option<EdgeId> {
    let graph = instance.problem.graph();
    let mut edges = graph.edges_from_to(from, to);
    edges.find(|&edge| graph.travel_time(edge, vehicle.role(), vehicle.speed) == Some(travel))
}

/// Ends each service walk with its last repair that another vehicle relies on. Returns whether any shrank.
fn trim(instance: &Instance, routes: &[Route], walks: &mut [Walk]) -> bool {
    let road =
        |from: &Waypoint, to: &Waypoint| instance.problem.impediment_index(from.vertex, to.vertex);
    let mut relying = rustc_hash::FxHashMap::<usize, Vec<(usize, Time)>>::default();
    for (user, route) in routes.iter().enumerate() {
        for (from, to) in route.legs().filter(|(_, to)| !to.repairs) {
            if let Some(road) = road(from, to).filter(|&road| instance.underway[road] > from.depart)
            {
                relying.entry(road).or_default().push((user, from.depart));
            }
        }
    }
    let mut shrank = false;
    for (mover, route) in routes.iter().enumerate().filter(|&(mover, _)| mover != CONVOY) {
        let helps = |leg: &[Waypoint]| {
            let users = road(&leg[0], &leg[1]).and_then(|road| relying.get(&road));
            leg[1].repairs
                && users
                    .into_iter()
                    .flatten()
                    .any(|&(user, enters)| user != mover && enters >= leg[1].arrive)
        };
        let needed = route.waypoints.windows(2).rposition(helps).map_or(0, |last| last + 1);
        shrank |= needed < walks[mover].len();
        walks[mover].truncate(needed);
    }
    shrank
}
