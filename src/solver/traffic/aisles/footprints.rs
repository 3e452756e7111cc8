//! Turns the rules of single file into resources that one vehicle holds at a time.
//!
//! Each vertex is a resource, and so is each zone. Two parts of the graph that lie closer than
//! the clearance get one more between them.

use rustc_hash::FxHashMap;

use super::overlaps::{Overlap, ROUNDING, find_overlaps};
use crate::model::{Lists, RoadGraph, Traffic};
use crate::solver::Options;
use crate::solver::shared::budget::Stopped;

/// Two vehicles are in each other's way exactly when they hold the same one.
pub(crate) type Resource = u32;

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
    pub fn new(
        graph: &RoadGraph,
        traffic: Option<Traffic>,
        options: &Options,
    ) -> Result<Self, Stopped> {
        let mut holders = Holders::default();
        if let Some(traffic) = traffic {
            holders.add_vertices_and_zones(graph);
            if traffic.clearance() > ROUNDING {
                let mut overlaps = Vec::new();
                find_overlaps(graph, traffic.clearance(), options, &mut overlaps)?;
                for overlap in overlaps {
                    holders.add_overlap(overlap);
                }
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

    fn add_overlap(&mut self, overlap: Overlap) {
        let resource = self.count;
        self.count += 1;
        match overlap {
            Overlap::Vertices(a, b) => self.vertices.extend([(a.0, resource), (b.0, resource)]),
            Overlap::VertexAndEdge(vertex, edge) => {
                self.vertices.push((vertex.0, resource));
                self.edges.push((edge.0, resource));
            }
            Overlap::Crossing(a, b) => self.edges.extend([(a.0, resource), (b.0, resource)]),
        }
    }
}
