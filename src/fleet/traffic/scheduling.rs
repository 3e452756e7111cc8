//! When the site-wide search runs, and what its result leads to.

use std::collections::{BTreeMap, BTreeSet};

use super::adoption::{fit, note_whom_they_serve, still_fits};
use super::briefing::Briefing;
use super::floor::Floor;
use super::following::forecast;
use super::requests::Requests;
use super::search::{Obstacle, Schedule, TrafficJob, TrafficOutcome};
use super::snapshot::snapshot;
use super::verdicts::{News, brief, dry_run, hold, start};
use super::watch::Watch;
use crate::fleet::dispatch::Dispatch;
use crate::fleet::intake::Admitted;
use crate::fleet::request::{Cause, Refusal, Ticket};
use crate::solver::Cancel;
use crate::solver::traffic::Aim;

/// Seconds for which a search waits for a halted vehicle to stand, so as not to plan round it.
const LONGEST_SETTLING: f64 = 3.0;
/// Seconds between searches while a convoy has no way. Each tries other orders.
const RETRY: f64 = 5.0;

#[derive(Debug, Default)]
pub(super) struct Scheduling {
    pub requests: Requests,
    pub jobs: Vec<TrafficJob>,
    /// When the next search is due, and why.
    wish: Option<(f64, String)>,
    /// The search that is running, and why.
    running: Option<(Ticket, Cancel, String)>,
    /// The dry run that is running, and the request that it is for.
    trying: Option<(Ticket, Ticket)>,
    /// The last search came too late for what was released meanwhile, so nothing is during the next.
    pub is_frozen: bool,
    /// The roads or the settings have changed, so the next search is worth more effort.
    pub has_new_work: bool,
    /// By convoy, what the last search found in its way.
    pub obstacles: BTreeMap<usize, Obstacle>,
    /// The vehicles whose routes have changed.
    pub rerouted: Vec<usize>,
}

impl Scheduling {
    pub(super) fn want(&mut self, at: f64, reason: String) {
        if self.wish.as_ref().is_none_or(|(due, _)| at < *due) {
            self.wish = Some((at, reason));
        }
    }

    pub(super) fn is_busy(&self, now: f64) -> bool {
        self.running.is_some() || self.wish.as_ref().is_some_and(|(due, _)| *due < now + 1.0)
    }

    /// Drops the running searches, and all that was timed by the clock.
    pub(super) fn start_over(&mut self, reason: &str) {
        if let Some((_, cancel, _)) = self.running.take() {
            cancel.cancel();
        }
        (self.trying, self.is_frozen, self.wish) =
            (None, false, Some((f64::MIN, reason.to_owned())));
    }

    /// Starts the searches that are due.
    pub(super) fn launch(&mut self, floor: &mut Floor, watch: &Watch, dispatch: &mut Dispatch) {
        let (now, has_clock) = (dispatch.now, dispatch.has_clock);
        if let Some(reason) = floor.upset.take() {
            let due = if has_clock { now + dispatch.settings.replan_delay } else { f64::MIN };
            // An earlier reason may be over by now.
            self.wish =
                Some((self.wish.take().map_or(due, |(earlier, _)| earlier.min(due)), reason));
        }
        let is_due = self.wish.as_ref().is_some_and(|(due, _)| *due <= now);
        if !is_due && self.requests.iter().len() == 0 {
            return;
        }
        let settles = |vehicle: usize| {
            has_clock
                && floor.occupants[vehicle]
                    .halt()
                    .is_some_and(|it| now - it.since < LONGEST_SETTLING)
        };
        let is_ready = |(_, it): &(Ticket, &Admitted)| {
            !floor.number_of(&it.task.convoy.name).is_some_and(settles)
        };
        let (tries, mut real): (Vec<_>, Vec<_>) =
            self.requests.iter().filter(is_ready).partition(|(_, it)| it.dry_run);
        let mut convoys = BTreeSet::new();
        real.retain(|(_, request)| convoys.insert(&request.task.convoy.name));
        let is_due = is_due && (self.is_frozen || !floor.vehicles().any(settles));
        let searches = self.running.is_none() && (is_due || !real.is_empty());
        let trial = tries.first().filter(|_| self.trying.is_none());
        if searches || trial.is_some() {
            forecast(floor, dispatch.view());
        }
        if let Some(&(ticket, request)) = trial {
            // Not the request's own: a search on an earlier map may still come back with that.
            let search = dispatch.outbox.next_serial();
            self.trying = Some((search, ticket));
            self.jobs.push(snapshot(
                floor,
                (search, true),
                &[(ticket, &request.task)],
                watch.unreported(),
                dispatch.view(),
            ));
        }
        if searches {
            let tasks: Vec<_> =
                real.iter().map(|&(ticket, request)| (ticket, &request.task)).collect();
            let is_thorough = std::mem::take(&mut self.has_new_work) || !tasks.is_empty();
            let job = snapshot(
                floor,
                (dispatch.outbox.next_serial(), is_thorough),
                &tasks,
                watch.unreported(),
                dispatch.view(),
            );
            let asked =
                tasks.first().map(|(_, task)| format!("{} has a new mission", task.convoy.name));
            let reason = asked.or(self.wish.take().map(|(_, reason)| reason)).unwrap_or_default();
            self.running = Some((job.ticket, job.options.cancel.clone(), reason));
            self.jobs.push(job);
        }
    }

    /// Returns whether new routes are in force. A search that is no longer wanted is dropped.
    pub(super) fn finish(
        &mut self,
        floor: &mut Floor,
        job: &TrafficJob,
        outcome: TrafficOutcome,
        briefing: &mut Briefing,
        dispatch: &mut Dispatch,
    ) -> bool {
        if let Some((_, ticket)) = self.trying.take_if(|(search, _)| *search == job.ticket) {
            if let Some(request) = self.requests.take(ticket) {
                let answer = outcome
                    .and_then(|schedule| dry_run(floor, job, &schedule, &request, dispatch.view()));
                dispatch.outbox.answers.push((ticket, answer));
            }
            return false;
        }
        let Some((.., reason)) = self.running.take_if(|(ticket, ..)| *ticket == job.ticket) else {
            return false;
        };
        let was_frozen = std::mem::take(&mut self.is_frozen);
        floor.may_release = true;
        let fitted =
            outcome.map(|schedule| (fit(floor, job, &schedule, dispatch.view()), schedule));
        match fitted {
            Ok((Some(itineraries), schedule)) => {
                (floor.itineraries, floor.forecast_at) = (itineraries, dispatch.now);
                self.take_up(floor, job, &schedule, &reason, briefing, dispatch);
                return true;
            }
            Ok(_) if !was_frozen => (self.is_frozen, self.wish) = (true, Some((f64::MIN, reason))),
            Ok(_) => self.fail(
                job,
                &Cause::Internal.because("the routes wait for each other; please report this"),
                dispatch,
            ),
            Err(refusal) => self.fail(job, &refusal, dispatch),
        }
        false
    }

    /// The routes in force stay so.
    fn fail(&mut self, job: &TrafficJob, refusal: &Refusal, dispatch: &mut Dispatch) {
        if !job.entries.is_empty() {
            tracing::warn!("the search for the site has failed: {refusal}");
            self.want(dispatch.now + RETRY, "the last search failed".to_owned());
        }
        for ticket in job.entries.iter().filter_map(|entry| entry.request) {
            dispatch
                .outbox
                .answers
                .extend(self.requests.take(ticket).map(|_| (ticket, Err(refusal.clone()))));
        }
    }

    fn take_up(
        &mut self,
        floor: &mut Floor,
        job: &TrafficJob,
        schedule: &Schedule,
        reason: &str,
        briefing: &mut Briefing,
        dispatch: &mut Dispatch,
    ) {
        self.obstacles.clear();
        for (index, (entry, proposal)) in job.entries.iter().zip(&schedule.proposals).enumerate() {
            if !still_fits(floor, entry) {
                continue;
            }
            self.rerouted
                .extend((proposal.is_new && proposal.steps.len() > 1).then_some(entry.number));
            if let Some(obstacle) = &proposal.obstacle {
                self.obstacles.insert(entry.number, obstacle.clone());
                self.want(dispatch.now + RETRY, "another way was tried".to_owned());
            }
            let request =
                entry.request.and_then(|ticket| Some((ticket, self.requests.take(ticket)?)));
            let started = request.and_then(|(ticket, request)| {
                start(floor, entry, proposal, ticket, request, dispatch)
            });
            if started.is_some() || entry.request.is_none() {
                let moves = job.duties[index].aim == Aim::Arrive;
                let news = News {
                    proposal,
                    moves,
                    seconds: schedule.seconds,
                    reason,
                    is_first: started.is_some(),
                };
                if brief(floor, entry.number, &news, dispatch) {
                    briefing.revise(floor.name(entry.number), started);
                }
            }
        }
        for name in dispatch.missions.iter().map(|it| it.convoy().clone()).collect::<Vec<_>>() {
            // One that holds nothing is in no search.
            let Some(vehicle) =
                floor.number_of(&name).filter(|&it| floor.holders.of(it).is_empty())
            else {
                continue;
            };
            let cause = floor.immobility(vehicle, dispatch.view()).unwrap_or_default();
            if hold(&name, &cause, dispatch) {
                briefing.revise(&name, None);
            }
        }
        note_whom_they_serve(floor, dispatch.view());
    }
}
