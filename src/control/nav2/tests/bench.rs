//! A pilot, and a model of Nav2 with the faults that the real one has.

use crate::control::nav2::{GoalEvent, GoalId, Pilot, Request, Settings, SpeedLimit};
use crate::control::shared::geometry::Point;
use crate::control::{Odometry, Polyline};
use crate::model::Role;
use crate::model::condition::Condition;
use crate::model::layout::Pose;
use crate::model::orders::{Command, NamedImpediment, Orders, Passage, Progress, Report, Stop};

const STEP: f64 = 0.05;
pub(super) const MAX_SPEED: f64 = 0.5;

/// Rows of three, 4 m apart: a b c, then d e f.
pub(super) fn place(name: char) -> Point {
    let index = u32::from(name) - u32::from('a');
    Point::new(f64::from(index % 3), f64::from(index / 3)) * 4.0
}

pub(super) struct Bench {
    pub pilot: Pilot,
    pub now: f64,
    pub position: Point,
    pub speed: f64,
    pub obstacle: Option<Point>,
    /// Requests wait for a server that hangs.
    pub hangs: bool,
    pub queue: Vec<Request>,
    pub goal: Option<(GoalId, Vec<Point>)>,
    pub limit: SpeedLimit,
    pub progress: Option<Progress>,
    pub condition: Condition,
    pub reports: Vec<Report>,
    /// How often the robot has come to a stand.
    pub stops: usize,
    revision: u64,
    last_result: f64,
}

impl Bench {
    pub fn new(settings: Settings) -> Self {
        let mut pilot = Pilot::new(settings);
        (pilot.has_found_nav2, pilot.others) = (true, Some(Vec::new()));
        pilot.take_max_speed(MAX_SPEED);
        pilot.take_impediments(99.0, Vec::new());
        #[rustfmt::skip]
        let mut bench = Self {
            pilot, now: 100.0, position: place('a'), speed: 0.0, obstacle: None, hangs: false,
            queue: Vec::new(), goal: None, limit: SpeedLimit::default(), progress: None,
            condition: Condition::default(), reports: Vec::new(), stops: 0, revision: 0, last_result: 0.0,
        };
        bench.run(1.0);
        bench
    }

    /// Orders with no waits; a hold if there are no letters. A `*` is where the robot is.
    pub fn route(&mut self, letters: &str) -> Orders {
        let stop = |letter| Stop {
            vertex: (letter != '*').then(|| String::from(letter)),
            position: if letter == '*' { self.position } else { place(letter) },
            level: String::new(),
            arrive: self.now,
            depart: self.now,
            speed_limit: None,
            passage: Passage::Free,
        };
        let stops = letters.chars().map(stop).collect();
        self.revision += 1;
        Orders {
            vehicle: "tug".to_owned(),
            role: Role::Service,
            command: if letters.is_empty() { Command::Hold } else { Command::Drive },
            mission_id: "mission".to_owned(),
            revision: self.revision,
            issued: self.now,
            stops,
        }
    }

    pub fn send(&mut self, letters: &str) -> u64 {
        let orders = self.route(letters);
        self.pilot.take_orders(orders).unwrap();
        self.revision
    }

    /// Lists an impediment between the two letters, and no other.
    pub fn impede(&mut self, from: char, to: char) -> NamedImpediment {
        let (from, to, reported) = (from.into(), to.into(), self.now);
        let impediment = NamedImpediment { from, to, reported, ..NamedImpediment::default() };
        self.pilot.take_impediments(self.now, vec![impediment.clone()]);
        impediment
    }

    pub fn reached(&self) -> (u64, usize) {
        self.progress.map(|progress| (progress.revision, progress.reached)).unwrap()
    }

    pub fn is_at(&self, name: char) -> bool {
        self.speed <= 0.0 && (self.position - place(name)).norm() < 0.3
    }

    pub fn run(&mut self, seconds: f64) {
        (0..(seconds / STEP).round() as u32).for_each(|_| self.step());
    }

    #[track_caller]
    pub fn run_until(&mut self, condition: impl Fn(&Self) -> bool) {
        let deadline = self.now + 120.0;
        while !condition(self) {
            assert!(self.now < deadline, "stuck at {}: {:?}", self.position, self.condition);
            self.step();
        }
    }

    fn step(&mut self) {
        self.now += STEP;
        let pose = Pose { position: self.position, heading: 0.0 };
        self.pilot.take_odometry(Odometry { stamp: self.now, pose, speed: self.speed });
        let output = self.pilot.step(self.now);
        self.queue.extend(output.requests);
        self.limit = output.speed_limit.unwrap_or(self.limit);
        (self.progress, self.condition) = (output.progress.or(self.progress), output.condition);
        self.reports.extend(output.reports);
        let was_moving = std::mem::take(&mut self.speed) > 0.0;
        if !self.hangs {
            for request in std::mem::take(&mut self.queue) {
                self.serve(request);
            }
            self.control();
        }
        self.stops += usize::from(was_moving && self.speed <= 0.0);
    }

    fn serve(&mut self, request: Request) {
        match request {
            Request::Cancel(id) if self.goal.as_ref().is_some_and(|goal| goal.0 == id) => {
                self.end(GoalEvent::Cancelled);
            }
            Request::Cancel(_) => {}
            Request::Send(id, line) => {
                // One that comes straight after a result is accepted, and forgotten.
                if self.goal.is_none() && self.now - self.last_result < 1.5 * STEP {
                    return self.pilot.take_goal_event(id, GoalEvent::Accepted, self.now);
                }
                if let Some((old, _)) = self.goal.take() {
                    self.pilot.take_goal_event(old, GoalEvent::Aborted(Some(0)), self.now);
                }
                self.pilot.take_goal_event(id, GoalEvent::Accepted, self.now);
                let poses = line.iter().flat_map(|line| Polyline::poses(line, 0.05));
                self.goal = Some((id, poses.map(|pose| pose.position).collect()));
            }
        }
    }

    fn control(&mut self) {
        let Some((id, path)) = &mut self.goal else { return };
        let metres = |point: &Point| (point - self.position).norm();
        if path.first().is_none_or(|first| metres(first) > 2.0) {
            return self.end(GoalEvent::Aborted(Some(103)));
        }
        if metres(&path[path.len() - 1]) < 0.25 {
            return self.end(GoalEvent::Succeeded);
        }
        // Aiming well ahead cuts corners, and turns back early.
        let passed = path.iter().take_while(|point| metres(point) < 0.6).count();
        path.drain(..passed.min(path.len() - 1));
        let way = (path[0] - self.position).normalize();
        if self.obstacle.is_some_and(|it| metres(&it) < 0.7 && way.dot(&(it - self.position)) > 0.0)
        {
            return self.end(GoalEvent::Aborted(Some(104)));
        }
        self.pilot.take_goal_event(*id, GoalEvent::Feedback, self.now);
        self.speed = match self.limit {
            SpeedLimit { value, .. } if value <= 0.0 => MAX_SPEED,
            SpeedLimit { is_percentage: true, value } => MAX_SPEED * value / 100.0,
            SpeedLimit { value, .. } => value,
        };
        self.position += way * self.speed * STEP;
    }

    pub fn end(&mut self, result: GoalEvent) {
        self.last_result = self.now;
        self.pilot.take_goal_event(self.goal.take().unwrap().0, result, self.now);
    }
}
