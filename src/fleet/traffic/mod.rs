//! Single file, live: one plan for the whole site, released to each vehicle as its turn comes.
//!
//! A vehicle holds its released stretch until it reports it passed, or is seen to stand after a halt.
//! `floor` knows who holds what, and in which order vehicles take their turns. `tracking` follows the
//! vehicles, `scheduling` finds their routes, and `release` hands those out leg by leg.

mod admission;
mod briefing;
mod floor;
mod overview;
mod release;
mod rounds;
mod scheduling;
mod status;
mod stored;
mod tracking;

pub(super) use overview::Overview;
pub(crate) use scheduling::{TrafficJob, TrafficOutcome};
pub(super) use stored::Holdings;

use super::dispatch::Dispatch;
use super::intake::Admitted;
use super::missions::MissionState;
use super::request::{Cause, Refusal, Ticket};
use super::settings::Settings;
use super::view::View;
use crate::model::Role;
use crate::model::condition::FailedRepair;
use crate::model::orders::{Command, NamedImpediment, Progress};
use briefing::Briefing;
use floor::Floor;
use rounds::Rounds;
use scheduling::Scheduling;

#[derive(Debug, Default)]
pub(super) struct TrafficControl {
    /// `None` until there is a map.
    floor: Option<Floor>,
    /// What was held before this floor's map came.
    stored: Holdings,
    /// Why the map in force has no floor.
    fault: Option<Refusal>,
    scheduling: Scheduling,
    rounds: Rounds,
    briefing: Briefing,
}

impl TrafficControl {
    pub(super) fn restore(stored: Holdings) -> Self {
        Self { stored, ..Self::default() }
    }

    pub(super) fn holdings(&self) -> Holdings {
        self.floor
            .as_ref()
            .map_or_else(|| self.stored.clone(), |floor| Holdings::of(floor, &self.stored))
    }

    /// Carries what is held over to the map in force.
    pub(super) fn take_map(&mut self, view: View) {
        let Some(map) = view.roads.map() else { return };
        (self.stored, self.floor, self.rounds) = (self.holdings(), None, Rounds::default());
        self.scheduling.start_over("the graph changed");
        self.fault = None;
        match Floor::new(map, view) {
            Ok(floor) => self.stored.put_on(self.floor.insert(floor), view),
            Err(fault) => {
                tracing::error!("{fault}");
                self.fault = Some(fault);
            }
        }
        view.settings.vehicles.keys().for_each(|name| self.observe_pose(name, view));
    }

    pub(super) fn note_change(&mut self, what: &str) {
        self.rounds.note_change();
        self.scheduling.has_new_work = true;
        self.floor.iter_mut().for_each(|floor| floor.upset = Some(what.to_owned()));
    }

    /// A level that the operator has changed counts for more than the one a vehicle drove to.
    pub(super) fn review_levels(&mut self, new: &Settings, view: View) {
        let Some(floor) = &mut self.floor else { return };
        for vehicle in floor.vehicles() {
            let level = new.level_of(floor.name(vehicle));
            if level != view.settings.level_of(floor.name(vehicle)) {
                floor.occupants[vehicle].put_on_level(level.map(str::to_owned));
                floor.hold_if_driving(vehicle, view.now);
            }
        }
    }

    fn find(&mut self, name: &str) -> Option<(usize, &mut Floor)> {
        self.floor.as_mut().and_then(|floor| Some((floor.number_of(name)?, floor)))
    }

    /// Takes the newest pose that the vehicle has on the map.
    pub(super) fn observe_pose(&mut self, name: &str, view: View) {
        if let Some((vehicle, floor)) = self.find(name)
            && let Some((position, stamp)) =
                view.vehicles.get(name).and_then(|it| it.stamped_position(&floor.map))
        {
            tracking::observe_pose(floor, vehicle, position, stamp, view);
        }
    }

    pub(super) fn observe_progress(&mut self, name: &str, progress: &Progress, now: f64) {
        if let Some((vehicle, floor)) = self.find(name) {
            tracking::observe_progress(floor, vehicle, progress, now);
        }
    }

    /// Returns the impediment and the vehicle's role, if its stretch has or had that repair.
    pub(super) fn fail_repair(
        &mut self,
        name: &str,
        failed: &FailedRepair,
        now: f64,
    ) -> Option<(NamedImpediment, Role)> {
        let floor = self.floor.as_mut()?;
        let vehicle = floor.number_of(name)?;
        let impediment = self.rounds.watch.note_failure(floor, vehicle, failed, now)?;
        floor.upset = Some(format!("{name} has failed a repair"));
        Some((impediment, floor.occupants[vehicle].role))
    }

    /// Whether the vehicle holds anything.
    pub(super) fn has_placed(&self, name: &str) -> bool {
        self.floor.as_ref().is_some_and(|floor| {
            floor.number_of(name).is_some_and(|it| !floor.holders.of(it).is_empty())
        })
    }

    pub(super) fn queued_requests(&self) -> usize {
        self.scheduling.requests.iter().len()
    }

    pub(super) fn is_replanning(&self, now: f64) -> bool {
        self.floor.is_some() && self.scheduling.is_busy(now)
    }

    /// Exactly one answer with this ticket will reach the outbox.
    pub(super) fn request(&mut self, ticket: Ticket, request: Admitted, dispatch: &mut Dispatch) {
        let view = dispatch.view();
        let checked = admission::check_task(&request.task, view).and_then(|()| {
            let no_floor = || {
                self.fault.clone().unwrap_or_else(|| Cause::NoGraph.because("there is no graph"))
            };
            admission::locate_members(self.floor.as_mut().ok_or_else(no_floor)?, &request, view)
        });
        match checked {
            Ok(()) => self.scheduling.requests.insert(ticket, request),
            Err(refusal) => dispatch.outbox.answers.push((ticket, Err(refusal))),
        }
        self.rounds.hurry();
    }

    /// Refuses requests that wait for their answer. Returns whether there were any.
    pub(super) fn withdraw(
        &mut self,
        why: &str,
        which: impl Fn(&Admitted) -> bool,
        dispatch: &mut Dispatch,
    ) -> bool {
        let refusal =
            |request: &Admitted| which(request).then(|| Cause::SearchStopped.because(why));
        let convoys = self.scheduling.requests.refuse(refusal, dispatch);
        for name in &convoys {
            if let Some((vehicle, floor)) = self.find(name) {
                floor.drop_route(vehicle, "has withdrawn a request");
            }
        }
        !convoys.is_empty()
    }

    /// Ends the convoy's mission, and stops it where it is.
    pub(super) fn cancel(&mut self, convoy: &str, message: &str, dispatch: &mut Dispatch) {
        self.briefing.end(convoy, MissionState::Cancelled, message.to_owned(), dispatch);
        match self.find(convoy) {
            Some((vehicle, floor)) => {
                floor.halt(vehicle, Command::Stop, dispatch.now);
                floor.occupants[vehicle].is_on_course = false;
            }
            None => self.stored.halt(|name| name == convoy, Command::Stop, dispatch),
        }
    }

    /// Stops every vehicle: what they were told is too old to be acted on.
    pub(super) fn halt_all(&mut self, dispatch: &mut Dispatch) {
        let Some(floor) = &mut self.floor else {
            return self.stored.halt(|_| true, Command::Hold, dispatch);
        };
        floor.vehicles().for_each(|vehicle| floor.hold_if_driving(vehicle, dispatch.now));
    }

    pub(super) fn finish(
        &mut self,
        job: &TrafficJob,
        outcome: TrafficOutcome,
        dispatch: &mut Dispatch,
    ) {
        if let Some(floor) = &mut self.floor
            && self.scheduling.finish(floor, job, outcome, &mut self.briefing, dispatch)
        {
            self.rounds.watch.note_plan(floor);
        }
    }

    /// Acts on the events so far and on the passing of time.
    pub(super) fn advance(&mut self, dispatch: &mut Dispatch) {
        let Self { floor, scheduling, rounds, briefing, .. } = self;
        // A new graph, or none, can leave a request with nobody to answer it.
        let fault = |request: &Admitted| match floor.as_ref() {
            Some(floor) => admission::fault_of(floor, request),
            None => Some(Cause::NoGraph.because("the graph cannot be used")),
        };
        scheduling.requests.refuse(fault, dispatch);
        let Some(floor) = floor else {
            if !briefing.is_empty() {
                briefing.send(None, dispatch.outbox.next_serial(), dispatch);
            }
            return;
        };
        rounds.make(floor, scheduling, briefing, dispatch);
        if !(floor.unsent.is_empty() && briefing.is_empty()) {
            let revision = dispatch.outbox.next_serial();
            let orders = release::issue(floor, revision, dispatch.view());
            scheduling
                .rerouted
                .retain(|&it| orders.iter().all(|sent| sent.vehicle != *floor.name(it)));
            dispatch.outbox.releases.extend(orders);
            briefing.send(Some(floor), revision, dispatch);
        }
        if dispatch.roads.map().is_some() {
            scheduling.launch(floor, &rounds.watch, dispatch);
        }
    }

    pub(super) fn overview(&self) -> Overview<'_> {
        Overview {
            floor: self.floor.as_ref(),
            stored: &self.stored,
            fault: self.fault.as_ref(),
            scheduling: &self.scheduling,
        }
    }

    pub(super) fn take_jobs(&mut self) -> Vec<TrafficJob> {
        std::mem::take(&mut self.scheduling.jobs)
    }

    /// The vehicles whose routes have changed beyond their stretches.
    pub(super) fn take_rerouted(&mut self) -> Vec<String> {
        let Some(floor) = &self.floor else { return Vec::new() };
        self.scheduling.rerouted.drain(..).map(|vehicle| floor.name(vehicle).clone()).collect()
    }

    /// Whether what is held has changed although no orders have.
    pub(super) fn take_unsaved(&mut self) -> bool {
        self.floor.as_mut().is_some_and(|floor| std::mem::take(&mut floor.is_unsaved))
    }

    /// Drops the running searches, and asks for a new one.
    pub(super) fn start_over(&mut self, why: &str) {
        self.scheduling.start_over(why);
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.floor.iter_mut().for_each(|floor| floor.shift(seconds));
        self.stored.shift(seconds);
        self.scheduling.requests.shift(seconds);
        self.rounds.shift(seconds);
    }
}
