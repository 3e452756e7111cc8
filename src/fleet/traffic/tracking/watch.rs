//! Looks at each vehicle in turn: whether it is where it should be, and may drive on.

use super::following::{forecast, stalled_for};
use super::placing::{note_seen, place};
use super::way_out::find_way_out;
use crate::fleet::dispatch::Dispatch;
use crate::fleet::traffic::floor::{Floor, WIDEST_STRAY};
use crate::fleet::unreported::{Overdue, Unreported};
use crate::fleet::view::View;
use crate::model::condition::{ConditionState, FailedRepair};
use crate::model::orders::{Command, NamedImpediment};
use crate::model::{Role, VertexId};

/// Seconds after reaching the end of its stretch in which a vehicle may still be rolling up to it.
const ROLLING: f64 = 1.0;

#[derive(Debug, Default)]
pub(crate) struct Watch {
    /// By vehicle, whether no plan could count on it at the last look.
    was_immobile: Vec<bool>,
    /// By vehicle, when its route was to end as of the last search.
    planned_ends: Vec<Option<f64>>,
    unreported: Unreported,
}

impl Watch {
    /// `wanted` has, by vehicle, the goal of a request that waits for its plan.
    pub(crate) fn look(&mut self, floor: &mut Floor, wanted: &[Option<VertexId>], view: View) {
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
    pub(crate) fn note_plan(&mut self, floor: &Floor) {
        self.planned_ends = floor.vehicles().map(|vehicle| end_of(floor, vehicle)).collect();
    }

    /// Forecasts anew, and asks for a search if that differs much from the plan.
    pub(crate) fn check_times(&mut self, floor: &mut Floor, view: View) {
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
    pub(crate) fn unreported(&self) -> impl Iterator<Item = &NamedImpediment> {
        self.unreported.iter()
    }

    /// A repair whose report does not come is planned again.
    pub(crate) fn check_repairs(&mut self, floor: &mut Floor, dispatch: &mut Dispatch) {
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
    pub(crate) fn note_failure(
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

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.unreported.shift(seconds);
    }
}

fn end_of(floor: &Floor, vehicle: usize) -> Option<f64> {
    let itinerary =
        floor.itineraries[vehicle].as_ref().filter(|it| it.unreleased().next().is_some())?;
    Some(floor.forecast_at + itinerary.end().arrives().seconds())
}

/// Places a vehicle that stands somewhere new, and halts one that has left its stretch.
pub(crate) fn locate(floor: &mut Floor, vehicle: usize, view: View) {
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
