//! What a differential-drive robot is told, and what it tells.

use nalgebra::Vector2;

use crate::model::layout::Pose;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Twist {
    /// Metres per second.
    pub forward: f64,
    /// Radians per second, to the left.
    pub turn: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Odometry {
    pub stamp: f64,
    pub pose: Pose,
    /// Metres per second, forwards.
    pub speed: f64,
}

impl Odometry {
    pub(crate) fn velocity(&self) -> Vector2<f64> {
        self.pose.facing() * self.speed
    }

    pub(crate) fn is_finite(&self) -> bool {
        let Pose { position, heading } = self.pose;
        [self.stamp, position.x, position.y, heading, self.speed].iter().all(|v| v.is_finite())
    }
}
