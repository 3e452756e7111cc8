//! The controllers that drive a plan, and the kinematic simulator. No ROS, and no clock of its own.
//!
//! The `follower` commands a robot's wheels. `nav2` and `vda5050` have a robot's own stack drive it,
//! and `rmf` only shares closures. The rules that several of them keep are in `shared`.

mod follower;
pub(crate) mod frames;
#[cfg_attr(not(feature = "nav2"), allow(dead_code, unused_imports))]
pub(crate) mod nav2;
#[cfg_attr(not(feature = "rmf"), allow(dead_code, unused_imports))]
pub(crate) mod rmf;
mod shared;
mod simulator;
pub(crate) mod vda5050;

pub(crate) use follower::{Activity, Follower, Settings};
pub(crate) use shared::motion::{Odometry, Twist};
pub(crate) use shared::obstacles::ObstacleTerms;
pub(crate) use shared::polyline::Polyline;
pub(crate) use shared::repairs::{Repair, RepairCall, Repairs};
pub(crate) use simulator::Simulator;
