//! What the planner publishes, as JSON. `fleet --json` prints these, so their fields are a promise.

use serde::Serialize;

use crate::model::orders::{NamedImpediment, Orders};

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct MissionRecord {
    pub mission_id: String,
    pub convoy: String,
    pub goal: String,
    pub state: &'static str,
    pub message: String,
    pub service_vehicles: Vec<String>,
    pub progress: f64,
    pub expected_arrival: Option<f64>,
}

impl MissionRecord {
    pub(crate) fn is_running(&self) -> bool {
        matches!(self.state, "active" | "holding")
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct VehicleRecord {
    pub name: String,
    pub role: &'static str,
    pub activity: &'static str,
    pub message: String,
    /// x, y and yaw.
    pub pose: Option<[f64; 3]>,
    pub level: String,
    pub vertex: Option<String>,
    pub mission_id: Option<String>,
    pub waits_for: Option<String>,
}

/// The whole site at one moment.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Status {
    /// By the planner's clock.
    pub now: f64,
    pub warnings: Vec<String>,
    pub missions: Vec<MissionRecord>,
    pub vehicles: Vec<VehicleRecord>,
    pub impediments: Vec<NamedImpediment>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct PlanRecord {
    /// `None` for a dry run.
    pub mission_id: Option<String>,
    pub optimal: bool,
    pub cost: f64,
    pub lower_bound: f64,
    /// `None` when the convoy cannot get through alone.
    pub unassisted_cost: Option<f64>,
    /// The convoy, then the service vehicles that move.
    pub vehicles: Vec<RouteRecord>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct RouteRecord {
    pub name: String,
    pub role: &'static str,
    pub summary: String,
    pub waypoints: Vec<WaypointRecord>,
}

/// Its times count from the plan's start.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct WaypointRecord {
    pub vertex: Option<String>,
    pub x: f64,
    pub y: f64,
    pub level: String,
    pub arrive: f64,
    pub depart: f64,
    pub repairs: bool,
}

impl From<&Orders> for RouteRecord {
    fn from(orders: &Orders) -> Self {
        let waypoints = orders.stops.iter().map(|stop| WaypointRecord {
            vertex: stop.vertex.clone(),
            x: stop.position.x,
            y: stop.position.y,
            level: stop.level.clone(),
            arrive: rounded(stop.arrive - orders.issued, 3),
            depart: rounded(stop.depart - orders.issued, 3),
            repairs: stop.passage.repaired().is_some(),
        });
        Self {
            name: orders.vehicle.clone(),
            role: orders.role.name(),
            summary: orders.summary(),
            waypoints: waypoints.collect(),
        }
    }
}

pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}
