//! Master control for VDA 5050 vehicles: routes and MQTT messages in; MQTT messages and reports out.
//!
//! MQTT may lose or repeat any message, and any party may restart. So nothing here reacts to an
//! event. [`MasterControl`] has a `pilot` for each vehicle, whose `reconciler` compares at each step
//! the last state in its `reception` with what the route `permit`s, and sends what is still missing.
//! What the vehicle cannot be asked again is in its `memory`.

mod address;
mod blockage;
mod hindrance;
mod incoming;
mod master_control;
mod memory;
mod order;
mod outgoing;
mod permit;
mod pilot;
mod profile;
mod reception;
mod reconciler;
mod repairs;
mod repeat;
mod start;
#[cfg(test)]
mod tests;
mod whereabouts;

pub(crate) use address::{Address, check_topic_level};
pub(crate) use incoming::MAX_MESSAGE_BYTES;
pub(crate) use master_control::MasterControl;
pub(crate) use permit::ReleasedRoute;
pub(crate) use pilot::Output;
pub(crate) use profile::Profile;
