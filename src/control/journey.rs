//! One revision of a vehicle's orders: how far it has come, and what the timetable asks next.

use super::Settings;
use super::clearances::{Clearances, RoadName};
use super::course::Course;
use super::detour::sight;
use super::geometry::{Corridor, Point, Segment, TINY};
use super::track::{Leg, SHORTEST_LEG, lay_track, planned_speed};
use super::traffic::{Neighbour, STANDING};
use crate::model::Role;
use crate::model::layout::LANE_WIDTH;
use crate::model::orders::{NamedImpediment, Orders, Passage, Progress};

/// Metres within which a point counts as reached.
const REACHED: f64 = 0.1;
/// Seconds of standing before a spot that another vehicle has taken, until that counts as reached.
const PATIENCE: f64 = 0.2;
/// The same for the convoy's goal, which a service vehicle will leave if it can.
const PATIENCE_AT_GOAL: f64 = 10.0;
/// Metres before the middle of the road, where a vehicle stands to repair it.
const WORKING_DISTANCE: f64 = 1.0;
/// Metres per second added for each metre behind the timetable.
const CATCH_UP_GAIN: f64 = 1.0;
/// How many times its planned speed a late vehicle may drive.
const CATCH_UP_FACTOR: f64 = 1.5;
/// Seconds that a service vehicle runs early while a repair lies ahead, which always costs some.
const HEAD_START: f64 = 1.0;
/// Metres per second on a leg too short in time or length to have a planned speed.
const UNTIMED_SPEED: f64 = 0.4;

/// The lane that a vehicle is on, which a plan from mid-lane does not name.
#[derive(Clone, Debug)]
pub(super) struct Lane {
    pub road: RoadName,
    pub centre: Segment,
}

/// All that a journey needs to know of the present.
pub(super) struct Situation<'a> {
    pub now: f64,
    /// Seconds since the last situation.
    pub elapsed: f64,
    pub position: Point,
    /// As last commanded.
    pub speed: f64,
    pub clearances: &'a Clearances,
    pub neighbours: &'a [Neighbour],
    pub settings: &'a Settings,
}

pub(super) enum Next {
    Drive(Course),
    WaitForTimetable,
    WaitForClearance,
    Repair,
    /// The vehicle is not where its plan is, and what lies between is unknown.
    OffRoute,
    Finished,
}

#[derive(Debug)]
pub(super) struct Journey {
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
}

impl Journey {
    /// `last_lane` is where earlier orders left the vehicle.
    pub fn new(orders: Orders, last_lane: Option<&Lane>, settings: &Settings) -> Self {
        let legs = lay_track(&orders.stops, settings.keep_right());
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
        Self { orders, legs, lanes, origin, reached: 0, repair_spent: 0.0, crowded_for: 0.0 }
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
            if let Some(spot) = self.repair_spot(self.reached) {
                let is_on_the_road =
                    leg.centre.distance(at.position) <= at.settings.reach() + REACHED / 2.0;
                if self.repair_spent == 0.0 && !(is_on_the_road && self.has_come_to(spot, at)) {
                    return Next::Drive(self.course(at));
                }
                if at.speed < STANDING {
                    self.repair_spent =
                        (self.repair_spent + at.elapsed).min(self.repair_time(self.reached));
                }
                return Next::Repair;
            }
            if !self.is_past_the_corner(at) && !self.has_come_to(self.end_of(self.reached), at) {
                return Next::Drive(self.course(at));
            }
            self.reached += 1;
            (self.repair_spent, self.crowded_for) = (0.0, 0.0);
            if let Passage::Repairs { impediment, .. } = &self.orders.stops[self.reached].passage {
                repaired.push(impediment.clone());
            }
        }
        Next::Finished
    }

    fn is_off_route(&self, at: &Situation) -> bool {
        let stray = self.legs[self.reached].centre.distance(at.position);
        let lane_width = at.settings.lane_width.max(LANE_WIDTH);
        // A plan from a lane that the vehicle has meanwhile left may lead back into a closed road.
        let may_be_closed = || {
            let end = self.orders.stops[self.reached + 1].vertex.as_ref();
            self.origin.is_some()
                && self.lane().is_none()
                && end.is_some_and(|end| at.clearances.has_impediment_at(end))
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
        if is_timed && at.now < stop.depart {
            return Some(Next::WaitForTimetable);
        }
        let road = self.lanes[leg].as_ref().map(|lane| &lane.road);
        (!at.clearances.allows(&self.orders, leg, road)).then_some(Next::WaitForClearance)
    }

    fn repair_time(&self, leg: usize) -> f64 {
        self.orders.stops[leg + 1].passage.repair_seconds().unwrap_or(0.0)
    }

    /// Where to stand for the leg's repair, while some of it is still to do.
    fn repair_spot(&self, leg: usize) -> Option<Point> {
        let spent = if leg == self.reached { self.repair_spent } else { 0.0 };
        (spent < self.repair_time(leg)).then(|| {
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
        let is_goal = self.ends_at_goal(self.reached) && self.repair_spot(self.reached).is_none();
        if is_goal {
            return distance < REACHED || self.crowded_for > PATIENCE_AT_GOAL;
        }
        self.legs[self.reached].distance_to(spot, at.position) < REACHED
            || self.crowded_for > PATIENCE
    }

    /// The track up to the next halt, at a speed that allows for every corner and limit on it.
    fn course(&self, at: &Situation) -> Course {
        let settings = at.settings;
        let horizon = sight(settings).max(settings.longest_braking());
        let mut points = vec![self.legs[self.reached].line.nearest(at.position)];
        let mut speed = self.timetable_speed(at).min(settings.max_speed);
        let (mut leg, mut last, mut distance) = (self.reached, at.position, 0.0);
        loop {
            if let Some(limit) = self.orders.stops[leg + 1].speed_limit {
                speed = speed.min(settings.speed_to_reach(limit, distance - REACHED));
            }
            let repair_spot = self.repair_spot(leg);
            let end = repair_spot.unwrap_or_else(|| self.end_of(leg));
            if repair_spot.is_none() && self.ends_at_goal(leg) {
                // Keep to the side until the last metre.
                let line = Segment::new(points[points.len() - 1], self.legs[leg].line.to);
                points.extend((line.length() > 1.0).then(|| line.at(line.length() - 1.0)));
                if leg == self.reached && line.length() <= 1.0 {
                    points = vec![at.position];
                }
            }
            points.push(end);
            distance += (end - last).norm();
            last = end;
            let halts = repair_spot.is_some() || !self.rolls_on_after(leg, at);
            let then = if halts { 0.0 } else { settings.corner_speed(self.legs[leg].turn) };
            speed = speed.min(settings.speed_to_reach(then, distance));
            if halts || distance > horizon {
                break;
            }
            leg += 1;
        }
        let corridor = self.corridor(leg, at);
        let start = &self.orders.stops[self.reached];
        if self.reached == 0 && start.vertex.is_some() && !corridor.contains(at.position) {
            // From a lane that is not known, only the way to the junction is sure to be floor.
            points.splice(..1, [at.position, start.position]);
        }
        Course { points, corridor, speed }
    }

    /// The lanes from the one before the current leg up to that of `last_leg`.
    fn corridor(&self, last_leg: usize, at: &Situation) -> Corridor {
        let legs = &self.legs[self.reached.saturating_sub(1)..=last_leg];
        let mut corridor = Corridor {
            lanes: legs.iter().map(|leg| leg.centre).collect(),
            reach: at.settings.reach(),
        };
        if !corridor.contains(at.position) {
            corridor.lanes.extend(self.origin);
        }
        corridor
    }

    /// The leg's planned speed, corrected for how far the vehicle is from where it should be.
    fn timetable_speed(&self, at: &Situation) -> f64 {
        let ends = &self.orders.stops[self.reached..];
        let Some(planned) = planned_speed(ends) else { return at.speed.max(UNTIMED_SPEED) };
        if self.repair_spot(self.reached).is_some() {
            // Gain beforehand the time that stopping and starting will cost.
            return CATCH_UP_FACTOR * planned;
        }
        // The track is longer than the lane round an outer corner, and shorter round an inner one.
        let leg = self.legs[self.reached];
        let pace = planned * leg.line.length() / leg.centre.length();
        let repairs_later = ends[2..].iter().any(|stop| stop.passage.repair_seconds().is_some());
        let lead =
            if repairs_later && self.orders.role == Role::Service { HEAD_START } else { 0.0 };
        let due = pace * (at.now + lead - ends[0].depart - self.repair_spent);
        let behind = due + leg.distance_to(leg.line.from, at.position);
        (pace + CATCH_UP_GAIN * behind).clamp(0.0, CATCH_UP_FACTOR * planned)
    }
}
