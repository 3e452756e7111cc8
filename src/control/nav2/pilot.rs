//! One Nav2 robot's controller: orders, poses and Nav2's answers in; goals and reports out.

use super::blockage::{Blockage, vehicle_in_the_way};
use super::execution::{Execution, Next, Situation};
use super::goals::{GoalEvent, GoalId, Goals, Request};
use super::settings::Settings;
use super::speed::{Limiter, SpeedLimit};
use crate::control::shared::geometry::Point;
use crate::control::shared::localisation::Localisation;
use crate::control::shared::motion::Odometry;
use crate::control::shared::polyline::Polyline;
use crate::control::shared::repairs::{Repair, Repairs};
use crate::control::shared::reporting::Reporter;
use crate::control::shared::revisions::{Refusal, Revisions};
use crate::control::shared::roads::Roads;
use crate::control::shared::timing::Stopwatch;
use crate::model::RoadGraph;
use crate::model::condition::{Condition, ConditionState};
use crate::model::orders::{NamedImpediment, Orders, Progress, Report};

/// Metres per second that no robot under Nav2 is taken to pass, until its own figure is known.
const TOP_SPEED: f64 = 3.0;
/// Metres per second squared that a robot can be counted on to brake with.
const BRAKING: f64 = 0.5;
/// A robot stands once it has stayed within so many metres for so many seconds.
const STANDSTILL: (f64, f64) = (0.05, 0.5);

#[derive(Debug)]
pub(crate) struct Output {
    /// To be published before the requests are sent.
    pub speed_limit: Option<SpeedLimit>,
    pub requests: Vec<Request>,
    pub progress: Option<Progress>,
    pub reports: Vec<Report>,
    pub condition: Condition,
    /// The robot has no fresh pose.
    pub is_blind: bool,
}

/// What a step has had Nav2 do.
struct Outcome {
    /// Nav2 has accepted a goal along the line that is wanted.
    is_on_line: bool,
    /// Metres per second.
    lane_limit: Option<f64>,
    condition: Condition,
}

#[derive(Debug, Default)]
pub(crate) struct Pilot {
    settings: Settings,
    pub repairs: Repairs,
    /// The planner's other vehicles and their positions, once it has listed them.
    pub others: Option<Vec<(String, Point)>>,
    pub has_found_nav2: bool,
    graph: Option<RoadGraph>,
    execution: Option<Execution>,
    revisions: Revisions,
    /// On the newest revision of which it is sure that the robot drives nothing older.
    confirmed: Option<Progress>,
    localisation: Localisation,
    /// The pose that the robot has stayed near ever since.
    resting: Option<Odometry>,
    roads: Roads,
    goals: Goals,
    limiter: Limiter,
    blockage: Option<Blockage>,
    reporter: Reporter,
    reports: Vec<Report>,
    stopwatch: Stopwatch,
}

impl Pilot {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    pub(crate) fn take_orders(&mut self, orders: Orders) -> Result<(), Refusal> {
        let orders = self.revisions.admit(orders)?;
        let execution = self.execution.insert(Execution::new(orders));
        self.graph.iter().for_each(|graph| execution.find_origin(graph));
        self.revisions.verdict()
    }

    pub(crate) fn take_graph(&mut self, graph: RoadGraph) {
        self.execution.iter_mut().for_each(|execution| execution.find_origin(&graph));
        self.graph = Some(graph);
    }

    pub(crate) fn take_impediments(&mut self, stamp: f64, impediments: Vec<NamedImpediment>) {
        self.roads.update(stamp, impediments);
    }

    /// For when the frame changes.
    pub(crate) fn forget_position(&mut self) {
        self.localisation = Localisation::default();
    }

    pub(crate) fn take_odometry(&mut self, new: Odometry) {
        self.localisation.take(new, self.top_speed());
        if !new.is_finite() {
            return;
        }
        let is_near =
            |old: &Odometry| (old.pose.position - new.pose.position).norm() < STANDSTILL.0;
        self.resting =
            self.resting.filter(|old| is_near(old) && old.stamp <= new.stamp).or(Some(new));
    }

    pub(crate) fn take_goal_event(&mut self, id: GoalId, event: GoalEvent, now: f64) {
        self.goals.hear(id, event, now);
    }

    /// Takes a limit that another of the robot's nodes has given Nav2.
    pub(crate) fn take_speed_limit(&mut self, limit: SpeedLimit) {
        self.limiter.hear(limit);
    }

    /// Takes the metres per second that Nav2 is configured to drive.
    pub(crate) fn take_max_speed(&mut self, speed: f64) {
        self.limiter.max_speed = Some(speed);
    }

    /// Decides what to do until the next call.
    pub(crate) fn step(&mut self, now: f64) -> Output {
        let timeout = self.settings.odometry_timeout;
        let elapsed = self.stopwatch.lap(timeout, now);
        let seen = self.localisation.fresh(timeout, now);
        let Outcome { is_on_line, lane_limit, condition } = self.act(seen, elapsed, now);

        let is_driving = self.goals.is_driving(self.settings.nav2_timeout, now);
        let stands = seen.zip(self.resting).is_some_and(|(a, b)| a.stamp - b.stamp >= STANDSTILL.1);
        self.confirm(is_on_line || (stands && !is_driving), now);
        let is_ready = self.roads.has_had_a_list() && self.has_found_nav2;
        let progress = seen.and_then(|_| self.reporter.due(self.confirmed, is_ready, now));
        let mut reports = std::mem::take(&mut self.reports);
        reports.extend(self.repairs.due(&self.roads, now).into_iter().map(Repair::report));

        Output {
            // A goal that is being cancelled keeps its limit.
            speed_limit: (lane_limit.is_some() || is_on_line || !is_driving)
                .then(|| self.limiter.update(lane_limit, now))
                .flatten(),
            requests: std::mem::take(&mut self.goals.requests),
            is_blind: seen.is_none(),
            progress,
            reports,
            condition: self.repairs.complete(condition, self.revisions.newest()),
        }
    }

    /// For the exit: stops the robot. Call it until it says that Nav2 has obeyed.
    pub(crate) fn shut_down(&mut self, now: f64) -> (Vec<Request>, bool) {
        self.goals.stop(self.settings.nav2_timeout, now);
        let is_driving = self.goals.is_driving(self.settings.nav2_timeout, now);
        (std::mem::take(&mut self.goals.requests), !is_driving)
    }

    /// What gives the robot its own speed limit back, if we have lowered it.
    pub(crate) fn lift_speed_limit(&mut self) -> Option<SpeedLimit> {
        self.limiter.update(None, 0.0)
    }

    fn top_speed(&self) -> f64 {
        self.limiter.max_speed.unwrap_or(TOP_SPEED)
    }

    fn act(&mut self, seen: Option<Odometry>, elapsed: f64, now: f64) -> Outcome {
        let Some(position) = seen.map(|seen| seen.pose.position) else {
            return self.stand(self.localisation.fault(now), now);
        };
        if !self.has_found_nav2 {
            let cause = "Nav2's action follow_path has not been found";
            return self.stand(Condition::new(ConditionState::Disconnected, cause), now);
        }
        match self.decide(position, elapsed, now) {
            Ok(line) => self.drive(&line, position, now),
            Err(condition) => self.stand(condition, now),
        }
    }

    /// Progress counts against a new revision only once the robot `drives_nothing_older`.
    fn confirm(&mut self, drives_nothing_older: bool, now: f64) {
        let Some(progress) = self.execution.as_ref().map(|it| it.progress(now)) else { return };
        if drives_nothing_older
            || self.confirmed.is_some_and(|old| old.revision == progress.revision)
        {
            self.confirmed = Some(progress);
        }
    }

    /// The line to drive, or else the condition in which to stand.
    fn decide(&mut self, position: Point, elapsed: f64, now: f64) -> Result<Polyline, Condition> {
        let Self { settings, goals, roads, repairs, .. } = self;
        if let Some(condition) =
            self.localisation.unsettled().or_else(|| self.revisions.complaint())
        {
            return Err(condition);
        }
        let execution = self.execution.as_mut().ok_or_else(Condition::default)?;
        let (arrived, is_driving) = (goals.arrived, goals.is_driving(settings.nav2_timeout, now));
        let at = Situation { now, position, arrived, is_driving, roads, repairs, settings };
        let (state, cause) = match execution.advance(&at) {
            Next::Repair(impediment, seconds) if !is_driving => {
                if settings.has_repair_service {
                    repairs.ask(&execution.orders, &impediment, seconds, now);
                } else if execution.repair_spent >= seconds {
                    repairs.finish(impediment, now);
                }
                if repairs.is_running() || !settings.has_repair_service {
                    execution.repair_spent += elapsed;
                }
                return Err(Condition::default());
            }
            // The robot may be driving for its repair, wherever that takes it.
            _ if repairs.is_running() => return Err(Condition::default()),
            Next::Wait | Next::Repair(..) => return Err(Condition::default()),
            Next::Drive(line) => return Ok(line),
            Next::OffRoute(metres) => {
                (ConditionState::Fault, format!("it is {:.0} m from its route", metres.max(1.0)))
            }
            Next::ChangeLevel => (ConditionState::Refused, "Nav2 cannot change levels".to_owned()),
        };
        Err(Condition::new(state, cause))
    }

    fn stand(&mut self, condition: Condition, now: f64) -> Outcome {
        self.goals.stop(self.settings.nav2_timeout, now);
        (self.blockage, self.goals.has_met_obstacle) = (None, false);
        let trouble = self.goals.trouble(now).filter(|_| condition.state == ConditionState::Ready);
        Outcome { is_on_line: false, lane_limit: None, condition: trouble.unwrap_or(condition) }
    }

    fn drive(&mut self, line: &Polyline, position: Point, now: f64) -> Outcome {
        let Settings { goal_horizon, nav2_timeout, .. } = self.settings;
        let speed = self.top_speed();
        let braking = (0.5 + speed * speed / (2.0 * BRAKING)).min(line.length() - 1e-3);
        let lane_limit = self.execution.as_ref().and_then(|it| it.speed_limit(position, braking));
        if lane_limit.is_some() && self.limiter.max_speed.is_none() {
            let cause =
                "its lane has a speed limit, but Nav2's own speed is unknown; set max_speed";
            return self.stand(Condition::new(ConditionState::Fault, cause), now);
        }
        let is_on_line = self.goals.drive(line, goal_horizon / 2.0, nav2_timeout, now);
        let trouble = self.goals.trouble(now);
        self.blockage =
            Blockage::watch(self.blockage.take(), line, now).filter(|_| trouble.is_none());
        let condition = trouble.or_else(|| self.report_blockage(line, position, now));
        Outcome { is_on_line, lane_limit, condition: condition.unwrap_or_default() }
    }

    /// Reports the road ahead once Nav2 has been blocked for long enough, and says so.
    fn report_blockage(&mut self, line: &Polyline, position: Point, now: f64) -> Option<Condition> {
        let (settings, has_met_obstacle) = (&self.settings, &mut self.goals.has_met_obstacle);
        let (blockage, execution) = self.blockage.as_mut().zip(self.execution.as_ref())?;
        blockage.is_confirmed |= std::mem::take(has_met_obstacle);
        if !blockage.has_lasted(settings.blocked_time, now) {
            return None;
        }
        let blocked = |cause: String| Some(Condition::new(ConditionState::Blocked, cause));
        let (others, ahead) = (self.others.as_deref(), settings.obstacle_distance);
        if let Some(name) = others.and_then(|others| vehicle_in_the_way(others, line, ahead)) {
            // The time starts again, or the road would be reported as that vehicle leaves.
            blockage.postpone(now);
            return blocked(format!("{name} is in its way"));
        }
        let Some((from, to)) = execution.road_ahead(position, ahead.min(line.length() - 1e-3))
        else {
            return blocked("Nav2 finds its lane blocked".to_owned());
        };
        let is_listed = self.roads.is_impeded(from, to);
        if others.is_some() && !is_listed && blockage.is_due(settings.blocked_time, now) {
            self.reports.push(settings.obstacle_terms.report(from, to));
        }
        blocked(format!("Nav2 finds {from} - {to} blocked"))
    }
}
