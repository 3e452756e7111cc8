//! The impediments that are known, and the order of the reports about them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::in_force::{InForce, RoadName, road_name};
use super::latched::Heard;
use crate::fleet::request::{Cause, Refusal, check_limit};
use crate::fleet::settings::MAX_IMPEDIMENTS;
use crate::model::orders::{Change, NamedImpediment, Report};
use crate::model::{ModelError, RoadGraph};

/// Cleared roads whose stamps are kept. Past that, the older half is forgotten.
const REMEMBERED_CLEARINGS: usize = 10_000;
/// A stamp further ahead says nothing of the order of reports.
const GREATEST_SKEW: f64 = 60.0;
/// On larger graphs, looking for hints would let a burst of bad reports stall the node.
const MOST_VERTICES_FOR_HINTS: usize = 2000;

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
    pub(super) in_force: InForce,
    /// Those whose roads the graph lacks. They are in force again with a graph that has them.
    off_map: BTreeMap<RoadName, NamedImpediment>,
    cleared: BTreeMap<RoadName, f64>,
    all_cleared: Option<f64>,
    /// The stamps of impediments from a clock that runs ahead, until that moment comes.
    stamped_ahead: BTreeMap<RoadName, f64>,
    pub(super) latched: Heard,
    /// Nothing expires before this.
    next_expiry: f64,
}

/// The part of the state file that holds [`Impediments`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Stored<Impediment, Road, Heard> {
    in_force: Vec<Impediment>,
    cleared: Vec<(Road, f64)>,
    all_cleared: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    latched: Option<Heard>,
}

impl Impediments {
    pub(crate) fn off_map(&self) -> impl ExactSizeIterator<Item = &NamedImpediment> {
        self.off_map.values()
    }

    /// Without a graph, any road is believed.
    pub(super) fn apply(
        &mut self,
        report: Report,
        graph: Option<&RoadGraph>,
        now: f64,
    ) -> Result<Effect, Refusal> {
        // Simulated time is 0 until the clock is heard. Otherwise nothing is seen after its receipt.
        let present = if now == 0.0 { f64::INFINITY } else { now };
        let stamp = report.stamp.filter(|&stamp| stamp <= present);
        let ahead =
            report.stamp.filter(|&stamp| stamp > present && stamp <= present + GREATEST_SKEW);
        self.stamped_ahead.retain(|_, &mut stamp| stamp > now);
        let (road, new) = match report.change {
            Change::ClearAll => return Ok(self.clear_all(stamp, ahead, now)),
            Change::Clear { from, to } => {
                let (from, to) = self.checked_ends(from, to, graph)?;
                (road_name(&from, &to), None)
            }
            Change::Set { impediment, valid_for } => {
                let impediment = self.checked(impediment, valid_for, graph)?;
                (road_name(&impediment.from, &impediment.to), Some((impediment, valid_for)))
            }
        };
        let old = self.get(&road);
        let known =
            [old.map(|old| old.reported), self.cleared.get(&road).copied(), self.all_cleared];
        let newest =
            known.into_iter().flatten().filter(|&it| it <= present).fold(f64::MIN, f64::max);
        if stamp.is_some_and(|stamp| stamp < newest)
            || (new.is_none() && self.is_before(&road, ahead))
        {
            return Ok(Effect::Outdated);
        }
        let seen = stamp.unwrap_or(now);
        let reported = seen.max(newest);
        let changed = if let Some((impediment, valid_for)) = new {
            let changed = old.is_none_or(|old| !old.same_terms(&impediment));
            self.stamped_ahead.extend(ahead.map(|stamp| (road.clone(), stamp)));
            let expires = valid_for.map(|seconds| seen + seconds);
            self.set(&road, NamedImpediment { reported, expires, ..impediment });
            changed
        } else {
            self.clear(road, reported)
        };
        Ok(if changed { Effect::Changed } else { Effect::Confirmed })
    }

    fn get(&self, road: &RoadName) -> Option<&NamedImpediment> {
        self.in_force.get(road).or_else(|| self.off_map.get(road))
    }

    fn all(&self) -> impl Iterator<Item = &NamedImpediment> {
        self.in_force.iter().chain(self.off_map.values())
    }

    /// Whether a stamp that lies ahead is older than that of the road's impediment.
    fn is_before(&self, road: &RoadName, ahead: Option<f64>) -> bool {
        ahead.zip(self.stamped_ahead.get(road)).is_some_and(|(stamp, &newest)| stamp < newest)
    }

    fn checked(
        &self,
        mut new: NamedImpediment,
        valid_for: Option<f64>,
        graph: Option<&RoadGraph>,
    ) -> Result<NamedImpediment, Refusal> {
        new.check()?;
        ModelError::check_time("valid_for", valid_for.unwrap_or(0.0))?;
        (new.from, new.to) = self.checked_ends(new.from, new.to, graph)?;
        let is_first = self.get(&road_name(&new.from, &new.to)).is_none();
        let hinders =
            new.blocks_convoy || new.blocks_service || new.convoy_delay + new.service_delay > 0.0;
        // A kind alone still stops the vehicles that cannot repair it.
        if !(hinders || (is_first && new.kind.is_some())) {
            return Err(Cause::HindersNobody.because(
                "it hinders nobody, so nothing has changed. Give convoy_delay in seconds, or \
                 blocks_convoy: true; to free the road, give action: 1",
            ));
        }
        if is_first {
            let count = self.in_force.iter().len() + self.off_map.len();
            check_limit("impediments", count + 1, MAX_IMPEDIMENTS)?;
        }
        Ok(new)
    }

    /// The ids of a road's ends. An impediment that is off the map can still be changed or cleared.
    fn checked_ends(
        &self,
        from: String,
        to: String,
        graph: Option<&RoadGraph>,
    ) -> Result<(String, String), ModelError> {
        ModelError::check_name("from_id", &from)?;
        ModelError::check_name("to_id", &to)?;
        let Some(graph) = graph.filter(|_| !self.off_map.contains_key(&road_name(&from, &to)))
        else {
            return Ok((from, to));
        };
        let find = |id: &str| match graph.resolve(id) {
            None if graph.vertices().len() > MOST_VERTICES_FOR_HINTS => {
                Err(ModelError::UnknownVertex { id: id.to_owned(), hint: None })
            }
            _ => graph.find(id),
        };
        let ends = (find(&from)?, find(&to)?);
        if !graph.has_road(ends.0, ends.1) {
            return Err(ModelError::NoSuchRoad(from, to));
        }
        Ok((graph.vertex(ends.0).id.clone(), graph.vertex(ends.1).id.clone()))
    }

    fn set(&mut self, road: &RoadName, impediment: NamedImpediment) {
        self.next_expiry = self.next_expiry.min(impediment.expires.unwrap_or(f64::INFINITY));
        self.cleared.remove(road);
        match self.off_map.get_mut(road) {
            Some(old) => *old = impediment,
            None => self.in_force.insert(impediment),
        }
    }

    /// Returns whether the road was impeded.
    fn clear(&mut self, road: RoadName, stamp: f64) -> bool {
        let old = self.in_force.remove(&road).or_else(|| self.off_map.remove(&road));
        self.cleared.insert(road, stamp);
        if self.cleared.len() > REMEMBERED_CLEARINGS {
            let mut by_age: Vec<_> = std::mem::take(&mut self.cleared).into_iter().collect();
            by_age.sort_by(|a, b| b.1.total_cmp(&a.1));
            self.cleared = by_age.into_iter().take(REMEMBERED_CLEARINGS / 2).collect();
        }
        old.is_some()
    }

    fn clear_all(&mut self, stamp: Option<f64>, ahead: Option<f64>, now: f64) -> Effect {
        let up_to = stamp.unwrap_or(f64::INFINITY);
        let moment = stamp.unwrap_or(now);
        let earlier = self.all_cleared.filter(|&old| now == 0.0 || old <= now);
        self.all_cleared = Some(earlier.map_or(moment, |old| old.max(moment)));
        let any = self.clear_those(|this, it| {
            it.reported <= up_to && !this.is_before(&road_name(&it.from, &it.to), ahead)
        });
        self.cleared.retain(|_, &mut cleared| cleared > moment);
        if any { Effect::Changed } else { Effect::Confirmed }
    }

    /// Returns whether there were any.
    fn clear_those(&mut self, gone: impl Fn(&Self, &NamedImpediment) -> bool) -> bool {
        let those = self.all().filter(|impediment| gone(self, impediment));
        let roads: Vec<_> = those.map(|it| (road_name(&it.from, &it.to), it.reported)).collect();
        roads.into_iter().fold(false, |any, (road, reported)| self.clear(road, reported) | any)
    }

    /// Returns whether any lapsed.
    pub(super) fn expire(&mut self, now: f64) -> bool {
        if now < self.next_expiry {
            return false;
        }
        let lapsed = self.clear_those(|_, it| it.expires.is_some_and(|at| at <= now));
        self.next_expiry = self.all().filter_map(|it| it.expires).fold(f64::INFINITY, f64::min);
        lapsed
    }

    /// Puts in force those whose roads the graph has, and sets the others aside.
    pub(super) fn carry_over(&mut self, graph: &RoadGraph) {
        let ends = |it: &NamedImpediment| {
            let (from, to) = graph.resolve(&it.from).zip(graph.resolve(&it.to))?;
            graph.has_road(from, to).then(|| (&graph.vertex(from).id, &graph.vertex(to).id))
        };
        let moved = self.in_force.iter().filter(|it| ends(it) != Some((&it.from, &it.to)));
        for road in moved.map(|it| road_name(&it.from, &it.to)).collect::<Vec<_>>() {
            self.off_map.extend(self.in_force.remove(&road).map(|it| (road, it)));
        }
        self.off_map.retain(|_, it| {
            let Some((from, to)) = ends(it) else { return true };
            // One road may have been reported under two names.
            if self.in_force.between(from, to).is_none_or(|other| other.reported < it.reported) {
                self.in_force.insert(NamedImpediment {
                    from: from.clone(),
                    to: to.clone(),
                    ..it.clone()
                });
            }
            false
        });
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.in_force.shift(seconds);
        self.off_map.values_mut().for_each(|impediment| impediment.shift(seconds));
        self.cleared.values_mut().chain(&mut self.all_cleared).for_each(|stamp| *stamp += seconds);
        self.stamped_ahead.clear();
        self.next_expiry += seconds;
    }

    pub(crate) fn stored(&self) -> Stored<&NamedImpediment, &RoadName, &Heard> {
        Stored {
            in_force: self.all().collect(),
            cleared: self.cleared.iter().map(|(road, &stamp)| (road, stamp)).collect(),
            all_cleared: self.all_cleared,
            latched: (!self.latched.is_empty()).then_some(&self.latched),
        }
    }

    pub(crate) fn restore(
        stored: Stored<NamedImpediment, RoadName, Heard>,
    ) -> Result<Self, ModelError> {
        let mut in_force = InForce::default();
        for impediment in stored.in_force {
            impediment.check()?;
            in_force.insert(impediment);
        }
        Ok(Self {
            in_force,
            cleared: stored.cleared.into_iter().collect(),
            all_cleared: stored.all_cleared,
            latched: stored.latched.unwrap_or_default(),
            next_expiry: f64::MIN,
            ..Self::default()
        })
    }
}
