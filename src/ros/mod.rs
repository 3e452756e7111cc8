//! The ROS 2 nodes: thin r2r adapters around the ROS-free modules.

mod clock;
mod convert;
mod driving;
mod logging;
mod map_alignment;
mod map_publisher;
#[cfg(feature = "nav2")]
mod nav2;
mod operator;
mod parameter_files;
mod parameter_services;
mod parameters;
mod pending;
mod plan_topic;
mod planner;
mod qos;
mod rcl;
#[cfg(feature = "rmf")]
mod rmf;
mod runtime;
mod state_path;
mod tf;
mod vda5050;

pub use driving::{follower_node, gazebo_obstacles, scenario_runner, simulator_node};
pub use map_alignment::map_alignment;
pub use map_publisher::map_publisher;
#[cfg(feature = "nav2")]
pub use nav2::nav2_adapter;
pub use operator::{console_node, fleet_client};
pub use planner::planner_node;
#[cfg(feature = "rmf")]
pub use rmf::rmf_adapter;
pub use vda5050::vda5050_adapter;
