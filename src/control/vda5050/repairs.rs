//! The repairs that a vehicle has finished. They outlive its orders, so that none is run twice.

use serde::{Deserialize, Serialize};

use crate::control::shared::roads::{RoadName, Roads};
use crate::model::orders::{Change, NamedImpediment, Report, Stop};

/// Seconds by which a stamp may change on its way through a message.
const ROUNDING: f64 = 1e-5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Finished {
    from: String,
    /// The far node.
    to: String,
    /// It answers the road's reports from `since` to `until`. A later one is a new impediment.
    since: f64,
    until: f64,
    /// The far node has been reported, so the road is clear.
    crossed: bool,
}

impl Finished {
    fn road(&self) -> RoadName {
        RoadName::new(&self.from, &self.to)
    }

    fn covers(&self, impediment: &NamedImpediment) -> bool {
        (self.since - ROUNDING..=self.until + ROUNDING).contains(&impediment.reported)
            && self.road() == RoadName::of(impediment)
    }

    fn is_listed(&self, roads: &Roads) -> bool {
        roads.impediment_on(&self.road()).is_some_and(|listed| self.covers(listed))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct FinishedRepairs(Vec<Finished>);

impl FinishedRepairs {
    /// `reported` is the stamp of the impediment in the plan, and `at` is no later than the repair's end.
    pub fn finish(&mut self, [from, to]: [&str; 2], reported: f64, at: f64) {
        let road = RoadName::new(from, to);
        self.0.retain(|old| old.road() != road);
        let (from, to) = (from.to_owned(), to.to_owned());
        self.0.push(Finished {
            from,
            to,
            since: reported,
            until: at.max(reported),
            crossed: false,
        });
    }

    /// The vehicle has driven from `from` to `to`.
    pub fn cross(&mut self, [from, to]: [&str; 2], at: f64) {
        let road = RoadName::new(from, to);
        for repair in self.0.iter_mut().filter(|it| !it.crossed && it.road() == road) {
            (repair.crossed, repair.until) = (true, repair.until.max(at));
        }
    }

    /// The vehicle reports being at a node, with or without an order.
    pub fn arrive(&mut self, is_at: impl Fn(&str) -> bool) {
        self.0.iter_mut().filter(|it| is_at(&it.to)).for_each(|repair| repair.crossed = true);
    }

    pub fn covers(&self, impediment: &NamedImpediment) -> bool {
        self.0.iter().any(|repair| repair.covers(impediment))
    }

    /// Those that the planner still lists: it may have been down when told.
    pub fn reports<'a>(&'a self, roads: &'a Roads) -> impl Iterator<Item = Report> + 'a {
        self.0.iter().filter(|it| it.crossed && it.is_listed(roads)).map(|repair| Report {
            stamp: Some(repair.until + ROUNDING),
            change: Change::Clear { from: repair.from.clone(), to: repair.to.clone() },
        })
    }

    /// Forgets those that neither the planner's list nor the route speaks of any more.
    pub fn prune(&mut self, roads: &Roads, stops: &[Stop]) {
        self.0.retain(|repair| {
            let mut planned = stops.iter().filter_map(|stop| stop.passage.impediment());
            repair.is_listed(roads) || planned.any(|impediment| repair.covers(impediment))
        });
    }
}
