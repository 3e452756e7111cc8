//! Lets each vehicle have the legs whose turn has come, and sends it its orders.

use super::floor::{Floor, Itinerary, Phase, has_come};
use crate::fleet::view::View;
use crate::model::{RoadGraph, Role};

use crate::model::orders::{Command, NamedImpediment, Orders};

/// Why the next leg of a route is not released.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wait<'a> {
    For(usize),
    Road(&'a NamedImpediment),
    /// The vehicle is not free yet.
    Time,
}

/// `None` when that leg is free, or there is none.
pub(super) fn wait_of<'a>(floor: &Floor, vehicle: usize, view: View<'a>) -> Option<Wait<'a>> {
    let itinerary = floor.itineraries[vehicle].as_ref()?;
    let step = itinerary.unreleased().next()?;
    let first = step
        .after
        .iter()
        .find(|&&turn| !has_come(turn, &floor.itineraries))
        .map(|turn| turn.vehicle);
    let holder =
        || step.resources(&floor.aisles).find_map(|it| floor.holders.others(vehicle, it).next());
    if let Some(other) = first.or_else(holder) {
        return Some(Wait::For(other));
    }
    if floor.occupants[vehicle].member.free_in(view.now) > 0.0 {
        return Some(Wait::Time);
    }
    let found = view
        .roads
        .in_force()
        .between(floor.id(itinerary.stretch_end().vertex), floor.id(step.vertex))?;
    let repairs_it = step.repair.as_ref().is_some_and(|repair| repair.impediment.same_terms(found));
    (!repairs_it).then_some(Wait::Road(found))
}

/// Whether the stretch should grow by the route's next leg, if that is free.
fn wants_more(itinerary: &Itinerary, release_ahead: f64, graph: &RoadGraph) -> bool {
    let Some(next) = itinerary.unreleased().next() else { return false };
    // After a halt, a pose could not tell the lanes beyond a lift from those before it.
    if itinerary.released > 0 && itinerary.is_lift(itinerary.released, graph) {
        return false;
    }
    // Nobody knows how much of the first leg is left, and on a repair leg the vehicle starts from a stand.
    let beyond = itinerary.stretch().skip(2).filter(|step| step.repair.is_none());
    let is_short = itinerary.released < 2
        || beyond.map(|step| step.travel.seconds()).sum::<f64>() < release_ahead;
    // A controller could not tell the way out from the way back, and has to stop to turn anyway.
    is_short && itinerary.stretch().all(|step| step.vertex != next.vertex)
}

/// A new revision would make many a controller begin its repair again.
fn is_repairing(itinerary: &Itinerary) -> bool {
    itinerary.current().is_some_and(|leg| leg.repair.is_some())
}

pub(super) fn extend(floor: &mut Floor, vehicle: usize, view: View) {
    let is_free = |floor: &Floor| {
        floor.itineraries[vehicle]
            .as_ref()
            .is_some_and(|it| wants_more(it, view.settings.release_ahead, floor.graph()))
            && wait_of(floor, vehicle, view).is_none()
    };
    let sets_off = floor.driving(vehicle).is_none();
    let may_grow = match floor.occupants[vehicle].phase {
        Phase::Following => !floor.driving(vehicle).is_some_and(is_repairing) && is_free(floor),
        Phase::Poised => {
            floor.may_be_moved(vehicle, view)
                && floor.occupants[vehicle].member.free_in(view.now) == 0.0
        }
        Phase::Halting(_) | Phase::Stranded => false,
    };
    if !may_grow || !floor.is_ready(vehicle, view) {
        return;
    }
    while is_free(floor) {
        let Some(itinerary) = &mut floor.itineraries[vehicle] else { return };
        itinerary.released += 1;
        // Somebody else may have cleared the road since the plan was made.
        itinerary.steps[itinerary.released]
            .repair
            .take_if(|it| !view.roads.in_force().has(&it.impediment));
    }
    if let Some(itinerary) = floor.itineraries[vehicle].as_mut().filter(|_| sets_off) {
        let occupant = &mut floor.occupants[vehicle];
        (occupant.phase, occupant.passed_at, occupant.headway_at) =
            (Phase::Following, view.now, view.now);
        itinerary.leaves_at = view.now;
    }
    floor.note_holds(vehicle, view.now);
    floor.unsent.insert(vehicle, Command::Drive);
}

fn mission_id<'a>(floor: &'a Floor, vehicle: usize, view: View<'a>) -> Option<&'a String> {
    let occupant = &floor.occupants[vehicle];
    match occupant.role {
        Role::Convoy => view.missions.of(occupant.name()).map(|mission| &mission.id),
        Role::Service => occupant.serves.as_ref(),
    }
}

/// Queues orders for a vehicle whose last ones no longer say what it is doing, or for whom.
pub(super) fn keep_informed(floor: &mut Floor, vehicle: usize, view: View) {
    if floor.unsent.contains_key(&vehicle) || floor.driving(vehicle).is_some_and(is_repairing) {
        return;
    }
    let occupant = &floor.occupants[vehicle];
    let has_route = floor.itineraries[vehicle].as_ref().is_some_and(|it| !it.is_finished());
    let mission = view.missions.of(occupant.name());
    let command = match mission {
        _ if has_route && occupant.is_following() => Command::Drive,
        Some(_) => Command::Hold,
        None => Command::Stop,
    };
    let is_told = occupant.orders.as_ref().map_or(command == Command::Stop, |orders| {
        let is_halted = occupant.halt().is_some() && orders.command != Command::Drive;
        (orders.command == command || is_halted)
            && mission.is_none_or(|mission| mission.id == orders.mission_id)
    });
    if !is_told {
        floor.unsent.insert(vehicle, command);
    }
}

/// The orders that are due, all under one revision.
pub(super) fn issue(floor: &mut Floor, revision: u64, view: View) -> Vec<Orders> {
    let mut sent = Vec::new();
    for (vehicle, command) in std::mem::take(&mut floor.unsent) {
        let occupant = &floor.occupants[vehicle];
        let last =
            occupant.orders.as_ref().filter(|_| command == Command::Stop).map(|it| &it.mission_id);
        let mission_id = mission_id(floor, vehicle, view).or(last).cloned().unwrap_or_default();
        let mut stops = Vec::new();
        if let Some(itinerary) =
            floor.itineraries[vehicle].as_mut().filter(|_| command == Command::Drive)
        {
            if itinerary.released == 0 {
                itinerary.leaves_at = view.now;
            }
            stops = itinerary.released_stops(&floor.map.graph);
        }
        let (name, role) = (occupant.name().clone(), occupant.role);
        let orders =
            Orders { vehicle: name, role, command, mission_id, revision, issued: view.now, stops };
        let occupant = &mut floor.occupants[vehicle];
        occupant
            .note_revision(revision, floor.itineraries[vehicle].as_ref().map_or(0, |it| it.passed));
        occupant.orders = Some(orders.clone());
        sent.push(orders);
    }
    sent
}

/// Its newest orders, with the rest of its route after their stops.
pub(super) fn whole_route(floor: &Floor, vehicle: usize) -> Option<Orders> {
    let mut orders = floor.occupants[vehicle].orders.clone()?;
    if let Some(itinerary) = &floor.itineraries[vehicle] {
        itinerary.continue_stops(&mut orders.stops, floor.forecast_at, floor.graph());
    }
    Some(orders)
}
