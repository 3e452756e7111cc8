//! What a map makes hard for vehicles that cannot pass each other.

use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree, RTreeObject};
use serde::Serialize;

use crate::formats::levels::by_level;
use crate::formats::words::{decimal, some_of};
use crate::model::{RoadGraph, Traffic, VertexId};

/// Metres. A shorter corridor is soon clear again.
const LONG_CORRIDOR: f64 = 20.0;
/// Of each kind, since a heap of n vertices has n² pairs.
const MOST_FOUND: usize = 10_000;
/// Metres by which a distance may fall short through rounding.
const ROUNDING: f64 = 1e-9;

type Segment = GeomWithData<Line<[f64; 2]>, [VertexId; 2]>;

#[derive(Serialize)]
pub(super) struct Findings<'g> {
    clearance: f64,
    crossings: Vec<Crossing<'g>>,
    close_vertices: Vec<CloseVertices<'g>>,
    close_to_lanes: Vec<CloseToLane<'g>>,
    corridors: Vec<Corridor<'g>>,
}

#[derive(Serialize)]
struct Crossing<'g> {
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

#[derive(Serialize)]
struct Corridor<'g> {
    vertices: Vec<&'g str>,
    length: f64,
    dead_end: bool,
}

impl<'g> Findings<'g> {
    pub fn of(graph: &'g RoadGraph, traffic: Traffic) -> Self {
        let mut findings = Self {
            clearance: traffic.clearance(),
            crossings: Vec::new(),
            close_vertices: Vec::new(),
            close_to_lanes: Vec::new(),
            corridors: corridors(graph),
        };
        for (level, vertices) in by_level(graph) {
            let lanes = vertices.iter().flat_map(|&from| {
                let others = neighbours(graph, from).into_iter();
                others.filter(move |&to| from < to && graph.vertex(to).level == level).map(
                    move |to| {
                        Segment::new(Line::new(point(graph, from), point(graph, to)), [from, to])
                    },
                )
            });
            let lanes: Vec<_> = lanes.collect();
            let tree = RTree::bulk_load(lanes.clone());
            findings.find_crossings(graph, &lanes, &tree);
            findings.find_close_places(graph, &vertices, &tree);
        }
        findings
    }

    pub fn is_empty(&self) -> bool {
        self.crossings.len()
            + self.close_vertices.len()
            + self.close_to_lanes.len()
            + self.corridors.len()
            == 0
    }

    fn find_crossings(&mut self, graph: &'g RoadGraph, lanes: &[Segment], tree: &RTree<Segment>) {
        for lane in lanes {
            let near = tree.locate_in_envelope_intersecting(&lane.envelope());
            let later = near.filter(|other| other.data > lane.data && cross(lane, other));
            let mut others: Vec<_> = later.map(|other| other.data).collect();
            others.sort_unstable();
            for other in others {
                if self.crossings.len() == MOST_FOUND {
                    return;
                }
                self.crossings.push(Crossing { lanes: [ids(graph, lane.data), ids(graph, other)] });
            }
        }
    }

    fn find_close_places(
        &mut self,
        graph: &'g RoadGraph,
        vertices: &[VertexId],
        lanes: &RTree<Segment>,
    ) {
        let Some(reach) = Some(self.clearance - ROUNDING).filter(|&reach| reach > 0.0) else {
            return;
        };
        let points = vertices.iter().map(|&vertex| GeomWithData::new(point(graph, vertex), vertex));
        let points = RTree::bulk_load(points.collect());
        for &vertex in vertices {
            if self.close_vertices.len().max(self.close_to_lanes.len()) >= MOST_FOUND {
                return;
            }
            let at = point(graph, vertex);
            let near = points.locate_within_distance(at, reach * reach);
            let mut near: Vec<_> = near.map(|other| other.data).collect();
            near.sort_unstable();
            self.close_vertices.extend(near.iter().filter(|&&other| other > vertex).map(
                |&other| {
                    let distance = point(graph, other).distance_2(&at).sqrt();
                    CloseVertices { vertices: ids(graph, [vertex, other]), distance }
                },
            ));
            // A lane that ends at a close vertex says nothing new.
            let passing = (lanes.locate_within_distance(at, reach * reach))
                .filter(|lane| lane.data.iter().all(|end| near.binary_search(end).is_err()));
            let mut passing: Vec<_> = passing.collect();
            passing.sort_unstable_by_key(|lane| lane.data);
            self.close_to_lanes.extend(passing.into_iter().map(|lane| CloseToLane {
                vertex: &graph.vertex(vertex).id,
                lane: ids(graph, lane.data),
                distance: lane.distance_2(&at).sqrt(),
            }));
        }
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

fn point(graph: &RoadGraph, vertex: VertexId) -> [f64; 2] {
    graph.vertex(vertex).position().into()
}

fn ids(graph: &RoadGraph, ends: [VertexId; 2]) -> [&str; 2] {
    ends.map(|end| graph.vertex(end).id.as_str())
}

/// The other vertices that a lane joins it to, in either direction.
fn neighbours(graph: &RoadGraph, vertex: VertexId) -> Vec<VertexId> {
    let lanes = graph.lanes_from(vertex).iter().chain(graph.lanes_into(vertex));
    let mut others: Vec<_> = lanes.map(|it| it.neighbour).filter(|&it| it != vertex).collect();
    others.sort_unstable();
    others.dedup();
    others
}

/// Whether each has one end on either side of the other.
fn cross(first: &Segment, second: &Segment) -> bool {
    let straddles = |line: &Line<[f64; 2]>, other: &Line<[f64; 2]>| {
        let ([x, y], [to_x, to_y]) = (line.from, line.to);
        let side = |[at_x, at_y]: [f64; 2]| (to_x - x) * (at_y - y) - (to_y - y) * (at_x - x);
        side(other.from) * side(other.to) < -ROUNDING
    };
    straddles(first.geom(), second.geom()) && straddles(second.geom(), first.geom())
}

/// Chains of two-way lanes with no branch, longest first. A ring is none: it has a way round.
fn corridors(graph: &RoadGraph) -> Vec<Corridor<'_>> {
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
