//! The adapter's parameters. All are fixed at start.

use crate::control::nav2::Settings;
use crate::model::orders::check_vehicle_name;
use crate::model::{ModelError, Role};
use crate::ros::controller::RepairParameters;
use crate::ros::convert::{unless_empty, unless_zero};
use crate::ros::parameters::{Reader, invalid, read_plan_topic};
use crate::ros::runtime::NodeError;
use crate::ros::tf::read_frame_parameters;

pub(super) struct Config {
    pub vehicle: String,
    pub plan_topic: String,
    nav2_namespace: String,
    pub controller_id: String,
    pub goal_checker_id: String,
    pub max_speed: Option<f64>,
    pub base_frame: Option<String>,
    pub transform_timeout: f64,
    pub repair: Option<RepairParameters>,
    pub settings: Settings,
}

impl Config {
    pub(super) fn in_nav2(&self, name: &str) -> String {
        format!("{}/{name}", self.nav2_namespace.trim_end_matches('/'))
    }
}

pub(super) fn read_parameters(reader: &mut Reader) -> Result<Config, NodeError> {
    let vehicle = reader.fixed().text("vehicle", Role::Convoy.name(), "The vehicle to drive.")?;
    check_vehicle_name(&vehicle).map_err(|error| invalid("vehicle", error))?;
    let repair = RepairParameters::read(reader)?;
    let (base_frame, transform_timeout) = read_frame_parameters(reader)?;
    let settings = Settings { has_repair_service: repair.is_some(), ..read_settings(reader)? };
    let about = "Metres per second that Nav2 is set to drive. 0: ask its controller server.";
    let max_speed = unless_zero(reader.fixed().number("max_speed", 0.0, 0.0..=100.0, about)?);
    let plan_topic = read_plan_topic(reader)?;
    let mut text = |name, about| reader.fixed().text(name, "", about);
    let namespace =
        text("nav2_namespace", "Nav2's namespace; / for none. Empty: the vehicle's name.")?;
    Ok(Config {
        nav2_namespace: unless_empty(&namespace).unwrap_or_else(|| vehicle.clone()),
        controller_id: text("controller_id", "Nav2's controller. Empty: its only one.")?,
        goal_checker_id: text("goal_checker_id", "Nav2's goal checker. Empty: its only one.")?,
        vehicle,
        plan_topic,
        max_speed,
        base_frame,
        transform_timeout,
        repair,
        settings,
    })
}

fn read_settings(reader: &mut Reader) -> Result<Settings, NodeError> {
    let mut settings = Settings::default();
    let mut lifetime = settings.obstacle_lifetime.unwrap_or(0.0);
    #[rustfmt::skip]
    let numbers = [
        ("goal_horizon", &mut settings.goal_horizon, 2.0..=100.0, "Metres of the route in one goal."),
        ("max_deviation", &mut settings.max_deviation, 0.3..=100.0, "Metres from its route at which the robot stands."),
        ("odometry_timeout", &mut settings.odometry_timeout, 0.01..=100.0, "Seconds after which a pose is stale."),
        ("nav2_timeout", &mut settings.nav2_timeout, 0.1..=1e3, "Seconds without word of a goal after which Nav2 is lost."),
        ("blocked_time", &mut settings.blocked_time, 0.0..=1e6, "Seconds blocked after which the road is reported. 0: never."),
        ("obstacle_distance", &mut settings.obstacle_distance, 0.0..=100.0, "Metres from the robot's centre to an obstacle that it has stopped for."),
        ("obstacle_delay", &mut settings.obstacle_delay, 0.0..=1e6, "Seconds that a service vehicle needs for such an obstacle."),
        ("obstacle_lifetime", &mut lifetime, 0.0..=1e8, "Seconds after which its report lapses. 0: never."),
    ];
    for (name, value, range, description) in numbers {
        *value = reader.fixed().number(name, *value, range, description)?;
    }
    let default = settings.obstacle_kind.unwrap_or_default();
    let about = "The kind of impediment that is reported. Empty: one that anyone repairs.";
    let obstacle_kind = unless_empty(&reader.fixed().text("obstacle_kind", &default, about)?);
    let checked = obstacle_kind.iter().try_for_each(|kind| ModelError::check_name("kind", kind));
    checked.map_err(|error| invalid("obstacle_kind", error))?;
    Ok(Settings { obstacle_kind, obstacle_lifetime: unless_zero(lifetime), ..settings })
}
