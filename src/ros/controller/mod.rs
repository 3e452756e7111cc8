//! What the nodes that control vehicles have in common.

mod condition;
mod config;
mod obstacles;
mod repair_service;

pub(crate) use condition::ConditionOutlet;
pub(crate) use config::RobotConfig;
pub(crate) use obstacles::read_obstacle_terms;
pub(crate) use repair_service::RepairService;
