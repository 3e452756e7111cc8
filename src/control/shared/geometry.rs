//! Points and segments on the floor.

use crate::model::orders::Stop;

pub(crate) type Point = nalgebra::Point2<f64>;
pub(crate) type Vector = nalgebra::Vector2<f64>;

/// Metres below which two points count as one.
pub(crate) const TINY: f64 = 1e-6;
/// Metres. A shorter leg is a place where time passes, such as a lift.
pub(crate) const SHORTEST_LEG: f64 = 0.1;

pub(crate) fn right_of(direction: Vector) -> Vector {
    Vector::new(direction.y, -direction.x)
}

/// Radians from one direction to another, positive to the left.
pub(crate) fn angle_between(from: Vector, to: Vector) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub from: Point,
    pub to: Point,
}

impl Segment {
    pub fn new(from: Point, to: Point) -> Self {
        Self { from, to }
    }

    pub fn length(&self) -> f64 {
        (self.to - self.from).norm()
    }

    pub fn direction(&self) -> Option<Vector> {
        (self.to - self.from).try_normalize(TINY)
    }

    /// The point so many metres from the start, and no further than the ends.
    pub fn at(&self, along: f64) -> Point {
        self.direction().map_or(self.from, |way| self.from + way * along.clamp(0.0, self.length()))
    }

    /// How far beyond the start a point lies; negative before it.
    pub fn along(&self, point: Point) -> f64 {
        self.direction().map_or(0.0, |way| way.dot(&(point - self.from)))
    }

    pub fn nearest(&self, point: Point) -> Point {
        self.at(self.along(point))
    }

    pub fn distance(&self, point: Point) -> f64 {
        (point - self.nearest(point)).norm()
    }
}

pub(crate) fn centre_lines(stops: &[Stop]) -> impl Iterator<Item = Segment> {
    stops.windows(2).map(|ends| Segment::new(ends[0].position, ends[1].position))
}
