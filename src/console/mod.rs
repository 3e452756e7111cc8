//! The operator's page, its server, and the words of the terminal client. It knows no ROS.
//!
//! What the planner publishes goes into a [`Mirror`], which browsers ask for what has changed.
//! Their commands go out as [`Command`]s, and come back as [`Answer`]s.

mod board;
mod commands;
mod guard;
mod map;
mod mirror;
mod records;
mod routes;
mod savings;
#[cfg(feature = "ros")]
pub(crate) mod server;
#[cfg(test)]
mod tests;
pub(crate) mod text;

pub(crate) use commands::{Answer, Command, PlanCommand, ReportCommand};
pub(crate) use guard::Guard;
pub(crate) use map::MapJson;
pub(crate) use mirror::Mirror;
pub(crate) use records::{MissionRecord, PlanRecord, Status, VehicleRecord};
