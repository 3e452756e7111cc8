//! The line that a vehicle drives: its route, shifted to the right of each lane.

use std::f64::consts::FRAC_PI_2;

use crate::control::shared::geometry::{
    Point, SHORTEST_LEG, Segment, TINY, Vector, angle_between, centre_lines, right_of,
};
use crate::model::orders::Stop;

/// Radians. A sharper corner is turned on the spot.
const SHARPEST_ROLLING_TURN: f64 = 1.1 * FRAC_PI_2;

/// The way from one stop to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub centre: Segment,
    /// To the right of the centre, and cut or extended to meet its neighbours.
    pub line: Segment,
    /// A leg of no length, such as a lift, keeps the direction of the one before.
    pub direction: Vector,
    /// Radians to the next leg, positive to the left.
    pub turn: f64,
}

impl Leg {
    pub fn ends_in_hairpin(&self) -> bool {
        self.turn.abs() > SHARPEST_ROLLING_TURN
    }

    /// Metres left to a point of this leg, along the lane; negative once past it.
    pub fn distance_to(&self, point: Point, from: Point) -> f64 {
        self.direction.dot(&(point - from))
    }
}

/// Metres per second between two stops, the repair left out. `None` without time or length.
pub(super) fn planned_speed(ends: &[Stop]) -> Option<f64> {
    let (from, to) = (&ends[0], &ends[1]);
    let driving_time = to.arrive - from.depart - to.passage.repair_seconds().unwrap_or(0.0);
    let length = (to.position - from.position).norm();
    (driving_time > TINY && length >= SHORTEST_LEG).then(|| length / driving_time)
}

pub(super) fn lay_legs(stops: &[Stop], keep_right: f64) -> Vec<Leg> {
    let mut direction = centre_lines(stops).find_map(|c| c.direction()).unwrap_or_else(Vector::x);
    let mut legs: Vec<Leg> = Vec::new();
    for centre in centre_lines(stops) {
        direction = centre.direction().unwrap_or(direction);
        let shift = right_of(direction) * keep_right;
        let mut line = Segment::new(centre.from + shift, centre.to + shift);
        if let Some(before) = legs.last_mut() {
            before.turn = angle_between(before.direction, direction);
            if !before.ends_in_hairpin() {
                let mitre = keep_right * (before.turn / 2.0).tan();
                before.line.to += before.direction * mitre.max(-before.centre.length() / 2.0);
                line.from -= direction * mitre.max(-centre.length() / 2.0);
            }
        }
        legs.push(Leg { centre, line, direction, turn: 0.0 });
    }
    legs
}
