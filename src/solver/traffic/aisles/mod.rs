//! What is worked out once for a graph, whoever drives on it.

mod distances;
mod footprints;
mod links;
mod overlaps;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(super) use distances::Distances;
pub(crate) use footprints::Resource;
pub(super) use links::{Link, Pace};
pub(crate) use overlaps::{Overlap, first_overlaps};

use crate::model::{EdgeId, RoadGraph, Time, Traffic, Vehicle, VertexId};
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::{Options, SolveError};
use distances::Cache;
use footprints::Footprints;
use links::Links;

/// A graph made ready for many vehicles: which of its parts overlap, and distances on it.
pub(crate) struct Aisles {
    graph: Arc<RoadGraph>,
    traffic: Option<Traffic>,
    footprints: Footprints,
    links: Links,
    cache: Mutex<Cache>,
}

impl std::fmt::Debug for Aisles {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Aisles").field("traffic", &self.traffic).finish_non_exhaustive()
    }
}

impl Aisles {
    /// Fails when the clearance is so large for this graph that the overlaps exceed the limits.
    pub(crate) fn new(
        graph: Arc<RoadGraph>,
        traffic: Option<Traffic>,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let footprints = Footprints::new(&graph, traffic, options);
        let footprints = footprints.map_err(|Stopped| SolveError::Stopped)?;
        Ok(Self { links: Links::new(&graph), graph, traffic, footprints, cache: Mutex::default() })
    }

    pub(crate) fn graph(&self) -> &Arc<RoadGraph> {
        &self.graph
    }

    /// Every [`Resource`] is below this.
    pub(crate) fn resource_count(&self) -> usize {
        self.footprints.count
    }

    /// What a standing vehicle holds.
    pub(crate) fn of_vertex(&self, vertex: VertexId) -> &[Resource] {
        self.at(vertex.0)
    }

    /// What a moving vehicle holds, both ends included. A resource may come more than once.
    pub(crate) fn of_edge(&self, edge: EdgeId) -> impl Iterator<Item = Resource> + Clone {
        let ends = self.graph.edge(edge);
        self.at(ends.from.0).iter().chain(self.at(ends.to.0)).chain(self.along(edge.0)).copied()
    }

    #[inline]
    pub(super) fn at(&self, vertex: u32) -> &[Resource] {
        self.footprints.vertices.of(vertex)
    }

    /// What a leg holds beyond its two ends.
    #[inline]
    pub(super) fn along(&self, edge: u32) -> &[Resource] {
        self.footprints.edges.of(edge)
    }

    /// What a vehicle must take to drive a link from where it stands.
    pub(super) fn ahead(&self, link: Link) -> impl Iterator<Item = Resource> + Clone {
        self.at(link.to).iter().chain(self.along(link.edge)).copied()
    }

    pub(super) fn is_single_file(&self) -> bool {
        self.traffic.is_some()
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.graph.vertices().len()
    }

    #[inline]
    pub(super) fn out_of(&self, vertex: u32) -> &[Link] {
        self.links.out.of(vertex)
    }

    /// The links reversed.
    pub(super) fn towards(&self, vertex: u32) -> &[Link] {
        self.links.into.of(vertex)
    }

    pub(super) fn link(&self, from: VertexId, edge: Option<EdgeId>) -> Option<Link> {
        self.out_of(from.0).iter().copied().find(|link| Some(EdgeId(link.edge)) == edge)
    }

    pub(super) fn pace(&self, vehicle: &Vehicle) -> Pace {
        let least_leg = if self.is_single_file() { Time::TICK } else { Time::ZERO };
        Pace::new(&self.graph, &self.links, vehicle.role(), vehicle.speed, least_leg)
    }

    /// Counts as the same work whether it is cached or not, so that runs repeat.
    pub(super) fn distances(
        &self,
        pace: &Pace,
        target: u32,
        budget: &Budget,
    ) -> Result<Arc<Distances>, Stopped> {
        budget.spend(1)?;
        let key = (pace.key, target);
        if let Some(table) = self.cache().get(key) {
            return Ok(table);
        }
        budget.check()?;
        let table = Arc::new(Distances::to(target, &self.links.into, self.vertex_count(), pace));
        self.cache().keep(key, &table);
        Ok(table)
    }

    pub(super) fn limit_cache(&self, bytes: usize, tables: usize) {
        let mut cache = self.cache();
        (cache.most_bytes, cache.most_tables) = (bytes, tables);
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
