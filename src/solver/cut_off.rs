//! Names the reason why no plan exists.

use super::SolveError;
use super::site::Site;

/// `reached` says by vertex whether the convoy can get there.
pub(super) fn unreachable(site: &Site, reached: impl Fn(u32) -> bool) -> SolveError {
    let graph = site.problem.graph();
    let name = |vertex: u32| graph.vertices()[vertex as usize].id.clone();
    // Search back from the goal, so that closed roads which lead elsewhere are not blamed.
    let mut seen = vec![false; site.vertex_count];
    seen[site.goal as usize] = true;
    let (mut pending, mut closed) = (vec![site.goal], Vec::new());
    while let Some(vertex) = pending.pop() {
        for arc in site.convoy().network.backwards().of(vertex) {
            if reached(arc.to) {
                closed.push((arc.road, arc.to, vertex));
            } else if !std::mem::replace(&mut seen[arc.to as usize], true) {
                pending.push(arc.to);
            }
        }
    }
    closed.sort_unstable();
    SolveError::Unreachable {
        start: name(site.convoy().start),
        goal: name(site.goal),
        closed_roads: closed.into_iter().map(|(_, from, to)| (name(from), name(to))).collect(),
    }
}

/// By vertex: whether the convoy can get there without help.
pub(super) fn reached_alone(site: &Site) -> Vec<bool> {
    let convoy = site.convoy();
    let mut reached = vec![false; site.vertex_count];
    reached[convoy.start as usize] = true;
    let mut pending = vec![convoy.start];
    while let Some(vertex) = pending.pop() {
        for arc in convoy.network.out.of(vertex) {
            let open = convoy.soonest(arc, convoy.ready, &site.underway).0.is_finite();
            if open && !std::mem::replace(&mut reached[arc.to as usize], true) {
                pending.push(arc.to);
            }
        }
    }
    reached
}
