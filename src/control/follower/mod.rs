//! Following a timed plan by velocity commands.
//!
//! A [`Follower`] decides in layers. Its `execution` (or `parking`) gives the local path and the speed
//! that the timetable asks for, `detour` bends that path round its `peers`, `safe_speeds` lowers the
//! speed to give way and to keep a braking distance, and `steering` applies the limits.
//! In single file the planner keeps the vehicles apart, so the middle layers have nothing to do.

mod controller;
mod corridor;
mod detour;
mod execution;
mod legs;
mod local_path;
mod parking;
mod peers;
mod safe_speeds;
mod settings;
mod steering;
#[cfg(test)]
mod tests;

pub(crate) use controller::{Activity, Follower};
pub(crate) use settings::Settings;
