//! The vehicles: what each was last told, and what has been heard of it.

mod ability;
mod execution;
mod headway;
mod skew;
mod vehicle;

pub(crate) use execution::Execution;
pub(crate) use vehicle::{Vehicle, check_age};

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::request::Pose;
use super::roads::{Place, SiteMap};
use super::settings::Settings;
use crate::model::condition::{Condition, FailedRepair};
use crate::model::orders::{Command, Orders, Progress};

/// Of those that are neither configured nor part of a mission.
const REMEMBERED_VEHICLES: usize = 50;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Vehicles(BTreeMap<String, Vehicle>);

impl Vehicles {
    pub(crate) fn get(&self, name: &str) -> Option<&Vehicle> {
        self.0.get(name)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&String, &Vehicle)> {
        self.0.iter()
    }

    pub(crate) fn is_tracked(&self, name: &str) -> bool {
        self.get(name).is_some_and(Vehicle::is_tracked)
    }

    pub(crate) fn orders_of(&self, name: &str) -> Option<&Orders> {
        Some(&self.get(name)?.execution.as_ref()?.orders)
    }

    /// Each vehicle's newest orders.
    pub(crate) fn orders(&self) -> impl Iterator<Item = &Orders> {
        self.0.values().filter_map(|vehicle| Some(&vehicle.execution.as_ref()?.orders))
    }

    pub(crate) fn execution_mut(&mut self, name: &str) -> Option<&mut Execution> {
        self.0.get_mut(name)?.execution.as_mut()
    }

    fn entry(&mut self, name: &str) -> &mut Vehicle {
        self.0.entry(name.to_owned()).or_default()
    }

    pub(crate) fn observe_pose(
        &mut self,
        name: &str,
        pose: Pose,
        map: Option<&SiteMap>,
        settings: &Settings,
        now: f64,
    ) {
        let vehicle = self.entry(name);
        if let Some(Err(refusal)) = map.map(|map| map.check_frame(&pose))
            && !std::mem::replace(&mut vehicle.sends_foreign_poses, true)
        {
            tracing::warn!("ignoring such poses of {name}: {refusal}");
        }
        if let Some(stamp) = pose.stamp {
            vehicle.note_stamp(stamp, settings, now);
        }
        vehicle.observe_pose(pose, map, settings, now);
    }

    pub(crate) fn observe_progress(
        &mut self,
        name: &str,
        progress: &Progress,
        map: Option<&SiteMap>,
        settings: &Settings,
        now: f64,
    ) {
        let vehicle = self.entry(name);
        // One with no stamp of its own has been given the time of its receipt.
        if (progress.stamp - now).abs() > f64::EPSILON {
            vehicle.note_stamp(progress.stamp, settings, now);
        }
        vehicle.observe_progress(progress, map, settings, now);
    }

    /// Returns the failed repair that it tells of, if that is news.
    pub(crate) fn observe_condition(
        &mut self,
        name: &str,
        condition: Condition,
        now: f64,
    ) -> Option<FailedRepair> {
        self.entry(name).ability.note(condition, now).cloned()
    }

    /// Single file keeps a vehicle's orders itself.
    pub(crate) fn forget_orders(&mut self, name: &str) {
        self.entry(name).execution = None;
    }

    pub(crate) fn note_headway(&mut self, settings: &Settings, now: f64) {
        self.0.values_mut().for_each(|vehicle| vehicle.note_headway(settings, now));
    }

    /// Judges each vehicle's last pose by a new map.
    pub(crate) fn review_poses(&mut self, map: &SiteMap, settings: &Settings, now: f64) {
        self.0.values_mut().for_each(|vehicle| vehicle.review_pose(map, settings, now));
    }

    /// A level that the operator has changed counts for more than the one a vehicle drove to.
    pub(crate) fn review_levels(&mut self, old: &Settings, new: &Settings) {
        for (name, vehicle) in &mut self.0 {
            vehicle.level_overridden |= new.level_of(name) != old.level_of(name);
        }
    }

    /// A caller has said where the vehicle is, so a silence is no fault any more.
    pub(crate) fn vouch_for(&mut self, name: &str, settings: &Settings, now: f64) {
        let vehicle = self.entry(name);
        if vehicle.is_silent(settings, now) && now > 0.0 {
            vehicle.stop_tracking();
        }
    }

    /// Gives orders to a vehicle that is at `start`.
    pub(crate) fn give(&mut self, orders: Orders, start: Place, speed: f64) {
        let vehicle = self.entry(&orders.vehicle);
        let mut execution = Execution::new(orders, start, speed);
        match &vehicle.execution {
            Some(old) if old.orders.mission_id == execution.orders.mission_id => {
                execution.take_over_from(old);
            }
            _ => vehicle.headway = headway::Headway::default(),
        }
        vehicle.execution = Some(execution);
        vehicle.level_overridden = false;
    }

    /// Gives orders to stand still, to a vehicle that has had orders.
    pub(crate) fn halt(
        &mut self,
        name: &str,
        halt: HaltOrders,
        settings: &Settings,
    ) -> Option<Orders> {
        let execution = self.execution_mut(name)?;
        let orders = Orders {
            vehicle: name.to_owned(),
            role: execution.orders.role,
            command: halt.command,
            mission_id: halt.mission_id.to_owned(),
            revision: halt.revision,
            issued: halt.issued,
            stops: Vec::new(),
        };
        *execution = Execution::new(orders.clone(), execution.place(settings.goal_tolerance), 0.0);
        Some(orders)
    }

    /// After a restart or a jump of the clock, what is known of them is out of date.
    pub(crate) fn await_news(&mut self, now: f64) {
        self.0.values_mut().for_each(|vehicle| vehicle.await_news(now));
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        for Vehicle { execution, ability, .. } in self.0.values_mut() {
            if let Some(execution) = execution {
                execution.shift(seconds);
            }
            ability.shift(seconds);
        }
    }

    /// Callers may make up new names for ever.
    pub(crate) fn forget_idle<'a>(&mut self, needed: impl Iterator<Item = &'a String>) {
        if self.0.len() <= REMEMBERED_VEHICLES {
            return;
        }
        let needed: BTreeSet<_> = needed.collect();
        let revision = |name| self.orders_of(name).map(|orders| orders.revision);
        let idle = self.0.keys().filter(|name| !needed.contains(name));
        let mut idle: Vec<_> = idle.map(|name| (revision(name), name.clone())).collect();
        idle.sort_unstable();
        idle.truncate(idle.len().saturating_sub(REMEMBERED_VEHICLES));
        for (_, name) in idle {
            self.0.remove(&name);
        }
    }
}

/// What orders to stand still say.
#[derive(Clone, Copy)]
pub(crate) struct HaltOrders<'a> {
    pub command: Command,
    pub mission_id: &'a str,
    pub revision: u64,
    pub issued: f64,
}
