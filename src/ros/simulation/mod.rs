//! The nodes that play a scenario, in the built-in simulator or in Gazebo.

mod drift;
mod drops;
mod gazebo_obstacles;
mod gz_command;
mod recording;
mod scenario;
mod scenario_runner;
mod simulator;

pub use gazebo_obstacles::gazebo_obstacles;
pub use scenario_runner::scenario_runner;
pub use simulator::simulator_node;
