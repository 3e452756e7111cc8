//! `VehicleCondition` messages.

use r2r::assisted_planner::msg::VehicleCondition;

use super::{stamp_from, time_message};
use crate::model::condition::{Condition, ConditionState, FailedRepair};

const CODES: [(ConditionState, u8); 7] = [
    (ConditionState::Ready, VehicleCondition::READY as u8),
    (ConditionState::Blocked, VehicleCondition::BLOCKED as u8),
    (ConditionState::Paused, VehicleCondition::PAUSED as u8),
    (ConditionState::Manual, VehicleCondition::MANUAL as u8),
    (ConditionState::Fault, VehicleCondition::FAULT as u8),
    (ConditionState::Refused, VehicleCondition::REFUSED as u8),
    (ConditionState::Disconnected, VehicleCondition::DISCONNECTED as u8),
];

pub(crate) fn condition_code(state: ConditionState) -> u8 {
    CODES.iter().find(|(known, _)| *known == state).map_or(0, |&(_, code)| code)
}

pub(crate) fn condition_message(condition: &Condition, stamp: f64) -> VehicleCondition {
    let failed = condition.failed_repair.as_ref();
    VehicleCondition {
        stamp: time_message(stamp),
        state: condition_code(condition.state),
        message: condition.message.clone(),
        repair_failed: time_message(failed.map_or(0.0, |failed| failed.at)),
        repair_from_id: failed.map(|failed| failed.from.clone()).unwrap_or_default(),
        repair_to_id: failed.map(|failed| failed.to.clone()).unwrap_or_default(),
    }
}

/// A state that this version does not know reads as a fault.
pub(crate) fn condition_from(message: &VehicleCondition) -> Condition {
    let known = CODES.iter().find(|(_, code)| *code == message.state);
    Condition {
        state: known.map_or(ConditionState::Fault, |&(state, _)| state),
        message: message.message.clone(),
        failed_repair: stamp_from(&message.repair_failed).map(|at| FailedRepair {
            at,
            from: message.repair_from_id.clone(),
            to: message.repair_to_id.clone(),
        }),
    }
}
