//! The fleet as the text of a state file, and back.
//!
//! Every later release must read version 1: `tests/fixtures/state_v1.json` holds them to it.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::Fleet;
use super::impediments::Impediments;
use super::mission::{Mission, MissionStatus};
use super::settings::{MAX_TIME_LIMIT, Settings};
use super::vehicle::Vehicle;
use crate::model::orders::check_vehicle_name;

const VERSION: u32 = 1;

/// Generic, so that writing can borrow what reading owns.
#[derive(Serialize, Deserialize)]
struct State<Impediments, Vehicles, Mission, Ended> {
    version: u32,
    saved_at: f64,
    last_revision: u64,
    frame: String,
    impediments: Impediments,
    vehicles: Vehicles,
    missions: Vec<Mission>,
    ended: Ended,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

/// Why a state file cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum StateError {
    #[error("it has format version {0}, and this release reads version {VERSION}")]
    Version(u32),
    #[error("it is damaged: {0}")]
    Damaged(String),
}

fn damaged(cause: impl Display) -> StateError {
    StateError::Damaged(format!("{cause}"))
}

impl Fleet {
    pub(crate) fn to_state(&self) -> Vec<u8> {
        let state = State {
            version: VERSION,
            saved_at: self.now,
            last_revision: self.serial,
            frame: self.frame.clone(),
            impediments: self.impediments.stored(),
            vehicles: &self.vehicles,
            missions: self.missions.values().collect(),
            ended: &self.ended,
        };
        serde_json::to_vec(&state).expect("every key is a string, and memory takes any write")
    }

    /// Its missions go on once it has a graph again.
    pub(crate) fn from_state(
        text: &[u8],
        settings: Settings,
        revision_floor: u64,
    ) -> Result<Self, StateError> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let Header { version } = serde_json::from_slice(text).map_err(damaged)?;
        if version != VERSION {
            return Err(StateError::Version(version));
        }
        if has_nul(&serde_json::from_slice(text).map_err(damaged)?) {
            return Err(damaged("a name contains a NUL"));
        }
        let state: State<_, BTreeMap<String, Vehicle>, Mission, VecDeque<MissionStatus>> =
            serde_json::from_slice(text).map_err(damaged)?;
        let by_convoy = |mission: Mission| (mission.task.convoy.name.clone(), mission);
        let fleet = Self {
            frame: state.frame,
            impediments: Impediments::restore(state.impediments).map_err(damaged)?,
            vehicles: state.vehicles,
            missions: state.missions.into_iter().map(by_convoy).collect(),
            ended: state.ended,
            now: state.saved_at,
            restored: true,
            ..Self::new(settings, revision_floor.max(state.last_revision))
        };
        fleet.check_restored()?;
        Ok(fleet)
    }

    fn check_restored(&self) -> Result<(), StateError> {
        if self.serial > u64::MAX / 2 {
            return Err(damaged("last_revision leaves no room to grow"));
        }
        for (name, vehicle) in &self.vehicles {
            check_vehicle_name(name).map_err(damaged)?;
            let mut trips = vehicle.trip.iter();
            if trips.any(|it| {
                !it.is_sound() || it.orders.vehicle != *name || it.orders.revision > self.serial
            }) {
                return Err(damaged(format!("the orders of {name} make no sense")));
            }
        }
        for (convoy, mission) in &self.missions {
            mission
                .task
                .members()
                .try_for_each(|it| check_vehicle_name(&it.name))
                .map_err(damaged)?;
            let is_sound = self.owned_by(mission).first() == Some(convoy)
                && mission.task.time_limit.is_none_or(|it| (0.0..=MAX_TIME_LIMIT).contains(&it));
            if !is_sound {
                return Err(damaged(format!("the mission of {convoy} makes no sense")));
            }
        }
        Ok(())
    }
}

/// No ROS message can carry one.
fn has_nul(value: &serde_json::Value) -> bool {
    use serde_json::Value;
    match value {
        Value::String(text) => text.contains('\0'),
        Value::Array(items) => items.iter().any(has_nul),
        Value::Object(fields) => fields.values().any(has_nul),
        _ => false,
    }
}
