//! Builds a graph from directed arcs, as the formats of other tools give them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unused::warn_of_units;
use crate::formats::document::Value;
use crate::formats::error::Result;
use crate::model::{Edge, GraphBuilder, RoadGraph, VertexId};

/// Joins each arc with an opposite one that is otherwise the same into one two-way edge.
#[derive(Default)]
pub(super) struct ArcPairing<'d> {
    edges: Vec<(Edge, Value<'d>)>,
    unpaired: FxHashMap<(VertexId, VertexId), Vec<usize>>,
}

impl<'d> ArcPairing<'d> {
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

    /// Of the arcs that claim to be two-way, those that have no arc back.
    pub fn lacking_a_way_back<'c>(
        &self,
        claims: &'c [(VertexId, VertexId, Value<'d>)],
    ) -> impl Iterator<Item = Value<'d>> + use<'c, 'd> {
        let mut all = FxHashSet::default();
        for (edge, _) in self.edges.iter().filter(|_| !claims.is_empty()) {
            all.insert((edge.from, edge.to));
            all.extend((!edge.one_way).then_some((edge.to, edge.from)));
        }
        claims.iter().filter(move |&&(from, to, _)| !all.contains(&(to, from))).map(|claim| claim.2)
    }

    pub fn finish(self, mut builder: GraphBuilder, root: Value<'_>) -> Result<RoadGraph> {
        for (edge, origin) in self.edges {
            builder.add_edge(edge).map_err(|error| origin.error(error))?;
        }
        let graph = builder.build().map_err(|error| root.error(error))?;
        warn_of_units(root.path(), &graph);
        Ok(graph)
    }
}

/// The vertex that a key of `entry` names.
pub(super) fn vertex_at(builder: &GraphBuilder, entry: Value<'_>, key: &str) -> Result<VertexId> {
    entry.vertex(key, |name| builder.find(name))
}

/// A key by which the author of an arc meant it to be two-way.
pub(super) fn two_way_claim(properties: Value<'_>) -> Option<Value<'_>> {
    let says = |key, flag| properties.get(key).filter(|value| value.as_flag() == Some(flag));
    let two_way = ["bidirectional", "is_bidirectional"].into_iter().find_map(|key| says(key, true));
    two_way.or_else(|| ["one_way", "oneway"].into_iter().find_map(|key| says(key, false)))
}

/// Gives a vertex the names that these keys of `entry` hold.
pub(super) fn add_names(
    builder: &mut GraphBuilder,
    vertex: VertexId,
    entry: Value<'_>,
    keys: &[&str],
) {
    for name in keys.iter().filter_map(|key| entry.get(key)?.as_text()) {
        builder.add_name(vertex, name.trim());
    }
}
