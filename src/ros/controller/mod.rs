//! What the nodes that control vehicles have in common.

mod condition;
mod repair_service;

pub(crate) use condition::ConditionOutlet;
pub(crate) use repair_service::{RepairParameters, RepairService};
