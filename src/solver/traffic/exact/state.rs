//! A joint state of a few vehicles: who can move when, and which state makes another needless.

use super::scope::Setting;
use super::sets::SetId;
use super::tour::TourRoads;
use crate::model::Time;
use crate::solver::traffic::aisles::{Link, Resource};
use crate::solver::traffic::scene::Scene;

pub(super) const NONE: u32 = u32::MAX;

/// One vehicle in a joint state: at a vertex, or on its way there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub arrive: Time,
    pub vertex: u32,
    /// The leg that it drove last: the vertex that it left, and the edge. [`NONE`] at its start.
    pub from: u32,
    pub edge: u32,
    /// The road that becomes free when it arrives, or [`NONE`].
    pub opens: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Label {
    /// The last departure.
    pub now: Time,
    pub service_cost: Time,
    /// The roads whose repair has begun.
    pub repaired: SetId,
    pub left: TourRoads,
    pub parent: u32,
    /// The next label with the same vertices and repairs.
    pub sibling: u32,
    /// Who moved last.
    pub seat: u8,
    pub repairs: bool,
    pub is_beaten: bool,
}

/// When a vehicle can set off on a link, once those that are leaving it have arrived.
pub(super) fn first_chance(scene: &Scene, seats: &[Seat], seat: usize, link: Link) -> Time {
    let aisles = scene.aisles;
    let needs = |held: &[Resource]| aisles.ahead(link).any(|it| held.contains(&it));
    let mut depart = seats[seat].arrive;
    for (_, other) in seats.iter().enumerate().filter(|&(other, _)| other != seat) {
        if needs(aisles.at(other.vertex)) {
            return Time::NEVER;
        }
        if other.edge != NONE && (needs(aisles.at(other.from)) || needs(aisles.along(other.edge))) {
            depart = depart.max(other.arrive);
        }
    }
    depart
}

/// Safe: the first can do all that the second can, `lag` later, which costs each convoy no more
/// than that. A leg of the first that the second does not drive must have ended by then.
pub(super) fn dominates(
    setting: Setting,
    (first, ours): (&Label, &[Seat]),
    (second, theirs): (&Label, &[Seat]),
) -> bool {
    let Setting { scene, scope, .. } = setting;
    if first.repaired != second.repaired || second.service_cost < first.service_cost {
        return false;
    }
    let (mut lag, mut convoys) = ((first.now - second.now).max(Time::ZERO), 0.0);
    for ((mover, our), their) in scope.movers(scene).zip(ours).zip(theirs) {
        let may_end = |seat: &Seat| scene.is_end(mover, seat.vertex, seat.edge != NONE);
        if our.vertex != their.vertex || (their.edge == NONE && may_end(their) && !may_end(our)) {
            return false;
        }
        let is_same_leg = match our.edge {
            NONE => true,
            _ if scene.aisles.is_single_file() => our.edge == their.edge,
            _ => our.opens == NONE || our.opens == their.opens,
        };
        let their_time = if is_same_leg { their.arrive.max(second.now) } else { second.now };
        lag = lag.max(our.arrive - their_time);
        if let Some(goal) = mover.goal() {
            convoys += 1.0;
            if our.vertex == goal {
                lag = lag.max(our.arrive - their.arrive);
            }
        }
    }
    first.service_cost + lag.scaled(convoys) <= second.service_cost
}
