//! Which roads a vehicle may be on, judged by the planner's lists of impediments.
//!
//! Lists and plans travel separately, so either can be the newer.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::model::Role;
use crate::model::orders::{NamedImpediment, Orders, Passage};

/// The two vertex ids of a road, in either order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct RoadName([String; 2]);

impl RoadName {
    pub fn new(a: &str, b: &str) -> Self {
        Self([a.min(b).to_owned(), a.max(b).to_owned()])
    }

    pub fn of(impediment: &NamedImpediment) -> Self {
        Self::new(&impediment.from, &impediment.to)
    }

    pub fn ends(&self) -> &[String; 2] {
        &self.0
    }

    pub fn ends_at(&self, vertex: &str) -> bool {
        self.0.iter().any(|end| end == vertex)
    }
}

#[derive(Debug)]
struct Listed {
    impediment: NamedImpediment,
    /// Its first report; later ones may only repeat it.
    since: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Roads {
    /// Of the newest list.
    stamp: Option<f64>,
    listed: HashMap<RoadName, Listed>,
    /// For each road that has left the list, the last report that it had there.
    cleared: HashMap<RoadName, f64>,
}

impl Roads {
    pub fn update(&mut self, stamp: f64, impediments: Vec<NamedImpediment>) {
        if self.stamp.is_some_and(|last| stamp < last) {
            // The clock was set back, so nothing remembered can be compared any more.
            *self = Self::default();
        }
        let mut before = std::mem::take(&mut self.listed);
        for impediment in impediments {
            let road = RoadName::of(&impediment);
            let since = before.remove(&road).map_or(impediment.reported, |old| old.since);
            self.listed.insert(road, Listed { impediment, since });
        }
        self.cleared.extend(before.into_iter().map(|(road, old)| (road, old.impediment.reported)));
        self.stamp = Some(stamp);
    }

    pub fn has_had_a_list(&self) -> bool {
        self.stamp.is_some()
    }

    pub fn impediment_on(&self, road: &RoadName) -> Option<&NamedImpediment> {
        self.listed.get(road).map(|listed| &listed.impediment)
    }

    pub fn is_impeded(&self, a: &str, b: &str) -> bool {
        self.listed.contains_key(&RoadName::new(a, b))
    }

    pub fn has_impediment_at(&self, vertex: &str) -> bool {
        self.listed.keys().any(|road| road.ends_at(vertex))
    }

    /// Whether an impediment that the orders know of has gone since.
    pub fn has_cleared(&self, orders: &Orders, impediment: &NamedImpediment) -> bool {
        let road = RoadName::of(impediment);
        // A list from before the impediment lacks it too, and proves nothing.
        !self.listed.contains_key(&road)
            && (self.stamp.is_some_and(|stamp| stamp > orders.issued.max(impediment.reported))
                || self.cleared.get(&road).is_some_and(|&seen| seen >= impediment.reported))
    }

    /// Whether the vehicle may drive the leg that leaves stop number `leg`, on `road`.
    pub fn allows(&self, orders: &Orders, leg: usize, road: Option<&RoadName>) -> bool {
        let Some(road) = road else { return true };
        match (&orders.stops[leg + 1].passage, self.listed.get(road)) {
            // A plan from mid-lane that knew of the impediment is leading the vehicle away from it.
            (Passage::Free, Some(listed)) => {
                orders.stops[leg].vertex.is_none() && listed.since <= orders.issued
            }
            (Passage::Repairs { impediment, .. }, Some(listed)) => {
                !has_worsened(impediment, &listed.impediment, orders.role)
            }
            (Passage::NeedsCleared(_), Some(_)) => false,
            (Passage::NeedsCleared(impediment), None) => self.has_cleared(orders, impediment),
            (Passage::Free | Passage::Repairs { .. }, None) => true,
        }
    }
}

/// Whether a later report has made the planned repair too little.
fn has_worsened(planned: &NamedImpediment, listed: &NamedImpediment, role: Role) -> bool {
    let harder = match role {
        Role::Convoy => listed.blocks_convoy || listed.convoy_delay > planned.convoy_delay,
        Role::Service => listed.blocks_service || listed.service_delay > planned.service_delay,
    };
    listed.reported > planned.reported && (harder || listed.kind != planned.kind)
}
