//! Puts a search's routes in force. Vehicles have driven on since its snapshot.

use super::search::{Entry, Schedule, TrafficJob};
use crate::fleet::traffic::floor::{Floor, Itinerary, fix_order, time_legs};
use crate::fleet::traffic::tracking::first_legs;
use crate::fleet::view::View;

/// Whether the vehicle is still as the search saw it, but for having driven on.
pub(super) fn still_fits(floor: &Floor, entry: &Entry) -> bool {
    floor.occupants.get(entry.number).is_some_and(|it| it.epoch == entry.epoch)
}

/// Every itinerary with its new route, in a passing order that has no cycle.
/// `None` when what has been released meanwhile rules that out.
pub(super) fn fit(
    floor: &Floor,
    job: &TrafficJob,
    schedule: &Schedule,
    view: View,
) -> Option<Vec<Option<Itinerary>>> {
    let stretch = |old: &Itinerary| Itinerary { steps: old.stretch().cloned().collect(), ..*old };
    let mut itineraries: Vec<_> =
        floor.itineraries.iter().map(|it| it.as_ref().map(stretch)).collect();
    for (entry, proposal) in
        job.entries.iter().zip(&schedule.proposals).filter(|(it, _)| still_fits(floor, it))
    {
        let Some(itinerary) = &mut itineraries[entry.number] else { continue };
        let released_since = itinerary.passed + itinerary.released - entry.base;
        let (joint, rest) = proposal.steps.get(released_since..)?.split_first()?;
        if joint.vertex != itinerary.stretch_end().vertex {
            return None;
        }
        itinerary.steps.extend(rest.iter().cloned());
    }
    fix_order(&mut itineraries, &floor.aisles);
    time_legs(&mut itineraries, &first_legs(floor, view)).then_some(itineraries)
}

/// Notes for which mission each service vehicle next repairs: the first that needs that road.
pub(super) fn note_whom_they_serve(floor: &mut Floor, view: View) {
    for vehicle in floor.vehicles() {
        let first_to_need = |road| {
            let crossings = view.missions.iter().filter_map(|mission| {
                let route = floor.itineraries[floor.number_of(mission.convoy())?].as_ref()?;
                Some((route.crossing(road)?.sets_off, &mission.id))
            });
            crossings.min().map(|(_, id)| id.clone())
        };
        let serves = floor.itineraries[vehicle]
            .iter()
            .flat_map(Itinerary::repaired_roads)
            .find_map(first_to_need);
        floor.occupants[vehicle].serves = serves;
    }
}
