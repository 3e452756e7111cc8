//! How fast a vehicle may drive among its neighbours.

use super::local_path::LocalPath;
use super::peers::{Neighbour, STANDING};
use super::settings::Settings;
use crate::control::shared::geometry::{Point, TINY, Vector};

/// Seconds ahead in which a meeting is foreseen.
const FORESIGHT: f64 = 2.5;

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

/// The highest speed from which the vehicle stops before its path touches a neighbour. In single
/// file the planner keeps them apart, and this is only a last defence.
pub(super) fn speed_short_of_contact(
    path: &LocalPath,
    neighbours: &[Neighbour],
    settings: &Settings,
) -> f64 {
    const SPACING: f64 = 0.1;
    let touches = |along: &f64| {
        let (here, there) = (path.at(0.0), path.at(along + SPACING));
        let mut gaps =
            neighbours.iter().map(|it| ((it.position - there).norm(), it.position - here));
        gaps.any(|(gap, now)| gap < (2.0 * settings.radius).min(now.norm()))
    };
    let samples = (settings.longest_braking() / SPACING) as u32;
    let contact = (0..samples).map(|n| f64::from(n) * SPACING).find(touches);
    contact.map_or(settings.max_speed, |room| settings.speed_to_reach(0.0, room))
}
