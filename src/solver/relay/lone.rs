//! The bound on a lone vehicle's clock, for plans in which the convoy makes no repair.
//!
//! Let `a` be the route's first assisted road and `b` its last. The convoy arrives no sooner than
//! the vehicle has driven to both, with every repair on its way, plus the convoy's own time from
//! the one that is repaired second. A *share* of the arrival is bounded so, and the rest by the
//! convoy's own clock.

use super::Relay;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::paths::{Table, least_costs};

#[derive(Clone, Copy, PartialEq)]
enum Order {
    NearEndFirst,
    FarEndFirst,
}

const SHARES: [f64; 4] = [1.0, 0.7, 0.4, 0.1];

pub(super) fn bound(relay: &Relay) -> Result<Time, Stopped> {
    let _tables = relay.instance.hold_tables(6)?;
    let onward = onward(relay)?;
    let mut least = Time::NEVER;
    for order in [Order::NearEndFirst, Order::FarEndFirst] {
        // By the far end of `b`. Every share is safe, so the highest holds.
        let mut highest = vec![Time::ZERO; relay.instance.vertex_count];
        for share in SHARES {
            let costs = up_to_last_repair(relay, order, share)?;
            for (highest, cost) in highest.iter_mut().zip(costs) {
                *highest = cost.max(*highest);
            }
        }
        least = highest.into_iter().zip(&onward).map(|(a, &b)| a + b).fold(least, Time::min);
    }
    Ok(least)
}

/// By vertex: the convoy's time to the goal over the roads that need no repair.
fn onward(relay: &Relay) -> Result<Vec<Time>, Stopped> {
    let instance = relay.instance;
    least_costs(instance, instance.convoy().network.backwards(), instance.goal, |_, arc| {
        let is_open = arc.impeded().is_none_or(|road| instance.underway[road].is_finite());
        if is_open { arc.travel } else { Time::NEVER }
    })
}

/// By vertex: the least cost until the convoy is there, if that is the far end of `b`.
///
/// Safe: between `a` and `b` the convoy and the vehicle may take different ways. But the cost is
/// at least a weighted mean of what it would be if both took the one, or both the other, as long as
/// the convoy's way is given no more of each repair than the service weight. And where both take
/// one way, the cheapest approach meets it once and then follows it.
fn up_to_last_repair(relay: &Relay, order: Order, share: f64) -> Result<Vec<Time>, Stopped> {
    let Relay { instance, earliest, ground, .. } = relay;
    let (vehicle, count) = (&instance.movers[1], instance.vertex_count);
    let convoy_rate = if order == Order::NearEndFirst { 1.0 - share } else { 1.0 };
    let vehicle_rate = (instance.weight + share) * ground.pace[1];
    let mut repair_rate = instance.weight + share;
    if convoy_rate > 0.0 {
        repair_rate = repair_rate.min(instance.weight * (1.0 + vehicle_rate / convoy_rate));
    }
    let spread = |mut table: Table, rate: f64| {
        while let Some((cost, vertex)) = table.settle(instance.budget)? {
            for arc in ground.of(vertex) {
                let delay = arc.impeded().map_or(Time::ZERO, |road| ground.delay[road]);
                table.offer(arc.to, cost + arc.travel.scaled(rate) + delay.scaled(repair_rate));
            }
        }
        Ok(table.times)
    };
    let passes = if order == Order::NearEndFirst { [2.0, 1.0] } else { [1.0, 2.0] };
    let [before_joining, after_joining] = passes.map(|passes| convoy_rate + passes * vehicle_rate);

    let mut table = Table::new(count);
    table.offer(vehicle.start, vehicle.ready.scaled(share));
    let approach = spread(table, vehicle_rate)?;

    let mut table = Table::new(count);
    for vertex in (0..count as u32).filter(|&vertex| ground.is_home(vertex)) {
        let arcs = instance.convoy().network.out.of(vertex).iter();
        for arc in arcs.filter(|arc| !ground.is_home(arc.to)) {
            let enters = earliest.serviced[arc.road as usize].max(ground.at_home[vertex as usize]);
            table.offer(vertex, enters.scaled(1.0 - share));
        }
    }
    let unjoined = spread(table, before_joining)?;

    let mut table = Table::new(count);
    for (vertex, (&unjoined, &approach)) in (0..).zip(unjoined.iter().zip(&approach)) {
        table.offer(vertex, unjoined + approach);
    }
    let mut costs = spread(table, after_joining)?;

    instance.budget.spend(count / 4)?;
    for (vertex, cost) in (0..).zip(&mut costs) {
        let arcs = instance.convoy().network.backwards().of(vertex).iter();
        let over_b = arcs.filter(|arc| arc.impeded().is_some()).map(|arc| arc.travel).min();
        *cost += over_b.unwrap_or(Time::NEVER).scaled(1.0 - convoy_rate);
    }
    Ok(costs)
}
