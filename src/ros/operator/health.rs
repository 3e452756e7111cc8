//! Picks one namespace's warnings, and its planner's heartbeat, from `/diagnostics`.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus};

use crate::ros::convert::seconds_from;
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// Another node's warning is dropped when it has not been repeated for this long.
const MEMORY: Duration = Duration::from_secs(5);
const MOST_NODES: usize = 20;

pub(super) struct Health {
    /// With a slash at its end.
    namespace: String,
    arrays: Inbox<DiagnosticArray>,
    planner: Vec<String>,
    others: BTreeMap<String, (String, Instant)>,
}

impl Health {
    pub(super) fn subscribe(runtime: &mut Runtime, namespace: &str) -> Result<Self, NodeError> {
        Ok(Self {
            namespace: format!("{}/", namespace.trim_end_matches('/')),
            // Every node of the site publishes here.
            arrays: runtime.subscribe("/diagnostics", qos::NEWEST.keep_last(1000))?,
            planner: Vec::new(),
            others: BTreeMap::new(),
        })
    }

    /// Returns the planner's time, if it has been heard since the last call.
    pub(super) fn listen(&mut self) -> Option<f64> {
        self.others.retain(|_, (_, heard)| heard.elapsed() < MEMORY);
        let mut now = None;
        for array in self.arrays.take() {
            for status in &array.status {
                if self.take(status) {
                    now = Some(seconds_from(&array.header.stamp));
                }
            }
        }
        now
    }

    /// Returns whether it is the planner's, whatever that node is named.
    fn take(&mut self, status: &DiagnosticStatus) -> bool {
        let Some(node) = status.name.strip_prefix(&self.namespace) else { return false };
        let is_well = status.level == DiagnosticStatus::OK as u8;
        if status.values.iter().any(|pair| pair.key == "running_missions") {
            if node.contains('/') {
                return false;
            }
            let faults = status.message.split(" | ").filter(|_| !is_well);
            self.planner = faults.map(str::to_owned).collect();
            return true;
        }
        if is_well {
            self.others.remove(node);
        } else if self.others.len() < MOST_NODES || self.others.contains_key(node) {
            let warning = format!("{node}: {:.500}", status.message);
            self.others.insert(node.to_owned(), (warning, Instant::now()));
        }
        false
    }

    pub(super) fn warnings(&self) -> Vec<&String> {
        self.planner.iter().chain(self.others.values().map(|(warning, _)| warning)).collect()
    }
}
