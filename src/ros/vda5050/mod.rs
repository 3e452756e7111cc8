//! The node that commands a fleet of VDA 5050 vehicles through an MQTT broker.

mod broker;
mod config;
mod mqtt;

use std::process::ExitCode;
use std::time::{Duration, Instant, UNIX_EPOCH};

use r2r::assisted_planner::msg::{
    ImpedimentList, ImpedimentReport, VehicleCondition, VehicleProgress, VehicleRoute,
};
use r2r::geometry_msgs::msg::PoseWithCovarianceStamped;

use self::mqtt::{Mqtt, News};
use super::convert::{
    condition_message, header, impediments_from, orders_from, pose_message, progress_message,
    report_message, seconds_from,
};
use super::parameters::{Parameters, state_path};
use super::qos;
use super::runtime::{self, Inbox, NodeError, Outlet, Runtime};
use crate::control::vda5050::{MasterControl, Output, ReleasedRoute};

/// MQTT does not wake the spin, so this is the longest that its messages wait.
const SPIN: Duration = Duration::from_millis(10);
/// How often the adapter acts when nothing has come.
const IDLE_STEP: Duration = Duration::from_millis(100);

/// Runs the `vda5050_adapter` node until a signal stops it.
pub fn vda5050_adapter() -> ExitCode {
    runtime::run("vda5050_adapter", |runtime| {
        let node_name = runtime.node.fully_qualified_name()?;
        broker::refuse_password_parameter(&node_name)?;
        let (mut parameters, config) = Parameters::declare(runtime, config::read_parameters)?;
        runtime.watch_planners_clock()?;
        let (profiles, options) = (config.profiles()?, config.broker.options(&node_name)?);
        let vehicles = profiles.iter().map(|profile| VehicleTopics::open(runtime, &profile.name));
        let vehicles = vehicles.collect::<Result<_, _>>()?;
        let run = UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        let adapter =
            MasterControl::open(profiles, state_path(&config.state_file, &node_name), run)
                .map_err(NodeError::BadInput)?;
        let mut node = AdapterNode {
            mqtt: Mqtt::connect(options, adapter.topics(), runtime.tasks()),
            adapter,
            vehicles,
            impediments: runtime.subscribe("active_impediments", qos::LATCHED)?,
            reports: runtime.advertise("impediments", qos::EVENTS.keep_last(1000))?,
            frame: "map".to_owned(),
        };
        let (clock, mut last_step) = (runtime.clock(), Instant::now());
        while runtime.spin(SPIN) {
            parameters.serve();
            let now = clock.now();
            // Simulated time is 0 until the clock is heard.
            if now > 0.0 && (node.listen(now) || last_step.elapsed() >= IDLE_STEP) {
                last_step = Instant::now();
                node.step(now);
            }
        }
        Ok(())
    })
}

struct VehicleTopics {
    routes: Inbox<VehicleRoute>,
    pose: Outlet<PoseWithCovarianceStamped>,
    progress: Outlet<VehicleProgress>,
    condition: Outlet<VehicleCondition>,
}

impl VehicleTopics {
    fn open(runtime: &mut Runtime, name: &str) -> Result<Self, NodeError> {
        Ok(Self {
            routes: runtime.subscribe(&format!("{name}/route"), qos::LATCHED)?,
            pose: runtime.advertise(&format!("{name}/pose"), qos::NEWEST)?,
            progress: runtime.advertise(&format!("{name}/progress"), qos::NEWEST)?,
            condition: runtime.advertise(&format!("{name}/condition"), qos::NEWEST)?,
        })
    }
}

struct AdapterNode {
    adapter: MasterControl,
    mqtt: Mqtt,
    vehicles: Vec<VehicleTopics>,
    impediments: Inbox<ImpedimentList>,
    reports: Outlet<ImpedimentReport>,
    /// The planner's name for the layout's coordinates.
    frame: String,
}

impl AdapterNode {
    /// Passes on all that has arrived, and says whether there was anything.
    fn listen(&mut self, now: f64) -> bool {
        let mut has_news = false;
        for news in self.mqtt.take() {
            has_news = true;
            match news {
                News::Subscribed => self.adapter.take_broker_news(Ok(())),
                News::Lost(cause) => self.adapter.take_broker_news(Err(&cause)),
                News::Message { topic, payload, retained } => {
                    self.adapter.take_message(&topic, &payload, retained, now);
                }
            }
        }
        for list in self.impediments.take() {
            has_news = true;
            self.adapter
                .take_impediments(seconds_from(&list.header.stamp), impediments_from(&list));
            if !list.header.frame_id.is_empty() {
                self.frame = list.header.frame_id;
            }
        }
        for (vehicle, topics) in self.vehicles.iter().enumerate() {
            for VehicleRoute { plan, released, single_file } in topics.routes.take() {
                has_news = true;
                let (orders, released) = (orders_from(&plan), released as usize);
                self.adapter.take_route(vehicle, ReleasedRoute { orders, released, single_file });
            }
        }
        has_news
    }

    fn step(&mut self, now: f64) {
        for (vehicle, output) in self.adapter.step(now) {
            let topics = &self.vehicles[vehicle];
            match output {
                Output::Mqtt { topic, payload } => self.mqtt.publish(topic, payload),
                Output::Progress(progress) => topics.progress.send(&progress_message(&progress)),
                Output::Condition(it) => topics.condition.send(&condition_message(&it, now)),
                Output::Report(report) => self.reports.send(&report_message(&report)),
                Output::Pose(pose) => {
                    let header = header(now, &self.frame);
                    let mut message = PoseWithCovarianceStamped { header, ..Default::default() };
                    message.pose.pose = pose_message(pose.position, pose.heading);
                    topics.pose.send(&message);
                }
            }
        }
    }
}
