//! The roads: the map in force, and what lies on it.

mod impediments;
mod in_force;
mod latched;
mod map;
mod place;

pub(crate) use impediments::{Effect, Impediments};
pub(crate) use in_force::InForce;
pub(crate) use latched::{Twins, fingerprint};
pub(crate) use map::SiteMap;
pub(crate) use place::{CORRIDOR, Place, Projection, end_share};

use std::sync::Arc;

use super::request::{Cause, Refusal};
use crate::model::Role;
use crate::model::orders::{NamedImpediment, Report};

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
        self.impediments.carry_over(&map.graph);
        let missing = self.impediments.off_map().len();
        if missing > 0 {
            tracing::warn!(
                "the roads of {missing} impediments are not in the graph; they are kept for one that has them"
            );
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

    /// Notes a latched report. Returns whether it was heard before the last restart.
    pub(crate) fn note_latched(&mut self, report: u64, publishers: &[u64]) -> bool {
        self.changed = true;
        self.impediments.latched.note(report, publishers)
    }

    /// Counts a failed try at a repair. Returns whether that role now gives up on it.
    pub(crate) fn count_failed_repair(
        &mut self,
        of: &NamedImpediment,
        role: Role,
        most_tries: u32,
    ) -> bool {
        let road = in_force::road_name(&of.from, &of.to);
        let is_last = self.impediments.in_force.count_failure(road, role, most_tries);
        if is_last {
            tracing::warn!(
                "giving up on the repair of {} - {} after {most_tries} tries",
                of.from,
                of.to
            );
        }
        is_last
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
