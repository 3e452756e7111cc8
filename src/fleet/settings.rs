//! What the operator can tune, and the limits that nobody can.

use std::collections::BTreeMap;

use crate::model::{Role, Traffic};
use crate::solver::{Options, Solver};

pub(crate) const MAX_IMPEDIMENTS: usize = 100_000;
pub(crate) const MAX_QUEUED_REQUESTS: usize = 1000;
pub(crate) const MAX_MISSIONS: usize = 500;
pub(crate) const MAX_SERVICE_VEHICLES: usize = 100;
/// Seconds.
pub(crate) const MAX_TIME_LIMIT: f64 = 300.0;

/// A configured vehicle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Profile {
    pub role: Role,
    /// `None` for the speed of its role.
    pub speed: Option<f64>,
    /// `None` for every kind.
    pub repairs: Option<Vec<String>>,
    pub level: Option<String>,
}

/// Units are metres, seconds and bytes. `docs/ros.md` explains each, as a parameter.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub vehicles: BTreeMap<String, Profile>,
    /// `None` for free traffic.
    pub traffic: Option<Traffic>,
    pub release_ahead: f64,
    /// By vehicle, the place that it returns to in single file.
    pub homes: BTreeMap<String, String>,
    pub convoy_speed: f64,
    pub service_speed: f64,
    pub solver: Solver,
    pub time_limit: f64,
    pub memory_limit: usize,
    pub replan_delay: f64,
    pub min_gain: f64,
    pub late_tolerance: f64,
    pub pose_timeout: f64,
    pub max_snap_distance: f64,
    pub goal_tolerance: f64,
    pub stall_timeout: f64,
    pub repair_tries: u32,
    pub resume_within: f64,
}

impl Default for Settings {
    fn default() -> Self {
        let search = Options::default();
        Self {
            vehicles: BTreeMap::new(),
            traffic: None,
            release_ahead: 4.0,
            homes: BTreeMap::new(),
            convoy_speed: Role::Convoy.default_speed(),
            service_speed: Role::Service.default_speed(),
            solver: search.solver,
            time_limit: search.time_limit.as_secs_f64(),
            memory_limit: search.memory_limit,
            replan_delay: 0.1,
            min_gain: 2.0,
            late_tolerance: 5.0,
            pose_timeout: 5.0,
            max_snap_distance: 3.0,
            goal_tolerance: 0.5,
            stall_timeout: 30.0,
            repair_tries: 3,
            resume_within: 900.0,
        }
    }
}

impl Settings {
    pub(super) fn speed_of(&self, name: &str, role: Role) -> f64 {
        self.vehicles.get(name).and_then(|profile| profile.speed).unwrap_or(match role {
            Role::Convoy => self.convoy_speed,
            Role::Service => self.service_speed,
        })
    }

    pub(super) fn service_vehicles(&self) -> impl Iterator<Item = &String> {
        self.vehicles.iter().filter(|(_, it)| it.role == Role::Service).map(|(name, _)| name)
    }

    pub(super) fn level_of(&self, name: &str) -> Option<&str> {
        self.vehicles.get(name)?.level.as_deref()
    }
}
