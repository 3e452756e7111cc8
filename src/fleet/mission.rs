//! A mission: its task, its newest plan and its status.

use serde::{Deserialize, Serialize};

use super::replanning::Replan;
use super::settings::Settings;
use crate::model::orders::{NamedImpediment, Orders};

/// A vehicle of a task. What is left out comes from the settings, at each search.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Member {
    pub name: String,
    pub speed: Option<f64>,
    pub repairs: Option<Vec<String>>,
    pub free_from: Option<f64>,
}

/// What was asked for, checked and with every vehicle named.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Task {
    pub convoy: Member,
    pub goal: String,
    /// `None` for whichever configured ones are idle.
    pub service_vehicles: Option<Vec<Member>>,
    pub service_weight: f64,
    pub time_limit: Option<f64>,
    pub solver: Option<String>,
}

impl Task {
    /// The service vehicles that it may use, busy or not.
    pub(super) fn pool(&self, settings: &Settings) -> Vec<Member> {
        self.service_vehicles.clone().unwrap_or_else(|| {
            settings
                .service_vehicles()
                .map(|name| Member { name: name.clone(), ..Member::default() })
                .collect()
        })
    }

    /// The vehicles that the request named.
    pub(super) fn members(&self) -> impl Iterator<Item = &Member> {
        std::iter::once(&self.convoy).chain(self.service_vehicles.iter().flatten())
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        for member in self.service_vehicles.iter_mut().flatten() {
            member.free_from = member.free_from.map(|from| from + seconds);
        }
    }
}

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
pub(super) struct Mission {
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
    /// Repairs that its vehicles have finished, and until when their reports are waited for.
    #[serde(skip)]
    pub unreported: Vec<(NamedImpediment, f64)>,
    #[serde(skip)]
    pub replan: Replan,
}

impl Mission {
    pub(super) fn new(serial: u64, task: Task) -> Self {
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
            unreported: Vec::new(),
            replan: Replan::default(),
        }
    }

    pub(super) fn is_holding(&self) -> bool {
        self.costs.is_none()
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
