//! What the vehicles say of themselves.

use std::collections::BTreeMap;

use r2r::assisted_planner::msg::{VehicleCondition, VehicleProgress};
use r2r::geometry_msgs::msg::PoseWithCovarianceStamped;
use r2r::nav_msgs::msg::Odometry;

use super::messages::pose_from;
use super::publishers::Publishers;
use crate::fleet::Fleet;
use crate::model::orders::Command;
use crate::ros::convert::{condition_from, progress_from};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// Of those that are not configured. r2r cannot give a subscription back.
const MOST_FOUND: usize = 500;

struct Channel {
    odometry: Inbox<Odometry>,
    pose: Inbox<PoseWithCovarianceStamped>,
    progress: Inbox<VehicleProgress>,
    condition: Inbox<VehicleCondition>,
}

impl Channel {
    fn open(name: &str, runtime: &mut Runtime) -> Result<Self, NodeError> {
        Ok(Self {
            odometry: runtime.subscribe(&format!("{name}/odom"), qos::SENSOR)?,
            pose: runtime.subscribe(&format!("{name}/pose"), qos::SENSOR)?,
            progress: runtime.subscribe(&format!("{name}/progress"), qos::SENSOR)?,
            condition: runtime.subscribe(&format!("{name}/condition"), qos::SENSOR)?,
        })
    }

    fn deliver(&self, name: &str, fleet: &mut Fleet, now: f64) {
        // First, so that the end of a failed repair's leg is not taken for a success.
        for message in self.condition.take() {
            fleet.observe_condition(name, condition_from(&message), now);
        }
        for message in self.progress.take() {
            fleet.observe_progress(name, &progress_from(&message, now), now);
        }
        let odometry =
            self.odometry.take().into_iter().map(|it| pose_from(&it.header, &it.pose.pose));
        let poses = self.pose.take().into_iter().map(|it| pose_from(&it.header, &it.pose.pose));
        for pose in odometry.chain(poses) {
            fleet.observe_pose(name, pose, now);
        }
    }
}

pub(super) struct VehicleInputs {
    channels: BTreeMap<String, Channel>,
    found: usize,
}

impl VehicleInputs {
    pub(super) fn subscribe<'a>(
        runtime: &mut Runtime,
        configured: impl Iterator<Item = &'a String>,
    ) -> Result<Self, NodeError> {
        let open = |name: &String| Ok((name.clone(), Channel::open(name, runtime)?));
        Ok(Self { channels: configured.map(open).collect::<Result<_, NodeError>>()?, found: 0 })
    }

    pub(super) fn deliver(&self, fleet: &mut Fleet, now: f64) {
        self.channels.iter().for_each(|(name, channel)| channel.deliver(name, fleet, now));
    }

    /// Follows the vehicles that have a mission and say where they are, but are not configured.
    /// Returns a warning when there is one too many.
    pub(super) fn follow_unlisted(
        &mut self,
        fleet: &Fleet,
        runtime: &mut Runtime,
    ) -> Option<String> {
        for name in fleet.orders().filter(|it| it.command != Command::Stop).map(|it| &it.vehicle) {
            let is_published = |topic| {
                Publishers::of(&format!("{name}/{topic}"), runtime).is_ok_and(|it| it.any(runtime))
            };
            if self.channels.contains_key(name)
                || !["odom", "pose", "progress"].into_iter().any(is_published)
            {
                continue;
            }
            if self.found == MOST_FOUND {
                return Some(format!(
                    "{name} is not followed: list it in convoys or service_vehicles"
                ));
            }
            match Channel::open(name, runtime) {
                Ok(channel) => {
                    tracing::info!("following {name}, which is not in convoys or service_vehicles");
                    self.channels.insert(name.clone(), channel);
                    self.found += 1;
                }
                Err(error) => return Some(format!("{name} is not followed: {error}")),
            }
        }
        None
    }
}
