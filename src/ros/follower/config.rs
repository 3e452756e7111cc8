//! The follower's parameters. All are fixed at start, so that limits never change under way.

use std::ops::RangeInclusive;

use crate::control::Settings;
use crate::model::layout::lane_width_for;
use crate::model::orders::check_vehicle_name;
use crate::ros::controller::RobotConfig;
use crate::ros::parameters::{Reader, invalid};
use crate::ros::runtime::NodeError;

const RANGE: RangeInclusive<f64> = 0.01..=100.0;

pub(super) struct Config {
    pub robot: RobotConfig,
    pub peers: Vec<String>,
    pub stamped: bool,
    pub settings: Settings,
}

pub(super) fn read_parameters(reader: &mut Reader) -> Result<Config, NodeError> {
    let robot = RobotConfig::read(reader)?;
    let mut peers = reader.fixed().names("peers", &[], "The vehicles that it may meet.")?;
    peers.iter().try_for_each(|name| check_vehicle_name(name)).map_err(|e| invalid("peers", e))?;
    // So that all vehicles can share one list.
    peers.retain(|name| *name != robot.vehicle);
    let stamped = reader.fixed().flag("stamped", false, "Publish TwistStamped, not Twist.")?;

    let default = Settings::default();
    let mut number = |name, default, about| reader.fixed().number(name, default, RANGE, about);
    let radius =
        number("radius", default.radius, "Metres, of the circle round the largest vehicle.")?;
    let settings = Settings {
        max_speed: number("max_speed", default.max_speed, "Metres per second.")?,
        max_acceleration: number(
            "max_acceleration",
            default.max_acceleration,
            "Metres per second squared; also for braking.",
        )?,
        max_turn_rate: number("max_turn_rate", default.max_turn_rate, "Radians per second.")?,
        max_turn_acceleration: number(
            "max_turn_acceleration",
            default.max_turn_acceleration,
            "Radians per second squared.",
        )?,
        radius,
        has_repair_service: robot.has_repair_service(),
        lane_width: number(
            "lane_width",
            default.lane_width,
            "Metres of free floor across every lane.",
        )?,
        odometry_timeout: number(
            "odometry_timeout",
            default.odometry_timeout,
            "Seconds after which odometry is stale.",
        )?,
        ..default
    };
    if settings.lane_width < 2.0 * radius {
        return Err(invalid("lane_width", format!("a vehicle of radius {radius} m does not fit")));
    }
    let needed = lane_width_for(radius);
    if !peers.is_empty() && settings.lane_width < needed - 1e-9 {
        tracing::warn!(
            "lane_width is {} m; below {needed:.2} m, vehicles that meet in free traffic may block each other",
            settings.lane_width
        );
    }
    Ok(Config { robot, peers, stamped, settings })
}
