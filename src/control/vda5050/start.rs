//! Finds a standing vehicle on its route, for the first node of a new order.

use super::profile::Profile;
use super::whereabouts::Whereabouts;
use crate::control::shared::geometry::{Point, Segment};
use crate::model::lif::{LifEdge, LifLayout};
use crate::model::orders::Stop;

/// Metres beside an edge's centre line within which a vehicle is on it, as for the planner in single file.
const ON_THE_EDGE: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Start<'a> {
    At {
        stop: usize,
    },
    /// On the edge that leads to the stop. For stop 0, the vehicle is not yet on the route.
    Before {
        stop: usize,
        edge: &'a LifEdge,
    },
}

impl Start<'_> {
    /// The last stop behind the vehicle.
    pub fn reached(self) -> Option<usize> {
        match self {
            Self::At { stop } => Some(stop),
            Self::Before { stop, .. } => stop.checked_sub(1),
        }
    }
}

/// The first place that fits, among `stops` from number `first` on.
pub(super) fn find<'a>(
    vehicle: Whereabouts,
    stops: &[Stop],
    first: usize,
    profile: &'a Profile,
) -> Option<Start<'a>> {
    if let [Stop { vertex: None, .. }] = stops {
        return Some(Start::At { stop: 0 });
    }
    let (layout, position) = (&*profile.layout, vehicle.pose.position);
    let is_at = |stop: usize, tolerance: f64| {
        let vertex = stops.get(stop).and_then(|stop| stop.vertex.as_ref());
        vertex.is_some_and(|node| vehicle.is_at(node, tolerance, layout))
    };
    let nearest = |edges: &mut dyn Iterator<Item = &'a LifEdge>| {
        let on_its_map = |edge: &&LifEdge| {
            [&edge.from, &edge.to].iter().any(|end| vehicle.shares_map_with(&layout.nodes[*end]))
        };
        let measured = edges.filter(on_its_map).map(|edge| (nearest_piece(edge, position).1, edge));
        let near = measured.filter(|&(distance, _)| distance <= ON_THE_EDGE);
        near.min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let edges_into = |stop: usize| {
        layout.edges_into(stops.get(stop).and_then(|it| it.vertex.as_deref()).unwrap_or_default())
    };
    let leg_to = |stop: usize| {
        let from = &stops[stop - 1];
        nearest(&mut edges_into(stop).iter().filter(|edge| match &from.vertex {
            Some(vertex) => edge.from == *vertex,
            // The planner knows a lane by its chord.
            None => chord(edge, layout).distance(from.position) <= ON_THE_EDGE,
        }))
    };
    // Just short of a junction, the vehicle is near the legs beyond it too, and the other way round.
    let is_nearest = |distance: f64, other: Option<(f64, &LifEdge)>| {
        other.is_none_or(|(other, _)| distance <= other + profile.node_tolerance)
    };
    let approach = nearest(&mut edges_into(0).iter()).filter(|_| first == 0);
    for stop in first..stops.len() {
        if is_at(stop, profile.node_tolerance) {
            return Some(Start::At { stop });
        }
        if stop + 1 < stops.len()
            && !is_at(stop + 1, profile.node_tolerance)
            && let Some((distance, edge)) = leg_to(stop + 1)
            && is_nearest(distance, approach.filter(|_| stop == 0))
            && is_nearest(distance, (stop + 2 < stops.len()).then(|| leg_to(stop + 2)).flatten())
        {
            return Some(Start::Before { stop: stop + 1, edge });
        }
    }
    // A vehicle may brake only once it counts a node as reached.
    if is_at(first, 2.0 * profile.node_tolerance) {
        return Some(Start::At { stop: first });
    }
    // From another node, it is for the planner to find the way.
    let has_left = |edge: &LifEdge| {
        (layout.nodes[&edge.from].position - position).norm() > profile.node_tolerance
    };
    approach.filter(|(_, edge)| has_left(edge)).map(|(_, edge)| Start::Before { stop: 0, edge })
}

fn chord(edge: &LifEdge, layout: &LifLayout) -> Segment {
    Segment::new(layout.nodes[&edge.from].position, layout.nodes[&edge.to].position)
}

/// The piece of an edge's centre line that is nearest to a point, and how far it is.
pub(super) fn nearest_piece(edge: &LifEdge, point: Point) -> (usize, f64) {
    let pieces = edge.centre_line.windows(2).map(|ends| Segment::new(ends[0], ends[1]));
    let distances = pieces.map(|piece| piece.distance(point)).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY))
}
