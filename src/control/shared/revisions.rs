//! Which orders a controller obeys.

use super::diagnosis;
use crate::model::condition::Condition;
use crate::model::orders::{Command, Orders, Stop};

/// Why orders are not followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the vehicle already has this one or a newer one")]
    NotNewer,
    #[error("a waypoint has a negative or non-finite number, so the vehicle holds")]
    Broken,
    #[error("its route lacks a vertex, or releases none or more than it has, so the vehicle holds")]
    Misshapen,
}

#[derive(Debug, Default)]
pub(crate) struct Revisions {
    newest: Option<u64>,
    /// What is wrong with the newest orders.
    flaw: Option<Refusal>,
}

impl Revisions {
    /// The orders to obey from now on.
    pub fn admit(&mut self, orders: Orders) -> Result<Orders, Refusal> {
        self.admit_with(orders, None)
    }

    /// The same for orders in which the caller may have found a `flaw` of its own.
    pub fn admit_with(
        &mut self,
        mut orders: Orders,
        flaw: Option<Refusal>,
    ) -> Result<Orders, Refusal> {
        if self.newest >= Some(orders.revision) {
            return Err(Refusal::NotNewer);
        }
        self.newest = Some(orders.revision);
        self.flaw = if orders.stops.iter().all(is_sound) { flaw } else { Some(Refusal::Broken) };
        // The vehicle must not go on with orders that have been replaced, so flawed ones stop it.
        if self.flaw.is_some() {
            orders.command = Command::Hold;
        }
        if orders.command != Command::Drive {
            orders.stops.clear();
        }
        Ok(orders)
    }

    /// 0 before any orders.
    pub fn newest(&self) -> u64 {
        self.newest.unwrap_or(0)
    }

    /// Whether the newest orders are obeyed as they were given.
    pub fn verdict(&self) -> Result<(), Refusal> {
        self.flaw.map_or(Ok(()), Err)
    }

    /// The vehicle's condition while they are not.
    pub fn complaint(&self) -> Option<Condition> {
        self.flaw.as_ref().map(diagnosis::refused)
    }
}

/// Whether a stop, which may come from any publisher, can be computed with.
fn is_sound(stop: &Stop) -> bool {
    let amounts = [stop.speed_limit, stop.passage.repair_seconds()];
    [stop.position.x, stop.position.y, stop.arrive, stop.depart].iter().all(|n| n.abs() < 1e12)
        && amounts.iter().flatten().all(|amount| (0.0..f64::INFINITY).contains(amount))
}
