//! Edges and vertices that are legal, but more often a slip of the hand.

use std::collections::HashMap;

use serde::Serialize;

use crate::model::{Edge, EdgeId, RoadGraph, Role};

const TOUCHING_METRES: f64 = 1e-3;
/// Outside this range a limit was probably given in another unit.
const USUAL_SPEEDS: std::ops::RangeInclusive<f64> = 0.02..=15.0;
/// An edge this many times longer than nine in ten of all probably has a wrong end.
const OUTLIER_FACTOR: f64 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Reason {
    SelfLoop,
    ZeroLength,
    Parallel,
    ShorterThanStraight,
    VeryLong,
    OddSpeedLimit,
    BarredToAll,
    Coincident,
}

impl Reason {
    pub fn description(self) -> &'static str {
        match self {
            Self::SelfLoop => "Edges from a vertex to itself",
            Self::ZeroLength => "Edges that take no time",
            Self::Parallel => "Parallel edges, of which the planner takes the fastest",
            Self::ShorterThanStraight => "Edges shorter than the straight line between their ends",
            Self::VeryLong => "Edges far longer than the rest",
            Self::OddSpeedLimit => "Speed limits below 0.02 or above 15 m/s",
            Self::BarredToAll => "Edges barred to every vehicle",
            Self::Coincident => "Vertices at one spot with no edge between them",
        }
    }
}

#[derive(Serialize)]
pub(super) struct Suspect<'g> {
    pub reason: Reason,
    pub from: &'g str,
    pub to: &'g str,
}

/// Sorted by reason, then in the order of the map.
pub(super) fn suspects(graph: &RoadGraph) -> Vec<Suspect<'_>> {
    let edges = || (0..graph.edges().len() as u32).map(EdgeId);
    let mut lengths: Vec<_> = edges().map(|edge| graph.length(edge)).filter(|&l| l > 0.0).collect();
    lengths.sort_unstable_by(f64::total_cmp);
    let usual_length = lengths.get(lengths.len().saturating_sub(1) * 9 / 10).copied();
    let longest = usual_length.map_or(f64::INFINITY, |length| length * OUTLIER_FACTOR);
    let mut found = Vec::new();
    for id in edges() {
        let Edge { from, to, .. } = *graph.edge(id);
        let (from, to) = (&graph.vertex(from).id, &graph.vertex(to).id);
        found.extend(reasons(graph, id, longest).map(|reason| Suspect { reason, from, to }));
    }
    let mut first_at = HashMap::new();
    for id in graph.vertex_ids() {
        let vertex = graph.vertex(id);
        let cell = [vertex.x, vertex.y].map(|metres| (metres / TOUCHING_METRES).round() as i64);
        let first = *first_at.entry((&vertex.level, cell)).or_insert(id);
        if first != id && !graph.has_road(first, id) {
            let (from, to) = (&graph.vertex(first).id, &vertex.id);
            found.push(Suspect { reason: Reason::Coincident, from, to });
        }
    }
    found.sort_by_key(|suspect| suspect.reason);
    found
}

fn reasons(graph: &RoadGraph, id: EdgeId, longest: f64) -> impl Iterator<Item = Reason> {
    let edge = graph.edge(id);
    let (from, to) = (graph.vertex(edge.from), graph.vertex(edge.to));
    let (length, is_loop) = (graph.length(id), edge.from == edge.to);
    let no_time = |given: Option<f64>| {
        given.map_or(length < TOUCHING_METRES && edge.extra_time == 0.0, |time| time == 0.0)
    };
    let shares_a_vehicle = |other: EdgeId| {
        [Role::Convoy, Role::Service].iter().any(|&r| edge.admits(r) && graph.edge(other).admits(r))
    };
    // Edges come sorted, so the earlier ones are in front.
    let has_earlier = |a, b| {
        graph.edges_from_to(a, b).take_while(|&other| other < id).take(8).any(shares_a_vehicle)
    };
    let is_parallel =
        has_earlier(edge.from, edge.to) || (!edge.one_way && has_earlier(edge.to, edge.from));
    let straight = (to.position() - from.position()).norm();
    [
        (Reason::SelfLoop, is_loop),
        (Reason::ZeroLength, !is_loop && (no_time(edge.convoy_time) || no_time(edge.service_time))),
        (Reason::Parallel, is_parallel),
        (Reason::ShorterThanStraight, from.level == to.level && length < 0.99 * straight),
        (Reason::VeryLong, length > longest),
        (Reason::OddSpeedLimit, edge.speed_limit.is_some_and(|v| !USUAL_SPEEDS.contains(&v))),
        (Reason::BarredToAll, edge.bars_convoy && edge.bars_service),
    ]
    .into_iter()
    .filter_map(|(reason, applies)| applies.then_some(reason))
}
