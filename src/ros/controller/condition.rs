//! A vehicle's condition, on its topic and in the log.

use std::time::{Duration, Instant};

use r2r::assisted_planner::msg::VehicleCondition;

use crate::model::condition::Condition;
use crate::ros::convert::condition_message;
use crate::ros::qos;
use crate::ros::runtime::{NodeError, Outlet, Runtime};

/// In real time, since the fault may be that the clock stands still.
const PERIOD: Duration = Duration::from_secs(1);
/// Until nodes have found each other, hearing nothing is no cause for a warning.
const DISCOVERY: Duration = Duration::from_secs(3);

pub(crate) struct ConditionOutlet {
    vehicle: String,
    outlet: Outlet<VehicleCondition>,
    opened: Instant,
    sent: Option<(Condition, Instant)>,
    logged: String,
}

impl ConditionOutlet {
    pub(crate) fn open(runtime: &mut Runtime, vehicle: &str) -> Result<Self, NodeError> {
        Ok(Self {
            vehicle: vehicle.to_owned(),
            outlet: runtime.advertise(&format!("{vehicle}/condition"), qos::NEWEST)?,
            opened: Instant::now(),
            sent: None,
            logged: String::new(),
        })
    }

    /// Publishes it on a change, and each second.
    pub(crate) fn update(&mut self, condition: Condition, now: f64) {
        if self.sent.as_ref().is_some_and(|(sent, at)| *sent == condition && at.elapsed() < PERIOD)
        {
            return;
        }
        self.outlet.send(&condition_message(&condition, now));
        if self.logged != condition.message && self.opened.elapsed() >= DISCOVERY {
            self.logged.clone_from(&condition.message);
            if !self.logged.is_empty() {
                tracing::warn!("{}: {}", self.vehicle, self.logged);
            }
        }
        self.sent = Some((condition, Instant::now()));
    }
}
