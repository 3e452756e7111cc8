//! Messages to and from the model. `x_message` makes a message, and `x_from` reads one.

mod condition;
mod graph;
mod impediments;
mod motion;
mod orders;

pub(crate) use condition::{condition_code, condition_from, condition_message};
pub(crate) use graph::{GraphError, graph_from, site_map_from, site_map_message};
pub(crate) use impediments::{
    impediment_from, impediment_message, impediments_from, report_from, report_message,
};
pub(crate) use motion::{odometry_message, twist_from, twist_message};
pub(crate) use orders::{
    dense_path_message, orders_from, orders_message, path_message, progress_from, progress_message,
};

use nalgebra::Point2;
use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg::{Point, Pose, Quaternion};
use r2r::std_msgs::msg::Header;

/// Times before 0 become 0.
pub(crate) fn time_message(seconds: f64) -> Time {
    let seconds = seconds.clamp(0.0, f64::from(i32::MAX));
    let nanosec = ((seconds.fract() * 1e9).round() as u32).min(999_999_999);
    Time { sec: seconds as i32, nanosec }
}

pub(crate) fn seconds_from(time: &Time) -> f64 {
    f64::from(time.sec) + f64::from(time.nanosec) / 1e9
}

/// `None` for a stamp that was left at 0.
pub(crate) fn stamp_from(time: &Time) -> Option<f64> {
    unless_zero(seconds_from(time))
}

pub(crate) fn header(seconds: f64, frame: &str) -> Header {
    Header { stamp: time_message(seconds), frame_id: frame.to_owned() }
}

/// A pose on the floor, facing `yaw` radians anticlockwise from the x axis.
pub(crate) fn pose_message(position: Point2<f64>, yaw: f64) -> Pose {
    let (z, w) = (yaw / 2.0).sin_cos();
    Pose {
        position: Point { x: position.x, y: position.y, z: 0.0 },
        orientation: Quaternion { x: 0.0, y: 0.0, z, w },
    }
}

pub(crate) fn position_from(pose: &Pose) -> Point2<f64> {
    Point2::new(pose.position.x, pose.position.y)
}

/// Messages have no optional fields, so 0 stands for "not given".
pub(crate) fn unless_zero(value: f64) -> Option<f64> {
    (value != 0.0).then_some(value)
}

pub(crate) fn unless_empty(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}
