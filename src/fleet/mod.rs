//! The live state of a site: events and a time in; searches, orders and status out.
//!
//! It knows no ROS, has no clock and starts no thread but the state file's. Give a [`Fleet`] events, then call
//! [`Fleet::advance`]. Run each [`SearchJob`] that comes out, and hand it back to [`Fleet::finish`].
//! In single file there are [`TrafficJob`]s instead, for [`Fleet::finish_traffic`].
//!
//! Each part owns its state, and uses only those to its right:
//! `store`, `planners` → `planning`, `traffic` → `status`, `intake`, `unreported` → `dispatch` → `view` →
//! `missions` → `vehicles` → `roads`.

mod clock;
mod dispatch;
mod intake;
mod missions;
mod outputs;
mod planners;
mod planning;
mod request;
mod roads;
mod settings;
mod status;
mod store;
#[cfg(test)]
mod tests;
mod traffic;
mod unreported;
mod vehicles;
mod view;

pub(crate) use missions::{MissionPlan, MissionState, MissionStatus};
pub(crate) use outputs::Outputs;
pub(crate) use planning::{Outcome, SearchJob};
pub(crate) use request::{Cause, Location, Pose, Refusal, Request, Ticket, VehicleRequest};
pub(crate) use roads::{Effect, SiteMap, Twins, fingerprint};
pub(crate) use settings::{MAX_TIME_LIMIT, Profile, Settings};
pub(crate) use status::{Activity, VehicleStatus};
pub(crate) use store::StateFile;
pub(crate) use traffic::{TrafficJob, TrafficOutcome};

use std::path::PathBuf;
use std::sync::Arc;

use crate::model::RoadGraph;
use crate::model::condition::Condition;
use crate::model::orders::{NamedImpediment, Orders, Progress, Report};
use clock::{Clock, Reading};
use dispatch::{Dispatch, Outbox};
use intake::{Admitted, Intake};
use missions::Missions;
use planners::Planners;
use request::check_limit;
use roads::Roads;
use settings::MAX_QUEUED_REQUESTS;
use store::Saved;
use traffic::{Overview, TrafficControl};
use vehicles::Vehicles;
use view::View;

/// Passes events between the parts.
#[derive(Debug, Default)]
pub(crate) struct Fleet {
    settings: Settings,
    clock: Clock,
    roads: Roads,
    vehicles: Vehicles,
    missions: Missions,
    planners: Planners,
    outbox: Outbox,
}

impl Fleet {
    /// Every revision will be greater than `revision_floor`.
    pub(crate) fn new(settings: Settings, revision_floor: u64) -> Self {
        let outbox = Outbox { serial: revision_floor, ..Outbox::default() };
        Self { planners: Planners::new(&settings), settings, outbox, ..Self::default() }
    }

    /// The fleet that a state file holds, or a new one.
    pub(crate) fn open(
        path: PathBuf,
        settings: Settings,
        revision_floor: u64,
    ) -> Result<(StateFile, Self), String> {
        Ok(match StateFile::open(path, revision_floor)? {
            (file, Some(saved)) => (file, Self::restore(saved, settings, revision_floor)),
            (file, None) => (file, Self::new(settings, revision_floor)),
        })
    }

    /// Its missions go on once it has a graph again.
    fn restore(saved: Saved, settings: Settings, revision_floor: u64) -> Self {
        let mut fleet = Self {
            clock: Clock::restore(saved.at),
            roads: saved.roads,
            vehicles: saved.vehicles,
            missions: saved.missions,
            ..Self::new(settings, revision_floor.max(saved.last_revision))
        };
        fleet.planners = Planners::restore(saved.single_file, &mut fleet.parts().1);
        fleet.resume(saved.file_age);
        fleet
    }

    /// Takes up a state that was stored so many seconds ago.
    fn resume(&mut self, age: f64) {
        self.vehicles.await_news(self.clock.now());
        if age > self.settings.resume_within {
            self.parts().1.suspend_all(age);
            self.in_single_file(TrafficControl::halt_all);
        }
    }

    pub(crate) fn to_state(&self) -> Vec<u8> {
        let held = self.planners.single_file.as_ref().map(TrafficControl::holdings);
        store::write(self.view(), held, self.outbox.serial)
    }

    pub(crate) fn set_settings(&mut self, settings: Settings) {
        if settings != self.settings {
            self.vehicles.review_levels(&self.settings, &settings);
            self.in_single_file(|traffic, dispatch| {
                traffic.review_levels(&settings, dispatch.view());
            });
            self.settings = settings;
            self.planners.note_change("a parameter changed");
        }
    }

    /// Returns false when this is the graph already in force.
    pub(crate) fn set_graph(&mut self, map: SiteMap, now: f64) -> bool {
        let now = self.set_time(now);
        let is_new = self.roads.set_map(map);
        if let Some(map) = self.roads.map().filter(|_| is_new) {
            self.vehicles.review_poses(map, &self.settings, now);
            self.planners.note_change("the graph changed");
            self.in_single_file(|traffic, dispatch| traffic.take_map(dispatch.view()));
        }
        is_new
    }

    /// A refused report changes nothing.
    pub(crate) fn report(&mut self, report: Report, now: f64) -> Result<Effect, Refusal> {
        let now = self.set_time(now);
        let effect = self.roads.report(report, now)?;
        if effect == Effect::Changed {
            self.planners.note_change("the impediments changed");
        }
        Ok(effect)
    }

    /// Notes a latched report by its fingerprint, with the latched publishers that there are.
    /// Returns whether it was heard before the last restart.
    pub(crate) fn note_latched(&mut self, report: u64, publishers: &[u64]) -> bool {
        self.roads.note_latched(report, publishers)
    }

    pub(crate) fn observe_condition(&mut self, name: &str, condition: Condition, now: f64) {
        let now = self.set_time(now);
        if let Some(failed) = self.vehicles.observe_condition(name, condition, now) {
            let (planners, mut dispatch) = self.parts();
            planners.note_failed_repair(name, &failed, &mut dispatch);
        }
    }

    pub(crate) fn observe_pose(&mut self, name: &str, pose: Pose, now: f64) {
        let (now, map) = (self.set_time(now), self.roads.map().map(Arc::as_ref));
        self.vehicles.observe_pose(name, pose, map, &self.settings, now);
        self.in_single_file(|traffic, dispatch| traffic.observe_pose(name, dispatch.view()));
    }

    pub(crate) fn observe_progress(&mut self, name: &str, progress: &Progress, now: f64) {
        let (now, map) = (self.set_time(now), self.roads.map().map(Arc::as_ref));
        self.vehicles.observe_progress(name, progress, map, &self.settings, now);
        self.in_single_file(|traffic, _| traffic.observe_progress(name, progress, now));
    }

    /// Exactly one answer with this ticket will come out of [`Self::advance`].
    pub(crate) fn request(&mut self, request: Request, now: f64) -> Ticket {
        self.set_time(now);
        let ticket = self.outbox.next_serial();
        let (admitted, (planners, mut dispatch)) = (self.admit(request), self.parts());
        match admitted {
            Ok(request) => planners.request(ticket, request, &mut dispatch),
            Err(refusal) => dispatch.outbox.answers.push((ticket, Err(refusal))),
        }
        ticket
    }

    fn admit(&self, request: Request) -> Result<Admitted, Refusal> {
        check_limit("queued requests", self.queued_requests() + 1, MAX_QUEUED_REQUESTS)?;
        Intake { view: self.view(), starting: self.planners.starting() }.admit(request)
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
        let (planners, mut dispatch) = self.parts();
        planners.cancel(id, convoy, &mut dispatch)
    }

    /// Takes the result of a search. One that is no longer wanted is dropped.
    pub(crate) fn finish(&mut self, job: &SearchJob, outcome: Outcome, now: f64) {
        self.set_time(now);
        let (planners, mut dispatch) = self.parts();
        planners.free.finish(job, outcome, &mut dispatch);
    }

    /// The same in single file.
    pub(crate) fn finish_traffic(&mut self, job: &TrafficJob, outcome: TrafficOutcome, now: f64) {
        self.set_time(now);
        self.in_single_file(|traffic, dispatch| traffic.finish(job, outcome, dispatch));
    }

    /// Acts on the events so far and on the passing of time. Call it several times a second.
    pub(crate) fn advance(&mut self, now: f64) -> Outputs {
        self.set_time(now);
        let (planners, mut dispatch) = self.parts();
        planners.advance(&mut dispatch)
    }

    /// Stops every search, and refuses the requests that wait for one.
    pub(crate) fn shut_down(&mut self) {
        let (planners, mut dispatch) = self.parts();
        planners.shut_down(&mut dispatch);
        self.roads.drop_map();
    }

    pub(crate) fn graph(&self) -> Option<&Arc<RoadGraph>> {
        self.roads.map().map(|map| &map.graph)
    }

    pub(crate) fn frame(&self) -> &str {
        self.roads.frame()
    }

    pub(crate) fn impediments(&self) -> impl ExactSizeIterator<Item = &NamedImpediment> {
        self.roads.in_force().iter()
    }

    /// Each vehicle's newest orders.
    pub(crate) fn orders(&self) -> impl Iterator<Item = &Orders> {
        self.vehicles.orders().chain(self.overview().into_iter().flat_map(Overview::orders))
    }

    pub(crate) fn is_single_file(&self) -> bool {
        self.planners.single_file.is_some()
    }

    /// In single file: a vehicle's newest orders, with the rest of its route after their stops,
    /// and how many of the stops are released.
    pub(crate) fn route_of(&self, name: &str) -> Option<(Orders, usize)> {
        self.overview()?.route_of(name)
    }

    /// Those that ended most recently, in that order, then the running ones by age.
    pub(crate) fn statuses(&self) -> Vec<MissionStatus> {
        let mut statuses = self.missions.statuses(&self.vehicles, self.clock.now());
        if let Some(traffic) = self.overview() {
            for status in &mut statuses {
                traffic.complete(status, self.view());
            }
        }
        statuses
    }

    /// The newest revision of any running mission.
    pub(crate) fn newest_plan(&self) -> Option<MissionPlan> {
        self.overview().map_or_else(
            || self.missions.newest_plan(&self.vehicles),
            |it| it.newest_plan(self.view()),
        )
    }

    pub(crate) fn vehicle_statuses(&self) -> Vec<VehicleStatus> {
        let in_single_file = self.overview().and_then(|it| it.vehicle_statuses(self.view()));
        in_single_file.unwrap_or_else(|| status::vehicle_statuses(self.view()))
    }

    /// What is wrong, a sentence each.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let in_single_file = self.overview().map(|it| it.warnings(self.view()));
        [status::warnings(self.view()), in_single_file.unwrap_or_default()].concat()
    }

    /// Until the clock is read, stored orders may yet prove too old to be sent again.
    pub(crate) fn awaits_clock(&self) -> bool {
        self.clock.is_restored()
    }

    pub(crate) fn queued_requests(&self) -> usize {
        self.planners.queued_requests()
    }

    /// Whether a replan is running, or waits for a burst to end.
    pub(crate) fn is_replanning(&self) -> bool {
        self.planners.is_replanning(self.clock.now())
    }

    fn view(&self) -> View<'_> {
        let Self { settings, clock, roads, vehicles, missions, .. } = self;
        View { settings, now: clock.now(), roads, vehicles, missions }
    }

    fn overview(&self) -> Option<Overview<'_>> {
        self.planners.single_file.as_ref().map(TrafficControl::overview)
    }

    /// The planners, and what they act through.
    fn parts(&mut self) -> (&mut Planners, Dispatch<'_>) {
        let Self { settings, clock, roads, vehicles, missions, planners, outbox } = self;
        let (now, has_clock) = (clock.now(), clock.is_set());
        (planners, Dispatch { settings, now, has_clock, roads, vehicles, missions, outbox })
    }

    /// Passes on an event that free traffic has no use for.
    fn in_single_file(&mut self, act: impl FnOnce(&mut TrafficControl, &mut Dispatch)) {
        if let (Planners { single_file: Some(traffic), .. }, mut dispatch) = self.parts() {
            act(traffic, &mut dispatch);
        }
    }

    /// Returns the fleet's time.
    fn set_time(&mut self, now: f64) -> f64 {
        match self.clock.read(now) {
            Reading::Unset => return self.clock.now(),
            Reading::Steady => {}
            Reading::Restarted(age) => self.resume(age),
            Reading::Jumped(seconds) => {
                self.shift(seconds);
                self.vehicles.await_news(now);
            }
        }
        if self.roads.expire(self.clock.now()) {
            self.planners.note_change("an impediment expired");
        }
        self.clock.now()
    }

    /// Keeps every age and every remaining time as it was.
    fn shift(&mut self, seconds: f64) {
        self.roads.shift(seconds);
        self.vehicles.shift(seconds);
        self.missions.shift(seconds);
        self.planners.shift(seconds);
    }
}
