//! Unties knots by adding to the ends of routes: whoever is parked in the way moves aside first.
//!
//! The vehicles then take turns, which is slow. But every step leaves a sound draft, and it lets
//! two vehicles back away together, or open roads for each other, as no order of planning can.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::marks::Marks;
use super::sipp::{Errand, Finish, Job};
use super::worker::{Worker, noise};
use crate::model::Time;
use crate::solver::shared::budget::Stop;
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::{End, Lane};
use crate::solver::traffic::scout::{Repair, Stride, Visit};

/// How many vehicles may wait for each other's moves.
const MAX_DEPTH: usize = 7;
/// How many ways one attempt may look for, on top of some for each road that it opens.
const MAX_TRIES: usize = 300;

#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Vertex(u32),
    Repair(usize),
    Aside(&'a Marks),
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
    /// Tries to bring a vehicle to its end, and then all that this has displaced back to theirs.
    /// Leaves the draft as it was unless more vehicles are done afterwards.
    pub(super) fn push_through(&mut self, vehicle: usize) -> Result<bool, Stop> {
        let (mark, before) = (self.draft.mark(), self.draft.score());
        let mut is_owed: Vec<bool> = self.draft.parts().iter().map(|part| part.is_done).collect();
        is_owed[vehicle] = true;
        let (mut tries, nothing) = (MAX_TRIES, Marks::default());
        let mut next = Some(vehicle);
        while let Some(pushed) = next {
            let mover = &self.scene.movers[pushed];
            let (finish, target) = match mover.end {
                End::At(goal) => (Finish::At(goal), Target::Vertex(goal)),
                _ => (Finish::Aside(&nothing), Target::Aside(&nothing)),
            };
            tries = tries.saturating_sub(4);
            // Nobody is pushed for a vehicle that only goes home.
            let goes_home = mover.serves() && mover.end != End::Parked;
            is_owed[pushed] = !goes_home;
            let has_gone = self.send(&Errand::new(pushed, &[], finish))?
                || goes_home
                || self.go(pushed, target, 0, &mut tries)?;
            let displaced: Vec<usize> =
                self.undone().into_iter().filter(|&it| is_owed[it]).collect();
            next = displaced.choose(&mut self.random).copied();
            if !has_gone || tries == 0 {
                break;
            }
        }
        let is_better = next.is_none() && self.draft.score().undone < before.undone;
        if !is_better {
            self.draft.roll_back(mark);
        }
        Ok(is_better)
    }

    fn go(
        &mut self,
        vehicle: usize,
        target: Target,
        depth: usize,
        tries: &mut usize,
    ) -> Result<bool, Stop> {
        let (mut whims, mut failures) = (self.whims(), 0);
        while *tries > 0 && failures < if depth == 0 { 6 } else { 2 } && depth < MAX_DEPTH {
            *tries -= 1;
            let Some(way) = self.way_past_others(vehicle, target, whims)? else { break };
            let mark = self.draft.mark();
            let has_worked = if let Some(road) = self.first_closed_road(&way) {
                let is_open = self.open(road, vehicle, depth, tries)?;
                *tries += if is_open { 12 } else { 0 };
                is_open
            } else if let Some(other) = self.pick_blocker(vehicle, &way) {
                let keep_clear = self.room_for(other, &way, target);
                self.go(other, Target::Aside(&keep_clear), depth + 1, tries)?
            } else {
                return self.drive(vehicle, target, &way);
            };
            if !has_worked {
                self.draft.roll_back(mark);
                (whims, failures) = (self.whims(), failures + 1);
            }
        }
        Ok(false)
    }

    fn whims(&mut self) -> Whims {
        Whims {
            seed: self.random.random(),
            spread: self.factor(0.05, 4.0),
            toll: self.factor(1.0, 300.0),
        }
    }

    /// Nobody is parked on the way, so the vehicle can at worst wait until all have passed.
    fn drive(&mut self, vehicle: usize, target: Target, way: &[Stride]) -> Result<bool, Stop> {
        match target {
            Target::Vertex(goal) => self.send(&Errand::new(vehicle, &[], Finish::At(goal))),
            Target::Repair(road) => {
                let jobs = [Job { road, from: None, deadline: Time::NEVER }];
                self.send(&Errand::new(vehicle, &jobs, Finish::Anywhere))
            }
            Target::Aside(_) => {
                let spot =
                    way.last().map_or(self.draft.last(vehicle).vertex.0, |last| last.link.to);
                self.send(&Errand::new(vehicle, &[], Finish::At(spot)))
            }
        }
    }

    fn open(
        &mut self,
        road: usize,
        user: usize,
        depth: usize,
        tries: &mut usize,
    ) -> Result<bool, Stop> {
        let mut helpers = self.helpers(road, user)?;
        if self.random.random_bool(0.3) {
            helpers.shuffle(&mut self.random);
        }
        for &helper in helpers.iter().take(3) {
            let mark = self.draft.mark();
            if self.go(helper, Target::Repair(road), depth + 1, tries)? {
                return Ok(self.draft.free_at()[road].is_finite());
            }
            self.draft.roll_back(mark);
        }
        Ok(false)
    }

    /// The other vehicles that can repair a road: service vehicles first, and the soonest first.
    pub(super) fn helpers(&self, road: usize, user: usize) -> Result<Vec<usize>, Stop> {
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

    fn pick_blocker(&mut self, vehicle: usize, way: &[Stride]) -> Option<usize> {
        let blockers: Vec<_> = self.blockers(vehicle, way).collect();
        let chosen = if self.random.random_bool(0.7) { blockers.last() } else { blockers.first() };
        chosen.map(|&(other, _)| other)
    }

    /// Where a blocker must not stop: on the way, or mostly where it would be shut in afterwards.
    fn room_for(&mut self, blocker: usize, way: &[Stride], target: Target) -> Marks {
        let aisles = self.scene.aisles;
        let mut keep_clear = match target {
            Target::Aside(outer) if self.random.random_bool(0.5) => outer.clone(),
            _ => Marks::default(),
        };
        keep_clear.add_way(aisles, way);
        let mover = &self.scene.movers[blocker];
        let (Some(last), true) = (way.last(), self.random.random_bool(0.6)) else {
            return keep_clear;
        };
        let wanted = mover.goal().unwrap_or(way[0].from);
        let mut is_outside = vec![false; aisles.vertex_count()];
        let mut pending = vec![wanted];
        while let Some(vertex) = pending.pop() {
            if vertex != last.link.to && !std::mem::replace(&mut is_outside[vertex as usize], true)
            {
                pending.extend(aisles.towards(vertex).iter().map(|link| link.to));
            }
        }
        // A vertex is its own first resource.
        let shut_in = (0..aisles.vertex_count() as u32).filter(|&it| !is_outside[it as usize]);
        shut_in.for_each(|vertex| keep_clear.add(&aisles.at(vertex)[..1]));
        keep_clear
    }

    /// A way from the end of a vehicle's route that may lead past parked vehicles and over roads
    /// that others must open first.
    pub(super) fn way_past_others(
        &mut self,
        vehicle: usize,
        target: Target,
        whims: Whims,
    ) -> Result<Option<Vec<Stride>>, Stop> {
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
            match scene.lane(link) {
                Lane::Walled => next.time = Time::NEVER,
                Lane::Impeded(road) if !draft.free_at()[road].is_finite() => {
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
