//! The node that drives one vehicle along its plan.

mod config;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use r2r::assisted_planner::msg::{
    ImpedimentList, ImpedimentReport, VehiclePlan, VehicleProgress, VehicleRoute,
};
use r2r::geometry_msgs::msg::{Twist as TwistMessage, TwistStamped};
use r2r::nav_msgs::msg::Odometry as OdometryMessage;

use self::config::{Config, read_parameters};
use super::controller::{ConditionOutlet, RepairService};
use super::convert::{
    header, impediments_from, orders_from, progress_message, report_message, seconds_from,
    twist_message,
};
use super::parameters::Parameters;
use super::qos;
use super::runtime::{self, Clock, Inbox, NodeError, Outlet, Runtime};
use super::tf::Tf;
use crate::control::{Activity, Follower, Odometry, Repair, Twist};

/// The node answers each odometry message with a command, and acts this often without one.
const WATCHDOG: Duration = Duration::from_millis(50);
/// How long the last zero is repeated on exit, so that a lost message is made up for.
const FAREWELL: Duration = Duration::from_millis(150);

/// Runs the `follower` node until a signal stops it.
pub fn follower_node() -> ExitCode {
    runtime::run("follower", |runtime| {
        let (mut parameters, config) = Parameters::declare(runtime, read_parameters)?;
        let mut node = FollowerNode::open(runtime, &config)?;
        runtime.watch_planners_clock()?;
        let mut last_step = Instant::now();
        while runtime.spin(WATCHDOG / 2) {
            parameters.serve();
            if node.listen() || last_step.elapsed() >= WATCHDOG {
                last_step = Instant::now();
                node.step();
            }
        }
        for _ in 0..3 {
            node.command(Twist::default());
            std::thread::sleep(FAREWELL / 3);
        }
        Ok(())
    })
}

enum Wheels {
    Plain(Outlet<TwistMessage>),
    Stamped(Outlet<TwistStamped>),
}

/// The topics of one vehicle: this one, or a peer.
struct Channel {
    name: String,
    plans: Inbox<VehiclePlan>,
    odometry: Inbox<OdometryMessage>,
    is_in_wrong_frame: bool,
}

impl Channel {
    fn open(runtime: &mut Runtime, name: &str, plan_topic: &str) -> Result<Self, NodeError> {
        Ok(Self {
            name: name.to_owned(),
            plans: runtime.subscribe(&format!("{name}/{plan_topic}"), qos::LATCHED)?,
            odometry: runtime.subscribe(&format!("{name}/odom"), qos::SENSOR)?,
            is_in_wrong_frame: false,
        })
    }

    /// Odometry that TF does not connect to the plan's frame would lead astray, so it counts as none.
    fn newest_odometry(&mut self, tf: &mut Tf, frame: &str, now: f64) -> Option<Odometry> {
        let (name, message) = (&self.name, self.odometry.newest());
        let placed = tf.locate(name, message.as_ref(), frame, now);
        if let Some(given) = message.map(|message| message.header.frame_id)
            && !std::mem::replace(&mut self.is_in_wrong_frame, placed.is_none())
            && let Some(fault) = tf.fault(name)
        {
            tracing::warn!(
                "ignoring {name}/odom: its frame is {given:?}, but the plan's is {frame:?}, and {fault}"
            );
        }
        placed
    }
}

struct FollowerNode {
    follower: Follower,
    clock: Clock,
    odometry_timeout: f64,
    tf: Tf,
    repair_service: Option<RepairService>,
    own: Channel,
    peers: Vec<Channel>,
    /// Heard only for the kind of traffic.
    routes: Inbox<VehicleRoute>,
    impediments: Inbox<ImpedimentList>,
    wheels: Wheels,
    progress: Outlet<VehicleProgress>,
    condition: ConditionOutlet,
    reports: Outlet<ImpedimentReport>,
    /// Of the newest plan, and before any of the graph.
    frame: String,
    /// Of the newest odometry.
    measured: f64,
    activity: Activity,
}

impl FollowerNode {
    fn open(runtime: &mut Runtime, config: &Config) -> Result<Self, NodeError> {
        let Config { robot, peers, stamped, settings } = config;
        let (vehicle, plan_topic) = (&robot.vehicle, &robot.plan_topic);
        let mut tf = robot.open_tf(runtime)?;
        peers.iter().try_for_each(|name| tf.add_vehicle(runtime, name, None))?;
        let commands = format!("{vehicle}/cmd_vel");
        Ok(Self {
            follower: Follower::new(*settings),
            clock: runtime.clock(),
            odometry_timeout: settings.odometry_timeout,
            tf,
            repair_service: robot.open_repair_service(runtime)?,
            own: Channel::open(runtime, vehicle, plan_topic)?,
            peers: peers
                .iter()
                .map(|name| Channel::open(runtime, name, plan_topic))
                .collect::<Result<_, _>>()?,
            routes: runtime.subscribe(&format!("{vehicle}/route"), qos::LATCHED)?,
            condition: ConditionOutlet::open(runtime, vehicle)?,
            impediments: runtime.subscribe("active_impediments", qos::LATCHED)?,
            progress: runtime.advertise(&format!("{vehicle}/progress"), qos::NEWEST)?,
            reports: runtime.advertise("impediments", qos::EVENTS.keep_last(100))?,
            wheels: if *stamped {
                Wheels::Stamped(runtime.advertise(&commands, qos::NEWEST)?)
            } else {
                Wheels::Plain(runtime.advertise(&commands, qos::NEWEST)?)
            },
            frame: String::new(),
            measured: f64::NEG_INFINITY,
            activity: Activity::NoOdometry,
        })
    }

    /// Passes on all that has arrived, and says whether the vehicle's odometry was among it.
    fn listen(&mut self) -> bool {
        let now = self.clock.now();
        self.tf.listen();
        if let Some(service) = &mut self.repair_service {
            service.serve(&mut self.follower.repairs, now);
        }
        for list in self.impediments.take() {
            if self.frame.is_empty() && !list.header.frame_id.is_empty() {
                self.frame.clone_from(&list.header.frame_id);
                self.follower.forget_positions();
            }
            self.follower
                .take_impediments(seconds_from(&list.header.stamp), impediments_from(&list));
        }
        if let Some(route) = self.routes.newest() {
            self.follower.set_single_file(route.single_file);
        }
        for plan in self.own.plans.take() {
            self.take_plan(&plan);
        }
        for peer in &mut self.peers {
            for plan in peer.plans.take() {
                self.follower.take_peer_orders(&peer.name, orders_from(&plan));
            }
            if let Some(odometry) = peer.newest_odometry(&mut self.tf, &self.frame, now) {
                self.follower.take_peer_odometry(&peer.name, odometry);
            }
        }
        let Some(odometry) = self.own.newest_odometry(&mut self.tf, &self.frame, now) else {
            return false;
        };
        self.measured = odometry.stamp;
        self.follower.take_odometry(odometry);
        true
    }

    fn take_plan(&mut self, plan: &VehiclePlan) {
        let revision = plan.revision;
        let mut orders = orders_from(plan);
        // Right of way goes by name, so it must be the name that the peers use.
        orders.vehicle.clone_from(&self.own.name);
        let (command, speed) = (orders.command, self.follower.speed_needed(&orders));
        match self.follower.take_orders(orders) {
            Ok(()) => tracing::info!("revision {revision}: {command:?}"),
            Err(refusal) => return tracing::warn!("revision {revision} is ignored: {refusal}"),
        }
        if self.frame != plan.header.frame_id {
            self.frame.clone_from(&plan.header.frame_id);
            self.follower.forget_positions();
        }
        if let Some(speed) = speed {
            tracing::warn!(
                "keeping to this plan takes a max_speed of {speed:.2} m/s; lower the vehicle's speed in the planner"
            );
        }
    }

    /// Odometry can arrive a moment before the `/clock` message of the same instant.
    fn now(&self) -> f64 {
        let now = self.clock.now();
        if (now..now + self.odometry_timeout).contains(&self.measured) {
            self.measured
        } else {
            now
        }
    }

    fn step(&mut self) {
        let now = self.now();
        let output = self.follower.step(now);
        self.command(output.twist);
        let mut condition = self.follower.condition(output.activity, now);
        if let (Activity::NoOdometry, Some(fault)) =
            (output.activity, self.tf.fault(&self.own.name))
        {
            condition.message = fault.to_string();
        }
        self.condition.update(condition, now);
        if let Some(progress) = output.progress {
            self.progress.send(&progress_message(&progress));
        }
        for repair in output.repairs {
            self.reports.send(&report_message(&Repair::report(repair)));
        }
        if std::mem::replace(&mut self.activity, output.activity) != output.activity {
            self.log_activity();
        }
    }

    fn command(&self, twist: Twist) {
        let twist = twist_message(twist);
        match &self.wheels {
            Wheels::Plain(outlet) => outlet.send(&twist),
            Wheels::Stamped(outlet) => {
                outlet.send(&TwistStamped { header: header(self.now(), "base_link"), twist });
            }
        }
    }

    fn log_activity(&self) {
        match self.activity {
            Activity::Idle => tracing::info!("standing by"),
            Activity::Driving => tracing::info!("driving"),
            Activity::WaitingForTimetable => tracing::debug!("waiting for the time to leave"),
            Activity::WaitingForClearance => tracing::info!("waiting for the road to be cleared"),
            Activity::Repairing => tracing::info!("repairing"),
            Activity::Parking => tracing::info!("parking clear of another vehicle's route"),
            Activity::OffRoute => tracing::warn!("stopped: too far from the route"),
            Activity::NoOdometry => {
                tracing::warn!("stopped: no fresh, valid odometry on {}/odom", self.own.name);
            }
        }
    }
}
