//! Following a timed plan, and the kinematic simulator. No ROS, and no clock of its own.
//!
//! A [`Follower`] decides in layers. Its `journey` (or `parking`) gives the course ahead and the
//! speed that the timetable asks for, `detour` bends the course round other vehicles, `traffic`
//! lowers the speed to give way and to keep a braking distance, and `steering` applies the limits.
//! In single file the planner keeps the vehicles apart, so the middle layers have nothing to do.

mod clearances;
mod course;
mod detour;
mod diagnosis;
mod follower;
pub(crate) mod frames;
mod geometry;
mod journey;
mod jumps;
mod motion;
#[cfg_attr(not(feature = "nav2"), allow(dead_code, unused_imports))]
pub(crate) mod nav2;
mod parking;
mod polyline;
mod repairs;
mod reporting;
mod revisions;
#[cfg_attr(not(feature = "rmf"), allow(dead_code, unused_imports))]
pub(crate) mod rmf;
mod settings;
mod simulator;
mod steering;
mod store;
#[cfg(test)]
mod tests;
mod track;
mod traffic;
pub(crate) mod vda5050;

pub(crate) use follower::{Activity, Follower};
pub(crate) use motion::{Odometry, Twist};
pub(crate) use polyline::Polyline;
pub(crate) use repairs::{Repair, RepairCall, Repairs};
pub(crate) use settings::Settings;
pub(crate) use simulator::Simulator;
