//! A few vertices and edges laid over a graph for one search, so that a vehicle can start in
//! mid-lane without a copy of the map.

use super::elements::{Edge, EdgeId, Lane, Vertex, VertexId};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Spurs {
    /// Their handles follow the map's.
    pub vertices: Vec<Vertex>,
    pub added_edges: usize,
    /// The added edges, and those that replace one of the map's, sorted.
    pub edges: Vec<(EdgeId, Edge)>,
    /// All the lanes of each vertex that an added edge touches, sorted.
    pub lanes: Vec<(VertexId, Lanes)>,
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

pub(super) fn replace<K: Copy + Ord, V>(sorted: &mut Vec<(K, V)>, key: K, value: V) {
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
