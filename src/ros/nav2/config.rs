//! The adapter's parameters. All are fixed at start.

use crate::control::nav2::Settings;
use crate::ros::controller::{RobotConfig, read_obstacle_terms};
use crate::ros::convert::{unless_empty, unless_zero};
use crate::ros::parameters::Reader;
use crate::ros::runtime::NodeError;

pub(super) struct Config {
    pub robot: RobotConfig,
    nav2_namespace: String,
    pub controller_id: String,
    pub goal_checker_id: String,
    pub max_speed: Option<f64>,
    pub settings: Settings,
}

impl Config {
    pub(super) fn in_nav2(&self, name: &str) -> String {
        format!("{}/{name}", self.nav2_namespace.trim_end_matches('/'))
    }
}

pub(super) fn read_parameters(reader: &mut Reader) -> Result<Config, NodeError> {
    let robot = RobotConfig::read(reader)?;
    let settings =
        Settings { has_repair_service: robot.has_repair_service(), ..read_settings(reader)? };
    let about = "Metres per second that Nav2 is set to drive. 0: ask its controller server.";
    let max_speed = unless_zero(reader.fixed().number("max_speed", 0.0, 0.0..=100.0, about)?);
    let mut text = |name, about| reader.fixed().text(name, "", about);
    let namespace =
        text("nav2_namespace", "Nav2's namespace; / for none. Empty: the vehicle's name.")?;
    Ok(Config {
        nav2_namespace: unless_empty(&namespace).unwrap_or_else(|| robot.vehicle.clone()),
        controller_id: text("controller_id", "Nav2's controller. Empty: its only one.")?,
        goal_checker_id: text("goal_checker_id", "Nav2's goal checker. Empty: its only one.")?,
        robot,
        max_speed,
        settings,
    })
}

fn read_settings(reader: &mut Reader) -> Result<Settings, NodeError> {
    let mut settings = Settings::default();
    #[rustfmt::skip]
    let numbers = [
        ("goal_horizon", &mut settings.goal_horizon, 2.0..=100.0, "Metres of the route in one goal."),
        ("max_deviation", &mut settings.max_deviation, 0.3..=100.0, "Metres from its route at which the robot stands."),
        ("odometry_timeout", &mut settings.odometry_timeout, 0.01..=100.0, "Seconds after which a pose is stale."),
        ("nav2_timeout", &mut settings.nav2_timeout, 0.1..=1e3, "Seconds without word of a goal after which Nav2 is lost."),
        ("blocked_time", &mut settings.blocked_time, 0.0..=1e6, "Seconds blocked after which the road is reported. 0: never."),
        ("obstacle_distance", &mut settings.obstacle_distance, 0.0..=100.0, "Metres from the robot's centre to an obstacle that it has stopped for."),
    ];
    for (name, value, range, description) in numbers {
        *value = reader.fixed().number(name, *value, range, description)?;
    }
    Ok(Settings { obstacle_terms: read_obstacle_terms(reader)?, ..settings })
}
