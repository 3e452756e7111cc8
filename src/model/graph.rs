//! The road graph: the part of a site that does not change from minute to minute.

use std::sync::Arc;

use super::elements::{Lane, MAX_METRES};
use super::names::Names;
use super::spurs::Spurs;
use super::{Edge, EdgeId, Lists, ModelError, Role, Time, Vertex, VertexId};

/// By vertex: the lanes that leave it, or that reach it, sorted by neighbour.
fn lanes_by_vertex(vertex_count: usize, edges: &[Edge], reversed: bool) -> Lists<Lane> {
    let mut lanes = Vec::with_capacity(2 * edges.len());
    for (index, edge) in edges.iter().enumerate() {
        let (a, b) = if reversed { (edge.to, edge.from) } else { (edge.from, edge.to) };
        let id = EdgeId(index as u32);
        lanes.push((a.0, Lane { edge: id, neighbour: b }));
        if !edge.one_way && a != b {
            lanes.push((b.0, Lane { edge: id, neighbour: a }));
        }
    }
    lanes.sort_unstable_by_key(|&(vertex, lane)| (vertex, lane.neighbour, lane.edge));
    Lists::new(vertex_count, lanes)
}

/// Vertices and the lanes between them. Make one with a [`GraphBuilder`].
#[derive(Clone, Debug, PartialEq)]
pub struct RoadGraph {
    map: Arc<Map>,
    /// What one search adds to the map. [`Self::vertices`] and [`Self::edges`] leave it out.
    spurs: Option<Box<Spurs>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Map {
    frame: String,
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    lengths: Vec<f64>,
    names: Names,
    outgoing: Lists<Lane>,
    incoming: Lists<Lane>,
}

impl RoadGraph {
    /// The frame of the coordinates.
    pub fn frame(&self) -> &str {
        &self.map.frame
    }

    #[cfg(feature = "ros")]
    pub(crate) fn rename_frame(&mut self, frame: String) {
        Arc::make_mut(&mut self.map).frame = frame;
    }

    /// The vertices, in the order they were added.
    pub fn vertices(&self) -> &[Vertex] {
        &self.map.vertices
    }

    /// The edges, in the order they were added.
    pub fn edges(&self) -> &[Edge] {
        &self.map.edges
    }

    /// The vertex behind a handle of this graph.
    ///
    /// # Panics
    /// When the handle is of a larger graph.
    pub fn vertex(&self, id: VertexId) -> &Vertex {
        let in_spurs = || self.spurs()?.vertices.get(id.index() - self.map.vertices.len());
        self.map.vertices.get(id.index()).or_else(in_spurs).expect("a handle of this graph")
    }

    /// The edge behind a handle of this graph.
    pub fn edge(&self, id: EdgeId) -> &Edge {
        self.spurs().and_then(|spurs| spurs.edge(id)).unwrap_or_else(|| &self.map.edges[id.index()])
    }

    /// A handle on each vertex, in order.
    pub fn vertex_ids(&self) -> impl ExactSizeIterator<Item = VertexId> + use<> {
        (0..self.vertex_count() as u32).map(VertexId)
    }

    /// Finds a vertex by its id, or else by one of its [other names](Vertex::names).
    ///
    /// # Errors
    /// [`ModelError::UnknownVertex`], with the nearest name as a hint, or
    /// [`ModelError::AmbiguousName`].
    pub fn find(&self, id: &str) -> Result<VertexId, ModelError> {
        self.map.names.find(id, &self.map.vertices)
    }

    /// Like [`Self::find`], without the search for a hint.
    #[cfg_attr(not(feature = "ros"), allow(dead_code))]
    pub(crate) fn resolve(&self, name: &str) -> Option<VertexId> {
        self.map.names.resolve(name)
    }

    /// The vertex with this very id. For what a person has typed, use [`Self::resolve`].
    pub(crate) fn lookup(&self, id: &str) -> Option<VertexId> {
        self.map.names.lookup(id)
    }

    /// With the spurs.
    pub(crate) fn vertex_count(&self) -> usize {
        self.map.vertices.len() + self.spurs.as_ref().map_or(0, |spurs| spurs.vertices.len())
    }

    /// With the spurs.
    pub(crate) fn edge_count(&self) -> usize {
        self.map.edges.len() + self.spurs.as_ref().map_or(0, |spurs| spurs.added_edges)
    }

    pub(super) fn spurs(&self) -> Option<&Spurs> {
        self.spurs.as_deref()
    }

    pub(super) fn spurs_mut(&mut self) -> &mut Spurs {
        self.spurs.get_or_insert_default()
    }

    /// The edge's own length in metres, or else the straight line.
    pub(crate) fn length(&self, edge: EdgeId) -> f64 {
        self.map.lengths.get(edge.index()).copied().unwrap_or(0.0)
    }

    /// The unimpeded time for a vehicle, or `None` when the lane is barred to it.
    pub(crate) fn travel_time(&self, id: EdgeId, role: Role, speed: f64) -> Option<Time> {
        let edge = self.edge(id);
        let given = match role {
            Role::Convoy => edge.convoy_time,
            Role::Service => edge.service_time,
        };
        let from_length = || {
            self.length(id) / edge.speed_limit.map_or(speed, |limit| limit.min(speed))
                + edge.extra_time
        };
        edge.admits(role).then(|| Time::from_seconds(given.unwrap_or_else(from_length)))
    }

    /// The lanes that leave a vertex, sorted by neighbour.
    pub(crate) fn lanes_from(&self, vertex: VertexId) -> &[Lane] {
        let own = self.spurs().and_then(|spurs| spurs.lanes(vertex));
        own.map_or_else(|| self.map.outgoing.of(vertex.0), |lanes| &lanes.outgoing)
    }

    /// The lanes that reach a vertex, sorted by neighbour.
    pub(crate) fn lanes_into(&self, vertex: VertexId) -> &[Lane] {
        let own = self.spurs().and_then(|spurs| spurs.lanes(vertex));
        own.map_or_else(|| self.map.incoming.of(vertex.0), |lanes| &lanes.incoming)
    }

    /// The edges that can be driven from `from` to `to`.
    pub(crate) fn edges_from_to(
        &self,
        from: VertexId,
        to: VertexId,
    ) -> impl Iterator<Item = EdgeId> {
        let lanes = self.lanes_from(from);
        let first = lanes.partition_point(|lane| lane.neighbour < to);
        lanes[first..].iter().take_while(move |lane| lane.neighbour == to).map(|lane| lane.edge)
    }

    /// Whether any edge joins the two vertices, in either direction.
    pub(crate) fn has_road(&self, a: VertexId, b: VertexId) -> bool {
        self.edges_from_to(a, b).chain(self.edges_from_to(b, a)).next().is_some()
    }

    pub(crate) fn check_vertex(&self, id: VertexId) -> Result<(), ModelError> {
        if id.index() < self.vertex_count() { Ok(()) } else { Err(ModelError::ForeignVertex) }
    }
}

/// Collects and checks the parts of a [`RoadGraph`].
#[derive(Clone, Debug)]
pub struct GraphBuilder(Map);

impl Default for GraphBuilder {
    fn default() -> Self {
        Self(Map { frame: "map".to_owned(), ..Map::default() })
    }
}

impl GraphBuilder {
    /// An empty graph in the frame `map`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the frame of the coordinates.
    ///
    /// # Errors
    /// When the name is empty or holds a control character.
    pub fn set_frame(&mut self, frame: &str) -> Result<(), ModelError> {
        ModelError::check_name("frame", frame)?;
        frame.clone_into(&mut self.0.frame);
        Ok(())
    }

    /// Adds a vertex.
    ///
    /// # Errors
    /// When its id is taken or unfit, or a coordinate is not a finite number.
    pub fn add_vertex(&mut self, mut vertex: Vertex) -> Result<VertexId, ModelError> {
        ModelError::check_name("vertex id", &vertex.id)?;
        if !vertex.level.is_empty() {
            ModelError::check_name("level", &vertex.level)?;
        }
        vertex.zone.iter().try_for_each(|zone| ModelError::check_name("zone", zone))?;
        vertex.names.iter().try_for_each(|name| ModelError::check_name("names", name))?;
        for (field, value) in [("x", vertex.x), ("y", vertex.y)] {
            ModelError::check_range(field, value, -MAX_METRES..=MAX_METRES, "within ±1e9 metres")?;
        }
        let id = VertexId(self.0.vertices.len() as u32);
        if !self.0.names.add_id(&vertex.id, id) {
            return Err(ModelError::DuplicateVertex(vertex.id));
        }
        let names = std::mem::take(&mut vertex.names);
        self.0.vertices.push(vertex);
        for name in names {
            self.add_name(id, &name);
        }
        Ok(id)
    }

    /// Gives a vertex a further name, unless it has that one or no one could type it.
    pub(crate) fn add_name(&mut self, id: VertexId, name: &str) {
        let vertex = &mut self.0.vertices[id.index()];
        let is_fit = name != vertex.id && ModelError::check_name("names", name).is_ok();
        if is_fit && self.0.names.add_name(name, id) {
            vertex.names.push(name.to_owned());
        }
    }

    /// Finds a vertex added earlier.
    ///
    /// # Errors
    /// As [`RoadGraph::find`].
    pub fn find(&self, id: &str) -> Result<VertexId, ModelError> {
        self.0.names.find(id, &self.0.vertices)
    }

    pub(crate) fn lookup(&self, id: &str) -> Option<VertexId> {
        self.0.names.lookup(id)
    }

    /// Adds an edge. Self-loops, parallel and zero-length edges are fine.
    ///
    /// # Errors
    /// When a time, length or speed limit is out of range.
    pub fn add_edge(&mut self, edge: Edge) -> Result<EdgeId, ModelError> {
        let graph = &mut self.0;
        let position = |end: VertexId| graph.vertices.get(end.index()).map(Vertex::position);
        let (from, to) =
            position(edge.from).zip(position(edge.to)).ok_or(ModelError::ForeignVertex)?;
        edge.check()?;
        graph.lengths.push(edge.length.unwrap_or_else(|| (to - from).norm()));
        graph.edges.push(edge);
        Ok(EdgeId(graph.edges.len() as u32 - 1))
    }

    /// Finishes the graph.
    ///
    /// # Errors
    /// When it has no vertices.
    pub fn build(self) -> Result<RoadGraph, ModelError> {
        let mut graph = self.0;
        if graph.vertices.is_empty() {
            return Err(ModelError::EmptyGraph);
        }
        graph.outgoing = lanes_by_vertex(graph.vertices.len(), &graph.edges, false);
        graph.incoming = lanes_by_vertex(graph.vertices.len(), &graph.edges, true);
        Ok(RoadGraph { map: Arc::new(graph), spurs: None })
    }
}
