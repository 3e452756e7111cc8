//! The roads that one route's schedule keeps track of.

mod bound;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::crossing::{Crossing, Kind};
use super::tours::{TourStop, TourTables};
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::instance::Instance;
use crate::solver::shared::labels::Label;

/// In a label: the job is nobody's to do.
const NOBODY: u32 = u32::MAX;

/// By vertex: a vehicle's time from its start with the repairs off the route. In the first table
/// it pays for all, and in the second for those to which it is nearest.
type Approach = [Vec<Time>; 2];

/// A tracked road. The route's come first, in its order.
pub(super) struct Job {
    pub road: usize,
    /// `None` off the route.
    pub kind: Option<Kind>,
    /// For an assisted road, when the convoy would enter it without waiting; else [`Time::NEVER`].
    pub due: Time,
    /// For the convoy's own repair, when that would end without waiting.
    done: Time,
    /// How many own repairs come before it. The convoy's lateness is kept for each such stage.
    stage: usize,
}

/// Lays out a schedule's labels. Service vehicles are numbered from 0 here.
///
/// Key: each vehicle's vertex; the job it waits for; its set of jobs; the set of unassigned jobs.
/// Values: service time; each clock; each reach, negated; the lateness up to the end of each stage.
pub(super) struct Worklist<'a> {
    instance: &'a Instance<'a>,
    pub jobs: Vec<Job>,
    pub crew: usize,
    by_road: FxHashMap<u32, usize>,
    /// By vehicle and job.
    stops: Vec<TourStop>,
    set_len: usize,
    /// The convoy's arrival without waiting.
    duration: Time,
    /// By stage: the waiting that no schedule can avoid.
    least_lateness: Vec<Time>,
    /// The assisted jobs, in the order in which they are shared out.
    order: Vec<usize>,
    /// By vehicle, once [`Self::count_approaches`] has been called.
    approaches: Vec<Approach>,
}

impl<'a> Worklist<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        route: &[Crossing],
        off_route: &[usize],
        tables: &mut TourTables,
    ) -> Result<Self, Stopped> {
        let (mut jobs, mut least_lateness, mut duration) = (Vec::new(), Vec::new(), Time::ZERO);
        for crossing in route {
            let (kind, done, stage) = (crossing.kind, crossing.done, least_lateness.len());
            if matches!(kind, Kind::Own | Kind::Goal) {
                least_lateness.push(crossing.waited);
            }
            duration = done;
            if kind != Kind::Goal {
                let due = if kind == Kind::Assisted { crossing.due } else { Time::NEVER };
                jobs.push(Job { road: crossing.road as usize, kind: Some(kind), due, done, stage });
            }
        }
        let (never, stage) = (Time::NEVER, least_lateness.len());
        jobs.extend(off_route.iter().map(|&road| Job {
            road,
            kind: None,
            due: never,
            done: never,
            stage,
        }));
        let crew = instance.crew().len();
        let mut stops = Vec::with_capacity(crew * jobs.len());
        for mover in instance.crew() {
            instance.budget.spend(jobs.len())?;
            for job in &jobs {
                let can_be_asked = crew > 1 || job.kind == Some(Kind::Assisted);
                stops.push(if can_be_asked {
                    tables.stop(mover, job.road)?
                } else {
                    TourStop::default()
                });
            }
        }
        let assisted = (0..jobs.len()).filter(|&job| crew > 1 && jobs[job].due.is_finite());
        let order = coarse_to_fine(&assisted.collect::<Vec<_>>());
        let by_road = jobs.iter().map(|job| job.road as u32).zip(0..).collect();
        Ok(Self {
            instance,
            set_len: jobs.len().div_ceil(32),
            jobs,
            crew,
            by_road,
            stops,
            duration,
            least_lateness,
            order,
            approaches: Vec::new(),
        })
    }

    pub fn root(&self) -> Label {
        let crew = &self.instance.movers[1..];
        let mut label = Label::default();
        label.key.extend(crew.iter().map(|mover| mover.start).chain(crew.iter().map(|_| NOBODY)));
        label.key.resize(2 * self.crew + (self.crew + 1) * self.set_len, 0);
        label.values.push(Time::ZERO);
        label
            .values
            .extend(crew.iter().map(|mover| mover.ready).chain(crew.iter().map(|_| Time::ZERO)));
        label.values.extend(&self.least_lateness);
        for job in (0..self.jobs.len()).filter(|&job| self.jobs[job].kind == Some(Kind::Assisted)) {
            self.toggle(&mut label, if self.crew == 1 { 0 } else { self.unassigned() }, job);
        }
        label
    }

    pub const BUSY: usize = 0;

    pub fn clock(vehicle: usize) -> usize {
        1 + vehicle
    }

    pub fn reach(&self, vehicle: usize) -> usize {
        1 + self.crew + vehicle
    }

    fn lateness(&self, stage: usize) -> usize {
        1 + 2 * self.crew + stage
    }

    /// The owner of the jobs that no vehicle has been given yet.
    pub fn unassigned(&self) -> usize {
        self.crew
    }

    pub fn job_on(&self, road: u32) -> Option<usize> {
        self.by_road.get(&road).copied()
    }

    fn set<'l>(&self, label: &'l Label, owner: usize) -> &'l [u32] {
        &label.key[2 * self.crew + owner * self.set_len..][..self.set_len]
    }

    /// An owner's open jobs, in order.
    pub fn jobs_of<'l>(
        &self,
        label: &'l Label,
        owner: usize,
    ) -> impl Iterator<Item = usize> + use<'l> {
        self.set(label, owner).iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| 32 * index + rest.trailing_zeros() as usize)
        })
    }

    pub fn owner(&self, label: &Label, job: usize) -> Option<usize> {
        (0..self.crew).find(|&owner| self.set(label, owner)[job / 32] >> (job % 32) & 1 == 1)
    }

    /// Gives a job to an owner, or takes it away.
    pub fn toggle(&self, label: &mut Label, owner: usize, job: usize) {
        label.key[2 * self.crew + owner * self.set_len + job / 32] ^= 1 << (job % 32);
    }

    pub fn is_waiting(&self, label: &Label, vehicle: usize) -> bool {
        label.key[self.crew + vehicle] != NOBODY
    }

    pub fn wait(&self, label: &mut Label, vehicle: usize, job: usize) {
        label.key[self.crew + vehicle] = job as u32;
    }

    /// Records that a vehicle has finished a job of its own, and frees those who waited for that.
    pub fn finish(&self, label: &mut Label, vehicle: usize, job: usize) {
        self.toggle(label, vehicle, job);
        let late = label.values[Self::clock(vehicle)] - self.jobs[job].due;
        for lateness in &mut label.values[self.lateness(self.jobs[job].stage)..] {
            *lateness = late.max(*lateness);
        }
        for other in 0..self.crew {
            let awaited = label.key[self.crew + other] as usize;
            let by_convoy = || {
                self.owner(label, awaited).is_none()
                    && self.own_repair_ends(label, awaited).is_finite()
            };
            if awaited == job || (self.is_waiting(label, other) && by_convoy()) {
                label.key[self.crew + other] = NOBODY;
            }
        }
    }

    /// When the convoy's own repair of a job ends. That is known once all before it are done.
    pub fn own_repair_ends(&self, label: &Label, job: usize) -> Time {
        let holds_up = |owner| {
            self.jobs_of(label, owner).any(|open| open < job && self.jobs[open].due.is_finite())
        };
        if self.jobs[job].kind != Some(Kind::Own) || (0..self.crew).any(holds_up) {
            return Time::NEVER;
        }
        self.jobs[job].done + label.values[self.lateness(self.jobs[job].stage)]
    }

    /// The job that is to be given to a vehicle next.
    pub fn next_to_assign(&self, label: &Label) -> Option<usize> {
        let unassigned = self.set(label, self.unassigned());
        self.order.iter().copied().find(|job| unassigned[job / 32] >> (job % 32) & 1 == 1)
    }

    fn stop(&self, vehicle: usize, job: usize) -> &TourStop {
        &self.stops[vehicle * self.jobs.len() + job]
    }
}

/// The two ends, the middle, the quarters and so on: a few jobs then fix most of the driving.
fn coarse_to_fine(jobs: &[usize]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..jobs.len()).collect();
    places.sort_by_key(|&place| {
        Reverse(if place + 1 == jobs.len() { u32::MAX } else { place.trailing_zeros() })
    });
    places.into_iter().map(|place| jobs[place]).collect()
}
