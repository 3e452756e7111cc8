//! A vehicle's configuration.

use std::sync::Arc;

use super::address::Address;
use crate::control::shared::obstacles::ObstacleTerms;
use crate::model::lif::LifLayout;

/// All that is configured for one vehicle.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// Its name in ROS.
    pub name: String,
    pub address: Address,
    pub layout: Arc<LifLayout>,
    /// The `actionType` that repairs a road.
    pub repair_action: String,
    /// Whether it takes the layout's curves.
    pub trajectories: bool,
    /// Metres within which a node counts as reached.
    pub node_tolerance: f64,
    /// Seconds without a state after which it is lost.
    pub state_timeout: f64,
    /// The `errorType`s which mean that the lane ahead is impeded.
    pub obstacle_errors: Vec<String>,
    pub obstacle_terms: ObstacleTerms,
}
