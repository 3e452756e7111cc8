//! The other vehicles, and how fast one may drive among them.

use std::collections::BTreeMap;

use super::course::Course;
use super::geometry::{Point, TINY, Vector};
use super::{Odometry, Settings};
use crate::model::Role;
use crate::model::orders::{Command, Orders};

/// Metres per second below which a vehicle counts as standing.
pub(super) const STANDING: f64 = 0.05;
/// Seconds ahead in which a meeting is foreseen.
const FORESIGHT: f64 = 2.5;
/// Radians within which two directions count as the same.
const SAME_WAY: f64 = 1.0;

/// Another vehicle, as last heard of.
#[derive(Clone, Copy, Debug)]
pub(super) struct Neighbour {
    pub position: Point,
    pub velocity: Vector,
    pub has_right_of_way: bool,
}

impl Neighbour {
    /// Whether it is moving, and roughly in this direction.
    pub fn goes(&self, direction: Vector) -> bool {
        self.velocity.norm() > STANDING && self.velocity.angle(&direction) < SAME_WAY
    }
}

#[derive(Debug, Default)]
struct Peer {
    odometry: Option<Odometry>,
    orders: Option<Orders>,
}

#[derive(Debug, Default)]
pub(super) struct Peers(BTreeMap<String, Peer>);

impl Peers {
    pub fn see(&mut self, name: &str, odometry: Odometry) {
        self.0.entry(name.to_owned()).or_default().odometry = Some(odometry);
    }

    pub fn forget_positions(&mut self) {
        self.0.values_mut().for_each(|peer| peer.odometry = None);
    }

    pub fn hear(&mut self, name: &str, orders: Orders) {
        let peer = self.0.entry(name.to_owned()).or_default();
        if peer.orders.as_ref().is_none_or(|known| known.revision < orders.revision) {
            peer.orders = Some(orders);
        }
    }

    /// The orders of those that are under way.
    pub fn routes(&self) -> impl Iterator<Item = &Orders> {
        let all = self.0.values().filter_map(|peer| peer.orders.as_ref());
        all.filter(|orders| orders.command == Command::Drive)
    }

    /// The peers as the vehicle with orders `own` sees them. A silent one stands where it last was.
    pub fn neighbours(&self, own: &Orders, now: f64, settings: &Settings) -> Vec<Neighbour> {
        let neighbour = |(name, peer): (&String, &Peer)| {
            let odometry = peer.odometry?;
            let is_fresh = now - odometry.stamp <= settings.odometry_timeout;
            let role = peer.orders.as_ref().map_or(Role::Service, |orders| orders.role);
            Some(Neighbour {
                position: odometry.pose.position,
                velocity: if is_fresh { odometry.velocity() } else { Vector::zeros() },
                // Service vehicles first, being quickly past, then by name: all agree without talking.
                has_right_of_way: (role == Role::Convoy, name)
                    < (own.role == Role::Convoy, &own.vehicle),
            })
        };
        self.0.iter().filter_map(neighbour).collect()
    }
}

/// The speed that stops the vehicle short of one that crosses with the right of way. Nobody waits
/// for a vehicle that stands, and right of way has no cycles, so giving way cannot deadlock.
pub(super) fn speed_to_give_way(
    position: Point,
    velocity: Vector,
    neighbours: &[Neighbour],
    settings: &Settings,
) -> f64 {
    let limit = |other: &Neighbour| {
        let offset = other.position - position;
        let gap = closest_approach(offset, other.velocity - velocity);
        let gap_if_standing = closest_approach(offset, other.velocity);
        let crosses =
            other.velocity.norm() > STANDING && !other.goes(velocity) && !other.goes(-velocity);
        let meets = gap < settings.wide_berth().min(gap_if_standing);
        (other.has_right_of_way && crosses && meets).then(|| {
            let to_its_path = other.velocity.normalize().perp(&offset).abs();
            settings.speed_to_reach(0.0, to_its_path - settings.wide_berth())
        })
    };
    neighbours.iter().filter_map(limit).fold(velocity.norm(), f64::min)
}

/// How near two vehicles come that keep their velocities.
fn closest_approach(offset: Vector, velocity: Vector) -> f64 {
    let when = (-offset.dot(&velocity) / velocity.norm_squared().max(TINY)).clamp(0.0, FORESIGHT);
    (offset + velocity * when).norm()
}

/// The highest speed along `direction` from which the vehicle can stop within its own half of the
/// gap to every neighbour. While all keep to that, none can touch another.
pub(super) fn safe_speed(
    position: Point,
    direction: Vector,
    neighbours: &[Neighbour],
    settings: &Settings,
) -> f64 {
    let limit = |other: &Neighbour| {
        let offset = other.position - position;
        let closing = direction.dot(&offset.try_normalize(TINY)?);
        let own_half = (offset.norm() - settings.standoff()) / 2.0;
        (closing > 0.0).then(|| settings.speed_to_reach(0.0, own_half / closing))
    };
    neighbours.iter().filter_map(limit).fold(settings.max_speed, f64::min)
}

/// The highest speed from which the vehicle stops before its course touches a neighbour. In single
/// file the planner keeps them apart, and this is only a last defence.
pub(super) fn speed_short_of_contact(
    course: &Course,
    neighbours: &[Neighbour],
    settings: &Settings,
) -> f64 {
    const SPACING: f64 = 0.1;
    let touches = |along: &f64| {
        let (here, there) = (course.at(0.0), course.at(along + SPACING));
        let mut gaps =
            neighbours.iter().map(|it| ((it.position - there).norm(), it.position - here));
        gaps.any(|(gap, now)| gap < (2.0 * settings.radius).min(now.norm()))
    };
    let samples = (settings.longest_braking() / SPACING) as u32;
    let contact = (0..samples).map(|n| f64::from(n) * SPACING).find(touches);
    contact.map_or(settings.max_speed, |room| settings.speed_to_reach(0.0, room))
}
