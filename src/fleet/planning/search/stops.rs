//! Turns a solver's route into the stops that a controller gets.

use super::layout::{Layout, Origin};
use crate::model::orders::{Passage, Stop};
use crate::model::{Route, Time, Vertex, Waypoint};

/// Seconds by which two timetables may differ through rounding alone.
const ROUNDING: f64 = 1e-3;

/// The stops of the problem's vehicle number `index`.
pub(super) fn of_route(layout: &Layout, index: usize, route: &Route) -> Vec<Stop> {
    let (problem, graph) = (&layout.problem, layout.problem.graph());
    let reported = |from, to| Some(layout.reported[problem.impediment_index(from, to)?].clone());
    let stop = |waypoint: &Waypoint, passage| Stop {
        vertex: Some(graph.vertex(waypoint.vertex).id.clone()),
        arrive: waypoint.arrive.seconds(),
        depart: waypoint.depart.seconds(),
        speed_limit: waypoint.edge.and_then(|edge| graph.edge(edge).speed_limit),
        passage,
        ..stop_at(graph.vertex(waypoint.vertex))
    };
    let leg = |(from, to): (&Waypoint, &Waypoint)| {
        let passage = match reported(from.vertex, to.vertex) {
            None => Passage::Free,
            Some(impediment) if to.repairs => {
                let delay = impediment
                    .between(from.vertex, to.vertex)
                    .delay_for(&problem.vehicles()[index]);
                Passage::Repairs { impediment, seconds: delay.map_or(0.0, Time::seconds) }
            }
            Some(impediment) => Passage::NeedsCleared(impediment),
        };
        stop(to, passage)
    };
    let mut first = stop(&route.waypoints[0], Passage::Free);
    let mut stops = Vec::with_capacity(route.waypoints.len() + 1);
    match &layout.origins[index] {
        Origin::Vertex => {}
        Origin::Free(lane) | Origin::Trapped(lane) => {
            first = Stop { arrive: first.arrive, depart: first.depart, ..stop_at(&lane.spot) };
        }
        &Origin::Repairing { ref lane, edge, seconds } => {
            stops.push(stop_at(&lane.spot));
            first.speed_limit = graph.edge(edge).speed_limit;
            first.passage = reported(lane.behind, lane.ahead)
                .map_or(Passage::Free, |impediment| Passage::Repairs { impediment, seconds });
        }
    }
    stops.push(first);
    stops.extend(route.legs().map(leg));
    stops
}

fn stop_at(spot: &Vertex) -> Stop {
    Stop {
        vertex: None,
        position: spot.position(),
        level: spot.level.clone(),
        arrive: 0.0,
        depart: 0.0,
        speed_limit: None,
        passage: Passage::Free,
    }
}

/// Whether new stops have the same legs as those that remain, whenever they are driven.
pub(super) fn say_the_same(new: &[Stop], remaining: Option<&[Stop]>) -> bool {
    let (Some(new), Some(old)) = (new.get(1..), remaining) else {
        return new.is_empty() && remaining.is_none_or(<[Stop]>::is_empty);
    };
    let same_stop = |(new, old): (&Stop, &Stop)| {
        let same_impediment = match (new.passage.impediment(), old.passage.impediment()) {
            (Some(new), Some(old)) => new.same_terms(old),
            (new, old) => new == old,
        };
        same_impediment
            && new.passage.repair_seconds().is_some() == old.passage.repair_seconds().is_some()
            && (&new.vertex, new.position, &new.level, new.speed_limit)
                == (&old.vertex, old.position, &old.level, old.speed_limit)
    };
    let duration = |leg: &[Stop]| leg[1].arrive - leg[0].depart;
    new.len() == old.len()
        && new.iter().zip(old).all(same_stop)
        && new
            .windows(2)
            .zip(old.windows(2))
            .all(|(a, b)| (duration(a) - duration(b)).abs() < ROUNDING)
}
