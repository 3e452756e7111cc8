//! Fixes the passing order, then works out the earliest times.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::aisles::Link;
use super::scene::{Mover, Scene, Surface};
use crate::model::{EdgeId, Route, Time, VertexId, Waypoint};

/// One leg. In a list of moves, whoever comes first at a place passes it first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub vehicle: usize,
    pub link: Link,
    /// Whether it repairs the road rather than wait, should that not be free yet.
    pub repairs: bool,
}

/// The same ways and passing order, with no needless wait and no needless repair.
/// `None` when repairs of no duration rely on each other in a circle.
pub(super) fn tighten(scene: &Scene, routes: &[&Route]) -> Option<Vec<Route>> {
    let mut routes = time(scene, &moves(scene, routes)?)?;
    // Where vehicles share roads, a repair that moves forward can make an earlier one needless.
    while !scene.aisles.is_single_file() && scene.road_count() > 0 {
        let again = time(scene, &moves(scene, &routes.iter().collect::<Vec<_>>())?)?;
        if again == routes {
            break;
        }
        routes = again;
    }
    Some(routes)
}

/// The legs by departure, each repair before those that rely on it.
fn moves(scene: &Scene, routes: &[&Route]) -> Option<Vec<Move>> {
    let leg = |vehicle: usize, index: usize| {
        let [from, to] = routes[vehicle].waypoints.get(index..index + 2)? else { return None };
        Some(Reverse((from.depart, to.arrive, vehicle, index)))
    };
    let mut queue: BinaryHeap<_> =
        (0..routes.len()).filter_map(|vehicle| leg(vehicle, 0)).collect();
    let (mut moves, mut put_off, mut free_at) = (Vec::new(), Vec::new(), scene.underway.clone());
    while let Some(next) = queue.pop() {
        let Reverse((depart, arrive, vehicle, index)) = next;
        let (from, to) = (&routes[vehicle].waypoints[index], &routes[vehicle].waypoints[index + 1]);
        match scene.road_before(to) {
            Some(road) if to.repairs => {
                free_at[road] = free_at[road].min(arrive);
                queue.extend(put_off.drain(..));
            }
            Some(road) if free_at[road] > depart => {
                put_off.push(next);
                continue;
            }
            _ => {}
        }
        moves.push(Move {
            vehicle,
            link: scene.aisles.link(from.vertex, to.edge)?,
            repairs: to.repairs,
        });
        queue.extend(leg(vehicle, index + 1));
    }
    put_off.is_empty().then_some(moves)
}

/// One route for each vehicle. `None` when a move crosses a road that nobody has repaired.
pub(super) fn time(scene: &Scene, moves: &[Move]) -> Option<Vec<Route>> {
    time_from(scene, scene.underway.clone(), moves)
}

/// The same, where the roads become free by themselves at these times.
pub(super) fn time_from(
    scene: &Scene,
    mut free_at: Vec<Time>,
    moves: &[Move],
) -> Option<Vec<Route>> {
    let mut routes: Vec<Route> = scene.movers.iter().map(Mover::standing).collect();
    let mut left_at = vec![Time::ZERO; scene.aisles.resource_count()];
    for claim in &scene.claims {
        left_at[claim.resource as usize] = claim.until;
    }
    for &Move { vehicle, link, repairs } in moves {
        let (driver, waypoints) = (&scene.movers[vehicle], &mut routes[vehicle].waypoints);
        let from = waypoints.last_mut()?;
        let resources = scene.aisles.of_edge(EdgeId(link.edge));
        let mut depart =
            resources.clone().map(|it| left_at[it as usize]).fold(from.arrive, Time::max);
        let (mut arrive, mut has_repaired) = (depart + driver.pace.travel(link), false);
        if let Surface::Impeded(road) = scene.surface(link) {
            (arrive, has_repaired) = scene.cross(driver, link, depart, &free_at);
            if has_repaired && repairs {
                free_at[road] = free_at[road].min(arrive);
            } else {
                depart = depart.max(free_at[road]);
                (arrive, has_repaired) = (depart + driver.pace.travel(link), false);
            }
        }
        if !arrive.is_finite() {
            return None;
        }
        resources.for_each(|resource| left_at[resource as usize] = arrive);
        from.depart = depart;
        let (vertex, edge) = (VertexId(link.to), Some(EdgeId(link.edge)));
        waypoints.push(Waypoint { vertex, edge, arrive, depart: arrive, repairs: has_repaired });
    }
    Some(routes)
}
