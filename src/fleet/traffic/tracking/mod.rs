//! Follows the vehicles: where each is, how far it has come, and when it must be halted.

mod following;
mod placing;
mod stretches;
mod watch;
mod way_out;

pub(super) use following::{first_legs, forecast, observe_pose, observe_progress, stalled_for};
pub(super) use placing::{leg, place_as_told, resources_near};
pub(super) use stretches::check_stretches;
pub(super) use watch::{Watch, locate};
