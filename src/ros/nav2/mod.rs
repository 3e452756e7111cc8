//! The node that drives one robot's plan through its Nav2.

mod config;
mod follow_path;
mod max_speed;
mod planner_link;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use r2r::nav_msgs::msg::{Odometry, Path};
use r2r::nav2_msgs::msg::SpeedLimit as SpeedLimitMessage;

use super::controller::RepairService;
use super::convert::{dense_path_message, header};
use super::parameters::Parameters;
use super::qos;
use super::runtime::{self, Clock, Inbox, NodeError, Outlet, Runtime};
use super::tf::Tf;
use crate::control::Polyline;
use crate::control::frames::{off_the_floor, on_the_floor};
use crate::control::nav2::{GoalEvent, Pilot, Request, SpeedLimit};
use config::{Config, read_parameters};
use follow_path::FollowPath;
use max_speed::MaxSpeed;
use planner_link::PlannerLink;

const PERIOD: Duration = Duration::from_millis(20);
/// How long the node waits on exit for Nav2 to stop. `launch` allows five seconds.
const FAREWELL: Duration = Duration::from_secs(3);
/// Metres between a goal's poses: the stock costmap's resolution, which MPPI's critics count on.
const SPACING: f64 = 0.05;
/// Tells our speed limits from the robot's own. Nav2 does not read their frame.
const SIGNATURE: &str = "assisted_planner";

/// Runs the `nav2_adapter` node until a signal stops it.
pub fn nav2_adapter() -> ExitCode {
    runtime::run("nav2_adapter", |runtime| {
        let (mut parameters, config) = Parameters::declare(runtime, read_parameters)?;
        let mut node = AdapterNode::open(runtime, config)?;
        runtime.watch_planners_clock()?;
        while runtime.spin(PERIOD) {
            parameters.serve();
            node.step();
        }
        node.shut_down(runtime);
        Ok(())
    })
}

struct AdapterNode {
    vehicle: String,
    pilot: Pilot,
    clock: Clock,
    planner: PlannerLink,
    tf: Tf,
    odometry: Inbox<Odometry>,
    follow_path: FollowPath,
    max_speed: Option<MaxSpeed>,
    limits_heard: Inbox<SpeedLimitMessage>,
    limits: Outlet<SpeedLimitMessage>,
    repair_service: Option<RepairService>,
}

impl AdapterNode {
    fn open(runtime: &mut Runtime, config: Config) -> Result<Self, NodeError> {
        let (robot, vehicle) = (&config.robot, &config.robot.vehicle);
        let mut pilot = Pilot::new(config.settings.clone());
        config.max_speed.into_iter().for_each(|speed| pilot.take_max_speed(speed));
        let limits = config.in_nav2("speed_limit");
        Ok(Self {
            pilot,
            tf: robot.open_tf(runtime)?,
            clock: runtime.clock(),
            planner: PlannerLink::open(runtime, vehicle, &robot.plan_topic)?,
            odometry: runtime.subscribe(&format!("{vehicle}/odom"), qos::SENSOR)?,
            follow_path: FollowPath::open(runtime, &config)?,
            max_speed: config
                .max_speed
                .is_none()
                .then(|| MaxSpeed::open(runtime, &config))
                .transpose()?,
            limits_heard: runtime.subscribe(&limits, qos::EVENTS.keep_last(10))?,
            limits: runtime.advertise(&limits, qos::EVENTS.keep_last(10))?,
            repair_service: robot.open_repair_service(runtime)?,
            vehicle: config.robot.vehicle,
        })
    }

    fn step(&mut self) {
        let now = self.clock.now();
        self.planner.listen(&mut self.pilot);
        self.listen_to_robot(now);
        let mut output = self.pilot.step(now);
        self.limit_speed(output.speed_limit, now);
        self.request(std::mem::take(&mut output.requests), now);
        if let Some(fault) = self.tf.fault(&self.vehicle).filter(|_| output.is_blind) {
            output.condition.message = fault.to_string();
        } else if output.condition.message.is_empty() {
            output.condition.message = self.clock.fault().unwrap_or_default();
        }
        self.planner.tell(output, now);
    }

    fn listen_to_robot(&mut self, now: f64) {
        self.tf.listen();
        let odometry = self.odometry.newest();
        if let Some(seen) =
            self.tf.locate(&self.vehicle, odometry.as_ref(), &self.planner.frame, now)
        {
            self.pilot.take_odometry(seen);
        }
        self.follow_path.listen(&mut self.pilot, now);
        if let Some(speed) = self.max_speed.as_mut().and_then(MaxSpeed::take) {
            self.pilot.take_max_speed(speed);
        }
        for limit in self.limits_heard.take().iter().filter(|it| it.header.frame_id != SIGNATURE) {
            let (is_percentage, value) = (limit.percentage, limit.speed_limit);
            self.pilot.take_speed_limit(SpeedLimit { is_percentage, value });
        }
        if let Some(service) = &mut self.repair_service {
            service.serve(&mut self.pilot.repairs, now);
        }
    }

    fn limit_speed(&self, limit: Option<SpeedLimit>, now: f64) {
        if let Some(SpeedLimit { is_percentage: percentage, value: speed_limit }) = limit {
            self.limits.send(&SpeedLimitMessage {
                header: header(now, SIGNATURE),
                percentage,
                speed_limit,
            });
        }
    }

    fn request(&mut self, requests: Vec<Request>, now: f64) {
        for request in requests {
            match request {
                Request::Cancel(id) => self.follow_path.cancel(id),
                Request::Send(id, line) => match self.path(line.as_ref(), now) {
                    Some(path) => self.follow_path.send(id, path),
                    None => self.pilot.take_goal_event(id, GoalEvent::LACKS_TRANSFORM, now),
                },
            }
        }
    }

    fn path(&self, line: Option<&Polyline>, now: f64) -> Option<Path> {
        let site = self.planner.frame.as_str();
        let frame = self.tf.robots_frame(&self.vehicle, site);
        let transform = self.tf.transform(&self.vehicle, (site, frame), now).ok()?;
        let poses = line.iter().flat_map(|line| line.poses(SPACING));
        let poses = poses.map(|pose| on_the_floor(&(transform * off_the_floor(pose))));
        Some(dense_path_message(header(0.0, frame), poses))
    }

    /// Nav2 would drive on to the end of its goal.
    fn shut_down(&mut self, runtime: &mut Runtime) {
        let started = Instant::now();
        loop {
            let now = self.clock.now();
            self.follow_path.listen(&mut self.pilot, now);
            let (requests, has_stopped) = self.pilot.shut_down(now);
            self.request(requests, now);
            if has_stopped {
                let limit = self.pilot.lift_speed_limit();
                self.limit_speed(limit, now);
                return std::thread::sleep(5 * PERIOD);
            }
            if started.elapsed() > FAREWELL {
                return tracing::error!("Nav2 has not confirmed that the robot stops");
            }
            runtime.spin(PERIOD);
        }
    }
}
