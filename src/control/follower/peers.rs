//! What is known of the other vehicles.

use std::collections::BTreeMap;

use super::settings::Settings;
use crate::control::shared::geometry::{Point, Vector};
use crate::control::shared::motion::Odometry;
use crate::model::Role;
use crate::model::orders::{Command, Orders};

/// Metres per second below which a vehicle counts as standing.
pub(super) const STANDING: f64 = 0.05;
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
