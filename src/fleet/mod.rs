//! The live state of a site: events and a time in; searches, orders and status out.
//!
//! It knows no ROS, has no clock and starts no thread. Give a [`Fleet`] events, then call
//! [`Fleet::advance`]. Run each [`Search`] that comes out, and hand it back to [`Fleet::finish`].

mod dispatch;
mod impediments;
mod intake;
mod mission;
mod place;
mod replanning;
mod request;
mod roster;
mod search;
mod settings;
mod site;
mod starting;
mod state;
mod state_file;
mod supervision;
#[cfg(test)]
mod tests;
mod trip;
mod vehicle;

pub(crate) use impediments::Effect;
pub(crate) use mission::{MissionPlan, MissionState, MissionStatus};
pub(crate) use request::{Cause, Location, Pose, Refusal, Request, Ticket, VehicleRequest};
pub(crate) use search::{Outcome, Search};
pub(crate) use settings::{MAX_TIME_LIMIT, Profile, Settings};
pub(crate) use site::Site;
pub(crate) use state_file::StateFile;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use crate::model::RoadGraph;
use crate::model::orders::{NamedImpediment, Orders, Progress, Report};
use impediments::Impediments;
use mission::Mission;
use starting::Pending;
use vehicle::Vehicle;

/// Seconds by which the clock must go back to count as reset, and not as corrected.
const SMALLEST_JUMP: f64 = 0.1;

/// What is to be done after some events. Store the state before publishing any of it.
#[derive(Debug, Default)]
pub(crate) struct Outputs {
    pub searches: Vec<Search>,
    pub answers: Vec<(Ticket, Result<MissionPlan, Refusal>)>,
    /// New revisions, oldest first.
    pub plans: Vec<MissionPlan>,
    /// Stops for service vehicles that have done their part of a plan that stands.
    pub releases: Vec<Orders>,
    pub impediments_changed: bool,
    pub missions_changed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Fleet {
    settings: Settings,
    site: Option<Arc<Site>>,
    /// That of the graph, or before there is one, that of the stored plans.
    frame: String,
    impediments: Impediments,
    vehicles: BTreeMap<String, Vehicle>,
    /// By the name of the convoy.
    missions: BTreeMap<String, Mission>,
    ended: VecDeque<MissionStatus>,
    pending: BTreeMap<Ticket, Pending>,
    /// The last ticket or revision given out.
    serial: u64,
    /// Counts the changes that can make a plan stale.
    changes: u64,
    last_change: &'static str,
    now: f64,
    /// The state comes from a file, and the clock has not been read since.
    restored: bool,
    progress_reported_at: f64,
    outputs: Outputs,
}

impl Fleet {
    /// Every revision will be greater than `revision_floor`.
    pub(crate) fn new(settings: Settings, revision_floor: u64) -> Self {
        Self { settings, serial: revision_floor, ..Self::default() }
    }

    pub(crate) fn set_settings(&mut self, settings: Settings) {
        if settings != self.settings {
            for (name, vehicle) in &mut self.vehicles {
                vehicle.level_overridden |= settings.level_of(name) != self.settings.level_of(name);
            }
            self.settings = settings;
            self.note_change("a parameter changed");
        }
    }

    /// Returns false when this is the graph already in force.
    pub(crate) fn set_graph(&mut self, site: Site, now: f64) -> bool {
        let now = self.set_time(now);
        if self.graph().is_some_and(|graph| **graph == *site.graph) {
            return false;
        }
        let dropped = self.impediments.carry_over(&site.graph);
        if dropped > 0 {
            tracing::warn!("dropped {dropped} impediments whose roads are not in the graph");
        }
        for vehicle in self.vehicles.values_mut() {
            vehicle.review_pose(&site, &self.settings, now);
        }
        site.graph.frame().clone_into(&mut self.frame);
        self.site = Some(Arc::new(site));
        self.outputs.impediments_changed = true;
        self.note_change("the graph changed");
        true
    }

    /// A refused report changes nothing.
    pub(crate) fn report(&mut self, report: Report, now: f64) -> Result<Effect, Refusal> {
        let now = self.set_time(now);
        let graph = self.site.as_ref().map(|site| &*site.graph);
        let effect = self.impediments.apply(report, graph, now)?;
        self.outputs.impediments_changed |= effect != Effect::Outdated;
        if effect == Effect::Changed {
            self.note_change("the impediments changed");
        }
        Ok(effect)
    }

    pub(crate) fn observe_pose(&mut self, name: &str, pose: Pose, now: f64) {
        let now = self.set_time(now);
        let vehicle = self.vehicles.entry(name.to_owned()).or_default();
        if let Some(Err(refusal)) = self.site.as_ref().map(|site| site.check_frame(&pose))
            && !std::mem::replace(&mut vehicle.sends_foreign_poses, true)
        {
            tracing::warn!("ignoring such poses of {name}: {refusal}");
        }
        vehicle.observe_pose(pose, self.site.as_deref(), &self.settings, now);
    }

    pub(crate) fn observe_progress(&mut self, name: &str, progress: &Progress, now: f64) {
        let now = self.set_time(now);
        let vehicle = self.vehicles.entry(name.to_owned()).or_default();
        vehicle.observe_progress(progress, self.site.as_deref(), &self.settings, now);
    }

    /// Takes the result of a search. One that is no longer wanted is dropped.
    pub(crate) fn finish(&mut self, search: &Search, outcome: Outcome, now: f64) {
        self.set_time(now);
        match self.pending.remove(&search.ticket) {
            Some(pending) => self.finish_request(pending, search, outcome),
            None => self.finish_replan(search, outcome),
        }
    }

    /// Acts on the events so far and on the passing of time. Call it several times a second.
    pub(crate) fn advance(&mut self, now: f64) -> Outputs {
        self.set_time(now);
        if !self.restored {
            self.supervise();
        }
        std::mem::take(&mut self.outputs)
    }

    /// Stops every search, and refuses the requests that wait for one.
    pub(crate) fn shut_down(&mut self) {
        self.withdraw_requests("the planner is shutting down", |_| true);
        self.missions.values_mut().for_each(|mission| mission.replan.start_over());
        self.site = None;
    }

    pub(crate) fn graph(&self) -> Option<&Arc<RoadGraph>> {
        self.site.as_ref().map(|site| &site.graph)
    }

    pub(crate) fn frame(&self) -> &str {
        &self.frame
    }

    pub(crate) fn impediments(&self) -> impl ExactSizeIterator<Item = &NamedImpediment> {
        self.impediments.in_force.iter()
    }

    /// Each vehicle's newest orders.
    pub(crate) fn orders(&self) -> impl Iterator<Item = &Orders> {
        self.vehicles.values().filter_map(|vehicle| Some(&vehicle.trip.as_ref()?.orders))
    }

    pub(crate) fn queued_requests(&self) -> usize {
        self.pending.len()
    }

    fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    fn note_change(&mut self, what: &'static str) {
        (self.changes, self.last_change) = (self.changes + 1, what);
    }

    /// Returns the fleet's time, which stands still while the clock reads 0 and so is not set.
    fn set_time(&mut self, now: f64) -> f64 {
        if now == 0.0 {
            return self.now;
        }
        let jumped = now < self.now - SMALLEST_JUMP;
        if jumped {
            tracing::warn!(
                "the clock went back by {:.1} s; stored times move with it",
                self.now - now
            );
            self.shift(now - self.now);
        }
        if std::mem::take(&mut self.restored) || jumped {
            self.vehicles.values_mut().for_each(|vehicle| vehicle.await_news(now));
        }
        self.now = if jumped { now } else { self.now.max(now) };
        if self.impediments.expire(self.now) {
            self.outputs.impediments_changed = true;
            self.note_change("an impediment expired");
        }
        self.now
    }

    /// Keeps every age and every remaining time as it was.
    fn shift(&mut self, seconds: f64) {
        self.impediments.shift(seconds);
        for trip in self.vehicles.values_mut().filter_map(|vehicle| vehicle.trip.as_mut()) {
            trip.shift(seconds);
        }
        for mission in self.missions.values_mut() {
            mission.task.shift(seconds);
            mission.unreported.clear();
            mission.replan.start_over();
        }
        self.pending.values_mut().for_each(|pending| pending.task.shift(seconds));
        self.progress_reported_at += seconds;
        self.outputs.impediments_changed = true;
        self.note_change("the clock went back");
    }
}
