//! A round differential-drive robot with a caster at each end.

use std::f64::consts::FRAC_PI_2;

use super::parts::{Place, Shape, collision, inertial, visual};
use super::robot_name;
use crate::formats::svg::canvas::escape;
use crate::formats::svg::palette::{INK, PAPER};
use crate::model::layout::{Pose, ROBOT_RADIUS};
use crate::model::{RoadGraph, Vehicle};

const WHEEL_RADIUS: f64 = 0.08;
const WHEEL_SEPARATION: f64 = 0.34;
const CASTER_RADIUS: f64 = 0.03;

/// The Gazebo topic on which a robot takes commands.
pub fn command_topic(vehicle: &str) -> String {
    format!("/model/{}/cmd_vel", robot_name(vehicle))
}

/// The Gazebo topic of a robot's true pose.
pub fn odometry_topic(vehicle: &str) -> String {
    format!("/model/{}/odometry", robot_name(vehicle))
}

pub fn robot(colour: &str, vehicle: &Vehicle, pose: Pose, graph: &RoadGraph) -> String {
    let name = robot_name(&vehicle.name);
    let place = Place([pose.position.x, pose.position.y, 0.0], 0.0, pose.heading);
    let links = [body(colour), wheel("left", 1.0), wheel("right", -1.0)].concat();
    let (commands, odometry) = (command_topic(&vehicle.name), odometry_topic(&vehicle.name));
    let frame = escape(graph.frame());
    format!(
        r#"<model name="{name}">
  {place}
{links}  <plugin filename="gz-sim-diff-drive-system" name="gz::sim::systems::DiffDrive">
    <left_joint>left_axle</left_joint>
    <right_joint>right_axle</right_joint>
    <wheel_separation>{WHEEL_SEPARATION}</wheel_separation>
    <wheel_radius>{WHEEL_RADIUS}</wheel_radius>
    <topic>{commands}</topic>
    <odom_topic>/model/{name}/wheel_odometry</odom_topic>
  </plugin>
  <plugin filename="gz-sim-odometry-publisher-system" name="gz::sim::systems::OdometryPublisher">
    <odom_topic>{odometry}</odom_topic>
    <odom_frame>{frame}</odom_frame>
    <robot_base_frame>{name}/base_link</robot_base_frame>
    <odom_publish_frequency>25</odom_publish_frequency>
  </plugin>
</model>
"#
    )
}

fn body(colour: &str) -> String {
    let (middle, hull) =
        (Place::at(0.0, 0.0, 0.17), Shape::Cylinder { radius: ROBOT_RADIUS, length: 0.26 });
    let mut parts = inertial(Place::at(0.0, 0.0, 0.08), 15.0, 0.3);
    parts += &collision("hull", middle, hull, 0.5);
    parts += &visual("paint", middle, hull, colour);
    parts += &visual("nose", Place::at(0.13, 0.0, 0.3), Shape::Box([0.2, 0.08, 0.04]), PAPER);
    for (name, x) in [("front_caster", 0.2), ("rear_caster", -0.2)] {
        // A millimetre up, so that the wheels carry the weight.
        let place = Place::at(x, 0.0, CASTER_RADIUS + 0.001);
        parts += &collision(name, place, Shape::Sphere(CASTER_RADIUS), 0.0);
    }
    format!("  <link name=\"base_link\">\n{parts}  </link>\n")
}

fn wheel(side: &str, leftwards: f64) -> String {
    let place = Place([0.0, leftwards * WHEEL_SEPARATION / 2.0, WHEEL_RADIUS], -FRAC_PI_2, 0.0);
    let hub = Place::at(0.0, 0.0, 0.0);
    let parts = [
        inertial(hub, 1.5, 0.004),
        // A sphere touches the floor at one point, so the wheel separation is exact.
        collision("tread", hub, Shape::Sphere(WHEEL_RADIUS), 1.5),
        visual("tyre", hub, Shape::Cylinder { radius: WHEEL_RADIUS, length: 0.05 }, INK),
    ]
    .concat();
    format!(
        r#"  <link name="{side}_wheel">
    {place}
{parts}  </link>
  <joint name="{side}_axle" type="revolute">
    <parent>base_link</parent>
    <child>{side}_wheel</child>
    <axis><xyz>0 0 1</xyz></axis>
  </joint>
"#
    )
}
