//! Brings poses into the graph's frame. One that cannot be keeps its own, for the fleet to refuse.

use r2r::nav_msgs::msg::Odometry as OdometryMessage;

use super::messages::pose_from;
use crate::control::Odometry;
use crate::control::frames::{FrameError, off_the_floor, on_the_floor};
use crate::fleet::{Location, Pose, Request};
use crate::model::layout;
use crate::ros::tf::Tf;

/// TF at one moment, and the graph's frame.
pub(super) struct Frames<'a> {
    pub tf: &'a mut Tf,
    pub frame: String,
    pub now: f64,
}

impl Frames<'_> {
    /// A pose as `vehicle` gave it.
    pub(super) fn convert(&self, vehicle: &str, pose: Pose) -> Pose {
        if pose.frame.is_empty() || self.frame.is_empty() || pose.frame == self.frame {
            return pose;
        }
        match self.tf.transform(vehicle, (&pose.frame, &self.frame), self.now) {
            Ok(transform) => {
                let given =
                    off_the_floor(layout::Pose { position: pose.position, heading: pose.yaw });
                let placed = on_the_floor(&(transform * given));
                Pose {
                    frame: self.frame.clone(),
                    position: placed.position,
                    yaw: placed.heading,
                    ..pose
                }
            }
            Err(fault) => Pose { frame_fault: Some(fault.to_string()), ..pose },
        }
    }

    /// A vehicle's new pose: from its `odometry`, or without any from TF alone.
    pub(super) fn locate(
        &mut self,
        vehicle: &str,
        odometry: Option<&OdometryMessage>,
    ) -> Option<Pose> {
        let given = odometry.map(|it| pose_from(&it.header, &it.pose.pose));
        if self.frame.is_empty() || given.as_ref().is_some_and(|it| it.frame.is_empty()) {
            return given;
        }
        if let Some(Odometry { stamp, pose, .. }) =
            self.tf.locate(vehicle, odometry, &self.frame, self.now)
        {
            let yaw = if pose.heading.is_finite() { pose.heading } else { 0.0 };
            let (frame, stamp) = (self.frame.clone(), given.map_or(Some(stamp), |it| it.stamp));
            return Some(Pose { frame, position: pose.position, yaw, stamp, frame_fault: None });
        }
        // A vehicle whose transform has gone stale is silent, and is where it was last seen.
        let fault = self.tf.fault(vehicle).filter(|it| matches!(it, FrameError::Missing { .. }))?;
        given
            .filter(|it| it.frame != self.frame)
            .map(|it| Pose { frame_fault: Some(fault.to_string()), ..it })
    }

    pub(super) fn convert_request(&self, convoy: &str, mut request: Request) -> Request {
        let helpers = request.service_vehicles.iter_mut();
        let starts = helpers.map(|it| (it.name.as_deref().unwrap_or_default(), &mut it.start));
        let own = [&mut request.convoy.start, &mut request.goal].map(|it| (convoy, it));
        for (vehicle, location) in starts.chain(own) {
            if let Location::Pose { pose, .. } = location {
                *pose = self.convert(vehicle, pose.clone());
            }
        }
        request
    }
}
