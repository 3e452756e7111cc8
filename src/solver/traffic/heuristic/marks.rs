//! A set of resources that is to be kept clear.

use rustc_hash::FxHashSet;

use crate::model::Route;
use crate::solver::traffic::aisles::{Aisles, Resource};
use crate::solver::traffic::scout::Stride;

#[derive(Clone, Default)]
pub(super) struct Marks(FxHashSet<Resource>);

impl Marks {
    pub fn add(&mut self, resources: &[Resource]) {
        self.0.extend(resources);
    }

    pub fn add_way(&mut self, aisles: &Aisles, way: &[Stride]) {
        self.0.extend(way.first().into_iter().flat_map(|first| aisles.at(first.from)));
        self.0.extend(way.iter().flat_map(|stride| aisles.ahead(stride.link)));
    }

    pub fn add_route(&mut self, aisles: &Aisles, route: &Route) {
        self.0.extend(
            route.waypoints.iter().filter_map(|it| it.edge).flat_map(|it| aisles.of_edge(it)),
        );
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_any(&self, resources: &[Resource]) -> bool {
        resources.iter().any(|resource| self.0.contains(resource))
    }
}
