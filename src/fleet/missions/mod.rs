//! The missions: what was asked for and where each stands, however it is planned.

mod mission;
mod task;

pub(crate) use mission::{Costs, Mission, MissionPlan, MissionState, MissionStatus};
pub(crate) use task::{Member, Task};

use std::collections::{BTreeMap, VecDeque};

use super::request::{Refusal, check_limit};
use super::settings::MAX_MISSIONS;
use super::vehicles::Vehicles;

const REMEMBERED_MISSIONS: usize = 20;
/// Seconds between reports of progress.
const PROGRESS_PERIOD: f64 = 1.0;

#[derive(Debug, Default)]
pub(crate) struct Missions {
    /// By the name of the convoy.
    running: BTreeMap<String, Mission>,
    ended: VecDeque<MissionStatus>,
    progress_reported_at: f64,
    /// Their list is to be published again.
    changed: bool,
}

impl Missions {
    pub(crate) fn restore(running: Vec<Mission>, ended: VecDeque<MissionStatus>) -> Self {
        let running = running.into_iter().map(|it| (it.convoy().clone(), it)).collect();
        Self { running, ended, ..Self::default() }
    }

    /// The running ones.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Mission> {
        self.running.values()
    }

    pub(crate) fn ended(&self) -> &VecDeque<MissionStatus> {
        &self.ended
    }

    pub(crate) fn of(&self, convoy: &str) -> Option<&Mission> {
        self.running.get(convoy)
    }

    /// Their list is published again.
    pub(crate) fn edit(&mut self, convoy: &str) -> Option<&mut Mission> {
        self.changed = true;
        self.running.get_mut(convoy)
    }

    pub(crate) fn with_id(&self, id: &str) -> Option<&Mission> {
        self.iter().find(|mission| mission.id == id)
    }

    pub(crate) fn check_room_for(&self, convoy: &str) -> Result<(), Refusal> {
        if self.running.contains_key(convoy) {
            return Ok(());
        }
        check_limit("running missions", self.running.len() + 1, MAX_MISSIONS)
    }

    pub(crate) fn insert(&mut self, mission: Mission) {
        self.running.insert(mission.convoy().clone(), mission);
        self.changed = true;
    }

    pub(crate) fn remove(&mut self, convoy: &str) -> Option<Mission> {
        self.running.remove(convoy)
    }

    /// Remembers how a mission ended.
    pub(crate) fn archive(&mut self, mission: &Mission, state: MissionState, arrival: Option<f64>) {
        self.ended
            .push_back(MissionStatus { expected_arrival: arrival, ..mission.bare_status(state) });
        if self.ended.len() > REMEMBERED_MISSIONS {
            self.ended.pop_front();
        }
        self.changed = true;
    }

    pub(crate) fn archive_replaced(&mut self, mut old: Mission, successor: &Mission) {
        old.message = format!("replaced by the mission {}", successor.id);
        self.archive(&old, MissionState::Replaced, None);
    }

    /// Those that ended most recently, in that order, then the running ones by age.
    pub(crate) fn statuses(&self, vehicles: &Vehicles, now: f64) -> Vec<MissionStatus> {
        let mut running: Vec<_> = self.iter().collect();
        running.sort_by_key(|mission| mission.serial);
        let running = running.into_iter().map(|mission| mission.status(vehicles, now));
        self.ended.iter().cloned().chain(running).collect()
    }

    /// The newest revision of any running mission.
    pub(crate) fn newest_plan(&self, vehicles: &Vehicles) -> Option<MissionPlan> {
        let mission = self.iter().max_by_key(|mission| mission.revision)?;
        let owned = mission.owned(vehicles);
        let orders: Vec<_> =
            owned.iter().filter_map(|it| vehicles.orders_of(it)).cloned().collect();
        Some(mission.plan(orders.first()?.issued, orders))
    }

    /// Says what keeps a mission from following its plan, or that nothing does any more.
    pub(crate) fn set_trouble(&mut self, convoy: &str, trouble: Option<String>) {
        let Some(mission) = self.edit(convoy) else { return };
        match (&mission.trouble, &trouble) {
            (None, Some(cause)) => tracing::warn!("{} is stuck: {cause}", mission.id),
            (Some(_), None) if !mission.is_holding() => tracing::info!("{} goes on", mission.id),
            _ => {}
        }
        mission.trouble = trouble;
    }

    /// While a followed convoy drives, the list changes all the time.
    pub(crate) fn report_progress(&mut self, vehicles: &Vehicles, now: f64) {
        let mut convoys = self.running.keys().filter_map(|name| vehicles.get(name));
        if now - self.progress_reported_at >= PROGRESS_PERIOD
            && convoys.any(|convoy| convoy.is_tracked() && convoy.driving().is_some())
        {
            (self.changed, self.progress_reported_at) = (true, now);
        }
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.running.values_mut().for_each(|mission| mission.task.shift(seconds));
        self.progress_reported_at += seconds;
    }

    pub(crate) fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }
}
