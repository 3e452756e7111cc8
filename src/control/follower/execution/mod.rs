//! One revision of a vehicle's orders: how far it has come, and what the timetable asks next.

mod ahead;

use super::legs::{Leg, lay_legs};
use super::local_path::LocalPath;
use super::peers::{Neighbour, STANDING};
use super::settings::Settings;
use crate::control::shared::geometry::{Point, SHORTEST_LEG, Segment, TINY};
use crate::control::shared::repairs::Repairs;
use crate::control::shared::roads::{RoadName, Roads};
use crate::model::Role;
use crate::model::layout::LANE_WIDTH;
use crate::model::orders::{NamedImpediment, Orders, Passage, Progress, Stop};

/// Metres from its stretch at which a vehicle in single file is off it.
const WIDEST_STRAY: f64 = 1.2;
/// Metres from the centre line that are free floor in any lane.
const NARROWEST_REACH: f64 = 0.3;
/// Seconds of standing before a spot that another vehicle has taken, until that counts as reached.
const PATIENCE: f64 = 0.2;
/// The same for the convoy's goal, which a service vehicle will leave if it can.
const PATIENCE_AT_GOAL: f64 = 10.0;
/// Metres before the middle of the road, where a vehicle stands to repair it.
const WORKING_DISTANCE: f64 = 1.0;
/// The lane that a vehicle is on, which a plan from mid-lane does not name.
#[derive(Clone, Debug)]
pub(super) struct Lane {
    pub road: RoadName,
    pub centre: Segment,
}

/// All that an execution needs to know of the present.
pub(super) struct Situation<'a> {
    pub now: f64,
    /// Seconds since the last situation.
    pub elapsed: f64,
    pub position: Point,
    /// As last commanded.
    pub speed: f64,
    /// Its position has jumped, so what lies between it and its lane may be a rack.
    pub is_astray: bool,
    pub roads: &'a Roads,
    pub repairs: &'a Repairs,
    pub neighbours: &'a [Neighbour],
    pub settings: &'a Settings,
}

pub(super) enum Next {
    Drive(LocalPath),
    WaitForTimetable,
    WaitForClearance,
    Repair,
    /// The robot is to do this repair, for which so many seconds are planned.
    Call(NamedImpediment, f64),
    /// The vehicle is not where its plan is, and what lies between is unknown.
    OffRoute,
    Finished,
}

#[derive(Debug)]
pub(super) struct Execution {
    orders: Orders,
    legs: Vec<Leg>,
    /// The lane of each leg, as far as known.
    lanes: Vec<Option<Lane>>,
    /// Where earlier orders left the vehicle, which may be past the start of these.
    origin: Option<Segment>,
    /// The last stop reached, which is also the index of the current leg.
    reached: usize,
    repair_spent: f64,
    crowded_for: f64,
    /// Seconds spent on the current leg, if that is a place where time passes.
    paused_for: f64,
}

impl Execution {
    /// `last_lane` is where earlier orders left the vehicle.
    pub fn new(orders: Orders, last_lane: Option<&Lane>, settings: &Settings) -> Self {
        let legs = lay_legs(&orders.stops, settings.keep_right());
        let lane_of = |(index, leg): (usize, &Leg)| {
            let (from, to) = (&orders.stops[index], &orders.stops[index + 1]);
            let (end, centre) = (to.vertex.as_ref()?, leg.centre);
            if let Some(start) = &from.vertex {
                return Some(Lane { road: RoadName::new(start, end), centre });
            }
            let named = to.passage.impediment().map(RoadName::of);
            let is_it = |lane: &&Lane| {
                lane.road.ends_at(end) && named.as_ref().is_none_or(|road| *road == lane.road)
            };
            last_lane.filter(is_it).cloned().or_else(|| Some(Lane { road: named?, centre }))
        };
        let lanes = legs.iter().enumerate().map(lane_of).collect();
        let origin = last_lane.map(|lane| lane.centre);
        let (repair_spent, crowded_for, paused_for) = (0.0, 0.0, 0.0);
        Self { orders, legs, lanes, origin, reached: 0, repair_spent, crowded_for, paused_for }
    }

    /// Goes on where `old` has come to. Returns false when the two do not share that leg.
    pub fn take_over(&mut self, old: &Self) -> bool {
        let is_same =
            |a: &Stop, b: &Stop| a.vertex == b.vertex && (a.position - b.position).norm() < TINY;
        let (stops, left) = (&self.orders.stops, &old.orders.stops[old.reached..]);
        let found = left.first().and_then(|last| stops.iter().position(|it| is_same(it, last)));
        let Some(reached) = found else { return false };
        if left
            .get(1)
            .is_some_and(|next| stops.get(reached + 1).is_none_or(|it| !is_same(it, next)))
        {
            return false;
        }
        (self.reached, self.paused_for) = (reached, old.paused_for);
        if left.len() > 1 {
            self.repair_spent = old.repair_spent.min(self.repair_time(reached));
        }
        true
    }

    /// Starts on the first leg that is as near as any, for a stretch that began behind the vehicle.
    pub fn start_near(&mut self, position: Point) {
        let distance = |leg: &usize| self.legs[*leg].centre.distance(position);
        let nearest = (0..self.legs.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.reached = nearest.unwrap_or(0);
    }

    /// Moves the timetable, and leaves the stamps that are compared with the planner's own.
    pub fn postpone(&mut self, seconds: f64) {
        for stop in &mut self.orders.stops {
            (stop.arrive, stop.depart) = (stop.arrive + seconds, stop.depart + seconds);
        }
    }

    pub fn orders(&self) -> &Orders {
        &self.orders
    }

    pub fn progress(&self, stamp: f64) -> Progress {
        let Self { reached, repair_spent, .. } = *self;
        Progress { stamp, revision: self.orders.revision, reached, repair_spent }
    }

    /// The lane of the current leg.
    pub fn lane(&self) -> Option<&Lane> {
        self.lanes.get(self.reached)?.as_ref()
    }

    /// Moves on past the stops that are reached, and adds the repairs that this ends to `repaired`.
    pub fn advance(&mut self, at: &Situation, repaired: &mut Vec<NamedImpediment>) -> Next {
        while self.reached < self.legs.len() {
            if let Some(wait) = self.wait_at(self.reached, at) {
                return wait;
            }
            let leg = self.legs[self.reached];
            if self.is_off_route(at) {
                return Next::OffRoute;
            }
            if let Some(spot) = self.repair_spot(self.reached, at) {
                let is_on_the_road = leg.centre.distance(at.position)
                    <= at.settings.reach() + at.settings.tolerance() / 2.0;
                if self.repair_spent == 0.0 && !(is_on_the_road && self.has_come_to(spot, at)) {
                    return Next::Drive(self.local_path(at));
                }
                return if at.speed < STANDING { self.work(at) } else { Next::Repair };
            }
            if self.paused_for < self.pause_on(self.reached, at.settings) {
                self.paused_for += at.elapsed;
                return Next::WaitForTimetable;
            }
            if !self.is_past_the_corner(at) && !self.has_come_to(self.end_of(self.reached), at) {
                return Next::Drive(self.local_path(at));
            }
            self.reached += 1;
            (self.repair_spent, self.crowded_for, self.paused_for) = (0.0, 0.0, 0.0);
            if let Passage::Repairs { impediment, .. } = &self.orders.stops[self.reached].passage
                && !at.settings.has_repair_service
            {
                repaired.push(impediment.clone());
            }
        }
        Next::Finished
    }

    fn work(&mut self, at: &Situation) -> Next {
        let (spent, planned) = (self.repair_spent + at.elapsed, self.repair_time(self.reached));
        match self.orders.stops[self.reached + 1].passage.impediment() {
            Some(impediment) if at.settings.has_repair_service => {
                self.repair_spent = if at.repairs.is_running() { spent } else { self.repair_spent };
                Next::Call(impediment.clone(), planned)
            }
            _ => {
                self.repair_spent = spent.min(planned);
                Next::Repair
            }
        }
    }

    fn is_off_route(&self, at: &Situation) -> bool {
        let stray = self.legs[self.reached].centre.distance(at.position);
        if at.is_astray {
            return stray > at.settings.reach().max(NARROWEST_REACH);
        }
        if at.settings.single_file {
            return stray > WIDEST_STRAY;
        }
        let lane_width = at.settings.lane_width.max(LANE_WIDTH);
        // A plan from a lane that the vehicle has meanwhile left may lead back into a closed road.
        let may_be_closed = || {
            let end = self.orders.stops[self.reached + 1].vertex.as_ref();
            self.origin.is_some()
                && self.lane().is_none()
                && end.is_some_and(|end| at.roads.has_impediment_at(end))
        };
        stray > lane_width || (stray > lane_width / 2.0 && may_be_closed())
    }

    /// Why the leg may not be driven now.
    fn wait_at(&self, leg: usize, at: &Situation) -> Option<Next> {
        let stop = &self.orders.stops[leg];
        // Elsewhere the speed keeps the time, and being a moment early is no reason to stop.
        let is_timed = leg == 0
            || stop.depart > stop.arrive + TINY
            || self.legs[leg - 1].centre.length() < SHORTEST_LEG;
        if is_timed && !at.settings.single_file && at.now < stop.depart {
            return Some(Next::WaitForTimetable);
        }
        let road = self.lanes[leg].as_ref().map(|lane| &lane.road);
        (!at.roads.allows(&self.orders, leg, road)).then_some(Next::WaitForClearance)
    }

    /// Seconds to stand on a leg of no length, such as a lift, where no timetable says when to go on.
    fn pause_on(&self, leg: usize, settings: &Settings) -> f64 {
        let (from, to) = (&self.orders.stops[leg], &self.orders.stops[leg + 1]);
        let pauses = settings.single_file && self.legs[leg].centre.length() < SHORTEST_LEG;
        if pauses && from.vertex.is_some() {
            to.arrive - from.depart - self.repair_time(leg)
        } else {
            0.0
        }
    }

    fn repair_time(&self, leg: usize) -> f64 {
        self.orders.stops[leg + 1].passage.repair_seconds().unwrap_or(0.0)
    }

    /// Where to stand for the leg's repair, while some of it is still to do.
    fn repair_spot(&self, leg: usize, at: &Situation) -> Option<Point> {
        let spent = if leg == self.reached { self.repair_spent } else { 0.0 };
        let is_to_do = match &self.orders.stops[leg + 1].passage {
            Passage::Repairs { impediment, .. } if at.settings.has_repair_service => {
                at.repairs.is_needed(impediment, &self.orders, at.roads)
            }
            _ => spent < self.repair_time(leg),
        };
        is_to_do.then(|| {
            let line = self.legs[leg].line;
            let road = self.lanes[leg].as_ref().map_or(line, |lane| lane.centre);
            line.at(line.along(road.at(road.length() / 2.0)) - WORKING_DISTANCE)
        })
    }

    fn ends_at_goal(&self, leg: usize) -> bool {
        self.orders.role == Role::Convoy && leg + 1 == self.legs.len()
    }

    fn end_of(&self, leg: usize) -> Point {
        if self.ends_at_goal(leg) { self.legs[leg].centre.to } else { self.legs[leg].line.to }
    }

    fn rolls_on_after(&self, leg: usize, at: &Situation) -> bool {
        leg + 1 < self.legs.len()
            && !self.legs[leg].ends_in_hairpin()
            && self.pause_on(leg + 1, at.settings) < TINY
            && self.wait_at(leg + 1, at).is_none()
    }

    fn is_past_the_corner(&self, at: &Situation) -> bool {
        let distance = |leg: usize| self.legs[leg].line.distance(at.position);
        self.rolls_on_after(self.reached, at) && distance(self.reached + 1) < distance(self.reached)
    }

    fn has_come_to(&mut self, spot: Point, at: &Situation) -> bool {
        let distance = (spot - at.position).norm();
        let is_taken =
            at.neighbours.iter().any(|n| (n.position - spot).norm() < at.settings.spacing());
        let is_crowded_out =
            is_taken && at.speed < STANDING && distance < 3.0 * at.settings.spacing();
        self.crowded_for = if is_crowded_out { self.crowded_for + at.elapsed } else { 0.0 };
        let is_goal =
            self.ends_at_goal(self.reached) && self.repair_spot(self.reached, at).is_none();
        if is_goal {
            return distance < at.settings.tolerance() || self.crowded_for > PATIENCE_AT_GOAL;
        }
        self.legs[self.reached].distance_to(spot, at.position) < at.settings.tolerance()
            || self.crowded_for > PATIENCE
    }
}
