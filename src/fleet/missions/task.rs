//! What a mission is to achieve, and with which vehicles.

use serde::{Deserialize, Serialize};

use crate::fleet::settings::Settings;
use crate::model::ModelError;
use crate::model::Role;

/// A vehicle of a task. What is left out comes from the settings, at each search.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Member {
    pub name: String,
    pub speed: Option<f64>,
    pub repairs: Option<Vec<String>>,
    pub free_from: Option<f64>,
}

impl Member {
    pub(crate) fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub(crate) fn speed(&self, role: Role, settings: &Settings) -> f64 {
        self.speed.unwrap_or_else(|| settings.speed_of(&self.name, role))
    }

    /// Seconds until it may set off.
    pub(crate) fn free_in(&self, now: f64) -> f64 {
        self.free_from.map_or(0.0, |from| (from - now).max(0.0))
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.free_from = self.free_from.map(|from| from + seconds);
    }

    pub(crate) fn check(&self) -> Result<(), ModelError> {
        self.speed.map_or(Ok(()), |speed| ModelError::check_speed("speed", speed))?;
        self.repairs.iter().flatten().try_for_each(|kind| ModelError::check_name("kind", kind))
    }

    /// The kinds that it repairs; `None` for every kind.
    pub(crate) fn repairs(&self, settings: &Settings) -> Option<Vec<String>> {
        self.repairs.clone().or_else(|| settings.vehicles.get(&self.name)?.repairs.clone())
    }
}

/// What was asked for, checked and with every vehicle named.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Task {
    pub convoy: Member,
    pub goal: String,
    /// `None` for whichever configured ones are idle.
    pub service_vehicles: Option<Vec<Member>>,
    pub service_weight: f64,
    pub time_limit: Option<f64>,
    pub solver: Option<String>,
}

impl Task {
    pub(crate) fn check_weight(&self) -> Result<(), ModelError> {
        ModelError::check_range("service_weight", self.service_weight, 0.0..=1e6, "from 0 to 1e6")
    }

    /// The service vehicles that it may use, busy or not.
    pub(crate) fn pool(&self, settings: &Settings) -> Vec<Member> {
        self.service_vehicles.clone().unwrap_or_else(|| {
            settings.service_vehicles().map(|name| Member::named(name)).collect()
        })
    }

    /// The vehicles that the request named.
    pub(crate) fn members(&self) -> impl Iterator<Item = &Member> {
        std::iter::once(&self.convoy).chain(self.service_vehicles.iter().flatten())
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        for member in self.service_vehicles.iter_mut().flatten() {
            member.shift(seconds);
        }
    }
}
