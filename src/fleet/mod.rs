//! The live state of a site: events and a time in; searches, orders and status out.
//!
//! It knows no ROS, has no clock and starts no thread but the state file's. Give a [`Fleet`] events, then call
//! [`Fleet::advance`]. Run each [`SearchJob`] that comes out, and hand it back to [`Fleet::finish`].
//! In single file there are [`TrafficJob`]s instead, for [`Fleet::finish_traffic`].
//!
//! Each part owns its state, and uses only those to its right:
//! `store` → `planning`, `traffic` → `status`, `intake`, `dispatch` → `view` → `missions` → `vehicles` → `roads`.

mod clock;
mod dispatch;
mod intake;
mod missions;
mod outputs;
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

use std::mem::take;
use std::path::PathBuf;
use std::sync::Arc;

use crate::model::RoadGraph;
use crate::model::condition::Condition;
use crate::model::orders::{NamedImpediment, Orders, Progress, Report};
use clock::{Clock, Reading};
use dispatch::{Dispatch, Outbox};
use intake::{Admitted, Intake};
use missions::Missions;
use planning::Planning;
use request::check_limit;
use roads::Roads;
use settings::MAX_QUEUED_REQUESTS;
use store::Saved;
use traffic::{Holdings, TrafficControl};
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
    /// In single file it answers only the dry runs for convoys whose place is not known.
    planning: Planning,
    /// `None` in free traffic.
    traffic: Option<TrafficControl>,
    outbox: Outbox,
}

impl Fleet {
    /// Every revision will be greater than `revision_floor`.
    pub(crate) fn new(settings: Settings, revision_floor: u64) -> Self {
        let outbox = Outbox { serial: revision_floor, ..Outbox::default() };
        Self {
            traffic: settings.traffic.map(|_| TrafficControl::default()),
            settings,
            outbox,
            ..Self::default()
        }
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
        let mut dispatch = fleet.parts().2;
        if dispatch.settings.traffic.is_some() {
            let held =
                saved.single_file.unwrap_or_else(|| Holdings::from_free_traffic(&mut dispatch));
            fleet.traffic = Some(TrafficControl::restore(held));
        } else {
            if let Some(held) = saved.single_file {
                held.into_free_traffic(&mut dispatch);
            }
            fleet.planning = Planning::of(&fleet.missions);
        }
        fleet.resume(saved.file_age);
        fleet
    }

    /// Takes up a state that was stored so many seconds ago.
    fn resume(&mut self, age: f64) {
        self.vehicles.await_news(self.clock.now());
        if age > self.settings.resume_within {
            let (_, traffic, mut dispatch) = self.parts();
            dispatch.suspend_all(age);
            if let Some(traffic) = traffic {
                traffic.halt_all(&mut dispatch);
            }
        }
    }

    pub(crate) fn to_state(&self) -> Vec<u8> {
        store::write(
            self.view(),
            self.traffic.as_ref().map(TrafficControl::holdings),
            self.outbox.serial,
        )
    }

    pub(crate) fn set_settings(&mut self, settings: Settings) {
        if settings != self.settings {
            self.vehicles.review_levels(&self.settings, &settings);
            if let Some(traffic) = &mut self.traffic {
                traffic.review_levels(&self.settings, &settings, self.clock.now());
            }
            self.settings = settings;
            self.note_change("a parameter changed");
        }
    }

    /// Returns false when this is the graph already in force.
    pub(crate) fn set_graph(&mut self, map: SiteMap, now: f64) -> bool {
        let now = self.set_time(now);
        let is_new = self.roads.set_map(map);
        if let Some(map) = self.roads.map().filter(|_| is_new) {
            self.vehicles.review_poses(map, &self.settings, now);
            self.note_change("the graph changed");
            self.with_traffic(|traffic, dispatch| traffic.take_map(dispatch.view()));
        }
        is_new
    }

    /// A refused report changes nothing.
    pub(crate) fn report(&mut self, report: Report, now: f64) -> Result<Effect, Refusal> {
        let now = self.set_time(now);
        let effect = self.roads.report(report, now)?;
        if effect == Effect::Changed {
            self.note_change("the impediments changed");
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
        let Some(failed) = self.vehicles.observe_condition(name, condition, now) else { return };
        self.with_traffic(|traffic, dispatch| traffic.note_failed_repair(name, &failed, dispatch));
        let Some(execution) = self.vehicles.execution_mut(name) else { return };
        let Some(failed) = execution.fail_repair(&failed.from, &failed.to) else { return };
        let role = execution.orders.role;
        tracing::warn!("{name} has failed to repair {} - {}", failed.from, failed.to);
        self.planning.note_failed_repair(&failed);
        if self.roads.count_failed_repair(&failed, role, self.settings.repair_tries) {
            self.note_change(planning::GIVEN_UP);
        }
    }

    pub(crate) fn observe_pose(&mut self, name: &str, pose: Pose, now: f64) {
        let (now, map) = (self.set_time(now), self.roads.map().map(Arc::as_ref));
        self.vehicles.observe_pose(name, pose, map, &self.settings, now);
        self.with_traffic(|traffic, dispatch| traffic.observe_pose(name, dispatch.view()));
    }

    pub(crate) fn observe_progress(&mut self, name: &str, progress: &Progress, now: f64) {
        let (now, map) = (self.set_time(now), self.roads.map().map(Arc::as_ref));
        self.vehicles.observe_progress(name, progress, map, &self.settings, now);
        self.with_traffic(|traffic, _| traffic.observe_progress(name, progress, now));
    }

    /// Exactly one answer with this ticket will come out of [`Self::advance`].
    pub(crate) fn request(&mut self, request: Request, now: f64) -> Ticket {
        self.set_time(now);
        let ticket = self.outbox.next_serial();
        match self.admit(request) {
            Ok(request) => {
                let (planning, traffic, mut dispatch) = self.parts();
                let convoy = &request.task.convoy.name;
                let is_made_up = request.dry_run && request.starts.contains_key(convoy);
                match traffic.filter(|traffic| !is_made_up || traffic.has_placed(convoy)) {
                    Some(traffic) => traffic.request(ticket, request, &mut dispatch),
                    None => planning.request(ticket, request, &mut dispatch),
                }
            }
            Err(refusal) => self.outbox.answers.push((ticket, Err(refusal))),
        }
        ticket
    }

    fn admit(&self, request: Request) -> Result<Admitted, Refusal> {
        check_limit("queued requests", self.queued_requests() + 1, MAX_QUEUED_REQUESTS)?;
        let starting = self.planning.requests().filter(|it| !it.dry_run).map(|it| &it.task);
        Intake { view: self.view(), starting: starting.collect() }.admit(request)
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
        let meant = id.map_or(self.missions.of(convoy), |id| self.missions.with_id(id));
        let meant = meant.map(|mission| (mission.convoy().clone(), mission.id.clone()));
        let is_its_own = |it: &Admitted| !it.dry_run && it.task.convoy.name == convoy;
        let withdrawn =
            id.is_none() && self.withdraw("cancel_mission stopped the search", is_its_own);
        match (meant, id) {
            (Some((convoy, id)), _) => {
                let ((planning, traffic, mut dispatch), why) =
                    (self.parts(), "cancelled by cancel_mission");
                if let Some(traffic) = traffic {
                    traffic.cancel(&convoy, why, &mut dispatch);
                } else {
                    planning.forget(&convoy);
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
    fn withdraw(&mut self, why: &str, which: impl Fn(&Admitted) -> bool) -> bool {
        let (planning, traffic, mut dispatch) = self.parts();
        planning.withdraw(why, &which, &mut dispatch)
            | traffic.is_some_and(|it| it.withdraw(why, &which, &mut dispatch))
    }

    /// Takes the result of a search. One that is no longer wanted is dropped.
    pub(crate) fn finish(&mut self, job: &SearchJob, outcome: Outcome, now: f64) {
        self.set_time(now);
        let (planning, _, mut dispatch) = self.parts();
        planning.finish(job, outcome, &mut dispatch);
    }

    /// The same in single file.
    pub(crate) fn finish_traffic(&mut self, job: &TrafficJob, outcome: TrafficOutcome, now: f64) {
        self.set_time(now);
        self.with_traffic(|traffic, dispatch| traffic.finish(job, outcome, dispatch));
    }

    /// Acts on the events so far and on the passing of time. Call it several times a second.
    pub(crate) fn advance(&mut self, now: f64) -> Outputs {
        let now = self.set_time(now);
        let mut outputs = Outputs::default();
        if let (_, Some(traffic), mut dispatch) = self.parts() {
            traffic.advance(&mut dispatch);
            (outputs.traffic_searches, outputs.rerouted) =
                (traffic.take_jobs(), traffic.take_rerouted());
            outputs.missions_changed = traffic.take_unsaved();
        } else {
            self.missions.report_progress(&self.vehicles, now);
            self.vehicles.note_headway(&self.settings, now);
            let (planning, _, mut dispatch) = self.parts();
            planning.advance(&mut dispatch);
            self.note_troubles();
        }
        Outputs {
            searches: self.planning.take_jobs(),
            answers: take(&mut self.outbox.answers),
            plans: take(&mut self.outbox.plans),
            releases: take(&mut self.outbox.releases),
            impediments_changed: self.roads.take_changed(),
            missions_changed: self.missions.take_changed() || outputs.missions_changed,
            ..outputs
        }
    }

    fn note_troubles(&mut self) {
        let troubles = self.missions.iter().map(|it| (it, status::trouble_of(it, self.view())));
        let news = troubles.filter(|(mission, trouble)| mission.trouble != *trouble);
        for (convoy, trouble) in
            news.map(|(it, trouble)| (it.convoy().clone(), trouble)).collect::<Vec<_>>()
        {
            self.missions.set_trouble(&convoy, trouble);
        }
    }

    /// Stops every search, and refuses the requests that wait for one.
    pub(crate) fn shut_down(&mut self) {
        self.withdraw("the planner is shutting down", |_| true);
        self.planning.start_over();
        self.with_traffic(|traffic, _| traffic.start_over());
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
        self.vehicles
            .orders()
            .chain(self.single_file().into_iter().flat_map(traffic::Report::orders))
    }

    pub(crate) fn is_single_file(&self) -> bool {
        self.traffic.is_some()
    }

    /// In single file: a vehicle's newest orders, with the rest of its route after their stops,
    /// and how many of the stops are released.
    pub(crate) fn route_of(&self, name: &str) -> Option<(Orders, usize)> {
        self.single_file()?.route_of(name)
    }

    /// Those that ended most recently, in that order, then the running ones by age.
    pub(crate) fn statuses(&self) -> Vec<MissionStatus> {
        let mut statuses = self.missions.statuses(&self.vehicles, self.clock.now());
        if let Some(traffic) = self.single_file() {
            for status in &mut statuses {
                traffic.complete(status, self.view());
            }
        }
        statuses
    }

    /// The newest revision of any running mission.
    pub(crate) fn newest_plan(&self) -> Option<MissionPlan> {
        self.single_file().map_or_else(
            || self.missions.newest_plan(&self.vehicles),
            |it| it.newest_plan(self.view()),
        )
    }

    pub(crate) fn vehicle_statuses(&self) -> Vec<VehicleStatus> {
        let in_single_file = self.single_file().and_then(|it| it.vehicle_statuses(self.view()));
        in_single_file.unwrap_or_else(|| status::vehicle_statuses(self.view()))
    }

    /// What is wrong, a sentence each.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let in_single_file = self.single_file().map(|it| it.warnings(self.view()));
        [status::warnings(self.view()), in_single_file.unwrap_or_default()].concat()
    }

    /// Until the clock is read, stored orders may yet prove too old to be sent again.
    pub(crate) fn awaits_clock(&self) -> bool {
        self.clock.is_restored()
    }

    pub(crate) fn queued_requests(&self) -> usize {
        self.planning.requests().len() + self.traffic.as_ref().map_or(0, |it| it.requests().len())
    }

    /// Whether a replan is running, or waits for a burst to end.
    pub(crate) fn is_replanning(&self) -> bool {
        self.planning.is_replanning()
            || self.single_file().is_some_and(|it| it.is_replanning(self.clock.now()))
    }

    fn view(&self) -> View<'_> {
        let Self { settings, clock, roads, vehicles, missions, .. } = self;
        View { settings, now: clock.now(), roads, vehicles, missions }
    }

    fn single_file(&self) -> Option<traffic::Report<'_>> {
        self.traffic.as_ref().map(TrafficControl::report)
    }

    /// The two ways of planning, and what they act through.
    fn parts(&mut self) -> (&mut Planning, Option<&mut TrafficControl>, Dispatch<'_>) {
        let Self { settings, clock, roads, vehicles, missions, planning, traffic, outbox } = self;
        let (now, has_clock) = (clock.now(), clock.is_set());
        (
            planning,
            traffic.as_mut(),
            Dispatch { settings, now, has_clock, roads, vehicles, missions, outbox },
        )
    }

    fn with_traffic(&mut self, act: impl FnOnce(&mut TrafficControl, &mut Dispatch)) {
        if let (_, Some(traffic), mut dispatch) = self.parts() {
            act(traffic, &mut dispatch);
        }
    }

    /// Something has happened that can make any plan stale.
    fn note_change(&mut self, what: &'static str) {
        self.planning.note_change(what);
        self.with_traffic(|traffic, _| traffic.note_change(what));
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
            self.note_change("an impediment expired");
        }
        self.clock.now()
    }

    /// Keeps every age and every remaining time as it was.
    fn shift(&mut self, seconds: f64) {
        self.roads.shift(seconds);
        self.vehicles.shift(seconds);
        self.missions.shift(seconds);
        self.planning.shift(seconds);
        self.with_traffic(|traffic, _| traffic.shift(seconds));
        self.note_change("the clock went back");
    }
}
