//! Keeps our closed roads and an Open-RMF fleet's closed lanes in step.
//!
//! Each step compares the two sides as they are now, and asks for what is missing. Every closure
//! has one owner: RMF's carry a kind of their own here, and ours are among the `claims` there.

mod claims;
mod lanes;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use self::claims::Claims;
pub(crate) use self::claims::LaneRequest;
pub(crate) use self::lanes::{NavGraph, Waypoint};
use super::shared::roads::RoadName;
use super::shared::store::{Store, Stored};
use crate::model::RoadGraph;
use crate::model::orders::{Change, NamedImpediment, Report};

/// Seconds after which what has had no effect is sent again.
const RESEND_PERIOD: f64 = 1.0;
/// How often that happens before the log is told.
const PATIENCE: usize = 10;
const MOST_ECHOES: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Memory {
    claims: Claims,
    /// A road has one impediment. These gave way to RMF's closures, and come back when those end.
    displaced: Vec<NamedImpediment>,
}

impl Stored for Memory {}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Output {
    pub reports: Vec<Report>,
    pub request: Option<LaneRequest>,
}

#[derive(Debug)]
pub(crate) struct Closures {
    /// Of the impediments that stand for RMF's closures.
    kind: String,
    ours: Option<RoadGraph>,
    theirs: Option<NavGraph>,
    /// By lane number, once both graphs are known.
    roads: Option<Vec<Option<RoadName>>>,
    closed: Option<BTreeSet<u64>>,
    listed: Option<BTreeMap<RoadName, NamedImpediment>>,
    store: Store<Memory>,
    /// Our own requests, which we shall hear too.
    echoes: VecDeque<LaneRequest>,
    sent: Output,
    sent_at: f64,
    attempts: usize,
}

impl Closures {
    pub(crate) fn open(fleet: &str, state_file: Option<PathBuf>) -> Result<Self, String> {
        Ok(Self {
            kind: format!("rmf:{fleet}"),
            ours: None,
            theirs: None,
            roads: None,
            closed: None,
            listed: None,
            store: Store::open(state_file)?,
            echoes: VecDeque::new(),
            sent: Output::default(),
            sent_at: 0.0,
            attempts: 0,
        })
    }

    pub(crate) fn take_map(&mut self, graph: RoadGraph) {
        self.ours = Some(graph);
        self.match_lanes();
    }

    pub(crate) fn take_nav_graph(&mut self, graph: NavGraph) {
        self.theirs = Some(graph);
        self.match_lanes();
    }

    pub(crate) fn take_closed_lanes(&mut self, closed: impl IntoIterator<Item = u64>) {
        self.closed = Some(closed.into_iter().collect());
        self.warn_of_unknown_lanes();
    }

    pub(crate) fn take_impediments(&mut self, impediments: Vec<NamedImpediment>) {
        self.listed = Some(impediments.into_iter().map(|it| (RoadName::of(&it), it)).collect());
    }

    /// Closing a closed lane changes no lane state, so only the request tells of a second owner.
    pub(crate) fn overhear(&mut self, request: &LaneRequest) {
        match self.echoes.iter().position(|own| own == request) {
            Some(index) => drop(self.echoes.drain(..=index)),
            None => self.store.edit().claims.give_up(&request.close),
        }
    }

    /// The first input that is still missing. Until all have come, nothing changes on either side.
    pub(crate) fn awaited(&self) -> Option<&'static str> {
        let inputs = [
            (self.ours.is_some(), "the planner's map"),
            (self.listed.is_some(), "the planner's impediments"),
            (self.theirs.is_some(), "the fleet's nav graph"),
            (self.closed.is_some(), "the fleet's lane states"),
        ];
        inputs.into_iter().find(|(has_come, _)| !has_come).map(|(_, name)| name)
    }

    /// What is to be sent now. It is stored by the time it is returned.
    pub(crate) fn step(&mut self, now: f64) -> Output {
        let mut memory = self.store.content().clone();
        let needed = self.compare(&mut memory, now).unwrap_or_default();
        if memory != *self.store.content() {
            *self.store.edit() = memory;
        }
        self.store.save();
        if needed != self.sent {
            self.attempts = 0;
        } else if (now - self.sent_at).abs() < RESEND_PERIOD {
            return Output::default();
        }
        (self.sent, self.sent_at, self.attempts) = (needed.clone(), now, self.attempts + 1);
        if let Some(request) = &needed.request {
            if self.attempts == PATIENCE {
                tracing::warn!(
                    "the fleet does not heed {request:?}; does its adapter hear lane requests?"
                );
            }
            self.echoes.drain(..self.echoes.len().saturating_sub(MOST_ECHOES));
            self.echoes.push_back(request.clone());
        }
        needed
    }

    fn compare(&self, memory: &mut Memory, now: f64) -> Option<Output> {
        let (roads, closed) = (self.roads.as_ref()?, self.closed.as_ref()?);
        let listed = self.listed.as_ref()?;
        let is_mirror = |it: &NamedImpediment| it.kind.as_ref() == Some(&self.kind);
        // A report about a road replaces or clears what was displaced there, too.
        memory.displaced.retain(|old| {
            listed.get(&RoadName::of(old)).is_some_and(is_mirror)
                && old.expires.is_none_or(|at| at > now)
        });
        let own = listed.values().filter(|it| !is_mirror(it)).chain(&memory.displaced);
        let wanted = own.filter(|it| it.blocks_convoy).map(RoadName::of).collect();
        let request = memory.claims.update(roads, closed, &wanted, now);

        let by_rmf = closed.iter().filter(|&&lane| !memory.claims.has(lane));
        let by_rmf: BTreeSet<_> =
            by_rmf.filter_map(|&lane| roads.get(lane as usize)?.as_ref()).collect();
        let mut reports = Vec::new();
        for (road, mirror) in
            listed.iter().filter(|(road, it)| is_mirror(it) && !by_rmf.contains(road))
        {
            reports
                .push(lift(mirror, memory.displaced.iter().find(|old| RoadName::of(old) == *road)));
        }
        for road in by_rmf {
            let known = listed.get(road);
            if !known.is_some_and(|it| it.blocks_convoy && it.blocks_service) {
                memory.displaced.extend(known.filter(|it| !is_mirror(it)).cloned());
                reports.push(self.mirror(road));
            }
        }
        Some(Output { reports, request: Some(request).filter(|it| *it != LaneRequest::default()) })
    }

    /// It blocks service vehicles too, so none is sent to repair it.
    fn mirror(&self, road: &RoadName) -> Report {
        let [from, to] = road.ends().clone();
        let impediment = NamedImpediment {
            from,
            to,
            blocks_convoy: true,
            blocks_service: true,
            kind: Some(self.kind.clone()),
            ..NamedImpediment::default()
        };
        Report { stamp: None, change: Change::Set { impediment, valid_for: None } }
    }

    fn match_lanes(&mut self) {
        let Some((theirs, ours)) = self.theirs.as_ref().zip(self.ours.as_ref()) else { return };
        let roads = lanes::roads_of(theirs, ours);
        let (matched, all) = (roads.iter().flatten().count(), roads.len());
        if matched == 0 {
            tracing::error!("none of the fleet's {all} lanes is a road of the planner's map");
        } else {
            tracing::info!("{matched} of the fleet's {all} lanes are roads of the planner's map");
        }
        self.roads = Some(roads);
        self.warn_of_unknown_lanes();
    }

    fn warn_of_unknown_lanes(&self) {
        let Some((roads, closed)) = self.roads.as_ref().zip(self.closed.as_ref()) else { return };
        let is_unknown = |lane: &&u64| roads.get(**lane as usize).is_none_or(Option::is_none);
        let unknown: Vec<_> = closed.iter().filter(is_unknown).take(20).collect();
        if !unknown.is_empty() {
            tracing::warn!("the closed lanes {unknown:?} are no roads of the planner's map");
        }
    }
}

/// Ends a closure of RMF's. With that one's stamp, it cannot undo a report that has come since.
fn lift(mirror: &NamedImpediment, displaced: Option<&NamedImpediment>) -> Report {
    let change = match displaced.cloned() {
        Some(impediment) => {
            let valid_for = impediment.expires.map(|at| (at - mirror.reported).max(1e-3));
            Change::Set { impediment, valid_for }
        }
        None => Change::Clear { from: mirror.from.clone(), to: mirror.to.clone() },
    };
    // A stamp may come back from a message a little earlier than it was.
    Report { stamp: Some(mirror.reported + 1e-6), change }
}
