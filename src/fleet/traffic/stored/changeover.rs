//! A state file that was written in the other kind of traffic.

use std::collections::BTreeMap;

use super::{Holding, Holdings, StoredStep, Whereabouts};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::missions::Member;
use crate::fleet::roads::Place;
use crate::fleet::vehicles::HaltOrders;
use crate::model::Role;
use crate::model::orders::{Command, Orders};

impl Holdings {
    /// Halts the vehicles of free traffic. Each holds all that is left of its route until it stands.
    pub(crate) fn from_free_traffic(dispatch: &mut Dispatch) -> Self {
        let (mut holdings, settings) = (BTreeMap::new(), dispatch.settings);
        for Orders { vehicle: name, mission_id, command, .. } in
            dispatch.vehicles.orders().cloned().collect::<Vec<_>>()
        {
            let Some(execution) = dispatch.vehicles.execution_mut(&name) else { continue };
            let place = execution.place(settings.goal_tolerance);
            let ahead = execution.remaining().iter().filter_map(|stop| stop.vertex.clone());
            let mut walk: Vec<_> = [place.ends().0, place.ends().1]
                .map(str::to_owned)
                .into_iter()
                .chain(ahead)
                .collect();
            walk.dedup();
            let command = if command == Command::Drive { Command::Hold } else { command };
            let halt = HaltOrders {
                command,
                mission_id: &mission_id,
                revision: dispatch.outbox.next_serial(),
                issued: dispatch.now,
            };
            let orders = dispatch.vehicles.halt(&name, halt, settings);
            if settings.vehicles.contains_key(&name) {
                dispatch.vehicles.forget_orders(&name);
                let holding = Holding {
                    whereabouts: Whereabouts::Unknown,
                    orders,
                    stretch: walk
                        .into_iter()
                        .map(|vertex| StoredStep { vertex, edge: None, position: None })
                        .collect(),
                    passed: 0,
                    revisions: Vec::new(),
                    mid_lane: None,
                    backs_out: false,
                    member: dispatch
                        .missions
                        .of(&name)
                        .map_or(Member::named(&name), |it| it.task.convoy.clone()),
                    level: None,
                    reports_progress: false,
                    driven: 0.0,
                };
                holdings.insert(name, holding);
            }
        }
        Self(holdings)
    }

    /// Leaves every vehicle standing and every mission holding, for free traffic to plan anew.
    pub(crate) fn into_free_traffic(self, dispatch: &mut Dispatch) {
        let last = |name: &str| self.0.get(name)?.stretch.first().map(|step| step.vertex.clone());
        let mut all: BTreeMap<_, _> = self
            .orders()
            .map(|it| (it.vehicle.clone(), (it.role, Command::Stop, it.mission_id.clone())))
            .collect();
        all.extend(
            dispatch
                .missions
                .iter()
                .map(|it| (it.convoy().clone(), (Role::Convoy, Command::Hold, it.id.clone()))),
        );
        for (vehicle, (role, command, mission_id)) in all {
            let (revision, place) =
                (dispatch.outbox.next_serial(), Place::At(last(&vehicle).unwrap_or_default()));
            if let Some(mission) = dispatch.missions.edit(&vehicle) {
                (mission.costs, mission.crew, mission.revision) =
                    (None, vec![vehicle.clone()], revision);
                if !mission.suspended {
                    "holding: the traffic is no longer single file"
                        .clone_into(&mut mission.message);
                }
            }
            let orders = Orders {
                vehicle,
                role,
                command,
                mission_id,
                revision,
                issued: dispatch.now,
                stops: Vec::new(),
            };
            dispatch.vehicles.give(orders, place, 0.0);
        }
    }
}
