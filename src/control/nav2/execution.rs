//! One revision of a robot's orders: how far it has come, and what one goal can hold of the rest.

use super::settings::Settings;
use crate::control::shared::geometry::{Point, SHORTEST_LEG, Segment, angle_between, centre_lines};
use crate::control::shared::polyline::Polyline;
use crate::control::shared::repairs::Repairs;
use crate::control::shared::roads::{RoadName, Roads};
use crate::model::RoadGraph;
use crate::model::orders::{NamedImpediment, Orders, Passage, Progress};

/// Radians. Nav2 turns back well before a sharper corner, so a goal ends there.
const SHARPEST_CORNER: f64 = 2.0;
/// Metres from a waypoint within which a robot without a goal is there. Nav2 stops 0.25 m short.
const NEAR: f64 = 0.3;
/// Metres before a corner at which the robot may have cut across to the next leg.
const CORNER: f64 = 1.0;
/// Seconds. Less than this between arrival and departure is no wait.
const SHORTEST_WAIT: f64 = 0.05;

pub(super) struct Situation<'a> {
    pub now: f64,
    pub position: Point,
    /// Where Nav2 says that it has arrived.
    pub arrived: Option<Point>,
    pub is_driving: bool,
    pub roads: &'a Roads,
    pub repairs: &'a Repairs,
    pub settings: &'a Settings,
}

#[derive(Debug)]
pub(super) enum Next {
    Drive(Polyline),
    Wait,
    Repair(NamedImpediment, f64),
    ChangeLevel,
    /// With the metres to the route.
    OffRoute(f64),
}

#[derive(Debug)]
pub(super) struct Execution {
    pub orders: Orders,
    pub repair_spent: f64,
    legs: Vec<Segment>,
    /// The vertex behind a start in mid-lane.
    origin: Option<String>,
    /// The last waypoint reached, which is also the index of the current leg, once that is found.
    reached: Option<usize>,
}

impl Execution {
    pub fn new(orders: Orders) -> Self {
        let legs = centre_lines(&orders.stops).collect();
        Self { orders, repair_spent: 0.0, legs, origin: None, reached: None }
    }

    /// Finds the lane of a start in mid-lane, which the orders do not name.
    pub fn find_origin(&mut self, graph: &RoadGraph) {
        let [start, next, ..] = &self.orders.stops[..] else { return };
        let Some(end) = next.vertex.as_ref().and_then(|id| graph.lookup(id)) else { return };
        let distance = |other: Point| Segment::new(other, next.position).distance(start.position);
        let lanes = graph.lanes_into(end).iter().chain(graph.lanes_from(end));
        let others = lanes.map(|lane| graph.vertex(lane.neighbour));
        let nearest =
            others.min_by(|a, b| distance(a.position()).total_cmp(&distance(b.position())));
        self.origin = nearest.map(|vertex| vertex.id.clone());
    }

    pub fn progress(&self, stamp: f64) -> Progress {
        let (revision, repair_spent) = (self.orders.revision, self.repair_spent);
        Progress { stamp, revision, reached: self.reached.unwrap_or(0), repair_spent }
    }

    /// Moves on past the waypoints that are reached.
    pub fn advance(&mut self, at: &Situation) -> Next {
        let limit = at.settings.max_deviation;
        let mut leg = self.reached.unwrap_or_else(|| self.first_near(at.position));
        while let Some(piece) = self.legs.get(leg) {
            let distance = piece.distance(at.position);
            if self.reached.is_none() && distance > limit {
                return Next::OffRoute(distance);
            }
            self.reached = Some(leg);
            if let Some(halt) = self.halt_before(leg, at) {
                return halt;
            }
            if !self.has_finished(leg, at) {
                let line = self.line_from(leg, at);
                return if distance > limit { Next::OffRoute(distance) } else { Next::Drive(line) };
            }
            (leg, self.repair_spent) = (leg + 1, 0.0);
        }
        self.reached = Some(leg);
        Next::Wait
    }

    /// The lowest speed limit within so many metres ahead.
    pub fn speed_limit(&self, position: Point, metres: f64) -> Option<f64> {
        let limits = self.legs_within(position, metres);
        limits.filter_map(|leg| self.orders.stops[leg + 1].speed_limit).reduce(f64::min)
    }

    /// The vertices at the ends of the road that lies so many metres ahead.
    pub fn road_ahead(&self, position: Point, metres: f64) -> Option<(&str, &str)> {
        self.ends_of(self.legs_within(position, metres).last()?)
    }

    fn legs_within(&self, position: Point, metres: f64) -> impl Iterator<Item = usize> {
        let first = self.reached.unwrap_or(0);
        let mut start = self.legs.get(first).map_or(0.0, |leg| -leg.along(position).max(0.0));
        (first..self.legs.len()).take_while(move |&leg| {
            let is_within = start <= metres;
            start += self.legs[leg].length();
            is_within
        })
    }

    fn ends_of(&self, leg: usize) -> Option<(&str, &str)> {
        let (from, to) = (&self.orders.stops[leg], &self.orders.stops[leg + 1]);
        match to.passage.impediment() {
            Some(impediment) => Some((&impediment.from, &impediment.to)),
            None => from.vertex.as_deref().or(self.origin.as_deref()).zip(to.vertex.as_deref()),
        }
    }

    /// A plan may begin behind the robot. Where it passes a place twice, the first time counts.
    fn first_near(&self, position: Point) -> usize {
        let distances = self.legs.iter().map(|leg| leg.distance(position));
        let least = distances.clone().fold(f64::INFINITY, f64::min);
        distances.into_iter().position(|distance| distance <= least + NEAR).unwrap_or(0)
    }

    /// Why the leg may not be driven now.
    fn halt_before(&self, leg: usize, at: &Situation) -> Option<Next> {
        let (from, to) = (&self.orders.stops[leg], &self.orders.stops[leg + 1]);
        let since = if leg == 0 { self.orders.issued } else { from.arrive };
        let has_set_off = Some(leg) == self.reached && self.legs[leg].along(at.position) > CORNER;
        let waits = from.depart > since + SHORTEST_WAIT && at.now < from.depart && !has_set_off;
        let road = self.ends_of(leg).map(|(a, b)| RoadName::new(a, b));
        if waits || !at.roads.allows(&self.orders, leg, road.as_ref()) {
            return Some(Next::Wait);
        }
        if let Passage::Repairs { impediment, seconds } = &to.passage
            && at.repairs.is_needed(impediment, &self.orders, at.roads)
        {
            return Some(Next::Repair(impediment.clone(), *seconds));
        }
        (from.level != to.level).then_some(Next::ChangeLevel)
    }

    fn rolls_on_after(&self, leg: usize, at: &Situation) -> bool {
        let is_long = |piece: &&Segment| piece.length() >= SHORTEST_LEG;
        let direction = |piece: Option<&Segment>| piece.and_then(Segment::direction);
        let before = direction(self.legs[..=leg].iter().rfind(is_long));
        let turn = before.zip(direction(self.legs.get(leg + 1).filter(is_long)));
        leg + 1 < self.legs.len()
            && turn
                .is_none_or(|(before, after)| angle_between(before, after).abs() < SHARPEST_CORNER)
            && self.halt_before(leg + 1, at).is_none()
    }

    fn has_finished(&self, leg: usize, at: &Situation) -> bool {
        let piece = self.legs[leg];
        let to_go = (piece.to - at.position).norm();
        if at.arrived == Some(piece.to) && to_go <= at.settings.max_deviation {
            return true;
        }
        if !self.rolls_on_after(leg, at) {
            return !at.is_driving && to_go < NEAR;
        }
        let beside_next = self.legs[leg + 1].distance(at.position);
        let is_past = piece.along(at.position) >= piece.length() && beside_next <= to_go;
        is_past || (to_go < CORNER && beside_next < piece.distance(at.position))
    }

    fn line_from(&self, first: usize, at: &Situation) -> Polyline {
        let (piece, horizon) = (self.legs[first], at.settings.goal_horizon);
        let within = self.legs_within(at.position, horizon);
        let legs = within.take_while(|&leg| leg == first || self.rolls_on_after(leg - 1, at));
        let mut ends: Vec<_> = legs.map(|leg| self.legs[leg].to).collect();
        // A robot that is level with the end still needs a line to follow.
        let start = piece.at(piece.along(at.position).min(piece.length() - SHORTEST_LEG));
        loop {
            let line = Polyline::new(start, ends.iter().copied()).cut(horizon);
            // Nav2 ends a goal as soon as the robot is near its end, even before a loop.
            let before = line.length() - 2.0 * CORNER;
            let is_loop = before > 0.0 && line.cut(before).distance(line.end()) < 2.0 * NEAR;
            if !is_loop || ends.len() <= 1 {
                return line;
            }
            ends.pop();
        }
    }
}
