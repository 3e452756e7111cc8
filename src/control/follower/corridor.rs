//! The floor that a set of lanes covers.

use crate::control::shared::geometry::{Point, Segment, TINY};

/// Where a vehicle's centre may be: within `reach` of the centre line of one of the lanes.
#[derive(Clone, Debug)]
pub(super) struct Corridor {
    pub lanes: Vec<Segment>,
    pub reach: f64,
}

impl Corridor {
    const SAMPLE_SPACING: f64 = 0.08;

    fn distance(&self, point: Point) -> f64 {
        self.lanes.iter().map(|lane| lane.distance(point)).fold(f64::INFINITY, f64::min)
    }

    pub fn contains(&self, point: Point) -> bool {
        self.distance(point) <= self.reach + TINY
    }

    /// Whether a straight way stays inside. From outside, it only must not lead further out.
    pub fn allows(&self, way: Segment) -> bool {
        self.exit(way).is_none()
    }

    /// How far a straight way goes before it breaks that rule, if it does.
    pub fn exit(&self, way: Segment) -> Option<f64> {
        let reach = self.reach.max(self.distance(way.from)) + TINY;
        let holds_it = |lane: &Segment| lane.distance(way.from).max(lane.distance(way.to)) <= reach;
        if self.lanes.iter().any(holds_it) {
            return None;
        }
        let samples = (way.length() / Self::SAMPLE_SPACING).ceil() as u32;
        let mut starts = (0..samples).map(|n| f64::from(n) * Self::SAMPLE_SPACING);
        starts.find(|start| self.distance(way.at(start + Self::SAMPLE_SPACING)) > reach)
    }
}
