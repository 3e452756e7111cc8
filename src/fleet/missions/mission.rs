//! A mission: its newest plan, its vehicles and its status.

use serde::{Deserialize, Serialize};

use super::task::Task;
use crate::fleet::vehicles::{Execution, Vehicle, Vehicles};
use crate::model::orders::Orders;

/// A plan's figures, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Costs {
    pub optimal: bool,
    pub cost: f64,
    pub lower_bound: f64,
    /// `None` when the convoy cannot get through alone.
    pub unassisted_cost: Option<f64>,
    pub solve_seconds: f64,
}

/// One revision of a mission, or the answer to a dry run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MissionPlan {
    /// Empty for a dry run.
    pub mission_id: String,
    pub revision: u64,
    pub issued: f64,
    /// `None` when the mission holds or has ended.
    pub costs: Option<Costs>,
    /// The convoy's, then the service vehicles'.
    pub orders: Vec<Orders>,
    /// Why, as a sentence.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum MissionState {
    Active,
    Holding,
    Arrived,
    Cancelled,
    Replaced,
}

impl MissionState {
    pub(crate) fn is_running(self) -> bool {
        matches!(self, Self::Active | Self::Holding)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MissionStatus {
    pub mission_id: String,
    pub revision: u64,
    pub state: MissionState,
    pub message: String,
    pub convoy: String,
    pub goal: String,
    pub service_vehicles: Vec<String>,
    pub progress: f64,
    pub expected_arrival: Option<f64>,
}

/// A mission that has not ended.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Mission {
    pub id: String,
    /// Orders missions by age.
    pub serial: u64,
    pub task: Task,
    pub revision: u64,
    /// `None` while it holds.
    pub costs: Option<Costs>,
    pub message: String,
    /// Those that got the newest revision, the convoy first.
    pub crew: Vec<String>,
    /// Metres that the convoy drove under earlier revisions.
    pub travelled: f64,
    /// The share of its way behind the convoy, when it last had a route.
    pub progress: f64,
    /// It was stored too long ago to go on by itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub suspended: bool,
    /// What keeps it from following its plan.
    #[serde(skip)]
    pub trouble: Option<String>,
}

impl Mission {
    pub(crate) fn new(serial: u64, task: Task) -> Self {
        Self {
            id: format!("{}-{serial}", task.convoy.name),
            serial,
            task,
            revision: serial,
            costs: None,
            message: String::new(),
            crew: Vec::new(),
            travelled: 0.0,
            progress: 0.0,
            suspended: false,
            trouble: None,
        }
    }

    pub(crate) fn is_holding(&self) -> bool {
        self.costs.is_none()
    }

    pub(crate) fn convoy(&self) -> &String {
        &self.task.convoy.name
    }

    /// Those whose newest orders come from this mission, the convoy first.
    pub(crate) fn owned(&self, vehicles: &Vehicles) -> Vec<String> {
        let owns =
            |name: &&String| vehicles.orders_of(name).is_some_and(|it| it.mission_id == self.id);
        self.crew.iter().filter(owns).cloned().collect()
    }

    /// The vehicles that are driving for it, the convoy first.
    pub(crate) fn at_work<'a>(
        &'a self,
        vehicles: &'a Vehicles,
    ) -> impl Iterator<Item = (&'a String, &'a Vehicle, &'a Execution)> {
        self.crew.iter().filter_map(|name| {
            let vehicle = vehicles.get(name)?;
            let execution = vehicle.driving().filter(|it| it.orders.mission_id == self.id)?;
            Some((name, vehicle, execution))
        })
    }

    /// The share of its way that is behind the convoy.
    pub(crate) fn progress_now(&self, vehicles: &Vehicles) -> f64 {
        let Some((.., convoy)) = self.at_work(vehicles).next() else { return self.progress };
        let (behind, ahead) = convoy.distances();
        let behind = behind + self.travelled;
        if behind > 0.0 { behind / (behind + ahead) } else { 0.0 }
    }

    /// Call it before the vehicles get that revision's orders.
    pub(crate) fn begin_revision(&mut self, revision: u64, vehicles: &Vehicles) {
        self.progress = self.progress_now(vehicles);
        let driven = self.at_work(vehicles).next().map_or(0.0, |(.., it)| it.distances().0);
        self.travelled += driven;
        self.revision = revision;
    }

    /// Its newest revision, with these orders.
    pub(crate) fn plan(&self, issued: f64, orders: Vec<Orders>) -> MissionPlan {
        MissionPlan {
            mission_id: self.id.clone(),
            revision: self.revision,
            issued,
            costs: self.costs,
            orders,
            message: self.message.clone(),
        }
    }

    pub(super) fn status(&self, vehicles: &Vehicles, now: f64) -> MissionStatus {
        let mut at_work = self.at_work(vehicles);
        let Some((_, convoy, execution)) = at_work.next() else {
            return self.bare_status(MissionState::Holding);
        };
        let late = if convoy.is_tracked() { execution.lateness(now) } else { 0.0 };
        MissionStatus {
            service_vehicles: at_work.map(|(name, ..)| name.clone()).collect(),
            progress: self.progress_now(vehicles),
            expected_arrival: execution.orders.stops.last().map(|goal| goal.arrive + late),
            message: self
                .trouble
                .as_ref()
                .map_or_else(|| self.message.clone(), |it| format!("stuck: {it}")),
            ..self.bare_status(MissionState::Active)
        }
    }

    /// Its status, but for what only its vehicles can tell.
    pub(super) fn bare_status(&self, state: MissionState) -> MissionStatus {
        MissionStatus {
            mission_id: self.id.clone(),
            revision: self.revision,
            state,
            message: self.message.clone(),
            convoy: self.task.convoy.name.clone(),
            goal: self.task.goal.clone(),
            service_vehicles: Vec::new(),
            progress: self.progress,
            expected_arrival: None,
        }
    }
}
