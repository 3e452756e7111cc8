//! The yardstick: a plain Dijkstra search from the convoy's start to every vertex.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;
use std::time::Instant;

use assisted_planner::model::Problem;

/// Seconds for one search: the best of several, without building the adjacency lists.
pub fn dijkstra_seconds(problem: &Problem) -> f64 {
    let graph = problem.graph();
    let mut arcs = vec![Vec::new(); graph.vertices().len()];
    for edge in graph.edges() {
        let time = edge.convoy_time.unwrap_or(1.0) as u64;
        arcs[edge.from.index()].push((edge.to.index(), time));
        arcs[edge.to.index()].push((edge.from.index(), time));
    }
    let once = |_| {
        let started = Instant::now();
        black_box(dijkstra(black_box(&arcs), problem.convoy().start.index()));
        started.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::INFINITY, f64::min)
}

fn dijkstra(arcs: &[Vec<(usize, u64)>], source: usize) -> Vec<u64> {
    let mut times = vec![u64::MAX; arcs.len()];
    times[source] = 0;
    let mut open = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((time, vertex))) = open.pop() {
        if time > times[vertex] {
            continue;
        }
        for &(next, travel) in &arcs[vertex] {
            if time + travel < times[next] {
                times[next] = time + travel;
                open.push(Reverse((time + travel, next)));
            }
        }
    }
    times
}
