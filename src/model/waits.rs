//! Whom each wait in a plan is for.

use rustc_hash::FxHashMap;

use super::occupancy::Occupied;
use super::{Problem, Route, Time, Waypoint};

/// What ends a wait. Vehicles are places in [`Problem::vehicles`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// This vehicle's repair of the road ahead.
    RepairBy(usize),
    /// A repair of the road ahead that was under way before the plan began.
    RepairUnderWay,
    /// This vehicle's leaving the way ahead, in single file.
    Passing(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wait {
    pub vehicle: usize,
    /// The index in its route of the waypoint at which it stands.
    pub waypoint: usize,
    /// `None` where it could have left sooner, which the searches never plan.
    pub cause: Option<Cause>,
}

/// Every wait, by vehicle and then by waypoint.
pub(crate) fn waits(problem: &Problem, routes: &[Route]) -> Vec<Wait> {
    let mut ending_at: FxHashMap<u64, Vec<(usize, &Waypoint, &Waypoint)>> = FxHashMap::default();
    for (vehicle, route) in routes.iter().enumerate() {
        for (from, to) in route.legs() {
            ending_at.entry(to.arrive.sort_key()).or_default().push((vehicle, from, to));
        }
    }
    let cause = |vehicle: usize, from: &Waypoint, to: &Waypoint| {
        let ended = ending_at.get(&from.depart.sort_key()).into_iter().flatten();
        let mut others = ended.filter(|(other, ..)| *other != vehicle);
        let road = problem.impediment_index(from.vertex, to.vertex);
        let repair = others
            .clone()
            .find(|(_, a, b)| b.repairs && problem.impediment_index(a.vertex, b.vertex) == road);
        if let Some(&(other, ..)) = repair {
            return Some(Cause::RepairBy(other));
        }
        if road.map_or(Time::NEVER, |road| problem.impediments()[road].free_at()) == from.depart {
            return Some(Cause::RepairUnderWay);
        }
        let (ahead, clearance) = (Occupied::driving(from, to), problem.traffic()?.clearance());
        let in_way = |a, b| ahead.clash(Occupied::driving(a, b), problem.graph(), clearance);
        others.find(|(_, a, b)| in_way(a, b).is_some()).map(|&(other, ..)| Cause::Passing(other))
    };
    let mut waits = Vec::new();
    for (vehicle, route) in routes.iter().enumerate() {
        for (waypoint, (from, to)) in route.legs().enumerate() {
            if from.depart > from.arrive {
                waits.push(Wait { vehicle, waypoint, cause: cause(vehicle, from, to) });
            }
        }
    }
    waits
}
