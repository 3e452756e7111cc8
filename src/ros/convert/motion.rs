//! `Odometry` and `Twist` messages.

use r2r::{geometry_msgs::msg as geometry, nav_msgs::msg as nav};

use super::{header, pose_message};
use crate::control::{Odometry, Twist};

pub(crate) fn twist_message(twist: Twist) -> geometry::Twist {
    let mut message = geometry::Twist::default();
    (message.linear.x, message.angular.z) = (twist.forward, twist.turn);
    message
}

pub(crate) fn twist_from(message: &geometry::Twist) -> Twist {
    Twist { forward: message.linear.x, turn: message.angular.z }
}

pub(crate) fn odometry_message(
    odometry: Odometry,
    twist: Twist,
    frame: &str,
    base_frame: &str,
) -> nav::Odometry {
    let mut message = nav::Odometry {
        header: header(odometry.stamp, frame),
        child_frame_id: base_frame.to_owned(),
        ..Default::default()
    };
    message.pose.pose = pose_message(odometry.pose.position, odometry.pose.heading);
    message.twist.twist = twist_message(twist);
    message
}
