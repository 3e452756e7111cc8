//! Driving a plan through Nav2's `follow_path`.
//!
//! A [`Pilot`] asks its `execution` for the line ahead, `goals` keeps Nav2 on that line, `speed` passes
//! on the lanes' limits, and `blockage` decides when a road is to be reported as impeded.

mod blockage;
mod execution;
mod goals;
mod pilot;
mod settings;
mod speed;
#[cfg(test)]
mod tests;

pub(crate) use goals::{GoalEvent, GoalId, MOST_GOALS, Request};
pub(crate) use pilot::{Output, Pilot};
pub(crate) use settings::Settings;
pub(crate) use speed::SpeedLimit;
