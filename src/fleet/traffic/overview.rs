//! Single file, for those who only read.

use super::floor::Floor;
use super::release::whole_route;
use super::scheduling::Scheduling;
use super::status;
use super::stored::Holdings;
use crate::fleet::missions::{Mission, MissionPlan, MissionState, MissionStatus};
use crate::fleet::request::Refusal;
use crate::fleet::status::{VehicleStatus, first_few};
use crate::fleet::view::View;
use crate::model::orders::Orders;

#[derive(Clone, Copy)]
pub(crate) struct Overview<'a> {
    pub(super) floor: Option<&'a Floor>,
    pub(super) stored: &'a Holdings,
    pub(super) fault: Option<&'a Refusal>,
    pub(super) scheduling: &'a Scheduling,
}

impl<'a> Overview<'a> {
    /// Each vehicle's newest.
    pub(crate) fn orders(self) -> impl Iterator<Item = &'a Orders> {
        let live = self
            .floor
            .into_iter()
            .flat_map(|floor| &floor.occupants)
            .filter_map(|it| it.orders.as_ref());
        live.chain(self.stored.orders().filter(move |_| self.floor.is_none()))
    }

    pub(crate) fn route_of(self, name: &str) -> Option<(Orders, usize)> {
        let (floor, vehicle) =
            self.floor.and_then(|floor| Some((floor, floor.number_of(name)?)))?;
        Some((whole_route(floor, vehicle)?, floor.occupants[vehicle].orders.as_ref()?.stops.len()))
    }

    /// Adds to a running mission's status what only its route can tell.
    pub(crate) fn complete(self, status: &mut MissionStatus, view: View) {
        let is_active = |it: &&Mission| it.id == status.mission_id && !it.is_holding();
        let Some(mission) = view.missions.of(&status.convoy).filter(is_active) else { return };
        status.state = MissionState::Active;
        status.service_vehicles = mission.crew.iter().skip(1).cloned().collect();
        if let Some(trouble) = &mission.trouble {
            status.message = format!("stuck: {trouble}");
        }
        status.expected_arrival = self.floor.and_then(|floor| {
            let vehicle = floor.number_of(&status.convoy)?;
            let end = floor.itineraries[vehicle].as_ref()?.end();
            (Some(end.vertex) == floor.goal(vehicle, view))
                .then(|| floor.forecast_at + end.arrives().seconds())
        });
    }

    pub(crate) fn newest_plan(self, view: View) -> Option<MissionPlan> {
        let mission = view.missions.iter().max_by_key(|mission| mission.revision)?;
        let orders =
            mission.crew.iter().filter_map(|name| self.orders().find(|it| it.vehicle == *name));
        Some(mission.plan(view.now, orders.cloned().collect()))
    }

    /// `None` until there is a map.
    pub(crate) fn vehicle_statuses(self, view: View) -> Option<Vec<VehicleStatus>> {
        let floor = self.floor?;
        Some(
            floor
                .vehicles()
                .map(|it| status::vehicle_status(floor, it, &self.scheduling.obstacles, view))
                .collect(),
        )
    }

    pub(crate) fn warnings(self, view: View) -> Vec<String> {
        let vehicles = self.floor.into_iter().flat_map(|floor| status::warnings(floor, view));
        first_few(
            self.fault.map(|it| it.message.clone()).into_iter().chain(vehicles),
            "vehicles need attention",
        )
    }
}
