//! The fleet as the text of a state file, and back.
//!
//! Every later release must read version 1: `tests/fixtures/state_v1.json` holds them to it.

use std::collections::VecDeque;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::fleet::missions::{Mission, MissionStatus, Missions};
use crate::fleet::roads::{Impediments, Roads};
use crate::fleet::settings::MAX_TIME_LIMIT;
use crate::fleet::traffic::Holdings;
use crate::fleet::vehicles::Vehicles;
use crate::fleet::view::View;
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    single_file: Option<Holdings>,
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

pub(crate) fn write(view: View, single_file: Option<Holdings>, last_revision: u64) -> Vec<u8> {
    let state = State {
        version: VERSION,
        saved_at: view.now,
        last_revision,
        frame: view.roads.frame().to_owned(),
        impediments: view.roads.impediments().stored(),
        vehicles: view.vehicles,
        missions: view.missions.iter().collect(),
        ended: view.missions.ended(),
        single_file,
    };
    serde_json::to_vec(&state).expect("every key is a string, and memory takes any write")
}

/// The parts of a fleet, as a state file holds them.
#[derive(Debug)]
pub(crate) struct Saved {
    pub at: f64,
    /// Seconds since its file was written, by the system's clock.
    pub file_age: f64,
    pub last_revision: u64,
    pub roads: Roads,
    pub vehicles: Vehicles,
    pub missions: Missions,
    /// `None` from a planner in free traffic.
    pub single_file: Option<Holdings>,
}

impl Saved {
    pub(crate) fn read(text: &[u8]) -> Result<Self, StateError> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let Header { version } = serde_json::from_slice(text).map_err(damaged)?;
        if version != VERSION {
            return Err(StateError::Version(version));
        }
        if has_nul(&serde_json::from_slice(text).map_err(damaged)?) {
            return Err(damaged("a name contains a NUL"));
        }
        let state: State<_, Vehicles, Mission, VecDeque<MissionStatus>> =
            serde_json::from_slice(text).map_err(damaged)?;
        let impediments = Impediments::restore(state.impediments).map_err(damaged)?;
        let saved = Self {
            at: state.saved_at,
            file_age: 0.0,
            last_revision: state.last_revision,
            roads: Roads::restore(state.frame, impediments),
            vehicles: state.vehicles,
            missions: Missions::restore(state.missions, state.ended),
            single_file: state.single_file,
        };
        saved.check()?;
        Ok(saved)
    }

    fn check(&self) -> Result<(), StateError> {
        if self.last_revision > u64::MAX / 2 {
            return Err(damaged("last_revision leaves no room to grow"));
        }
        for (name, vehicle) in self.vehicles.iter() {
            check_vehicle_name(name).map_err(damaged)?;
            if vehicle.execution.as_ref().is_some_and(|it| {
                !it.is_sound()
                    || it.orders.vehicle != *name
                    || it.orders.revision > self.last_revision
            }) {
                return Err(damaged(format!("the orders of {name} make no sense")));
            }
        }
        if let Some(name) = self.single_file.as_ref().and_then(|it| it.unsound(self.last_revision))
        {
            return Err(damaged(format!("what {name:.80} holds makes no sense")));
        }
        for mission in self.missions.iter() {
            let (convoy, task) = (mission.convoy(), &mission.task);
            task.members().try_for_each(|it| check_vehicle_name(&it.name)).map_err(damaged)?;
            let has_orders =
                self.single_file.is_some() || mission.owned(&self.vehicles).first() == Some(convoy);
            let is_sound = has_orders
                && task.check_weight().is_ok()
                && task.time_limit.is_none_or(|it| (0.0..=MAX_TIME_LIMIT).contains(&it));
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
