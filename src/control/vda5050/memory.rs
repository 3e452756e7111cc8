//! What must outlive the adapter: each vehicle's order and finished repairs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::order::Order;
use super::repairs::FinishedRepairs;
use crate::control::shared::store::Stored;

/// How far the vehicle has come with the newest revision that it keeps to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Confirmed {
    pub revision: u64,
    pub reached: usize,
}

/// Where a vehicle stands with its orders.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Standing {
    pub order: Option<Order>,
    pub confirmed: Confirmed,
}

impl Standing {
    pub fn confirm(&mut self, confirmed: Confirmed) {
        self.confirmed = self.confirmed.max(confirmed);
    }

    pub fn confirm_order(&mut self) {
        let Some(order) = &self.order else { return };
        if let Some(reached) = order.stop_of(order.passed) {
            self.confirm(Confirmed { revision: order.revision, reached });
        }
    }

    pub fn running_order(&self) -> Option<&Order> {
        self.order.as_ref().filter(|order| !order.over)
    }

    /// The released lane that the vehicle is on or about to take.
    pub fn lane_ahead(&self) -> Option<[&str; 2]> {
        let order = self.running_order().filter(|order| order.accepted)?;
        order.lane_to(order.passed + 1)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Failure {
    pub at: f64,
    pub road: [String; 2],
    /// The newest that the planner had sent by then.
    pub revision: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Memory {
    pub standing: Standing,
    pub repairs: FinishedRepairs,
    pub failure: Option<Failure>,
}

/// By vehicle name.
pub(super) type Memories = BTreeMap<String, Memory>;

impl Stored for Memories {
    fn is_sound(&self) -> bool {
        self.values().filter_map(|memory| memory.standing.order.as_ref()).all(Order::is_sound)
    }
}
