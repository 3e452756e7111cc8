//! Safe-interval path planning: continues one vehicle's route round all the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rand::Rng;

use super::marks::Marks;
use crate::model::{EdgeId, Route, Time, VertexId, Waypoint};
use crate::solver::shared::budget::{Budget, Stop};
use crate::solver::traffic::aisles::{Distances, Link};
use crate::solver::traffic::draft::Draft;
use crate::solver::traffic::scene::{Lane, Mover, Scene};

const NONE: u32 = u32::MAX;
/// A rank has twelve bits for the stage.
const MAX_JOBS: usize = 4000;

/// How many labels may be extended behind the furthest stage that was reached.
const MAX_FALLING_BACK: usize = 1000;

/// A road to repair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub road: usize,
    /// The end from which to enter it; `None` for either.
    pub from: Option<u32>,
    pub deadline: Time,
}

#[derive(Clone, Copy)]
pub(super) enum Finish<'a> {
    At(u32),
    /// Where it may park, and holds none of these resources.
    Aside(&'a Marks),
    Anywhere,
}

/// The jobs in order, then the finish.
pub(super) struct Errand<'a> {
    pub vehicle: usize,
    pub jobs: &'a [Job],
    pub finish: Finish<'a>,
    pub latest_arrival: Time,
    pub most_driving: Time,
    /// Whether to drive as little as possible, rather than be as early as possible.
    pub is_thrifty: bool,
    /// By what share the way ahead is overstated, for a quicker search and a worse route.
    pub haste: f64,
}

impl<'a> Errand<'a> {
    pub fn new(vehicle: usize, jobs: &'a [Job], finish: Finish<'a>) -> Self {
        let (latest_arrival, most_driving) = (Time::NEVER, Time::NEVER);
        Self { vehicle, jobs, finish, latest_arrival, most_driving, is_thrifty: false, haste: 0.0 }
    }
}

#[derive(Clone, Copy)]
struct Label {
    depart: Time,
    arrive: Time,
    /// When the vertex must have been left.
    until: Time,
    driven: Time,
    vertex: u32,
    edge: u32,
    parent: u32,
    /// The newest label on the way here whose leg repairs.
    last_repair: u32,
    /// The label before this one at the same vertex.
    sibling: u32,
    /// How many jobs are done.
    stage: u16,
    is_beaten: bool,
}

/// The storage of a search, kept for the next.
pub(super) struct Sipp {
    labels: Vec<Label>,
    /// By vertex.
    newest: Vec<u32>,
    queue: BinaryHeap<Reverse<u128>>,
    most_labels: usize,
}

impl Sipp {
    pub fn new(scene: &Scene, bytes: usize) -> Self {
        let most_labels = bytes / (2 * (size_of::<Label>() + size_of::<u128>()));
        let newest = vec![NONE; scene.aisles.vertex_count()];
        Self { labels: Vec::new(), newest, queue: BinaryHeap::new(), most_labels }
    }

    /// How many jobs the last search got done.
    pub fn jobs_reached(&self) -> usize {
        self.labels.iter().map(|label| label.stage.into()).max().unwrap_or(0)
    }

    /// The vehicle's route in the draft, continued. `None` when no way was found.
    pub fn continue_route(
        &mut self,
        (scene, draft): (&Scene, &Draft),
        errand: &Errand,
        random: &mut impl Rng,
        budget: &Budget,
    ) -> Result<Option<Route>, Stop> {
        let mover = &scene.movers[errand.vehicle];
        let mut stages = Vec::new();
        for job in errand.jobs {
            let entries = scene.ways(job.road).map(|(from, _)| from);
            let mut entries: Vec<u32> =
                entries.filter(|&it| job.from.is_none_or(|from| from == it)).collect();
            entries.dedup();
            let tables = entries.iter().map(|&entry| scene.distances(mover, entry, budget));
            stages.push(tables.collect::<Result<Vec<_>, _>>()?);
        }
        let (mut finish_free, mut last_leg) = (Time::ZERO, Time::ZERO);
        if let Finish::At(goal) = errand.finish {
            stages.push(vec![scene.distances(mover, goal, budget)?]);
            finish_free = draft.holds.left_at(scene.aisles.at(goal), errand.vehicle);
            let legs = scene.aisles.towards(goal).iter().map(|&link| mover.pace.travel(link));
            if finish_free > draft.last(errand.vehicle).arrive {
                last_leg = legs.fold(Time::NEVER, Time::min);
            }
        }
        let earliest_finish = finish_free + last_leg;
        if !earliest_finish.is_finite() || errand.jobs.len() > MAX_JOBS {
            return Ok(None);
        }
        let mut search = Search {
            store: self,
            scene,
            draft,
            mover,
            errand,
            stages,
            earliest_finish,
            haste: errand.haste,
            slack: Time::ZERO,
        };
        let route = search.run(random, budget)?;
        if route.is_some() || search.store.labels.len() <= search.store.most_labels {
            return Ok(route);
        }
        // Proving that nothing is earlier took all the memory, so settle for a later route.
        (search.haste, search.slack) = (2.0, last_leg.scaled(20.0));
        search.run(random, budget)
    }
}

struct Search<'a> {
    store: &'a mut Sipp,
    scene: &'a Scene<'a>,
    draft: &'a Draft<'a>,
    mover: &'a Mover,
    errand: &'a Errand<'a>,
    /// By stage: the distances to each vertex at which it can end.
    stages: Vec<Vec<Arc<Distances>>>,
    /// One leg after the last other vehicle has passed the goal.
    earliest_finish: Time,
    haste: f64,
    /// Arrivals up to so much after `earliest_finish` count as equal.
    slack: Time,
}

impl Search<'_> {
    fn run(&mut self, random: &mut impl Rng, budget: &Budget) -> Result<Option<Route>, Stop> {
        for label in self.store.labels.drain(..) {
            self.store.newest[label.vertex as usize] = NONE;
        }
        self.store.queue.clear();
        let vehicle = self.errand.vehicle;
        let (route, last) = (self.draft.route(vehicle), self.draft.last(vehicle));
        budget.spend(8 + route.waypoints.len() / 8)?;
        self.offer(Label {
            depart: last.arrive,
            arrive: last.arrive,
            until: self.draft.must_leave_by(vehicle, route),
            driven: route.busy_time(),
            vertex: last.vertex.0,
            edge: NONE,
            parent: NONE,
            last_repair: NONE,
            sibling: NONE,
            stage: 0,
            is_beaten: false,
        });
        // Equal ways abound. Keeping to one order of the links for a while gives few turns.
        let (mut is_reversed, fickleness) = (random.random::<bool>(), random.random_range(0..12));
        let (mut furthest, mut fallen_back) = (0, 0);
        while let Some(Reverse(rank)) = self.store.queue.pop() {
            let index = !(rank as u32);
            let label = self.store.labels[index as usize];
            if label.is_beaten {
                continue;
            }
            if self.is_finished(&label) {
                return Ok(Some(self.route_to(index)));
            }
            budget.spend(1)?;
            // A job that cannot be reached would have every earlier stage searched in full.
            furthest = label.stage.max(furthest);
            fallen_back += usize::from(label.stage < furthest);
            if self.store.labels.len() > self.store.most_labels || fallen_back > MAX_FALLING_BACK {
                break;
            }
            is_reversed ^= random.random::<u8>() < fickleness * fickleness;
            let links = self.scene.aisles.out_of(label.vertex);
            for place in 0..links.len() {
                self.extend(
                    index,
                    &label,
                    links[if is_reversed { links.len() - 1 - place } else { place }],
                );
            }
        }
        Ok(None)
    }

    fn is_finished(&self, label: &Label) -> bool {
        if usize::from(label.stage) < self.errand.jobs.len() || label.until.is_finite() {
            return false;
        }
        match self.errand.finish {
            Finish::At(goal) => label.vertex == goal,
            Finish::Anywhere => true,
            Finish::Aside(marks) => {
                let has_moved =
                    label.edge != NONE || self.draft.last(self.errand.vehicle).edge.is_some();
                self.scene.may_park(self.mover, label.vertex, has_moved)
                    && !marks.has_any(self.scene.aisles.at(label.vertex))
            }
        }
    }

    #[inline]
    fn extend(&mut self, index: u32, label: &Label, link: Link) {
        let travel = self.mover.pace.travel(link);
        // Under a tight limit most links lead too far off, whoever else is about.
        if self.errand.jobs.is_empty()
            && label.arrive + travel + self.ahead(0, link.to) > self.errand.latest_arrival
        {
            return;
        }
        let road = match self.scene.lane(link) {
            Lane::Clear => return self.drive(index, label, link, (label.arrive, travel), None),
            Lane::Walled => return,
            Lane::Impeded(road) => road,
        };
        let free_at = self.free_at(label, road);
        self.drive(index, label, link, (label.arrive.max(free_at), travel), None);
        let repairing = self.mover.repairing(link, road);
        let is_due_sooner =
            self.errand.jobs.iter().any(|job| job.road == road && job.deadline < free_at);
        if label.arrive + repairing < free_at + travel || is_due_sooner {
            self.drive(index, label, link, (label.arrive, repairing), Some(road));
        }
    }

    /// When a road is free, with the repairs on the way to this label.
    fn free_at(&self, label: &Label, road: usize) -> Time {
        let mut free_at = self.draft.free_at()[road];
        let mut index = label.last_repair;
        while let Some(repair) = self.store.labels.get(index as usize) {
            if self.scene.road_of(repair.edge) == Some(road) {
                free_at = free_at.min(repair.arrive);
            }
            index = self.store.labels[repair.parent as usize].last_repair;
        }
        free_at
    }

    /// Offers the earliest arrival in each gap between the other vehicles at the far end.
    #[inline]
    fn drive(
        &mut self,
        parent: u32,
        from: &Label,
        link: Link,
        leg: (Time, Time),
        repairs: Option<usize>,
    ) {
        let (mut earliest, duration) = leg;
        let resources = (self.scene.aisles.along(link.edge), self.scene.aisles.at(link.to));
        let job = self.errand.jobs.get(usize::from(from.stage));
        let is_job = job.is_some_and(|job| {
            Some(job.road) == repairs && job.from.is_none_or(|it| it == from.vertex)
        });
        if !is_job && repairs.is_some() && job.map(|job| job.road) == repairs {
            return;
        }
        let latest = from.until.min(self.errand.latest_arrival);
        while earliest + duration <= latest && (earliest + duration).is_finite() {
            let (depart, until) =
                self.draft.holds.window(resources, earliest, duration, self.errand.vehicle);
            let arrive = depart + duration;
            if arrive > from.until
                || !arrive.is_finite()
                || (is_job && job.is_some_and(|job| arrive > job.deadline))
            {
                return;
            }
            let own = self.store.labels.len() as u32;
            self.offer(Label {
                depart,
                arrive,
                until,
                driven: from.driven + duration,
                vertex: link.to,
                edge: link.edge,
                parent,
                last_repair: if repairs.is_some() { own } else { from.last_repair },
                stage: from.stage + u16::from(is_job),
                ..*from
            });
            earliest = until;
        }
    }

    #[inline]
    fn offer(&mut self, mut label: Label) {
        if label.edge == NONE || label.last_repair == self.store.labels.len() as u32 {
            self.skip_done_jobs(&mut label);
        }
        let (errand, stage) = (self.errand, usize::from(label.stage));
        let ahead = self.ahead(stage, label.vertex);
        let (arrival, latest) = match errand.jobs.get(stage) {
            Some(job) => (label.arrive + ahead, job.deadline.min(errand.latest_arrival)),
            None => ((label.arrive + ahead).max(self.earliest_finish), errand.latest_arrival),
        };
        if arrival > latest || label.driven + ahead > errand.most_driving || !ahead.is_finite() {
            return;
        }
        let is_thrifty =
            errand.is_thrifty || (stage == errand.jobs.len() && self.mover.goal().is_none());
        if self.is_dominated(&label, is_thrifty) {
            return;
        }
        let index = self.store.labels.len() as u32;
        label.sibling = std::mem::replace(&mut self.store.newest[label.vertex as usize], index);
        self.store.labels.push(label);
        // The furthest stage first, and among equals the label nearest to that stage's end.
        let bound = match errand.jobs.get(stage) {
            _ if is_thrifty => label.driven + ahead,
            Some(_) => arrival,
            None => arrival.max(self.earliest_finish + self.slack),
        } + ahead.scaled(self.haste);
        let rank = ((MAX_JOBS - stage) as u128) << 116
            | u128::from(bound.sort_key()) << 52
            | u128::from((ahead.ticks() as f32).to_bits() >> 11) << 32
            | u128::from(!index);
        self.store.queue.push(Reverse(rank));
    }

    #[inline]
    fn ahead(&self, stage: usize, vertex: u32) -> Time {
        match self.stages.get(stage).map(Vec::as_slice) {
            None => Time::ZERO,
            Some([only]) => only.from(vertex),
            Some(tables) => {
                tables.iter().map(|table| table.from(vertex)).fold(Time::NEVER, Time::min)
            }
        }
    }

    /// A job is done once its road has been repaired in time, by anyone.
    fn skip_done_jobs(&self, label: &mut Label) {
        while let Some(job) = self.errand.jobs.get(usize::from(label.stage)) {
            let free_at = match self.store.labels.get(label.parent as usize) {
                Some(_) if self.scene.road_of(label.edge) == Some(job.road) => label.arrive,
                Some(parent) => self.free_at(parent, job.road),
                None => self.draft.free_at()[job.road],
            };
            let is_by_others = self.draft.free_at()[job.road] < self.scene.underway[job.road];
            if free_at > job.deadline || !(is_by_others || free_at <= label.arrive) {
                return;
            }
            label.stage += 1;
        }
    }

    /// Within one gap a vehicle can wait, so earlier is never worse.
    #[inline]
    fn is_dominated(&mut self, label: &Label, is_thrifty: bool) -> bool {
        let beats =
            |a: &Label, b: &Label| a.arrive <= b.arrive && (!is_thrifty || a.driven <= b.driven);
        let mut index = self.store.newest[label.vertex as usize];
        while let Some(other) = self.store.labels.get_mut(index as usize) {
            if other.until == label.until && other.stage == label.stage {
                if beats(other, label) {
                    return true;
                }
                other.is_beaten |= beats(label, other);
            }
            index = other.sibling;
        }
        false
    }

    fn route_to(&self, last: u32) -> Route {
        let labels = &self.store.labels;
        let parent = |&index: &u32| Some(labels[index as usize].parent).filter(|&it| it != NONE);
        let indices: Vec<u32> = std::iter::successors(Some(last), parent).collect();
        let mut waypoints = self.draft.route(self.errand.vehicle).waypoints.clone();
        waypoints.reserve_exact(indices.len() - 1);
        for &index in indices.iter().rev().skip(1) {
            let Label { depart, arrive, vertex, edge, last_repair, .. } = labels[index as usize];
            if let Some(before) = waypoints.last_mut() {
                before.depart = depart;
            }
            let (vertex, edge) = (VertexId(vertex), Some(EdgeId(edge)));
            waypoints.push(Waypoint {
                vertex,
                edge,
                arrive,
                depart: arrive,
                repairs: last_repair == index,
            });
        }
        Route { waypoints }
    }
}
