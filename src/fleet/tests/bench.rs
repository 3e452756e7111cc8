//! A fleet on a small site, with a clock that the test moves.
//!
//! ```text
//!       e --- f        The top road is 20 m from the main one,
//!       |     |        and every other lane is 10 m long.
//! a --- b --- c --- d  A convoy drives 1 m/s,
//!       |              and a service vehicle 2 m/s.
//!       g
//! ```

use std::collections::BTreeMap;

use nalgebra::Point2;

use crate::fleet::{
    Effect, Fleet, Location, MissionPlan, MissionStatus, Pose, Profile, Refusal, Request,
    SearchJob, Settings, SiteMap, Ticket, VehicleRequest,
};
use crate::model::orders::{Change, Command, NamedImpediment, Orders, Passage, Progress, Report};
use crate::model::{Edge, GraphBuilder, Role, Vertex};

pub(super) const START: f64 = 1000.0;
pub(super) const LANES: &str = "a-b b-c c-d b-e e-f f-c g-b";

/// `lanes` has `a-b` for a two-way lane and `a>b` for a one-way one.
pub(super) fn site(lanes: &str) -> SiteMap {
    let mut graph = GraphBuilder::new();
    let places = [(0, 0), (10, 0), (20, 0), (30, 0), (10, 20), (20, 20), (10, -10)];
    for (id, (x, y)) in ('a'..).zip(places) {
        graph.add_vertex(Vertex::new(id, x.into(), y.into())).unwrap();
    }
    for lane in lanes.split(' ') {
        let ends = (graph.find(&lane[..1]).unwrap(), graph.find(&lane[2..]).unwrap());
        graph.add_edge(Edge { one_way: lane.contains('>'), ..Edge::new(ends.0, ends.1) }).unwrap();
    }
    SiteMap::new(graph.build().unwrap())
}

pub(super) fn settings() -> Settings {
    let profile = |role| Profile { role, speed: None, repairs: None, level: None };
    let vehicles = [("convoy", Role::Convoy), ("sweeper", Role::Service)];
    Settings {
        vehicles: vehicles.map(|(name, role)| (name.to_owned(), profile(role))).into(),
        convoy_speed: 1.0,
        service_speed: 2.0,
        // No search here takes long, even on a busy machine.
        time_limit: 60.0,
        ..Settings::default()
    }
}

/// 30 s for the convoy, or 4 s for a service vehicle, on a road such as `b-c`.
pub(super) fn spill(road: &str) -> NamedImpediment {
    let (from, to) = road.split_once('-').unwrap();
    let (from, to) = (from.to_owned(), to.to_owned());
    NamedImpediment { from, to, convoy_delay: 30.0, service_delay: 4.0, ..Default::default() }
}

/// Only a service vehicle can clear it.
pub(super) fn pallet(road: &str) -> NamedImpediment {
    NamedImpediment { blocks_convoy: true, ..spill(road) }
}

pub(super) fn closure(road: &str) -> NamedImpediment {
    NamedImpediment { blocks_service: true, ..pallet(road) }
}

pub(super) fn set(impediment: NamedImpediment) -> Change {
    Change::Set { impediment, valid_for: None }
}

pub(super) fn clear(road: &str) -> Change {
    let NamedImpediment { from, to, .. } = spill(road);
    Change::Clear { from, to }
}

pub(super) fn pose(x: f64, y: f64) -> Pose {
    Pose {
        frame: "map".to_owned(),
        position: Point2::new(x, y),
        yaw: 0.0,
        stamp: None,
        frame_fault: None,
    }
}

pub(super) fn vehicle(name: &str, start: &str) -> VehicleRequest {
    let start =
        if start.is_empty() { Location::Current } else { Location::Vertex(start.to_owned()) };
    VehicleRequest {
        name: (!name.is_empty()).then(|| name.to_owned()),
        start,
        ..Default::default()
    }
}

/// From `start` to `d`, with unnamed service vehicles. An empty start is where the convoy is now.
pub(super) fn to_d(start: &str, service_starts: &[&str]) -> Request {
    Request {
        convoy: vehicle("", start),
        goal: Location::Vertex("d".to_owned()),
        service_vehicles: service_starts.iter().map(|start| vehicle("", start)).collect(),
        ..Default::default()
    }
}

/// Such as `. b *c !d`: a start in mid-lane, then a free leg, a repair, and one that needs clearing.
pub(super) fn route(orders: &Orders) -> String {
    if orders.command != Command::Drive {
        return format!("{:?}", orders.command);
    }
    let stops = orders.stops.iter().map(|stop| {
        let mark = match stop.passage {
            Passage::Free => "",
            Passage::Repairs { .. } => "*",
            Passage::NeedsCleared(_) => "!",
        };
        format!("{mark}{}", stop.vertex.as_deref().unwrap_or("."))
    });
    stops.collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub(super) fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-3, "{actual} is not {expected}");
}

pub(super) struct Bench {
    pub fleet: Fleet,
    pub now: f64,
    /// Vehicles that send this pose at every tick.
    pub poses: BTreeMap<&'static str, (f64, f64)>,
    /// Searches that have come out and have not been run.
    pub searches: Vec<SearchJob>,
    pub searches_run: usize,
    pub answers: BTreeMap<Ticket, Result<MissionPlan, Refusal>>,
    pub plans: Vec<MissionPlan>,
    releases: Vec<Orders>,
}

impl Bench {
    pub(super) fn new() -> Self {
        Self::on(LANES)
    }

    pub(super) fn on(lanes: &str) -> Self {
        let mut bench = Self::of(Fleet::new(settings(), 0), START);
        bench.fleet.set_graph(site(lanes), START);
        bench
    }

    pub(super) fn of(fleet: Fleet, now: f64) -> Self {
        let (poses, answers) = (BTreeMap::new(), BTreeMap::new());
        Self {
            fleet,
            now,
            poses,
            searches: Vec::new(),
            searches_run: 0,
            answers,
            plans: Vec::new(),
            releases: Vec::new(),
        }
    }

    /// The convoy at `a` waits for the sweeper at `g` to clear `b-c`. Both send poses.
    pub(super) fn assisted(impediment: NamedImpediment) -> Self {
        let mut bench = Self::new();
        bench.put("convoy", 0.0, 0.0);
        bench.put("sweeper", 10.0, -10.0);
        bench.report(set(impediment));
        bench.ask(to_d("", &[])).unwrap();
        assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["a b !c d", "g b *c"]);
        bench
    }

    /// Advances the fleet, and leaves its searches for the test to run.
    pub(super) fn collect(&mut self) {
        let outputs = self.fleet.advance(self.now);
        self.searches.extend(outputs.searches);
        self.plans.extend(outputs.plans);
        self.releases.extend(outputs.releases);
        for (ticket, answer) in outputs.answers {
            assert!(self.answers.insert(ticket, answer).is_none(), "answered twice");
        }
    }

    pub(super) fn run(&mut self, index: usize) {
        let search = self.searches.remove(index);
        self.searches_run += 1;
        self.fleet.finish(&search, search.run(search.time_limit()), self.now);
        self.collect();
    }

    pub(super) fn settle(&mut self) {
        self.collect();
        for _ in 0..2000 {
            if self.searches.is_empty() {
                return;
            }
            self.run(0);
        }
        panic!("the searches never end");
    }

    /// Lets time pass in ticks of a quarter of a second.
    pub(super) fn wait(&mut self, seconds: f64) {
        self.settle();
        for _ in 0..(seconds * 4.0).ceil() as usize {
            self.now += 0.25;
            for (name, &(x, y)) in &self.poses {
                self.fleet.observe_pose(name, pose(x, y), self.now);
            }
            self.settle();
        }
    }

    pub(super) fn put(&mut self, name: &'static str, x: f64, y: f64) {
        self.poses.insert(name, (x, y));
        self.fleet.observe_pose(name, pose(x, y), self.now);
    }

    /// Moves vehicles in straight lines, all in the same time.
    pub(super) fn drive(&mut self, moves: &[(&'static str, f64, f64)], seconds: f64) {
        for ticks_left in (1..=(seconds * 4.0) as u32).rev() {
            for &(name, to_x, to_y) in moves {
                let (x, y) = self.poses.get_mut(name).unwrap();
                *x += (to_x - *x) / f64::from(ticks_left);
                *y += (to_y - *y) / f64::from(ticks_left);
            }
            self.wait(0.25);
        }
    }

    pub(super) fn progress(&mut self, name: &str, reached: usize, repair_spent: f64) {
        let revision = self.orders(name).revision;
        let progress = Progress { stamp: self.now, revision, reached, repair_spent };
        self.fleet.observe_progress(name, &progress, self.now);
    }

    pub(super) fn report(&mut self, change: Change) -> Effect {
        self.fleet.report(Report { stamp: None, change }, self.now).unwrap()
    }

    /// Reports, and waits for the replan.
    pub(super) fn announce(&mut self, change: Change) {
        self.report(change);
        self.wait(0.25);
    }

    pub(super) fn submit(&mut self, request: Request) -> Ticket {
        let ticket = self.fleet.request(request, self.now);
        self.collect();
        ticket
    }

    pub(super) fn ask(&mut self, request: Request) -> Result<MissionPlan, Refusal> {
        let ticket = self.submit(request);
        self.settle();
        self.answers.remove(&ticket).expect("every request is answered")
    }

    /// The newest that the vehicle was sent.
    pub(super) fn orders(&self, name: &str) -> &Orders {
        let sent = self.plans.iter().flat_map(|plan| &plan.orders).chain(&self.releases);
        sent.filter(|orders| orders.vehicle == name)
            .max_by_key(|it| it.revision)
            .expect("it has had orders")
    }

    pub(super) fn route(&self, name: &str) -> String {
        route(self.orders(name))
    }

    /// That of the newest mission.
    pub(super) fn status(&self) -> MissionStatus {
        self.fleet.statuses().pop().unwrap()
    }

    pub(super) fn roads(&self) -> Vec<String> {
        self.fleet.impediments().map(|it| format!("{}-{}", it.from, it.to)).collect()
    }
}
