//! Where an idle service vehicle stands: at the edge of a lane, off the others' routes.

use super::corridor::Corridor;
use super::local_path::LocalPath;
use super::peers::{Neighbour, Peers};
use super::settings::Settings;
use crate::control::shared::geometry::{Point, Segment, centre_lines, right_of};
use crate::control::shared::roads::Roads;

/// Metres per second. Slow, since no plan says how fast this vehicle may go.
const SPEED: f64 = 0.4;
/// Metres by which a vehicle may miss its spot.
const TOLERANCE: f64 = 0.08;
/// Spots tried on each side of a lane, before and beyond the vehicle.
const SPOTS: i32 = 8;

/// What an idle vehicle knows of its surroundings.
pub(super) struct Surroundings<'a> {
    /// The lane that it drove last.
    pub lane: Option<Segment>,
    pub peers: &'a Peers,
    pub neighbours: &'a [Neighbour],
    pub roads: &'a Roads,
}

/// The way to the nearest spot off every route. `None` when it is off them, or there is no spot.
/// `chosen` is the spot of the last call: keeping to it saves dithering between equally near ones.
pub(super) fn path_to_park(
    position: Point,
    chosen: Option<Point>,
    around: &Surroundings,
    settings: &Settings,
) -> Option<LocalPath> {
    let is_near = |lane: &Segment| lane.distance(position) < 2.0 * settings.lane_width;
    let routes: Vec<Segment> =
        around.peers.routes().flat_map(|o| centre_lines(&o.stops)).filter(is_near).collect();
    let is_off_routes = |point: Point, slack: f64| {
        routes.iter().all(|lane| lane.distance(point) >= settings.shoulder() - slack)
    };
    if is_off_routes(position, TOLERANCE) {
        return None;
    }

    let lanes = around.lane.into_iter().chain(known_floor(around)).filter(is_near).collect();
    let corridor = Corridor { lanes, reach: settings.reach() };
    let is_vacant = |spot: Point| {
        around.neighbours.iter().all(|other| (other.position - spot).norm() >= settings.spacing())
    };
    let is_fit = |&spot: &Point| {
        is_off_routes(spot, TOLERANCE / 4.0) && is_vacant(spot) && corridor.contains(spot)
    };
    let spot = chosen.filter(is_fit).or_else(|| {
        (corridor.lanes.iter().chain(&routes))
            .flat_map(|lane| shoulder_spots(*lane, position, settings))
            .filter(|spot| is_fit(spot) && corridor.allows(Segment::new(position, *spot)))
            .min_by(|a, b| (a - position).norm().total_cmp(&(b - position).norm()))
    })?;
    let speed = settings.speed_to_reach(0.0, (spot - position).norm()).min(SPEED);
    Some(LocalPath { points: vec![position, spot], corridor, speed })
}

/// The junctions and the unimpeded lanes that the others' plans tell of.
fn known_floor(around: &Surroundings) -> Vec<Segment> {
    let mut floor = Vec::new();
    for ends in around.peers.routes().flat_map(|orders| orders.stops.windows(2)) {
        let (from, to) = (&ends[0], &ends[1]);
        let is_clear = |(a, b): (&String, &String)| !around.roads.is_impeded(a, b);
        if from.vertex.as_ref().zip(to.vertex.as_ref()).is_some_and(is_clear) {
            floor.push(Segment::new(from.position, to.position));
        } else {
            let junctions = ends.iter().filter(|stop| stop.vertex.is_some());
            floor.extend(junctions.map(|stop| Segment::new(stop.position, stop.position)));
        }
    }
    floor
}

fn shoulder_spots(lane: Segment, near: Point, settings: &Settings) -> Vec<Point> {
    let Some(direction) = lane.direction() else { return Vec::new() };
    let (shift, step) = (right_of(direction) * settings.shoulder(), settings.spacing() / 2.0);
    let centres = (-SPOTS..=SPOTS).map(|n| lane.at(lane.along(near) + f64::from(n) * step));
    centres.flat_map(|centre| [centre + shift, centre - shift]).collect()
}
