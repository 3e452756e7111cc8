//! Builds a graph from directed arcs, as the formats of other tools give them.

use rustc_hash::FxHashMap;

use crate::formats::document::Value;
use crate::formats::error::Result;
use crate::model::{Edge, GraphBuilder, RoadGraph, VertexId};

/// Joins each arc with an opposite one that is otherwise the same into one two-way edge.
#[derive(Default)]
pub(super) struct Arcs<'d> {
    edges: Vec<(Edge, Value<'d>)>,
    unpaired: FxHashMap<(VertexId, VertexId), Vec<usize>>,
}

impl<'d> Arcs<'d> {
    /// `origin` takes the blame if the arc is refused.
    pub fn add(&mut self, mut arc: Edge, origin: Value<'d>) {
        // Looking through every parallel arc would take quadratic time; unpaired arcs work as well.
        const PARALLELS_TRIED: usize = 16;
        arc.one_way = true;
        let opposite = Edge { from: arc.to, to: arc.from, ..arc.clone() };
        if let Some(waiting) = self.unpaired.get_mut(&(arc.to, arc.from))
            && let Some(found) =
                waiting.iter().take(PARALLELS_TRIED).position(|&i| self.edges[i].0 == opposite)
        {
            self.edges[waiting.swap_remove(found)].0.one_way = false;
            if waiting.is_empty() {
                self.unpaired.remove(&(arc.to, arc.from));
            }
            return;
        }
        if arc.from != arc.to {
            self.unpaired.entry((arc.from, arc.to)).or_default().push(self.edges.len());
        }
        self.edges.push((arc, origin));
    }

    pub fn finish(self, mut builder: GraphBuilder, root: Value<'_>) -> Result<RoadGraph> {
        for (edge, origin) in self.edges {
            builder.add_edge(edge).map_err(|error| origin.error(error))?;
        }
        builder.build().map_err(|error| root.error(error))
    }
}

/// The vertex that a key of `entry` names.
pub(super) fn vertex_at(builder: &GraphBuilder, entry: Value<'_>, key: &str) -> Result<VertexId> {
    entry.vertex(key, |name| builder.find(name))
}
