//! A graph's vertices by level.

use std::collections::HashMap;

use crate::model::{RoadGraph, VertexId};

/// Each level with its vertices, in the order of the map.
pub(super) fn by_level(graph: &RoadGraph) -> Vec<(&str, Vec<VertexId>)> {
    let (mut levels, mut places) = (Vec::new(), HashMap::new());
    for vertex in graph.vertex_ids() {
        let level = graph.vertex(vertex).level.as_str();
        let place = *places.entry(level).or_insert_with(|| {
            levels.push((level, Vec::new()));
            levels.len() - 1
        });
        levels[place].1.push(vertex);
    }
    levels
}
