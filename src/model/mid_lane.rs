//! Lays [`Spurs`](super::spurs::Spurs) over a graph.

use super::elements::Lane;
use super::spurs::{Lanes, replace};
use super::{Edge, EdgeId, ModelError, RoadGraph, Vertex, VertexId};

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
