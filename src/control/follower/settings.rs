//! A follower's limits and size, and the distances that follow from them.

use crate::model::layout::{LANE_WIDTH, PASSING_GAP, ROBOT_RADIUS, strip_width};

/// Seconds from a measurement until the wheels act on it, that braking distances allow for.
const REACTION_TIME: f64 = 0.1;
/// Metres from the centre line that a vehicle may get while it keeps to that line, in a wide lane.
const CENTRE_LINE_REACH: f64 = 0.15;
/// The same in the narrowest. With less, no robot could steer.
const SMALLEST_REACH: f64 = 0.03;

/// Metres, seconds and radians. Every value is above zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub max_speed: f64,
    pub max_acceleration: f64,
    pub max_turn_rate: f64,
    pub max_turn_acceleration: f64,
    /// Of the circle round the largest vehicle.
    pub radius: f64,
    pub lane_width: f64,
    pub odometry_timeout: f64,
    /// The planner keeps the vehicles apart, and counts on each to stay on the centre line.
    pub single_file: bool,
    /// The robot is called to do a repair. If not, it stands for the repair's time.
    pub has_repair_service: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_speed: 2.0,
            max_acceleration: 1.5,
            max_turn_rate: 2.0,
            max_turn_acceleration: 4.0,
            radius: ROBOT_RADIUS,
            lane_width: LANE_WIDTH,
            odometry_timeout: 0.5,
            single_file: false,
            has_repair_service: false,
        }
    }
}

impl Settings {
    /// Between the centres of two vehicles that pass.
    pub(super) fn spacing(&self) -> f64 {
        strip_width(self.radius)
    }

    /// Between centres: the least that a path may plan for.
    pub(super) fn clearance(&self) -> f64 {
        self.spacing() - 0.4 * PASSING_GAP
    }

    /// Between centres: far enough that neither vehicle has to slow much for the other.
    pub(super) fn wide_berth(&self) -> f64 {
        1.4 * self.spacing()
    }

    /// Between centres: where vehicles that close in on each other have come to a stand.
    pub(super) fn standoff(&self) -> f64 {
        self.spacing() - 0.8 * PASSING_GAP
    }

    /// In single file, and in lanes too narrow for two, there is nothing to gain by keeping right.
    pub(super) fn keeps_to_centre_line(&self) -> bool {
        self.single_file || self.lane_width < 2.0 * self.spacing()
    }

    /// From the centre line to the middle of the outermost strip.
    pub(super) fn shoulder(&self) -> f64 {
        ((self.lane_width - self.spacing()) / 2.0).max(0.0)
    }

    /// How far from the centre line a vehicle may get: a little beyond the shoulder.
    pub(super) fn reach(&self) -> f64 {
        if self.keeps_to_centre_line() {
            let room = self.lane_width / 2.0 - self.radius;
            return (0.6 * room).clamp(SMALLEST_REACH, CENTRE_LINE_REACH);
        }
        self.shoulder() + PASSING_GAP / 4.0
    }

    /// From the centre line to the line that a vehicle drives on.
    pub(super) fn keep_right(&self) -> f64 {
        if self.keeps_to_centre_line() { 0.0 } else { self.spacing() / 2.0 }
    }

    /// Metres along the path to the point that the vehicle steers at. Steering at it cuts a
    /// corner by about a quarter of that.
    pub(super) fn look_ahead(&self, speed: f64) -> f64 {
        if self.keeps_to_centre_line() {
            2.0 * self.reach() + 0.2 * speed
        } else {
            0.5 + 0.4 * speed
        }
    }

    /// Metres by which a vehicle may miss a point, and have reached it.
    pub(super) fn tolerance(&self) -> f64 {
        self.reach().min(0.1)
    }

    /// The highest speed from which the vehicle can slow to `then` within `distance`.
    pub(super) fn speed_to_reach(&self, then: f64, distance: f64) -> f64 {
        if distance <= 0.0 {
            return then;
        }
        // Planning on less than the limit leaves a reserve for a robot that lags.
        let braking = 0.8 * self.max_acceleration;
        let lag = braking * REACTION_TIME;
        ((then + lag).powi(2) + 2.0 * braking * distance).sqrt() - lag
    }

    /// Metres in which the vehicle surely stops from full speed.
    pub(super) fn longest_braking(&self) -> f64 {
        self.max_speed * (REACTION_TIME + self.max_speed / self.max_acceleration)
    }

    /// The speed at which a corner of so many radians is rounded tightly.
    pub(super) fn corner_speed(&self, angle: f64) -> f64 {
        let cut = (2.0 * self.reach()).min(0.3);
        (self.max_turn_rate * cut / (angle.abs() / 2.0).tan()).min(self.max_speed)
    }
}
