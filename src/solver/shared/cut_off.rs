//! Names the reason why no plan exists.

use std::collections::VecDeque;

use super::instance::Instance;
use crate::model::{EdgeId, RoadGraph, VertexId};
use crate::solver::SolveError;

/// `reached` says by vertex whether the convoy can get there.
pub(crate) fn unreachable(instance: &Instance, reached: impl Fn(u32) -> bool) -> SolveError {
    let graph = instance.problem.graph();
    let name = |vertex: u32| graph.vertex(VertexId(vertex)).id.clone();
    // Search back from the goal, so that closed roads which lead elsewhere are not blamed.
    let mut seen = vec![false; instance.vertex_count];
    seen[instance.goal as usize] = true;
    let (mut pending, mut closed) = (vec![instance.goal], Vec::new());
    while let Some(vertex) = pending.pop() {
        for arc in instance.convoy().network.backwards().of(vertex) {
            if reached(arc.to) {
                closed.push((arc.road, arc.to, vertex));
            } else if !std::mem::replace(&mut seen[arc.to as usize], true) {
                pending.push(arc.to);
            }
        }
    }
    closed.sort_unstable();
    let (mut one_way_lanes, mut barred_lanes) = (Vec::new(), Vec::new());
    if closed.is_empty() {
        let (start, goal) = (VertexId(instance.convoy().start), VertexId(instance.goal));
        for edge in fewest_faults(graph, start, goal).into_iter().map(|edge| graph.edge(edge)) {
            let lanes = if edge.bars_convoy { &mut barred_lanes } else { &mut one_way_lanes };
            lanes.push((name(edge.from.0), name(edge.to.0)));
        }
    }
    SolveError::Unreachable {
        convoy: None,
        one_way_lanes: one_way_lanes.into(),
        barred_lanes: barred_lanes.into(),
        start: name(instance.convoy().start),
        goal: name(instance.goal),
        closed_roads: closed.into_iter().map(|(_, from, to)| (name(from), name(to))).collect(),
    }
}

/// The edges that a convoy may not drive as it would have to, on the way that has fewest of them.
fn fewest_faults(graph: &RoadGraph, start: VertexId, goal: VertexId) -> Vec<EdgeId> {
    // By vertex: the next vertex towards the goal, and the edge to it if that is at fault.
    let mut onward = vec![None; graph.vertex_count()];
    let mut pending = VecDeque::from([(goal, goal, None)]);
    while let Some((vertex, next, fault)) = pending.pop_front() {
        if onward[vertex.index()].is_some() {
            continue;
        }
        onward[vertex.index()] = Some((next, fault));
        for lane in graph.lanes_into(vertex).iter().chain(graph.lanes_from(vertex)) {
            let edge = graph.edge(lane.edge);
            if edge.leads(lane.neighbour, vertex) && !edge.bars_convoy {
                pending.push_front((lane.neighbour, vertex, None));
            } else {
                pending.push_back((lane.neighbour, vertex, Some(lane.edge)));
            }
        }
    }
    let way = std::iter::successors(onward[start.index()], |&(next, _)| {
        onward[next.index()].filter(|_| next != goal)
    });
    way.filter_map(|(_, fault)| fault).collect()
}

/// By vertex: whether the convoy can get there without help.
pub(crate) fn reached_alone(instance: &Instance) -> Vec<bool> {
    let convoy = instance.convoy();
    let mut reached = vec![false; instance.vertex_count];
    reached[convoy.start as usize] = true;
    let mut pending = vec![convoy.start];
    while let Some(vertex) = pending.pop() {
        for arc in convoy.network.out.of(vertex) {
            let open = convoy.soonest(arc, convoy.ready, &instance.underway).0.is_finite();
            if open && !std::mem::replace(&mut reached[arc.to as usize], true) {
                pending.push(arc.to);
            }
        }
    }
    reached
}
