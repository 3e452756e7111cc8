//! From a direction and a speed to a command within the robot's limits.

use std::f64::consts::FRAC_PI_3;

use super::{Settings, Twist};

/// Radians per second of turn for each radian of heading error.
const TURN_GAIN: f64 = 4.0;
/// With a larger heading error, the robot turns on the spot.
const WIDEST_DRIVING_ERROR: f64 = FRAC_PI_3;

/// Turns to remove `error`, the angle to the aim, and drives as far as it already faces the aim.
pub(super) fn steer(error: f64, speed: f64, settings: &Settings) -> Twist {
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
