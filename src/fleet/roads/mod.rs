//! The roads: the map in force, and what lies on it.

mod impediments;
mod map;
mod place;

pub(crate) use impediments::{Effect, Impediments, InForce};
pub(crate) use map::SiteMap;
pub(crate) use place::{CORRIDOR, Place, Projection, end_share};

use std::sync::Arc;

use super::request::{Cause, Refusal};
use crate::model::orders::Report;

#[derive(Debug, Default)]
pub(crate) struct Roads {
    map: Option<Arc<SiteMap>>,
    /// That of the graph, or before there is one, that of the stored plans.
    frame: String,
    impediments: Impediments,
    /// The list of impediments is to be published again.
    changed: bool,
}

impl Roads {
    pub(crate) fn restore(frame: String, impediments: Impediments) -> Self {
        Self { frame, impediments, ..Self::default() }
    }

    pub(crate) fn map(&self) -> Option<&Arc<SiteMap>> {
        self.map.as_ref()
    }

    pub(crate) fn map_or_refusal(&self) -> Result<&Arc<SiteMap>, Refusal> {
        self.map().ok_or_else(|| {
            Cause::NoGraph.because("no road graph has been received; publish one on road_graph")
        })
    }

    pub(crate) fn frame(&self) -> &str {
        &self.frame
    }

    pub(crate) fn impediments(&self) -> &Impediments {
        &self.impediments
    }

    pub(crate) fn in_force(&self) -> &InForce {
        &self.impediments.in_force
    }

    /// Returns false when this is the map already in force.
    pub(crate) fn set_map(&mut self, map: SiteMap) -> bool {
        if self.map().is_some_and(|old| old.graph == map.graph) {
            return false;
        }
        let dropped = self.impediments.carry_over(&map.graph);
        if dropped > 0 {
            tracing::warn!("dropped {dropped} impediments whose roads are not in the graph");
        }
        map.graph.frame().clone_into(&mut self.frame);
        (self.map, self.changed) = (Some(Arc::new(map)), true);
        true
    }

    /// Without a map, nothing is planned.
    pub(crate) fn drop_map(&mut self) {
        self.map = None;
    }

    /// A refused report changes nothing.
    pub(crate) fn report(&mut self, report: Report, now: f64) -> Result<Effect, Refusal> {
        let graph = self.map.as_ref().map(|map| &*map.graph);
        let effect = self.impediments.apply(report, graph, now)?;
        self.changed |= effect != Effect::Outdated;
        Ok(effect)
    }

    /// Returns whether any impediment lapsed.
    pub(crate) fn expire(&mut self, now: f64) -> bool {
        let lapsed = self.impediments.expire(now);
        self.changed |= lapsed;
        lapsed
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.impediments.shift(seconds);
        self.changed = true;
    }

    pub(crate) fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }
}
