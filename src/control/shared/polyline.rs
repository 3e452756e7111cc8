//! A line through points, and the closely spaced poses along it that Nav2 needs.

use super::geometry::{Point, Segment, TINY};
use crate::model::layout::Pose;

/// Never empty.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polyline(Vec<Point>);

impl Polyline {
    pub(crate) fn new(start: Point, rest: impl IntoIterator<Item = Point>) -> Self {
        let mut points: Vec<_> = std::iter::once(start).chain(rest).collect();
        points.dedup_by(|a, b| (*a - *b).norm() < TINY);
        Self(points)
    }

    /// Poses at most `spacing` apart, every corner among them, each facing along the line.
    pub(crate) fn poses(&self, spacing: f64) -> impl Iterator<Item = Pose> {
        let heading = |piece: Segment| (piece.to.y - piece.from.y).atan2(piece.to.x - piece.from.x);
        let along = self.pieces().flat_map(move |piece| {
            let count = (piece.length() / spacing).ceil();
            (0..count as u64).map(move |step| Pose {
                position: piece.at(piece.length() * step as f64 / count),
                heading: heading(piece),
            })
        });
        let heading = self.pieces().last().map_or(0.0, heading);
        along.chain([Pose { position: self.end(), heading }])
    }

    pub(crate) fn points(&self) -> &[Point] {
        &self.0
    }

    pub(crate) fn end(&self) -> Point {
        self.0[self.0.len() - 1]
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = Segment> {
        self.0.windows(2).map(|ends| Segment::new(ends[0], ends[1]))
    }

    pub(crate) fn length(&self) -> f64 {
        self.pieces().map(|piece| piece.length()).sum()
    }

    pub(crate) fn distance(&self, point: Point) -> f64 {
        self.pieces().map(|piece| piece.distance(point)).fold((self.0[0] - point).norm(), f64::min)
    }

    /// Its first so many metres.
    pub(crate) fn cut(&self, mut metres: f64) -> Self {
        let ends = self.pieces().map_while(|piece| {
            let end = if metres >= piece.length() { piece.to } else { piece.at(metres) };
            let is_reached = metres > 0.0;
            metres -= piece.length();
            is_reached.then_some(end)
        });
        Self::new(self.0[0], ends)
    }
}
