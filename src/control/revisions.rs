//! Which orders a controller obeys.

use super::track::is_sound;
use crate::model::orders::{Command, Orders};

/// Why orders are not followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the vehicle already has this one or a newer one")]
    NotNewer,
    #[error("a waypoint has a negative or non-finite number, so the vehicle holds")]
    Broken,
}

/// The orders to obey in place of those `in_force`, and whether they are as they were given.
pub(super) fn admit(
    mut orders: Orders,
    in_force: Option<&Orders>,
) -> Result<(Orders, Result<(), Refusal>), Refusal> {
    if in_force.is_some_and(|known| known.revision >= orders.revision) {
        return Err(Refusal::NotNewer);
    }
    // The vehicle must not go on with orders that have been replaced, so broken ones stop it.
    let verdict = if orders.stops.iter().all(is_sound) { Ok(()) } else { Err(Refusal::Broken) };
    if verdict.is_err() {
        orders.command = Command::Hold;
    }
    if orders.command != Command::Drive {
        orders.stops.clear();
    }
    Ok((orders, verdict))
}
