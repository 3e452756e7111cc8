//! What the vehicles' present routes would cost from here on.

use super::Participant;
use super::layout::{Layout, Origin, quickest};
use crate::model::{Impediment, Problem, Route, Time, VertexId, Waypoint, replay};

/// A leg still to drive.
#[derive(Clone, Copy)]
struct Leg {
    to: VertexId,
    /// The index of the impediment on its road.
    impediment: Option<usize>,
    /// The present plan has this vehicle repair it.
    repairs: bool,
}

/// The present routes with fresh times, and their cost. `None` when they can no longer be driven.
pub(super) fn retime(layout: &Layout, participants: &[Participant]) -> Option<(Vec<Route>, Time)> {
    participants[0].remaining.as_ref()?;
    let legs = (0..participants.len()).map(|index| legs_of(layout, index, &participants[index]));
    let routes = drive(&layout.problem, &legs.collect::<Option<Vec<_>>>()?)?;
    let cost = replay(&layout.problem, &routes).ok()?;
    Some((routes, cost))
}

fn legs_of(layout: &Layout, index: usize, participant: &Participant) -> Option<Vec<Leg>> {
    let problem = &layout.problem;
    let done = usize::from(matches!(layout.origins[index], Origin::Repairing { .. }));
    let mut at = problem.vehicles()[index].start;
    let mut legs = Vec::new();
    for stop in participant.remaining.iter().flatten().skip(done) {
        let to = problem.graph().lookup(stop.vertex.as_ref()?)?;
        let impediment = problem.impediment_index(std::mem::replace(&mut at, to), to);
        let repairs = impediment.is_some() && stop.passage.repair_seconds().is_some();
        legs.push(Leg { to, impediment, repairs });
    }
    if index > 0 {
        // A service vehicle has no business beyond its last repair.
        legs.truncate(legs.iter().rposition(|leg| leg.repairs).map_or(0, |last| last + 1));
    }
    Some(legs)
}

/// Always moves the vehicle that can leave first, so that no repair is used before it ends.
fn drive(problem: &Problem, legs: &[Vec<Leg>]) -> Option<Vec<Route>> {
    let mut free_at: Vec<_> = problem.impediments().iter().map(Impediment::free_at).collect();
    let mut is_planned: Vec<_> = free_at.iter().map(|time| time.is_finite()).collect();
    for road in legs.iter().flatten().filter(|leg| leg.repairs).filter_map(|leg| leg.impediment) {
        is_planned[road] = true;
    }
    let mut routes: Vec<_> = (problem.vehicles().iter())
        .map(|vehicle| {
            let (vertex, free) = (vehicle.start, Time::from_seconds(vehicle.available_at));
            vec![Waypoint { vertex, edge: None, arrive: free, depart: free, repairs: false }]
        })
        .collect();
    loop {
        let moves = routes.iter().enumerate().filter_map(|(index, route)| {
            let (leg, ready) = (*legs[index].get(route.len() - 1)?, route.last()?.arrive);
            // A vehicle deals with a new impediment on its route by itself, if it can.
            let waits = leg.impediment.filter(|&road| is_planned[road] && !leg.repairs);
            Some((waits.map_or(ready, |road| ready.max(free_at[road])), index, leg))
        });
        let Some((depart, index, leg)) = moves.min_by_key(|&(depart, index, _)| (depart, index))
        else {
            return Some(routes.into_iter().map(|waypoints| Route { waypoints }).collect());
        };
        if !depart.is_finite() {
            return None;
        }
        let (vehicle, last) = (&problem.vehicles()[index], routes[index].last_mut()?);
        let (edge, time) = quickest(problem.graph(), vehicle, last.vertex, leg.to)?;
        last.depart = depart;
        let mut arrive = depart + time;
        let repaired = leg.impediment.filter(|&road| free_at[road] > depart);
        if let Some(road) = repaired {
            arrive += problem.impediments()[road].delay_for(vehicle)?;
            free_at[road] = free_at[road].min(arrive);
        }
        let repairs = repaired.is_some();
        routes[index].push(Waypoint {
            vertex: leg.to,
            edge: Some(edge),
            arrive,
            depart: arrive,
            repairs,
        });
    }
}
