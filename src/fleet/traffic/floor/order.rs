//! The passing order: whose turn comes first at each resource, and the times that follow from it.

use super::itinerary::{Itinerary, Turn};
use crate::model::Time;
use crate::solver::traffic::{Aisles, Resource};

/// One vehicle's use of one resource, without a break.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hold {
    resource: Resource,
    /// `None` for one that is released already, and so comes first.
    begins: Option<Time>,
    vehicle: usize,
    /// The step whose leg takes it.
    first: usize,
    /// The step whose reaching frees it. `None` where the route ends.
    freed_by: Option<usize>,
}

fn add_holds(vehicle: usize, itinerary: &Itinerary, aisles: &Aisles, holds: &mut Vec<Hold>) {
    let mut open: Vec<Hold> = Vec::new();
    for (index, step) in itinerary.steps.iter().enumerate() {
        let kept = aisles.of_vertex(step.vertex);
        let begins = (index > itinerary.released).then_some(step.sets_off);
        for resource in step.resources(aisles).filter(|_| index > 0).chain(kept.iter().copied()) {
            if open.iter().all(|hold| hold.resource != resource) {
                open.push(Hold { resource, begins, vehicle, first: index, freed_by: None });
            }
        }
        let freed = open.extract_if(.., |hold| !kept.contains(&hold.resource));
        holds.extend(freed.map(|hold| Hold { freed_by: Some(itinerary.passed + index), ..hold }));
    }
    holds.append(&mut open);
}

/// Notes on each unreleased leg who must pass first, by the times at which the legs set off.
pub(crate) fn fix_order(itineraries: &mut [Option<Itinerary>], aisles: &Aisles) {
    let mut holds = Vec::new();
    for (vehicle, itinerary) in itineraries.iter_mut().enumerate() {
        let Some(itinerary) = itinerary else { continue };
        itinerary.steps.iter_mut().for_each(|step| step.after.clear());
        add_holds(vehicle, itinerary, aisles, &mut holds);
    }
    holds.sort_unstable();
    for pair in holds.windows(2) {
        let (before, hold) = (pair[0], pair[1]);
        let follows = before.resource == hold.resource && before.vehicle != hold.vehicle;
        // Behind a vehicle that stays there is no turn: the resource is simply not free.
        if let (Some(step), Some(itinerary)) = (before.freed_by, &mut itineraries[hold.vehicle])
            && follows
            && hold.begins.is_some()
        {
            let (turn, after) =
                (Turn { vehicle: before.vehicle, step }, &mut itinerary.steps[hold.first].after);
            if !after.contains(&turn) {
                after.push(turn);
            }
        }
    }
}

/// Whether the vehicle that the turn is after has passed.
pub(crate) fn has_come(turn: Turn, itineraries: &[Option<Itinerary>]) -> bool {
    itineraries[turn.vehicle].as_ref().is_none_or(|other| other.passed >= turn.step)
}

/// Times every leg as early as the order allows. `first_legs` has, for each vehicle, when it
/// arrives by the leg that it is on, or else when it is free to leave.
///
/// Returns false when the order has a cycle, so that vehicles would wait for each other for ever.
pub(crate) fn time_legs(itineraries: &mut [Option<Itinerary>], first_legs: &[Time]) -> bool {
    // For each vehicle, the last step that has its time.
    let mut timed = vec![0; itineraries.len()];
    let mut unfinished = Vec::new();
    for (vehicle, itinerary) in itineraries.iter_mut().enumerate() {
        let Some(itinerary) = itinerary else { continue };
        timed[vehicle] = itinerary.released.min(1);
        let step = &mut itinerary.steps[timed[vehicle]];
        step.sets_off = first_legs[vehicle] - step.duration();
        unfinished.push(vehicle);
    }
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for &vehicle in &unfinished {
            while let Some(sets_off) = next_departure(vehicle, itineraries, &timed) {
                timed[vehicle] += 1;
                if let Some(itinerary) = &mut itineraries[vehicle] {
                    itinerary.steps[timed[vehicle]].sets_off = sets_off;
                }
                has_moved = true;
            }
        }
        unfinished.retain(|&it| {
            itineraries[it].as_ref().is_some_and(|own| timed[it] + 1 < own.steps.len())
        });
    }
    unfinished.is_empty()
}

/// `None` at the route's end, and while a vehicle that goes first has no time yet.
fn next_departure(
    vehicle: usize,
    itineraries: &[Option<Itinerary>],
    timed: &[usize],
) -> Option<Time> {
    let steps = &itineraries[vehicle].as_ref()?.steps;
    let mut sets_off = steps[timed[vehicle]].arrives();
    for turn in &steps.get(timed[vehicle] + 1)?.after {
        let Some(other) = &itineraries[turn.vehicle] else { continue };
        let index = turn.step.saturating_sub(other.passed);
        // A route that has been dropped since holds nobody up here: the next search sorts that out.
        if let Some(step) = other.steps.get(index).filter(|_| index > 0) {
            if index > timed[turn.vehicle] {
                return None;
            }
            sets_off = sets_off.max(step.arrives());
        }
    }
    Some(sets_off)
}
