//! The room that vehicles take. The planner ignores it; followers and simulators share it.

use std::f64::consts::TAU;

use nalgebra::{Point2, Vector2};

use super::{Problem, VertexId};

/// Metres: the circle round a simulated robot, and the followers' default.
pub(crate) const ROBOT_RADIUS: f64 = 0.25;
/// Metres between two robots that pass each other.
pub(crate) const PASSING_GAP: f64 = 0.25;
/// Metres: a strip for each direction, and one on either side for overtaking and parking.
pub(crate) const LANE_WIDTH: f64 = lane_width_for(ROBOT_RADIUS);

/// The width of the strip that one robot drives in.
pub(crate) const fn strip_width(radius: f64) -> f64 {
    2.0 * radius + PASSING_GAP
}

pub(crate) const fn lane_width_for(radius: f64) -> f64 {
    4.0 * strip_width(radius)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub position: Point2<f64>,
    /// Radians from the x axis.
    pub heading: f64,
}

impl Pose {
    pub(crate) fn facing(&self) -> Vector2<f64> {
        Vector2::new(self.heading.cos(), self.heading.sin())
    }
}

/// Where each vehicle stands at first: on its start, or round it when it shares that with others
/// in free traffic.
pub(crate) fn start_poses(problem: &Problem) -> Vec<Pose> {
    let mut poses: Vec<Pose> = Vec::new();
    for (index, vehicle) in problem.vehicles().iter().enumerate() {
        let goal = problem.goals().get(index).copied().unwrap_or(problem.goal());
        let heading = heading_at(problem, vehicle.start, goal);
        let centre = problem.graph().vertex(vehicle.start).position();
        if problem.traffic().is_some() {
            poses.push(Pose { position: centre, heading });
            continue;
        }
        let is_free = |spot: &Point2<f64>| {
            poses.iter().all(|pose| (pose.position - spot).norm() > strip_width(ROBOT_RADIUS))
        };
        // One in the middle would shut the others in.
        let is_shared = problem.vehicles().iter().filter(|v| v.start == vehicle.start).count() > 1;
        let mut spots = spots_around(centre, heading).skip(usize::from(is_shared));
        poses.push(Pose { position: spots.find(is_free).unwrap_or(centre), heading });
    }
    poses
}

/// Along the lane that points most nearly at the goal.
fn heading_at(problem: &Problem, vertex: VertexId, goal: VertexId) -> f64 {
    let graph = problem.graph();
    let towards = |other| graph.vertex(other).position() - graph.vertex(vertex).position();
    let off_goal = |way: &Vector2<f64>| way.angle(&towards(goal));
    let ways = graph.lanes_from(vertex).iter().map(|lane| towards(lane.neighbour));
    ways.min_by(|a, b| off_goal(a).total_cmp(&off_goal(b))).map_or(0.0, |way| way.y.atan2(way.x))
}

/// The centre, then ever wider rings. They start on the right and run backwards, to leave the way ahead free.
fn spots_around(centre: Point2<f64>, heading: f64) -> impl Iterator<Item = Point2<f64>> {
    let spacing = LANE_WIDTH / 2.0 - strip_width(ROBOT_RADIUS) / 2.0;
    let ring = move |ring: u32| {
        (0..6 * ring).map(move |place| {
            let angle = heading - TAU * (0.25 + f64::from(place) / f64::from(6 * ring));
            centre + Vector2::new(angle.cos(), angle.sin()) * spacing * f64::from(ring)
        })
    };
    std::iter::once(centre).chain((1..u32::from(u16::MAX)).flat_map(ring))
}
