//! Which of our roads each of an RMF fleet's lanes is.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::control::shared::geometry::Point;
use crate::control::shared::roads::RoadName;
use crate::model::{RoadGraph, VertexId};

/// Metres between a waypoint and the vertex that it is. RMF shifts those in lifts a little.
const SAME_PLACE: f64 = 0.5;

#[derive(Clone, Debug)]
pub(crate) struct Waypoint {
    pub name: String,
    pub level: String,
    pub position: Point,
}

/// A fleet's graph as it runs, with the lanes that RMF adds for docks and lifts.
#[derive(Clone, Debug, Default)]
pub(crate) struct NavGraph {
    pub waypoints: Vec<Waypoint>,
    /// By lane number: the waypoints at its start and end.
    pub lanes: Vec<[usize; 2]>,
}

/// By lane number. Waypoints are matched by name, or else by level and place.
pub(super) fn roads_of(fleet: &NavGraph, ours: &RoadGraph) -> Vec<Option<RoadName>> {
    let place = |id| GeomWithData::new([ours.vertex(id).x, ours.vertex(id).y], id);
    let places = RTree::bulk_load(ours.vertex_ids().map(place).collect());
    let candidates = |waypoint: &Waypoint| -> Vec<VertexId> {
        if let Some(named) = ours.lookup(&waypoint.name) {
            return vec![named];
        }
        let near = places.locate_within_distance(waypoint.position.into(), SAME_PLACE.powi(2));
        let on_its_level =
            |id: &VertexId| ["", &waypoint.level].contains(&&*ours.vertex(*id).level);
        let distance = |id| (id, (ours.vertex(id).position() - waypoint.position).norm());
        let near: Vec<_> = near.map(|it| it.data).filter(on_its_level).map(distance).collect();
        // Only vertices that lie together are left for the lane to decide between.
        let least = near.iter().map(|it| it.1).fold(f64::INFINITY, f64::min);
        near.into_iter().filter(|it| it.1 <= least + 0.01).map(|it| it.0).collect()
    };
    let candidates: Vec<_> = fleet.waypoints.iter().map(candidates).collect();
    let road = |&[start, end]: &[usize; 2]| {
        let (starts, ends) = (candidates.get(start)?, candidates.get(end)?);
        let mut pairs = starts.iter().flat_map(|a| ends.iter().map(move |b| (*a, *b)));
        let (a, b) = pairs.find(|&(a, b)| a != b && ours.has_road(a, b))?;
        Some(RoadName::new(&ours.vertex(a).id, &ours.vertex(b).id))
    };
    fleet.lanes.iter().map(road).collect()
}
