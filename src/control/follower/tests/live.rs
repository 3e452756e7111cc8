//! The real fleet state machine, wired to the rig by links that delay plans and lists.

use std::collections::VecDeque;
use std::time::Duration;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::rig::Rig;
use crate::control::{Repair, Settings};
use crate::fleet::{
    self, Fleet, Location, MissionPlan, MissionStatus, Request, SiteMap, VehicleRequest,
};
use crate::model::orders::{Change, NamedImpediment, Orders, Report};
use crate::model::{Impediment, Problem, Role, Vehicle};

/// Seconds that a message may take. Each link keeps its order, but one may overtake the other.
const LONGEST_DELAY: f64 = 0.4;

pub(super) struct Live {
    pub rig: Rig,
    pub fleet: Fleet,
    pub random: ChaCha8Rng,
    /// Every revision so far.
    pub plans: Vec<MissionPlan>,
    plans_in_flight: VecDeque<(f64, Vec<Orders>)>,
    lists_in_flight: VecDeque<(f64, (f64, Vec<NamedImpediment>))>,
}

impl Live {
    /// Reports the problem's impediments and asks for its mission.
    pub fn start(problem: &Problem, random: ChaCha8Rng) -> Self {
        let mut live = Self {
            rig: Rig::new(problem.clone(), Settings::default()),
            fleet: Fleet::new(fleet::Settings::default(), 0),
            random,
            plans: Vec::new(),
            plans_in_flight: VecDeque::new(),
            lists_in_flight: VecDeque::new(),
        };
        let (graph, now) = (problem.graph(), live.rig.now());
        live.fleet.set_graph(SiteMap::new(graph.clone()), now);
        problem.impediments().iter().for_each(|impediment| live.report(impediment));
        let offer = |vehicle: &Vehicle| VehicleRequest {
            name: Some(vehicle.name.clone()),
            start: Location::Vertex(graph.vertex(vehicle.start).id.clone()),
            speed: Some(vehicle.speed),
            ..VehicleRequest::default()
        };
        let request = Request {
            convoy: offer(problem.convoy()),
            goal: Location::Vertex(graph.vertex(problem.goal()).id.clone()),
            service_vehicles: problem.vehicles()[1..].iter().map(offer).collect(),
            ..Request::default()
        };
        live.fleet.request(request, now);
        live
    }

    pub fn status(&self) -> Option<MissionStatus> {
        self.fleet.statuses().pop()
    }

    /// Impedes a road, and tells the planner.
    pub fn report(&mut self, impediment: &Impediment) {
        let id = |vertex| self.rig.problem.graph().vertex(vertex).id.clone();
        let impediment = NamedImpediment {
            from: id(impediment.from),
            to: id(impediment.to),
            convoy_delay: impediment.convoy_delay,
            service_delay: impediment.service_delay,
            blocks_convoy: impediment.blocks_convoy,
            blocks_service: impediment.blocks_service,
            ..NamedImpediment::default()
        };
        self.rig.referee.impede(&impediment.from, &impediment.to, self.rig.now());
        let change = Change::Set { impediment, valid_for: None };
        self.fleet.report(Report { stamp: None, change }, self.rig.now()).unwrap();
    }

    pub fn clear(&mut self, from: String, to: String, stamp: f64) {
        self.rig.referee.clear(&from, &to);
        let report = Report { stamp: Some(stamp), change: Change::Clear { from, to } };
        self.fleet.report(report, self.rig.now()).unwrap();
    }

    pub fn step(&mut self) -> Result<(), String> {
        self.run_planner()?;
        let now = self.rig.now();
        while let Some(plan) = take_due(&mut self.plans_in_flight, now) {
            for orders in &plan {
                self.rig.give(orders);
            }
        }
        while let Some((stamp, list)) = take_due(&mut self.lists_in_flight, now) {
            self.rig.list(stamp, &list);
        }
        for (index, output) in self.rig.step()?.into_iter().enumerate() {
            let (name, now) = (&self.rig.problem.vehicles()[index].name, self.rig.now());
            let frame = self.fleet.frame().to_owned();
            let pose = fleet::Pose {
                frame_fault: None,
                frame,
                position: self.rig.position(index),
                yaw: 0.0,
                stamp: Some(now),
            };
            self.fleet.observe_pose(name, pose, now);
            if let Some(progress) = output.progress {
                self.fleet.observe_progress(name, &progress, now);
            }
            output.repairs.into_iter().try_for_each(|repair| self.take_repair(index, repair))?;
        }
        Ok(())
    }

    fn run_planner(&mut self) -> Result<(), String> {
        let now = self.rig.now();
        let outputs = self.fleet.advance(now);
        for (_, answer) in outputs.answers {
            answer.map_err(|refusal| format!("the request was refused: {refusal}"))?;
        }
        for search in outputs.searches {
            // Far more than it needs, so that the result does not depend on the machine.
            self.fleet.finish(&search, search.run(Duration::from_secs(600)), now);
        }
        let mut orders = outputs.releases;
        for plan in outputs.plans {
            orders.extend(plan.orders.iter().cloned());
            self.plans.push(plan);
        }
        if !orders.is_empty() {
            let due = now + self.random.random_range(0.0..LONGEST_DELAY);
            self.plans_in_flight.push_back((due, orders));
        }
        if outputs.impediments_changed {
            let list = (now, self.fleet.impediments().cloned().collect());
            self.lists_in_flight
                .push_back((now + self.random.random_range(0.0..LONGEST_DELAY), list));
        }
        Ok(())
    }

    /// Believes a repair only when the vehicle has stood on the road for as long as it takes.
    fn take_repair(&mut self, vehicle: usize, repair: Repair) -> Result<(), String> {
        let NamedImpediment { from, to, convoy_delay, service_delay, .. } = repair.impediment;
        let is_convoy = self.rig.problem.vehicles()[vehicle].role() == Role::Convoy;
        let needed = if is_convoy { convoy_delay } else { service_delay };
        let stood = self.rig.referee.seconds_stood_on(vehicle, &from, &to);
        if self.rig.referee.is_impeded(&from, &to) && stood < needed - 0.1 {
            let at = repair.finished;
            return Err(format!(
                "at {at:.2} s, vehicle {vehicle} reports {from} - {to} after {stood:.1} of {needed:.1} s"
            ));
        }
        self.clear(from, to, repair.finished);
        Ok(())
    }
}

fn take_due<T>(link: &mut VecDeque<(f64, T)>, now: f64) -> Option<T> {
    link.front().filter(|(due, _)| *due <= now)?;
    link.pop_front().map(|(_, message)| message)
}
