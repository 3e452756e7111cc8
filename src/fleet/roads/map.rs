//! The road graph, indexed for snapping poses onto it.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::Point2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::place::{CORRIDOR, Place, Projection, end_share};
use crate::fleet::request::{Cause, Pose, Refusal};
use crate::fleet::settings::Settings;
use crate::model::{Edge, RoadGraph, Role, VertexId};

/// A lane within one level, or a vertex as a lane of no length.
#[derive(Clone, Copy, Debug)]
struct Piece {
    from: VertexId,
    to: VertexId,
    open_to: [bool; 2],
}

type Segment = GeomWithData<Line<[f64; 2]>, Piece>;

#[derive(Debug)]
pub(crate) struct SiteMap {
    pub graph: Arc<RoadGraph>,
    levels: BTreeMap<String, RTree<Segment>>,
}

impl SiteMap {
    pub(crate) fn new(graph: impl Into<Arc<RoadGraph>>) -> Self {
        let graph: Arc<RoadGraph> = graph.into();
        let flat = |edge: &&Edge| graph.vertex(edge.from).level == graph.vertex(edge.to).level;
        let lanes = graph.edges().iter().filter(flat).map(|edge| Piece {
            from: edge.from,
            to: edge.to,
            open_to: [edge.admits(Role::Convoy), edge.admits(Role::Service)],
        });
        let mut pieces: Vec<_> = lanes.collect();
        let mut covered = vec![false; graph.vertices().len()];
        for piece in &pieces {
            (covered[piece.from.index()], covered[piece.to.index()]) = (true, true);
        }
        let alone = graph.vertex_ids().filter(|vertex| !covered[vertex.index()]);
        pieces.extend(alone.map(|vertex| Piece { from: vertex, to: vertex, open_to: [true; 2] }));

        let mut by_level: BTreeMap<&str, Vec<Segment>> = BTreeMap::new();
        for piece in pieces {
            let (from, to) = (graph.vertex(piece.from), graph.vertex(piece.to));
            // rstar divides by a line's length.
            let nudge = if (to.position() - from.position()).norm() < 1e-9 { 1e-6 } else { 0.0 };
            let line = Line::new([from.x, from.y], [to.x + nudge, to.y]);
            by_level.entry(&from.level).or_default().push(Segment::new(line, piece));
        }
        let index = |(level, segments): (&str, _)| (level.to_owned(), RTree::bulk_load(segments));
        Self { levels: by_level.into_iter().map(index).collect(), graph }
    }

    pub(crate) fn check_frame(&self, pose: &Pose) -> Result<(), Refusal> {
        let (given, wanted) = (&pose.frame, self.graph.frame());
        if given.trim_start_matches('/') == wanted.trim_start_matches('/') {
            return Ok(());
        }
        let why =
            pose.frame_fault.as_ref().map(|fault| format!(", and {fault}")).unwrap_or_default();
        Err(Cause::WrongFrame.because(format!(
            "the pose is in the frame {given:?}, but the graph is in {wanted:?}{why}"
        )))
    }

    pub(crate) fn check_place(&self, place: &Place) -> Result<(), Refusal> {
        let (behind, ahead) = place.ends();
        Ok(self.graph.find(behind).and_then(|_| self.graph.find(ahead)).map(drop)?)
    }

    /// The id of the vertex that a caller has named.
    pub(crate) fn id_of(&self, name: &str) -> Result<String, Refusal> {
        Ok(self.graph.vertex(self.graph.find(name)?).id.clone())
    }

    /// Its position, and the yaw of its lane.
    pub(crate) fn pose_of(&self, place: &Place) -> Option<(Point2<f64>, f64)> {
        let position = |id| Some(self.graph.vertex(self.graph.lookup(id)?).position());
        let (behind, ahead) = (position(place.ends().0)?, position(place.ends().1)?);
        let share = if let Place::OnLane { fraction, .. } = place { *fraction } else { 0.0 };
        let lane = ahead - behind;
        Some((behind + lane * share, lane.y.atan2(lane.x)))
    }

    pub(crate) fn has_level(&self, level: &str) -> bool {
        self.levels.contains_key(level)
    }

    pub(crate) fn level_of(&self, place: &Place) -> Option<&str> {
        Some(&self.graph.vertex(self.graph.lookup(place.nearest_vertex())?).level)
    }

    /// The nearest place that the role may use. With no level, only one may be within reach.
    pub(crate) fn snap(
        &self,
        point: Point2<f64>,
        level: Option<&str>,
        role: Role,
        settings: &Settings,
    ) -> Result<Place, Refusal> {
        let off_graph = |message| Err(Cause::OffGraph.because(message));
        let (x, y, reach) = (point.x, point.y, settings.max_snap_distance);
        if !(x.abs() < 1e12 && y.abs() < 1e12) {
            return off_graph(format!("({x}, {y}) is not a position"));
        }
        if let Some(level) = level.filter(|&level| !self.has_level(level)) {
            let known: Vec<_> = self.levels.keys().take(20).collect();
            return off_graph(format!("the graph has no level {level:?}; it has {known:?}"));
        }
        let mut nearest: Vec<_> = (self.levels.iter())
            .filter(|(name, _)| level.is_none_or(|level| level == *name))
            .filter_map(|(name, tree)| {
                let mut pieces = tree.nearest_neighbor_iter(&[x, y]).map(|segment| segment.data);
                let piece =
                    pieces.find(|piece| piece.open_to[usize::from(role == Role::Service)])?;
                Some((self.project(point, piece.from, piece.to), piece, name))
            })
            .collect();
        nearest.sort_by(|a, b| a.0.distance.total_cmp(&b.0.distance));
        match nearest[..] {
            [] => off_graph(format!("no lane there is open to a {} vehicle", role.name())),
            [(Projection { distance, .. }, piece, _), ..] if distance > reach => {
                off_graph(format!(
                    "({x:.2}, {y:.2}) is {distance:.2} m from the nearest lane ({} - {}), \
                 and max_snap_distance is {reach} m",
                    self.graph.vertex(piece.from).id,
                    self.graph.vertex(piece.to).id,
                ))
            }
            [(.., first), (next, _, second), ..] if next.distance <= reach => off_graph(format!(
                "({x:.2}, {y:.2}) is near lanes of the levels {first:?} and {second:?}; give its level"
            )),
            [(spot, piece, _), ..] => {
                // Beside a junction, the lane that happens to be nearest says little.
                let tolerance = settings.goal_tolerance + spot.distance.min(reach - spot.distance);
                let place = self.place_on(piece.from, piece.to, spot, tolerance);
                // With no heading known, the nearer end is taken as the side it came from.
                Ok(if spot.fraction > 0.5 { place.turned() } else { place })
            }
        }
    }

    /// The place again, if the point is still there. That keeps the level and the way it came.
    pub(crate) fn confirm(
        &self,
        place: &Place,
        point: Point2<f64>,
        tolerance: f64,
    ) -> Option<Place> {
        let (behind, ahead) = place.ends();
        let (behind, ahead) = (self.graph.lookup(behind)?, self.graph.lookup(ahead)?);
        let spot = self.project(point, behind, ahead);
        (spot.distance <= CORRIDOR).then(|| self.place_on(behind, ahead, spot, tolerance))
    }

    fn project(&self, point: Point2<f64>, from: VertexId, to: VertexId) -> Projection {
        Projection::of(point, self.graph.vertex(from).position(), self.graph.vertex(to).position())
    }

    fn place_on(&self, from: VertexId, to: VertexId, spot: Projection, tolerance: f64) -> Place {
        let name = |vertex| self.graph.vertex(vertex).id.clone();
        let end = end_share(spot.length, tolerance);
        match spot.fraction {
            fraction if fraction <= end => Place::At(name(from)),
            fraction if fraction >= 1.0 - end => Place::At(name(to)),
            fraction => Place::OnLane { behind: name(from), ahead: name(to), fraction },
        }
    }
}
