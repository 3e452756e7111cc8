//! One follower per vehicle of a problem, wired to the simulator and the referee.

use nalgebra::Point2;

use super::referee::Referee;
use crate::control::follower::controller::Output;
use crate::control::{Activity, Follower, Settings, Simulator};
use crate::model::Problem;
use crate::model::orders::{NamedImpediment, Orders};

pub(super) struct Rig {
    pub problem: Problem,
    pub simulator: Simulator,
    pub followers: Vec<Follower>,
    pub referee: Referee,
    pub anyone_repairs: bool,
}

impl Rig {
    pub fn new(problem: Problem, settings: Settings) -> Self {
        Self {
            simulator: Simulator::new(&problem),
            followers: problem.vehicles().iter().map(|_| Follower::new(settings)).collect(),
            referee: Referee::new(&problem, settings),
            anyone_repairs: false,
            problem,
        }
    }

    pub fn now(&self) -> f64 {
        self.simulator.now()
    }

    pub fn position(&self, vehicle: usize) -> Point2<f64> {
        self.simulator.odometry(vehicle).pose.position
    }

    /// Sends orders to their vehicle and its peers.
    pub fn give(&mut self, orders: &Orders) {
        for (index, vehicle) in self.problem.vehicles().iter().enumerate() {
            if vehicle.name != orders.vehicle {
                self.followers[index].take_peer_orders(&orders.vehicle, orders.clone());
            } else if self.followers[index].take_orders(orders.clone()).is_ok() {
                self.referee.note_orders(index, orders);
            }
        }
    }

    pub fn list(&mut self, stamp: f64, impediments: &[NamedImpediment]) {
        for follower in &mut self.followers {
            follower.take_impediments(stamp, impediments.to_vec());
        }
    }

    /// Runs one step. Vehicles hear of their peers one step late, as they may over a network.
    pub fn step(&mut self) -> Result<Vec<Output>, String> {
        let mut outputs = Vec::new();
        for (index, follower) in self.followers.iter_mut().enumerate() {
            follower.take_odometry(self.simulator.odometry(index));
            let output = follower.step(self.simulator.now());
            for (other, peer) in self.problem.vehicles().iter().enumerate() {
                if other != index {
                    follower.take_peer_odometry(&peer.name, self.simulator.odometry(other));
                }
            }
            outputs.push(output);
        }
        for (index, output) in outputs.iter().enumerate() {
            self.simulator.command(index, output.twist);
        }
        self.anyone_repairs = outputs.iter().any(|output| output.activity == Activity::Repairing);
        self.simulator.step();
        self.referee.check(&self.simulator)?;
        Ok(outputs)
    }
}
