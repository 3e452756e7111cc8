//! The next few metres, as they would be driven with nobody else about.

use super::corridor::Corridor;
use crate::control::shared::geometry::{Point, Segment};

#[derive(Clone, Debug)]
pub(super) struct LocalPath {
    /// A line that starts beside the vehicle. Never empty.
    pub points: Vec<Point>,
    /// The room there is for leaving that line.
    pub corridor: Corridor,
    /// Metres per second, now.
    pub speed: f64,
}

impl LocalPath {
    /// The point so many metres along the line, or its end.
    pub fn at(&self, mut distance: f64) -> Point {
        for piece in self.points.windows(2).map(|ends| Segment::new(ends[0], ends[1])) {
            if distance <= piece.length() {
                return piece.at(distance);
            }
            distance -= piece.length();
        }
        self.points[self.points.len() - 1]
    }
}
