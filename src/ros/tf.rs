//! TF, as the planner and the controllers hear it: one shared tree, and one in each vehicle's namespace.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use nalgebra::{Isometry3, Quaternion, Translation3, UnitQuaternion};
use r2r::geometry_msgs::msg::{self as geometry, TransformStamped};
use r2r::nav_msgs::msg::Odometry as OdometryMessage;
use r2r::std_msgs::msg::Header;
use r2r::tf2_msgs::msg::TFMessage;

use super::convert::{header, pose_message, seconds_from, stamp_from};
use super::qos;
use super::runtime::{Inbox, NodeError, Runtime};
use crate::control::Odometry;
use crate::control::frames::{FrameError, FrameTree, Link, Locator, Measurement};
use crate::model::layout::Pose;

/// A broken transform comes many times a second.
const COMPLAINT_PERIOD: Duration = Duration::from_secs(10);

/// The topics `tf` and `tf_static` of one namespace.
struct Topics {
    moving: Inbox<TFMessage>,
    fixed: Inbox<TFMessage>,
    complained: Option<Instant>,
}

impl Topics {
    fn subscribe(runtime: &mut Runtime, namespace: &str) -> Result<Self, NodeError> {
        Ok(Self {
            moving: runtime.subscribe(&format!("{namespace}/tf"), qos::SENSOR.keep_last(100))?,
            fixed: runtime
                .subscribe(&format!("{namespace}/tf_static"), qos::LATCHED.keep_last(100))?,
            complained: None,
        })
    }

    fn fill(&mut self, tree: &mut FrameTree) {
        for (inbox, is_static) in [(&self.fixed, true), (&self.moving, false)] {
            for transform in inbox.take().into_iter().flat_map(|message| message.transforms) {
                if let Err(fault) = tree.insert(&link_from(transform, is_static))
                    && self.complained.is_none_or(|last| last.elapsed() > COMPLAINT_PERIOD)
                {
                    self.complained = Some(Instant::now());
                    tracing::warn!("{fault}");
                }
            }
        }
    }
}

pub(crate) struct Tf {
    topics: Topics,
    shared: FrameTree,
    vehicles: BTreeMap<String, (Topics, Locator)>,
    /// For poses that belong to no vehicle.
    nobody: Locator,
}

impl Tf {
    /// `timeout` is the seconds after which a transform is stale.
    pub(crate) fn subscribe(runtime: &mut Runtime, timeout: f64) -> Result<Self, NodeError> {
        Ok(Self {
            topics: Topics::subscribe(runtime, "")?,
            shared: FrameTree::default(),
            vehicles: BTreeMap::new(),
            nobody: Locator::new(None, timeout),
        })
    }

    /// Also hears the TF in a vehicle's namespace.
    pub(crate) fn add_vehicle(
        &mut self,
        runtime: &mut Runtime,
        name: &str,
        base_frame: Option<String>,
    ) -> Result<(), NodeError> {
        let locator = Locator::new(base_frame, self.nobody.timeout);
        self.vehicles.insert(name.to_owned(), (Topics::subscribe(runtime, name)?, locator));
        Ok(())
    }

    pub(crate) fn set_timeout(&mut self, timeout: f64) {
        self.nobody.timeout = timeout;
        self.vehicles.values_mut().for_each(|(_, locator)| locator.timeout = timeout);
    }

    /// Takes in all that has arrived; call it after every spin.
    pub(crate) fn listen(&mut self) {
        self.topics.fill(&mut self.shared);
        self.vehicles.values_mut().for_each(|(topics, locator)| topics.fill(&mut locator.own));
    }

    /// A vehicle's new pose in `frame`: from its `odometry`, or without any from TF alone.
    pub(crate) fn locate(
        &mut self,
        vehicle: &str,
        odometry: Option<&OdometryMessage>,
        frame: &str,
        now: f64,
    ) -> Option<Odometry> {
        let (_, locator) = self.vehicles.get_mut(vehicle)?;
        let Some(message) = odometry else { return locator.follow(&self.shared, frame, now) };
        let measurement = Measurement {
            frame: &message.header.frame_id,
            base_frame: &message.child_frame_id,
            stamp: stamp_from(&message.header.stamp).unwrap_or(now),
            pose: isometry_from(&message.pose.pose),
            speed: message.twist.twist.linear.x,
        };
        locator.place(&self.shared, &measurement, frame, now)
    }

    /// Why a vehicle cannot be located, if that is for want of a transform.
    pub(crate) fn fault(&self, vehicle: &str) -> Option<&FrameError> {
        self.locator(vehicle).fault()
    }

    /// The newest transform between two frames, as a vehicle knows them.
    pub(crate) fn transform(
        &self,
        vehicle: &str,
        from_to: (&str, &str),
        now: f64,
    ) -> Result<Isometry3<f64>, FrameError> {
        self.locator(vehicle).transform(&self.shared, from_to, now)
    }

    /// The frame in which the vehicle's own stack can take what is in `frame`.
    #[cfg_attr(not(feature = "nav2"), allow(dead_code))]
    pub(crate) fn robots_frame<'a>(&'a self, vehicle: &str, frame: &'a str) -> &'a str {
        self.locator(vehicle).robots_frame(frame)
    }

    fn locator(&self, vehicle: &str) -> &Locator {
        self.vehicles.get(vehicle).map_or(&self.nobody, |(_, locator)| locator)
    }
}

/// Where `child` lies in `parent`, on the floor.
pub(crate) fn transform_message(
    stamp: f64,
    parent: &str,
    child: &str,
    pose: Pose,
) -> TransformStamped {
    let geometry::Pose { position: geometry::Point { x, y, z }, orientation: rotation } =
        pose_message(pose.position, pose.heading);
    TransformStamped {
        header: header(stamp, parent),
        child_frame_id: child.to_owned(),
        transform: geometry::Transform { translation: geometry::Vector3 { x, y, z }, rotation },
    }
}

fn link_from(message: TransformStamped, is_static: bool) -> Link {
    let TransformStamped { header: Header { stamp, frame_id }, child_frame_id, transform } =
        message;
    let geometry::Vector3 { x, y, z } = transform.translation;
    Link {
        parent: frame_id,
        child: child_frame_id,
        translation: [x, y, z],
        rotation: quaternion_from(&transform.rotation),
        stamp: (!is_static).then(|| seconds_from(&stamp)),
    }
}

fn isometry_from(pose: &geometry::Pose) -> Isometry3<f64> {
    let geometry::Point { x, y, z } = pose.position;
    let rotation = UnitQuaternion::from_quaternion(quaternion_from(&pose.orientation));
    Isometry3::from_parts(Translation3::new(x, y, z), rotation)
}

fn quaternion_from(&geometry::Quaternion { x, y, z, w }: &geometry::Quaternion) -> Quaternion<f64> {
    Quaternion::new(w, x, y, z)
}
