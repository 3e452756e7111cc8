//! Where to aim: along the path, or on the shortest way round the vehicles that are on it.
//!
//! Overtaking, passing a vehicle that waits and leaving a crowded start are all this one case.

use std::f64::consts::TAU;

use super::corridor::Corridor;
use super::local_path::LocalPath;
use super::peers::{Neighbour, STANDING};
use super::settings::Settings;
use crate::control::shared::geometry::{Point, Segment, TINY, Vector};

/// Metres of the path that are checked for other vehicles, per metre of spacing between them.
const SIGHT: f64 = 5.0;
const SAMPLES: u32 = 16;
const CORNERS_PER_VEHICLE: u32 = 12;
/// Corners lie this many times the clearance out, so that the ways between them keep it.
const RING: f64 = 1.1;
/// Radians: the sharpest turn to expect at a corner of a detour.
const DETOUR_TURN: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    pub point: Point,
    pub speed: f64,
}

/// Metres of path that [`aim`] can use.
pub(super) fn sight(settings: &Settings) -> f64 {
    SIGHT * settings.spacing()
}

/// `None` when there is no way through for now.
pub(super) fn aim(
    position: Point,
    speed: f64,
    path: &LocalPath,
    neighbours: &[Neighbour],
    settings: &Settings,
) -> Option<Aim> {
    let ahead = path.at(settings.look_ahead(speed));
    let is_obstacle = |other: &&Neighbour| {
        let offset = other.position - position;
        let pulls_away =
            other.velocity.dot(&offset) > (0.9 * path.speed).max(STANDING) * offset.norm();
        offset.norm() < sight(settings) + settings.spacing() && !pulls_away
    };
    let obstacles: Vec<Point> =
        neighbours.iter().filter(is_obstacle).map(|other| other.position).collect();
    let floor = |clearance| Floor { obstacles: &obstacles, corridor: &path.corridor, clearance };
    let samples: Vec<Point> = (1..=SAMPLES)
        .map(|n| path.at(sight(settings) * f64::from(n) / f64::from(SAMPLES)))
        .collect();
    let tight = floor(settings.clearance());
    if tight.passes(Segment::new(position, ahead)) && samples.iter().all(|&p| tight.is_free(p)) {
        return Some(Aim { point: ahead, speed: path.speed });
    }

    let goal = *samples.iter().rfind(|&&point| tight.is_free(point))?;
    // Passing closely means passing slowly, too slowly to get by a vehicle that moves.
    let overtakes = neighbours.iter().filter(is_obstacle).any(|other| other.goes(ahead - position));
    let way = |floor: &Floor| floor.first_corner(position, goal, &samples);
    let wide = overtakes.then(|| way(&floor(settings.wide_berth()))).flatten();
    let point = wide.or_else(|| way(&tight))?;
    let then = if point == goal { 0.0 } else { settings.corner_speed(DETOUR_TURN) };
    let speed = settings.speed_to_reach(then, (point - position).norm()).min(path.speed);
    Some(Aim { point, speed })
}

struct Floor<'a> {
    obstacles: &'a [Point],
    corridor: &'a Corridor,
    clearance: f64,
}

impl Floor<'_> {
    fn is_free(&self, point: Point) -> bool {
        self.obstacles.iter().all(|obstacle| (point - obstacle).norm() >= self.clearance)
    }

    /// Whether a way is in the lanes and clear. One that starts too near to an obstacle only must not come nearer.
    fn passes(&self, way: Segment) -> bool {
        let keeps_clear = |&obstacle: &Point| {
            way.along(obstacle) <= 0.0 || way.distance(obstacle) >= self.clearance
        };
        self.obstacles.iter().all(keeps_clear) && self.corridor.allows(way)
    }

    /// The free points of a ring round each obstacle.
    fn corners(&self) -> impl Iterator<Item = Point> {
        let radius = RING * self.clearance;
        let ring = move |&obstacle: &Point| {
            (0..CORNERS_PER_VEHICLE).map(move |n| {
                let angle = TAU * f64::from(n) / f64::from(CORNERS_PER_VEHICLE);
                obstacle + Vector::new(angle.cos(), angle.sin()) * radius
            })
        };
        let all = self.obstacles.iter().flat_map(ring);
        all.filter(|&point| self.is_free(point) && self.corridor.contains(point))
    }

    /// The first point of the shortest way to `goal` by the rings and the path: A* on which
    /// of those points see each other.
    fn first_corner(&self, start: Point, goal: Point, path: &[Point]) -> Option<Point> {
        struct Node {
            point: Point,
            distance: f64,
            first: Option<Point>,
        }
        let junctions = self.corridor.lanes.iter().map(|lane| lane.from);
        let on_path = path.iter().copied().step_by(3).chain(junctions).chain([goal]);
        let unreached = |point| Node { point, distance: f64::INFINITY, first: None };
        let mut open: Vec<Node> = self.corners().chain(on_path).map(unreached).collect();
        let mut here = Node { point: start, distance: 0.0, first: None };
        while (here.point - goal).norm() > TINY {
            for node in &mut open {
                let way = Segment::new(here.point, node.point);
                let distance = here.distance + way.length();
                if distance + TINY < node.distance && self.passes(way) {
                    node.distance = distance;
                    node.first = here.first.or(Some(node.point));
                }
            }
            let estimate = |n: &usize| open[*n].distance + (goal - open[*n].point).norm();
            let best = (0..open.len()).min_by(|a, b| estimate(a).total_cmp(&estimate(b)))?;
            here = open.swap_remove(best);
            here.first?;
        }
        here.first
    }
}
