//! `Odometry` and `Twist` messages.

use nalgebra::{Quaternion, UnitQuaternion};
use r2r::{geometry_msgs::msg as geometry, nav_msgs::msg as nav};

use crate::control::{Odometry, Twist};
use crate::model::layout::Pose;
use crate::ros::convert::{header, pose_message, position_from, stamp_from};

pub(super) fn twist_message(twist: Twist) -> geometry::Twist {
    let mut message = geometry::Twist::default();
    (message.linear.x, message.angular.z) = (twist.forward, twist.turn);
    message
}

pub(super) fn twist_from(message: &geometry::Twist) -> Twist {
    Twist { forward: message.linear.x, turn: message.angular.z }
}

pub(super) fn odometry_message(
    odometry: Odometry,
    twist: Twist,
    frame: &str,
    vehicle: &str,
) -> nav::Odometry {
    let mut message = nav::Odometry {
        header: header(odometry.stamp, frame),
        child_frame_id: format!("{vehicle}/base_link"),
        ..Default::default()
    };
    message.pose.pose = pose_message(odometry.pose.position, odometry.pose.heading);
    message.twist.twist = twist_message(twist);
    message
}

pub(super) fn odometry_from(message: &nav::Odometry, now: f64) -> Odometry {
    let geometry::Quaternion { x, y, z, w } = message.pose.pose.orientation;
    let (_, _, heading) =
        UnitQuaternion::from_quaternion(Quaternion::new(w, x, y, z)).euler_angles();
    Odometry {
        stamp: stamp_from(&message.header.stamp).unwrap_or(now),
        pose: Pose { position: position_from(&message.pose.pose), heading },
        speed: message.twist.twist.linear.x,
    }
}
