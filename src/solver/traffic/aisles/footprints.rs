//! Turns the rules of single file into resources that one vehicle holds at a time.
//!
//! Each vertex is a resource, and so is each zone. Two parts of the graph that lie closer than
//! the clearance get one more between them.

use rustc_hash::FxHashMap;

use super::lists::Lists;
use super::overlaps::{Element, Level, levels};
use crate::model::{RoadGraph, Traffic};
use crate::solver::Options;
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
    pub fn new(
        graph: &RoadGraph,
        traffic: Option<Traffic>,
        options: &Options,
    ) -> Result<Self, Stop> {
        let mut holders = Holders::default();
        if let Some(traffic) = traffic {
            holders.add_vertices_and_zones(graph);
            if traffic.clearance() > ROUNDING {
                holders.add_overlaps(graph, traffic.clearance() - ROUNDING, options)?;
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
    fn add_overlaps(
        &mut self,
        graph: &RoadGraph,
        reach: f64,
        options: &Options,
    ) -> Result<(), Stop> {
        let levels = levels(graph);
        let (mut near, mut crossing) = (Vec::new(), Vec::new());
        let halved = Options { memory_limit: options.memory_limit / 2, ..options.clone() };
        let each_level = |find: &mut dyn FnMut(&Level, &Budget) -> Result<(), Stop>| {
            let budget = Budget::start(&halved);
            levels.iter().try_for_each(|level| find(level, &budget))
        };
        let outcomes = rayon::join(
            || each_level(&mut |level, budget| level.find_near(reach, &mut near, budget)),
            || each_level(&mut |level, budget| level.find_crossing(&mut crossing, budget)),
        );
        outcomes.0.and(outcomes.1)?;
        for pair in near.into_iter().chain(crossing) {
            for element in pair {
                match element {
                    Element::Vertex(vertex) => self.vertices.push((vertex, self.count)),
                    Element::Edge(edge) => self.edges.push((edge, self.count)),
                }
            }
            self.count += 1;
        }
        Ok(())
    }
}
