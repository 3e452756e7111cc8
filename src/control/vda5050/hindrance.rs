//! What a state says of the vehicle's ability to drive.

use super::incoming::State;
use super::profile::Profile;
use super::whereabouts::Whereabouts;
use crate::model::condition::{Condition, ConditionState};

/// Why the vehicle is given nothing new to drive, if it is not.
pub(super) fn hindrance(state: &State, profile: &Profile) -> Option<Condition> {
    let (kind, cause) = if !state.takes_orders() {
        let mode = format!("{:?}", state.operating_mode).to_uppercase();
        (ConditionState::Manual, format!("it is in the operating mode {mode}"))
    } else if let Some(error) = state.errors.iter().find(|error| error.is_fatal()) {
        (ConditionState::Fault, format!("it has the fatal error {}", error.text()))
    } else if let Err(cause) = Whereabouts::of(state, profile) {
        (ConditionState::Fault, cause)
    } else if !["NONE", "AUTOACK"].contains(&state.safety.e_stop.as_str()) {
        (ConditionState::Fault, "its emergency stop must be acknowledged".to_owned())
    } else if state.safety.e_stop != "NONE" || state.safety.field_violation {
        (ConditionState::Blocked, "something is in its protective field".to_owned())
    } else if state.paused {
        (ConditionState::Paused, "it is paused".to_owned())
    } else {
        return None;
    };
    Some(Condition::new(kind, cause))
}
