//! What comes out of the fleet.

use super::missions::MissionPlan;
use super::planning::SearchJob;
use super::request::{Refusal, Ticket};
use super::traffic::TrafficJob;
use crate::model::orders::Orders;

/// What is to be done after some events. Store the state before publishing any of it.
#[derive(Debug, Default)]
pub(crate) struct Outputs {
    pub searches: Vec<SearchJob>,
    pub traffic_searches: Vec<TrafficJob>,
    pub answers: Vec<(Ticket, Result<MissionPlan, Refusal>)>,
    /// New revisions, oldest first.
    pub plans: Vec<MissionPlan>,
    /// Stops for service vehicles that have done their part of a plan that stands. In single
    /// file, all new orders: a plan only repeats them.
    pub releases: Vec<Orders>,
    /// In single file, the vehicles that have a new route beyond the same stretch.
    pub rerouted: Vec<String>,
    pub impediments_changed: bool,
    pub missions_changed: bool,
}

impl Outputs {
    pub(crate) fn has_orders(&self) -> bool {
        !self.plans.is_empty() || !self.releases.is_empty()
    }
}
