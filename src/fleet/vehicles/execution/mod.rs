//! One vehicle's orders, and how far it has come with them.

mod repairs;
mod work;

use nalgebra::Point2;
use serde::{Deserialize, Serialize};

use crate::fleet::roads::{CORRIDOR, InForce, Place, Projection, end_share};
use crate::model::orders::{Command, NamedImpediment, Orders, Passage, Progress, Stop};
use work::Work;

/// With no pose, the clock places a vehicle on its leg, but never at the end of it.
const FURTHEST_GUESS: f64 = 0.9;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Execution {
    pub orders: Orders,
    /// Where the vehicle was when it got them.
    start: Place,
    /// Metres per second.
    speed: f64,
    reached: usize,
    reached_at: f64,
    /// Of the leg after `reached`.
    fraction: f64,
    /// Seconds of that leg's repair.
    repair_spent: f64,
    /// When a pose first showed it on that leg.
    entered_at: Option<f64>,
    /// Repairs up to this stop have been handed to the mission.
    #[serde(skip)]
    noted: usize,
    /// Metres from its last pose to the route.
    #[serde(skip)]
    pub stray: f64,
    /// On the repair of the leg after `reached`.
    #[serde(skip)]
    work: Work,
    /// The stop at the end of a repair that its controller says has failed.
    #[serde(skip)]
    failed: Option<usize>,
}

impl Execution {
    pub(crate) fn new(orders: Orders, start: Place, speed: f64) -> Self {
        Self {
            reached_at: orders.issued,
            orders,
            start,
            speed,
            reached: 0,
            fraction: 0.0,
            repair_spent: 0.0,
            entered_at: None,
            noted: 0,
            stray: 0.0,
            work: Work::default(),
            failed: None,
        }
    }

    pub(crate) fn is_driving(&self) -> bool {
        self.orders.command == Command::Drive
    }

    /// Until it is free, a vehicle is about other business.
    pub(crate) fn has_begun(&self, now: f64) -> bool {
        self.orders.stops.first().is_some_and(|first| first.arrive <= now)
    }

    /// The stops still to come.
    pub(crate) fn remaining(&self) -> &[Stop] {
        self.orders.stops.get(self.reached + 1..).unwrap_or_default()
    }

    fn leg(&self) -> Option<(&Stop, &Stop)> {
        Some((self.orders.stops.get(self.reached)?, self.remaining().first()?))
    }

    /// When it reached its last stop, if it has.
    pub(crate) fn finished_at(&self) -> Option<f64> {
        (self.is_driving() && self.remaining().is_empty()).then_some(self.reached_at)
    }

    fn reach(&mut self, stop: usize, now: f64) {
        if stop > self.reached {
            (self.reached, self.reached_at) = (stop, now);
            (self.fraction, self.repair_spent, self.entered_at) = (0.0, 0.0, None);
            self.work = Work::default();
        }
    }

    pub(crate) fn follow_progress(&mut self, progress: &Progress, has_pose: bool, now: f64) {
        if progress.revision != self.orders.revision
            || !(self.reached..self.orders.stops.len()).contains(&progress.reached)
        {
            return;
        }
        self.reach(progress.reached, now);
        let Some((from, to)) = self.leg() else { return };
        let repairs = to.passage.repaired().is_some();
        // `max` also turns NaN into 0.
        let spent = progress.repair_spent.max(0.0).min(repair_seconds(to));
        if !has_pose && !matches!(to.passage, Passage::NeedsCleared(_)) {
            let driven = now - from.depart.max(self.reached_at) - spent;
            self.fraction =
                (driven / driving_seconds(from, to).max(1e-6)).clamp(0.0, FURTHEST_GUESS);
        }
        if repairs {
            self.work.note(progress.repair_spent, self.reached_at, now);
        }
        self.repair_spent = spent;
    }

    /// Places a pose on the current leg. The controller's own progress, if any, says which that is.
    pub(crate) fn follow_pose(&mut self, point: Point2<f64>, led: bool, tolerance: f64, now: f64) {
        if !self.has_begun(now) {
            return;
        }
        if !led {
            self.reach(self.reached_by(point, tolerance, now), now);
        }
        let stops = &self.orders.stops;
        let (from, to) = (&stops[self.reached], self.remaining().first());
        let spot = Projection::of(point, from.position, to.unwrap_or(from).position);
        (self.fraction, self.stray) = (spot.fraction, spot.distance);
        if !led && let Some((from, to)) = self.leg().filter(|_| self.has_left(tolerance)) {
            let driven = self.fraction * driving_seconds(from, to);
            let repair = repair_seconds(to);
            let entered = *self.entered_at.get_or_insert(now - driven);
            self.repair_spent = (now - entered - driven).clamp(0.0, repair);
        }
    }

    /// The earliest leg that fits wins, so a route that comes back the same way is not cut short.
    fn reached_by(&self, point: Point2<f64>, tolerance: f64, now: f64) -> usize {
        let mut passed = None;
        for (index, leg) in self.orders.stops.windows(2).enumerate().skip(self.reached) {
            let (from, to) = (&leg[0], &leg[1]);
            let spot = Projection::of(point, from.position, to.position);
            if spot.distance > CORRIDOR {
                if passed.is_some() {
                    break;
                }
                continue;
            }
            let at_end = if spot.length < 1e-3 {
                // A lift: no pose can tell.
                now >= to.arrive && !matches!(to.passage, Passage::NeedsCleared(_))
            } else if from.vertex.is_none() {
                (1.0 - spot.fraction) * spot.length <= tolerance
            } else {
                1.0 - spot.fraction <= end_share(spot.length, tolerance)
            };
            if !at_end {
                return index;
            }
            passed = Some(index + 1);
        }
        passed.unwrap_or(self.reached)
    }

    /// The spot on its route that it has come to.
    pub(super) fn position(&self) -> Option<Point2<f64>> {
        self.leg().map(|(from, to)| from.position + (to.position - from.position) * self.fraction)
    }

    /// Whether the place lies on the leg that it is on, or on the next.
    pub(crate) fn is_about_to_pass(&self, place: &Place) -> bool {
        let has = |id| {
            self.orders
                .stops
                .iter()
                .skip(self.reached)
                .take(3)
                .any(|it| it.vertex.as_deref() == Some(id))
        };
        let (behind, ahead) = place.ends();
        let (first, second) = self.start.ends();
        let on_first_lane = |id| self.reached == 0 && (id == first || id == second);
        [behind, ahead].into_iter().all(|id| has(id) || on_first_lane(id))
    }

    /// Whether it is between two vertices.
    fn has_left(&self, tolerance: f64) -> bool {
        self.leg().is_some_and(|(from, to)| {
            from.vertex.is_none()
                || self.repair_spent > 0.0
                || self.fraction > end_share(length(from, to), tolerance)
        })
    }

    pub(crate) fn place(&self, tolerance: f64) -> Place {
        let vertex = |stop: Option<&Stop>| stop?.vertex.clone();
        let (last, next) =
            (vertex(self.orders.stops.get(self.reached)), vertex(self.remaining().first()));
        match (last, next, self.start.clone()) {
            (Some(behind), Some(ahead), _) if self.has_left(tolerance) => {
                Place::OnLane { behind, ahead, fraction: self.fraction }
            }
            (Some(vertex), ..) => Place::At(vertex),
            (None, Some(next), Place::OnLane { behind, ahead, fraction }) => {
                let end = if next == ahead { 1.0 } else { 0.0 };
                Place::OnLane {
                    behind,
                    ahead,
                    fraction: fraction + (end - fraction) * self.fraction,
                }
            }
            (None, _, start) => start,
        }
    }

    /// What must be cleared before it may drive on.
    pub(crate) fn awaited_clearing(&self) -> Option<&NamedImpediment> {
        match &self.remaining().first()?.passage {
            Passage::NeedsCleared(impediment) => Some(impediment),
            _ => None,
        }
    }

    /// Frees the legs that waited for a clearing which has come. The controller does the same.
    pub(crate) fn note_clearings(&mut self, in_force: &InForce) {
        for stop in &mut self.orders.stops {
            if matches!(&stop.passage, Passage::NeedsCleared(it) if in_force.between(&it.from, &it.to).is_none())
            {
                stop.passage = Passage::Free;
            }
        }
    }

    /// Seconds by which it will miss its next stop, at best.
    pub(crate) fn lateness(&self, now: f64) -> f64 {
        let Some((from, to)) = self.leg() else { return 0.0 };
        // A door or a repair may lie anywhere on the leg, so only plain driving is sure to be left.
        let speed = to.speed_limit.map_or(self.speed, |limit| limit.min(self.speed));
        let driving = driving_seconds(from, to).min(length(from, to) / speed);
        (now + (1.0 - self.fraction) * driving - to.arrive).max(0.0)
    }

    /// When it should have moved, if it is free to and still stands where it got these orders.
    pub(crate) fn due_to_move(&self, tolerance: f64) -> Option<f64> {
        let (from, to) = self.leg()?;
        let stands = self.reached == 0 && self.fraction * length(from, to) <= tolerance;
        let is_free = !matches!(to.passage, Passage::NeedsCleared(_));
        (stands && is_free).then(|| from.depart + repair_seconds(to))
    }

    /// Metres of the route behind it and ahead of it.
    pub(crate) fn distances(&self) -> (f64, f64) {
        let (mut behind, mut ahead) = (0.0, 0.0);
        for (index, leg) in self.orders.stops.windows(2).enumerate() {
            let done = (self.reached as f64 + self.fraction - index as f64).clamp(0.0, 1.0);
            behind += done * length(&leg[0], &leg[1]);
            ahead += (1.0 - done) * length(&leg[0], &leg[1]);
        }
        (behind, ahead)
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.orders.shift(seconds);
        self.reached_at += seconds;
        self.work.rose_at = self.work.rose_at.map(|at| at + seconds);
        self.entered_at = self.entered_at.map(|at| at + seconds);
    }

    /// Whether an execution from a file can be followed without a panic.
    pub(crate) fn is_sound(&self) -> bool {
        let stops = &self.orders.stops;
        self.reached < stops.len().max(1)
            && self.is_driving() != stops.is_empty()
            && stops.iter().all(|stop| repair_seconds(stop) >= 0.0)
    }
}

fn length(from: &Stop, to: &Stop) -> f64 {
    (to.position - from.position).norm()
}

fn repair_seconds(to: &Stop) -> f64 {
    to.passage.repair_seconds().unwrap_or(0.0)
}

fn driving_seconds(from: &Stop, to: &Stop) -> f64 {
    to.arrive - from.depart - repair_seconds(to)
}
