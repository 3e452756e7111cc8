//! Vertices and edges, and the handles on them.

use nalgebra::Point2;

use super::{ModelError, Role};

pub(super) const MAX_METRES: f64 = 1e9;

/// A handle on a vertex of one [`RoadGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(pub(crate) u32);

/// A handle on an edge of one [`RoadGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub(crate) u32);

impl VertexId {
    /// Its place in [`RoadGraph::vertices`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl EdgeId {
    /// Its place in [`RoadGraph::edges`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One direction of an edge, seen from one of its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lane {
    pub edge: EdgeId,
    /// The other end.
    pub neighbour: VertexId,
}

/// Every edge between two vertices, in both directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Road(VertexId, VertexId);

impl Road {
    pub(crate) fn between(a: VertexId, b: VertexId) -> Self {
        Self(a.min(b), a.max(b))
    }
}

/// A named place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// The site's own name for it.
    pub id: String,
    /// Metres, in the graph's frame.
    pub x: f64,
    /// Metres, in the graph's frame.
    pub y: f64,
    /// The floor's name; empty on a site with one level.
    pub level: String,
    /// In single file, one vehicle at a time is on the vertices and edges of a zone.
    pub zone: Option<String>,
    /// In single file, a service vehicle that moves does not end here.
    pub no_parking: bool,
    /// Other names for it. One that is no id, and that no other vertex has, stands for the id.
    pub names: Vec<String>,
}

impl Vertex {
    /// A vertex on the unnamed level.
    pub fn new(id: impl Into<String>, x: f64, y: f64) -> Self {
        let (level, names) = (String::new(), Vec::new());
        Self { id: id.into(), x, y, level, zone: None, no_parking: false, names }
    }

    pub(crate) fn position(&self) -> Point2<f64> {
        Point2::new(self.x, self.y)
    }
}

/// A lane between two vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Where it starts.
    pub from: VertexId,
    /// Where it ends.
    pub to: VertexId,
    /// Whether it can be driven only from `from` to `to`.
    pub one_way: bool,
    /// Metres, where that is not the straight line between its ends.
    pub length: Option<f64>,
    /// Metres per second.
    pub speed_limit: Option<f64>,
    /// Seconds for a door, lift or dock, added to a time that comes from length.
    pub extra_time: f64,
    /// The convoy's seconds, instead of a time from length.
    pub convoy_time: Option<f64>,
    /// Every service vehicle's seconds, instead of a time from length.
    pub service_time: Option<f64>,
    /// The convoy may never use it.
    pub bars_convoy: bool,
    /// Service vehicles may never use it.
    pub bars_service: bool,
    /// In single file, one vehicle at a time is on the vertices and edges of a zone.
    pub zone: Option<String>,
}

impl Edge {
    /// A straight two-way lane, open to all.
    pub fn new(from: VertexId, to: VertexId) -> Self {
        Self {
            from,
            to,
            one_way: false,
            length: None,
            speed_limit: None,
            extra_time: 0.0,
            convoy_time: None,
            service_time: None,
            bars_convoy: false,
            bars_service: false,
            zone: None,
        }
    }

    pub(crate) fn admits(&self, role: Role) -> bool {
        match role {
            Role::Convoy => !self.bars_convoy,
            Role::Service => !self.bars_service,
        }
    }

    pub(crate) fn leads(&self, from: VertexId, to: VertexId) -> bool {
        (self.from, self.to) == (from, to) || (!self.one_way && (self.to, self.from) == (from, to))
    }

    pub(super) fn check(&self) -> Result<(), ModelError> {
        if let Some(length) = self.length {
            ModelError::check_range("length", length, 0.0..=MAX_METRES, "from 0 to 1e9 metres")?;
        }
        if let Some(limit) = self.speed_limit {
            ModelError::check_speed("speed_limit", limit)?;
        }
        self.zone.iter().try_for_each(|zone| ModelError::check_name("zone", zone))?;
        ModelError::check_time("extra_time", self.extra_time)?;
        ModelError::check_time("convoy_time", self.convoy_time.unwrap_or(0.0))?;
        ModelError::check_time("service_time", self.service_time.unwrap_or(0.0))
    }
}
