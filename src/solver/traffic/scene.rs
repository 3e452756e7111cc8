//! The problem in the form that the searches for several vehicles use.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::aisles::{Aisles, Distances, Link, Pace, Resource};
use crate::model::{EdgeId, Impediment, Problem, Role, Route, Time, VertexId, Waypoint};
use crate::solver::shared::budget::{Budget, Stopped};

const CLEAR: u32 = u32::MAX;
const WALLED: u32 = u32::MAX - 1;

/// Where a vehicle must end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    At(u32),
    /// Wherever it may park.
    Parked,
    /// It is never moved.
    Unmoved,
}

pub(super) struct Mover {
    pub role: Role,
    pub start: u32,
    pub ready: Time,
    pub end: End,
    /// Whether it may stay at its start although nobody may park there.
    pub may_stay: bool,
    pub pace: Arc<Pace>,
    /// By road; [`Time::NEVER`] where it cannot repair.
    pub delays: Arc<[Time]>,
    /// It meets its `end` no sooner.
    pub floor: Time,
}

impl Mover {
    /// The time of a leg that repairs its road.
    #[inline]
    pub fn repairing(&self, link: Link, road: usize) -> Time {
        self.pace.delayed(link, self.delays[road])
    }

    pub fn can_repair(&self, road: usize) -> bool {
        self.end != End::Unmoved && self.delays[road].is_finite()
    }

    /// Its goal, if its arrival counts.
    pub fn goal(&self) -> Option<u32> {
        if let (Role::Convoy, End::At(goal)) = (self.role, self.end) { Some(goal) } else { None }
    }

    pub fn serves(&self) -> bool {
        self.role == Role::Service && self.end != End::Unmoved
    }

    /// The route that stays at the start.
    pub fn standing(&self) -> Route {
        Route::standing(VertexId(self.start), self.ready)
    }
}

/// What lies on a link.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Surface {
    Clear,
    Impeded(usize),
    /// A vehicle that is never moved is in the way.
    Walled,
}

/// A resource that a vehicle holds from time 0, on its way to its start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub vehicle: usize,
    pub resource: Resource,
    pub until: Time,
}

pub(super) struct Scene<'a> {
    pub aisles: &'a Aisles,
    pub problem: &'a Problem,
    /// One for each vehicle of the problem.
    pub movers: Vec<Mover>,
    /// No two are on one resource, and none is on a start's.
    pub claims: Vec<Claim>,
    /// By road: when a repair that is already under way ends, or [`Time::NEVER`].
    pub underway: Vec<Time>,
    /// By road: no plan frees it sooner.
    pub soonest: Vec<Time>,
    /// By vertex: the convoy whose goal it is, and whether one starts there.
    pub ends: Vec<(Option<u16>, bool)>,
    /// By edge: its road, [`CLEAR`] or [`WALLED`].
    roads: Vec<u32>,
}

impl<'a> Scene<'a> {
    /// The `floor`s and `soonest` are left at zero.
    pub fn new(aisles: &'a Aisles, problem: &'a Problem, budget: &Budget) -> Result<Self, Stopped> {
        let (graph, impediments) = (problem.graph(), problem.impediments());
        let mut roads = vec![CLEAR; graph.edges().len()];
        for (road, &Impediment { from, to, .. }) in impediments.iter().enumerate() {
            for edge in graph.edges_from_to(from, to).chain(graph.edges_from_to(to, from)) {
                roads[edge.index()] = road as u32;
            }
        }
        let (mut paces, mut skills) = (FxHashMap::default(), FxHashMap::default());
        let (mut movers, mut bytes, mut memory) = (Vec::new(), 0, budget.hold(0)?);
        for (index, vehicle) in problem.vehicles().iter().enumerate() {
            let role = vehicle.role();
            let pace = paces.entry((role, vehicle.speed.to_bits())).or_insert_with(|| {
                let pace = aisles.pace(vehicle);
                bytes += pace.bytes();
                Arc::new(pace)
            });
            let delays = skills.entry((role, &vehicle.repairs)).or_insert_with(|| {
                bytes += impediments.len() * size_of::<Time>();
                let delay = |it: &Impediment| it.delay_for(vehicle).unwrap_or(Time::NEVER);
                impediments.iter().map(delay).collect::<Arc<[Time]>>()
            });
            memory.resize(bytes)?;
            budget.spend(16)?;
            movers.push(Mover {
                role,
                start: vehicle.start.0,
                ready: Time::from_seconds(vehicle.available_at),
                end: problem.goals().get(index).map_or(End::Parked, |goal| End::At(goal.0)),
                may_stay: true,
                pace: Arc::clone(pace),
                delays: Arc::clone(delays),
                floor: Time::ZERO,
            });
        }
        let underway = impediments.iter().map(Impediment::free_at).collect();
        let soonest = vec![Time::ZERO; impediments.len()];
        let mut ends = vec![(None, false); aisles.vertex_count()];
        for (index, (convoy, goal)) in problem.convoys().iter().zip(problem.goals()).enumerate() {
            if aisles.is_single_file() {
                (ends[goal.index()].0, ends[convoy.start.index()].1) = (Some(index as u16), true);
            }
        }
        Ok(Self { aisles, problem, ends, movers, claims: Vec::new(), underway, soonest, roads })
    }

    /// Closes every edge that needs a resource which is claimed for ever.
    pub fn wall_off(&mut self) {
        let mut is_taken = vec![false; self.aisles.resource_count()];
        self.claims
            .iter()
            .for_each(|claim| is_taken[claim.resource as usize] = !claim.until.is_finite());
        for (edge, road) in self.roads.iter_mut().enumerate() {
            if self.aisles.of_edge(EdgeId(edge as u32)).any(|it| is_taken[it as usize]) {
                *road = WALLED;
            }
        }
    }

    #[inline]
    pub fn surface(&self, link: Link) -> Surface {
        match self.roads[link.edge as usize] {
            CLEAR => Surface::Clear,
            WALLED => Surface::Walled,
            road => Surface::Impeded(road as usize),
        }
    }

    /// The impeded road of the leg that ends here.
    pub fn road_before(&self, waypoint: &Waypoint) -> Option<usize> {
        self.road_of(waypoint.edge?.0)
    }

    pub fn road_of(&self, edge: u32) -> Option<usize> {
        let road = self.roads[edge as usize];
        (road < WALLED).then_some(road as usize)
    }

    pub fn road_count(&self) -> usize {
        self.underway.len()
    }

    /// The links of a road, each with the vertex that it leaves.
    pub fn ways(&self, road: usize) -> impl Iterator<Item = (u32, Link)> {
        let impediment = &self.problem.impediments()[road];
        let from = move |vertex: VertexId| {
            let links = self.aisles.out_of(vertex.0).iter();
            let on_road = links.filter(move |&&link| self.surface(link) == Surface::Impeded(road));
            on_road.map(move |&link| (vertex.0, link))
        };
        from(impediment.from).chain(from(impediment.to))
    }

    /// The earliest arrival over a link, and whether that takes a repair. `free_at` is by road.
    #[inline]
    pub fn cross(&self, mover: &Mover, link: Link, now: Time, free_at: &[Time]) -> (Time, bool) {
        match self.surface(link) {
            Surface::Clear => (now + mover.pace.travel(link), false),
            Surface::Walled => (Time::NEVER, false),
            Surface::Impeded(road) => {
                let waiting = now.max(free_at[road]) + mover.pace.travel(link);
                let repairing = now + mover.repairing(link, road);
                (waiting.min(repairing), repairing < waiting)
            }
        }
    }

    /// The legs with which a vehicle can leave its start, how long each takes, and the road that it
    /// repairs. In single file nobody else can have repaired that, since it takes the start too.
    pub fn first_legs<'s>(
        &'s self,
        mover: &'s Mover,
        free_at: &'s [Time],
    ) -> impl Iterator<Item = (Link, Time, Option<usize>)> + 's {
        let leg = move |&link: &Link| match self.surface(link) {
            Surface::Walled => (link, Time::NEVER, None),
            Surface::Impeded(road) if !free_at[road].is_finite() => {
                (link, mover.repairing(link, road), Some(road))
            }
            _ => (link, mover.pace.travel(link), None),
        };
        self.aisles.out_of(mover.start).iter().map(leg).filter(|leg| leg.1.is_finite())
    }

    pub fn may_park(&self, mover: &Mover, vertex: u32, has_moved: bool) -> bool {
        let is_barred = self.aisles.graph().vertices()[vertex as usize].no_parking;
        !(is_barred && self.aisles.is_single_file()) || (mover.may_stay && !has_moved)
    }

    /// Whether a vehicle may end here.
    pub fn is_end(&self, mover: &Mover, vertex: u32, has_moved: bool) -> bool {
        match mover.end {
            End::At(goal) => vertex == goal,
            End::Parked => self.may_park(mover, vertex, has_moved),
            End::Unmoved => true,
        }
    }

    pub fn distances(
        &self,
        mover: &Mover,
        to: u32,
        budget: &Budget,
    ) -> Result<Arc<Distances>, Stopped> {
        self.aisles.distances(&mover.pace, to, budget)
    }

    /// What service time adds to the cost.
    pub fn weigh(&self, service_time: Time) -> Time {
        service_time.scaled(self.problem.service_weight())
    }

    /// What a vehicle's route adds to the cost.
    pub fn cost_of(&self, vehicle: usize, route: &Route) -> Time {
        match self.movers[vehicle].goal() {
            Some(_) => route.arrival(),
            None => self.weigh(route.busy_time()),
        }
    }
}
