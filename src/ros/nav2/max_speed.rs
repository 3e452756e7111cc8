//! Asks Nav2's controller server how fast it is set to drive.

use std::time::{Duration, Instant};

use r2r::rcl_interfaces::srv::GetParameters::{Request, Response, Service};

use super::config::Config;
use crate::ros::runtime::{NodeError, Pending, Runtime};

/// What MPPI, Regulated Pure Pursuit, DWB and the Graceful Controller call it.
const NAMES: [&str; 4] = ["vx_max", "desired_linear_vel", "max_vel_x", "v_linear_max"];
/// Between questions until one is answered, and afterwards, since Nav2 may be set anew.
const PERIODS: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(10)];

pub(super) struct MaxSpeed {
    client: r2r::Client<Service>,
    controller: String,
    found: Pending<r2r::Result<()>>,
    next_question: Option<Instant>,
    answers: Vec<Pending<r2r::Result<Response>>>,
    known: Option<f64>,
}

impl MaxSpeed {
    pub(super) fn open(runtime: &mut Runtime, config: &Config) -> Result<Self, NodeError> {
        let client = runtime.client(&config.in_nav2("controller_server/get_parameters"))?;
        let controller =
            if config.controller_id.is_empty() { "FollowPath" } else { &config.controller_id };
        Ok(Self {
            found: Pending::new(r2r::Node::is_available(&client)?),
            client,
            controller: controller.to_owned(),
            next_question: None,
            answers: Vec::new(),
            known: None,
        })
    }

    /// Metres per second, when an answer has come.
    pub(super) fn take(&mut self) -> Option<f64> {
        if self.found.take().is_some()
            || self.next_question.is_some_and(|due| Instant::now() >= due)
        {
            self.next_question = Some(Instant::now() + PERIODS[usize::from(self.known.is_some())]);
            // One call for each, since rclcpp answers nothing if any name is unknown.
            let request = |name| Request { names: vec![format!("{}.{name}", self.controller)] };
            let calls = NAMES.into_iter().flat_map(|name| self.client.request(&request(name)));
            self.answers = calls.map(Pending::new).collect();
        }
        let values = self.answers.iter_mut().filter_map(|answer| answer.take()?.ok()?.values.pop());
        let speed =
            values.map(|value| value.double_value).find(|speed| (0.01..100.0).contains(speed))?;
        if self.known.replace(speed) != Some(speed) {
            tracing::info!("Nav2 is set to drive at {speed} m/s");
        }
        Some(speed)
    }
}
