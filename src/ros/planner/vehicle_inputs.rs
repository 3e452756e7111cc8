//! What the vehicles say of themselves.

use std::collections::BTreeMap;

use r2r::assisted_planner::msg::{VehicleCondition, VehicleProgress};
use r2r::geometry_msgs::msg::PoseWithCovarianceStamped;
use r2r::nav_msgs::msg::Odometry;

use super::config::Config;
use super::frames::Frames;
use super::messages::pose_from;
use super::publishers::Publishers;
use crate::control::frames::FrameError;
use crate::fleet::{Cause, Fleet, Location, Refusal, Request};
use crate::model::Role;
use crate::model::orders::Command;
use crate::ros::convert::{condition_from, progress_from};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};
use crate::ros::tf::Tf;

/// Of those that are not configured. r2r cannot give a subscription back.
const MOST_FOUND: usize = 500;
/// Seconds for which a pose by any means makes up for a fault in TF.
const PLACED_LATELY: f64 = 2.0;

struct Channel {
    odometry: Inbox<Odometry>,
    pose: Inbox<PoseWithCovarianceStamped>,
    progress: Inbox<VehicleProgress>,
    condition: Inbox<VehicleCondition>,
    has_base_frame: bool,
    /// When its last usable pose came.
    placed: Option<f64>,
}

impl Channel {
    fn open(
        name: &str,
        base_frame: Option<String>,
        tf: &mut Tf,
        runtime: &mut Runtime,
    ) -> Result<Self, NodeError> {
        let has_base_frame = base_frame.is_some();
        tf.add_vehicle(runtime, name, base_frame)?;
        Ok(Self {
            has_base_frame,
            placed: None,
            odometry: runtime.subscribe(&format!("{name}/odom"), qos::SENSOR)?,
            pose: runtime.subscribe(&format!("{name}/pose"), qos::SENSOR)?,
            progress: runtime.subscribe(&format!("{name}/progress"), qos::SENSOR)?,
            condition: runtime.subscribe(&format!("{name}/condition"), qos::SENSOR)?,
        })
    }

    fn deliver(&mut self, name: &str, frames: &mut Frames, fleet: &mut Fleet) {
        let now = frames.now;
        // First, so that the end of a failed repair's leg is not taken for a success.
        for message in self.condition.take() {
            fleet.observe_condition(name, condition_from(&message), now);
        }
        for message in self.progress.take() {
            fleet.observe_progress(name, &progress_from(&message, now), now);
        }
        let odometry = self.odometry.take();
        let by_tf_alone = odometry.is_empty().then_some(None);
        let messages = odometry.iter().map(Some).chain(by_tf_alone);
        let mut poses: Vec<_> = messages.filter_map(|it| frames.locate(name, it)).collect();
        let given = self.pose.take().into_iter().map(|it| pose_from(&it.header, &it.pose.pose));
        poses.extend(given.map(|pose| frames.convert(name, pose)));
        for pose in poses {
            if pose.frame_fault.is_none() {
                self.placed = Some(now);
            }
            fleet.observe_pose(name, pose, now);
        }
    }
}

pub(super) struct VehicleInputs {
    pub tf: Tf,
    channels: BTreeMap<String, Channel>,
    found: usize,
}

impl VehicleInputs {
    pub(super) fn subscribe(runtime: &mut Runtime, config: &Config) -> Result<Self, NodeError> {
        let mut tf = Tf::subscribe(runtime, config.settings.pose_timeout)?;
        let open = |(name, base_frame): (&String, &Option<String>)| {
            Ok((name.clone(), Channel::open(name, base_frame.clone(), &mut tf, runtime)?))
        };
        let channels = config.base_frames.iter().map(open).collect::<Result<_, NodeError>>()?;
        Ok(Self { tf, channels, found: 0 })
    }

    pub(super) fn deliver(&mut self, fleet: &mut Fleet, now: f64) {
        self.tf.listen();
        let mut frames = Frames { tf: &mut self.tf, frame: frame_of(fleet), now };
        self.channels.iter_mut().for_each(|(name, it)| it.deliver(name, &mut frames, fleet));
    }

    /// Brings a request's poses into the graph's frame.
    pub(super) fn convert(
        &mut self,
        request: Request,
        fleet: &Fleet,
        now: f64,
    ) -> Result<Request, Refusal> {
        let convoy = request.convoy.name.as_deref().unwrap_or(Role::Convoy.name()).to_owned();
        if let Some(fault) =
            self.lost(&convoy, now).filter(|_| request.convoy.start == Location::Current)
        {
            let is_stale = matches!(fault, FrameError::Stale { .. });
            let cause = if is_stale { Cause::StalePose } else { Cause::WrongFrame };
            return Err(cause.because(format!("{convoy}: {fault}")));
        }
        Ok(Frames { tf: &mut self.tf, frame: frame_of(fleet), now }
            .convert_request(&convoy, request))
    }

    /// A sentence for each vehicle that TF should place, and does not.
    pub(super) fn transform_faults(&self, now: f64) -> impl Iterator<Item = String> {
        let fault = move |name: &String| Some(format!("{name}: {}", self.lost(name, now)?));
        self.channels.keys().filter_map(fault)
    }

    /// Without a base frame, a vehicle with no TF at all may well be told of in other ways.
    fn lost(&self, name: &str, now: f64) -> Option<&FrameError> {
        let channel = self.channels.get(name)?;
        let is_placed = channel.placed.is_some_and(|at| (now - at).abs() < PLACED_LATELY);
        let counts =
            |fault: &&_| channel.has_base_frame || matches!(fault, FrameError::Stale { .. });
        self.tf.fault(name).filter(|_| !is_placed).filter(counts)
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
            match Channel::open(name, None, &mut self.tf, runtime) {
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

/// Empty before there is a graph.
fn frame_of(fleet: &Fleet) -> String {
    fleet.graph().map(|graph| graph.frame().to_owned()).unwrap_or_default()
}
