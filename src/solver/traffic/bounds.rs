//! Lower bounds that leave the traffic out, so that they hold whoever meets whom.

use std::sync::Arc;

use super::scene::{End, Mover, Scene, Surface};
use super::scout::Scout;
use crate::model::{Role, Time};
use crate::solver::shared::budget::{Budget, Stop};
use crate::solver::shared::paths::Table;

/// By road: how soon it can be free.
///
/// Safe: the vehicles spread in all directions at once and use each other's repairs, and those
/// that drive and repair alike spread as one. A real vehicle takes only one of those ways.
pub(super) fn soonest_repairs(scene: &Scene, budget: &Budget) -> Result<Vec<Time>, Stop> {
    let is_alike =
        |a: &Mover, b: &Mover| Arc::ptr_eq(&a.pace, &b.pace) && Arc::ptr_eq(&a.delays, &b.delays);
    let (mut classes, mut starts) = (Vec::<&Mover>::new(), Vec::new());
    for mover in scene.movers.iter().filter(|mover| mover.end != End::Unmoved) {
        let known = classes.iter().position(|class| is_alike(class, mover));
        if known.is_some() || mover.delays.iter().any(|delay| delay.is_finite()) {
            starts.push((known.unwrap_or(classes.len()), mover));
            classes.extend(known.is_none().then_some(mover));
        }
    }
    let vertex_count = scene.aisles.vertex_count();
    let first_road = classes.len() * vertex_count;
    let _memory = budget.hold(first_road * size_of::<Time>())?;
    let node = |class: usize, vertex: u32| (class * vertex_count) as u32 + vertex;
    let mut table = Table::new(first_road + scene.road_count());
    for (class, mover) in starts {
        table.offer(node(class, mover.start), mover.ready);
    }
    for (road, &ends) in scene.underway.iter().enumerate() {
        table.offer((first_road + road) as u32, ends);
    }
    while let Some((now, settled)) = table.settle(budget)? {
        if let Some(road) = (settled as usize).checked_sub(first_road) {
            for (class, mover) in classes.iter().enumerate() {
                for (from, link) in scene.ways(road) {
                    let there = table.times[node(class, from) as usize];
                    table.offer(node(class, link.to), there.max(now) + mover.pace.travel(link));
                }
            }
            continue;
        }
        let class = settled as usize / vertex_count;
        for &link in scene.aisles.out_of(settled % vertex_count as u32) {
            let (arrive, _) = scene.cross(classes[class], link, now, &table.times[first_road..]);
            table.offer(node(class, link.to), arrive);
            if let Surface::Impeded(road) = scene.surface(link) {
                table.offer((first_road + road) as u32, now + classes[class].repairing(link, road));
            }
        }
    }
    Ok(table.times.split_off(first_road))
}

/// A vehicle's earliest arrival on an empty site where the roads become free at these times.
pub(super) fn arrival_alone(
    scene: &Scene,
    (mover, goal): (&Mover, u32),
    free_at: &[Time],
    scout: &mut Scout,
    budget: &Budget,
) -> Result<Time, Stop> {
    let to_goal = scene.distances(mover, goal, budget)?;
    let way = scout.way(
        (scene.aisles, budget),
        (mover.start, mover.ready),
        |vertex| vertex == goal,
        |vertex| to_goal.from(vertex),
        |visit, _, link| visit.then(scene.cross(mover, link, visit.time, free_at)),
    )?;
    Ok(way.map_or(Time::NEVER, |way| way.last().map_or(mover.ready, |last| last.visit.time)))
}

/// The least that a repair of this road by one of these vehicles adds to the convoys' travel.
/// `service_travel` says whether a service vehicle's drive along the road is counted too.
pub(super) fn repair_price<'a>(
    scene: &Scene,
    road: usize,
    movers: impl Iterator<Item = &'a Mover>,
    service_travel: bool,
) -> Time {
    let mut least = Time::NEVER;
    for mover in movers.filter(|mover| mover.can_repair(road)) {
        for (_, link) in scene.ways(road).filter(|&(_, link)| mover.pace.travel(link).is_finite()) {
            let repairing = mover.repairing(link, road);
            let delay = repairing - mover.pace.travel(link);
            least = least.min(match mover.role {
                Role::Convoy => delay,
                Role::Service => scene.weigh(if service_travel { repairing } else { delay }),
            });
        }
    }
    least
}

/// The convoys' shortest ways, where they share out the price of each repair.
///
/// Safe: a plan pays for every impeded road that a convoy crosses, once. Each convoy in turn is
/// charged for a road only what those before it have left of that price.
pub(super) fn shared_prices(scene: &Scene, budget: &Budget) -> Result<Time, Stop> {
    let mut left = Vec::new();
    for road in 0..scene.road_count() {
        budget.spend(1 + scene.movers.len() / 16)?;
        left.push(match (scene.underway[road].is_finite(), scene.soonest[road].is_finite()) {
            (true, _) => Time::ZERO,
            (_, true) => repair_price(scene, road, scene.movers.iter(), true),
            _ => Time::NEVER,
        });
    }
    let mut total = Time::ZERO;
    for (mover, goal) in scene.movers.iter().filter_map(|mover| Some((mover, mover.goal()?))) {
        let to_goal = costs_to(scene, mover, goal, |road| left[road], budget)?;
        let cost = to_goal[mover.start as usize];
        total += mover.ready + cost;
        // The convoy's least cost stands as long as each road keeps the drop in cost across it.
        let capped = |vertex: u32| to_goal[vertex as usize].min(cost);
        for (road, left) in left.iter_mut().enumerate().filter(|(_, left)| left.is_finite()) {
            let drops = scene
                .ways(road)
                .map(|(from, link)| capped(from) - capped(link.to) - mover.pace.travel(link));
            *left = (*left - drops.fold(Time::ZERO, Time::max)).max(Time::ZERO);
        }
    }
    Ok(total)
}

/// By vertex: the least travel to the goal plus the prices of the impeded roads on the way.
pub(super) fn costs_to(
    scene: &Scene,
    mover: &Mover,
    goal: u32,
    price: impl Fn(usize) -> Time,
    budget: &Budget,
) -> Result<Vec<Time>, Stop> {
    let mut table = Table::new(scene.aisles.vertex_count());
    table.offer(goal, Time::ZERO);
    while let Some((cost, vertex)) = table.settle(budget)? {
        for &link in scene.aisles.towards(vertex) {
            let price = match scene.surface(link) {
                Surface::Clear => Time::ZERO,
                Surface::Impeded(road) => price(road),
                Surface::Walled => continue,
            };
            table.offer(link.to, cost + mover.pace.travel(link) + price);
        }
    }
    Ok(table.times)
}
