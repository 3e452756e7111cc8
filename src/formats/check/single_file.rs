//! What a map makes hard for vehicles that cannot pass each other.

use std::collections::BTreeSet;

use rstar::PointDistance;
use rstar::primitives::Line;
use serde::Serialize;

use super::corridors::{Corridor, corridors};
use crate::formats::words::{decimal, some_of};
use crate::model::{Edge, RoadGraph, Traffic, VertexId};
use crate::solver::traffic::{Overlap, first_overlaps};

/// Of each kind, since a heap of n vertices has n² pairs.
const MOST_FOUND: usize = 10_000;

#[derive(Serialize)]
pub(super) struct Findings<'g> {
    clearance: f64,
    crossings: Vec<LaneCrossing<'g>>,
    close_vertices: Vec<CloseVertices<'g>>,
    close_to_lanes: Vec<CloseToLane<'g>>,
    corridors: Vec<Corridor<'g>>,
}

#[derive(Serialize)]
struct LaneCrossing<'g> {
    lanes: [[&'g str; 2]; 2],
}

#[derive(Serialize)]
struct CloseVertices<'g> {
    vertices: [&'g str; 2],
    distance: f64,
}

#[derive(Serialize)]
struct CloseToLane<'g> {
    vertex: &'g str,
    lane: [&'g str; 2],
    distance: f64,
}

impl<'g> Findings<'g> {
    pub fn of(graph: &'g RoadGraph, traffic: Traffic) -> Self {
        // The edges of one road are one finding.
        let road = |edge| {
            let Edge { from, to, .. } = *graph.edge(edge);
            sorted([from, to])
        };
        let (mut crossings, mut close, mut beside) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for overlap in first_overlaps(graph, traffic.clearance(), MOST_FOUND) {
            match overlap {
                Overlap::Crossing(a, b) => crossings.insert(sorted([road(a), road(b)])),
                Overlap::Vertices(a, b) => close.insert([a, b]),
                Overlap::VertexAndEdge(vertex, edge) => beside.insert((vertex, road(edge))),
            };
        }
        let id = |vertex| graph.vertex(vertex).id.as_str();
        let point = |vertex| <[f64; 2]>::from(graph.vertex(vertex).position());
        let crossing =
            |roads: [[VertexId; 2]; 2]| LaneCrossing { lanes: roads.map(|it| it.map(id)) };
        let close_vertices = |[a, b]: [VertexId; 2]| CloseVertices {
            vertices: [id(a), id(b)],
            distance: point(a).distance_2(&point(b)).sqrt(),
        };
        let close_to_lane = |(vertex, [from, to]): (VertexId, [VertexId; 2])| CloseToLane {
            vertex: id(vertex),
            lane: [id(from), id(to)],
            distance: Line::new(point(from), point(to)).distance_2(&point(vertex)).sqrt(),
        };
        Self {
            clearance: traffic.clearance(),
            crossings: crossings.into_iter().map(crossing).collect(),
            close_vertices: close.into_iter().map(close_vertices).collect(),
            close_to_lanes: beside.into_iter().map(close_to_lane).collect(),
            corridors: corridors(graph),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.crossings.len()
            + self.close_vertices.len()
            + self.close_to_lanes.len()
            + self.corridors.len()
            == 0
    }

    pub fn lines(&self) -> Vec<String> {
        let clearance = decimal(self.clearance);
        if self.is_empty() {
            return vec![format!("Nothing hinders single file with a clearance of {clearance} m.")];
        }
        let lane = |[from, to]: [&str; 2]| format!("{from} - {to}");
        let crossings = self.crossings.iter().map(|it| it.lanes.map(lane).join(" over "));
        let vertices = (self.close_vertices.iter())
            .map(|it| format!("{} ({} m)", it.vertices.join(" and "), decimal(it.distance)));
        let lanes = (self.close_to_lanes.iter())
            .map(|it| format!("{} to {} ({} m)", it.vertex, lane(it.lane), decimal(it.distance)));
        let corridors = self.corridors.iter().map(|it| {
            let (from, to) = (it.vertices[0], it.vertices[it.vertices.len() - 1]);
            let end = if it.dead_end { ", a dead end" } else { "" };
            format!("{from} to {to} ({} m{end})", decimal(it.length))
        });
        let kinds = [
            ("lanes that cross without a vertex", some_of(crossings)),
            ("vertices closer than the clearance", some_of(vertices)),
            ("vertices closer than the clearance to a lane", some_of(lanes)),
            ("long two-way corridors with no siding", some_of(corridors)),
        ];
        let found = kinds.into_iter().filter(|(_, found)| !found.is_empty());
        std::iter::once(format!("In single file, with a clearance of {clearance} m:"))
            .chain(found.map(|(kind, found)| format!("  {kind}: {found}")))
            .collect()
    }
}

fn sorted<T: Ord>([a, b]: [T; 2]) -> [T; 2] {
    if a <= b { [a, b] } else { [b, a] }
}
