//! Holds the released stretches against the impediments in force.

use super::way_out::stand_down;
use crate::fleet::traffic::floor::{Floor, Itinerary, Phase};
use crate::fleet::view::View;
use crate::model::orders::Command;

/// Halts every vehicle whose stretch the impediments in force have made wrong.
pub(crate) fn check_stretches(floor: &mut Floor, view: View) {
    for vehicle in floor.vehicles() {
        if !floor.itineraries[vehicle].as_ref().is_some_and(|it| is_outdated(floor, it, view)) {
            continue;
        }
        match floor.occupants[vehicle].phase {
            Phase::Following => floor.halt(vehicle, Command::Hold, view.now),
            Phase::Poised => stand_down(floor, vehicle, view),
            Phase::Halting(_) | Phase::Stranded => {}
        }
    }
    for itinerary in floor.itineraries.iter_mut().flatten().filter(|it| it.backs_out) {
        let id = |step: usize| &floor.map.graph.vertex(itinerary.steps[step].vertex).id;
        itinerary.backs_out = view.roads.in_force().between(id(0), id(1)).is_some();
    }
}

fn is_outdated(floor: &Floor, itinerary: &Itinerary, view: View) -> bool {
    (1..=itinerary.released).any(|index| {
        let (from, step) = (itinerary.steps[index - 1].vertex, &itinerary.steps[index]);
        match (view.roads.in_force().between(floor.id(from), floor.id(step.vertex)), &step.repair) {
            (Some(found), Some(repair)) => !repair.impediment.same_terms(found),
            (Some(_), None) => !(index == 1 && itinerary.backs_out),
            // On its first leg it may have reported the repair itself.
            (None, Some(repair)) => {
                index > 1 && repair.time.seconds() > view.settings.late_tolerance
            }
            (None, None) => false,
        }
    })
}
