//! A request from its admission to its answer.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::queue::Queue;
use super::review::{Verdict, review};
use super::roster::{Occasion, Roster};
use super::search::{LeftOut, Outcome, Proposal, SearchJob};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::intake::Admitted;
use crate::fleet::missions::{Mission, MissionPlan, MissionState, Missions, Task};
use crate::fleet::request::{Cause, Refusal, Ticket};
use crate::solver::Cancel;

/// A request whose search is under way.
#[derive(Debug)]
struct Pending {
    request: Admitted,
    retries: u32,
    /// A later request for the same convoy has started its mission first.
    overtaken: bool,
    cancel: Cancel,
}

#[derive(Debug, Default)]
pub(super) struct Requests(BTreeMap<Ticket, Pending>);

impl Requests {
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &Admitted> {
        self.0.values().map(|pending| &pending.request)
    }

    pub(super) fn has(&self, ticket: Ticket) -> bool {
        self.0.contains_key(&ticket)
    }

    pub(super) fn add(
        &mut self,
        ticket: Ticket,
        request: Admitted,
        queue: &mut Queue,
        dispatch: &mut Dispatch,
    ) {
        let pending = Pending { request, retries: 0, overtaken: false, cancel: Cancel::default() };
        self.launch(ticket, pending, queue, dispatch);
    }

    fn launch(
        &mut self,
        ticket: Ticket,
        mut pending: Pending,
        queue: &mut Queue,
        dispatch: &mut Dispatch,
    ) {
        let Admitted { task, starts, .. } = &pending.request;
        let roster = Roster { view: dispatch.view(), task, occasion: Occasion::Request(starts) };
        let room = check_room(&pending.request, dispatch.missions);
        match room.and_then(|()| roster.snapshot(ticket, queue.changes)) {
            Ok(job) => {
                pending.cancel = job.cancel_handle();
                self.0.insert(ticket, pending);
                queue.jobs.push(job);
            }
            Err(refusal) => dispatch.outbox.answers.push((ticket, Err(refusal))),
        }
    }

    /// Answers the job's request, or searches again. Returns whether a mission has started.
    pub(super) fn finish(
        &mut self,
        job: &SearchJob,
        outcome: Outcome,
        queue: &mut Queue,
        dispatch: &mut Dispatch,
    ) -> bool {
        let ticket = job.ticket;
        let Some(mut pending) = self.0.remove(&ticket) else { return false };
        let room = check_room(&pending.request, dispatch.missions);
        let mut started = false;
        let answer = match outcome.and_then(|proposal| room.map(|()| proposal)) {
            Err(refusal) => Err(refusal),
            Ok(proposal) if pending.request.dry_run => {
                Ok(unissued(&proposal, "", 0, describe(&proposal, job), dispatch.now))
            }
            Ok(proposal) if pending.overtaken => {
                Ok(overtaken(Mission::new(ticket, pending.request.task), &proposal, dispatch))
            }
            Ok(mut proposal) => {
                match review(&mut proposal, job, pending.retries, queue.changes, dispatch.view()) {
                    Verdict::SearchAgain => {
                        pending.retries += 1;
                        self.launch(ticket, pending, queue, dispatch);
                        return false;
                    }
                    Verdict::Issue => {
                        started = true;
                        Ok(self.start(pending.request.task, proposal, job, dispatch))
                    }
                }
            }
        };
        dispatch.outbox.answers.push((ticket, answer));
        started
    }

    fn start(
        &mut self,
        task: Task,
        proposal: Proposal,
        job: &SearchJob,
        dispatch: &mut Dispatch,
    ) -> MissionPlan {
        for (_, older) in self.0.range_mut(..job.ticket) {
            older.overtaken |= older.request.task.convoy.name == job.convoy();
        }
        let vehicles = &mut *dispatch.vehicles;
        for member in task.members() {
            vehicles.vouch_for(&member.name, dispatch.settings, dispatch.now);
        }
        let mut mission = Mission::new(job.ticket, task);
        mission.message = describe(&proposal, job);
        let mut sent = proposal.drafts.iter().filter(|draft| !draft.stops.is_empty());
        if vehicles.is_tracked(job.convoy())
            && let Some(unheard) = sent.find(|draft| !vehicles.is_tracked(&draft.name))
        {
            write!(mission.message, ". It relies on {}, which sends no position", unheard.name)
                .ok();
        }
        dispatch.start(mission, proposal.drafts, proposal.costs)
    }

    /// Stops their searches and refuses them. Returns whether there were any.
    pub(super) fn withdraw(
        &mut self,
        why: &str,
        which: impl Fn(&Admitted) -> bool,
        dispatch: &mut Dispatch,
    ) -> bool {
        let before = self.0.len();
        self.0.retain(|&ticket, pending| {
            let stays = !which(&pending.request);
            if !stays {
                pending.cancel.cancel();
                dispatch.outbox.answers.push((ticket, Err(Cause::SearchStopped.because(why))));
            }
            stays
        });
        self.0.len() < before
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.0.values_mut().for_each(|pending| pending.request.task.shift(seconds));
    }
}

fn check_room(request: &Admitted, missions: &Missions) -> Result<(), Refusal> {
    if request.dry_run { Ok(()) } else { missions.check_room_for(&request.task.convoy.name) }
}

/// As if it had started and been replaced. Its ticket is lower than the newer one's revision.
fn overtaken(mut mission: Mission, proposal: &Proposal, dispatch: &mut Dispatch) -> MissionPlan {
    "planned, but already replaced by a later request for this convoy"
        .clone_into(&mut mission.message);
    dispatch.missions.archive(&mission, MissionState::Replaced, None);
    unissued(proposal, &mission.id, mission.revision, mission.message, dispatch.now)
}

/// A proposal as orders that count from now. Nobody gets them.
fn unissued(
    proposal: &Proposal,
    id: &str,
    revision: u64,
    message: String,
    now: f64,
) -> MissionPlan {
    MissionPlan {
        mission_id: id.to_owned(),
        revision,
        issued: now,
        costs: Some(proposal.costs),
        orders: proposal.drafts.iter().map(|draft| draft.orders(id, revision, now)).collect(),
        message,
    }
}

fn describe(proposal: &Proposal, job: &SearchJob) -> String {
    let costs = &proposal.costs;
    let quality = if costs.optimal {
        "optimal".to_owned()
    } else {
        format!("no plan costs less than {:.1} s", costs.lower_bound)
    };
    let alone = (costs.unassisted_cost)
        .map_or("it cannot get through".to_owned(), |cost| format!("it takes {cost:.1} s"));
    let mut text = format!(
        "{} reaches {} in {:.1} s at a cost of {:.1} s ({quality}); alone {alone}",
        job.convoy(),
        job.goal,
        proposal.arrival(),
        costs.cost,
    );
    for LeftOut { refusal, .. } in &job.left_out {
        write!(text, ". Left out {refusal}").ok();
    }
    text
}
