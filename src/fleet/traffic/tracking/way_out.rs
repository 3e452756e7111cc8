//! From mid-lane, or from too close to another vehicle, to a vertex where a route can begin.

use std::collections::{BTreeSet, VecDeque};

use nalgebra::Point2;

use super::placing::{leg, place};
use crate::fleet::roads::Projection;
use crate::fleet::traffic::floor::{Floor, Itinerary, Phase, Step};
use crate::fleet::view::View;
use crate::model::{Traffic, VertexId};

/// Vertices that are looked at. A zone that both stand in may be long.
const MOST_VERTICES: usize = 200;
/// Metres by which a vehicle may come nearer to another and still be moving apart.
const ROUNDING: f64 = 0.02;

/// Strands a vehicle from whose place no route can begin, and poises it on a way out once it is wanted.
pub(super) fn find_way_out(
    floor: &mut Floor,
    vehicle: usize,
    is_wanted: bool,
    goal: Option<VertexId>,
    view: View,
) {
    let Some(itinerary) = floor.itineraries[vehicle].as_ref().filter(|_| floor.stands(vehicle))
    else {
        return;
    };
    let is_clear =
        itinerary.mid_lane.is_none() && floor.holders.too_close_to(vehicle).next().is_none();
    let is_wanted = || is_wanted || floor.may_be_moved(vehicle, view);
    match floor.occupants[vehicle].phase {
        Phase::Poised if is_wanted() => {}
        Phase::Poised => stand_down(floor, vehicle, view),
        _ if is_clear => floor.occupants[vehicle].phase = Phase::Following,
        phase => {
            let may_go = is_wanted() && floor.is_ready(vehicle, view);
            if matches!(phase, Phase::Following) {
                floor.drop_route(vehicle, "stands too close to another");
            }
            let goal = goal.or(floor.goal(vehicle, view)).or(floor.home(vehicle, view));
            floor.occupants[vehicle].phase = Phase::Stranded;
            if let Some(way) = may_go.then(|| way_out(floor, vehicle, goal, view)).flatten() {
                (floor.itineraries[vehicle], floor.occupants[vehicle].phase) =
                    (Some(way), Phase::Poised);
                floor.drop_route(vehicle, "has a way out");
                floor.note_holds(vehicle, view.now);
            }
        }
    }
}

/// Takes back a way out that was never sent.
pub(super) fn stand_down(floor: &mut Floor, vehicle: usize, view: View) {
    if let Some(point) = floor.occupants[vehicle].placed_at {
        place(floor, vehicle, point, view);
    }
}

/// The fewest legs that take a stranded vehicle clear, if it can get there by moving apart from
/// those that it is too close to. In mid-lane it prefers the end that is nearer to `goal`.
fn way_out(floor: &Floor, vehicle: usize, goal: Option<VertexId>, view: View) -> Option<Itinerary> {
    let (graph, present) = (floor.graph(), floor.itineraries[vehicle].as_ref()?);
    let position = |vertex| graph.vertex(vertex).position();
    let mut open = VecDeque::from(match present.mid_lane {
        Some(share) => ways_off_the_lane(floor, vehicle, share, goal, view),
        None => vec![present.clone()],
    });
    let mut seen: BTreeSet<_> = present.steps.iter().map(|step| step.vertex).collect();
    while let Some(way) = open.pop_front().filter(|_| seen.len() <= MOST_VERTICES) {
        let end = way.end().vertex;
        if floor
            .aisles
            .of_vertex(end)
            .iter()
            .all(|&it| floor.holders.others(vehicle, it).next().is_none())
        {
            return Some(way);
        }
        for lane in graph.lanes_from(end) {
            let is_clear =
                view.roads.in_force().between(floor.id(end), floor.id(lane.neighbour)).is_none();
            if let Some(step) = leg(floor, vehicle, lane.edge, lane.neighbour, view.settings)
                && is_clear
                && moves_apart(floor, vehicle, position(end), &step, view)
                && seen.insert(lane.neighbour)
            {
                let mut longer = Itinerary { released: way.released + 1, ..way.clone() };
                longer.steps.push_back(step);
                open.push_back(longer);
            }
        }
    }
    None
}

/// An impediment on its own road lies ahead of it. It backs away from that even in a one-way
/// lane, since nobody can come to repair a road that it stands on.
fn ways_off_the_lane(
    floor: &Floor,
    vehicle: usize,
    share: f64,
    goal: Option<VertexId>,
    view: View,
) -> Vec<Itinerary> {
    let graph = floor.graph();
    let Some(present) = &floor.itineraries[vehicle] else { return Vec::new() };
    let (behind, Step { vertex: ahead, edge: Some(edge), travel, .. }) =
        (present.steps[0].vertex, &present.steps[1])
    else {
        return Vec::new();
    };
    let position = |vertex| graph.vertex(vertex).position();
    let here = position(behind).lerp(&position(*ahead), share);
    let is_impeded = view.roads.in_force().between(floor.id(behind), floor.id(*ahead)).is_some();
    let way = |from, to, share| Itinerary {
        passed: present.passed,
        backs_out: is_impeded,
        ..Itinerary::in_mid_lane(from, Step::leg(*edge, to, *travel), share)
    };
    // Either way, all of a lift's ride may be left.
    let share_back = if present.is_lift(1, graph) { 0.0 } else { 1.0 - share };
    let mut ways = Vec::new();
    ways.extend(
        (!is_impeded && graph.edge(*edge).leads(behind, *ahead))
            .then(|| way(behind, *ahead, share)),
    );
    ways.extend(
        (is_impeded || graph.edge(*edge).leads(*ahead, behind))
            .then(|| way(*ahead, behind, share_back)),
    );
    ways.retain(|way| moves_apart(floor, vehicle, here, way.end(), view));
    if !floor.occupants[vehicle].is_on_course {
        let metres = |way: &Itinerary| {
            let end = position(way.end().vertex);
            (end - here).norm() + goal.map_or(0.0, |goal| (position(goal) - end).norm())
        };
        ways.sort_by(|a, b| metres(a).total_cmp(&metres(b)));
        let level = |vertex| &graph.vertex(vertex).level;
        ways.sort_by_key(|way| goal.map(level) != Some(level(way.end().vertex)));
    }
    ways
}

/// Whether all who hold any of the leg are too close already, stand still, and come no closer.
fn moves_apart(floor: &Floor, vehicle: usize, from: Point2<f64>, step: &Step, view: View) -> bool {
    let to = floor.graph().vertex(step.vertex).position();
    // With a clearance of 0, two must still not pass through each other.
    let clearance = view.settings.traffic.map_or(0.0, Traffic::clearance).max(2.0 * ROUNDING);
    let is_left_behind = |other: usize| {
        let keeps_away = |there: Point2<f64>| {
            Projection::of(there, from, to).distance
                >= clearance.min((there - from).norm()) - ROUNDING
        };
        floor.stands(other)
            && !matches!(floor.occupants[other].phase, Phase::Poised)
            && floor.holders.too_close_to(vehicle).any(|it| it == other)
            && floor.occupants[other].placed_at.is_some_and(keeps_away)
    };
    step.resources(&floor.aisles)
        .flat_map(|it| floor.holders.others(vehicle, it))
        .all(is_left_behind)
}
