//! Turns the rules of single file into resources that one vehicle holds at a time.
//!
//! Each vertex is a resource, and so is each zone. Two parts of the graph that lie closer than
//! the clearance get one more between them.

use nalgebra::Point2;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, PointDistance, RTree, RTreeObject};
use rustc_hash::FxHashMap;

use super::lists::Lists;
use crate::model::{RoadGraph, Traffic};
use crate::solver::shared::budget::{Budget, Stop};

/// Two vehicles are in each other's way exactly when they hold the same one.
pub(crate) type Resource = u32;

/// Metres by which a distance may fall short through rounding.
const ROUNDING: f64 = 1e-9;

pub(super) struct Footprints {
    pub vertices: Lists<Resource>,
    /// What a leg holds beyond its two ends.
    pub edges: Lists<Resource>,
    pub count: usize,
}

#[derive(Default)]
struct Holders {
    vertices: Vec<(u32, Resource)>,
    edges: Vec<(u32, Resource)>,
    count: Resource,
}

impl Footprints {
    /// Without `traffic`, nobody holds anything.
    pub fn new(graph: &RoadGraph, traffic: Option<Traffic>, budget: &Budget) -> Result<Self, Stop> {
        let mut holders = Holders::default();
        if let Some(traffic) = traffic {
            holders.add_vertices_and_zones(graph);
            if traffic.clearance() > ROUNDING {
                holders.add_overlaps(graph, traffic.clearance() - ROUNDING, budget)?;
            }
        }
        Ok(Self {
            vertices: Lists::new(graph.vertices().len(), holders.vertices),
            edges: Lists::new(graph.edges().len(), holders.edges),
            count: holders.count as usize,
        })
    }
}

impl Holders {
    fn add_vertices_and_zones(&mut self, graph: &RoadGraph) {
        self.vertices.extend(graph.vertex_ids().map(|vertex| (vertex.0, vertex.0)));
        self.count = graph.vertices().len() as Resource;
        let mut zones = FxHashMap::default();
        let mut resource_of = |zone| {
            let next = self.count + zones.len() as Resource;
            *zones.entry(zone).or_insert(next)
        };
        for (index, vertex) in graph.vertices().iter().enumerate() {
            self.vertices.extend(vertex.zone.as_ref().map(|it| (index as u32, resource_of(it))));
        }
        for (index, edge) in graph.edges().iter().enumerate() {
            self.edges.extend(edge.zone.as_ref().map(|it| (index as u32, resource_of(it))));
        }
        self.count += zones.len() as Resource;
    }

    /// Two lines that do not cross are nearest at an end of one, so three kinds of pair are all.
    fn add_overlaps(&mut self, graph: &RoadGraph, reach: f64, budget: &Budget) -> Result<(), Stop> {
        let mut memory = budget.hold(0)?;
        let point = |vertex: u32| <[f64; 2]>::from(graph.vertices()[vertex as usize].position());
        let is_near = |a: u32, b: u32| point(a).distance_2(&point(b)) < reach * reach;
        let ends =
            |edge: u32| [graph.edges()[edge as usize].from.0, graph.edges()[edge as usize].to.0];
        for (vertices, edges) in by_level(graph) {
            let points = vertices.iter().map(|&it| GeomWithData::new(point(it), it));
            let points = RTree::bulk_load(points.collect());
            for &vertex in &vertices {
                budget.spend(8)?;
                for other in points.locate_within_distance(point(vertex), reach * reach) {
                    if other.data > vertex && is_near(vertex, other.data) {
                        self.vertices.extend([(vertex, self.count), (other.data, self.count)]);
                        self.count += 1;
                    }
                }
                memory.cover_growing(self.bytes())?;
            }
            let line = |edge| Line::new(point(ends(edge)[0]), point(ends(edge)[1]));
            let lines = edges.iter().map(|&edge| GeomWithData::new(line(edge), edge));
            let lines = RTree::bulk_load(lines.collect());
            for &edge in &edges {
                budget.spend(16)?;
                let (line, bounds) = (line(edge), line(edge).envelope());
                let (low, high) = (bounds.lower(), bounds.upper());
                let around =
                    AABB::from_corners(low.map(|it| it - reach), high.map(|it| it + reach));
                for vertex in points.locate_in_envelope(&around).map(|it| it.data) {
                    let is_covered = ends(edge).iter().any(|&end| is_near(end, vertex));
                    if !is_covered && line.distance_2(&point(vertex)) < reach * reach {
                        self.vertices.push((vertex, self.count));
                        self.edges.push((edge, self.count));
                        self.count += 1;
                    }
                }
                for other in lines.locate_in_envelope_intersecting(&bounds) {
                    if other.data > edge && parts(&line, other.geom()) && parts(other.geom(), &line)
                    {
                        self.edges.extend([(edge, self.count), (other.data, self.count)]);
                        self.count += 1;
                    }
                }
                memory.cover_growing(self.bytes())?;
            }
        }
        Ok(())
    }

    /// With room for each resource's list of holds, in two drafts.
    fn bytes(&self) -> usize {
        self.count as usize * 64
    }
}

/// The vertices of each level, and its edges. An edge between levels holds only its ends.
fn by_level(graph: &RoadGraph) -> impl Iterator<Item = (Vec<u32>, Vec<u32>)> {
    let mut levels = std::collections::BTreeMap::<&str, (Vec<u32>, Vec<u32>)>::new();
    for (index, vertex) in graph.vertices().iter().enumerate() {
        levels.entry(&vertex.level).or_default().0.push(index as u32);
    }
    for (index, edge) in graph.edges().iter().enumerate() {
        let (from, to) = (graph.vertex(edge.from), graph.vertex(edge.to));
        if from.level == to.level && from.position() != to.position() {
            levels.entry(&from.level).or_default().1.push(index as u32);
        }
    }
    levels.into_values()
}

/// Whether the other's ends lie on different sides of the line.
fn parts(line: &Line<[f64; 2]>, other: &Line<[f64; 2]>) -> bool {
    let from = Point2::from(line.from);
    let side = |end: [f64; 2]| (Point2::from(line.to) - from).perp(&(Point2::from(end) - from));
    side(other.from) * side(other.to) < 0.0
}
