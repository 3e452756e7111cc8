//! The impediments at one moment, as a search sees them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::model::orders::NamedImpediment;
use crate::model::{Impediment, Role, VertexId};

pub(super) type RoadName = (String, String);

pub(super) fn road_name(a: &str, b: &str) -> RoadName {
    (a.min(b).to_owned(), a.max(b).to_owned())
}

/// The repairs of one impediment that have failed, by the convoys and by the service vehicles.
#[derive(Clone, Copy, Debug, Default)]
struct Failures {
    tries: [u32; 2],
    given_up: [bool; 2],
}

fn index(role: Role) -> usize {
    usize::from(role == Role::Service)
}

/// Searches share it, and a change copies it.
#[derive(Clone, Debug, Default)]
pub(crate) struct InForce {
    by_road: Arc<BTreeMap<RoadName, NamedImpediment>>,
    failures: Arc<BTreeMap<RoadName, Failures>>,
}

impl InForce {
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &NamedImpediment> {
        self.by_road.values()
    }

    pub(crate) fn between(&self, a: &str, b: &str) -> Option<&NamedImpediment> {
        self.by_road.get(&road_name(a, b))
    }

    /// Whether this impediment is still there, unchanged.
    pub(crate) fn has(&self, impediment: &NamedImpediment) -> bool {
        self.between(&impediment.from, &impediment.to).is_some_and(|it| it.same_terms(impediment))
    }

    /// The impediment as it is to be planned for: it also blocks a role that has given up on it.
    pub(crate) fn for_planning(
        &self,
        named: &NamedImpediment,
        from: VertexId,
        to: VertexId,
    ) -> Impediment {
        let mut impediment = named.between(from, to);
        if !self.failures.is_empty()
            && let Some(failures) = self.failures.get(&road_name(&named.from, &named.to))
        {
            impediment.blocks_convoy |= failures.given_up[index(Role::Convoy)];
            impediment.blocks_service |= failures.given_up[index(Role::Service)];
        }
        impediment
    }

    /// Each repair that has been given up: the impediment, and a sentence.
    pub(crate) fn given_up(&self) -> impl Iterator<Item = (&NamedImpediment, String)> {
        self.failures.iter().filter_map(|(road, failures)| {
            let role = failures.given_up.iter().rposition(|&given_up| given_up)?;
            let (impediment, tries) = (self.by_road.get(road)?, failures.tries[role]);
            let (from, to) = (&impediment.from, &impediment.to);
            Some((
                impediment,
                format!("the repair of {from} - {to} was given up after {tries} tries"),
            ))
        })
    }

    /// The first of those that `matters` picks, with what to do about it.
    pub(crate) fn advice_on_given_up(
        &self,
        matters: impl Fn(&NamedImpediment) -> bool,
    ) -> Option<String> {
        let (_, sentence) = self.given_up().find(|(it, _)| matters(it))?;
        Some(format!("{sentence}. Clear the road, or report it with other terms"))
    }

    /// Counts a failed try. Returns whether it was the last.
    pub(super) fn count_failure(&mut self, road: RoadName, role: Role, most_tries: u32) -> bool {
        if !self.by_road.contains_key(&road) {
            return false;
        }
        let failures = Arc::make_mut(&mut self.failures).entry(road).or_default();
        failures.tries[index(role)] += 1;
        let is_last = failures.tries[index(role)] >= most_tries;
        failures.given_up[index(role)] = is_last;
        is_last
    }

    pub(super) fn get(&self, road: &RoadName) -> Option<&NamedImpediment> {
        self.by_road.get(road)
    }

    /// A changed impediment is worth new tries.
    pub(super) fn insert(&mut self, impediment: NamedImpediment) {
        let road = road_name(&impediment.from, &impediment.to);
        if !self.has(&impediment) {
            self.forget_failures(&road);
        }
        Arc::make_mut(&mut self.by_road).insert(road, impediment);
    }

    pub(super) fn remove(&mut self, road: &RoadName) -> Option<NamedImpediment> {
        self.get(road)?;
        self.forget_failures(road);
        Arc::make_mut(&mut self.by_road).remove(road)
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        for impediment in Arc::make_mut(&mut self.by_road).values_mut() {
            impediment.shift(seconds);
        }
    }

    fn forget_failures(&mut self, road: &RoadName) {
        if self.failures.contains_key(road) {
            Arc::make_mut(&mut self.failures).remove(road);
        }
    }
}
