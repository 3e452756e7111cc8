//! The lanes that we have asked RMF to close. Only these are ever opened, and none of them is RMF's own.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::control::shared::roads::RoadName;

/// Seconds after which a request that has had no effect is taken to be lost.
const LONGEST_DELAY: f64 = 10.0;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct LaneRequest {
    pub open: Vec<u64>,
    pub close: Vec<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Claim {
    /// Lane numbers change with the graph.
    road: RoadName,
    /// When it was last wanted closed and seen open; `None` once it has been seen closed.
    asked: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Claims(BTreeMap<u64, Claim>);

impl Claims {
    pub fn has(&self, lane: u64) -> bool {
        self.0.contains_key(&lane)
    }

    /// Someone else wants these lanes closed too, so it is for them to open them.
    pub fn give_up(&mut self, lanes: &[u64]) {
        self.0.retain(|lane, _| !lanes.contains(lane));
    }

    /// What RMF must be asked, so that the lanes of the roads that are `wanted` are closed.
    pub fn update(
        &mut self,
        roads: &[Option<RoadName>],
        closed: &BTreeSet<u64>,
        wanted: &BTreeSet<RoadName>,
        now: f64,
    ) -> LaneRequest {
        let mut request = LaneRequest::default();
        let road_of = |lane: u64| roads.get(lane as usize)?.as_ref();
        self.0.retain(|&lane, claim| {
            if closed.contains(&lane) {
                claim.asked = None;
            }
            // Until a request has shown its effect, that could be taken for a closure of RMF's.
            let may_yet_close =
                claim.asked.is_some_and(|at| (now - at as f64).abs() < LONGEST_DELAY);
            let is_ours = road_of(lane).is_none_or(|road| *road == claim.road)
                && (closed.contains(&lane) || may_yet_close);
            if is_ours && !wanted.contains(&claim.road) {
                request.open.push(lane);
            }
            is_ours
        });
        for (lane, road) in (0..).zip(roads).filter(|(lane, _)| !closed.contains(lane)) {
            if let Some(road) = road.as_ref().filter(|road| wanted.contains(road)) {
                self.0.insert(lane, Claim { road: road.clone(), asked: Some(now as u64) });
                request.close.push(lane);
            }
        }
        request
    }
}
