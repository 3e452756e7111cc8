//! The impediments in force, and the order of the reports about them.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::fleet::request::{Refusal, check_limit};
use crate::fleet::settings::MAX_IMPEDIMENTS;
use crate::model::orders::{Change, NamedImpediment, Report};
use crate::model::{ModelError, RoadGraph};

/// Cleared roads whose stamps are kept. Past that, the older half is forgotten.
const REMEMBERED_CLEARINGS: usize = 10_000;
/// A stamp further ahead comes from another clock, and would shut out every later report.
const GREATEST_SKEW: f64 = 60.0;
/// On larger graphs, looking for hints would let a burst of bad reports stall the node.
const MOST_VERTICES_FOR_HINTS: usize = 2000;

type RoadName = (String, String);

fn road_name(a: &str, b: &str) -> RoadName {
    (a.min(b).to_owned(), a.max(b).to_owned())
}

/// The impediments at one moment. Searches share it, and a change copies it.
#[derive(Clone, Debug, Default)]
pub(crate) struct InForce(Arc<BTreeMap<RoadName, NamedImpediment>>);

impl InForce {
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &NamedImpediment> {
        self.0.values()
    }

    pub(crate) fn between(&self, a: &str, b: &str) -> Option<&NamedImpediment> {
        self.0.get(&road_name(a, b))
    }

    /// Whether this impediment is still there, unchanged.
    pub(crate) fn has(&self, impediment: &NamedImpediment) -> bool {
        self.between(&impediment.from, &impediment.to).is_some_and(|it| it.same_terms(impediment))
    }

    fn edit(&mut self) -> &mut BTreeMap<RoadName, NamedImpediment> {
        Arc::make_mut(&mut self.0)
    }
}

/// What a report did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Changed,
    /// It said what was known already.
    Confirmed,
    /// A newer report about the road had come first.
    Outdated,
}

#[derive(Debug, Default)]
pub(crate) struct Impediments {
    pub in_force: InForce,
    cleared: BTreeMap<RoadName, f64>,
    all_cleared: Option<f64>,
    /// Nothing expires before this.
    next_expiry: f64,
}

/// The part of the state file that holds [`Impediments`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Stored<Impediment, Road> {
    in_force: Vec<Impediment>,
    cleared: Vec<(Road, f64)>,
    all_cleared: Option<f64>,
}

impl Impediments {
    /// Without a graph, any road is believed.
    pub(crate) fn apply(
        &mut self,
        report: Report,
        graph: Option<&RoadGraph>,
        now: f64,
    ) -> Result<Effect, Refusal> {
        // Simulated time is 0 until the clock is heard.
        let stamp = report.stamp.filter(|&stamp| now == 0.0 || stamp <= now + GREATEST_SKEW);
        let (road, new) = match report.change {
            Change::ClearAll => return Ok(self.clear_all(stamp, now)),
            Change::Clear { from, to } => (checked_road(&from, &to, graph)?, None),
            Change::Set { impediment, valid_for } => {
                impediment.check()?;
                ModelError::check_time("valid_for", valid_for.unwrap_or(0.0))?;
                (
                    checked_road(&impediment.from, &impediment.to, graph)?,
                    Some((impediment, valid_for)),
                )
            }
        };
        let old = self.in_force.0.get(&road);
        let known =
            [old.map(|old| old.reported), self.cleared.get(&road).copied(), self.all_cleared];
        let newest = known.into_iter().flatten().fold(f64::MIN, f64::max);
        if stamp.is_some_and(|stamp| stamp < newest) {
            return Ok(Effect::Outdated);
        }
        let seen = stamp.unwrap_or(now);
        let reported = seen.max(newest);
        let changed = if let Some((mut impediment, valid_for)) = new {
            if old.is_none() {
                check_limit("impediments", self.in_force.0.len() + 1, MAX_IMPEDIMENTS)?;
            }
            let changed = old.is_none_or(|old| !old.same_terms(&impediment));
            (impediment.reported, impediment.expires) = (reported, valid_for.map(|it| seen + it));
            self.next_expiry = self.next_expiry.min(impediment.expires.unwrap_or(f64::INFINITY));
            self.cleared.remove(&road);
            self.in_force.edit().insert(road, impediment);
            changed
        } else {
            let changed = old.is_some() && self.in_force.edit().remove(&road).is_some();
            self.note_cleared(road, reported);
            changed
        };
        Ok(if changed { Effect::Changed } else { Effect::Confirmed })
    }

    fn clear_all(&mut self, stamp: Option<f64>, now: f64) -> Effect {
        let up_to = stamp.unwrap_or(f64::INFINITY);
        let moment = stamp.unwrap_or(now);
        self.all_cleared = Some(self.all_cleared.map_or(moment, |old| old.max(moment)));
        let removed = self.remove(|impediment| impediment.reported <= up_to);
        self.cleared.retain(|_, &mut cleared| cleared > moment);
        if removed > 0 { Effect::Changed } else { Effect::Confirmed }
    }

    fn note_cleared(&mut self, road: RoadName, stamp: f64) {
        self.cleared.insert(road, stamp);
        if self.cleared.len() > REMEMBERED_CLEARINGS {
            let mut by_age: Vec<_> = std::mem::take(&mut self.cleared).into_iter().collect();
            by_age.sort_by(|a, b| b.1.total_cmp(&a.1));
            self.cleared = by_age.into_iter().take(REMEMBERED_CLEARINGS / 2).collect();
        }
    }

    fn remove(&mut self, gone: impl Fn(&NamedImpediment) -> bool) -> usize {
        let roads = self.in_force.0.iter().filter(|(_, impediment)| gone(impediment));
        let roads: Vec<_> = roads.map(|(road, old)| (road.clone(), old.reported)).collect();
        let count = roads.len();
        for (road, reported) in roads {
            self.in_force.edit().remove(&road);
            self.note_cleared(road, reported);
        }
        count
    }

    /// Returns whether any lapsed.
    pub(crate) fn expire(&mut self, now: f64) -> bool {
        if now < self.next_expiry {
            return false;
        }
        let lapsed = self.remove(|impediment| impediment.expires.is_some_and(|at| at <= now));
        let expiries = self.in_force.iter().filter_map(|impediment| impediment.expires);
        self.next_expiry = expiries.fold(f64::INFINITY, f64::min);
        lapsed > 0
    }

    /// Drops those whose road the graph lacks, and returns how many that was.
    pub(crate) fn carry_over(&mut self, graph: &RoadGraph) -> usize {
        self.remove(|impediment| {
            let ends = graph.lookup(&impediment.from).zip(graph.lookup(&impediment.to));
            ends.is_none_or(|(from, to)| !graph.has_road(from, to))
        })
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.in_force.edit().values_mut().for_each(|impediment| impediment.shift(seconds));
        self.cleared.values_mut().chain(&mut self.all_cleared).for_each(|stamp| *stamp += seconds);
        self.next_expiry += seconds;
    }

    pub(crate) fn stored(&self) -> Stored<&NamedImpediment, &RoadName> {
        Stored {
            in_force: self.in_force.iter().collect(),
            cleared: self.cleared.iter().map(|(road, &stamp)| (road, stamp)).collect(),
            all_cleared: self.all_cleared,
        }
    }

    pub(crate) fn restore(stored: Stored<NamedImpediment, RoadName>) -> Result<Self, ModelError> {
        let keyed = |it: NamedImpediment| it.check().map(|()| (road_name(&it.from, &it.to), it));
        let in_force = stored.in_force.into_iter().map(keyed).collect::<Result<_, _>>()?;
        Ok(Self {
            in_force: InForce(Arc::new(in_force)),
            cleared: stored.cleared.into_iter().collect(),
            all_cleared: stored.all_cleared,
            next_expiry: f64::MIN,
        })
    }
}

fn checked_road(from: &str, to: &str, graph: Option<&RoadGraph>) -> Result<RoadName, ModelError> {
    ModelError::check_name("from_id", from)?;
    ModelError::check_name("to_id", to)?;
    if let Some(graph) = graph {
        let find = |id: &str| match graph.lookup(id) {
            None if graph.vertices().len() > MOST_VERTICES_FOR_HINTS => {
                Err(ModelError::UnknownVertex { id: id.to_owned(), hint: None })
            }
            _ => graph.find(id),
        };
        if !graph.has_road(find(from)?, find(to)?) {
            return Err(ModelError::NoSuchRoad(from.to_owned(), to.to_owned()));
        }
    }
    Ok(road_name(from, to))
}
