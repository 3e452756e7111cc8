//! Master control for VDA 5050 vehicles: routes and MQTT messages in; MQTT messages and reports out.
//!
//! MQTT may lose or repeat any message, and any party may restart. So nothing here reacts to an
//! event: at each step a `commander` compares the vehicle's last state with its route, and sends
//! what is still missing. What the vehicle cannot be asked again is in its `memory`.

mod adapter;
mod address;
mod blockage;
mod commander;
mod driver;
mod guide;
mod incoming;
mod link;
mod memory;
mod order;
mod outgoing;
mod profile;
mod repairs;
mod repeat;
mod start;
mod status;
#[cfg(test)]
mod tests;

pub(crate) use adapter::Adapter;
pub(crate) use address::{Address, check_topic_level};
pub(crate) use driver::Output;
pub(crate) use guide::ReleasedRoute;
pub(crate) use incoming::MAX_MESSAGE_BYTES;
pub(crate) use profile::{ObstacleErrors, Profile};
