//! Where each vehicle is, and what it is doing.

use std::collections::BTreeSet;

use nalgebra::Point2;

use crate::fleet::vehicles::{Execution, Vehicle};
use crate::fleet::view::View;
use crate::model::Role;
use crate::model::condition::ConditionState;
use crate::model::orders::{Command, NamedImpediment, Orders};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Idle,
    Driving,
    Repairing,
    Waiting,
    MakingWay,
    GoingHome,
    Silent,
    Unable,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct VehicleStatus {
    pub name: String,
    pub role: Role,
    pub activity: Activity,
    pub message: String,
    /// Its position and yaw.
    pub pose: Option<(Point2<f64>, f64)>,
    pub level: String,
    /// The one that it stands on or passed last.
    pub vertex: Option<String>,
    pub heard: Option<f64>,
    pub condition: ConditionState,
    pub mission_id: Option<String>,
    pub waits_for: Option<String>,
    /// The ends of the road that it repairs or waits for.
    pub road: Option<(String, String)>,
}

/// Of every vehicle that is configured or has had orders, by name.
pub(crate) fn vehicle_statuses(view: View) -> Vec<VehicleStatus> {
    let ordered = view.vehicles.orders().map(|orders| &orders.vehicle);
    let names: BTreeSet<_> = view.settings.vehicles.keys().chain(ordered).collect();
    let unknown = Vehicle::default();
    names
        .into_iter()
        .map(|name| status(name, view.vehicles.get(name).unwrap_or(&unknown), view))
        .collect()
}

fn status(name: &str, vehicle: &Vehicle, view: View) -> VehicleStatus {
    let View { settings, now, .. } = view;
    let orders = view.vehicles.orders_of(name);
    let configured = settings.vehicles.get(name).map(|profile| profile.role);
    let role = configured.or(orders.map(|it| it.role)).unwrap_or(Role::Convoy);
    let map = view.roads.map();
    let located = map.and_then(|map| vehicle.locate(name, role, map, settings, now).ok());
    let place = located.or_else(|| vehicle.last_place(settings));
    let on_map = place.as_ref().zip(map);
    let level = on_map.and_then(|(place, map)| map.level_of(place)).or(settings.level_of(name));
    let mut status = VehicleStatus {
        name: name.to_owned(),
        role,
        activity: Activity::Idle,
        message: "idle".to_owned(),
        pose: (map.and_then(|map| vehicle.last_pose(map)))
            .or_else(|| on_map.and_then(|(place, map)| map.pose_of(place))),
        level: level.unwrap_or_default().to_owned(),
        vertex: place.as_ref().map(|place| place.ends().0.to_owned()),
        heard: vehicle.heard(),
        condition: vehicle.ability.state(),
        mission_id: orders.filter(|it| it.command != Command::Stop).map(|it| it.mission_id.clone()),
        waits_for: None,
        road: None,
    };
    (status.activity, status.message) = if let Some(cause) = vehicle.ability.fault(name) {
        (Activity::Unable, cause)
    } else if vehicle.is_silent(settings, now) {
        (Activity::Silent, format!("not heard for over {} s", settings.pose_timeout))
    } else if let Some(execution) = vehicle.driving() {
        under_way(execution, &mut status, view)
    } else if let Some(mission) =
        status.mission_id.as_ref().and_then(|id| view.missions.with_id(id))
    {
        (Activity::Waiting, mission.message.clone())
    } else if vehicle.is_tracked() {
        return status;
    } else {
        (Activity::Silent, "it has sent no position".to_owned())
    };
    status
}

/// Also fills in the road, and whom it waits for.
fn under_way(execution: &Execution, status: &mut VehicleStatus, view: View) -> (Activity, String) {
    let ends = |it: &NamedImpediment| Some((it.from.clone(), it.to.clone()));
    if let Some((it, _)) = execution.repair_under_way(view.settings.goal_tolerance) {
        status.road = ends(it);
        return (Activity::Repairing, format!("repairs {} - {}", it.from, it.to));
    }
    if let Some(it) = execution.awaited_clearing() {
        let repairer =
            view.vehicles.orders().find(|orders| repairs(orders).any(|other| it.same_road(other)));
        (status.road, status.waits_for) = (ends(it), repairer.map(|orders| orders.vehicle.clone()));
        let who = status.waits_for.as_deref().unwrap_or("someone");
        return (Activity::Waiting, format!("waits for {who} to clear {} - {}", it.from, it.to));
    }
    let repair = execution.remaining().iter().find_map(|stop| stop.passage.repaired());
    let goal =
        execution.orders.stops.last().and_then(|stop| stop.vertex.as_deref()).unwrap_or_default();
    let mut message = match repair.filter(|_| status.role == Role::Service) {
        Some(it) => format!("drives to repair {} - {}", it.from, it.to),
        None => format!("drives to {goal}"),
    };
    if status.heard.is_none() {
        message.push_str(", but sends no position");
    }
    (Activity::Driving, message)
}

fn repairs(orders: &Orders) -> impl Iterator<Item = &NamedImpediment> {
    orders.stops.iter().filter_map(|stop| stop.passage.repaired())
}
