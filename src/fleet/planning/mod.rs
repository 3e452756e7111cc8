//! Planning in free traffic: each mission has a search of its own, and keeps its service vehicles.

mod queue;
mod replan;
mod replanning;
mod requests;
mod review;
mod roster;
mod search;
mod watch;

pub(crate) use search::{Outcome, SearchJob};

use std::collections::BTreeMap;

use super::dispatch::Dispatch;
use super::intake::Admitted;
use super::missions::{MissionState, Missions};
use super::request::Ticket;
use super::status::trouble_of;
use super::vehicles::Vehicles;
use crate::model::Role;
use crate::model::condition::FailedRepair;
use crate::model::orders::NamedImpediment;
use queue::Queue;
use replan::Replan;
use requests::Requests;

#[derive(Debug, Default)]
pub(super) struct Planning {
    requests: Requests,
    /// One for each running mission, by the name of its convoy.
    replans: BTreeMap<String, Replan>,
    queue: Queue,
}

impl Planning {
    /// Takes up missions that are running already.
    pub(super) fn of(missions: &Missions) -> Self {
        let replans = missions.iter().map(|it| (it.convoy().clone(), Replan::default())).collect();
        Self { replans, ..Self::default() }
    }

    /// Those that wait for their answer.
    pub(super) fn requests(&self) -> impl ExactSizeIterator<Item = &Admitted> {
        self.requests.iter()
    }

    /// Whether a replan is running, or waits for a burst to end.
    pub(super) fn is_replanning(&self) -> bool {
        self.replans.values().any(|replan| !replan.is_idle())
    }

    /// Something has happened that can make any plan stale.
    pub(super) fn note_change(&mut self, what: &'static str) {
        self.queue.note_change(what);
    }

    /// A controller has said that its repair failed, so no report of it will come.
    /// Returns the impediment and the vehicle's role, if its orders have that repair.
    pub(super) fn fail_repair(
        &mut self,
        name: &str,
        failed: &FailedRepair,
        vehicles: &mut Vehicles,
    ) -> Option<(NamedImpediment, Role)> {
        let execution = vehicles.execution_mut(name)?;
        let impediment = execution.fail_repair(&failed.from, &failed.to)?;
        for replan in self.replans.values_mut() {
            replan.unreported.remove(&impediment);
        }
        Some((impediment, execution.orders.role))
    }

    /// Exactly one answer with this ticket will reach the outbox.
    pub(super) fn request(&mut self, ticket: Ticket, request: Admitted, dispatch: &mut Dispatch) {
        self.requests.add(ticket, request, &mut self.queue, dispatch);
    }

    /// Refuses requests that wait for their answer. Returns whether there were any.
    pub(super) fn withdraw(
        &mut self,
        why: &str,
        which: impl Fn(&Admitted) -> bool,
        dispatch: &mut Dispatch,
    ) -> bool {
        self.requests.withdraw(why, which, dispatch)
    }

    /// Takes the result of a search. One that is no longer wanted is dropped.
    pub(super) fn finish(&mut self, job: &SearchJob, outcome: Outcome, dispatch: &mut Dispatch) {
        if self.requests.has(job.ticket) {
            if self.requests.finish(job, outcome, &mut self.queue, dispatch) {
                self.take_up(job, dispatch);
            }
        } else if let Some(replan) = self.replans.get_mut(job.convoy()) {
            replanning::finish(job, outcome, replan, &self.queue, dispatch);
        }
    }

    /// Begins to watch the mission that this job has started.
    fn take_up(&mut self, job: &SearchJob, dispatch: &Dispatch) {
        self.forget(job.convoy());
        let Some(mission) = dispatch.missions.of(job.convoy()) else { return };
        let replan = self.replans.entry(mission.convoy().clone()).or_default();
        replan.note_search(
            job.changes,
            roster::present(&mission.task, dispatch.view()),
            dispatch.now,
        );
    }

    /// The convoy's mission has ended.
    pub(super) fn forget(&mut self, convoy: &str) {
        if let Some(replan) = self.replans.remove(convoy) {
            replan.stop_search();
        }
    }

    /// Ends the missions that have arrived, and replans those that need it.
    pub(super) fn advance(&mut self, dispatch: &mut Dispatch) {
        dispatch.missions.report_progress(dispatch.vehicles, dispatch.now);
        dispatch.vehicles.note_headway(dispatch.settings, dispatch.now);
        self.replans.retain(|convoy, replan| {
            let has_arrived = end_on_arrival(convoy, dispatch);
            if has_arrived {
                replan.stop_search();
            } else {
                replanning::advance(convoy, replan, &mut self.queue, dispatch);
            }
            !has_arrived
        });
        note_troubles(dispatch);
    }

    pub(super) fn take_jobs(&mut self) -> Vec<SearchJob> {
        std::mem::take(&mut self.queue.jobs)
    }

    /// Stops the replans, and drops all that they had timed by the clock.
    pub(super) fn start_over(&mut self) {
        self.replans.values_mut().for_each(Replan::start_over);
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.start_over();
        self.requests.shift(seconds);
    }
}

fn end_on_arrival(convoy: &str, dispatch: &mut Dispatch) -> bool {
    let vehicle = dispatch.vehicles.get(convoy);
    let arrival = vehicle.and_then(|it| it.arrived_at(dispatch.settings, dispatch.now));
    let Some(mission) = arrival.and(dispatch.missions.of(convoy)) else { return false };
    let message = format!("{convoy} has reached {}", mission.task.goal);
    dispatch.end(convoy, MissionState::Arrived, &message, arrival);
    true
}

fn note_troubles(dispatch: &mut Dispatch) {
    let troubles = dispatch.missions.iter().map(|it| (it, trouble_of(it, dispatch.view())));
    let news = troubles.filter(|(mission, trouble)| mission.trouble != *trouble);
    let news: Vec<_> = news.map(|(it, trouble)| (it.convoy().clone(), trouble)).collect();
    for (convoy, trouble) in news {
        dispatch.missions.set_trouble(&convoy, trouble);
    }
}
