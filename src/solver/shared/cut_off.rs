//! Names the reason why no plan exists.

use super::instance::Instance;
use crate::solver::SolveError;

/// `reached` says by vertex whether the convoy can get there.
pub(crate) fn unreachable(instance: &Instance, reached: impl Fn(u32) -> bool) -> SolveError {
    let graph = instance.problem.graph();
    let name = |vertex: u32| graph.vertices()[vertex as usize].id.clone();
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
    SolveError::Unreachable {
        start: name(instance.convoy().start),
        goal: name(instance.goal),
        closed_roads: closed.into_iter().map(|(_, from, to)| (name(from), name(to))).collect(),
    }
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
