//! A plan in the making: a route for each vehicle, no two of them in each other's way.

mod holds;

use std::sync::Arc;

pub(super) use holds::{Holds, spans};

use super::scene::{End, Scene};
use super::timing::tighten;
use crate::model::{Route, Time, Waypoint};

/// One vehicle's part of a draft.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub route: Arc<Route>,
    /// For a route that is still to be continued: until when it holds its last vertex.
    pub open_until: Option<Time>,
    /// What it adds to the cost; for a route that does not meet its end, the least that it will.
    pub cost: Time,
    pub is_done: bool,
}

/// A leg over an impeded road.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub vehicle: usize,
    pub depart: Time,
    /// When it has repaired the road; [`Time::NEVER`] if it relies on another repair.
    frees_at: Time,
}

/// Lower is better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Score {
    /// How many convoys do not arrive, and how many other vehicles do not end where they should.
    pub undone: (usize, usize),
    pub cost: Time,
}

impl Score {
    pub fn is_complete(self) -> bool {
        self.undone == (0, 0)
    }

    pub fn beats(self, other: Self) -> bool {
        self.undone < other.undone || (self.undone == other.undone && self.cost.beats(other.cost))
    }
}

#[derive(Clone)]
pub(super) struct Draft<'a> {
    scene: &'a Scene<'a>,
    parts: Vec<Part>,
    pub holds: Holds,
    /// By road.
    crossings: Vec<Vec<Crossing>>,
    free_at: Vec<Time>,
    /// The parts that were replaced since the last [`Self::commit`], oldest first.
    journal: Vec<(usize, Part)>,
}

impl<'a> Draft<'a> {
    /// Every vehicle stands at its start.
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let mut draft = Self {
            scene,
            parts: Vec::new(),
            holds: Holds::new(scene),
            crossings: vec![Vec::new(); scene.road_count()],
            free_at: scene.underway.clone(),
            journal: Vec::new(),
        };
        for (vehicle, mover) in scene.movers.iter().enumerate() {
            draft.parts.push(draft.part_for(vehicle, mover.standing(), None));
            draft.enter(vehicle);
        }
        draft
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn route(&self, vehicle: usize) -> &Arc<Route> {
        &self.parts[vehicle].route
    }

    pub fn last(&self, vehicle: usize) -> Waypoint {
        let waypoints = &self.route(vehicle).waypoints;
        waypoints[waypoints.len() - 1]
    }

    /// By road.
    pub fn free_at(&self) -> &[Time] {
        &self.free_at
    }

    pub fn score(&self) -> Score {
        let mut score = Score { undone: (0, 0), cost: Time::ZERO };
        for (part, mover) in self.parts.iter().zip(&self.scene.movers) {
            score.cost += part.cost;
            if !part.is_done {
                *if mover.goal().is_some() { &mut score.undone.0 } else { &mut score.undone.1 } +=
                    1;
            }
        }
        score
    }

    /// The legs over a road that rely on a planned repair.
    pub fn users(&self, road: usize) -> impl Iterator<Item = &Crossing> {
        let relies =
            move |it: &&Crossing| !it.frees_at.is_finite() && it.depart < self.scene.underway[road];
        self.crossings[road].iter().filter(relies)
    }

    /// Those of them that enter it before any repair ends, because theirs was taken out.
    pub fn let_down(&self, road: usize) -> impl Iterator<Item = &Crossing> {
        self.users(road).filter(move |it| it.depart < self.free_at[road])
    }

    /// Each repair of a route: the index of the waypoint at which it ends, and its road.
    pub fn repairs<'r>(
        &self,
        route: &'r Route,
    ) -> impl Iterator<Item = (usize, usize)> + use<'r, 'a> {
        let scene = self.scene;
        let repairing = route.waypoints.iter().enumerate().filter(|(_, to)| to.repairs);
        repairing.filter_map(move |(index, to)| Some((index, scene.road_before(to)?)))
    }

    /// The other vehicles that are in a route's way, in the order in which it meets them.
    pub fn in_way<'s>(
        &'s self,
        vehicle: usize,
        route: &'s Route,
    ) -> impl Iterator<Item = usize> + 's {
        let spans = spans(self.scene.aisles, route, Time::NEVER);
        spans.flat_map(move |span| self.holds.holders(span, vehicle))
    }

    /// Gives a vehicle a whole route, which must be in nobody's way.
    pub fn place(&mut self, vehicle: usize, route: Route) {
        self.set(vehicle, self.part_for(vehicle, route, None));
    }

    /// Cuts a route after a waypoint, where the vehicle then stands for a while if nobody comes.
    pub fn cut(&mut self, vehicle: usize, last: usize, grace: Time) {
        let mut waypoints = self.route(vehicle).waypoints[..=last].to_vec();
        waypoints[last].depart = waypoints[last].arrive;
        let route = Route { waypoints };
        let until =
            (route.arrival() + grace.max(Time::TICK)).min(self.must_leave_by(vehicle, &route));
        self.set(vehicle, self.part_for(vehicle, route, Some(until)));
    }

    /// When another vehicle needs the last vertex of a route.
    pub fn must_leave_by(&self, vehicle: usize, route: &Route) -> Time {
        let Some((last, earlier)) = route.waypoints.split_last() else { return Time::NEVER };
        let since = earlier.last().map_or(Time::ZERO, |before| before.depart);
        self.holds.taken_at(self.scene.aisles.of_vertex(last.vertex), since, vehicle)
    }

    /// A point to roll back to.
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn roll_back(&mut self, mark: usize) {
        // Back to front, so that no two vehicles ever hold one resource.
        for (vehicle, part) in self.journal.split_off(mark).into_iter().rev() {
            self.replace(vehicle, part);
        }
    }

    /// The vehicles whose parts were replaced since the last [`Self::commit`].
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        self.journal.iter().map(|(vehicle, _)| *vehicle)
    }

    /// Ends the chance to roll back. Returns each changed vehicle with the part that it had.
    pub fn commit(&mut self) -> Vec<(usize, Part)> {
        let mut changed = std::mem::take(&mut self.journal);
        changed.sort_by_key(|(vehicle, _)| *vehicle);
        changed.dedup_by_key(|(vehicle, _)| *vehicle);
        changed
    }

    /// Whether no change since the mark has let anybody down.
    pub fn is_sound(&self, mark: usize) -> bool {
        let is_fine =
            |to| self.scene.road_before(to).is_none_or(|road| self.let_down(road).next().is_none());
        let routes = self.journal[mark..]
            .iter()
            .flat_map(|(vehicle, old)| [&old.route, self.route(*vehicle)]);
        self.crossings.is_empty() || routes.flat_map(|route| &route.waypoints).all(is_fine)
    }

    /// Takes over another draft's parts, and commits.
    pub fn become_like(&mut self, parts: &[Part]) {
        self.journal.clear();
        let differs = |&vehicle: &usize| !Arc::ptr_eq(self.route(vehicle), &parts[vehicle].route);
        let changed: Vec<usize> = (0..parts.len()).filter(differs).collect();
        for &vehicle in &changed {
            self.leave(vehicle);
        }
        for vehicle in changed {
            self.parts[vehicle] = parts[vehicle].clone();
            self.enter(vehicle);
        }
    }

    /// Takes out every needless wait, and commits. Returns false for a draft that cannot be driven.
    pub fn tighten(&mut self) -> bool {
        let routes: Vec<&Route> = self.parts.iter().map(|part| &*part.route).collect();
        let parts = tighten(self.scene, &routes).map(|routes| self.parts_for(routes));
        parts.map(|parts| self.become_like(&parts)).is_some()
    }

    pub fn waypoint_count(&self) -> usize {
        self.parts.iter().map(|part| part.route.waypoints.len()).sum()
    }

    /// Those that are as they were stay the same parts.
    pub fn parts_for(&self, routes: Vec<Route>) -> Vec<Part> {
        let part = |(vehicle, route): (usize, Route)| match &self.parts[vehicle] {
            same if *same.route == route && same.open_until.is_none() => same.clone(),
            _ => self.part_for(vehicle, route, None),
        };
        routes.into_iter().enumerate().map(part).collect()
    }

    pub fn set(&mut self, vehicle: usize, part: Part) {
        let old = self.replace(vehicle, part);
        self.journal.push((vehicle, old));
    }

    fn part_for(&self, vehicle: usize, route: Route, open_until: Option<Time>) -> Part {
        let (mover, last) = (&self.scene.movers[vehicle], route.waypoints.len() - 1);
        let is_done = open_until.is_none()
            && self.scene.is_end(mover, route.waypoints[last].vertex.0, last > 0);
        let floor = if mover.goal().is_some() { mover.floor } else { Time::ZERO };
        let cost = self.scene.cost_of(vehicle, &route).max(floor);
        Part { route: Arc::new(route), open_until, cost, is_done }
    }

    fn replace(&mut self, vehicle: usize, part: Part) -> Part {
        self.leave(vehicle);
        let old = std::mem::replace(&mut self.parts[vehicle], part);
        self.enter(vehicle);
        old
    }

    fn enter(&mut self, vehicle: usize) {
        let Part { route, open_until, .. } = &self.parts[vehicle];
        // A vehicle that is never moved holds just its claims.
        if self.scene.movers[vehicle].end != End::Unmoved {
            self.holds.add(self.scene.aisles, vehicle, route, open_until.unwrap_or(Time::NEVER));
        }
        for (from, to) in route.legs() {
            if let Some(road) = self.scene.road_before(to) {
                let frees_at = if to.repairs { to.arrive } else { Time::NEVER };
                self.crossings[road].push(Crossing { vehicle, depart: from.depart, frees_at });
                self.free_at[road] = self.free_at[road].min(frees_at);
            }
        }
    }

    fn leave(&mut self, vehicle: usize) {
        let route = &self.parts[vehicle].route;
        self.holds.remove(self.scene.aisles, vehicle, route);
        for road in route.waypoints.iter().filter_map(|to| self.scene.road_before(to)) {
            self.crossings[road].retain(|crossing| crossing.vehicle != vehicle);
            let ends = self.crossings[road].iter().map(|crossing| crossing.frees_at);
            self.free_at[road] = ends.fold(self.scene.underway[road], Time::min);
        }
    }
}
