//! Long stretches on which oncoming vehicles cannot pass.

use serde::Serialize;

use crate::model::{RoadGraph, VertexId};

/// Metres. A shorter corridor is soon clear again.
const LONG_CORRIDOR: f64 = 20.0;

#[derive(Serialize)]
pub(super) struct Corridor<'g> {
    pub vertices: Vec<&'g str>,
    pub length: f64,
    pub dead_end: bool,
}

/// Chains of two-way lanes with no branch, longest first. A ring is none: it has a way round.
pub(super) fn corridors(graph: &RoadGraph) -> Vec<Corridor<'_>> {
    let two_way_length = |from, to| {
        graph.edges_from_to(to, from).next()?;
        graph.edges_from_to(from, to).map(|edge| graph.length(edge)).reduce(f64::min)
    };
    let around: Vec<_> = graph.vertex_ids().map(|vertex| neighbours(graph, vertex)).collect();
    let is_inside = |vertex: VertexId| {
        let others = &around[vertex.index()];
        others.len() == 2 && others.iter().all(|&other| two_way_length(vertex, other).is_some())
    };
    let mut found = Vec::new();
    for start in graph.vertex_ids().filter(|&vertex| !is_inside(vertex)) {
        for &second in &around[start.index()] {
            let (mut chain, mut last) = (vec![start, second], [start, second]);
            while is_inside(last[1]) {
                let others = &around[last[1].index()];
                last = [last[1], others[usize::from(others[0] == last[0])]];
                chain.push(last[1]);
            }
            let length = chain.windows(2).map(|lane| two_way_length(lane[0], lane[1]));
            let Some(length) = length.sum::<Option<f64>>() else { continue };
            // Each is walked from both of its ends.
            if length >= LONG_CORRIDOR && [start, second] < [last[1], last[0]] {
                let vertices = chain.iter().map(|&it| graph.vertex(it).id.as_str()).collect();
                let dead_end = [start, last[1]].iter().any(|end| around[end.index()].len() == 1);
                found.push(Corridor { vertices, length, dead_end });
            }
        }
    }
    found.sort_by(|a, b| b.length.total_cmp(&a.length));
    found
}

/// The other vertices that a lane joins it to, in either direction.
fn neighbours(graph: &RoadGraph, vertex: VertexId) -> Vec<VertexId> {
    let lanes = graph.lanes_from(vertex).iter().chain(graph.lanes_into(vertex));
    let mut others: Vec<_> = lanes.map(|it| it.neighbour).filter(|&it| it != vertex).collect();
    others.sort_unstable();
    others.dedup();
    others
}
