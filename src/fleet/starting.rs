//! A request from its arrival to its answer, and cancellation.

use std::fmt::Write;

use super::Fleet;
use super::dispatch::Verdict;
use super::intake::Starts;
use super::mission::{Mission, MissionPlan, MissionState, Task};
use super::request::{Cause, Refusal, Request, Ticket, check_limit};
use super::roster::Occasion;
use super::search::{Outcome, Proposal, Search};
use super::settings::{MAX_MISSIONS, MAX_QUEUED_REQUESTS};
use super::vehicle::Vehicle;
use crate::solver::Cancel;

/// A request whose search is under way.
#[derive(Debug)]
pub(super) struct Pending {
    pub task: Task,
    pub dry_run: bool,
    starts: Starts,
    retries: u32,
    /// A later request for the same convoy has started its mission first.
    overtaken: bool,
    cancel: Cancel,
}

impl Fleet {
    /// Exactly one answer with this ticket will come out of [`Self::advance`].
    pub(crate) fn request(&mut self, request: Request, now: f64) -> Ticket {
        self.set_time(now);
        let (ticket, dry_run) = (self.next_serial(), request.dry_run);
        let room = check_limit("queued requests", self.pending.len() + 1, MAX_QUEUED_REQUESTS);
        match room.and_then(|()| self.intake(request)) {
            Ok((task, starts)) => {
                let cancel = Cancel::default();
                let pending =
                    Pending { task, dry_run, starts, retries: 0, overtaken: false, cancel };
                self.launch_request(ticket, pending);
            }
            Err(refusal) => self.outputs.answers.push((ticket, Err(refusal))),
        }
        ticket
    }

    fn launch_request(&mut self, ticket: Ticket, mut pending: Pending) {
        let occasion = Occasion::Request(&pending.starts);
        match self
            .check_room(&pending)
            .and_then(|()| self.snapshot(ticket, &pending.task, occasion))
        {
            Ok(search) => {
                pending.cancel = search.cancel_handle();
                self.pending.insert(ticket, pending);
                self.outputs.searches.push(search);
            }
            Err(refusal) => self.outputs.answers.push((ticket, Err(refusal))),
        }
    }

    fn check_room(&self, pending: &Pending) -> Result<(), Refusal> {
        if pending.dry_run || self.missions.contains_key(&pending.task.convoy.name) {
            return Ok(());
        }
        check_limit("running missions", self.missions.len() + 1, MAX_MISSIONS)
    }

    pub(super) fn finish_request(
        &mut self,
        mut pending: Pending,
        search: &Search,
        outcome: Outcome,
    ) {
        let ticket = search.ticket;
        let answer = match outcome.and_then(|proposal| self.check_room(&pending).map(|()| proposal))
        {
            Err(refusal) => Err(refusal),
            Ok(proposal) if pending.dry_run => {
                let message = describe(&proposal, search);
                Ok(self.plan_of(proposal, "", 0, message))
            }
            Ok(proposal) if pending.overtaken => Ok(self.overtaken(ticket, pending.task, proposal)),
            Ok(mut proposal) => match self.review(&mut proposal, search, pending.retries) {
                Verdict::SearchAgain => {
                    pending.retries += 1;
                    return self.launch_request(ticket, pending);
                }
                Verdict::Issue => Ok(self.start(pending.task, proposal, search)),
            },
        };
        self.outputs.answers.push((ticket, answer));
    }

    fn start(&mut self, task: Task, proposal: Proposal, search: &Search) -> MissionPlan {
        let convoy = task.convoy.name.clone();
        for (_, older) in self.pending.range_mut(..search.ticket) {
            older.overtaken |= older.task.convoy.name == convoy;
        }
        for member in task.members() {
            let vehicle = self.vehicles.entry(member.name.clone()).or_default();
            if vehicle.is_silent(&self.settings, self.now) && self.now > 0.0 {
                vehicle.stop_tracking();
            }
        }
        let mut mission = Mission::new(search.ticket, task);
        let mut released = Vec::new();
        if let Some(mut old) = self.missions.remove(&convoy) {
            released = self.owned_by(&old);
            old.message = format!("replaced by the mission {}", mission.id);
            self.archive(&old, MissionState::Replaced, None);
        }
        mission.message = describe(&proposal, search);
        let is_tracked = |name| self.vehicles.get(name).is_some_and(Vehicle::is_tracked);
        let mut sent = proposal.courses.iter().filter(|course| !course.stops.is_empty());
        if is_tracked(&convoy)
            && let Some(unheard) = sent.find(|course| !is_tracked(&course.name))
        {
            write!(mission.message, ". It relies on {}, which sends no position", unheard.name)
                .ok();
        }
        let plan = self.issue(&mut mission, proposal, &released);
        mission.replan.note_search(search.changes, self.present(&mission), self.now);
        self.missions.insert(convoy, mission);
        self.forget_idle_vehicles();
        plan
    }

    /// As if it had started and been replaced. Its ticket is lower than the newer one's revision.
    fn overtaken(&mut self, ticket: Ticket, task: Task, proposal: Proposal) -> MissionPlan {
        let mut mission = Mission::new(ticket, task);
        "planned, but already replaced by a later request for this convoy"
            .clone_into(&mut mission.message);
        self.archive(&mission, MissionState::Replaced, None);
        self.plan_of(proposal, &mission.id, ticket, mission.message)
    }

    /// Ends the mission with this id, or with none, that of the convoy and any that it has asked for.
    /// Either way, returns a sentence.
    pub(crate) fn cancel(
        &mut self,
        id: Option<&str>,
        convoy: &str,
        now: f64,
    ) -> Result<String, String> {
        self.set_time(now);
        let is_meant = |mission: &&Mission| {
            id.map_or(mission.task.convoy.name == convoy, |id| mission.id == id)
        };
        let running = self.missions.values().find(is_meant).map(|it| it.task.convoy.name.clone());
        let withdrawn = id.is_none()
            && self.withdraw_requests("cancel_mission stopped the search", |pending| {
                !pending.dry_run && pending.task.convoy.name == convoy
            });
        match (running.and_then(|convoy| self.missions.remove(&convoy)), id) {
            (Some(mission), _) => {
                let answer = format!("cancelled the mission {}", mission.id);
                self.end(mission, MissionState::Cancelled, "cancelled by cancel_mission", None);
                Ok(answer)
            }
            _ if withdrawn => {
                Ok(format!("cancelled the request for {convoy:?} before it had a plan"))
            }
            (None, Some(id)) => Err(format!("no running mission has the id {id:?}")),
            (None, None) => Err(format!("the convoy {convoy:?} has no running mission")),
        }
    }

    /// Returns whether there were any.
    pub(super) fn withdraw_requests(
        &mut self,
        why: &str,
        which: impl Fn(&Pending) -> bool,
    ) -> bool {
        let before = self.pending.len();
        self.pending.retain(|&ticket, pending| {
            let stays = !which(pending);
            if !stays {
                pending.cancel.cancel();
                self.outputs.answers.push((ticket, Err(Cause::SearchStopped.because(why))));
            }
            stays
        });
        self.pending.len() < before
    }
}

fn describe(proposal: &Proposal, search: &Search) -> String {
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
        search.participants[0].name,
        search.goal,
        proposal.arrival(),
        costs.cost,
    );
    for refusal in &search.left_out {
        write!(text, ". Left out {refusal}").ok();
    }
    text
}
