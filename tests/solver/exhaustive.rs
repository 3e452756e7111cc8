//! A naive search, second by second, over everything that all the vehicles can do.
//! It needs whole-second times and shares no code with the planner.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use assisted_planner::model::{Edge, Impediment, Problem, Role, Vehicle};
use rustc_hash::FxHashSet;

/// Costs are counted in quarter seconds, so that weights such as 0.25 stay whole.
const PARTS: f64 = 4.0;
const MAX_VEHICLES: usize = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Driver {
    heading_for: u8,
    seconds_left: u8,
    /// The bit of the impediment that it is repairing.
    repairing: u16,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct World {
    drivers: [Driver; MAX_VEHICLES],
    repaired: u16,
    /// Stops counting once no repair is under way.
    clock: u8,
}

/// The optimal cost in seconds, if there is a plan.
pub fn optimum(problem: &Problem) -> Option<f64> {
    let mut start = World::default();
    for (driver, vehicle) in start.drivers.iter_mut().zip(problem.vehicles()) {
        (driver.heading_for, driver.seconds_left) =
            (vehicle.start.index() as u8, vehicle.available_at as u8);
    }
    let last_event =
        problem.impediments().iter().filter_map(|i| i.repair_ends).fold(0.0, f64::max) as u8;
    let (mut open, mut seen) = (BinaryHeap::from([Reverse((0, start))]), FxHashSet::default());
    while let Some(Reverse((cost, mut world))) = open.pop() {
        finish_repairs(problem, &mut world);
        if !seen.insert(world) {
            continue;
        }
        let convoy = world.drivers[0];
        if convoy.seconds_left == 0 && usize::from(convoy.heading_for) == problem.goal().index() {
            return Some(f64::from(cost) / PARTS);
        }
        for (index, vehicle) in problem.vehicles().iter().enumerate() {
            let weight = if index == 0 { 0.0 } else { problem.service_weight() };
            for driver in departures(problem, &world, vehicle, world.drivers[index]) {
                let mut next = world;
                next.drivers[index] = driver;
                open.push(Reverse((
                    cost + (f64::from(driver.seconds_left) * weight * PARTS) as u32,
                    next,
                )));
            }
        }
        for driver in &mut world.drivers {
            driver.seconds_left = driver.seconds_left.saturating_sub(1);
        }
        world.clock = last_event.min(world.clock + 1);
        open.push(Reverse((cost + PARTS as u32, world)));
    }
    None
}

fn finish_repairs(problem: &Problem, world: &mut World) {
    for driver in world.drivers.iter_mut().filter(|driver| driver.seconds_left == 0) {
        world.repaired |= std::mem::take(&mut driver.repairing);
    }
    for (index, impediment) in problem.impediments().iter().enumerate() {
        if impediment.repair_ends.is_some_and(|ends| ends <= f64::from(world.clock)) {
            world.repaired |= 1 << index;
        }
    }
}

fn departures(problem: &Problem, world: &World, vehicle: &Vehicle, driver: Driver) -> Vec<Driver> {
    let mut all = Vec::new();
    for edge in problem.graph().edges().iter().filter(|_| driver.seconds_left == 0) {
        let directions = [(edge.from, edge.to), (edge.to, edge.from)];
        for &(from, to) in &directions[..if edge.one_way { 1 } else { 2 }] {
            let Some(travel) =
                travel(edge, vehicle).filter(|_| from.index() == usize::from(driver.heading_for))
            else {
                continue;
            };
            let on_road = |i: &Impediment| directions.contains(&(i.from, i.to));
            let impeded = problem
                .impediments()
                .iter()
                .position(on_road)
                .filter(|i| world.repaired >> i & 1 == 0);
            let Some(delay) =
                impeded.map_or(Some(0.0), |i| delay(&problem.impediments()[i], vehicle))
            else {
                continue;
            };
            let repairing = impeded.map_or(0, |i| 1 << i);
            all.push(Driver {
                heading_for: to.index() as u8,
                seconds_left: (travel + delay) as u8,
                repairing,
            });
        }
    }
    all
}

fn travel(edge: &Edge, vehicle: &Vehicle) -> Option<f64> {
    let (barred, given) = match vehicle.role() {
        Role::Convoy => (edge.bars_convoy, edge.convoy_time),
        Role::Service => (edge.bars_service, edge.service_time),
    };
    let speed = vehicle.speed.min(edge.speed_limit.unwrap_or(f64::INFINITY));
    (!barred).then(|| given.unwrap_or_else(|| edge.length.unwrap() / speed))
}

fn delay(impediment: &Impediment, vehicle: &Vehicle) -> Option<f64> {
    if let (Some(kind), Some(kinds)) = (&impediment.kind, &vehicle.repairs)
        && !kinds.contains(kind)
    {
        return None;
    }
    match vehicle.role() {
        Role::Convoy => (!impediment.blocks_convoy).then_some(impediment.convoy_delay),
        Role::Service => (!impediment.blocks_service).then_some(impediment.service_delay),
    }
}
