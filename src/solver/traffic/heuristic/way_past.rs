//! Ways that lead past parked vehicles and over closed roads, and who would have to help.

use rand::Rng;

use super::marks::Marks;
use super::worker::{Worker, noise};
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::{End, Surface};
use crate::solver::traffic::scout::{Repair, Stride, Visit};

#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Vertex(u32),
    Repair(usize),
    Aside(&'a Marks),
}

impl<'a> Target<'a> {
    /// A vehicle's end if it has a fixed one, and otherwise aside.
    pub fn of(end: End, keep_clear: &'a Marks) -> Self {
        if let End::At(vertex) = end { Self::Vertex(vertex) } else { Self::Aside(keep_clear) }
    }
}

/// The luck of one search for a way.
#[derive(Clone, Copy)]
pub(super) struct Whims {
    seed: u64,
    /// By how much a lane's time may be overstated, as a share.
    spread: f64,
    /// What a parked vehicle or a road that needs help costs, in legs.
    toll: f64,
}

impl Whims {
    /// The same every time, and round parked vehicles wherever that is possible.
    pub const NONE: Self = Self { seed: 0, spread: 0.0, toll: 1e4 };
}

impl Worker<'_> {
    pub(super) fn whims(&mut self) -> Whims {
        Whims {
            seed: self.random.random(),
            spread: self.factor(0.05, 4.0),
            toll: self.factor(1.0, 300.0),
        }
    }

    /// The other vehicles that can repair a road: service vehicles first, and the soonest first.
    pub(super) fn helpers(&self, road: usize, user: usize) -> Result<Vec<usize>, Stopped> {
        let (mut helpers, end) = (Vec::new(), self.scene.ways(road).next().map(|way| way.0));
        for (vehicle, mover) in self.scene.movers.iter().enumerate() {
            if let Some(end) = end.filter(|_| vehicle != user && mover.can_repair(road)) {
                let last = self.draft.last(vehicle);
                let there = last.arrive
                    + self.scene.distances(mover, end, &self.budget)?.from(last.vertex.0);
                helpers.push((!mover.serves(), there, vehicle));
            }
        }
        helpers.sort_unstable();
        Ok(helpers.into_iter().map(|(.., vehicle)| vehicle).collect())
    }

    pub(super) fn first_closed_road(&self, way: &[Stride]) -> Option<usize> {
        let closed = way.iter().find(|stride| stride.visit.repair == Some(Repair::Wanted))?;
        self.scene.road_of(closed.link.edge)
    }

    /// The vehicles that are parked on a way, each with the vertex before which it is met.
    pub(super) fn blockers<'w>(
        &'w self,
        vehicle: usize,
        way: &'w [Stride],
    ) -> impl Iterator<Item = (usize, u32)> {
        way.iter()
            .filter_map(move |stride| Some((self.parked_on(stride.link, vehicle)?, stride.link.to)))
    }

    fn parked_on(&self, link: Link, vehicle: usize) -> Option<usize> {
        self.scene.aisles.ahead(link).find_map(|it| self.draft.holds.parked_on(it, vehicle))
    }

    /// A way from the end of a vehicle's route that may lead past parked vehicles and over roads
    /// that others must open first.
    pub(super) fn way_past_others(
        &mut self,
        vehicle: usize,
        target: Target,
        whims: Whims,
    ) -> Result<Option<Vec<Stride>>, Stopped> {
        let (scene, draft, mover) = (self.scene, &self.draft, &self.scene.movers[vehicle]);
        let toll = self.leg_time(vehicle).max(Time::from_seconds(1.0)).scaled(whims.toll);
        let entries: Vec<(u32, Link)> = match target {
            Target::Repair(road) => {
                scene.ways(road).filter(|way| mover.repairing(way.1, road).is_finite()).collect()
            }
            _ => Vec::new(),
        };
        let to_goal = match target {
            Target::Vertex(goal) => Some(scene.distances(mover, goal, &self.budget)?),
            _ => None,
        };
        let is_target = |vertex: u32| match target {
            Target::Vertex(goal) => vertex == goal,
            Target::Repair(_) => entries.iter().any(|way| way.0 == vertex),
            Target::Aside(marks) => {
                let is_fussy = mover.serves() && (marks.is_empty() || whims.seed & 3 != 0);
                !marks.has_any(scene.aisles.at(vertex))
                    && (!is_fussy || scene.may_park(mover, vertex, true))
            }
        };
        let cross = |visit: &Visit, _, link: Link| {
            let travel = mover.pace.travel(link);
            let mut next = visit.then((visit.time + travel, false));
            match scene.surface(link) {
                Surface::Walled => next.time = Time::NEVER,
                Surface::Impeded(road) if !draft.free_at()[road].is_finite() => {
                    if mover.can_repair(road) {
                        next = visit.then((visit.time + mover.repairing(link, road), true));
                    } else {
                        let price = toll.scaled(0.5 + noise(!whims.seed, road));
                        next.price +=
                            if scene.soonest[road].is_finite() { price } else { Time::NEVER };
                        next.repair = Some(Repair::Wanted);
                    }
                }
                _ => {}
            }
            let parked = scene.aisles.ahead(link).find_map(|it| draft.holds.parked_on(it, vehicle));
            next.price += travel.scaled(whims.spread * noise(whims.seed, link.edge as usize));
            next.price +=
                toll.scaled(parked.map_or(0.0, |it| {
                    if scene.movers[it].end == End::Unmoved { 1e3 } else { 1.0 }
                }));
            next
        };
        let ahead = |vertex| to_goal.as_ref().map_or(Time::ZERO, |table| table.from(vertex));
        let start = (draft.last(vehicle).vertex.0, Time::ZERO);
        let way = self.scout.way((scene.aisles, &self.budget), start, is_target, ahead, cross)?;
        Ok(way.map(|mut way| {
            let end = way.last().map_or(start.0, |last| last.link.to);
            let repair = entries.iter().find(|way| way.0 == end);
            way.extend(repair.map(|&(from, link)| Stride {
                from,
                link,
                visit: Visit::start(Time::ZERO),
            }));
            way
        }))
    }
}
