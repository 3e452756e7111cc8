//! Lower bounds that leave the traffic out, so that they hold whoever meets whom.

use std::sync::Arc;

use super::aisles::Link;
use super::scene::{End, Mover, Scene, Surface};
use super::scout::Scout;
use crate::model::{Role, Time};
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::shared::paths::Table;
use crate::solver::shared::spread::{Movement, Spread};

/// One vehicle for all those that drive and repair alike.
struct Classes<'a> {
    scene: &'a Scene<'a>,
    movers: Vec<&'a Mover>,
}

impl Movement for Classes<'_> {
    type Arc = Link;

    fn out_of(&self, _: usize, vertex: u32) -> &[Link] {
        self.scene.aisles.out_of(vertex)
    }

    fn along(&self, _: usize, road: usize) -> impl Iterator<Item = (u32, Link)> {
        self.scene.ways(road)
    }

    #[inline]
    fn cross(&self, class: usize, link: Link, now: Time, free_at: &[Time]) -> (u32, Time) {
        (link.to, self.scene.cross(self.movers[class], link, now, free_at).0)
    }

    #[inline]
    fn repair(&self, class: usize, link: Link, now: Time) -> Option<(usize, Time)> {
        self.scene
            .road_of(link.edge)
            .map(|road| (road, now + self.movers[class].repairing(link, road)))
    }
}

/// By road: how soon it can be free.
///
/// Safe: vehicles that drive and repair alike spread as one, from all their starts, which makes
/// none later. One that repairs nothing frees nothing.
pub(super) fn soonest_repairs(scene: &Scene, budget: &Budget) -> Result<Vec<Time>, Stopped> {
    let is_alike =
        |a: &Mover, b: &Mover| Arc::ptr_eq(&a.pace, &b.pace) && Arc::ptr_eq(&a.delays, &b.delays);
    let (mut movers, mut starts) = (Vec::<&Mover>::new(), Vec::new());
    for mover in scene.movers.iter().filter(|mover| mover.end != End::Unmoved) {
        let known = movers.iter().position(|class| is_alike(class, mover));
        if known.is_some() || mover.delays.iter().any(|delay| delay.is_finite()) {
            starts.push((known.unwrap_or(movers.len()), mover));
            movers.extend(known.is_none().then_some(mover));
        }
    }
    let first_road = movers.len() * scene.aisles.vertex_count();
    let _memory = budget.hold(first_road * size_of::<Time>())?;
    let mut spread = Spread::new(movers.len(), scene.aisles.vertex_count(), scene.road_count());
    for (class, mover) in starts {
        spread.reach(class, (mover.start, mover.ready));
    }
    let mut times = spread.run(&Classes { scene, movers }, &scene.underway, budget, drop)?;
    Ok(times.split_off(first_road))
}

/// A vehicle's earliest arrival on an empty site where the roads become free at these times.
pub(super) fn arrival_alone(
    scene: &Scene,
    (mover, goal): (&Mover, u32),
    free_at: &[Time],
    scout: &mut Scout,
    budget: &Budget,
) -> Result<Time, Stopped> {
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
pub(super) fn shared_prices(scene: &Scene, budget: &Budget) -> Result<Time, Stopped> {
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
) -> Result<Vec<Time>, Stopped> {
    let step = |&link: &Link| {
        let price = match scene.surface(link) {
            Surface::Clear => Time::ZERO,
            Surface::Impeded(road) => price(road),
            Surface::Walled => Time::NEVER,
        };
        (link.to, mover.pace.travel(link) + price)
    };
    let steps = |vertex| scene.aisles.towards(vertex).iter().map(&step);
    Table::from_source(scene.aisles.vertex_count(), goal).fill(budget, steps)
}
