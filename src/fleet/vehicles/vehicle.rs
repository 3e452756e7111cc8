//! What is known of one vehicle, and where that puts it.

use nalgebra::Point2;
use serde::{Deserialize, Serialize};

use super::ability::Ability;
use super::execution::Execution;
use super::headway::Headway;
use super::skew::Skew;
use crate::fleet::request::{Cause, Pose, Refusal};
use crate::fleet::roads::{CORRIDOR, Place, SiteMap};
use crate::fleet::settings::Settings;
use crate::model::Role;
use crate::model::orders::Progress;

/// Metres from its goal at which a vehicle is taken to have stopped.
const ON_THE_SPOT: f64 = 0.05;
/// Seconds that a vehicle near its goal gets to drive the rest, before it is told to stop.
const SETTLING_TIME: f64 = 2.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Vehicle {
    #[serde(rename = "trip")]
    pub execution: Option<Execution>,
    /// When it last said where it is. One that never has is taken to stay where it started.
    heard: Option<f64>,
    /// What is known of it dates from before a restart or a jump of the clock.
    #[serde(skip)]
    awaited: bool,
    /// Always stamped.
    #[serde(skip)]
    pose: Option<Pose>,
    #[serde(skip)]
    progress_heard: Option<f64>,
    /// The operator has named its level since its last orders.
    #[serde(skip)]
    pub level_overridden: bool,
    /// The log has been told that it sends poses in another frame than the graph's.
    #[serde(skip)]
    pub sends_foreign_poses: bool,
    #[serde(skip)]
    pub ability: Ability,
    #[serde(skip)]
    skew: Skew,
    #[serde(skip)]
    pub headway: Headway,
}

pub(crate) fn check_age(stamp: Option<f64>, settings: &Settings, now: f64) -> Result<(), Refusal> {
    let (age, timeout) = (now - stamp.unwrap_or(now), settings.pose_timeout);
    if age <= timeout {
        return Ok(());
    }
    Err(Cause::StalePose
        .because(format!("its position is {age:.1} s old, and pose_timeout is {timeout} s")))
}

fn is_fresh(stamp: Option<f64>, settings: &Settings, now: f64) -> bool {
    stamp.is_some_and(|stamp| now - stamp <= settings.pose_timeout)
}

impl Vehicle {
    pub(crate) fn driving(&self) -> Option<&Execution> {
        self.execution.as_ref().filter(|execution| execution.is_driving())
    }

    pub(crate) fn is_tracked(&self) -> bool {
        self.heard.is_some()
    }

    pub(crate) fn is_silent(&self, settings: &Settings, now: f64) -> bool {
        self.is_tracked() && !is_fresh(self.heard, settings, now)
    }

    pub(crate) fn is_awaited(&self, settings: &Settings, now: f64) -> bool {
        self.awaited && !self.is_silent(settings, now)
    }

    fn reports_progress(&self, settings: &Settings, now: f64) -> bool {
        is_fresh(self.progress_heard, settings, now)
    }

    /// A caller has said where this silent vehicle is, so its silence is no fault any more.
    pub(crate) fn stop_tracking(&mut self) {
        let (execution, ability) = (self.execution.take(), std::mem::take(&mut self.ability));
        *self = Self { execution, ability, ..Self::default() };
    }

    /// Forgets its pose, and gives it `pose_timeout` from now to send another.
    pub(crate) fn await_news(&mut self, now: f64) {
        let tracked = self.is_tracked();
        self.stop_tracking();
        (self.heard, self.awaited) = (tracked.then_some(now), tracked);
    }

    fn hear(&mut self, stamp: f64) {
        self.heard = Some(self.heard.map_or(stamp, |heard| heard.max(stamp)));
        self.awaited = false;
    }

    fn usable_pose(&self, map: Option<&SiteMap>, settings: &Settings, now: f64) -> Option<&Pose> {
        let in_frame = |pose| map.is_none_or(|map| map.check_frame(pose).is_ok());
        self.pose.as_ref().filter(|pose| is_fresh(pose.stamp, settings, now) && in_frame(pose))
    }

    pub(crate) fn observe_pose(
        &mut self,
        pose: Pose,
        map: Option<&SiteMap>,
        settings: &Settings,
        now: f64,
    ) {
        let stamp = pose.stamp.map_or(now, |stamp| stamp.min(now));
        let in_frame = map.is_none_or(|map| map.check_frame(&pose).is_ok());
        // A robot often has odometry in a frame of its own beside a pose on the map.
        let held = self.usable_pose(map, settings, now);
        if held.is_some_and(|held| !in_frame || held.stamp > Some(stamp))
            || !pose.position.iter().all(|coordinate| coordinate.is_finite())
        {
            return;
        }
        if in_frame && map.is_some() {
            self.hear(stamp);
            let led = self.reports_progress(settings, now);
            if let Some(execution) = &mut self.execution {
                execution.follow_pose(pose.position, led, settings.goal_tolerance, now);
            }
        }
        self.pose = Some(Pose { stamp: Some(stamp), ..pose });
    }

    /// Takes in a pose that came before there was a graph to judge it by.
    pub(crate) fn review_pose(&mut self, map: &SiteMap, settings: &Settings, now: f64) {
        if let Some(pose) = self.pose.take() {
            self.observe_pose(pose, Some(map), settings, now);
        }
    }

    pub(crate) fn observe_progress(
        &mut self,
        progress: &Progress,
        map: Option<&SiteMap>,
        settings: &Settings,
        now: f64,
    ) {
        let stamp = progress.stamp.min(now);
        self.hear(stamp);
        self.progress_heard = Some(stamp);
        let point = self.usable_pose(map, settings, now).map(|pose| pose.position);
        if let Some(execution) = &mut self.execution {
            execution.follow_progress(progress, point.is_some(), now);
            if let Some(point) = point {
                execution.follow_pose(point, true, settings.goal_tolerance, now);
            }
        }
    }

    pub(super) fn note_stamp(&mut self, stamp: f64, settings: &Settings, now: f64) {
        self.skew.note(stamp, settings.pose_timeout, now);
    }

    pub(super) fn note_headway(&mut self, settings: &Settings, now: f64) {
        let driving = self.driving().filter(|it| self.is_tracked() && it.has_begun(now));
        let seen = driving.and_then(|it| {
            Some((it.position()?, it.lateness(now) > 0.0 && !it.is_at_work(settings, now)))
        });
        match seen {
            Some((position, is_late)) => self.headway.note(position, is_late, now),
            None => self.headway = Headway::default(),
        }
    }

    pub(crate) fn heard(&self) -> Option<f64> {
        self.heard
    }

    /// Whether no plan should count on it. A short pause does not call off one that is driving.
    pub(crate) fn is_out_of_service(&self, settings: &Settings, now: f64) -> bool {
        let is_for_good = |since| self.driving().is_none() || now - since > settings.late_tolerance;
        self.ability.lost_since().is_some_and(is_for_good)
    }

    pub(crate) fn clock_fault(&self, name: &str) -> Option<String> {
        self.skew.fault(name)
    }

    /// Why its poses are of no use, if nothing else tells where it is.
    pub(crate) fn frame_fault(&self, map: &SiteMap) -> Option<Refusal> {
        map.check_frame(self.pose.as_ref().filter(|_| !self.is_tracked())?).err()
    }

    /// Its position and yaw on the map, however old.
    pub(crate) fn last_pose(&self, map: &SiteMap) -> Option<(Point2<f64>, f64)> {
        self.pose.as_ref().filter(|it| map.check_frame(it).is_ok()).map(|it| (it.position, it.yaw))
    }

    /// Its position on the map, however old, and when that held.
    pub(crate) fn stamped_position(&self, map: &SiteMap) -> Option<(Point2<f64>, f64)> {
        let pose = self.pose.as_ref().filter(|it| map.check_frame(it).is_ok())?;
        Some((pose.position, pose.stamp?))
    }

    /// When it reached the end of its route, once it can be told to stop.
    pub(crate) fn arrived_at(&self, settings: &Settings, now: f64) -> Option<f64> {
        let execution = self.execution.as_ref()?;
        execution.finished_at().filter(|at| {
            let settled =
                now - at >= SETTLING_TIME && execution.stray <= settings.max_snap_distance;
            self.reports_progress(settings, now) || execution.stray <= ON_THE_SPOT || settled
        })
    }

    /// Where its orders and its progress put it.
    pub(crate) fn last_place(&self, settings: &Settings) -> Option<Place> {
        Some(self.execution.as_ref()?.place(settings.goal_tolerance))
    }

    /// The level it drove to, or else the one it is configured on.
    pub(crate) fn level<'a>(
        &self,
        name: &str,
        map: &'a SiteMap,
        settings: &'a Settings,
    ) -> Option<&'a str> {
        let last = self.last_place(settings).filter(|_| !self.level_overridden);
        last.and_then(|place| map.level_of(&place)).or(settings.level_of(name))
    }

    /// Where it is now, by its own account.
    pub(crate) fn locate(
        &self,
        name: &str,
        role: Role,
        map: &SiteMap,
        settings: &Settings,
        now: f64,
    ) -> Result<Place, Refusal> {
        let last = self.last_place(settings).filter(|_| !self.level_overridden);
        if let Some(pose) = self.usable_pose(Some(map), settings, now) {
            let confirmed = last.and_then(|last| {
                let seen = map.confirm(&last, pose.position, settings.goal_tolerance)?;
                // Under orders, only their execution says when a vertex is reached.
                Some(if self.driving().is_some_and(|execution| execution.stray <= CORRIDOR) {
                    last
                } else {
                    seen
                })
            });
            let level = self.level(name, map, settings);
            return confirmed.map_or_else(|| map.snap(pose.position, level, role, settings), Ok);
        }
        if let Some(last) = last.filter(|_| self.reports_progress(settings, now)) {
            return Ok(last);
        }
        if let Some(pose) = &self.pose {
            map.check_frame(pose)?;
        }
        check_age(self.pose.as_ref().map_or(self.heard, |pose| pose.stamp), settings, now)?;
        let advice = if settings.vehicles.contains_key(name) {
            format!("publish {name}/odom or {name}/pose")
        } else {
            "list it in the node's parameters".to_owned()
        };
        Err(Cause::StalePose
            .because(format!("no pose has been received; give its start, or {advice}")))
    }
}
