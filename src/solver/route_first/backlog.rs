//! How soon the service vehicles can be through with all the assisted roads of a route so far.

use super::crossing::Crossing;
use super::span::Span;
use crate::model::Time;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::instance::Instance;

#[derive(Clone, Copy)]
pub(super) struct Backlog {
    /// The earliest that a vehicle is at an end of any of the roads.
    begins: Time,
    /// What their repairs take beyond the height that they cover.
    repairs: Time,
    lowest: Time,
    highest: Time,
}

impl Backlog {
    pub const EMPTY: Self =
        Self { begins: Time::NEVER, repairs: Time::ZERO, lowest: Time::NEVER, highest: Time::ZERO };

    /// Adds a road, and returns the earliest that all are repaired.
    ///
    /// Safe: some vehicle does at least an equal share of the repairs, one after another.
    /// A lone one also drives from the lowest of the roads to the highest, or the other way.
    pub fn add(
        &mut self,
        road: &Crossing,
        instance: &Instance,
        earliest: &Earliest,
        span: &Span,
    ) -> Time {
        for end in [road.entry, road.exit] {
            let arrivals = instance.crew().map(|mover| earliest.arrivals(mover)[end as usize]);
            self.begins = arrivals.fold(self.begins, Time::min);
            self.lowest = self.lowest.min(span.height[end as usize]);
            self.highest = self.highest.max(span.height[end as usize]);
        }
        self.repairs += span.repair[road.road as usize];
        match instance.crew().len() {
            1 => self.begins + self.repairs + (self.highest - self.lowest),
            crew => self.begins + self.repairs.scaled(1.0 / crew as f64),
        }
    }
}
