//! One vehicle's way ahead: the stretch that is released to it, then the rest of its route.

use std::collections::VecDeque;

use nalgebra::Point2;

use crate::fleet::roads::Projection;
use crate::model::orders::{NamedImpediment, Passage, Stop};
use crate::model::{EdgeId, Road, RoadGraph, Time, VertexId};
use crate::solver::traffic::{Aisles, Resource};

/// Metres from the centre line at which a vehicle is off its lane.
pub(crate) const WIDEST_STRAY: f64 = 1.0;
/// Seconds by which the timetable may be ahead of a vehicle, which lets it make up for a corner.
const MOST_BEHIND: f64 = 3.0;
/// Seconds by which it may be behind one.
const MOST_AHEAD: f64 = 1.0;
/// Metres on the map between the stops of a lift, at most. A longer leg between levels is a ramp.
const WIDEST_LIFT: f64 = 1.0;

/// Another vehicle must reach this step of its own first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Turn {
    pub vehicle: usize,
    /// Counted as [`Itinerary::passed`] is.
    pub step: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub impediment: NamedImpediment,
    pub time: Time,
}

/// A vertex of a route, and the leg that ends at it.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub vertex: VertexId,
    pub edge: Option<EdgeId>,
    pub travel: Time,
    pub repair: Option<Box<Repair>>,
    pub after: Vec<Turn>,
    /// When the leg begins, counted from the last forecast.
    pub sets_off: Time,
}

impl Step {
    pub(crate) fn start(vertex: VertexId) -> Self {
        let (travel, sets_off) = (Time::ZERO, Time::ZERO);
        Self { vertex, edge: None, travel, repair: None, after: Vec::new(), sets_off }
    }

    pub(crate) fn leg(edge: EdgeId, to: VertexId, travel: Time) -> Self {
        Self { edge: Some(edge), travel, ..Self::start(to) }
    }

    pub(super) fn duration(&self) -> Time {
        self.travel + self.repair.as_ref().map_or(Time::ZERO, |repair| repair.time)
    }

    pub(crate) fn arrives(&self) -> Time {
        self.sets_off + self.duration()
    }

    pub(crate) fn resources<'a>(
        &self,
        aisles: &'a Aisles,
    ) -> impl Iterator<Item = Resource> + use<'a> {
        self.edge.into_iter().flat_map(|edge| aisles.of_edge(edge))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Itinerary {
    /// Never empty. The first is the last that the vehicle is known to have reached.
    pub steps: VecDeque<Step>,
    /// How many legs are released. They never visit a vertex twice.
    pub released: usize,
    /// How many steps have been dropped from the front.
    pub passed: usize,
    /// The share of the first leg at which the vehicle started, if that was in mid-lane.
    pub mid_lane: Option<f64>,
    /// The first leg leads away from an impediment on its own road.
    pub backs_out: bool,
    /// When the timetable that the vehicle is sent has it leave the first step.
    pub leaves_at: f64,
}

impl Itinerary {
    pub(crate) fn at(vertex: VertexId) -> Self {
        let steps = VecDeque::from([Step::start(vertex)]);
        Self { steps, released: 0, passed: 0, mid_lane: None, backs_out: false, leaves_at: 0.0 }
    }

    /// It holds the whole leg.
    pub(crate) fn in_mid_lane(behind: VertexId, leg: Step, share: f64) -> Self {
        let mut itinerary = Self { released: 1, mid_lane: Some(share), ..Self::at(behind) };
        itinerary.steps.push_back(leg);
        itinerary
    }

    pub(crate) fn stretch(&self) -> impl Iterator<Item = &Step> {
        self.steps.range(..=self.released)
    }

    pub(crate) fn unreleased(&self) -> impl Iterator<Item = &Step> {
        self.steps.range(self.released + 1..)
    }

    pub(crate) fn stretch_end(&self) -> &Step {
        &self.steps[self.released]
    }

    pub(crate) fn end(&self) -> &Step {
        &self.steps[self.steps.len() - 1]
    }

    /// Of the whole route: the vertex that each leg leaves, and the step that it ends at.
    fn legs(&self) -> impl Iterator<Item = (VertexId, &Step)> {
        self.steps.iter().map(|from| from.vertex).zip(self.steps.iter().skip(1))
    }

    pub(crate) fn repaired_roads(&self) -> impl Iterator<Item = Road> {
        self.legs()
            .filter(|(_, to)| to.repair.is_some())
            .map(|(from, to)| Road::between(from, to.vertex))
    }

    /// The step at the end of its first leg on a road.
    pub(crate) fn crossing(&self, road: Road) -> Option<&Step> {
        self.legs().find(|&(from, to)| Road::between(from, to.vertex) == road).map(|(_, to)| to)
    }

    /// The leg that the vehicle is on.
    pub(crate) fn current(&self) -> Option<&Step> {
        self.steps.get(1).filter(|_| self.released > 0)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.steps.len() == 1
    }

    pub(crate) fn drop_route(&mut self) {
        self.steps.truncate(self.released + 1);
    }

    /// With repeats.
    pub(crate) fn held<'a>(&'a self, aisles: &'a Aisles) -> impl Iterator<Item = Resource> + 'a {
        let legs = self.stretch().skip(1).flat_map(|step| step.resources(aisles));
        aisles.of_vertex(self.steps[0].vertex).iter().copied().chain(legs)
    }

    /// Finishes the first leg, and returns its repair.
    pub(crate) fn pass(&mut self, now: f64) -> Option<Box<Repair>> {
        let due = self.leaves_at + self.seconds_of(1);
        self.leaves_at = due.clamp(now - MOST_BEHIND, now + MOST_AHEAD);
        self.steps.pop_front();
        (self.released, self.passed) = (self.released - 1, self.passed + 1);
        (self.mid_lane, self.backs_out) = (None, false);
        self.steps[0].repair.take()
    }

    /// Of the leg that ends at a step, as far as the vehicle has to drive it.
    pub(crate) fn seconds_of(&self, step: usize) -> f64 {
        let skipped = self.mid_lane.filter(|_| step == 1).unwrap_or(0.0);
        self.steps[step].duration().seconds() - skipped * self.steps[step].travel.seconds()
    }

    /// Whether the leg that ends at a step changes the level where no pose can show it.
    pub(crate) fn is_lift(&self, step: usize, graph: &RoadGraph) -> bool {
        let [from, to] = [step - 1, step].map(|it| graph.vertex(self.steps[it].vertex));
        from.level != to.level && (to.position() - from.position()).norm() <= WIDEST_LIFT
    }

    /// A point seen from the leg that ends at a step.
    pub(crate) fn project(&self, step: usize, point: Point2<f64>, graph: &RoadGraph) -> Projection {
        let position = |step: usize| graph.vertex(self.steps[step].vertex).position();
        Projection::of(point, position(step.saturating_sub(1)), position(step))
    }

    /// Metres from a point to the stretch, less what the lanes' curves may account for.
    pub(crate) fn stray(&self, point: Point2<f64>, graph: &RoadGraph) -> f64 {
        let stray = |step: usize| {
            let spot = self.project(step, point, graph);
            let edge = self.steps[step].edge.filter(|_| step > 0);
            let length = edge.map_or(0.0, |edge| graph.length(edge));
            spot.distance - (length.powi(2) - spot.length.powi(2)).max(0.0).sqrt() / 2.0
        };
        (0..=self.released).map(stray).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn metres(&self, graph: &RoadGraph) -> f64 {
        self.steps.iter().skip(1).filter_map(|step| step.edge).map(|edge| graph.length(edge)).sum()
    }

    /// The stretch as a controller gets it, with no waits.
    pub(crate) fn released_stops(&self, graph: &RoadGraph) -> Vec<Stop> {
        let mut first = stop(&Step::start(self.steps[0].vertex), self.leaves_at, graph);
        if let Some(share) = self.mid_lane {
            let ahead = graph.vertex(self.steps[1].vertex).position();
            (first.vertex, first.position) = (None, first.position.lerp(&ahead, share));
        }
        let mut due = self.leaves_at;
        let later = (1..=self.released).map(|step| {
            due += self.seconds_of(step);
            stop(&self.steps[step], due, graph)
        });
        std::iter::once(first).chain(later).collect()
    }

    /// Adds the rest of the route to the stops of the stretch, as forecast at `since`.
    pub(crate) fn continue_stops(&self, stops: &mut Vec<Stop>, since: f64, graph: &RoadGraph) {
        for (index, step) in self.unreleased().enumerate() {
            let Some(last) = stops.last_mut() else { return };
            let sets_off = last.depart.max(since + step.sets_off.seconds());
            // The stretch's own stops stay as they were sent.
            if index > 0 {
                last.depart = sets_off;
            }
            stops.push(stop(step, sets_off + step.duration().seconds(), graph));
        }
    }
}

fn stop(step: &Step, arrive: f64, graph: &RoadGraph) -> Stop {
    let vertex = graph.vertex(step.vertex);
    Stop {
        vertex: Some(vertex.id.clone()),
        position: vertex.position(),
        level: vertex.level.clone(),
        arrive,
        depart: arrive,
        speed_limit: step.edge.and_then(|edge| graph.edge(edge).speed_limit),
        passage: step.repair.as_ref().map_or(Passage::Free, |repair| Passage::Repairs {
            impediment: repair.impediment.clone(),
            seconds: repair.time.seconds(),
        }),
    }
}
