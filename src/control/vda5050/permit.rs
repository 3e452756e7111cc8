//! What a route allows a vehicle now, and whether an order keeps to that.

use super::order::{Order, RepairAction, Stage, Step};
use super::repairs::FinishedRepairs;
use crate::control::shared::geometry::TINY;
use crate::control::shared::roads::{RoadName, Roads};
use crate::model::orders::{Command, Orders, Passage, Stop};

/// A vehicle's whole route.
#[derive(Clone, Debug)]
pub(crate) struct ReleasedRoute {
    pub orders: Orders,
    /// How many of its stops may be driven.
    pub released: usize,
    pub single_file: bool,
}

impl ReleasedRoute {
    /// Whether no order could be made of it.
    pub(super) fn is_misshapen(&self) -> bool {
        let stops = &self.orders.stops;
        self.orders.command == Command::Drive
            && (!(1..=stops.len()).contains(&self.released)
                || stops[1..].iter().any(|stop| stop.vertex.is_none()))
    }
}

/// A route, with all that decides how much of it may be driven.
pub(super) struct Permit<'a> {
    pub route: &'a ReleasedRoute,
    pub roads: &'a Roads,
    pub repairs: &'a FinishedRepairs,
    /// The road whose repair has failed under this revision. It waits for the planner's answer.
    pub failed: Option<&'a RoadName>,
    pub now: f64,
}

impl Permit<'_> {
    pub fn stops(&self) -> &[Stop] {
        &self.route.orders.stops
    }

    /// Whether the leg from the vertex `from` to a stop is released and passable.
    fn allows(&self, from: &str, stop: usize) -> bool {
        let Some(Stop { vertex: Some(to), passage, .. }) = self.stops().get(stop) else {
            return false;
        };
        let road = RoadName::new(from, to);
        let is_passable = match passage {
            // The release has waited for the repair.
            Passage::NeedsCleared(_) if self.route.single_file => {
                self.roads.impediment_on(&road).is_none()
            }
            Passage::Repairs { .. } if self.failed == Some(&road) => false,
            _ => self.roads.allows(&self.route.orders, stop - 1, Some(&road)),
        };
        stop < self.route.released && is_passable
    }

    /// An order has no times, so a wait in the timetable must end the base.
    fn waits_at(&self, stop: usize) -> bool {
        let Stop { arrive, depart, .. } = self.stops()[stop];
        !self.route.single_file && (stop == 0 || depart > arrive + TINY) && self.now < depart
    }

    /// How many legs may be released to a vehicle that is at, or bound for, a stop at `vertex`.
    pub fn legs_open_after<'v>(&'v self, stop: usize, mut vertex: &'v str) -> usize {
        let is_open = |&next: &usize| {
            let to = self.stops()[next].vertex.as_deref().unwrap_or_default();
            self.allows(std::mem::replace(&mut vertex, to), next) && !self.waits_at(next - 1)
        };
        (stop + 1..self.stops().len()).take_while(is_open).count()
    }

    /// The step that leads to a stop.
    pub fn step_to(&self, stop: usize) -> Step {
        let Stop { vertex, passage, .. } = &self.stops()[stop];
        let repair = match passage {
            Passage::Repairs { impediment, .. } => {
                let is_done = self.repairs.covers(impediment);
                let stage = if is_done { Stage::Finished } else { Stage::Waiting };
                Some(RepairAction { reported: impediment.reported, stage })
            }
            _ => None,
        };
        Step { vertex: vertex.clone().unwrap_or_default(), repair }
    }

    fn needs_repair(&self, stop: usize) -> bool {
        self.step_to(stop).repair.is_some_and(|repair| repair.stage == Stage::Waiting)
    }

    /// The offset at which an order's steps up to `last` lie on this route.
    ///
    /// The route begins where the planner last heard of the vehicle, so the least offset is the
    /// likeliest. It is also the safe one: it never has a vehicle drive a stretch a second time.
    pub fn offset_of(&self, order: &Order, last: usize) -> Option<isize> {
        let passed = order.passed.cast_signed();
        (order.offset.min(passed)..=order.offset.max(passed)).find(|&offset| {
            let lies_on_route = |step: usize| {
                step.checked_add_signed(-offset).is_none_or(|stop| {
                    self.stops().get(stop).is_some_and(|stop| match &stop.vertex {
                        Some(vertex) => *vertex == order.base[step].vertex,
                        // A start in mid-lane is known only by the vertex after it.
                        None => step <= order.passed && step < last,
                    })
                })
            };
            // What lies behind the vehicle cannot be a later round of the same lanes.
            let reached = (passed - offset).max(0).cast_unsigned();
            (0..=last).all(lies_on_route)
                && reached < self.route.released
                && !(1..=reached).any(|stop| self.needs_repair(stop))
        })
    }

    /// Whether the vehicle may drive all that is left of the base of an order that lies at `offset`.
    pub fn admits(&self, order: &Order, offset: isize) -> bool {
        (order.passed + 1..order.base.len()).all(|step| {
            // The way to the route's start was judged when the order was made.
            let stop = step.checked_add_signed(-offset).filter(|&stop| stop > 0);
            let Some(stop) = stop else { return true };
            self.allows(&order.base[step - 1].vertex, stop)
                && match order.base[step].repair.map(|repair| repair.stage) {
                    None | Some(Stage::Failed) => !self.needs_repair(stop),
                    // Someone else has cleared the road.
                    Some(Stage::Waiting) => self.needs_repair(stop),
                    Some(Stage::Running { .. } | Stage::Finished) => true,
                }
        })
    }
}
