//! What the operator is told: what each vehicle is doing, and what is wrong.

mod activity;
mod trouble;

pub(crate) use activity::{Activity, VehicleStatus, vehicle_statuses};
pub(super) use trouble::{first_few, trouble_of, warnings};
