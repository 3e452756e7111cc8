//! Looks at each vehicle in turn: whether it is where it should be, and may drive on.

use super::floor::Floor;
use super::following::{forecast, stalled_for};
use super::itinerary::Itinerary;
use super::occupant::Phase;
use super::placing::{WIDEST_STRAY, note_seen, place};
use super::release::is_ready;
use super::way_out::way_out;
use crate::fleet::dispatch::Dispatch;
use crate::fleet::unreported::{Overdue, Unreported};
use crate::fleet::view::View;
use crate::model::condition::{ConditionState, FailedRepair};
use crate::model::orders::{Command, NamedImpediment};
use crate::model::{Role, VertexId};

/// Seconds after reaching the end of its stretch in which a vehicle may still be rolling up to it.
const ROLLING: f64 = 1.0;

#[derive(Debug, Default)]
pub(super) struct Watch {
    /// By vehicle, whether no plan could count on it at the last look.
    was_immobile: Vec<bool>,
    /// By vehicle, when its route was to end as of the last search.
    planned_ends: Vec<Option<f64>>,
    unreported: Unreported,
}

impl Watch {
    /// `wanted` has, by vehicle, the goal of a request that waits for its plan.
    pub(super) fn look(&mut self, floor: &mut Floor, wanted: &[Option<VertexId>], view: View) {
        self.was_immobile.resize(floor.occupants.len(), true);
        floor.vehicles().for_each(|vehicle| locate(floor, vehicle, view));
        let is_anything_wanted = wanted.iter().any(Option::is_some);
        for vehicle in floor.vehicles() {
            let serves = is_anything_wanted && floor.occupants[vehicle].role == Role::Service;
            let is_wanted = serves || wanted[vehicle].is_some();
            find_way_out(floor, vehicle, is_wanted, wanted[vehicle], view);
            let immobility = floor.immobility(vehicle, view);
            if std::mem::replace(&mut self.was_immobile[vehicle], immobility.is_some())
                != immobility.is_some()
            {
                floor.upset = Some(
                    immobility.unwrap_or_else(|| format!("{} can drive", floor.name(vehicle))),
                );
            }
        }
        floor.may_release = true;
    }

    /// Notes when each route is to end, by the last forecast.
    pub(super) fn note_plan(&mut self, floor: &Floor) {
        self.planned_ends = floor.vehicles().map(|vehicle| end_of(floor, vehicle)).collect();
    }

    /// Forecasts anew, and asks for a search if that differs much from the plan.
    pub(super) fn check_times(&mut self, floor: &mut Floor, view: View) {
        forecast(floor, view);
        let off_by =
            |vehicle: usize| Some(end_of(floor, vehicle)? - (*self.planned_ends.get(vehicle)?)?);
        let mut offsets = floor.vehicles().filter_map(|vehicle| Some((vehicle, off_by(vehicle)?)));
        if let Some((vehicle, seconds)) =
            offsets.find(|(_, it)| it.abs() > view.settings.late_tolerance)
        {
            let word = if seconds > 0.0 { "late" } else { "early" };
            floor.upset = Some(format!("{} is {:.0} s {word}", floor.name(vehicle), seconds.abs()));
        }
    }

    /// Repairs that are done, as far as the search is concerned.
    pub(super) fn unreported(&self) -> impl Iterator<Item = &NamedImpediment> {
        self.unreported.iter()
    }

    /// A repair whose report does not come is planned again.
    pub(super) fn check_repairs(&mut self, floor: &mut Floor, dispatch: &mut Dispatch) {
        let until = dispatch.now + dispatch.settings.late_tolerance;
        for (repair, by) in floor.repaired.drain(..) {
            self.unreported.add(repair.impediment, by, until);
        }
        for Overdue { impediment, .. } in self.unreported.take_overdue(dispatch) {
            floor.upset =
                Some(format!("nobody has reported {} - {} clear", impediment.from, impediment.to));
        }
    }

    /// Returns the impediment, if the vehicle was repairing it.
    pub(super) fn note_failure(
        &mut self,
        floor: &mut Floor,
        vehicle: usize,
        failed: &FailedRepair,
        now: f64,
    ) -> Option<NamedImpediment> {
        let road = NamedImpediment {
            from: failed.from.clone(),
            to: failed.to.clone(),
            ..NamedImpediment::default()
        };
        if let Some(impediment) = self.unreported.remove(&road) {
            return Some(impediment);
        }
        let repairs = floor.driving(vehicle)?.stretch().filter_map(|step| step.repair.as_ref());
        let impediment = repairs.map(|it| &it.impediment).find(|it| it.same_road(&road))?.clone();
        floor.halt(vehicle, Command::Hold, now);
        Some(impediment)
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.unreported.shift(seconds);
    }
}

fn end_of(floor: &Floor, vehicle: usize) -> Option<f64> {
    let itinerary =
        floor.itineraries[vehicle].as_ref().filter(|it| it.unreleased().next().is_some())?;
    Some(floor.forecast_at + itinerary.end().arrives().seconds())
}

/// Places a vehicle that stands somewhere new, and halts one that has left its stretch.
pub(super) fn locate(floor: &mut Floor, vehicle: usize, view: View) {
    let (occupant, View { settings, now, .. }) = (&floor.occupants[vehicle], view);
    let Some(motion) = occupant.fresh_motion(settings, now) else { return };
    if let Some(point) = occupant.halted_at(settings, now) {
        place(floor, vehicle, point, view);
    } else if occupant.halt().is_some() {
        note_seen(floor, vehicle, motion.position, view);
    } else if let Some(itinerary) = floor.driving(vehicle) {
        let state = view.vehicles.get(occupant.name()).map(|known| known.ability.state());
        let has_refused =
            state == Some(ConditionState::Refused) && stalled_for(floor, vehicle, view) > 0.0;
        if has_refused || itinerary.stray(motion.position, floor.graph()) > WIDEST_STRAY {
            tracing::warn!("{} is not following its stretch, and is told to stop", occupant.name());
            floor.halt(vehicle, Command::Hold, now);
        }
    } else if occupant.placed_at.is_none_or(|at| {
        (motion.position - at).norm() > settings.goal_tolerance
            && motion.stamp >= occupant.passed_at + ROLLING
    }) {
        place(floor, vehicle, motion.position, view);
    }
}

fn find_way_out(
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
            let may_go = is_wanted() && is_ready(floor, vehicle, view);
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
fn stand_down(floor: &mut Floor, vehicle: usize, view: View) {
    if let Some(point) = floor.occupants[vehicle].placed_at {
        place(floor, vehicle, point, view);
    }
}

/// Halts every vehicle whose stretch the impediments in force have made wrong.
pub(super) fn check_stretches(floor: &mut Floor, view: View) {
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
