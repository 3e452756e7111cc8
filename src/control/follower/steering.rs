//! From a path to a command within the robot's limits.

use std::f64::consts::FRAC_PI_3;

use super::detour;
use super::local_path::LocalPath;
use super::peers::Neighbour;
use super::safe_speeds::{safe_speed, speed_to_give_way};
use super::settings::Settings;
use crate::control::shared::geometry::{Segment, TINY, angle_between};
use crate::control::shared::motion::Twist;
use crate::model::layout::Pose;

/// Radians per second of turn for each radian of heading error.
const TURN_GAIN: f64 = 4.0;
/// With a larger heading error, the robot turns on the spot.
const WIDEST_DRIVING_ERROR: f64 = FRAC_PI_3;

/// The command that follows a path among neighbours. `None` when there is no way through.
pub(super) fn drive(
    pose: Pose,
    speed: f64,
    path: &LocalPath,
    neighbours: &[Neighbour],
    settings: &Settings,
) -> Option<Twist> {
    let position = pose.position;
    let aim = detour::aim(position, speed, path, neighbours, settings)?;
    let direction = (aim.point - position).try_normalize(TINY)?;
    let speed = speed_to_give_way(position, direction * aim.speed, neighbours, settings);
    let mut twist = steer(angle_between(pose.facing(), direction), speed, settings);
    for way in [pose.facing(), direction] {
        twist.forward = twist.forward.min(safe_speed(position, way, neighbours, settings));
    }
    // While it turns, the vehicle does not face its aim, and may be facing a rack.
    let ahead = Segment::new(position, position + pose.facing() * settings.longest_braking());
    if let Some(room) = path.corridor.exit(ahead) {
        twist.forward = twist.forward.min(settings.speed_to_reach(0.0, room));
    }
    Some(twist)
}

/// Turns to remove `error`, the angle to the aim, and drives as far as it already faces the aim.
fn steer(error: f64, speed: f64, settings: &Settings) -> Twist {
    let without_overshoot = (settings.max_turn_acceleration * error.abs()).sqrt();
    let turn = (TURN_GAIN * error.abs()).min(without_overshoot).min(settings.max_turn_rate);
    let alignment = (1.0 - (error / WIDEST_DRIVING_ERROR).powi(2)).max(0.0);
    Twist { forward: speed.min(settings.max_speed) * alignment, turn: turn.copysign(error) }
}

/// As near to `wanted` as the acceleration limits allow, `elapsed` seconds after `last`.
pub(super) fn ramp(last: Twist, wanted: Twist, elapsed: f64, settings: &Settings) -> Twist {
    let towards =
        |from: f64, to: f64, rate: f64| to.clamp(from - rate * elapsed, from + rate * elapsed);
    Twist {
        forward: towards(last.forward, wanted.forward, settings.max_acceleration),
        turn: towards(last.turn, wanted.turn, settings.max_turn_acceleration),
    }
}
