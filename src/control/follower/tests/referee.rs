//! Checks safety from the true positions, the graph and the true impediments alone.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Point2;

use crate::control::{Settings, Simulator, Twist};
use crate::model::orders::{Orders, Passage};
use crate::model::{Problem, Road, VertexId};

/// Seconds that a vehicle has to hear of a new impediment and brake.
const GRACE: f64 = 1.5;
const ROUNDING: f64 = 1e-6;

#[derive(Default)]
struct Record {
    twist: Twist,
    /// The roads that its orders tell it to repair.
    to_repair: BTreeSet<Road>,
    /// The impeded roads that it came onto by right, and has not left since.
    tolerated: BTreeSet<Road>,
    /// Seconds that it has stood on each impeded road.
    stood: BTreeMap<Road, f64>,
}

pub(super) struct Referee {
    problem: Problem,
    settings: Settings,
    /// When each impeded road became so.
    impeded: BTreeMap<Road, f64>,
    records: Vec<Record>,
}

impl Referee {
    pub fn new(problem: &Problem, settings: Settings) -> Self {
        Self {
            problem: problem.clone(),
            settings,
            impeded: problem.impediments().iter().map(|i| (i.road(), f64::NEG_INFINITY)).collect(),
            records: problem.vehicles().iter().map(|_| Record::default()).collect(),
        }
    }

    fn road(&self, a: &str, b: &str) -> Road {
        let graph = self.problem.graph();
        Road::between(graph.find(a).unwrap(), graph.find(b).unwrap())
    }

    pub fn is_impeded(&self, a: &str, b: &str) -> bool {
        self.impeded.contains_key(&self.road(a, b))
    }

    pub fn impede(&mut self, a: &str, b: &str, now: f64) {
        self.impeded.insert(self.road(a, b), now);
    }

    pub fn clear(&mut self, a: &str, b: &str) {
        let road = self.road(a, b);
        self.impeded.remove(&road);
        for record in &mut self.records {
            record.stood.remove(&road);
        }
    }

    pub fn seconds_stood_on(&self, vehicle: usize, a: &str, b: &str) -> f64 {
        self.records[vehicle].stood.get(&self.road(a, b)).copied().unwrap_or(0.0)
    }

    pub fn note_orders(&mut self, vehicle: usize, orders: &Orders) {
        let repairs = orders.stops.iter().filter_map(|stop| match &stop.passage {
            Passage::Repairs { impediment, .. } => {
                Some(self.road(&impediment.from, &impediment.to))
            }
            _ => None,
        });
        self.records[vehicle].to_repair = repairs.collect();
    }

    /// The first rule that is broken at this moment.
    pub fn check(&mut self, simulator: &Simulator) -> Result<(), String> {
        let position = |vehicle| simulator.odometry(vehicle).pose.position;
        for vehicle in 0..self.records.len() {
            let touches = |&other: &usize| {
                (position(vehicle) - position(other)).norm() <= 2.0 * self.settings.radius
            };
            let verdict = match (0..vehicle).find(touches) {
                Some(other) => Err(format!("touches vehicle {other}")),
                None => self
                    .check_limits(vehicle, simulator.twist(vehicle))
                    .and_then(|()| self.check_place(vehicle, position(vehicle), simulator.now())),
            };
            verdict.map_err(|rule| {
                format!(
                    "at {:.2} s, vehicle {vehicle} at {} {rule}",
                    simulator.now(),
                    position(vehicle)
                )
            })?;
        }
        Ok(())
    }

    fn check_limits(&mut self, vehicle: usize, twist: Twist) -> Result<(), String> {
        let last = std::mem::replace(&mut self.records[vehicle].twist, twist);
        let Settings { max_speed, max_acceleration, max_turn_rate, max_turn_acceleration, .. } =
            self.settings;
        let limits = [
            (twist.forward, max_speed),
            (twist.turn, max_turn_rate),
            ((twist.forward - last.forward) / Simulator::STEP, max_acceleration),
            ((twist.turn - last.turn) / Simulator::STEP, max_turn_acceleration),
        ];
        if limits.iter().all(|(value, limit)| value.abs() <= limit + ROUNDING) {
            return Ok(());
        }
        Err(format!("breaks a limit: {last:?}, then {twist:?}"))
    }

    /// The whole robot must be on a junction, or on a lane that it may use.
    fn check_place(&mut self, vehicle: usize, at: Point2<f64>, now: f64) -> Result<(), String> {
        let graph = self.problem.graph();
        let reach = self.settings.lane_width / 2.0 - self.settings.radius;
        let is_on = |a: VertexId, b: VertexId| {
            let (a, b) = (graph.vertex(a).position(), graph.vertex(b).position());
            let share = (at - a).dot(&(b - a)) / (b - a).norm_squared().max(ROUNDING);
            (a.lerp(&b, share.clamp(0.0, 1.0)) - at).norm() <= reach
        };
        let edges = graph.edges().iter().filter(|edge| is_on(edge.from, edge.to));
        let under: BTreeSet<Road> = edges.map(|edge| Road::between(edge.from, edge.to)).collect();
        if under.is_empty() {
            return Err("is off every lane".to_owned());
        }

        let record = &mut self.records[vehicle];
        record.tolerated.retain(|road| under.contains(road));
        for (road, since) in self.impeded.iter().filter(|(road, _)| under.contains(road)) {
            if now - since <= GRACE || record.to_repair.contains(road) {
                record.tolerated.insert(*road);
            }
            if record.twist.forward < 0.1 {
                *record.stood.entry(*road).or_default() += Simulator::STEP;
            }
        }
        let may_use = |road| !self.impeded.contains_key(road) || record.tolerated.contains(road);
        if under.iter().any(may_use) || graph.vertex_ids().any(|vertex| is_on(vertex, vertex)) {
            return Ok(());
        }
        Err("is on an uncleared road that it is not repairing".to_owned())
    }
}
