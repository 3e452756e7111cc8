//! Which orders a controller obeys.

use crate::model::orders::{Command, Orders, Stop};

/// Why orders are not followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the vehicle already has this one or a newer one")]
    NotNewer,
    #[error("a waypoint has a negative or non-finite number, so the vehicle holds")]
    Broken,
}

/// The orders to obey in place of those `in_force`, and whether they are as they were given.
pub(crate) fn admit(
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

/// Whether a stop, which may come from any publisher, can be computed with.
fn is_sound(stop: &Stop) -> bool {
    let amounts = [stop.speed_limit, stop.passage.repair_seconds()];
    [stop.position.x, stop.position.y, stop.arrive, stop.depart].iter().all(|n| n.abs() < 1e12)
        && amounts.iter().flatten().all(|amount| (0.0..f64::INFINITY).contains(amount))
}
