//! When the site-wide search runs, and what its result leads to.

mod account;
mod adoption;
mod dry_run;
mod requests;
mod search;
mod snapshot;
mod verdicts;

pub(super) use search::Obstacle;
pub(crate) use search::{TrafficJob, TrafficOutcome};
pub(super) use verdicts::hold;

use std::collections::{BTreeMap, BTreeSet};

use super::briefing::Briefing;
use super::floor::Floor;
use super::tracking::{Watch, forecast};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::intake::Admitted;
use crate::fleet::request::{Cause, Refusal, Ticket};
use crate::solver::Cancel;
use crate::solver::traffic::Aim;
use adoption::{fit, note_whom_they_serve, still_fits};
use dry_run::dry_run;
use requests::Requests;
use search::Schedule;
use snapshot::snapshot;
use verdicts::{News, brief, start};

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
    fn want(&mut self, at: f64, reason: String) {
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
        if let Some(reason) = floor.upset.take() {
            let delay = dispatch.settings.replan_delay;
            let due = if dispatch.has_clock { dispatch.now + delay } else { f64::MIN };
            // An earlier reason may be over by now.
            self.wish =
                Some((self.wish.take().map_or(due, |(earlier, _)| earlier.min(due)), reason));
        }
        if self.trying.is_none() {
            self.launch_dry_run(floor, watch, dispatch);
        }
        if self.running.is_none() {
            self.launch_search(floor, watch, dispatch);
        }
    }

    fn launch_dry_run(&mut self, floor: &mut Floor, watch: &Watch, dispatch: &mut Dispatch) {
        let Some((ticket, request)) =
            self.requests.iter().find(|(_, it)| it.dry_run && is_ready(it, floor, dispatch))
        else {
            return;
        };
        // Not the request's own: a search on an earlier map may still come back with that.
        let search = dispatch.outbox.next_serial();
        forecast(floor, dispatch.view());
        let tasks = [(ticket, &request.task)];
        self.jobs.push(snapshot(
            floor,
            (search, true),
            &tasks,
            watch.unreported(),
            dispatch.view(),
        ));
        self.trying = Some((search, ticket));
    }

    fn launch_search(&mut self, floor: &mut Floor, watch: &Watch, dispatch: &mut Dispatch) {
        let mut convoys = BTreeSet::new();
        let tasks: Vec<_> = (self.requests.iter())
            .filter(|(_, it)| !it.dry_run && is_ready(it, floor, dispatch))
            .filter(|(_, it)| convoys.insert(&it.task.convoy.name))
            .map(|(ticket, it)| (ticket, &it.task))
            .collect();
        let is_due = self.wish.as_ref().is_some_and(|(due, _)| *due <= dispatch.now)
            && (self.is_frozen || !floor.vehicles().any(|it| is_settling(it, floor, dispatch)));
        if !is_due && tasks.is_empty() {
            return;
        }
        let ticket = dispatch.outbox.next_serial();
        let is_thorough = std::mem::take(&mut self.has_new_work) || !tasks.is_empty();
        forecast(floor, dispatch.view());
        let job =
            snapshot(floor, (ticket, is_thorough), &tasks, watch.unreported(), dispatch.view());
        let asked =
            tasks.first().map(|(_, task)| format!("{} has a new mission", task.convoy.name));
        let reason = asked.or(self.wish.take().map(|(_, reason)| reason)).unwrap_or_default();
        self.running = Some((ticket, job.options.cancel.clone(), reason));
        self.jobs.push(job);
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

/// Whether the vehicle has just been halted, and is about to stand.
fn is_settling(vehicle: usize, floor: &Floor, dispatch: &Dispatch) -> bool {
    let halt = floor.occupants[vehicle].halt();
    dispatch.has_clock && halt.is_some_and(|it| dispatch.now - it.since < LONGEST_SETTLING)
}

fn is_ready(request: &Admitted, floor: &Floor, dispatch: &Dispatch) -> bool {
    !floor.number_of(&request.task.convoy.name).is_some_and(|it| is_settling(it, floor, dispatch))
}
