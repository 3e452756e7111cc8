//! Schedules the service vehicles for one route of the convoy, by A*.
//!
//! The route's assisted roads are shared out, then one vehicle at a time drives until its jobs are
//! done. Before a road that is not free it may also ask another vehicle to repair it, and wait.
//!
//! Remembering every repair made in passing would split the labels endlessly. So only the
//! worklist's roads are tracked, and the others are charged only when surely unrepaired. That makes
//! the cost a lower bound. If the schedule really costs more, its roads are tracked next time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::crossing::Kind;
use super::worklist::Worklist;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{Instance, Mover};
use crate::solver::shared::labels::{Label, Labels, Move};
use crate::solver::shared::network::Arc;
use crate::solver::shared::timing::{Step, Walk};

pub(super) enum Outcome {
    /// No schedule beats the best plan.
    Beaten,
    /// The allowed work ran out; no schedule costs less than this.
    Unfinished(Time),
    /// No schedule costs less than this. The convoy's walk is left empty.
    Found(Time, Vec<Walk>),
}

pub(super) struct Scheduler<'a> {
    pub instance: &'a Instance<'a>,
    pub earliest: &'a Earliest<'a>,
    /// Each service vehicle's unimpeded times from its start.
    pub from_starts: &'a [Vec<Time>],
}

struct Scheduling<'a> {
    with: &'a Scheduler<'a>,
    list: &'a Worklist<'a>,
    best: &'a Incumbent,
    labels: Labels<'a>,
    /// By bound, then by uncharged delays, then by work left.
    open: BinaryHeap<Reverse<(u64, u64, u64, u32)>>,
    parent: u32,
    child: Label,
}

impl Scheduler<'_> {
    pub fn schedule(
        &self,
        list: &Worklist,
        best: &mut Incumbent,
        work: u64,
    ) -> Result<Outcome, Stopped> {
        let budget = self.instance.budget;
        let mut label = list.root();
        let (bound, _) = list.bound(&label);
        if !best.admits(bound) {
            return Ok(Outcome::Beaten);
        }
        let until = budget.work().saturating_add(work);
        let open = BinaryHeap::from([Reverse((bound.sort_key(), 0, 0, 0))]);
        let labels = Labels::new(budget, &label)?;
        let mut search =
            Scheduling { with: self, list, best, labels, open, parent: 0, child: label.clone() };
        let mut extended = 0;
        let outcome = loop {
            let Some(Reverse((bound, _, _, id))) = search.open.pop() else { break Outcome::Beaten };
            let bound = Time::from_sort_key(bound);
            if !search.labels.load(id, &mut label) {
                continue;
            }
            if (0..=list.crew).all(|owner| list.jobs_of(&label, owner).next().is_none()) {
                break Outcome::Found(bound, search.labels.walks(id, self.instance.movers.len()));
            }
            if budget.work() > until {
                break Outcome::Unfinished(bound);
            }
            extended += 1;
            search.parent = id;
            search.extend(&label)?;
        };
        drop(search);
        best.labels_extended += extended;
        Ok(outcome)
    }
}

impl Scheduling<'_> {
    fn extend(&mut self, label: &Label) -> Result<(), Stopped> {
        let list = self.list;
        if let Some(job) = list.next_to_assign(label) {
            for vehicle in 0..list.crew {
                self.child.copy(label);
                list.toggle(&mut self.child, list.unassigned(), job);
                list.toggle(&mut self.child, vehicle, job);
                self.add_child(None)?;
            }
            return Ok(());
        }
        let ready = |&vehicle: &usize| {
            !list.is_waiting(label, vehicle) && list.jobs_of(label, vehicle).next().is_some()
        };
        let Some(vehicle) = (0..list.crew).find(ready) else { return Ok(()) };
        let now = label.values[Worklist::clock(vehicle)];
        for arc in self.with.instance.movers[vehicle + 1].network.out.of(label.key[vehicle]) {
            if arc.impeded().is_none() {
                self.drive(label, vehicle, arc, now + arc.travel, Time::ZERO);
                self.add_step(vehicle, arc, false)?;
            } else if let Some(job) = list.job_on(arc.road) {
                self.cross_tracked(label, vehicle, arc, job)?;
            } else {
                self.cross_untracked(label, vehicle, arc)?;
            }
        }
        Ok(())
    }

    fn cross_tracked(
        &mut self,
        label: &Label,
        vehicle: usize,
        arc: &Arc,
        job: usize,
    ) -> Result<(), Stopped> {
        let (instance, list) = (self.with.instance, self.list);
        let (me, road) = (&instance.movers[vehicle + 1], arc.road as usize);
        let now = label.values[Worklist::clock(vehicle)];
        let owner = list.owner(label, job);
        let by_convoy = list.own_repair_ends(label, job);
        let free_at = label.free_at(arc.road).min(instance.underway[road]).min(by_convoy);
        let (waiting, repairing) = (Mover::waiting(arc, now, free_at), me.repairing(arc, now));
        let mine = owner == Some(vehicle);
        if repairing < waiting || mine {
            self.drive(label, vehicle, arc, repairing, me.delay[road]);
            // A lone vehicle's repairs all lie in its past: forgetting when lets more labels merge.
            self.child.record_repair(arc.road, if list.crew == 1 { Time::ZERO } else { repairing });
            if mine {
                list.finish(&mut self.child, vehicle, job);
            }
            self.add_step(vehicle, arc, true)?;
        }
        if mine {
            return Ok(());
        }
        if waiting.is_finite() {
            self.drive(label, vehicle, arc, waiting, Time::ZERO);
            self.add_step(vehicle, arc, false)?;
        }
        if free_at <= now || list.crew == 1 {
            return Ok(());
        }
        if owner.is_some() || (list.jobs[job].kind == Some(Kind::Own) && !by_convoy.is_finite()) {
            self.child.copy(label);
            list.wait(&mut self.child, vehicle, job);
            self.add_child(None)?;
        }
        if owner.is_none() && self.with.earliest.serviced[road] < free_at {
            for helper in (0..list.crew).filter(|&helper| helper != vehicle) {
                self.child.copy(label);
                list.toggle(&mut self.child, helper, job);
                list.wait(&mut self.child, vehicle, job);
                self.add_child(None)?;
            }
        }
        Ok(())
    }

    /// Never charges more than the crossing can really cost.
    fn cross_untracked(&mut self, label: &Label, vehicle: usize, arc: &Arc) -> Result<(), Stopped> {
        let (instance, list) = (self.with.instance, self.list);
        let (me, road) = (&instance.movers[vehicle + 1], arc.road as usize);
        let now = label.values[Worklist::clock(vehicle)];
        // Further from each vehicle's start than that vehicle has been: nobody has crossed it yet.
        let beyond = |other: usize| {
            Time::ZERO - self.with.from_starts[other][arc.to as usize]
                < label.values[list.reach(other)]
        };
        let untouched = !instance.underway[road].is_finite() && (0..list.crew).all(beyond);
        let charged = if untouched { instance.least_service_delay(road) } else { Time::ZERO };
        let arrive = if untouched && list.crew == 1 {
            me.repairing(arc, now)
        } else {
            me.soonest(arc, now, self.with.earliest.free()).0
        };
        self.drive(label, vehicle, arc, arrive, charged);
        if !(untouched && list.crew == 1) {
            self.child.tie_break += me.delay[road].min(arc.travel.scaled(1e3));
        }
        self.add_step(vehicle, arc, me.delay[road].is_finite())
    }

    /// Makes the child in which the vehicle has taken an arc.
    fn drive(&mut self, label: &Label, vehicle: usize, arc: &Arc, arrive: Time, delay: Time) {
        let (child, to) = (&mut self.child, arc.to as usize);
        child.copy(label);
        child.key[vehicle] = arc.to;
        child.values[Worklist::BUSY] += arc.travel + delay;
        child.values[Worklist::clock(vehicle)] =
            arrive.max(self.with.earliest.arrivals(vehicle + 1)[to]);
        let reach = &mut child.values[self.list.reach(vehicle)];
        *reach = (Time::ZERO - self.with.from_starts[vehicle][to]).min(*reach);
    }

    fn add_step(&mut self, vehicle: usize, arc: &Arc, repairs: bool) -> Result<(), Stopped> {
        if !self.child.values[Worklist::clock(vehicle)].is_finite() {
            return Ok(());
        }
        self.add_child(Some((vehicle as u32 + 1, Step { to: arc.to, repairs })))
    }

    fn add_child(&mut self, made_by: Move) -> Result<(), Stopped> {
        self.with.instance.budget.spend(1 + self.child.key.len() / 8)?;
        let (bound, work_left) = self.list.bound(&self.child);
        if self.best.admits(bound)
            && let Some(id) = self.labels.insert(&self.child, self.parent, made_by)?
        {
            self.open.push(Reverse((
                bound.sort_key(),
                self.child.tie_break.sort_key(),
                work_left.sort_key(),
                id,
            )));
        }
        Ok(())
    }
}
