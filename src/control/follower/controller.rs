//! One vehicle's controller: orders, odometry and impediments in; commands and reports out.

use super::execution::{Execution, Lane, Next, Situation};
use super::legs::planned_speed;
use super::local_path::LocalPath;
use super::parking::{Surroundings, path_to_park};
use super::peers::{Neighbour, Peers, STANDING};
use super::safe_speeds::speed_short_of_contact;
use super::settings::Settings;
use super::steering;
use crate::control::shared::diagnosis;
use crate::control::shared::geometry::{Point, TINY};
use crate::control::shared::localisation::Localisation;
use crate::control::shared::motion::{Odometry, Twist};
use crate::control::shared::repairs::{Repair, Repairs};
use crate::control::shared::reporting::{NO_PROGRESS, Reporter};
use crate::control::shared::revisions::{Refusal, Revisions};
use crate::control::shared::roads::Roads;
use crate::control::shared::timing::Stopwatch;
use crate::model::Role;
use crate::model::condition::Condition;
use crate::model::layout::Pose;
use crate::model::orders::{Command, NamedImpediment, Orders, Progress};

/// How many times its planned speed a vehicle must be able to drive, to make up for turning,
/// speeding up and giving way.
const SPEED_RESERVE: f64 = 1.25;
/// Seconds between a plan's stamp and its arrival, beyond which its timetable counts from the arrival.
const LARGEST_CLOCK_OFFSET: f64 = 3.0;

/// What the vehicle is doing, for the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Idle,
    Driving,
    WaitingForTimetable,
    WaitingForClearance,
    Repairing,
    Parking,
    OffRoute,
    NoOdometry,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Output {
    pub twist: Twist,
    pub activity: Activity,
    pub progress: Option<Progress>,
    pub repairs: Vec<Repair>,
}

#[derive(Debug, Default)]
pub(crate) struct Follower {
    pub repairs: Repairs,
    settings: Settings,
    revisions: Revisions,
    execution: Option<Execution>,
    lane: Option<Lane>,
    parking_spot: Option<Point>,
    localisation: Localisation,
    roads: Roads,
    peers: Peers,
    twist: Twist,
    stopwatch: Stopwatch,
    reporter: Reporter,
    /// Its position has jumped under way, and it has not been found on its lane since.
    is_astray: bool,
    /// The newest orders have not been held against the clock yet.
    has_fresh_orders: bool,
    /// Seconds by which the newest orders' stamp lay in the past on arrival, if that was much.
    clock_offset: Option<f64>,
    /// In single file, orders that do not continue the last ones are taken up, and confirmed, only
    /// once the vehicle stands. Until then it reports this progress on the last ones.
    braking_from: Option<Progress>,
}

impl Follower {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// The `max_speed` that the orders call for, if that is more than the vehicle has.
    pub(crate) fn speed_needed(&self, orders: &Orders) -> Option<f64> {
        let fastest = orders.stops.windows(2).filter_map(planned_speed).fold(0.0, f64::max);
        Some(SPEED_RESERVE * fastest).filter(|&needed| needed > self.settings.max_speed + TINY)
    }

    pub(crate) fn take_orders(&mut self, orders: Orders) -> Result<(), Refusal> {
        let orders = self.revisions.admit(orders)?;
        self.has_fresh_orders = true;
        self.begin(orders);
        self.revisions.verdict()
    }

    /// Takes the planner's word for the kind of traffic, which may come after the first orders.
    pub(crate) fn set_single_file(&mut self, single_file: bool) {
        if std::mem::replace(&mut self.settings.single_file, single_file) != single_file
            && let Some(execution) = self.execution.take()
        {
            self.begin(execution.orders().clone());
        }
    }

    fn begin(&mut self, orders: Orders) {
        let mut execution = Execution::new(orders, self.lane.as_ref(), &self.settings);
        let old = self.execution.as_ref();
        let goes_on = !self.settings.single_file
            || (self.braking_from.is_none() && old.is_some_and(|old| execution.take_over(old)));
        let last = self.braking_from.or(old.map(|old| old.progress(0.0))).unwrap_or(NO_PROGRESS);
        (self.execution, self.braking_from) = (Some(execution), (!goes_on).then_some(last));
    }

    /// A robot whose clock is ahead would think itself late and hurry; one behind would wait.
    fn allow_for_the_clock(&mut self, now: f64) {
        if let Some(execution) = &mut self.execution
            && std::mem::take(&mut self.has_fresh_orders)
        {
            let age = now - execution.orders().issued;
            self.clock_offset = (age.abs() > LARGEST_CLOCK_OFFSET).then_some(age);
            execution.postpone(self.clock_offset.unwrap_or(0.0));
        }
    }

    /// Whether the vehicle can drive, and if not why, given the `activity` of the last step.
    pub(crate) fn condition(&self, activity: Activity, now: f64) -> Condition {
        let condition = match activity {
            Activity::NoOdometry => self.localisation.fault(now),
            Activity::OffRoute => diagnosis::off_route(),
            _ => (self.revisions.complaint())
                .or_else(|| self.localisation.unsettled())
                .unwrap_or_else(|| diagnosis::ready(self.clock_offset)),
        };
        self.repairs.complete(condition, self.revisions.newest())
    }

    /// For when the frame changes: what was measured in the old one means nothing in the new.
    pub(crate) fn forget_positions(&mut self) {
        self.localisation = Localisation::default();
        self.peers.forget_positions();
    }

    pub(crate) fn take_odometry(&mut self, odometry: Odometry) {
        if self.localisation.take(odometry, self.settings.max_speed) {
            // One that had nowhere to go, as when it is first localised, will be planned from here.
            self.is_astray |= self.execution.as_ref().is_some_and(|it| it.lane().is_some())
                || self.twist.forward > 0.0;
            self.lane = None;
        }
    }

    /// Takes the planner's list of every impediment in force at `stamp`.
    pub(crate) fn take_impediments(&mut self, stamp: f64, impediments: Vec<NamedImpediment>) {
        self.roads.update(stamp, impediments);
    }

    pub(crate) fn take_peer_odometry(&mut self, name: &str, odometry: Odometry) {
        if odometry.is_finite() {
            self.peers.see(name, odometry);
        }
    }

    pub(crate) fn take_peer_orders(&mut self, name: &str, orders: Orders) {
        self.peers.hear(name, orders);
    }

    /// Decides what to do until the next call.
    pub(crate) fn step(&mut self, now: f64) -> Output {
        let timeout = self.settings.odometry_timeout;
        let elapsed = self.stopwatch.lap(timeout, now);
        self.allow_for_the_clock(now);
        let Some(odometry) = self.localisation.fresh(timeout, now) else {
            // Blind, so there is no gentle stop. Silence tells the planner.
            self.twist = Twist::default();
            let activity = Activity::NoOdometry;
            return Output { twist: self.twist, activity, progress: None, repairs: Vec::new() };
        };
        let stands = self.twist.forward <= 0.0 && odometry.speed.abs() < STANDING;
        if let Some(execution) = &mut self.execution
            && self.braking_from.take_if(|_| stands).is_some()
        {
            execution.start_near(odometry.pose.position);
        }
        let mut repaired = Vec::new();
        let (activity, wanted) = self.decide(now, elapsed, odometry.pose, &mut repaired);
        self.twist = steering::ramp(self.twist, wanted, elapsed, &self.settings);

        let progress = self.braking_from.or(self.execution.as_ref().map(|it| it.progress(now)));
        // Before any orders, it is ready once it hears both its odometry and the planner.
        let progress = self.reporter.due(progress, self.roads.has_had_a_list(), now);
        // On a clock that is behind, the report would seem older than the impediment.
        let finished = now - self.clock_offset.map_or(0.0, |offset| offset.min(0.0));
        for impediment in repaired {
            self.repairs.finish(impediment, finished);
        }
        let repairs = self.repairs.due(&self.roads, now);
        Output { twist: self.twist, activity, progress, repairs }
    }

    fn decide(
        &mut self,
        now: f64,
        elapsed: f64,
        pose: Pose,
        repaired: &mut Vec<NamedImpediment>,
    ) -> (Activity, Twist) {
        let stand = |activity| (activity, Twist::default());
        let may_drive = self.braking_from.is_none() && self.localisation.unsettled().is_none();
        let Some(execution) = self.execution.as_mut().filter(|_| may_drive) else {
            return stand(Activity::Idle);
        };
        let everyone = self.peers.neighbours(execution.orders(), now, &self.settings);
        // In single file nobody is given way to, driven round or crowded out by.
        let neighbours = if self.settings.single_file { &[] } else { &everyone[..] };
        let (roads, settings) = (&self.roads, &self.settings);
        let (position, speed) = (pose.position, self.twist.forward);
        let (repairs, is_astray) = (&self.repairs, self.is_astray);
        #[rustfmt::skip]
        let situation = Situation {
            now, elapsed, position, speed, is_astray, roads, repairs, neighbours, settings,
        };
        let chosen = self.parking_spot.take();
        let (activity, mut path) = match execution.advance(&situation, repaired) {
            Next::Call(impediment, seconds) => {
                self.repairs.ask(execution.orders(), &impediment, seconds, now);
                return stand(Activity::Repairing);
            }
            _ if self.repairs.is_running() => return stand(Activity::Repairing),
            Next::Drive(path) => {
                self.is_astray = false;
                self.lane = execution.lane().cloned();
                (Activity::Driving, path)
            }
            Next::WaitForTimetable => return stand(Activity::WaitingForTimetable),
            Next::WaitForClearance => return stand(Activity::WaitingForClearance),
            Next::Repair => return stand(Activity::Repairing),
            Next::OffRoute => return stand(Activity::OffRoute),
            Next::Finished => match self.park(position, chosen, neighbours) {
                Some(path) => {
                    self.parking_spot = path.points.last().copied();
                    (Activity::Parking, path)
                }
                None => return stand(Activity::Idle),
            },
        };
        if settings.single_file && !everyone.is_empty() {
            path.speed = path.speed.min(speed_short_of_contact(&path, &everyone, settings));
        }
        (activity, steering::drive(pose, speed, &path, neighbours, settings).unwrap_or_default())
    }

    /// The way off the others' routes, for a vehicle that has finished its orders and may leave its place.
    fn park(
        &self,
        position: Point,
        chosen: Option<Point>,
        neighbours: &[Neighbour],
    ) -> Option<LocalPath> {
        let (orders, Self { roads, peers, settings, .. }) =
            (self.execution.as_ref()?.orders(), self);
        if orders.role != Role::Service
            || orders.command == Command::Hold
            || settings.keeps_to_centre_line()
        {
            return None;
        }
        let is_clear = |lane: &&Lane| roads.impediment_on(&lane.road).is_none();
        let lane = self.lane.as_ref().filter(is_clear).map(|lane| lane.centre);
        path_to_park(position, chosen, &Surroundings { lane, peers, neighbours, roads }, settings)
    }
}
