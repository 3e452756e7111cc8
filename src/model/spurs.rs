//! A few vertices and edges laid over a graph for one search, so that a vehicle can start in
//! mid-lane without a copy of the map.

use super::graph::Lane;
use super::{Edge, EdgeId, ModelError, RoadGraph, Vertex, VertexId};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Spurs {
    /// Their handles follow the map's.
    pub vertices: Vec<Vertex>,
    pub added_edges: usize,
    /// The added edges, and those that replace one of the map's, sorted.
    edges: Vec<(EdgeId, Edge)>,
    /// All the lanes of each vertex that an added edge touches, sorted.
    lanes: Vec<(VertexId, Lanes)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Lanes {
    pub outgoing: Vec<Lane>,
    pub incoming: Vec<Lane>,
}

/// A search asks for every vertex and edge, so the usual answer must come at once.
fn entry<K: Copy + Ord, V>(sorted: &[(K, V)], key: K) -> Option<&V> {
    if key < sorted.first()?.0 {
        return None;
    }
    sorted.binary_search_by_key(&key, |entry| entry.0).ok().map(|place| &sorted[place].1)
}

fn replace<K: Copy + Ord, V>(sorted: &mut Vec<(K, V)>, key: K, value: V) {
    match sorted.binary_search_by_key(&key, |entry| entry.0) {
        Ok(place) => sorted[place].1 = value,
        Err(place) => sorted.insert(place, (key, value)),
    }
}

impl Spurs {
    pub fn edge(&self, id: EdgeId) -> Option<&Edge> {
        entry(&self.edges, id)
    }

    pub fn lanes(&self, vertex: VertexId) -> Option<&Lanes> {
        entry(&self.lanes, vertex)
    }
}

/// A clone of a graph shares its map, and these leave that as it is. Only the search for one
/// convoy and the replay take such a graph.
#[cfg_attr(not(feature = "ros"), allow(dead_code))]
impl RoadGraph {
    /// Adds a vertex that no name finds and no lane reaches.
    pub(crate) fn add_spot(&mut self, spot: Vertex) -> VertexId {
        let id = VertexId(self.vertex_count() as u32);
        let spurs = self.spurs_mut();
        spurs.vertices.push(spot);
        replace(&mut spurs.lanes, id, Lanes::default());
        id
    }

    /// Adds a one-way edge from a spot. It has no length but what its times say.
    pub(crate) fn add_spur(&mut self, edge: Edge) -> Result<(), ModelError> {
        edge.check()?;
        let (id, from, to) = (EdgeId(self.edge_count() as u32), edge.from, edge.to);
        let [mut at_start, mut at_end] = [from, to].map(|vertex| Lanes {
            outgoing: self.lanes_from(vertex).to_vec(),
            incoming: self.lanes_into(vertex).to_vec(),
        });
        for (lanes, neighbour) in [(&mut at_start.outgoing, to), (&mut at_end.incoming, from)] {
            let place = lanes.partition_point(|lane| lane.neighbour <= neighbour);
            lanes.insert(place, Lane { edge: id, neighbour });
        }
        let spurs = self.spurs_mut();
        spurs.added_edges += 1;
        replace(&mut spurs.edges, id, Edge { one_way: true, ..edge });
        replace(&mut spurs.lanes, from, at_start);
        replace(&mut spurs.lanes, to, at_end);
        Ok(())
    }

    pub(crate) fn bar_to_convoy(&mut self, id: EdgeId) {
        let barred = Edge { bars_convoy: true, ..self.edge(id).clone() };
        replace(&mut self.spurs_mut().edges, id, barred);
    }

    /// The vertices at either end of a spur.
    pub(crate) fn spur_ends(&self) -> impl Iterator<Item = VertexId> {
        self.spurs().into_iter().flat_map(|spurs| &spurs.lanes).map(|&(vertex, _)| vertex)
    }
}
