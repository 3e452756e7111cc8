//! The node that simulates a scenario's vehicles and publishes `/clock`.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use r2r::assisted_planner::msg::ImpedimentReport;
use r2r::geometry_msgs::msg::Twist;
use r2r::nav_msgs::msg::Odometry;
use r2r::rosgraph_msgs::msg::Clock;

use super::drift::{Drift, DriftParameters};
use super::drops::{TimedDrop, read_drops};
use super::recording::Recording;
use super::scenario::{load, scenario_path};
use crate::control::Simulator;
use crate::model::Problem;
use crate::model::orders::{Change, Report};
use crate::ros::convert::{
    odometry_message, report_message, time_message, twist_from, unless_empty,
};
use crate::ros::parameters::{Parameters, Reader};
use crate::ros::qos;
use crate::ros::runtime::{self, Inbox, NodeError, Outlet, Runtime};

/// The clock runs at most this many steps ahead of a controller, however loaded the machine is.
const LONGEST_LEAD: u32 = 2;
/// After this much real time without a command, the clock no longer waits for that controller.
const PATIENCE: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(20);

struct Config {
    scenario: String,
    real_time_factor: f64,
    picture: Option<String>,
    drops: Vec<TimedDrop>,
    drift: Option<DriftParameters>,
}

fn read_parameters(reader: &mut Reader) -> Result<Config, NodeError> {
    let about = "Simulated seconds per real second, at most.";
    Ok(Config {
        scenario: scenario_path(reader)?,
        real_time_factor: reader.number("real_time_factor", 10.0, 0.1..=1000.0, about)?,
        picture: unless_empty(&reader.fixed().text(
            "picture",
            "",
            "An SVG file to write on exit.",
        )?),
        drops: read_drops(reader)?,
        drift: DriftParameters::read(reader)?,
    })
}

/// Runs the `simulator` node until a signal stops it.
pub fn simulator_node() -> ExitCode {
    runtime::run("simulator", |runtime| {
        let (mut parameters, config) = Parameters::declare(runtime, read_parameters)?;
        let Config { scenario, mut real_time_factor, picture, drops, drift } = config;
        let problem = load(&scenario)?;
        drops.iter().try_for_each(|drop| drop.check(problem.graph()))?;
        let mut recording =
            picture.map(|path| Recording::start(runtime, &path, &problem)).transpose()?;
        let mut node = SimulatorNode::open(runtime, &problem, drops, drift)?;
        let (mut last_step, mut wait) = (Instant::now(), Duration::ZERO);
        while runtime.spin(wait) {
            if let Some(changed) = parameters.serve() {
                real_time_factor = changed.real_time_factor;
            }
            node.listen();
            // Time that is lost is never made up: a burst would leave the other nodes behind.
            let period = Duration::from_secs_f64(Simulator::STEP / real_time_factor);
            if last_step.elapsed() >= period && !node.awaits_a_command() {
                last_step = Instant::now();
                node.step();
                if let Some(recording) = &mut recording {
                    recording.note(&problem, &node.simulator);
                }
            }
            wait = period.checked_sub(last_step.elapsed()).unwrap_or(period).min(POLL);
        }
        recording.map_or(Ok(()), |recording| recording.finish(&problem))
    })
}

struct Robot {
    commands: Inbox<Twist>,
    odometry: Outlet<Odometry>,
    drift: Option<Drift>,
    last_command: Option<Instant>,
    steps_since_command: u32,
}

struct SimulatorNode<'a> {
    problem: &'a Problem,
    simulator: Simulator,
    robots: Vec<Robot>,
    clock: Outlet<Clock>,
    reports: Outlet<ImpedimentReport>,
    drops: Vec<TimedDrop>,
    first_move: Option<f64>,
}

impl<'a> SimulatorNode<'a> {
    fn open(
        runtime: &mut Runtime,
        problem: &'a Problem,
        drops: Vec<TimedDrop>,
        drift: Option<DriftParameters>,
    ) -> Result<Self, NodeError> {
        let (simulator, mut robots) = (Simulator::new(problem), Vec::new());
        for (index, name) in problem.vehicles().iter().map(|vehicle| &vehicle.name).enumerate() {
            let start = simulator.odometry(index).pose;
            robots.push(Robot {
                commands: runtime.subscribe(&format!("{name}/cmd_vel"), qos::SENSOR)?,
                odometry: runtime.advertise(&format!("{name}/odom"), qos::NEWEST)?,
                drift: drift.map(|drift| Drift::open(runtime, name, drift, start)).transpose()?,
                last_command: None,
                steps_since_command: 0,
            });
        }
        Ok(Self {
            problem,
            simulator,
            robots,
            clock: runtime.advertise("/clock", qos::NEWEST)?,
            reports: runtime.advertise("impediments", qos::EVENTS)?,
            drops,
            first_move: None,
        })
    }

    fn listen(&mut self) {
        for (index, robot) in self.robots.iter_mut().enumerate() {
            let Some(command) = robot.commands.newest() else { continue };
            (robot.last_command, robot.steps_since_command) = (Some(Instant::now()), 0);
            self.simulator.command(index, twist_from(&command));
            if command != Twist::default() {
                self.first_move.get_or_insert(self.simulator.now());
            }
        }
    }

    fn awaits_a_command(&self) -> bool {
        self.robots.iter().any(|robot| {
            robot.steps_since_command >= LONGEST_LEAD
                && robot.last_command.is_some_and(|last| last.elapsed() < PATIENCE)
        })
    }

    fn step(&mut self) {
        self.simulator.step();
        let now = self.simulator.now();
        self.clock.send(&Clock { clock: time_message(now) });
        let frame = self.problem.graph().frame();
        for (index, (robot, vehicle)) in
            self.robots.iter_mut().zip(self.problem.vehicles()).enumerate()
        {
            let (odometry, twist) = (self.simulator.odometry(index), self.simulator.twist(index));
            robot.odometry.send(&match &mut robot.drift {
                Some(drift) => {
                    let measured = drift.measure(odometry, frame);
                    odometry_message(measured, twist, &drift.odom_frame, &drift.base_frame)
                }
                None => {
                    odometry_message(odometry, twist, frame, &format!("{}/base_link", vehicle.name))
                }
            });
            robot.steps_since_command = robot.steps_since_command.saturating_add(1);
        }
        let is_due =
            |drop: &mut TimedDrop| self.first_move.is_some_and(|start| now >= start + drop.after);
        for TimedDrop { impediment, .. } in self.drops.extract_if(.., is_due) {
            tracing::info!("dropping an impediment on {} - {}", impediment.from, impediment.to);
            let change = Change::Set { impediment, valid_for: None };
            self.reports.send(&report_message(&Report { stamp: Some(now), change }));
        }
    }
}
