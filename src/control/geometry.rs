//! Segments, and the floor that a set of lanes covers.

pub(super) type Point = nalgebra::Point2<f64>;
pub(super) type Vector = nalgebra::Vector2<f64>;

/// Metres below which two points count as one.
pub(super) const TINY: f64 = 1e-6;

pub(super) fn right_of(direction: Vector) -> Vector {
    Vector::new(direction.y, -direction.x)
}

/// Radians from one direction to another, positive to the left.
pub(super) fn angle_between(from: Vector, to: Vector) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Segment {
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
