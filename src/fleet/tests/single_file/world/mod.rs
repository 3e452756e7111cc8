//! The fleet's state machine, a follower for each vehicle, the simulator and the referee.

mod stepping;

use std::collections::BTreeMap;
use std::time::Duration;

use nalgebra::Point2;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::network::Network;
use super::referee::Referee;
use crate::control::{self, Follower, Simulator};
use crate::fleet::store::Saved;
use crate::fleet::{
    Fleet, Location, MissionPlan, MissionState, MissionStatus, Outputs, Profile, Refusal, Request,
    Settings, SiteMap, Ticket, TrafficJob, TrafficOutcome, VehicleRequest, VehicleStatus,
};
use crate::model::orders::{Change, NamedImpediment, Orders, Report};
use crate::model::{Problem, Road, Traffic, Vehicle};

pub(super) struct Robot {
    pub follower: Follower,
    /// How many times the planned speed it drives.
    pub pace: f64,
    /// Its wheels are blocked until then.
    pub stalled_until: f64,
    pub sends_progress: bool,
    pub reports_repairs: bool,
    /// Metres by which it has been carried from where the simulator has it.
    pub carried: nalgebra::Vector2<f64>,
    /// It is driving or repairing.
    pub is_busy: bool,
    /// The newest that the planner has sent.
    pub orders: Option<Orders>,
    /// By revision and stop, the level that it is on once it has reached that stop by a lift.
    rides: BTreeMap<(u64, usize), String>,
}

pub(super) struct World {
    pub problem: Problem,
    pub settings: Settings,
    /// `None` while the planner is down.
    pub fleet: Option<Fleet>,
    pub simulator: Simulator,
    pub robots: Vec<Robot>,
    pub network: Network,
    pub referee: Referee,
    pub answers: BTreeMap<Ticket, Result<MissionPlan, Refusal>>,
    /// Simulated seconds that a search takes, at most.
    pub longest_search: f64,
    /// As last stored, while that is being kept.
    pub state: Option<Vec<u8>>,
    /// Real time spent in the planner.
    pub planning_time: Duration,
    searches: Vec<(f64, TrafficJob, TrafficOutcome)>,
    steps: u64,
}

pub(super) fn narrow() -> control::Settings {
    control::Settings { lane_width: 1.2, single_file: true, ..control::Settings::default() }
}

impl World {
    pub fn new(problem: Problem, seed: u64) -> Self {
        let profile = |it: &Vehicle| {
            let level =
                Some(problem.graph().vertex(it.start).level.clone()).filter(|it| !it.is_empty());
            (
                it.name.clone(),
                Profile { role: it.role(), speed: Some(it.speed), repairs: None, level },
            )
        };
        let vehicles = problem.vehicles().iter().map(profile).collect();
        // The least effort, since the runs are many.
        let settings = Settings {
            vehicles,
            traffic: problem.traffic(),
            time_limit: 0.001,
            ..Settings::default()
        };
        let robot = |_| Robot {
            follower: Follower::new(narrow()),
            pace: 1.0,
            stalled_until: 0.0,
            sends_progress: true,
            reports_repairs: true,
            carried: nalgebra::Vector2::zeros(),
            is_busy: false,
            orders: None,
            rides: BTreeMap::new(),
        };
        let starts = problem.vehicles().iter().map(|it| it.start).collect();
        let mut world = Self {
            fleet: None,
            simulator: Simulator::new(&problem),
            robots: problem.vehicles().iter().map(robot).collect(),
            network: Network::new(problem.vehicles().len(), ChaCha8Rng::seed_from_u64(seed)),
            referee: Referee::new(
                problem.graph(),
                problem.traffic().map_or(0.0, Traffic::clearance),
                starts,
            ),
            answers: BTreeMap::new(),
            longest_search: 0.0,
            state: None,
            planning_time: Duration::ZERO,
            searches: Vec::new(),
            steps: 0,
            settings,
            problem,
        };
        world.start_planner();
        world.run(0.5);
        world
    }

    pub fn now(&self) -> f64 {
        self.simulator.now()
    }

    pub fn fleet(&mut self) -> &mut Fleet {
        self.fleet.as_mut().unwrap()
    }

    pub fn position(&self, vehicle: usize) -> Point2<f64> {
        self.simulator.odometry(vehicle).pose.position + self.robots[vehicle].carried
    }

    pub fn is_at(&self, vehicle: usize, vertex: &str) -> bool {
        let graph = self.problem.graph();
        let vertex = graph.vertex(graph.find(vertex).unwrap());
        (self.position(vehicle) - vertex.position()).norm() < 0.2
            && self.referee.level(vehicle) == vertex.level
    }

    pub fn carry(&mut self, vehicle: usize, x: f64, y: f64) {
        self.robots[vehicle].carried =
            Point2::new(x, y) - self.simulator.odometry(vehicle).pose.position;
        self.referee.find_again(vehicle, Point2::new(x, y), "");
    }

    /// From now on the state is stored whenever the node would store it.
    pub fn keep_state(&mut self) {
        self.state = Some(self.fleet().to_state());
    }

    pub fn kill_planner(&mut self) {
        self.fleet = None;
        self.searches.clear();
    }

    /// From the stored state, if there is one.
    pub fn start_planner(&mut self) {
        let (now, settings, floor) = (self.now(), self.settings.clone(), self.steps * 1_000_000);
        let mut fleet = match self.state.take() {
            Some(state) => Fleet::restore(Saved::read(&state).unwrap(), settings, floor),
            None => Fleet::new(settings, floor),
        };
        fleet.set_graph(SiteMap::new(self.problem.graph().clone()), now);
        let outputs = fleet.advance(now);
        let restored: Vec<_> = fleet.orders().cloned().collect();
        self.fleet = Some(fleet);
        self.act_on(Outputs { releases: restored, impediments_changed: true, ..outputs });
    }

    pub fn request_of(&self, convoy: usize, goal: &str) -> Request {
        let convoy = VehicleRequest {
            name: Some(self.problem.vehicles()[convoy].name.clone()),
            ..VehicleRequest::default()
        };
        Request { convoy, goal: Location::Vertex(goal.to_owned()), ..Request::default() }
    }

    pub fn send(&mut self, convoy: usize, goal: &str) -> Ticket {
        let (request, now) = (self.request_of(convoy, goal), self.now());
        self.fleet().request(request, now)
    }

    #[track_caller]
    pub fn ask(&mut self, request: Request) -> Result<MissionPlan, Refusal> {
        let now = self.now();
        let ticket = self.fleet().request(request, now);
        self.run_until(10.0, |world| world.answers.contains_key(&ticket));
        self.answers.remove(&ticket).unwrap()
    }

    pub fn cancel(&mut self, convoy: usize) {
        let (name, now) = (self.problem.vehicles()[convoy].name.clone(), self.now());
        self.fleet().cancel(None, &name, now).ok();
    }

    fn road(&self, from: &str, to: &str) -> Road {
        Road::between(
            self.problem.graph().find(from).unwrap(),
            self.problem.graph().find(to).unwrap(),
        )
    }

    pub fn impede(&mut self, impediment: NamedImpediment) {
        let (road, now) = (self.road(&impediment.from, &impediment.to), self.now());
        self.referee.impeded.insert(road, now);
        self.fleet()
            .report(
                Report { stamp: None, change: Change::Set { impediment, valid_for: None } },
                now,
            )
            .unwrap();
    }

    pub fn clear(&mut self, from: &str, to: &str) {
        let (change, now) =
            (Change::Clear { from: from.to_owned(), to: to.to_owned() }, self.now());
        self.referee.impeded.remove(&self.road(from, to));
        self.fleet().report(Report { stamp: None, change }, now).unwrap();
    }

    /// Of the convoy's newest mission.
    pub fn mission(&self, convoy: usize) -> Option<MissionStatus> {
        self.fleet
            .as_ref()?
            .statuses()
            .into_iter()
            .rfind(|it| it.convoy == self.problem.vehicles()[convoy].name)
    }

    pub fn has_arrived(&self, convoy: usize) -> bool {
        self.mission(convoy)
            .is_some_and(|it| it.state == MissionState::Arrived && self.is_at(convoy, &it.goal))
    }

    pub fn status(&self, vehicle: usize) -> VehicleStatus {
        let all = self.fleet.as_ref().unwrap().vehicle_statuses();
        all.into_iter().find(|it| it.name == self.problem.vehicles()[vehicle].name).unwrap()
    }

    #[track_caller]
    pub fn run(&mut self, seconds: f64) {
        let end = self.now() + seconds;
        self.run_until(seconds + 1.0, |world| world.now() >= end);
    }

    #[track_caller]
    pub fn run_until(&mut self, seconds: f64, is_done: impl Fn(&Self) -> bool) {
        let end = self.now() + seconds;
        while !is_done(self) {
            let verdict = self.step().and_then(|()| {
                if self.now() < end { Ok(()) } else { Err("it takes too long".to_owned()) }
            });
            verdict.unwrap_or_else(|fault| panic!("{fault}\n{}", self.describe()));
        }
    }

    pub fn describe(&self) -> String {
        let line = |it: usize| {
            let said = self.fleet.as_ref().map(|_| self.status(it).message).unwrap_or_default();
            let sent = self.robots[it].orders.as_ref().map(Orders::summary).unwrap_or_default();
            let goal = self.mission(it).map(|it| it.goal).unwrap_or_default();
            format!(
                "{} at {:.2} for {goal}: {said} [{sent}]",
                self.problem.vehicles()[it].name,
                self.position(it)
            )
        };
        let roads = self
            .fleet
            .iter()
            .flat_map(Fleet::impediments)
            .map(|it| format!("{} - {}: {}", it.from, it.to, it.terms()));
        (0..self.robots.len()).map(line).chain(roads).collect::<Vec<_>>().join("\n")
    }
}

/// One that only a service vehicle can repair, in so many seconds.
pub(super) fn pallet(from: &str, to: &str, seconds: f64) -> NamedImpediment {
    let (from, to) = (from.to_owned(), to.to_owned());
    NamedImpediment {
        from,
        to,
        blocks_convoy: true,
        service_delay: seconds,
        ..NamedImpediment::default()
    }
}
