//! The simulator's robots as real ones show themselves: odometry that drifts, and TF that corrects it.

use nalgebra::{Isometry2, Point2, Vector2};
use r2r::tf2_msgs::msg::TFMessage;

use crate::control::Odometry;
use crate::model::layout::Pose;
use crate::ros::parameters::{Reader, invalid};
use crate::ros::qos;
use crate::ros::runtime::{NodeError, Outlet, Runtime};
use crate::ros::tf::transform_message;

/// The parameters `tf` and `odometry_drift`.
#[derive(Clone, Copy)]
pub(super) struct DriftParameters {
    is_shared: bool,
    rate: f64,
}

impl DriftParameters {
    /// `None` for odometry in the graph's frame, without TF.
    pub(super) fn read(reader: &mut Reader) -> Result<Option<Self>, NodeError> {
        let about = "none; shared for /tf with prefixed frames; namespaced for <vehicle>/tf with bare ones.";
        let layout = reader.fixed().text("tf", "none", about)?;
        let about = "With tf: metres, and radians, that odometry drifts for each metre driven.";
        let rate = reader.fixed().number("odometry_drift", 0.02, 0.0..=1.0, about)?;
        match layout.as_str() {
            "none" => Ok(None),
            "shared" | "namespaced" => Ok(Some(Self { is_shared: layout == "shared", rate })),
            _ => Err(invalid("tf", format!("{layout:?} is not none, shared or namespaced"))),
        }
    }
}

pub(super) struct Drift {
    rate: f64,
    outlet: Outlet<TFMessage>,
    pub odom_frame: String,
    pub base_frame: String,
    /// Where the odometry's frame lies on the map. It starts under the robot.
    origin: Isometry2<f64>,
    last: Point2<f64>,
}

impl Drift {
    pub(super) fn open(
        runtime: &mut Runtime,
        vehicle: &str,
        DriftParameters { is_shared, rate }: DriftParameters,
        start: Pose,
    ) -> Result<Self, NodeError> {
        let (topic, prefix) = if is_shared {
            ("/tf".to_owned(), format!("{vehicle}/"))
        } else {
            (format!("{vehicle}/tf"), String::new())
        };
        Ok(Self {
            rate,
            outlet: runtime.advertise(&topic, qos::EVENTS.keep_last(100))?,
            odom_frame: format!("{prefix}odom"),
            base_frame: format!("{prefix}base_link"),
            origin: Isometry2::new(start.position.coords, start.heading),
            last: start.position,
        })
    }

    /// Publishes the transforms for a true pose in `frame`, and returns what the wheels make of it.
    pub(super) fn measure(&mut self, truth: Odometry, frame: &str) -> Odometry {
        let Pose { position, heading } = truth.pose;
        let error = self.rate * (position - std::mem::replace(&mut self.last, position)).norm();
        let robot = Isometry2::new(position.coords, heading);
        let measured = self.origin.inverse() * robot * Isometry2::new(Vector2::x() * error, error);
        self.origin = robot * measured.inverse();
        let pose = |it: Isometry2<f64>| Pose {
            position: it * Point2::origin(),
            heading: it.rotation.angle(),
        };
        let transforms = vec![
            transform_message(truth.stamp, frame, &self.odom_frame, pose(self.origin)),
            transform_message(truth.stamp, &self.odom_frame, &self.base_frame, pose(measured)),
        ];
        self.outlet.send(&TFMessage { transforms });
        Odometry { pose: pose(measured), ..truth }
    }
}
