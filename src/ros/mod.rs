//! The ROS 2 nodes: thin r2r adapters around the ROS-free modules.

mod controller;
mod convert;
mod follower;
mod map_alignment;
mod map_publisher;
#[cfg(feature = "nav2")]
mod nav2;
mod operator;
mod parameters;
mod planner;
mod qos;
#[cfg(feature = "rmf")]
mod rmf;
mod runtime;
mod simulation;
mod tf;
mod vda5050;

pub use follower::follower_node;
pub use map_alignment::map_alignment;
pub use map_publisher::map_publisher;
#[cfg(feature = "nav2")]
pub use nav2::nav2_adapter;
pub use operator::{console_node, fleet_client};
pub use planner::planner_node;
#[cfg(feature = "rmf")]
pub use rmf::rmf_adapter;
pub use simulation::{gazebo_obstacles, scenario_runner, simulator_node};
pub use vda5050::vda5050_adapter;
