//! One step of the world: messages arrive, the planner acts, and the robots drive.

use std::time::{Duration, Instant};

use rand::Rng;

use super::World;
use crate::control::{Activity, Repair, Twist};
use crate::fleet::tests::single_file::network::Message;
use crate::fleet::{Outputs, Pose};
use crate::model::orders::{Change, NamedImpediment, Orders, Report};

/// Far more than a search needs, so that its result does not depend on the machine.
const NO_LIMIT: Duration = Duration::from_secs(600);

impl World {
    pub fn step(&mut self) -> Result<(), String> {
        let (now, started) = (self.now(), Instant::now());
        self.deliver(now);
        if let Some(fleet) = &mut self.fleet {
            for (_, job, outcome) in self.searches.extract_if(.., |(due, ..)| *due <= now) {
                fleet.finish_traffic(&job, outcome, now);
            }
            let outputs = fleet.advance(now);
            self.act_on(outputs);
        }
        self.deliver(now);
        self.planning_time += started.elapsed();
        (0..self.robots.len()).for_each(|vehicle| self.drive(vehicle, now));
        self.simulator.step();
        self.steps += 1;
        let positions: Vec<_> = (0..self.robots.len()).map(|it| self.position(it)).collect();
        self.referee.check(&positions, now)
    }

    pub(super) fn act_on(&mut self, outputs: Outputs) {
        let (now, Some(fleet)) = (self.now(), &mut self.fleet) else { return };
        if self.state.is_some()
            && (outputs.has_orders() || outputs.impediments_changed || outputs.missions_changed)
        {
            self.state = Some(fleet.to_state());
        }
        self.answers.extend(outputs.answers);
        for search in outputs.searches {
            fleet.finish(&search, search.run(NO_LIMIT), now);
        }
        for job in outputs.traffic_searches {
            let (takes, outcome) =
                (self.longest_search * self.network.random.random::<f64>(), job.run(NO_LIMIT));
            self.searches.push((now + takes, job, outcome));
        }
        for vehicle in (0..self.robots.len()).filter(|_| outputs.impediments_changed) {
            self.network.send(
                vehicle,
                Message::Impediments(now, fleet.impediments().cloned().collect()),
                now,
            );
        }
        let planned = outputs
            .plans
            .into_iter()
            .filter(|_| !fleet.is_single_file())
            .flat_map(|plan| plan.orders);
        for orders in outputs.releases.into_iter().chain(planned).collect::<Vec<_>>() {
            let vehicle =
                self.problem.vehicles().iter().position(|it| it.name == orders.vehicle).unwrap();
            for repaired in orders.stops.iter().filter_map(|stop| stop.passage.repaired()) {
                self.referee.may_cross.insert((vehicle, self.road(&repaired.from, &repaired.to)));
            }
            for (from, leg) in orders.stops.windows(2).enumerate() {
                if leg[0].level != leg[1].level {
                    self.robots[vehicle]
                        .rides
                        .insert((orders.revision, from + 1), leg[1].level.clone());
                }
            }
            self.robots[vehicle].orders = Some(orders.clone());
            self.network.send(vehicle, Message::Orders(orders), now);
        }
    }

    fn deliver(&mut self, now: f64) {
        while let Some((vehicle, message)) = self.network.receive(now) {
            let (robot, name) = (&mut self.robots[vehicle], &self.problem.vehicles()[vehicle].name);
            match (message, &mut self.fleet) {
                (Message::Orders(orders), _) => {
                    robot.follower.take_orders(at_pace(orders, robot.pace)).ok();
                }
                (Message::Impediments(stamp, list), _) => {
                    robot.follower.take_impediments(stamp, list);
                }
                (Message::Pose(pose), Some(fleet)) => fleet.observe_pose(name, pose, now),
                (Message::Progress(progress), Some(fleet)) => {
                    fleet.observe_progress(name, &progress, now);
                }
                (Message::Report(report), Some(fleet)) => drop(fleet.report(report, now).unwrap()),
                (_, None) => {}
            }
        }
    }

    fn drive(&mut self, vehicle: usize, now: f64) {
        let mut odometry = self.simulator.odometry(vehicle);
        odometry.pose.position = self.position(vehicle);
        let robot = &mut self.robots[vehicle];
        robot.follower.take_odometry(odometry);
        let output = robot.follower.step(now);
        robot.is_busy = matches!(output.activity, Activity::Driving | Activity::Repairing);
        self.simulator.command(
            vehicle,
            if now < robot.stalled_until { Twist::default() } else { output.twist },
        );
        if let Some(level) =
            output.progress.and_then(|it| robot.rides.get(&(it.revision, it.reached)))
        {
            self.referee.find_again(vehicle, odometry.pose.position, level);
        }
        if let Some(progress) = output.progress.filter(|_| robot.sends_progress) {
            self.network.send(vehicle, Message::Progress(progress), now);
        }
        for Repair { impediment: NamedImpediment { from, to, .. }, finished } in output.repairs {
            if self.robots[vehicle].reports_repairs {
                let road = self.road(&from, &to);
                self.referee.impeded.retain(|&it, &mut since| it != road || since > finished);
                let report = Report { stamp: Some(finished), change: Change::Clear { from, to } };
                self.network.send(vehicle, Message::Report(report), now);
            }
        }
        if self.steps & 1 == 0 {
            let (position, yaw) = (odometry.pose.position, odometry.pose.heading);
            self.network.send(
                vehicle,
                Message::Pose(Pose {
                    frame: "map".to_owned(),
                    position,
                    yaw,
                    stamp: Some(now),
                    frame_fault: None,
                }),
                now,
            );
        }
    }
}

/// The orders as a robot reads them that drives so many times the planned speed.
fn at_pace(mut orders: Orders, pace: f64) -> Orders {
    for index in 1..orders.stops.len() {
        let leg = orders.stops[index].arrive - orders.stops[index - 1].depart;
        let driving = leg - orders.stops[index].passage.repair_seconds().unwrap_or(0.0);
        let gained = driving - driving / pace;
        for stop in &mut orders.stops[index..] {
            (stop.arrive, stop.depart) = (stop.arrive - gained, stop.depart - gained);
        }
    }
    orders
}
