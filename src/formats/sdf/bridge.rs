//! The topics that `ros_gz_bridge` carries between a world and the nodes.

use super::WorldError;
use super::robot::{command_topic, odometry_topic};
use crate::model::Problem;
use crate::model::orders::check_vehicle_name;

/// The `ros_gz_bridge` configuration for [`world_sdf`](super::world_sdf) of the same problem.
///
/// # Errors
/// When a vehicle's name cannot be part of a ROS topic.
pub fn bridge_yaml(problem: &Problem) -> Result<String, WorldError> {
    let mut yaml =
        "# For ros_gz_bridge. Made by: assisted-planner world SCENARIO --bridge\n".to_owned();
    yaml += &entry("/clock", "/clock", "rosgraph_msgs", "Clock", "GZ_TO_ROS");
    for name in problem.vehicles().iter().map(|vehicle| &vehicle.name) {
        check_vehicle_name(name)?;
        let (odometry, commands) = (format!("{name}/odom"), format!("{name}/cmd_vel"));
        yaml += &entry(&odometry, &odometry_topic(name), "nav_msgs", "Odometry", "GZ_TO_ROS");
        yaml += &entry(&commands, &command_topic(name), "geometry_msgs", "Twist", "ROS_TO_GZ");
    }
    Ok(yaml)
}

fn entry(ros_topic: &str, gz_topic: &str, package: &str, message: &str, direction: &str) -> String {
    format!(
        "- ros_topic_name: {ros_topic}\n  gz_topic_name: {gz_topic}\n  \
         ros_type_name: {package}/msg/{message}\n  gz_type_name: gz.msgs.{message}\n  \
         direction: {direction}\n"
    )
}
