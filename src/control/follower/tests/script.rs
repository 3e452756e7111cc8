//! Orders written by hand, for a yard of 3 by 3 vertices, 10 m apart:
//!
//! ```text
//! g - h - i
//! d - e - f
//! a - b - c
//! ```

use nalgebra::Point2;

use super::rig::Rig;
use crate::control::follower::controller::Output;
use crate::control::{Repair, Settings};
use crate::model::orders::{Command, NamedImpediment, Orders, Passage, Stop};
use crate::model::{Edge, GraphBuilder, Problem, Vehicle, Vertex, VertexId};

pub(super) const CONVOY: usize = 0;
pub(super) const HELPER: usize = 1;

fn vertex(name: char) -> VertexId {
    VertexId(u32::from(name) - u32::from('a'))
}

pub(super) fn place(name: char) -> Point2<f64> {
    let index = vertex(name).0;
    Point2::new(f64::from(index % 3), f64::from(index / 3)) * 10.0
}

pub(super) struct Yard {
    pub rig: Rig,
    /// Each vehicle's last output.
    pub outputs: Vec<Output>,
    /// For each vehicle, when it reached each stop of its newest orders, the start left out.
    pub arrivals: Vec<Vec<f64>>,
    pub repairs: Vec<Repair>,
    revision: u64,
}

impl Yard {
    /// The convoy starts at the first letter, and a service vehicle at each of the others.
    pub fn new(starts: &str) -> Self {
        Self::with(starts, Settings::default())
    }

    pub fn with(starts: &str, settings: Settings) -> Self {
        let mut graph = GraphBuilder::new();
        for name in 'a'..='i' {
            graph.add_vertex(Vertex::new(name, place(name).x, place(name).y)).unwrap();
        }
        for line in ["abc", "def", "ghi", "adg", "beh", "cfi"] {
            for (from, to) in line.chars().zip(line.chars().skip(1)) {
                graph.add_edge(Edge::new(vertex(from), vertex(to))).unwrap();
            }
        }
        let mut starts = starts.chars().map(vertex);
        let convoy = Vehicle::convoy(starts.next().unwrap());
        let mut problem = Problem::new(graph.build().unwrap(), convoy, vertex('i')).unwrap();
        for (index, start) in starts.enumerate() {
            problem.add_service_vehicle(Vehicle::service(format!("helper{index}"), start)).unwrap();
        }
        let arrivals = vec![Vec::new(); problem.vehicles().len()];
        Self {
            rig: Rig::new(problem, settings),
            outputs: vec![],
            arrivals,
            repairs: vec![],
            revision: 0,
        }
    }

    /// Orders to drive from now on, at the vehicle's speed. A `*` stands for where it is, on the
    /// centre line of a lane that runs east and west.
    pub fn route(&mut self, vehicle: usize, letters: &str) -> Orders {
        let here = self.rig.position(vehicle);
        let vehicle = &self.rig.problem.vehicles()[vehicle];
        let mut stops: Vec<Stop> = Vec::new();
        for letter in letters.chars() {
            let name = (letter != '*').then_some(letter);
            let position = name.map_or(Point2::new(here.x, (here.y / 10.0).round() * 10.0), place);
            let arrive = stops.last().map_or(self.rig.now(), |last| {
                last.depart + (position - last.position).norm() / vehicle.speed
            });
            stops.push(Stop {
                vertex: name.map(String::from),
                position,
                level: String::new(),
                arrive,
                depart: arrive,
                speed_limit: None,
                passage: Passage::Free,
            });
        }
        self.revision += 1;
        Orders {
            vehicle: vehicle.name.clone(),
            role: vehicle.role(),
            command: if stops.is_empty() { Command::Stop } else { Command::Drive },
            mission_id: "mission".to_owned(),
            revision: self.revision,
            issued: self.rig.now(),
            stops,
        }
    }

    pub fn give(&mut self, vehicle: usize, orders: &Orders) {
        self.arrivals[vehicle].clear();
        self.rig.give(orders);
    }

    pub fn send(&mut self, vehicle: usize, letters: &str) -> Orders {
        let orders = self.route(vehicle, letters);
        self.give(vehicle, &orders);
        orders
    }

    /// Impedes a road in truth, and tells nobody.
    pub fn impede(&mut self, from: char, to: char) -> NamedImpediment {
        let (from, to, reported) = (from.to_string(), to.to_string(), self.rig.now());
        self.rig.referee.impede(&from, &to, reported);
        NamedImpediment { from, to, service_delay: 6.0, reported, ..NamedImpediment::default() }
    }

    pub fn list(&mut self, impediments: &[&NamedImpediment]) {
        let impediments: Vec<_> = impediments.iter().copied().cloned().collect();
        self.rig.list(self.rig.now(), &impediments);
    }

    #[track_caller]
    pub fn run(&mut self, seconds: f64) {
        self.try_run(seconds).unwrap();
    }

    pub fn try_run(&mut self, seconds: f64) -> Result<(), String> {
        let end = self.rig.now() + seconds;
        while self.rig.now() < end {
            self.outputs = self.rig.step()?;
            for (output, arrivals) in self.outputs.iter().zip(&mut self.arrivals) {
                if let Some(progress) = output.progress {
                    arrivals.resize(progress.reached, progress.stamp);
                }
                self.repairs.extend(output.repairs.iter().cloned());
            }
        }
        Ok(())
    }

    pub fn distance(&self, vehicle: usize, to: char) -> f64 {
        (self.rig.position(vehicle) - place(to)).norm()
    }

    /// Asserts that every stop was reached, within so many seconds of its time.
    #[track_caller]
    pub fn assert_on_time(&self, vehicle: usize, orders: &Orders, within: f64) {
        let planned: Vec<f64> = orders.stops[1..].iter().map(|stop| stop.arrive).collect();
        let driven = &self.arrivals[vehicle];
        assert!(
            planned.len() == driven.len()
                && planned.iter().zip(driven).all(|(a, b)| (a - b).abs() <= within),
            "vehicle {vehicle} was planned for {planned:.1?} and drove {driven:.1?}"
        );
    }
}

/// Makes the vehicle leave stop number `stop` so much later.
pub(super) fn wait(orders: &mut Orders, stop: usize, seconds: f64) {
    orders.stops[stop].depart += seconds;
    for later in &mut orders.stops[stop + 1..] {
        later.arrive += seconds;
        later.depart += seconds;
    }
}

/// Makes the leg that ends at stop number `stop` a repair.
pub(super) fn repair(orders: &mut Orders, stop: usize, impediment: &NamedImpediment, seconds: f64) {
    orders.stops[stop].passage = Passage::Repairs { impediment: impediment.clone(), seconds };
    orders.stops[stop].arrive += seconds;
    wait(orders, stop, seconds);
}
