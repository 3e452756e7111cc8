//! What a search is given.

use std::sync::Arc;

use crate::fleet::request::{Refusal, Ticket};
use crate::fleet::roads::{InForce, Place, SiteMap};
use crate::model::Role;
use crate::model::orders::{NamedImpediment, Stop};
use crate::solver::Options;

/// A vehicle as a search sees it.
#[derive(Clone, Debug)]
pub(in crate::fleet::planning) struct Participant {
    pub name: String,
    pub role: Role,
    pub speed: f64,
    pub repairs: Option<Vec<String>>,
    /// Seconds from now.
    pub free_in: f64,
    pub place: Place,
    /// Seconds left of the repair that it is in the middle of.
    pub repair_left: Option<f64>,
    /// What is left of its present route in this mission, if it has one.
    pub remaining: Option<Vec<Stop>>,
}

/// A service vehicle that would have been offered, and why it was not.
#[derive(Debug)]
pub(in crate::fleet::planning) struct LeftOut {
    pub refusal: Refusal,
    pub repairs: Option<Vec<String>>,
}

#[derive(Debug)]
pub(crate) struct SearchJob {
    pub(in crate::fleet::planning) ticket: Ticket,
    /// The fleet's count of changes when the snapshot was taken.
    pub(in crate::fleet::planning) changes: u64,
    pub(in crate::fleet::planning) map: Arc<SiteMap>,
    pub(in crate::fleet::planning) impediments: InForce,
    /// Repairs that are done, but not reported yet.
    pub(in crate::fleet::planning) unreported: Vec<NamedImpediment>,
    /// The convoy first.
    pub(in crate::fleet::planning) participants: Vec<Participant>,
    pub(in crate::fleet::planning) left_out: Vec<LeftOut>,
    pub(in crate::fleet::planning) goal: String,
    pub(in crate::fleet::planning) service_weight: f64,
    pub(in crate::fleet::planning) min_gain: f64,
    pub(in crate::fleet::planning) options: Options,
}
