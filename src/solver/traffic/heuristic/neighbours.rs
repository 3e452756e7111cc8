//! Picks small groups of vehicles that may do better when planned again.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};

use super::rebuild::Group;
use super::worker::Worker;
use crate::model::Time;
use crate::solver::shared::budget::Stop;
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::End;

const MAX_GROUP: usize = 8;

impl Worker<'_> {
    /// `None` when no vehicle could do better.
    pub(super) fn pick_group(&mut self, is_committed: &[bool]) -> Result<Option<Group>, Stop> {
        self.budget.spend(4 + self.scene.movers.len() / 32)?;
        let has_roads = self.scene.road_count() > 0;
        let grace = if self.random.random_bool(0.15) {
            self.factor(4.0, 400.0)
        } else {
            self.factor(1.0, 4.0)
        };
        let mut group = Group {
            rethinks: has_roads && self.random.random_bool(0.6),
            grace,
            ..Group::default()
        };
        let undone = self.undone();
        if let Some(&vehicle) =
            undone.choose(&mut self.random).filter(|_| self.random.random_bool(0.3))
        {
            (group.vehicles, group.rethinks) = (self.in_way_of(vehicle)?, true);
        } else {
            let Some(vehicle) = self.pick_costly(is_committed) else { return Ok(None) };
            match self.scene.movers[vehicle].goal() {
                Some(_) => group.vehicles.push(vehicle),
                None => self.around_service(vehicle, &mut group),
            }
        }
        let size = self.factor(1.5, MAX_GROUP as f64 + 1.0) as usize;
        for _ in 0..size {
            let Some(&member) =
                group.vehicles.choose(&mut self.random).filter(|_| group.vehicles.len() < size)
            else {
                break;
            };
            let mut others = self.in_way_of_best(member)?;
            others.shuffle(&mut self.random);
            for other in others {
                let is_new = !group.vehicles.contains(&other)
                    && self.scene.movers[other].end != End::Unmoved;
                group.vehicles.extend((is_new && group.vehicles.len() < size).then_some(other));
            }
        }
        if group.vehicles.len() < size
            && self.random.random_bool(if has_roads { 0.3 } else { 0.05 })
        {
            let other = self.random.random_range(0..self.scene.movers.len());
            let is_new =
                !group.vehicles.contains(&other) && self.scene.movers[other].end != End::Unmoved;
            group.vehicles.extend(is_new.then_some(other));
        }
        let first = usize::from(self.random.random_bool(0.8)).min(group.vehicles.len());
        group.vehicles[first..].shuffle(&mut self.random);
        Ok(Some(group))
    }

    /// A vehicle that costs more than it would alone, the more likely the more it does.
    fn pick_costly(&mut self, is_committed: &[bool]) -> Option<usize> {
        let (scene, draft) = (self.scene, &self.draft);
        let weight = |vehicle: usize| {
            let (mover, part) = (&scene.movers[vehicle], &draft.parts()[vehicle]);
            match mover.goal() {
                // Its repairs are booked to others.
                Some(_) if scene.road_count() > 0 => part.cost - mover.floor.scaled(0.9),
                Some(_) => part.cost - mover.floor,
                None => part.route.busy_time().scaled(0.3),
            }
        };
        let weights: Vec<f64> = (0..scene.movers.len())
            .map(|it| {
                weight(it).ticks().max(0.0).sqrt()
                    * if is_committed.get(it) == Some(&true) { 0.2 } else { 1.0 }
            })
            .collect();
        let mut left = weights.iter().sum::<f64>() * self.random.random::<f64>();
        weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        })
    }

    /// A service vehicle alone, with the users of its repairs, or just the users of one of them.
    fn around_service(&mut self, vehicle: usize, group: &mut Group) {
        let draft = &self.draft;
        let users =
            |road| draft.users(road).map(|user| user.vehicle).filter(move |&it| it != vehicle);
        let roads = draft.repairs(draft.route(vehicle)).map(|(_, road)| road);
        let useful: Vec<usize> = roads.filter(|&road| users(road).next().is_some()).collect();
        match (useful.choose(&mut self.random), self.random.random_range(0..8)) {
            (Some(&road), 0..3) => {
                group.vehicles.extend(users(road));
                (group.rethinks, group.shunned) =
                    (true, self.random.random_bool(0.6).then_some(road));
            }
            (Some(_), 3..6) => {
                (group.rethinks, group.relieved) = (false, Some(vehicle));
                let all = useful.iter().flat_map(|&road| users(road));
                group.vehicles = all.choose_multiple(&mut self.random, MAX_GROUP);
            }
            (_, 6) => {
                group.vehicles = useful
                    .iter()
                    .flat_map(|&road| users(road))
                    .choose_multiple(&mut self.random, MAX_GROUP);
                group.vehicles.push(vehicle);
            }
            _ => group.vehicles.push(vehicle),
        }
        group.vehicles.sort_unstable();
        group.vehicles.dedup();
        group.vehicles.shuffle(&mut self.random);
    }

    /// Who is in the way if a vehicle leaves its route somewhere, and heads straight for its goal.
    fn in_way_of_best(&mut self, vehicle: usize) -> Result<Vec<usize>, Stop> {
        let (scene, draft, mover) = (self.scene, &self.draft, &self.scene.movers[vehicle]);
        let waypoints = &draft.route(vehicle).waypoints;
        let mut others = Vec::new();
        let mut meet = |link: Link, since: Time, until: Time| {
            let holders = scene
                .aisles
                .ahead(link)
                .flat_map(|it| draft.holds.holders((it, since, until), vehicle));
            others.extend(holders);
        };
        self.budget.spend(waypoints.len() / 4)?;
        let to_goal =
            mover.goal().map(|goal| scene.distances(mover, goal, &self.budget)).transpose()?;
        match to_goal.filter(|_| scene.road_count() == 0 || self.random.random_bool(0.5)) {
            Some(to_goal) => {
                let arrival = draft.last(vehicle).arrive;
                let can_gain =
                    waypoints.partition_point(|it| it.arrive + to_goal.from(it.vertex.0) < arrival);
                let branch = if self.random.random_bool(0.3) {
                    0
                } else {
                    self.random.random_range(0..can_gain.max(1))
                };
                let (mut vertex, mut time) = (waypoints[branch].vertex.0, waypoints[branch].arrive);
                let (mut is_reversed, fickleness) =
                    (self.random.random::<bool>(), self.random.random_range(0.1_f64..0.7).powi(2));
                for _ in 0..2 * waypoints.len() + 64 {
                    is_reversed ^= self.random.random_bool(fickleness);
                    let leads_on = |it: &&Link| {
                        mover.pace.travel(**it) + to_goal.from(it.to) <= to_goal.from(vertex)
                    };
                    let mut links = scene.aisles.out_of(vertex).iter().filter(leads_on);
                    let Some(&link) = (if is_reversed { links.next_back() } else { links.next() })
                    else {
                        break;
                    };
                    let travel = mover.pace.travel(link);
                    let stays = if Some(link.to) == mover.goal() { Time::NEVER } else { travel };
                    meet(link, time, time + travel + stays);
                    (vertex, time) = (link.to, time + travel);
                }
            }
            // Its own way, without its waits; and for one that makes way, where it stood.
            None => {
                let mut time = mover.ready;
                for (from, to) in draft.route(vehicle).legs() {
                    let Some(link) = scene.aisles.link(from.vertex, to.edge) else { continue };
                    let parks = if mover.serves() && self.random.random_bool(0.2) {
                        Time::NEVER
                    } else {
                        to.arrive
                    };
                    meet(link, time, parks);
                    time += to.arrive - from.depart;
                }
                others.extend(draft.in_way(vehicle, &mover.standing()).take(1));
            }
        }
        others.sort_unstable();
        others.dedup();
        Ok(others)
    }
}
