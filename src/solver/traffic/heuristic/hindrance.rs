//! Finds what keeps a vehicle from its end.

use super::marks::Marks;
use super::way_past::{Target, Whims};
use super::worker::Worker;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::scene::End;

/// The first thing in a vehicle's way, when all others have parked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hindrance {
    /// The vehicle, then those that must repair a road for it or are parked in the way.
    pub vehicles: Vec<usize>,
    /// The first parked one, and the vertex that it keeps from being reached.
    pub parked: Option<(usize, u32)>,
    /// The first road that needs a repair by another.
    pub road: Option<usize>,
}

impl Worker<'_> {
    pub fn hindrance(&mut self, vehicle: usize) -> Result<Hindrance, Stopped> {
        let nothing = Marks::default();
        let mut hindrance = Hindrance { vehicles: vec![vehicle], ..Hindrance::default() };
        let mut next = Some((vehicle, Target::of(self.scene.movers[vehicle].end, &nothing)));
        while let Some((mover, target)) = next.take() {
            let way = self.way_past_others(mover, target, Whims::NONE)?.unwrap_or_default();
            if let Some(road) = self.first_closed_road(&way) {
                hindrance.road.get_or_insert(road);
                let helper = self.helpers(road, mover)?.first().copied();
                next = helper
                    .filter(|it| !hindrance.vehicles.contains(it))
                    .map(|it| (it, Target::Repair(road)));
                hindrance.vehicles.extend(next.map(|(helper, _)| helper));
            }
            // What stops a helper comes before what lies behind the road that it is to open.
            // Of the parked ones, one that is never moved is the real cause.
            let may_move =
                |&(other, _): &(usize, u32)| self.scene.movers[other].end != End::Unmoved;
            let blockers = self.blockers(mover, &way).chain(hindrance.parked);
            hindrance.parked = blockers.min_by_key(may_move);
            for (other, _) in self.blockers(mover, &way) {
                hindrance.vehicles.extend((!hindrance.vehicles.contains(&other)).then_some(other));
            }
        }
        Ok(hindrance)
    }

    /// The vehicle, then those that it depends on.
    pub(super) fn in_way_of(&mut self, vehicle: usize) -> Result<Vec<usize>, Stopped> {
        let mut vehicles = self.hindrance(vehicle)?.vehicles;
        vehicles.retain(|&it| self.scene.movers[it].end != End::Unmoved);
        Ok(vehicles)
    }
}
