//! The two ways of planning, and which of them each event is for.

use std::mem::take;

use super::dispatch::Dispatch;
use super::intake::Admitted;
use super::missions::{MissionState, Task};
use super::outputs::Outputs;
use super::planning::Planning;
use super::request::Ticket;
use super::settings::Settings;
use super::traffic::{Holdings, TrafficControl};
use super::unreported::GIVEN_UP;
use crate::model::condition::FailedRepair;

#[derive(Debug, Default)]
pub(super) struct Planners {
    /// In single file it answers only the dry runs for convoys whose place is not known.
    pub free: Planning,
    /// `None` in free traffic.
    pub single_file: Option<TrafficControl>,
}

impl Planners {
    pub(super) fn new(settings: &Settings) -> Self {
        Self { single_file: settings.traffic.map(|_| TrafficControl::default()), ..Self::default() }
    }

    /// Takes up stored missions. `held` is `None` where they were stored in free traffic.
    pub(super) fn restore(held: Option<Holdings>, dispatch: &mut Dispatch) -> Self {
        if dispatch.settings.traffic.is_some() {
            let held = held.unwrap_or_else(|| Holdings::from_free_traffic(dispatch));
            return Self { single_file: Some(TrafficControl::restore(held)), ..Self::default() };
        }
        if let Some(held) = held {
            held.into_free_traffic(dispatch);
        }
        Self { free: Planning::of(dispatch.missions), single_file: None }
    }

    /// Something has happened that can make any plan stale.
    pub(super) fn note_change(&mut self, what: &'static str) {
        self.free.note_change(what);
        self.single_file.iter_mut().for_each(|traffic| traffic.note_change(what));
    }

    /// Counts it as a try, if the vehicle had been told to make that repair.
    pub(super) fn note_failed_repair(
        &mut self,
        name: &str,
        failed: &FailedRepair,
        dispatch: &mut Dispatch,
    ) {
        let ordered = match &mut self.single_file {
            Some(traffic) => traffic.fail_repair(name, failed, dispatch.now),
            None => self.free.fail_repair(name, failed, dispatch.vehicles),
        };
        let Some((impediment, role)) = ordered else { return };
        tracing::warn!("{name} has failed to repair {} - {}", impediment.from, impediment.to);
        if dispatch.roads.count_failed_repair(&impediment, role, dispatch.settings.repair_tries) {
            self.note_change(GIVEN_UP);
        }
    }

    /// Exactly one answer with this ticket will reach the outbox.
    pub(super) fn request(&mut self, ticket: Ticket, request: Admitted, dispatch: &mut Dispatch) {
        let convoy = &request.task.convoy.name;
        let is_made_up = request.dry_run && request.starts.contains_key(convoy);
        match self.single_file.as_mut().filter(|traffic| !is_made_up || traffic.has_placed(convoy))
        {
            Some(traffic) => traffic.request(ticket, request, dispatch),
            None => self.free.request(ticket, request, dispatch),
        }
    }

    pub(super) fn queued_requests(&self) -> usize {
        self.free.requests().len()
            + self.single_file.as_ref().map_or(0, TrafficControl::queued_requests)
    }

    /// The missions of free traffic that have been asked for and have no plan yet.
    pub(super) fn starting(&self) -> Vec<&Task> {
        self.free.requests().filter(|it| !it.dry_run).map(|it| &it.task).collect()
    }

    /// Ends the mission with this id, or with none, that of the convoy and any that it has asked for.
    pub(super) fn cancel(
        &mut self,
        id: Option<&str>,
        convoy: &str,
        dispatch: &mut Dispatch,
    ) -> Result<String, String> {
        let meant = id.map_or(dispatch.missions.of(convoy), |id| dispatch.missions.with_id(id));
        let meant = meant.map(|mission| (mission.convoy().clone(), mission.id.clone()));
        let is_its_own = |it: &Admitted| !it.dry_run && it.task.convoy.name == convoy;
        let withdrawn = id.is_none()
            && self.withdraw("cancel_mission stopped the search", is_its_own, dispatch);
        match (meant, id) {
            (Some((convoy, id)), _) => {
                let why = "cancelled by cancel_mission";
                if let Some(traffic) = &mut self.single_file {
                    traffic.cancel(&convoy, why, dispatch);
                } else {
                    self.free.forget(&convoy);
                    dispatch.end(&convoy, MissionState::Cancelled, why, None);
                }
                Ok(format!("cancelled the mission {id}"))
            }
            _ if withdrawn => {
                Ok(format!("cancelled the request for {convoy:?} before it had a plan"))
            }
            (None, Some(id)) => Err(format!("no running mission has the id {id:?}")),
            (None, None) => Err(format!("the convoy {convoy:?} has no running mission")),
        }
    }

    /// Refuses requests that wait for their answer. Returns whether there were any.
    fn withdraw(
        &mut self,
        why: &str,
        which: impl Fn(&Admitted) -> bool,
        dispatch: &mut Dispatch,
    ) -> bool {
        self.free.withdraw(why, &which, dispatch)
            | self.single_file.as_mut().is_some_and(|it| it.withdraw(why, &which, dispatch))
    }

    /// Acts on the events so far and on the passing of time.
    pub(super) fn advance(&mut self, dispatch: &mut Dispatch) -> Outputs {
        match &mut self.single_file {
            Some(traffic) => traffic.advance(dispatch),
            None => self.free.advance(dispatch),
        }
        let mut outputs = Outputs {
            searches: self.free.take_jobs(),
            answers: take(&mut dispatch.outbox.answers),
            plans: take(&mut dispatch.outbox.plans),
            releases: take(&mut dispatch.outbox.releases),
            impediments_changed: dispatch.roads.take_changed(),
            missions_changed: dispatch.missions.take_changed(),
            ..Outputs::default()
        };
        if let Some(traffic) = &mut self.single_file {
            outputs.traffic_searches = traffic.take_jobs();
            outputs.rerouted = traffic.take_rerouted();
            outputs.missions_changed |= traffic.take_unsaved();
        }
        outputs
    }

    /// Whether a replan is running, or waits for a burst to end.
    pub(super) fn is_replanning(&self, now: f64) -> bool {
        self.free.is_replanning()
            || self.single_file.as_ref().is_some_and(|it| it.is_replanning(now))
    }

    /// Stops every search, and refuses the requests that wait for one.
    pub(super) fn shut_down(&mut self, dispatch: &mut Dispatch) {
        let why = "the planner is shutting down";
        self.withdraw(why, |_| true, dispatch);
        self.free.start_over();
        self.single_file.iter_mut().for_each(|traffic| traffic.start_over(why));
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        let why = "the clock went back";
        self.free.shift(seconds);
        if let Some(traffic) = &mut self.single_file {
            traffic.start_over(why);
            traffic.shift(seconds);
        }
        self.note_change(why);
    }
}
