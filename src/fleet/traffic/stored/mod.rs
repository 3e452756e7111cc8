//! What each vehicle holds, by name: for the state file, and to carry it over to another map.
//!
//! Routes are not kept. Everyone can stay where their stretch ends, so they are planned again from there.

mod changeover;

use std::collections::BTreeMap;

use nalgebra::Point2;
use serde::{Deserialize, Serialize};

use super::floor::{Floor, Itinerary, Occupant, Repair, Step};
use super::tracking::{leg, resources_near};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::missions::Member;
use crate::fleet::view::View;
use crate::model::orders::{Command, Orders, Passage, check_vehicle_name};
use crate::model::{EdgeId, Time};

/// Metres by which a vertex may move on a new map, and still be the same.
const UNMOVED: f64 = 0.01;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct StoredStep {
    vertex: String,
    /// The place in the graph of the edge that leads here, which tells parallel ones apart.
    edge: Option<usize>,
    position: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Whereabouts {
    /// It follows its orders along its stretch.
    Following,
    /// It is somewhere on its stretch, and must be seen to stand.
    OnStretch,
    /// It must be seen to stand, and may be anywhere.
    Unknown,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Holding {
    whereabouts: Whereabouts,
    orders: Option<Orders>,
    stretch: Vec<StoredStep>,
    passed: usize,
    revisions: Vec<(u64, usize)>,
    mid_lane: Option<f64>,
    backs_out: bool,
    member: Member,
    level: Option<String>,
    reports_progress: bool,
    driven: f64,
}

/// By vehicle.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Holdings(BTreeMap<String, Holding>);

impl Holdings {
    /// `earlier` still has the stretches that this floor's map lacks.
    pub(super) fn of(floor: &Floor, earlier: &Self) -> Self {
        let holding = |vehicle: usize| {
            let (occupant, itinerary) =
                (&floor.occupants[vehicle], floor.itineraries[vehicle].as_ref());
            let step = |step: &Step| {
                let vertex = floor.graph().vertex(step.vertex);
                StoredStep {
                    vertex: vertex.id.clone(),
                    edge: step.edge.map(EdgeId::index),
                    position: Some([vertex.x, vertex.y]),
                }
            };
            let lost = earlier.0.get(occupant.name()).filter(|_| occupant.halt().is_some());
            let stretch = itinerary
                .map(|it| it.stretch().map(step).collect())
                .or_else(|| Some(lost?.stretch.clone()));
            let whereabouts = match occupant.halt() {
                Some(halt) if halt.is_blind => Whereabouts::Unknown,
                _ if occupant.is_following() => Whereabouts::Following,
                _ => Whereabouts::OnStretch,
            };
            let holding = Holding {
                whereabouts,
                orders: occupant.orders.clone(),
                stretch: stretch.unwrap_or_default(),
                passed: itinerary.map_or(0, |it| it.passed),
                revisions: occupant.revisions.iter().copied().collect(),
                mid_lane: itinerary.and_then(|it| it.mid_lane),
                backs_out: itinerary.is_some_and(|it| it.backs_out),
                member: occupant.member.clone(),
                level: occupant.level.clone(),
                reports_progress: occupant.has_ever_reported,
                driven: occupant.driven,
            };
            (occupant.name().clone(), holding)
        };
        Self(floor.vehicles().map(holding).collect())
    }

    /// Puts the vehicles on a floor that is empty. Those that are no longer configured hold nothing.
    pub(super) fn put_on(&self, floor: &mut Floor, view: View) {
        let mut halts = Vec::new();
        for (name, holding) in &self.0 {
            let Some(vehicle) = floor.number_of(name) else { continue };
            holding.restore(&mut floor.occupants[vehicle], view.now);
            let itinerary = holding.itinerary(floor, vehicle, view);
            let has_driven =
                holding.whereabouts != Whereabouts::Following || holding.stretch.len() > 1;
            let points = holding.stretch.iter().filter_map(|it| it.position.map(Point2::from));
            if let Some(itinerary) = &itinerary {
                holding.restore_place(floor, vehicle, itinerary);
            } else {
                let between =
                    points.clone().zip(points.clone().skip(1)).map(|(a, b)| a.lerp(&b, 0.5));
                let near = points
                    .chain(between)
                    .flat_map(|point| resources_near(floor, vehicle, point, view));
                floor.occupants[vehicle].seen_on = near.collect();
            }
            let is_blind =
                holding.whereabouts == Whereabouts::Unknown || (itinerary.is_none() && has_driven);
            halts.extend(
                (is_blind || holding.whereabouts != Whereabouts::Following)
                    .then_some((vehicle, is_blind)),
            );
            floor.itineraries[vehicle] = itinerary;
        }
        for (vehicle, is_blind) in halts {
            if is_blind {
                floor.halt_blindly(vehicle, view.now);
            } else {
                floor.halt(vehicle, Command::Hold, view.now);
            }
        }
        floor.vehicles().for_each(|vehicle| floor.note_holds(vehicle, view.now));
        // On a new map, or with a new clearance, stretches may meet that did not before.
        for vehicle in floor.vehicles() {
            if floor.holders.too_close_to(vehicle).next().is_some() {
                floor.hold_if_driving(vehicle, view.now);
            }
        }
    }

    pub(super) fn orders(&self) -> impl Iterator<Item = &Orders> {
        self.0.values().filter_map(|holding| holding.orders.as_ref())
    }

    /// Turns the orders to drive, of those that `which` picks, into orders to stand.
    pub(super) fn halt(
        &mut self,
        which: impl Fn(&str) -> bool,
        command: Command,
        dispatch: &mut Dispatch,
    ) {
        for holding in self.0.iter_mut().filter(|(name, _)| which(name)).map(|(_, it)| it) {
            let Some(orders) = holding.orders.as_mut().filter(|it| it.command == Command::Drive)
            else {
                continue;
            };
            (orders.command, orders.revision, orders.issued) =
                (command, dispatch.outbox.next_serial(), dispatch.now);
            orders.stops.clear();
            dispatch.outbox.releases.push(orders.clone());
            if holding.whereabouts == Whereabouts::Following {
                holding.whereabouts = Whereabouts::OnStretch;
            }
        }
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        for Holding { orders, member, .. } in self.0.values_mut() {
            member.shift(seconds);
            if let Some(orders) = orders {
                orders.shift(seconds);
            }
        }
    }

    /// The first vehicle whose entry in a file cannot be used.
    pub(crate) fn unsound(&self, last_revision: u64) -> Option<&String> {
        let is_sound = |name: &String, it: &Holding| {
            let fits =
                |orders: &Orders| orders.vehicle == *name && orders.revision <= last_revision;

            check_vehicle_name(name).is_ok()
                && it.member.name == *name
                && it.member.check().is_ok()
                && it.orders.as_ref().is_none_or(fits)
                && it.passed < usize::MAX / 2
                && it
                    .mid_lane
                    .is_none_or(|share| (0.0..=1.0).contains(&share) && it.stretch.len() > 1)
        };
        self.0.iter().find(|(name, holding)| !is_sound(name, holding)).map(|(name, _)| name)
    }
}

impl Holding {
    fn restore(&self, occupant: &mut Occupant, now: f64) {
        (occupant.orders, occupant.member) = (self.orders.clone(), self.member.clone());
        occupant.revisions = self.revisions.iter().copied().collect();
        occupant.level = self.level.clone().or(occupant.level.take());
        (occupant.has_ever_reported, occupant.driven) = (self.reports_progress, self.driven);
        (occupant.passed_at, occupant.headway_at) = (now, now);
    }

    /// Its stretch tells its level, unless the operator has named another of this map.
    fn restore_place(&self, floor: &mut Floor, vehicle: usize, itinerary: &Itinerary) {
        let (graph, occupant) = (&floor.map.graph, &mut floor.occupants[vehicle]);
        let start = graph.vertex(itinerary.steps[0].vertex);
        let level =
            self.level.as_ref().filter(|it| floor.map.has_level(it)).unwrap_or(&start.level);
        let is_on_it = itinerary.stretch().any(|step| graph.vertex(step.vertex).level == *level);
        (occupant.level, occupant.placed_at) =
            (Some(level.clone()), is_on_it.then(|| start.position()));
    }

    /// `None` when the floor's map does not have this stretch.
    fn itinerary(&self, floor: &Floor, vehicle: usize, view: View) -> Option<Itinerary> {
        let graph = floor.graph();
        let find = |step: &StoredStep| {
            let is_there = |&found: &_| {
                step.position.is_none_or(|at| {
                    (graph.vertex(found).position() - Point2::from(at)).norm() <= UNMOVED
                })
            };
            graph.lookup(&step.vertex).filter(is_there)
        };
        let mut itinerary = Itinerary::at(find(self.stretch.first()?)?);
        let stops = self.orders.as_ref().map_or(&[][..], |orders| &orders.stops);
        let stop_at = |step: &StoredStep| {
            stops.iter().find(|stop| stop.vertex.as_ref() == Some(&step.vertex))
        };
        for stored in &self.stretch[1..] {
            let (from, to) = (itinerary.end().vertex, find(stored)?);
            let edges = graph.edges_from_to(from, to).chain(graph.edges_from_to(to, from));
            let legs = edges.filter_map(|edge| leg(floor, vehicle, edge, to, view.settings));
            let mut step = legs.min_by_key(|step| step.edge.map(EdgeId::index) != stored.edge)?;
            if let Some(Passage::Repairs { impediment, seconds }) =
                stop_at(stored).map(|stop| &stop.passage)
            {
                let time = Time::from_seconds(seconds.clamp(0.0, Time::MAX_SECONDS));
                step.repair = Some(Box::new(Repair { impediment: impediment.clone(), time }));
            }
            itinerary.steps.push_back(step);
        }
        let Self { passed, mid_lane, backs_out, .. } = *self;
        let (released, backs_out) = (self.stretch.len() - 1, backs_out && mid_lane.is_some());
        Some(Itinerary { released, passed, mid_lane, backs_out, leaves_at: view.now, ..itinerary })
    }
}
