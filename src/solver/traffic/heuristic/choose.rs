//! Picks the neighbourhoods that may do better when planned again.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};

use super::neighbourhood::Neighbourhood;
use super::worker::Worker;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::End;

/// Of one service vehicle's repairs, in one neighbourhood.
const MOST_USERS: usize = 8;

impl Worker<'_> {
    /// Those round a costly vehicle, or one that does not arrive. `None` when there is neither.
    pub(super) fn pick_neighbourhood(
        &mut self,
        costly: Option<usize>,
    ) -> Result<Option<Neighbourhood>, Stopped> {
        self.budget.spend(4 + self.scene.movers.len() / 32)?;
        // A vehicle that is shut in by impediments needs its start for longer.
        let has_roads = self.scene.road_count() > 0;
        let is_long = self.random.random_bool(if has_roads { 0.25 } else { 0.03 });
        let grace = if is_long { self.factor(4.0, 400.0) } else { self.factor(1.0, 2.5) };
        let mut neighbourhood = Neighbourhood {
            rethinks: has_roads && self.random.random_bool(0.6),
            grace,
            ..Neighbourhood::default()
        };
        let undone = self.undone().choose(&mut self.random).copied();
        match (undone.filter(|_| self.random.random_bool(0.3)), costly) {
            (Some(vehicle), _) => {
                (neighbourhood.vehicles, neighbourhood.rethinks) = (self.in_way_of(vehicle)?, true);
            }
            (None, Some(vehicle)) if self.scene.movers[vehicle].goal().is_some() => {
                neighbourhood.vehicles.push(vehicle);
            }
            (None, Some(vehicle)) => self.around_service(vehicle, &mut neighbourhood),
            (None, None) => return Ok(None),
        }
        let size = if has_roads { self.factor(1.5, 9.0) } else { self.factor(2.5, 12.0) };
        self.fill(&mut neighbourhood.vehicles, size as usize)?;
        let first = usize::from(self.random.random_bool(0.65)).min(neighbourhood.vehicles.len());
        neighbourhood.vehicles[first..].shuffle(&mut self.random);
        if self.random.random_bool(0.6) {
            let delay = |&it: &usize| self.draft.parts()[it].cost - self.scene.movers[it].floor;
            neighbourhood.vehicles[first..].sort_by_key(|it| std::cmp::Reverse(delay(it)));
        }
        Ok(Some(neighbourhood))
    }

    /// Adds vehicles that are in the members' way, and now and then any other.
    fn fill(&mut self, members: &mut Vec<usize>, size: usize) -> Result<(), Stopped> {
        let movers = &self.scene.movers;
        let add = |members: &mut Vec<usize>, other: usize| {
            if members.len() < size
                && !members.contains(&other)
                && movers[other].end != End::Unmoved
            {
                members.push(other);
            }
        };
        for _ in 0..size {
            let Some(&member) = members.choose(&mut self.random).filter(|_| members.len() < size)
            else {
                break;
            };
            let mut others = self.in_way_of_best(member)?;
            others.shuffle(&mut self.random);
            for other in others {
                add(members, other);
            }
        }
        if self.random.random_bool(if self.scene.road_count() > 0 { 0.3 } else { 0.05 }) {
            add(members, self.random.random_range(0..movers.len()));
        }
        Ok(())
    }

    /// A vehicle that costs more than it would alone, the more likely the more it does.
    pub(super) fn pick_costly(&mut self, is_committed: &[bool]) -> Option<usize> {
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
        let damping = |vehicle| if is_committed.get(vehicle) == Some(&true) { 0.2 } else { 1.0 };
        let weights: Vec<f64> = (0..scene.movers.len())
            .map(|it| weight(it).ticks().max(0.0).sqrt() * damping(it))
            .collect();
        let mut left = weights.iter().sum::<f64>() * self.random.random::<f64>();
        weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        })
    }

    /// A service vehicle alone, with the users of its repairs, or just the users of one of them.
    fn around_service(&mut self, vehicle: usize, neighbourhood: &mut Neighbourhood) {
        let draft = &self.draft;
        let users =
            |road| draft.users(road).map(|user| user.vehicle).filter(move |&it| it != vehicle);
        let roads = draft.repairs(draft.route(vehicle)).map(|(_, road)| road);
        let useful: Vec<usize> = roads.filter(|&road| users(road).next().is_some()).collect();
        match (useful.choose(&mut self.random), self.random.random_range(0..8)) {
            (Some(&road), 0..3) => {
                neighbourhood.vehicles.extend(users(road));
                (neighbourhood.rethinks, neighbourhood.shunned) =
                    (true, self.random.random_bool(0.6).then_some(road));
            }
            (Some(_), 3..6) => {
                (neighbourhood.rethinks, neighbourhood.relieved) = (false, Some(vehicle));
                let all = useful.iter().flat_map(|&road| users(road));
                neighbourhood.vehicles = all.choose_multiple(&mut self.random, MOST_USERS);
            }
            (_, 6) => {
                neighbourhood.vehicles = useful
                    .iter()
                    .flat_map(|&road| users(road))
                    .choose_multiple(&mut self.random, MOST_USERS);
                neighbourhood.vehicles.push(vehicle);
            }
            _ => neighbourhood.vehicles.push(vehicle),
        }
        neighbourhood.vehicles.sort_unstable();
        neighbourhood.vehicles.dedup();
        neighbourhood.vehicles.shuffle(&mut self.random);
    }

    /// Who would be in a vehicle's way if it did better.
    fn in_way_of_best(&mut self, vehicle: usize) -> Result<Vec<usize>, Stopped> {
        let (scene, mover) = (self.scene, &self.scene.movers[vehicle]);
        self.budget.spend(self.draft.route(vehicle).waypoints.len() / 4)?;
        let (legs, passes_start) = match mover.goal() {
            Some(goal) if scene.road_count() == 0 || self.random.random_bool(0.5) => {
                (self.straight_on(vehicle, goal)?, None)
            }
            _ => {
                (self.without_waits(vehicle), self.draft.in_way(vehicle, &mover.standing()).next())
            }
        };
        let spans = legs.iter().flat_map(|&(link, since, until)| {
            scene.aisles.ahead(link).map(move |it| (it, since, until))
        });
        let holders = spans.flat_map(|span| self.draft.holds.holders(span, vehicle));
        let mut others: Vec<usize> = holders.chain(passes_start).collect();
        others.sort_unstable();
        others.dedup();
        Ok(others)
    }

    /// A shortest way to the goal from somewhere on the route, and when it needs each link.
    fn straight_on(
        &mut self,
        vehicle: usize,
        goal: u32,
    ) -> Result<Vec<(Link, Time, Time)>, Stopped> {
        let (mover, route) = (&self.scene.movers[vehicle], self.draft.route(vehicle));
        let to_goal = self.scene.distances(mover, goal, &self.budget)?;
        let can_gain = route
            .waypoints
            .partition_point(|it| it.arrive + to_goal.from(it.vertex.0) < route.arrival());
        let branch = if self.random.random_bool(0.3) {
            0
        } else {
            self.random.random_range(0..can_gain.max(1))
        };
        let (mut vertex, mut time) =
            (route.waypoints[branch].vertex.0, route.waypoints[branch].arrive);
        let (mut is_reversed, fickleness) =
            (self.random.random::<bool>(), self.random.random_range(0.1_f64..0.7).powi(2));
        let mut legs = Vec::new();
        // Legs of no time could lead round in a circle.
        while legs.len() < 2 * route.waypoints.len() + 64 {
            is_reversed ^= self.random.random_bool(fickleness);
            let leads_on =
                |it: &&Link| mover.pace.travel(**it) + to_goal.from(it.to) <= to_goal.from(vertex);
            let mut links = self.scene.aisles.out_of(vertex).iter().filter(leads_on);
            let Some(&link) = (if is_reversed { links.next_back() } else { links.next() }) else {
                break;
            };
            let travel = mover.pace.travel(link);
            legs.push((
                link,
                time,
                if link.to == goal { Time::NEVER } else { time + travel + travel },
            ));
            (vertex, time) = (link.to, time + travel);
        }
        Ok(legs)
    }

    /// The vehicle's own way, and for a service vehicle some places at which it might park.
    fn without_waits(&mut self, vehicle: usize) -> Vec<(Link, Time, Time)> {
        let (mover, mut legs) = (&self.scene.movers[vehicle], Vec::new());
        let mut time = mover.ready;
        for (from, to) in self.draft.route(vehicle).legs() {
            let parks = mover.serves() && self.random.random_bool(0.2);
            let until = if parks { Time::NEVER } else { to.arrive };
            legs.extend(
                self.scene.aisles.link(from.vertex, to.edge).map(|link| (link, time, until)),
            );
            time += to.arrive - from.depart;
        }
        legs
    }
}
