//! When a mission's next search runs, and what its result leads to.

use std::collections::{BTreeMap, BTreeSet};

use super::Fleet;
use super::dispatch::Verdict;
use super::mission::Mission;
use super::request::{Cause, Refusal, Ticket};
use super::roster::Occasion;
use super::search::{Outcome, Proposal, Search};
use crate::model::orders::Command;
use crate::solver::Cancel;

/// A burst that never pauses is cut off after this many times `replan_delay`.
const LONGEST_BURST: f64 = 10.0;

/// Reasons for a replan that have come close together.
#[derive(Debug)]
struct Wish {
    first: f64,
    last: f64,
}

#[derive(Debug, Default)]
pub(super) struct Replan {
    wish: Option<Wish>,
    reason: String,
    running: Option<(Ticket, Cancel)>,
    retries: u32,
    /// The timetable is void, whatever the routes.
    must_issue: bool,
    /// The fleet's count of changes that has been acted on.
    pub changes_seen: u64,
    /// The vehicles that were on hand for the last search.
    pub present: Vec<String>,
    pub searched_at: f64,
    /// It holds for want of search time, so trying again may help.
    pub timed_out: bool,
    /// When each service vehicle that stands still should have moved.
    pub due_to_move: BTreeMap<String, f64>,
    pub given_up_on: BTreeSet<String>,
}

impl Replan {
    pub(super) fn want(&mut self, reason: impl Into<String>, now: f64) {
        self.reason = reason.into();
        self.wish.get_or_insert(Wish { first: now, last: now }).last = now;
    }

    fn want_at_once(&mut self) {
        self.wish = Some(Wish { first: f64::MIN, last: f64::MIN });
    }

    pub(super) fn is_idle(&self) -> bool {
        self.wish.is_none() && self.running.is_none()
    }

    pub(super) fn due_at(&self, delay: f64) -> Option<f64> {
        let wish = self.wish.as_ref().filter(|_| self.running.is_none())?;
        Some((wish.last + delay).min(wish.first + LONGEST_BURST * delay))
    }

    pub(super) fn has_given_up_on(&self, name: &str) -> bool {
        self.given_up_on.contains(name)
    }

    pub(super) fn note_search(&mut self, changes: u64, present: Vec<String>, now: f64) {
        (self.wish, self.changes_seen, self.present, self.searched_at) =
            (None, changes, present, now);
    }

    pub(super) fn stop_search(&self) {
        if let Some((_, cancel)) = &self.running {
            cancel.cancel();
        }
    }

    /// Drops the running search, and all that was timed by the clock.
    pub(super) fn start_over(&mut self) {
        self.stop_search();
        *self = Self { must_issue: true, ..Self::default() };
    }
}

impl Fleet {
    /// Whether a replan is running, or waits for a burst to end.
    pub(crate) fn is_replanning(&self) -> bool {
        self.missions.values().any(|mission| !mission.replan.is_idle())
    }

    /// After a restart, a plan from where the vehicles used to be would send them back there.
    pub(super) fn can_replan(&self, mission: &Mission) -> bool {
        let mut crew = mission.crew.iter().filter_map(|name| self.vehicles.get(name));
        self.site.is_some() && !crew.any(|vehicle| vehicle.is_awaited(&self.settings, self.now))
    }

    pub(super) fn launch_replan(&mut self, mission: &mut Mission) {
        let ticket = self.next_serial();
        mission.replan.note_search(self.changes, self.present(mission), self.now);
        match self.snapshot(ticket, &mission.task, Occasion::Replan(mission)) {
            Ok(search) => {
                mission.replan.running = Some((ticket, search.cancel_handle()));
                self.outputs.searches.push(search);
            }
            Err(refusal) => self.hold(mission, &refusal),
        }
    }

    pub(super) fn finish_replan(&mut self, search: &Search, outcome: Outcome) {
        let convoy = &search.participants[0].name;
        let Some(mut mission) = self.missions.remove(convoy) else { return };
        if mission.replan.running.take_if(|(ticket, _)| *ticket == search.ticket).is_some() {
            self.conclude(&mut mission, search, outcome);
        }
        self.missions.insert(convoy.clone(), mission);
    }

    fn conclude(&mut self, mission: &mut Mission, search: &Search, outcome: Outcome) {
        let replan = &mut mission.replan;
        let retries = std::mem::take(&mut replan.retries);
        match outcome {
            // A vehicle that does not move is still a better hope than none.
            Err(_) if !replan.given_up_on.is_empty() => {
                replan.given_up_on.clear();
                replan.want_at_once();
            }
            Err(refusal) => self.hold(mission, &refusal),
            Ok(mut proposal) => match self.review(&mut proposal, search, retries) {
                Verdict::SearchAgain => {
                    mission.replan.retries = retries + 1;
                    mission.replan.want_at_once();
                }
                Verdict::Issue if self.is_news(mission, &proposal) => {
                    let verb = if mission.is_holding() { "resumed" } else { "replanned" };
                    mission.message = format!("{verb}, as {}", mission.replan.reason);
                    (mission.replan.must_issue, mission.replan.timed_out) = (false, false);
                    self.issue(mission, proposal, &self.owned_by(mission));
                }
                Verdict::Issue => self.release_finished(mission),
            },
        }
    }

    /// Whether the vehicles need to hear of it.
    fn is_news(&self, mission: &Mission, proposal: &Proposal) -> bool {
        let takes_part = |name: &String| proposal.courses.iter().any(|course| course.name == *name);
        let planned = self.at_work(mission).next().and_then(|(.., trip)| trip.orders.stops.last());
        let gain = planned.map_or(0.0, |goal| goal.arrive - self.now - proposal.arrival());
        !proposal.is_as_before
            || mission.replan.must_issue
            || gain > self.settings.min_gain
            || self.at_work(mission).any(|(name, ..)| !takes_part(name))
            || self.complaint(mission).is_some()
    }

    fn hold(&mut self, mission: &mut Mission, refusal: &Refusal) {
        mission.replan.timed_out = refusal.cause == Cause::SearchStopped;
        let message = format!("holding: {refusal}");
        self.outputs.missions_changed |= message != mission.message;
        mission.message = message;
        if !mission.is_holding() {
            self.halt_all(mission, Command::Hold);
        }
    }
}
