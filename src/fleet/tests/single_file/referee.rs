//! Checks safety from the true positions, the graph and the true impediments alone.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use nalgebra::Point2;

use crate::model::{Road, RoadGraph, VertexId};

/// Metres by which two vehicles may be closer than the clearance.
pub(super) const TRACKING_ERROR: f64 = 0.2;
/// Metres from the centre line at which a robot of 0.25 m radius touches the racks of a 1.2 m lane.
const RACKS: f64 = 0.35;

pub(super) struct Referee {
    graph: Arc<RoadGraph>,
    pub clearance: f64,
    /// Seconds that a vehicle has to hear of a new impediment and brake.
    pub grace: f64,
    /// When each impeded road became so.
    pub impeded: BTreeMap<Road, f64>,
    /// Each vehicle with each road that it has been told to repair, or was caught on.
    pub may_cross: BTreeSet<(usize, Road)>,
    /// By vehicle, the vertex that it is nearest to.
    nearest: Vec<VertexId>,
    /// Metres: the least between two vehicles, and the most from a centre line.
    pub closest: f64,
    pub widest: f64,
}

impl Referee {
    pub fn new(graph: &Arc<RoadGraph>, clearance: f64, starts: Vec<VertexId>) -> Self {
        let (impeded, may_cross) = Default::default();
        Self {
            graph: Arc::clone(graph),
            clearance,
            grace: 1.5,
            impeded,
            may_cross,
            nearest: starts,
            closest: f64::INFINITY,
            widest: 0.0,
        }
    }

    /// For a vehicle that was carried somewhere, or has left a lift.
    pub fn find_again(&mut self, vehicle: usize, at: Point2<f64>, level: &str) {
        let distance = |vertex: &VertexId| (self.graph.vertex(*vertex).position() - at).norm();
        let on_level = self.graph.vertex_ids().filter(|&it| self.graph.vertex(it).level == level);
        self.nearest[vehicle] =
            on_level.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
    }

    pub fn level(&self, vehicle: usize) -> &str {
        &self.graph.vertex(self.nearest[vehicle]).level
    }

    fn zone(&self, vehicle: usize) -> Option<&String> {
        self.graph.vertex(self.nearest[vehicle]).zone.as_ref()
    }

    /// The first rule that is broken at this moment.
    pub fn check(&mut self, positions: &[Point2<f64>], now: f64) -> Result<(), String> {
        for (vehicle, &at) in positions.iter().enumerate() {
            let fault =
                |rule: String| Err(format!("at {now:.2} s, vehicle {vehicle} at {at} {rule}"));
            for (other, there) in positions[..vehicle].iter().enumerate() {
                if self.zone(vehicle).is_some_and(|zone| self.zone(other) == Some(zone)) {
                    return fault(format!("is in one zone with vehicle {other}"));
                }
                if self.level(vehicle) != self.level(other) {
                    continue;
                }
                let distance = (at - there).norm();
                self.closest = self.closest.min(distance);
                if distance < self.clearance - TRACKING_ERROR {
                    return fault(format!("is {distance:.2} m from vehicle {other}"));
                }
            }
            let (from, position) =
                (self.nearest[vehicle], |it: VertexId| self.graph.vertex(it).position());
            let lanes = self.graph.lanes_from(from).iter().chain(self.graph.lanes_into(from));
            let lanes =
                lanes.filter(|it| self.graph.vertex(it.neighbour).level == self.level(vehicle));
            let beside = |to: VertexId| {
                let (a, b) = (position(from), position(to));
                let share = ((at - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0);
                ((a.lerp(&b, share) - at).norm(), share, to)
            };
            let Some((stray, share, to)) =
                lanes.map(|it| beside(it.neighbour)).min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                continue;
            };
            self.widest = self.widest.max(stray);
            if stray > RACKS {
                return fault(format!("is {stray:.2} m from the centre line"));
            }
            // An impediment lies in the middle of its road. One that was there when it fell may leave.
            let road = Road::between(from, to);
            match self.impeded.get(&road) {
                Some(since) if now - since <= self.grace => {
                    self.may_cross.insert((vehicle, road));
                }
                Some(_) if share > 0.5 && !self.may_cross.contains(&(vehicle, road)) => {
                    return fault("crosses an impediment".to_owned());
                }
                _ => {}
            }
            if share > 0.5 {
                self.nearest[vehicle] = to;
            }
        }
        Ok(())
    }
}
