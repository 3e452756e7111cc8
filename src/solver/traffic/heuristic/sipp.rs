//! Safe-interval path planning: continues one vehicle's route round all the others.

use std::sync::Arc;

use rand::Rng;

use super::errand::{Errand, Finish};
use super::labels::{Label, Labels, NONE};
use crate::model::{Route, Time};
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::aisles::{Distances, Link};
use crate::solver::traffic::draft::Draft;
use crate::solver::traffic::scene::{Mover, Scene, Surface};

/// A rank has twelve bits for the stage.
const MAX_JOBS: usize = 4000;

/// How many labels may be extended behind the furthest stage that was reached.
const MAX_FALLING_BACK: usize = 1000;

/// The vehicle's route in the draft, continued. `None` when no way was found.
pub(super) fn continue_route(
    store: &mut Labels,
    (scene, draft): (&Scene, &Draft),
    errand: &Errand,
    random: &mut impl Rng,
    budget: &Budget,
) -> Result<Option<Route>, Stopped> {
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
    let mut search = Sipp {
        store,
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
    if route.is_some() || !search.store.is_full() {
        return Ok(route);
    }
    // Proving that nothing is earlier took all the memory, so settle for a later route.
    (search.haste, search.slack) = (2.0, last_leg.scaled(20.0));
    search.run(random, budget)
}

struct Sipp<'a> {
    store: &'a mut Labels,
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

impl Sipp<'_> {
    fn run(&mut self, random: &mut impl Rng, budget: &Budget) -> Result<Option<Route>, Stopped> {
        self.store.clear();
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
        while let Some((index, label)) = self.store.pop() {
            if self.is_finished(&label) {
                return Ok(Some(self.store.route_to(index, route)));
            }
            budget.spend(1)?;
            // A job that cannot be reached would have every earlier stage searched in full.
            furthest = label.stage.max(furthest);
            fallen_back += usize::from(label.stage < furthest);
            if self.store.is_full() || fallen_back > MAX_FALLING_BACK {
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
        let road = match self.scene.surface(link) {
            Surface::Clear => return self.drive(index, label, link, (label.arrive, travel), None),
            Surface::Walled => return,
            Surface::Impeded(road) => road,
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
            let own = self.store.next_index();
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
        if label.edge == NONE || label.last_repair == self.store.next_index() {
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
        // The furthest stage first, and among equals the label nearest to that stage's end.
        let bound = match errand.jobs.get(stage) {
            _ if is_thrifty => label.driven + ahead,
            Some(_) => arrival,
            None => arrival.max(self.earliest_finish + self.slack),
        } + ahead.scaled(self.haste);
        let rank = ((MAX_JOBS - stage) as u128) << 84
            | u128::from(bound.sort_key()) << 20
            | u128::from((ahead.ticks() as f32).to_bits() >> 11);
        self.store.offer(label, rank, is_thrifty);
    }

    /// When a road is free, with the repairs on the way to this label.
    fn free_at(&self, label: &Label, road: usize) -> Time {
        let own =
            self.store.repairs_before(label).filter(|it| self.scene.road_of(it.edge) == Some(road));
        own.map(|it| it.arrive).fold(self.draft.free_at()[road], Time::min)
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
            let free_at = match self.store.get(label.parent) {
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
}
