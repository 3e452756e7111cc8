//! Which of the vehicles that are never moved shuts a convoy off from its goal.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::model::{Role, VertexId};
use crate::solver::traffic::{Aim, Aisles, Duty};

/// The first of them, by its place in `duties`, on the way that meets the fewest, and the vertex
/// that it shuts off. `None` when there is a way past them all.
pub(super) fn immovable_in_the_way(
    aisles: &Aisles,
    duties: &[Duty],
    start: VertexId,
    goal: VertexId,
) -> Option<(usize, VertexId)> {
    let staying = duties.iter().enumerate().filter(|(_, duty)| duty.aim == Aim::Stay);
    let claims =
        staying.flat_map(|(index, duty)| duty.claims.iter().map(move |claim| (claim, index)));
    let walls: FxHashMap<_, _> =
        claims.filter(|(it, _)| !it.1.is_finite()).map(|(it, index)| (it.0, index)).collect();
    let graph = aisles.graph();
    let mut is_seen = vec![false; graph.vertices().len()];
    let mut open = VecDeque::from([(start, None)]);
    while let Some((vertex, first)) = open.pop_front() {
        if vertex == goal {
            return first;
        }
        if std::mem::replace(&mut is_seen[vertex.index()], true) {
            continue;
        }
        for lane in
            graph.lanes_from(vertex).iter().filter(|it| graph.edge(it.edge).admits(Role::Convoy))
        {
            match aisles.of_edge(lane.edge).find_map(|it| walls.get(&it)) {
                Some(&wall) => {
                    open.push_back((lane.neighbour, first.or(Some((wall, lane.neighbour)))));
                }
                None => open.push_front((lane.neighbour, first)),
            }
        }
    }
    None
}
