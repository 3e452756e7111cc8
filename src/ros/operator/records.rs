//! The planner's messages as the console's records.

use r2r::assisted_planner::msg::{AssistedPlan, MissionList, VehicleList, VehicleStatus};

use crate::console::{MissionRecord, PlanRecord, VehicleRecord};
use crate::model::Role;
use crate::ros::convert::{orders_from, stamp_from, unless_empty};

/// The names of a message's constants, which count from 0 and are frozen.
pub(super) fn name_of(code: u8, names: &[&'static str]) -> &'static str {
    names.get(usize::from(code)).unwrap_or(&"unknown")
}

pub(super) fn missions_from(list: MissionList) -> Vec<MissionRecord> {
    let records = list.missions.into_iter().map(|it| MissionRecord {
        mission_id: it.mission_id,
        convoy: it.convoy,
        goal: it.goal,
        state: name_of(it.state, &["active", "holding", "arrived", "cancelled", "replaced"]),
        message: it.message,
        service_vehicles: it.service_vehicles,
        progress: it.progress,
        expected_arrival: stamp_from(&it.expected_arrival),
    });
    records.collect()
}

pub(super) fn vehicles_from(list: VehicleList) -> Vec<VehicleRecord> {
    const ACTIVITIES: [&str; 8] =
        ["idle", "driving", "repairing", "waiting", "making_way", "going_home", "silent", "unable"];
    let record = |it: VehicleStatus| {
        let (at, turn) = (it.pose.position, it.pose.orientation);
        VehicleRecord {
            name: it.name,
            role: name_of(it.role, &[Role::Convoy.name(), Role::Service.name()]),
            activity: name_of(it.activity, &ACTIVITIES),
            message: it.message,
            pose: it.located.then(|| [at.x, at.y, 2.0 * turn.z.atan2(turn.w)]),
            level: it.level,
            vertex: unless_empty(&it.vertex),
            mission_id: unless_empty(&it.mission_id),
            waits_for: unless_empty(&it.waits_for),
        }
    };
    list.vehicles.into_iter().map(record).collect()
}

pub(super) fn unassisted_cost(plan: &AssistedPlan) -> Option<f64> {
    plan.unassisted_cost.is_finite().then_some(plan.unassisted_cost)
}

pub(super) fn plan_from(plan: &AssistedPlan) -> PlanRecord {
    let moving = plan.vehicles.iter().filter(|vehicle| !vehicle.waypoints.is_empty());
    PlanRecord {
        mission_id: unless_empty(&plan.mission_id),
        optimal: plan.optimal,
        cost: plan.cost,
        lower_bound: plan.lower_bound,
        unassisted_cost: unassisted_cost(plan),
        vehicles: moving.map(|vehicle| (&orders_from(vehicle)).into()).collect(),
    }
}
