//! The parts of a graph within which every vertex can reach every other.

use crate::model::{Edge, RoadGraph, VertexId};

/// A strong component.
pub(super) struct Component {
    pub vertices: Vec<VertexId>,
    /// Whether a way leads here from the main part.
    pub can_be_reached: bool,
    /// Whether a way leads from here to the main part.
    pub can_be_left: bool,
}

/// The parts over the usable edges, largest first. The first is the main part.
pub(super) fn parts(graph: &RoadGraph, usable: impl Fn(&Edge) -> bool) -> Vec<Component> {
    let walk =
        |start, backwards, seen: &mut [bool]| finish_order(graph, &usable, start, backwards, seen);
    let unseen = || vec![false; graph.vertices().len()];
    // Kosaraju's algorithm.
    let mut seen = unseen();
    let order: Vec<_> = graph.vertex_ids().flat_map(|v| walk(v, false, &mut seen)).collect();
    let mut seen = unseen();
    let mut components: Vec<_> =
        order.iter().rev().map(|&v| walk(v, true, &mut seen)).filter(|c| !c.is_empty()).collect();
    for component in &mut components {
        component.sort_unstable();
    }
    components.sort_by_key(|component| (std::cmp::Reverse(component.len()), component[0]));
    let [from_main, to_main] = [false, true].map(|backwards| {
        let mut seen = unseen();
        walk(components[0][0], backwards, &mut seen);
        seen
    });
    let part = |vertices: Vec<VertexId>| Component {
        can_be_reached: from_main[vertices[0].index()],
        can_be_left: to_main[vertices[0].index()],
        vertices,
    };
    components.into_iter().map(part).collect()
}

/// The unseen vertices that a depth-first search finds, in the order it is done with them.
fn finish_order(
    graph: &RoadGraph,
    usable: impl Fn(&Edge) -> bool,
    start: VertexId,
    backwards: bool,
    seen: &mut [bool],
) -> Vec<VertexId> {
    let lanes =
        |vertex| if backwards { graph.lanes_into(vertex) } else { graph.lanes_from(vertex) };
    let mut order = Vec::new();
    if std::mem::replace(&mut seen[start.index()], true) {
        return order;
    }
    let mut stack = vec![(start, lanes(start).iter())];
    while let Some((vertex, rest)) = stack.last_mut() {
        if let Some(lane) = rest.find(|l| !seen[l.neighbour.index()] && usable(graph.edge(l.edge)))
        {
            seen[lane.neighbour.index()] = true;
            stack.push((lane.neighbour, lanes(lane.neighbour).iter()));
        } else {
            order.push(*vertex);
            stack.pop();
        }
    }
    order
}
