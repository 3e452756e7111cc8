//! The nodes that drive a plan: on robots, in the built-in simulator and in Gazebo.

mod condition;
mod drift;
mod drops;
mod follower;
mod follower_parameters;
mod gazebo_obstacles;
mod gz_command;
mod motion;
mod recording;
mod repair_service;
mod scenario;
mod scenario_runner;
mod simulator;

#[cfg(feature = "nav2")]
pub(super) use {
    condition::ConditionOutlet,
    repair_service::{RepairParameters, RepairService},
};

pub use follower::follower_node;
pub use gazebo_obstacles::gazebo_obstacles;
pub use scenario_runner::scenario_runner;
pub use simulator::simulator_node;
