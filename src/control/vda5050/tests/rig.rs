//! The adapter and one vehicle, with a broker between them that can lose and repeat messages.
//!
//! ```text
//!     s
//!     |
//! a - b - c - d - e      4 m apart, all both ways
//! ```

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::agv::Agv;
use crate::control::ObstacleTerms;
use crate::control::shared::geometry::Point;
use crate::control::vda5050::{Address, MasterControl, Output, Profile, ReleasedRoute};
use crate::formats::{FormatError, read_lif_layout};
use crate::model::Role;
use crate::model::condition::{Condition, ConditionState};
use crate::model::lif::LifLayout;
use crate::model::orders::{Change, Command, NamedImpediment, Orders, Passage, Progress, Stop};

pub const TICK: f64 = 0.1;
pub const TOPICS: &str = "uagv/v2/acme/0042";
pub const REPAIR_SECONDS: f64 = 3.0;

pub fn place(vertex: char) -> Point {
    "abcde".find(vertex).map_or(Point::new(4.0, 4.0), |index| Point::new(4.0 * index as f64, 0.0))
}

pub fn lif() -> Value {
    let node = |id| {
        let position = json!({"x": place(id).x, "y": place(id).y});
        json!({"nodeId": id, "mapId": "hall", "nodePosition": position})
    };
    let edges = ["ab", "ba", "bc", "cb", "cd", "dc", "de", "ed", "bs", "sb"]
        .map(|id| json!({"edgeId": id, "startNodeId": id[..1], "endNodeId": id[1..]}));
    json!({"layouts": [{"nodes": "abcdes".chars().map(node).collect::<Value>(), "edges": edges}]})
}

pub fn read(lif: &Value, vehicle_type: Option<&str>) -> Result<LifLayout, FormatError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{lif:#}")).unwrap();
    read_lif_layout(file.path(), vehicle_type)
}

pub struct Rig {
    pub adapter: MasterControl,
    pub agv: Agv,
    pub profile: Profile,
    pub folder: TempDir,
    pub now: f64,
    pub version: &'static str,
    /// The chance that a message is lost, and that it comes twice.
    pub loss: f64,
    pub random: ChaCha8Rng,
    pub is_online: bool,
    /// The planner's side.
    pub route: Option<ReleasedRoute>,
    pub impediments: Vec<NamedImpediment>,
    pub planner_is_up: bool,
    /// All that the adapter has put out.
    pub sent: Vec<(String, Value)>,
    pub progress: Option<Progress>,
    pub condition: Condition,
    pub pose_at: f64,
    last_state_at: f64,
    states: u64,
    runs: u64,
}

impl Rig {
    pub fn new() -> Self {
        Self::on(read(&lif(), None).unwrap())
    }

    pub fn on(layout: LifLayout) -> Self {
        let [interface, manufacturer, serial_number] = ["uagv", "acme", "0042"].map(str::to_owned);
        let profile = Profile {
            name: "tug".to_owned(),
            address: Address { interface, manufacturer, serial_number },
            layout: Arc::new(layout),
            repair_action: "sweep".to_owned(),
            trajectories: true,
            node_tolerance: 0.25,
            state_timeout: 45.0,
            obstacle_errors: vec!["pathBlocked".to_owned()],
            obstacle_terms: ObstacleTerms { kind: None, service_delay: 0.0, valid_for: None },
        };
        let mut rig = Self {
            adapter: MasterControl::open(Vec::new(), None, 0).unwrap(),
            agv: Agv::at(place('a')),
            profile,
            folder: TempDir::new().unwrap(),
            now: 1000.0,
            version: "2.1.0",
            loss: 0.0,
            random: ChaCha8Rng::seed_from_u64(0),
            is_online: true,
            route: None,
            impediments: Vec::new(),
            planner_is_up: true,
            sent: Vec::new(),
            progress: None,
            condition: Condition::default(),
            pose_at: 0.0,
            last_state_at: 0.0,
            states: 0,
            runs: 0,
        };
        rig.restart_adapter();
        rig.run(0.5);
        rig
    }

    pub fn restart_adapter(&mut self) {
        self.runs += 1;
        // The old one must let go of the file first.
        self.adapter = MasterControl::open(Vec::new(), None, 0).unwrap();
        let file = Some(self.folder.path().join("state.json"));
        self.adapter = MasterControl::open(vec![self.profile.clone()], file, self.runs).unwrap();
        self.set_online(self.is_online);
        self.latch();
    }

    pub fn set_online(&mut self, is_online: bool) {
        self.is_online = is_online;
        self.adapter.take_broker_news(if is_online { Ok(()) } else { Err("no broker") });
    }

    pub fn latch(&mut self) {
        if self.planner_is_up {
            self.adapter.take_impediments(self.now, self.impediments.clone());
            self.route.iter().for_each(|route| self.adapter.take_route(0, route.clone()));
        }
    }

    pub fn impede(&mut self, road: &str) {
        let (from, to, reported) = (road[..1].to_owned(), road[1..].to_owned(), self.now);
        self.impediments.push(NamedImpediment { from, to, reported, ..Default::default() });
        self.latch();
    }

    /// A letter for each vertex, `~` for where the vehicle is, `*` before the end of a repair, `?`
    /// before that of a leg which needs clearing, and in single file `|` after what is released.
    pub fn draft(&self, way: &str) -> ReleasedRoute {
        let (mut stops, mut released, mut passage) = (Vec::new(), None, Passage::Free);
        for letter in way.chars() {
            let impediment = || self.impediments[0].clone();
            match letter {
                '|' => released = Some(stops.len()),
                '*' => {
                    passage = Passage::Repairs { impediment: impediment(), seconds: REPAIR_SECONDS }
                }
                '?' => passage = Passage::NeedsCleared(impediment()),
                _ => stops.push(Stop {
                    vertex: (letter != '~').then(|| letter.to_string()),
                    position: if letter == '~' { self.agv.position } else { place(letter) },
                    level: String::new(),
                    arrive: self.now,
                    depart: self.now,
                    speed_limit: None,
                    passage: std::mem::replace(&mut passage, Passage::Free),
                }),
            }
        }
        let (single_file, released) = (released.is_some(), released.unwrap_or(stops.len()));
        let orders = Orders {
            vehicle: "tug".to_owned(),
            role: Role::Service,
            command: if stops.is_empty() { Command::Hold } else { Command::Drive },
            mission_id: String::new(),
            revision: self.route.as_ref().map_or(1, |last| last.orders.revision + 1),
            issued: self.now,
            stops,
        };
        ReleasedRoute { orders, released, single_file }
    }

    /// Returns the revision. An empty way is a HOLD.
    pub fn plan(&mut self, way: &str) -> u64 {
        let revision = self.route.insert(self.draft(way)).orders.revision;
        self.latch();
        revision
    }

    pub fn with_header(&mut self, mut message: Value) -> Value {
        self.states += 1;
        let header = json!({
            "headerId": self.states, "timestamp": format!("{:012.2}", self.now),
            "version": self.version, "manufacturer": "acme", "serialNumber": "0042",
        });
        message.as_object_mut().unwrap().extend(header.as_object().unwrap().clone());
        message
    }

    pub fn publish(&mut self, topic: &str, message: &Value) {
        let (topic, payload) = (format!("{TOPICS}/{topic}"), message.to_string());
        self.adapter.take_message(&topic, payload.as_bytes(), false, self.now);
    }

    fn copies(&mut self) -> usize {
        let (is_lost, is_repeated) =
            (self.random.random_bool(self.loss), self.random.random_bool(self.loss));
        if is_lost || !self.is_online { 0 } else { 1 + usize::from(is_repeated) }
    }

    pub fn tick(&mut self) {
        self.now += TICK;
        self.agv.advance(TICK);
        if std::mem::take(&mut self.agv.has_news) || self.now - self.last_state_at >= 30.0 {
            self.last_state_at = self.now;
            let state = self.with_header(self.agv.state());
            (0..self.copies()).for_each(|_| self.publish("state", &state));
        }
        for (_, output) in self.adapter.step(self.now) {
            match output {
                Output::Mqtt { topic, payload } => {
                    let message = serde_json::from_str(&payload).unwrap();
                    (0..self.copies()).for_each(|_| self.agv.receive(&topic, &message));
                    self.sent.push((topic, message));
                }
                Output::Progress(progress) => self.progress = Some(progress),
                Output::Pose(_) => self.pose_at = self.now,
                Output::Condition(condition) => self.condition = condition,
                Output::Report(_) if !self.planner_is_up => {}
                Output::Report(report) => {
                    let stamp = report.stamp.unwrap_or(self.now);
                    match report.change {
                        Change::Set { impediment, .. } => {
                            self.impediments
                                .push(NamedImpediment { reported: stamp, ..impediment });
                        }
                        _ => self.impediments.retain(|it| it.reported > stamp),
                    }
                    self.latch();
                }
            }
        }
    }

    pub fn run(&mut self, seconds: f64) {
        (0..(seconds / TICK).round() as u32).for_each(|_| self.tick());
    }

    #[track_caller]
    pub fn until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = self.now + 200.0;
        while !is_done(self) {
            assert!(self.now < deadline, "stuck at {}: {:?}", self.agv.position, self.condition);
            self.tick();
        }
    }

    pub fn confirmed(&self) -> (u64, usize) {
        self.progress.map_or((0, 0), |progress| (progress.revision, progress.reached))
    }

    pub fn visited(&self) -> String {
        self.agv.visited.concat()
    }

    pub fn orders(&self) -> Vec<&Value> {
        self.sent.iter().filter(|(topic, _)| topic.ends_with("/order")).map(|it| &it.1).collect()
    }

    pub fn cancels(&self) -> usize {
        self.sent.iter().filter(|(_, it)| it["actions"][0]["actionType"] == "cancelOrder").count()
    }

    #[track_caller]
    pub fn assert_condition(&self, state: ConditionState, words: &str) {
        let condition = &self.condition;
        assert!(condition.state == state && condition.message.contains(words), "{condition:?}");
    }
}

/// An order's nodes, in capitals where they are released, and with `~` for a temporary one.
pub fn outline(order: &Value) -> String {
    let letter = |node: &Value| match node["nodeId"].as_str().unwrap() {
        id if id.len() > 1 => "~".to_owned(),
        id if node["released"] == true => id.to_uppercase(),
        id => id.to_owned(),
    };
    order["nodes"].as_array().unwrap().iter().map(letter).collect()
}

pub fn outlines(rig: &Rig) -> Vec<String> {
    rig.orders().into_iter().map(outline).collect()
}
