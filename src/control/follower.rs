//! One vehicle's controller: orders, odometry and impediments in; commands and reports out.

use super::clearances::{Clearances, RoadName};
use super::course::Course;
use super::geometry::{Point, Segment, TINY, angle_between};
use super::journey::{Journey, Lane, Next, Situation};
use super::parking::{Surroundings, course_to_park};
use super::track::{is_sound, planned_speed};
use super::traffic::{Neighbour, Peers, safe_speed, speed_to_give_way};
use super::{Odometry, Settings, Twist, detour, steering};
use crate::model::Role;
use crate::model::layout::Pose;
use crate::model::orders::{Command, NamedImpediment, Orders, Progress};

/// Seconds between reports of unchanged progress, and of a repair that the planner has not heard of.
const REPORT_PERIOD: f64 = 0.5;
/// How many times its planned speed a vehicle must be able to drive, to make up for turning,
/// speeding up and giving way.
const SPEED_RESERVE: f64 = 1.25;

/// Why orders are not followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the vehicle already has this one or a newer one")]
    NotNewer,
    #[error("a waypoint has a negative or non-finite number, so the vehicle holds")]
    Broken,
}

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

/// A finished repair, to be reported as cleared.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repair {
    pub impediment: NamedImpediment,
    pub finished: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Output {
    pub twist: Twist,
    pub activity: Activity,
    pub progress: Option<Progress>,
    pub repairs: Vec<Repair>,
}

#[derive(Debug)]
pub(crate) struct Follower {
    settings: Settings,
    journey: Option<Journey>,
    lane: Option<Lane>,
    parking_spot: Option<Point>,
    odometry: Option<Odometry>,
    clearances: Clearances,
    peers: Peers,
    twist: Twist,
    last_step: Option<f64>,
    last_report: Option<Progress>,
    unconfirmed: Vec<Repair>,
}

impl Follower {
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            settings,
            journey: None,
            lane: None,
            parking_spot: None,
            odometry: None,
            clearances: Clearances::default(),
            peers: Peers::default(),
            twist: Twist::default(),
            last_step: None,
            last_report: None,
            unconfirmed: Vec::new(),
        }
    }

    /// The `max_speed` that the orders call for, if that is more than the vehicle has.
    pub(crate) fn speed_needed(&self, orders: &Orders) -> Option<f64> {
        let fastest = orders.stops.windows(2).filter_map(planned_speed).fold(0.0, f64::max);
        Some(SPEED_RESERVE * fastest).filter(|&needed| needed > self.settings.max_speed + TINY)
    }

    pub(crate) fn take_orders(&mut self, mut orders: Orders) -> Result<(), Refusal> {
        if self.journey.as_ref().is_some_and(|known| known.orders().revision >= orders.revision) {
            return Err(Refusal::NotNewer);
        }
        // The vehicle must not go on with orders that have been replaced, so broken ones stop it.
        let verdict = if orders.stops.iter().all(is_sound) { Ok(()) } else { Err(Refusal::Broken) };
        if verdict.is_err() {
            orders.command = Command::Hold;
        }
        if orders.command != Command::Drive {
            orders.stops.clear();
        }
        self.journey = Some(Journey::new(orders, self.lane.as_ref(), &self.settings));
        verdict
    }

    /// For when the frame changes: what was measured in the old one means nothing in the new.
    pub(crate) fn forget_positions(&mut self) {
        self.odometry = None;
        self.peers.forget_positions();
    }

    pub(crate) fn take_odometry(&mut self, odometry: Odometry) {
        self.odometry = Some(odometry).filter(Odometry::is_finite);
    }

    /// Takes the planner's list of every impediment in force at `stamp`.
    pub(crate) fn take_impediments(&mut self, stamp: f64, impediments: Vec<NamedImpediment>) {
        self.clearances.update(stamp, impediments);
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
        let elapsed = (now - self.last_step.replace(now).unwrap_or(now)).clamp(0.0, timeout);
        let Some(odometry) = self.odometry.filter(|seen| (now - seen.stamp).abs() <= timeout)
        else {
            // Blind, so there is no gentle stop. Silence tells the planner.
            self.twist = Twist::default();
            let activity = Activity::NoOdometry;
            return Output { twist: self.twist, activity, progress: None, repairs: Vec::new() };
        };
        let mut repaired = Vec::new();
        let (activity, wanted) = self.decide(now, elapsed, odometry.pose, &mut repaired);
        self.twist = steering::ramp(self.twist, wanted, elapsed, &self.settings);

        let progress = self.progress_if_due(now);
        let mut repairs = if progress.is_some() { self.still_unconfirmed(now) } else { Vec::new() };
        for impediment in repaired {
            let repair = Repair { impediment, finished: now };
            self.unconfirmed.push(repair.clone());
            repairs.push(repair);
        }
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
        let Some(journey) = &mut self.journey else { return stand(Activity::Idle) };
        let neighbours = &self.peers.neighbours(journey.orders(), now, &self.settings);
        let (clearances, settings) = (&self.clearances, &self.settings);
        let (position, speed) = (pose.position, self.twist.forward);
        let situation =
            Situation { now, elapsed, position, speed, clearances, neighbours, settings };
        let chosen = self.parking_spot.take();
        let (activity, course) = match journey.advance(&situation, repaired) {
            Next::Drive(course) => {
                self.lane = journey.lane().cloned();
                (Activity::Driving, course)
            }
            Next::WaitForTimetable => return stand(Activity::WaitingForTimetable),
            Next::WaitForClearance => return stand(Activity::WaitingForClearance),
            Next::Repair => return stand(Activity::Repairing),
            Next::OffRoute => return stand(Activity::OffRoute),
            Next::Finished => {
                let orders = journey.orders();
                let may_park = orders.role == Role::Service && orders.command != Command::Hold;
                let is_clear = |lane: &&Lane| clearances.impediment_on(&lane.road).is_none();
                let lane = self.lane.as_ref().filter(is_clear).map(|lane| lane.centre);
                let around = Surroundings { lane, peers: &self.peers, neighbours, clearances };
                match may_park
                    .then(|| course_to_park(position, chosen, &around, settings))
                    .flatten()
                {
                    Some(course) => {
                        self.parking_spot = course.points.last().copied();
                        (Activity::Parking, course)
                    }
                    None => return stand(Activity::Idle),
                }
            }
        };
        (activity, self.drive(pose, &course, neighbours).unwrap_or_default())
    }

    fn drive(&self, pose: Pose, course: &Course, neighbours: &[Neighbour]) -> Option<Twist> {
        let (position, settings) = (pose.position, &self.settings);
        let aim = detour::aim(position, self.twist.forward, course, neighbours, settings)?;
        let direction = (aim.point - position).try_normalize(TINY)?;
        let speed = speed_to_give_way(position, direction * aim.speed, neighbours, settings);
        let mut twist = steering::steer(angle_between(pose.facing(), direction), speed, settings);
        for way in [pose.facing(), direction] {
            twist.forward = twist.forward.min(safe_speed(position, way, neighbours, settings));
        }
        // While it turns, the vehicle does not face its aim, and may be facing a rack.
        let ahead = Segment::new(position, position + pose.facing() * settings.longest_braking());
        if let Some(room) = course.corridor.exit(ahead) {
            twist.forward = twist.forward.min(settings.speed_to_reach(0.0, room));
        }
        Some(twist)
    }

    /// Before any orders, revision 0 says that it hears both its odometry and the planner.
    fn progress_if_due(&mut self, now: f64) -> Option<Progress> {
        let progress = match &self.journey {
            Some(journey) => journey.progress(now),
            None if self.clearances.has_had_a_list() => {
                Progress { stamp: now, revision: 0, reached: 0, repair_spent: 0.0 }
            }
            None => return None,
        };
        let is_due = self.last_report.is_none_or(|last| {
            (last.revision, last.reached) != (progress.revision, progress.reached)
                || (now - last.stamp).abs() >= REPORT_PERIOD
        });
        is_due.then(|| *self.last_report.insert(progress))
    }

    /// Repairs that the planner still lists a while later: it may have been down when told.
    fn still_unconfirmed(&mut self, now: f64) -> Vec<Repair> {
        self.unconfirmed.retain(|repair| {
            let listed = self.clearances.impediment_on(&RoadName::of(&repair.impediment));
            listed.is_some_and(|listed| listed.reported < repair.finished)
        });
        let overdue = self.unconfirmed.iter().filter(|r| now - r.finished >= REPORT_PERIOD);
        overdue.cloned().collect()
    }
}
