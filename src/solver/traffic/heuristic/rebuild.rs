//! Takes the routes of a neighbourhood out of the draft, and plans them again one after another.

use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;

use super::agenda::{Agenda, Reassignment};
use super::errand::{Errand, Finish, Job};
use super::marks::Marks;
use super::neighbourhood::Neighbourhood;
use super::worker::Worker;
use crate::model::{Route, Time};
use crate::solver::shared::budget::Stopped;

/// One vehicle's turn.
struct Turn {
    vehicle: usize,
    jobs: Vec<Job>,
    old: Arc<Route>,
    was_done: bool,
}

impl Worker<'_> {
    /// With a `limit` on the draft's cost, gives up as soon as that or a vehicle fails, and leaves
    /// a draft to be rolled back. Without one, leaves the routes of those that fail open.
    pub(super) fn rebuild(
        &mut self,
        neighbourhood: &Neighbourhood,
        limit: Option<Time>,
    ) -> Result<bool, Stopped> {
        let (mut vehicles, mut keep_clear) = (neighbourhood.vehicles.clone(), Marks::default());
        let has_service = !self.scene.problem.service_vehicles().is_empty();
        let mut changes = if has_service {
            self.share_out(neighbourhood, &mut vehicles, &mut keep_clear)?
        } else {
            Vec::new()
        };
        changes.shuffle(&mut self.random);
        let cuts = changes.iter().map(|change| (change.vehicle, change.keep, change.jobs.clone()));
        let others =
            vehicles.iter().filter(|&&it| !changes.iter().any(|change| change.vehicle == it));
        let mut cuts: Vec<_> =
            cuts.chain(others.map(|&vehicle| (vehicle, 0, Vec::new()))).collect();
        // Repairs come first. A vehicle with none has the turn that the neighbourhood gives it.
        let turn = |vehicle| vehicles.iter().position(|&it| it == vehicle);
        cuts.sort_by_key(|(vehicle, _, jobs)| if jobs.is_empty() { turn(*vehicle) } else { None });
        let mut turns = Vec::new();
        for (vehicle, keep, jobs) in cuts {
            let part = &self.draft.parts()[vehicle];
            turns.push(Turn {
                vehicle,
                jobs,
                old: Arc::clone(&part.route),
                was_done: part.is_done,
            });
            self.draft.cut(vehicle, keep, self.leg_time(vehicle).scaled(neighbourhood.grace));
        }
        let mut all_went = true;
        for turn in &mut turns {
            all_went &= self.take_turn(turn, &keep_clear, limit, neighbourhood.haste())?;
            if !all_went && limit.is_some() {
                return Ok(false);
            }
        }
        for turn in turns.iter().filter(|turn| self.scene.movers[turn.vehicle].serves()) {
            self.repark(turn.vehicle)?;
        }
        Ok(all_went)
    }

    /// Decides who repairs what, and adds to `vehicles` those that this keeps waiting.
    fn share_out(
        &mut self,
        neighbourhood: &Neighbourhood,
        vehicles: &mut Vec<usize>,
        keep_clear: &mut Marks,
    ) -> Result<Vec<Reassignment>, Stopped> {
        let scene = self.scene;
        let is_convoy = |vehicle: &usize| scene.movers[*vehicle].goal().is_some();
        let leaving: Vec<usize> =
            vehicles.iter().copied().filter(|it| neighbourhood.rethinks && is_convoy(it)).collect();
        self.budget.spend(8 + scene.road_count() / 32)?;
        let mut agenda =
            Agenda::new(scene, &self.draft, &leaving, self.random.random_range(1.0..2.0));
        agenda.close_gaps(&self.budget)?;
        if let Some(vehicle) = neighbourhood.relieved {
            agenda.move_a_job(vehicle, &mut self.random, &self.budget)?;
        }
        for (vehicle, goal) in leaving.iter().filter_map(|&it| Some((it, scene.movers[it].goal()?)))
        {
            let way = self.wish(vehicle, goal, &mut agenda, neighbourhood)?;
            keep_clear.add_way(scene.aisles, &way.unwrap_or_default());
        }
        let mut seen = 0;
        while seen < vehicles.len() || agenda.kept_waiting().any(|it| !vehicles.contains(&it)) {
            vehicles[seen..].iter().for_each(|&vehicle| agenda.reopen(vehicle));
            seen = vehicles.len();
            for vehicle in agenda.kept_waiting() {
                vehicles.extend((!vehicles.contains(&vehicle)).then_some(vehicle));
            }
        }
        for vehicle in vehicles.iter().filter(|it| is_convoy(it) && !leaving.contains(it)) {
            keep_clear.add_route(scene.aisles, self.draft.route(*vehicle));
        }
        Ok(agenda.changes(&mut self.random))
    }

    fn take_turn(
        &mut self,
        turn: &mut Turn,
        keep_clear: &Marks,
        limit: Option<Time>,
        haste: f64,
    ) -> Result<bool, Stopped> {
        let (vehicle, mover) = (turn.vehicle, &self.scene.movers[turn.vehicle]);
        if !mover.serves() {
            turn.jobs = self.promised(&turn.old);
        }
        for job in &mut turn.jobs {
            job.deadline = self.deadline(job.road);
        }
        if mover.serves() && limit.is_none() {
            return self.do_what_can_be_done(
                vehicle,
                std::mem::take(&mut turn.jobs),
                keep_clear,
                haste,
            );
        }
        let mut errand =
            Errand { haste, ..Errand::new(vehicle, &turn.jobs, Finish::Aside(keep_clear)) };
        let allowed = limit.map_or(Time::NEVER, |limit| self.allowance(vehicle, limit));
        if let Some(goal) = mover.goal() {
            (errand.finish, errand.latest_arrival) = (Finish::At(goal), allowed);
        } else {
            let is_paced = turn.jobs.iter().all(|job| job.deadline.is_finite());
            errand.is_thrifty = self.random.random_bool(if is_paced { 0.7 } else { 0.2 });
        }
        if turn.was_done || mover.serves() || limit.is_none() {
            if self.send(&errand)? {
                return Ok(true);
            }
        } else if self.send(&Errand { latest_arrival: Time::NEVER, ..errand })? {
            return Ok(true);
        }
        // A convoy that did not arrive before may at least make way.
        let may_step_aside = !turn.was_done && limit.is_some() && !mover.serves();
        Ok(may_step_aside
            && self.send(&Errand::new(vehicle, &turn.jobs, Finish::Aside(keep_clear)))?)
    }

    /// The most that a vehicle's route may cost, if all open ones cost their least.
    pub(super) fn allowance(&self, vehicle: usize, limit: Time) -> Time {
        limit - self.draft.score().cost + self.draft.parts()[vehicle].cost + Time::TICK
    }

    /// Leaves out the jobs that cannot be reached, so that one of them does not strand every convoy.
    pub(super) fn do_what_can_be_done(
        &mut self,
        vehicle: usize,
        mut jobs: Vec<Job>,
        keep_clear: &Marks,
        haste: f64,
    ) -> Result<bool, Stopped> {
        loop {
            if self
                .send(&Errand { haste, ..Errand::new(vehicle, &jobs, Finish::Aside(keep_clear)) })?
            {
                return Ok(true);
            }
            let Some(last) = jobs.len().checked_sub(1) else { return Ok(false) };
            let failed = self.labels.jobs_reached().min(last);
            if jobs[failed].from.take().is_none() {
                jobs.remove(failed);
            }
        }
    }

    /// The repairs of a route that was taken out, which others still rely on.
    pub(super) fn promised(&self, old: &Route) -> Vec<Job> {
        let job = |(_, road)| Job { road, from: None, deadline: self.deadline(road) };
        self.draft.repairs(old).map(job).filter(|job| job.deadline.is_finite()).collect()
    }

    fn deadline(&self, road: usize) -> Time {
        self.draft.let_down(road).map(|user| user.depart).fold(Time::NEVER, Time::min)
    }

    /// Sends a service vehicle from its last useful repair to its home, or to the nearest place
    /// that is really in nobody's way.
    pub(super) fn repark(&mut self, vehicle: usize) -> Result<(), Stopped> {
        let (mark, old) = (self.draft.mark(), self.draft.parts()[vehicle].clone());
        let is_useful =
            |&(_, road): &(usize, usize)| self.draft.users(road).any(|it| it.vehicle != vehicle);
        let keep = self.draft.repairs(&old.route).filter(is_useful).last().map_or(0, |it| it.0);
        if old.open_until.is_some() || (old.is_done && keep + 1 == old.route.waypoints.len()) {
            return Ok(());
        }
        self.draft.cut(vehicle, keep, Time::ZERO);
        let nothing = Marks::default();
        let finish = Finish::of(self.scene.movers[vehicle].end, &nothing);
        let mut errand = Errand::new(vehicle, &[], finish);
        if old.is_done {
            errand.most_driving = old.route.busy_time();
        }
        if !self.send(&errand)? {
            self.draft.roll_back(mark);
        }
        Ok(())
    }
}
