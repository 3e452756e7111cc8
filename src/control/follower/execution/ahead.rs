//! The next few metres of an execution, and the speed for them.

use super::{Execution, Situation};
use crate::control::follower::corridor::Corridor;
use crate::control::follower::detour::sight;
use crate::control::follower::legs::planned_speed;
use crate::control::follower::local_path::LocalPath;
use crate::control::shared::geometry::Segment;
use crate::model::Role;

/// Metres per second added for each metre behind the timetable.
const CATCH_UP_GAIN: f64 = 1.0;
/// How many times its planned speed a late vehicle may drive.
const CATCH_UP_FACTOR: f64 = 1.5;
/// Seconds that a service vehicle runs early while a repair lies ahead, which always costs some.
const HEAD_START: f64 = 1.0;
/// Metres per second on a leg too short in time or length to have a planned speed.
const UNTIMED_SPEED: f64 = 0.4;

impl Execution {
    /// The line up to the next halt, at a speed that allows for every corner and limit on it.
    pub(super) fn local_path(&self, at: &Situation) -> LocalPath {
        let settings = at.settings;
        let horizon = sight(settings).max(settings.longest_braking());
        let mut points = vec![self.legs[self.reached].line.nearest(at.position)];
        let mut speed = self.timetable_speed(at).min(settings.max_speed);
        let (mut leg, mut last, mut distance) = (self.reached, at.position, 0.0);
        loop {
            if let Some(limit) = self.orders.stops[leg + 1].speed_limit {
                speed = speed.min(settings.speed_to_reach(limit, distance - settings.tolerance()));
            }
            let repair_spot = self.repair_spot(leg, at);
            let end = repair_spot.unwrap_or_else(|| self.end_of(leg));
            if repair_spot.is_none() && self.ends_at_goal(leg) && !settings.keeps_to_centre_line() {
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
        LocalPath { points, corridor, speed }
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
        if self.repair_spot(self.reached, at).is_some() {
            // Gain beforehand the time that stopping and starting will cost.
            return CATCH_UP_FACTOR * planned;
        }
        // The line is longer than the lane round an outer corner, and shorter round an inner one.
        let leg = self.legs[self.reached];
        let pace = planned * leg.line.length() / leg.centre.length();
        let repairs_later = ends[2..].iter().any(|stop| stop.passage.repair_seconds().is_some());
        let lead =
            if repairs_later && self.orders.role == Role::Service { HEAD_START } else { 0.0 };
        let due = pace * (at.now + lead - ends[0].depart - self.repair_spent);
        let behind = due + leg.distance_to(leg.line.from, at.position);
        // In single file the times are forecasts, and being early harms nobody.
        let slowest = if at.settings.single_file { planned } else { 0.0 };
        (pace + CATCH_UP_GAIN * behind).clamp(slowest, CATCH_UP_FACTOR * planned)
    }
}
